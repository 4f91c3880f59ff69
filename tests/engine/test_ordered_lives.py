"""Order-dependent gates over parts that age, and over uncertain numbers."""

import numpy as np
import pytest
from scipy import stats

import reliabn_gui as rb
from tests.support import close_to
from tests.support.ordered import tree

pytestmark = pytest.mark.filterwarnings("ignore:.*(cut into steps|are costly)")
PAND = rb.PriorityAnd()


def weibull(shape, scale):
    return rb.Timed("weibull", shape=shape, scale=scale), stats.weibull_min(shape, scale=scale)


def lognormal(median, sigma):
    return rb.Timed("lognormal", median=median, sigma=sigma), stats.lognorm(sigma, scale=median)


def integral(function, end):
    """Of a function of the time so far and the time left, by the tanh-sinh rule."""
    steps, width = np.linspace(-4, 4, 8001, retstep=True)
    gone, left = (end / (1 + np.exp(side * np.pi * np.sinh(steps))) for side in (-1, 1))
    return np.sum(function(gone, left) * gone * left / end * np.pi * np.cosh(steps)) * width


LIVES = {
    "wearing out": (weibull(2, 1), weibull(3, 2)),
    "early failures": (weibull(0.5, 1), weibull(0.5, 1)),
    "short-lived second": (weibull(2, 1e4), lognormal(1, 0.3)),
    "gamma": (lognormal(1, 1.5), (rb.Timed("gamma", shape=3, scale=0.4), stats.gamma(3, 0, 0.4))),
}


@pytest.mark.parametrize("lives", LIVES)
@pytest.mark.parametrize("dormancy", [None, 0, 0.3])
def test_the_estimated_error_covers_the_true_one(lives, dormancy):
    (first, one), (second, other) = LIVES[lives]
    gate = PAND if dormancy is None else rb.Spare(dormancy)
    inference = rb.Inference(tree({"A": first, "B": second}, ("G", gate, "AB")))

    def density(gone, left):
        if dormancy is None:
            return other.pdf(gone) * one.cdf(gone)
        return one.pdf(gone) * other.cdf(dormancy * gone + left)

    for time in (0.01, 1.5, 1000):
        with pytest.warns(rb.AccuracyWarning, match="cut into steps for G: the estimated error"):
            result = inference.query(at=time)
        assert result.beliefs["G"]["Failed"] == close_to(integral(density, time), result.time_error)
        assert result.time_error < 1e-2


def test_the_life_of_an_ageing_cold_spare_is_a_sum():
    (first, one), (second, other) = LIVES["wearing out"]
    model = tree({"A": first, "B": second}, ("G", rb.Spare(0), "AB"))
    with pytest.warns(rb.AccuracyWarning, match="cut into steps"):
        life = rb.Inference(model).survival("G")
    assert life.mttf()[0] == close_to(one.mean() + other.mean(), 1e-4)
    for time in (0.5, 4):
        density = integral(lambda gone, left: one.pdf(gone) * other.pdf(left), time)
        assert life.density(time)[0] == close_to(density, 1e-3)


def test_a_normal_life_may_have_failed_from_the_start():
    parts = {"A": rb.Timed("normal", mean=1, sd=1), "B": rb.Timed("normal", mean=2, sd=2)}
    one, other = stats.norm(1, 1), stats.norm(2, 2)
    later = integral(lambda gone, _: other.pdf(gone) * one.cdf(gone), 2)
    result = rb.Inference(tree(parts, ("G", PAND, "AB")), at=2).query()
    assert result.beliefs["G"]["Failed"] == close_to(one.cdf(0) * other.cdf(0) + later, 1e-5)


def rates(median, factor=10):
    """Points of a lognormal prior, and their weights."""
    scores = np.linspace(-10, 10, 801)
    weights = stats.norm.pdf(scores)
    return median * factor ** (scores / stats.norm.ppf(0.95)), weights / weights.sum()


@pytest.mark.parametrize("outside", [[], ["C"]], ids=["alone", "shared with another part"])
def test_a_shared_rate_is_averaged_by_quadrature(outside):
    part = rb.Timed("exponential", rate=rb.uncertain("lognormal", 1e-6, 10, name="rate"))
    gates = ("G", rb.Spare(0), "AB"), ("T", rb.Gate("and"), ["G", *outside])
    inference = rb.Inference(tree(dict.fromkeys("ABC", part), *gates), at=100)
    values, weights = rates(1e-4)
    expected = stats.gamma.cdf(values, 2) * (-np.expm1(-values)) ** len(outside) @ weights
    result = inference.query()
    assert result.beliefs["T"]["Failed"] == close_to(expected, 1e-7)
    assert result.intervals["G"]["Failed"] == close_to(stats.gamma.cdf([1e-5, 1e-3], 2), 0.02)


@pytest.mark.parametrize(("count", "tolerance"), [(2, 1e-4), (3, 0.05)])
def test_rare_events_from_separate_rates_are_not_underestimated(count, tolerance):
    part = rb.Timed("exponential", rate=rb.uncertain("lognormal", 1e-10, 10))
    parts = dict.fromkeys("ABC"[:count], part)
    found = rb.Inference(tree(parts, ("G", PAND, parts)), at=1).query().beliefs["G"]["Failed"]
    expected = np.dot(*rates(1e-10)) ** count / (2 if count == 2 else 6)
    assert found == close_to(expected, tolerance)


def test_an_uncertain_probability_stays_shared_beneath_a_gate_and_outside():
    constant = rb.Table([0.5, 0.5])
    gates = ("G", PAND, "AB"), ("T", rb.Gate("and"), "GC"), ("F", rb.Dependency(), "DA")
    model = tree({"A": constant, "B": 1.0, "C": constant, "D": rb.House(False)}, *gates)
    model = rb.set_prior(rb.set_prior(model, "A", rb.Beta(1, 3), name="p"), "C", "p")
    inference, expected = rb.Inference(model, at=1), 0.1 * (1 - np.exp(-1))
    assert inference.query().beliefs["T"]["Failed"] == close_to(expected)
    assert inference.survival("T").unreliability(1).mean() == close_to(expected, 0.01)


def test_data_on_a_primary_teach_its_spare_and_data_on_the_spare_are_refused():
    part = rb.Timed("exponential", rate=rb.uncertain("gamma", 2, 100, name="rate"))
    model = tree({"A": part, "B": part}, ("G", rb.Spare(0), "AB"))
    inference = rb.Inference(rb.add_lifetimes(model, [{"A": 120}, {"A": 80}]), at=100)
    works = 0.75**4 * (1 + 4 * 100 / 400)  # over Gamma(4, 300)
    assert inference.query().beliefs["G"]["Working"] == close_to(works, 1e-7)
    median = np.median(inference.survival("G").mttf())
    assert median == close_to(2 / stats.gamma(4, scale=1 / 300).median(), 0.01)
    for name in "BG":
        with pytest.raises(rb.ImpossibleDataError, match="stand-alone part"):
            rb.Inference(rb.add_tests(model, name, {"Failed": 1}, trials=5, age=10))


def test_the_draws_of_a_fit_reach_a_module_jointly():
    shape, scale = rb.uncertain("lognormal", 2, 2, name="k"), rb.uncertain("gamma", 4, 4, name="s")
    part = rb.Timed("weibull", shape=shape, scale=scale)
    model = tree({"A": part, "B": part, "C": rb.Timed("weibull", shape=shape, scale=1)})
    model = rb.add_node(model, "Both", rb.Gate("and"), parents=["A", "B"])
    model = rb.add_node(model, "G", PAND, parents=["A", "B"])
    model = rb.add_lifetimes(model, [{"A": time} for time in (0.5, 0.8, 1.1, 1.4)])
    beliefs = rb.Inference(model, at=0.7).query({"C": "Failed"}).beliefs
    draws = rb.fit(model).draws
    chances, weights = (-np.expm1(-((0.7 / s) ** draws["k"])) for s in (draws["s"], 1))
    assert beliefs["G"]["Failed"] == close_to(np.average(chances**2, weights=weights) / 2, 0.05)
    assert beliefs["G"]["Failed"] == close_to(beliefs["Both"]["Failed"] / 2, 1e-4)


def test_a_life_with_too_many_ageing_spares_at_once_is_refused():
    parts = {f"{role}{n}": weibull(2, 1)[0] for n in range(4) for role in "PS"}
    gates = [(f"G{n}", rb.Spare(0), [f"P{n}", f"S{n}"]) for n in range(4)]
    model = tree(parts, *gates, ("Top", PAND, [name for name, _, _ in gates]))
    with pytest.raises(rb.TooLargeError, match="too many to follow through a whole life"):
        rb.Inference(model).survival("Top")
