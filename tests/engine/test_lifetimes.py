"""The likelihood of lifetimes, against simulated units and closed forms; and what it refuses."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, special, stats

import reliabn_gui as rb
from reliabn_gui.engine.learning import traced
from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.learning.likelihood import Likelihood
from reliabn_gui.engine.learning.shaping import density_of
from tests.benchmarks import calibration
from tests.support import close_to
from tests.support.cases import case_model, one_part
from tests.support.lifetimes import (
    failure_times,
    log_likelihood,
    observed,
    random_world,
    scipy_law,
    with_data,
    with_units,
)

U = rb.uncertain


@pytest.fixture(params=["polynomials", "circuits"])
def route(request, monkeypatch):
    if request.param == "circuits":
        monkeypatch.setattr(traced, "_MOST_TERMS", 0)


def pair(definition, first=None):
    model = rb.add_node(rb.Model(), "A", first or rb.Timed("exponential", rate=U("gamma", 2, 200)))
    model = rb.add_node(model, "B", rb.Timed("exponential", rate=0.02))
    return rb.add_node(model, "S", definition, parents=["A", "B"])


def random_unit(rng, world, times, unit):
    names = [name for name in world.truth.nodes if world.truth.nodes.depends_on_time([name])]
    chosen = rng.choice(names, rng.integers(1, 5), replace=False).tolist()
    return {name: observed(rng, times[name][unit]) for name in chosen}


@pytest.mark.usefixtures("route")
@pytest.mark.parametrize("seed", range(12))
def test_censored_records_are_as_frequent_as_their_likelihood_says(seed):
    rng, count = np.random.default_rng(seed), 60_000
    world = random_world(rng)
    times = failure_times(rng, world.truth, count)
    for unit in range(8):
        seen = random_unit(rng, world, times, unit)
        seen = {
            n: (t // 40 * 40 or None, t // 40 * 40 + 40) if isinstance(t, float) else t
            for n, t in seen.items()
        }
        agree = [(times[n] > (a or -1)) & (times[n] <= (b or np.inf)) for n, (a, b) in seen.items()]
        chance = math.exp(log_likelihood(with_units(world.model, seen), **world.values))
        assert abs(np.all(agree, axis=0).sum() - count * chance) < 4.5 * math.sqrt(count * chance)


@pytest.mark.usefixtures("route")
@pytest.mark.parametrize("seed", range(20))
def test_exact_times_are_the_limit_of_narrow_intervals(seed):
    rng, width = np.random.default_rng(seed), 1e-6
    world = random_world(rng)
    times = failure_times(rng, world.truth, 10)
    for unit in range(10):
        seen = random_unit(rng, world, times, unit)
        exact = {t for t in seen.values() if isinstance(t, float) and t > 0}
        narrow = {n: (t * (1 - width), t) if t in exact else t for n, t in seen.items()}
        limit = log_likelihood(with_units(world.truth, narrow)) - sum(
            math.log(t * width) for t in exact
        )
        found = log_likelihood(with_units(world.model, seen), **world.values)
        assert found == pytest.approx(limit, abs=1e-3)
        assert log_likelihood(with_units(world.truth, seen)) == pytest.approx(found, abs=1e-9)


@pytest.mark.usefixtures("route")
@pytest.mark.parametrize("case", [*range(8), "experts", "missile", "multilevel-4"])
def test_gradients_match_differences(case):
    rng = np.random.default_rng(case if isinstance(case, int) else 0)
    model = with_data(rng, random_world(rng), 8) if isinstance(case, int) else case_model(case)
    atoms = Atoms(model.nodes, model.data.values())
    found = Likelihood(atoms, model.data)
    assert found.groups
    for group in found.groups:
        density = density_of(atoms, group, found.counts, found.exposures)
        z = rng.normal(0, 0.5, (density.size, 3))
        value, gradient = density.with_gradient(z)
        assert np.isfinite(value).all()
        assert value == pytest.approx(density(z), rel=1e-12)
        for coordinate, step in enumerate(1e-6 * np.eye(density.size)[:, :, None]):
            difference = (density(z + step) - density(z - step)) / 2e-6
            assert gradient[coordinate] == pytest.approx(difference, rel=1e-3, abs=1e-3)


LAWS = [
    rb.Timed("exponential", mttf=80),
    rb.Timed("weibull", shape=0.6, scale=70),
    rb.Timed("lognormal", mu=4, sigma=1.5),
    rb.Timed("normal", mean=60, sd=40),
    rb.Timed("gamma", shape=2.5, scale=30),
    rb.Timed("ageing", alpha=2, beta=-0.04),
]


@pytest.mark.parametrize("part", LAWS, ids=lambda part: part.form.law)
def test_each_law_and_each_kind_of_censoring_against_scipy(part):
    law = scipy_law(part)
    model = one_part(
        part, [30, (900, None), (None, 1e-9), (20, 50), (800, 900)], counts=[1, 2, 1, 3, 1]
    )
    expected = law.logpdf(30) + 2 * law.logsf(900) + law.logcdf(1e-9)
    expected += 3 * math.log(law.cdf(50) - law.cdf(20)) + math.log(law.sf(800) - law.sf(900))
    assert log_likelihood(model) == close_to(expected)


def test_b24_late_entry_divides_by_the_survival_until_then():
    model = one_part(rb.Timed("exponential", rate=0.001), [(None, 3000)], entries=[{"X": 1000}])
    assert math.exp(log_likelihood(model)) == close_to(0.864665, 1e-6)
    part = rb.Timed("weibull", shape=0.809849, scale=568.496)
    model = one_part(
        part, [(None, 300), 450, 700, (800, None)], counts=[2, 1, 1, 2], entries=[{"X": 100}] * 4
    )
    assert log_likelihood(model) == pytest.approx(-19.206390, abs=1e-6)


@pytest.mark.parametrize(("last", "shape"), [(1000, 1.5), ((1000, None), 0.5)])
def test_b22_the_jeffreys_prior_of_a_rate(last, shape):
    part = rb.Timed("exponential", rate=U("gamma", 0.5, 0))
    found = rb.fit(one_part(part, [(400, None), (650, None), (900, None), last])).parameters[
        "X.rate"
    ]
    exact = stats.gamma(shape, scale=1 / 2950)
    assert [found["mean"], found["q025"]] == close_to([exact.mean(), exact.ppf(0.025)])
    with pytest.warns(rb.AccuracyWarning, match="is improper, and the data do not make up"):
        rb.fit(one_part(part))


def test_b25_a_failure_at_0_is_explained_and_a_survival_to_0_says_nothing():
    part = rb.Timed("weibull", shape=U("uniform", 1, 3), scale=100)
    with pytest.raises(rb.ImpossibleDataError, match=r"row 2 .* no probability to the time 0"):
        rb.fit(one_part(part, [80, 0]))
    with pytest.raises(rb.ModelError, match="In unit 1: A time must be a number from 0"):
        one_part(part, [-15])
    both = [
        log_likelihood(one_part(part, times), **{"X.shape": 2}) for times in ([80], [80, (0, None)])
    ]
    assert both[0] == both[1]


@pytest.mark.parametrize(
    ("model", "unit", "cause"),
    [
        (pair(rb.Gate("xor")), {"S": 5}, "the table of S is not monotone"),
        (
            pair(rb.Table([[1, 0], [0.5, 0.5], [0.6, 0.4], [0.55, 0.45]])),
            {"S": (5, None)},
            "not monotone",
        ),
        (pair(rb.Gate("or"), rb.Timed("repairable", rate=1, mttr=2)), {"S": 5}, "A is repairable"),
        (pair(rb.Gate("or")), {"A": 5, "B": 5}, "only by rounding"),
        (pair(rb.Gate("or")), {"A": 5, "S": 6}, "A failed at 5 and S failed at 6 cannot hold"),
        (rb.add_node(rb.Model(), "A"), {"A": 5}, "no part behind it follows a law in time"),
    ],
    ids=["xor", "table", "repair", "tie", "order", "static"],
)
def test_a_record_is_refused_with_its_row_and_the_reason(model, unit, cause):
    with pytest.raises(
        rb.ImpossibleDataError, match=rf"row 1 of the data set 'Lifetimes'.*{cause}"
    ):
        rb.fit(with_units(model, unit))


def test_tests_need_an_age_and_then_suit_any_table_and_repair():
    model = pair(rb.Gate("xor"), rb.Timed("repairable", rate=U("uniform", 0, 1), repair_rate=0.2))
    with pytest.raises(rb.ImpossibleDataError, match="through A and B, so it needs an age"):
        rb.fit(rb.add_tests(model, "S", {"Failed": 3}, trials=10))
    a, b = 0.1 / 0.3 * -math.expm1(-0.3 * 4), -math.expm1(-0.08)
    chance = a * (1 - b) + b * (1 - a)
    found = log_likelihood(
        rb.add_tests(model, "S", {"Failed": 3}, trials=10, age=4), **{"A.rate": 0.1}
    )
    assert found == close_to(3 * math.log(chance) + 7 * math.log1p(-chance))


def test_overlapping_priors_of_a_table_are_confined_to_monotone_values_and_that_is_said():
    model = rb.add_node(rb.Model(), "A", rb.Timed("exponential", rate=0.01))
    model = rb.add_node(model, "S", parents=["A"])
    for row, name in enumerate(("low", "high")):
        model = rb.set_prior(model, "S", rb.Beta(1, 1), row=row, name=name)
    with pytest.warns(rb.AccuracyWarning, match="priors of S are confined"):
        fit = rb.fit(with_units(model, {"S": 40}, {"S": 70}, {"S": 0}))
    # The density is low × (high - low)² on the triangle: the three gaps are Dirichlet(2, 3, 1).
    assert (fit.draws["high"] > fit.draws["low"]).all()
    assert [fit.draws[n].mean() for n in ("low", "high")] == pytest.approx(
        [2 / 6, 5 / 6], abs=0.012
    )


def test_a_wide_series_system_needs_no_table():
    model, rates = rb.Model(), np.linspace(1e-3, 5e-3, 60).tolist()
    for number, rate in enumerate(rates):
        model = rb.add_node(model, f"P{number}", rb.Timed("exponential", rate=rate))
    model = rb.add_node(model, "S", rb.Gate("or"), parents=list(model.nodes))
    total = sum(rates)
    expected = math.log(total) - total * 7 + math.log(math.exp(-total * 2) - math.exp(-total * 3))
    assert log_likelihood(with_units(model, {"S": 7}, {"S": (2, 3)})) == close_to(expected)


def test_a_part_with_no_data_learns_from_its_family():
    spread = U("gamma", 2, 0.01, name="zeta")
    model = one_part(rb.Timed("exponential", rate=U("gamma", 4, spread)), [30.0] * 12)
    model = rb.add_node(model, "New", rb.Timed("exponential", rate=U("gamma", 4, spread)))

    def weight(zeta):
        return stats.gamma.pdf(zeta, 2, scale=100) * (zeta / 400) ** 4 * (400 / (zeta + 360)) ** 16

    survives = integrate.quad(lambda z: weight(z) * (z / (z + 20)) ** 4, 0, 5000)[0]
    expected = survives / integrate.quad(weight, 0, 5000)[0]
    assert rb.Inference(model, at=20).query().beliefs["New"]["Working"] == close_to(expected, 0.02)


@pytest.mark.parametrize("case", ["experts", "missile", "multilevel-4"])
def test_changing_the_time_unit_changes_no_conclusion(case):
    model = case_model(case)
    results = [rb.Inference(each).query() for each in (model, rb.set_time_unit(model, "seconds"))]
    for name in model.nodes:
        hours, seconds = (each.beliefs[name]["Failed"] for each in results)
        assert seconds == close_to(hours, 0.03)
    if case == "experts":
        assert rb.fit(rb.set_time_unit(model, "years")).parameters["N1"]["mean"] == pytest.approx(
            4.9, abs=0.2
        )


def test_a_stated_rate_needs_a_constant_rate():
    with pytest.raises(rb.ImpossibleDataError, match="S is neither an exponential part nor an OR"):
        rb.fit(rb.add_expert_rates(pair(rb.Gate("and")), {"Design": {"S": 0.01}}))


def test_a_melded_prior_stays_when_the_data_are_left_out_and_a_contradiction_is_told():
    model = case_model("melding-posterior")
    found = rb.Inference(model, prior=True).query().beliefs["S"]["Working"]
    assert found == pytest.approx(13 / 15.5, abs=0.004)
    with pytest.raises(rb.ImpossibleDataError, match="only one prior can be melded"):
        rb.fit(rb.add_system_prior(model, "C1", "Working", rb.Beta(5, 1)))
    far = rb.add_system_prior(replace(model, data={}), "S", "Working", rb.Beta(100, 1e7))
    with pytest.warns(rb.AccuracyWarning, match="contradict each other"):
        rb.fit(far)


def test_intervals_from_lifetimes_at_several_levels_cover_the_truth():
    results = [calibration.life_ranks(seed) for seed in range(12)]
    assert all(each.converged for each in results)
    share, error, count = calibration.coverage([each.parameters for each in results])
    assert count > 100
    assert share == pytest.approx(0.9, abs=3 * error)


@pytest.mark.parametrize("node", ["X", "S"])
def test_late_entry_does_not_cancel_to_a_perfect_fit_where_nothing_could_have_entered(node):
    part = rb.Timed("weibull", shape=U("lognormal", 2, 3), scale=U("lognormal", 1000, 10))
    model = rb.add_node(one_part(part), "Y", rb.Timed("exponential", rate=1e-12))
    model, times = rb.add_node(model, "S", rb.Gate("or"), parents=["X", "Y"]), range(500, 1201, 100)
    fit = rb.fit(rb.add_lifetimes(model, [{node: t} for t in times], entries=[{node: 100}] * 8))
    shapes, scales = np.geomspace(0.1, 20, 300)[:, None], np.geomspace(100, 1e4, 600)
    law, z = stats.weibull_min(shapes, scale=scales), stats.norm.ppf(0.95)
    logs = sum(law.logpdf(time) - law.logsf(100) for time in times)
    logs -= ((z * np.log(shapes / 2) / np.log(3)) ** 2 + (z * np.log10(scales / 1000)) ** 2) / 2
    weights = np.exp(logs - logs.max())
    assert fit.draws["X.shape"].mean() == close_to((weights * shapes).sum() / weights.sum(), 0.03)


def test_survivors_that_entered_late_cannot_have_improved_with_age():
    part = rb.Timed("ageing", alpha=U("normal", 4, 2), beta=U("normal", -1e-3, 1e-3))
    with pytest.warns(rb.AccuracyWarning, match="confined"):
        fit = rb.fit(one_part(part, [(2000, None)], counts=[50], entries=[{"X": 500}]))
    alphas, betas = np.linspace(-10, 16, 500)[:, None], np.linspace(-8e-3, 0, 800)
    ratios = special.expit(alphas + 2000 * betas) / special.expit(alphas + 500 * betas)
    weights = stats.norm.pdf(alphas, 4, 2) * stats.norm.pdf(betas, -1e-3, 1e-3) * ratios**50
    assert fit.draws["X.alpha"].mean() == close_to((weights * alphas).sum() / weights.sum(), 0.02)


@pytest.mark.parametrize(("a", "b"), [(1, 1), (0.5, 0.5), (2, 150)])
def test_melding_at_an_age_with_a_prior_whose_tail_is_long(a, b):
    model = one_part(rb.Timed("exponential", rate=U("lognormal", 1e-5, 3)))
    model = rb.add_system_prior(model, "X", "Failed", rb.Beta(a, b), age=1000)
    rates = np.geomspace(1e-9, 1e-2, 20_000)
    chances, implied = (
        -np.expm1(-1000 * rates),
        stats.lognorm(math.log(3) / stats.norm.ppf(0.95), scale=1e-5),
    )
    weights = np.sqrt(implied.pdf(rates) * stats.beta.pdf(chances, a, b) * (1 - chances)) * rates
    found = rb.Inference(model, at=1000).query().beliefs["X"]["Failed"]
    assert found == close_to(weights @ chances / weights.sum(), 0.04)


def test_a_family_that_may_be_narrow_and_has_little_data_is_sampled_into_its_neck():
    median, factor = U("lognormal", 1e-5, 10, name="median"), U("uniform", 1, 10, name="factor")
    model, rng = rb.Model(), np.random.default_rng(0)
    for name in "ABCDEFG":
        model = rb.add_node(
            model, name, rb.Timed("exponential", rate=U("lognormal", median, factor))
        )
    fit = rb.fit(rb.add_lifetimes(model, [{name: (1e4, None)} for name in "ABCDEFG"] + [{"A": 50}]))
    scores, factors = (
        rng.normal(size=(8, 400_000)) / stats.norm.ppf(0.95),
        rng.uniform(1, 10, 400_000),
    )
    rates = 1e-5 * 10 ** scores[0] * factors ** scores[1:]
    weights = rates[0] * np.exp(-1e4 * rates.sum(axis=0) - 50 * rates[0])
    assert fit.converged
    assert (fit.draws["factor"] < 1.5).mean() == pytest.approx(
        weights @ (factors < 1.5) / weights.sum(), abs=0.012
    )


def test_jeffreys_priors_in_series_have_a_gamma_for_their_sum():
    jeffreys = rb.Timed("exponential", rate=U("gamma", 0.5, 0))
    model = rb.set_definition(pair(rb.Gate("or"), jeffreys), "B", jeffreys)
    fit = rb.fit(with_units(model, *({"S": time} for time in (500, 900, 1500, 2000, 2600))))
    assert fit.converged
    assert (fit.draws["A.rate"] + fit.draws["B.rate"]).mean() == close_to(6 / 7500, 0.03)


@pytest.mark.parametrize("part", LAWS, ids=lambda part: part.form.law)
def test_each_laws_mean_life_is_the_area_under_its_reliability(part):
    area = integrate.quad(scipy_law(part).sf, 0, np.inf)[0]
    assert part.curve(part.values.values()).mean() == close_to(area, 1e-6)
