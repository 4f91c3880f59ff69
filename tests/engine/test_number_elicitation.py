"""Priors for rates and lives, held against SciPy's distributions."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import reliabn_gui as rb
from reliabn_gui.engine.elicitation import number_feedback, one_number, part_facts
from reliabn_gui.engine.elicitation.law_fitting import nearest_law
from reliabn_gui.engine.elicitation.subject import Subject
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.edits.parameters import Spot, use_at
from reliabn_gui.model.life.forms import FORMS
from reliabn_gui.model.life.parameter import Judgement, Law, Parameter


def scipys(law):
    first, second = law.arguments
    if law.family == "gamma":
        return stats.gamma(first, scale=1 / second)
    if law.family == "lognormal":
        return stats.lognorm(math.log(second) / stats.norm.ppf(0.95), scale=first)
    return stats.norm(first, second)


def subject_of(part, key):
    model = rb.add_node(rb.Model(), "Pump", part)
    return Subject.of(model, use_at(model, Spot("Pump", key)))


def fitted(part, key, way, **texts):
    return next(w for w in one_number.ways_for(subject_of(part, key)) if w.key == way).fit(texts)


RATE = Timed("exponential", rate=1e-4)
WEIBULL = Timed("weibull", shape=2, scale=500)


@pytest.mark.parametrize("family", ["gamma", "lognormal", "normal"])
def test_two_quantiles_are_met_from_a_billionth_to_a_billion(family):
    generator = np.random.default_rng(5)
    for size in np.geomspace(1e-9, 1e9, 73):
        values = [size, size * (1 + 10 ** generator.uniform(-3, 4))]
        levels = [generator.uniform(0.001, 0.5), generator.uniform(0.6, 0.999)]
        law = nearest_law(family, list(zip(levels, values, strict=True)))
        assert scipys(law).cdf(values) == pytest.approx(levels, abs=1e-7)
        assert scipys(law).ppf(levels) == pytest.approx(values, rel=1e-6)


@pytest.mark.parametrize("family", ["gamma", "lognormal", "normal"])
def test_three_quantiles_give_the_least_squares_in_any_unit(family):
    levels, values = [0.25, 0.5, 0.75], np.array([2.0, 3.0, 7.0])
    laws = {
        c: nearest_law(family, list(zip(levels, values * c, strict=True))) for c in (1e-9, 1, 1e9)
    }
    reached = scipys(laws[1]).cdf(values)
    for factor, law in laws.items():
        assert scipys(law).cdf(values * factor) == pytest.approx(reached, abs=1e-6)

    def error(law):
        found = scipys(law).ppf(levels)
        return np.sum((found - values if family == "normal" else np.log(found / values)) ** 2)

    for steps in ((1.01, 1), (0.99, 1), (1, 1.01), (1, 0.99), (1.01, 1.01), (0.99, 0.99)):
        assert error(Law(family, tuple(np.multiply(laws[1].arguments, steps)))) > error(laws[1])


@pytest.mark.parametrize(
    ("part", "key", "life"),
    [
        (RATE, "rate", lambda v: stats.expon(scale=1 / v)),
        (Timed("exponential", mttf=1), "mttf", lambda v: stats.expon(scale=v)),
        (WEIBULL, "scale", lambda v: stats.weibull_min(2, scale=v)),
        (
            Timed("weibull", shape=3, b10=1),
            "b10",
            lambda v: stats.weibull_min(3, scale=v / stats.weibull_min(3).ppf(0.1)),
        ),
        (Timed("lognormal", median=1, sigma=0.7), "median", lambda v: stats.lognorm(0.7, scale=v)),
        (Timed("lognormal", mu=1, sigma=0.7), "mu", lambda v: stats.lognorm(0.7, scale=np.exp(v))),
        (Timed("normal", mean=1, sd=300), "mean", lambda v: stats.norm(v, 300)),
        (Timed("gamma", shape=2.5, scale=1), "scale", lambda v: stats.gamma(2.5, scale=v)),
    ],
    ids=["rate", "mttf", "scale", "b10", "median", "mu", "mean", "gamma"],
)
def test_the_stated_share_has_failed_at_the_stated_times(part, key, life):
    times = [1000, 1500, 2000] if key == "mean" else [1000, 2000, 4000]
    texts = dict(zip(("low", "time", "high"), map(str, times), strict=True))
    law = fitted(part, key, "share-failed", failed="20%", **texts).distribution
    values = Parameter((Judgement(law),)).marginal.interval(0.9)
    assert sorted(life(v).ppf(0.2) for v in values) == pytest.approx(times[::2], rel=1e-4)


def test_an_answer_says_when_it_leans_on_the_shape():
    shape, texts = rb.uncertain("uniform", 1, 3), {"low": "100", "time": "200", "high": "400"}
    (remark,) = fitted(
        WEIBULL.with_values({"shape": shape}), "scale", "share-failed", **texts
    ).remarks
    assert "leans on the uncertain shape" in remark
    assert "B10" in remark
    assert not fitted(Timed("weibull", shape=shape, b10=1), "b10", "share-failed", **texts).remarks


def test_nothing_known_is_improper_only_for_an_exponential_rate():
    jeffreys = fitted(RATE, "rate", "nothing")
    assert jeffreys.distribution.arguments == (0.5, 0)
    assert "until there are data" in number_feedback.cautions(jeffreys)[0]
    wide = scipys(fitted(WEIBULL, "scale", "nothing", about="1000").distribution)
    assert wide.interval(0.9) == pytest.approx((10, 1e5))


@pytest.mark.parametrize(
    ("way", "texts", "message"),
    [
        ("interval", {"low": "2e-4", "high": "1e-4"}, "contradict each other"),
        ("interval", {"low": "0", "high": "1e-4"}, "cannot be 0"),
        ("interval", {"low": "-1", "high": "1e-4"}, "cannot be negative"),
        ("interval", {"low": "1e-300", "high": "1e300"}, "too extreme"),
        ("interval", {"low": "1", "high": "1.0000000000001"}, "too little doubt"),
        ("share-failed", {"low": "10", "time": "5", "high": "20"}, "contradict each other"),
        ("events", {"k": "0", "exposure": "9", "start": "Nothing"}, "must be added"),
        ("uniform", {"low": "-1", "high": "1"}, "must lie above 0"),
        ("lognormal", {"median": "Pumps"}, "neither a number nor a shared parameter"),
        ("lognormal", {"median": "1", "error_factor": "0.5"}, "must lie above 1"),
        ("family", {"median": "1"}, "learn nothing from each other"),
    ],
)
def test_what_cannot_hold_is_explained(way, texts, message):
    with pytest.raises(rb.ModelError, match=message):
        fitted(RATE, "rate", way, **texts)


def test_a_missed_answer_and_a_cut_are_told():
    lopsided = fitted(RATE, "rate", "quartiles", low="1e-4", median="1.1e-4", high="9e-4")
    assert "misses" in number_feedback.cautions(lopsided)[0]
    (cut,) = number_feedback.cautions(fitted(RATE, "rate", "normal", mean="1", sd="1"))
    assert cut.startswith(f"{stats.norm.cdf(-1):.1%} of this normal lies below 0")


def test_a_prior_is_worth_the_test_that_gives_its_interval():
    low, high = stats.gamma(4, scale=1 / 25_000).interval(0.9)
    for part, key, ends in (
        (RATE, "rate", (low, high)),
        (Timed("exponential", mttf=1), "mttf", (1 / high, 1 / low)),
    ):
        law = fitted(part, key, "interval", low=f"{ends[0]:e}", high=f"{ends[1]:e}").distribution
        said = number_feedback.worth(law.plain, subject_of(part, key))
        assert said == "worth about 4 failures in 25,000 h"


@pytest.mark.parametrize("form", FORMS, ids=lambda form: form.title)
def test_the_facts_are_those_of_the_curve(form):
    values = [slot.default * (4 if slot.key == "sd" else 1) for slot in form.slots]
    curve = Timed.of_form(form).curve(values)
    facts = {each.title: float(each.values) for each in part_facts.facts(curve)}

    def failed(time):
        return float(part_facts.failed_by(curve, time))

    if form.law == "exposure":
        assert facts["Probability of failure"] == pytest.approx(-math.expm1(-24e-4))
    elif form.kind == "lifetime":
        mean = integrate.quad(lambda u: (1 - failed(math.exp(u))) * math.exp(u), -20, 20, limit=200)
        assert facts["MTTF"] == pytest.approx(mean[0], rel=1e-6)
        assert failed(facts["B10 life"]) == pytest.approx(0.1) or failed(0) > 0.1
    elif form.kind == "repairable":
        mean = integrate.quad(failed, 7200, 7920, points=[7201])[0] / 720
        assert facts["Long-run unavailability"] == pytest.approx(mean, rel=1e-6)
    else:
        assert facts["Fails when new"] == pytest.approx(1 / (1 + math.exp(4)))


def test_draws_of_a_family_follow_its_uncertain_argument():
    median = rb.uncertain("lognormal", 100, 3, name="Median")
    member = rb.uncertain("lognormal", median, 3)
    one, other = np.log(part_facts.prior_draws([member, member]))
    assert one.std() == pytest.approx(math.sqrt(2) * math.log(3) / 1.645, rel=0.03)
    assert np.corrcoef(one, other)[0, 1] == pytest.approx(0.5, abs=0.04)
