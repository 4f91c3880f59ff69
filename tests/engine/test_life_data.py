"""Maximum likelihood and the empirical curves of one node's lifetimes."""

from math import inf

import numpy as np
import pytest
from scipy import optimize, stats

from reliabn_gui.engine.life.comparison import compare_laws
from reliabn_gui.engine.life.empirical import empirical
from reliabn_gui.engine.life.maximum import USUAL_FORMS, NoMaximum, life_of, maximise
from reliabn_gui.engine.life.own_rows import own_rows
from reliabn_gui.model.data.lifetimes import Life, Lifetimes
from reliabn_gui.model.errors import ImpossibleDataError
from reliabn_gui.model.life.forms import form_of
from tests.support import close_to

EXACT = (35, 62, 88, 104, 131, 170, 215)
MIXED = [*((t, t) for t in EXACT), (150, inf), (250, inf, 2), (0, 40), (50, 100), (120, 180)]
WEIBULL = USUAL_FORMS["weibull"]
SCIPY = {
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    "exponential": lambda rate: stats.expon(scale=1 / rate),
    "normal": lambda mean, sd: stats.norm(mean, sd),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
}


def rows_of(rows, factor=1):
    """Each is (lower, upper, count, entry)."""
    data = Lifetimes(lines=tuple(Life("P", *row) for row in rows))
    return own_rows({"Data": data.rescaled(factor)}, "P")


def inspected(seed, count, late):
    """Units with two checks each. The failure of every fourth is seen when it happens."""
    rng, rows = np.random.default_rng(seed), []
    while len(rows) < count:
        life, entry = 100 * rng.weibull(1.5), rng.integers(40) * (rng.random() < late)
        checks = np.array([entry, *(entry + np.cumsum(rng.integers(1, 80, 2))), inf])
        if life > entry:
            span = checks[np.searchsorted(checks, life) - 1 :][:2]
            is_seen = not len(rows) % 4 and span[1] < inf
            rows.append((*([np.ceil(life)] * 2 if is_seen else span), 1, entry))
    return rows


@pytest.mark.parametrize(
    ("law", "values", "expected"),
    [
        ("exponential", {"rate": 0.006}, -49.6531708552),
        ("weibull", {"shape": 1.5, "scale": 160}, -48.9724353379),
        ("lognormal", {"mu": 4.8, "sigma": 0.9}, -48.8203603459),
    ],
)
def test_the_likelihood_is_that_of_the_reference_cases(law, values, expected):
    found = rows_of(MIXED).log_likelihood(life_of(USUAL_FORMS[law], values))
    assert found == close_to(expected)


@pytest.mark.parametrize("law", USUAL_FORMS)
def test_maxima_agree_with_a_search_over_scipys_distributions(law):
    rows = inspected(1, 60, late=0.5)
    lower, upper, _, entry = np.array(rows, float).T

    def loss(values):
        own = SCIPY[law](*values)
        spans = own.cdf(upper) - own.cdf(lower) * (lower > 0)
        each = np.where(lower == upper, own.pdf(upper.clip(max=1e3)), spans)
        return -np.log(each / np.where(entry > 0, own.sf(entry), 1)).sum()

    found = maximise(rows_of(rows), USUAL_FORMS[law])
    values = np.array(list(found.values.values()))
    best = optimize.minimize(lambda logs: loss(values * np.exp(logs)), np.full(len(values), 0.1))
    assert best.x == pytest.approx(0, abs=1e-4)
    assert found.log_likelihood == close_to(-best.fun, 1e-9)
    own = SCIPY[law](*values)
    assert found.b10 == close_to(own.ppf(0.1))
    assert found.mttf == close_to(own.expect(lb=0), 1e-6)


@pytest.mark.parametrize("factor", [1e-12, 3600, 1e15])
def test_the_unit_of_time_changes_no_conclusion(factor):
    plain, scaled = (compare_laws(rows_of(MIXED, each)) for each in (1, factor))
    assert scaled.verdict == plain.verdict
    for before, after in zip(plain.ranked, scaled.ranked, strict=True):
        assert after.weight == close_to(before.weight, 1e-7)
        assert after.maximum.b10 == close_to(before.maximum.b10 * factor, 1e-7)


def test_every_form_of_a_law_has_the_same_maximum_and_holds_what_is_fixed():
    rows = rows_of(MIXED)
    usual, by_b10 = maximise(rows, WEIBULL), form_of("weibull", ["shape", "b10"])
    expected = close_to({"shape": usual.values["shape"], "b10": usual.b10}, 1e-6)
    assert maximise(rows, by_b10).values == expected
    assert maximise(rows, by_b10, {"b10": usual.b10}).values == expected
    assert maximise(rows, by_b10, {"shape": 1}).mttf == close_to(
        maximise(rows, form_of("exponential", ["mttf"])).values["mttf"], 1e-6
    )


def test_late_entry_conditions_the_likelihood():
    life = life_of(USUAL_FORMS["exponential"], {"rate": 0.001})
    assert np.exp(rows_of([(0, 3000, 1, 1000)]).log_likelihood(life)) == close_to(0.864665, 1e-6)


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([(400, inf), (900, inf)], "no unit has failed"),
        ([(0, 400), (0, 900)], "failed by its first check"),
        ([(400, inf), (1000, 1000)], "at one time"),
        ([(0, 500, 3), (500, inf, 7)], "do not show"),
        ([(0, 100, 6), (100, inf, 4), (0, 500, 3), (500, inf, 7)], "keep rising"),
        ([(0, 100, 3), (100, inf, 7), (0, 500, 3), (500, inf, 7)], "keep rising"),
    ],
    ids=["none fail", "all fail", "last fails", "one check", "falling share", "level share"],
)
@pytest.mark.parametrize("law", ["weibull", "lognormal", "normal", "gamma"])
def test_no_number_is_given_where_there_is_no_finite_maximum(rows, reason, law):
    found = maximise(rows_of(rows), USUAL_FORMS[law])
    assert isinstance(found, NoMaximum)
    assert reason in found.reason


def test_a_narrow_peak_far_from_the_middle_of_the_failures_is_found():
    exact = [(101.3, 101.3), (101.8, inf)]
    alone, among = (maximise(rows_of(r), WEIBULL) for r in (exact, [*exact, (30, 190, 8)]))
    assert among.values == close_to(alone.values, 1e-6)


def test_the_comparison_finds_the_true_law_only_when_the_data_suffice():
    times = np.random.default_rng(0).lognormal(3, 1, 500)
    many, few = (compare_laws(rows_of((t, t) for t in times[:count])) for count in (500, 5))
    best = many.ranked[0]
    log_likelihood = (
        stats.lognorm(np.log(times).std(), scale=stats.gmean(times)).logpdf(times).sum()
    )
    assert (best.aic, best.bic) == close_to(np.array([4, 2 * np.log(500)]) - 2 * log_likelihood)
    assert "lognormal fits clearly best" in many.verdict
    assert "cannot tell" in few.verdict
    assert sum(each.weight for each in few.ranked) == close_to(1)


def test_rows_follow_the_shared_rules():
    lines = (
        Life("P", 0, inf, 2),
        Life("P", 80, 80),
        Life("P", 50, 50, unit="a"),
        Life("System", 50, 50, entry=20, unit="a"),
        Life("P", 0, 0, 0),
    )
    rows = own_rows({"Data": Lifetimes(lines=lines)}, "P")
    assert (rows.upper.tolist(), rows.units) == ([80], 3)
    assert "Left out: 1 unit" in rows.notes[0]
    assert "contribute nothing (2 units)" in rows.notes[1]
    with pytest.raises(ImpossibleDataError, match=r"row 2 of .* dead on arrival"):
        rows_of([(80, 80), (0, 0)])


def test_kaplan_meier_agrees_with_scipy():
    rng = np.random.default_rng(2)
    times, failed = rng.integers(1, 40, 200), rng.random(200) < 0.6
    curve = empirical(rows_of((t, t if f else inf) for t, f in zip(times, failed, strict=True)))
    expected, at = (
        stats.ecdf(stats.CensoredData.right_censored(times, ~failed)),
        np.arange(0, 39, 0.5),
    )
    assert curve.method == "Kaplan–Meier"
    for bound in curve.bounds(at):
        np.testing.assert_allclose(bound, expected.sf.evaluate(at), rtol=1e-12)


def test_a_late_entrant_is_at_risk_only_after_its_entry():
    curve = empirical(rows_of([(3, 3, 1, 1), (5, 5, 1, 3), (6, inf, 1, 2), (4, inf, 2, 1)]))
    assert (curve.start, curve.end, curve.right.tolist()) == (1, 6, [3, 5])
    assert np.exp(curve.log_working) == close_to([1, 3 / 4, 3 / 8])


def test_what_late_entry_hides_is_said():
    assert "from 2 to 5" in empirical(rows_of([(2, inf), (7, 7, 1, 5)])).notes[0]
    assert "had failed by 2" in empirical(rows_of([(2, 2), (7, inf, 1, 2)])).notes[0]


def test_turnbull_on_single_checks_is_the_rising_fit_of_the_shares():
    ages, failed = np.arange(1.0, 9), np.array([1, 3, 2, 2, 6, 4, 9, 8])
    pairs = list(zip(ages, failed, strict=True))
    curve = empirical(
        rows_of([*((0, t, k) for t, k in pairs), *((t, inf, 10 - k) for t, k in pairs)])
    )
    expected = 1 - optimize.isotonic_regression(failed / 10).x
    for bound in curve.bounds(ages):
        np.testing.assert_allclose(bound, expected, rtol=1e-6)
    assert curve.bounds(4.5) == close_to((expected[4], expected[3]), 1e-6)
    assert curve.bounds(2.5) == close_to((expected[1], expected[1]), 1e-6)


@pytest.mark.parametrize("late", [0, 0.7])
def test_turnbull_is_as_likely_as_a_direct_maximum_over_all_hazards(late):
    rows = inspected(3, 40, late)
    lower, upper, _, entry = np.array(rows, float).T
    instants, failed = np.arange(1, 2 * lower.max() + 200) / 2, upper < inf
    since = np.where(lower == upper, lower - 0.5, lower)
    survived = ((instants > entry[:, None]) & (instants <= since[:, None])).sum(axis=0)
    spans = ((instants > since[:, None]) & (instants <= upper[:, None]))[failed] * 1.0

    def loss(hazards):
        sums = spans @ hazards + 1e-100
        value = survived @ hazards - np.log(-np.expm1(-sums)).sum()
        return value, survived - (np.exp(-sums) / -np.expm1(-sums)) @ spans

    limits = {"ftol": 1e-14, "gtol": 1e-9}
    start, bounds = np.full(len(instants), 0.01), [(1e-12, None)] * len(instants)
    best = optimize.minimize(loss, start, jac=True, bounds=bounds, options=limits)
    curve = empirical(rows_of(rows))

    def working(times):
        return np.where(times < inf, curve.bounds(times)[1], 0)

    found = np.log((working(since) - working(upper)) / working(entry)).sum()
    assert (curve.method, curve.notes) == ("Turnbull", ())
    assert found == pytest.approx(-best.fun, abs=1e-5)
