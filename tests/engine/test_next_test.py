"""Planning tests, against closed forms, quadrature and enumerated results."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, special, stats

import reliabn_gui as rb
from reliabn_gui.engine.decide.next_test.budget import Price, allocated
from tests.support import close_to, reference
from tests.support.cases import one_part
from tests.support.networks import lamp, parts_under


def under(gate, *priors):
    model = parts_under(rb.Gate(gate), [0.1] * len(priors))
    for number, prior in enumerate(priors):
        model = rb.set_prior(model, f"X{number}", prior)
    return model


def single(prior):
    return rb.set_prior(one_part(rb.Table([0.9, 0.1])), "X", prior)


def by_test(found):
    return {(test.node, test.units): test for test in found.tests}


def agrees(test, exact, rel=0.05):
    return abs(test.variance_reduction - exact) <= min(4 * test.error + 2e-3 * exact, rel * exact)


def lognormal_grid(median, factor, points=4001):
    """Cut off at 1, as the prior is."""
    scores = np.linspace(-12, 12, points)
    p = median * factor ** (scores / stats.norm.ppf(0.95))
    weights = stats.norm.pdf(scores[p < 1])
    return p[p < 1], weights / weights.sum()


def exact_reduction(weights, values, likelihoods):
    masses = likelihoods @ weights
    sums = likelihoods @ (weights * (values - weights @ values))
    return (sums[masses > 0] ** 2 / masses[masses > 0]).sum()


@pytest.mark.parametrize("example", ["multilevel-1", "next-test"])
def test_the_reference_case(example):
    found = rb.Inference(rb.load(f"example:{example}")).next_test("S", units=(1, 5, 20))
    expected, tests = reference("next-test", sampled=True), by_test(found)
    assert found.variance == expected["current variance of pS"]
    for units in (1, 5, 20):
        key = f"expected variance reduction, n={units} (C1, C2, S)"
        own = [tests[name, units].variance_reduction for name in ("C1", "C2", "S")]
        assert own == expected[key]
        assert own == close_to([each.expected for each in expected[key]], 0.2)
        assert [test.node for test in found.tests if test.units == units] == ["C1", "S", "C2"]


def test_a_beta_loses_the_share_that_the_units_add_however_many_they_are():
    counts = (1, 7, 200, 201, 5000, 10**7)
    for test in rb.Inference(single(rb.Beta(2, 30))).next_test(units=counts).tests:
        assert agrees(test, stats.beta(2, 30).var() * test.units / (32 + test.units), 0.02)


def test_a_node_of_several_states_follows_its_dirichlet():
    model = rb.add_node(rb.Model(), "X", rb.Table([0.7, 0.2, 0.1]), states=["a", "b", "c"])
    found = rb.Inference(rb.set_sample_size(model, 20)).next_test("X=b", units=(1, 12))
    for test in found.tests:
        assert agrees(test, stats.beta(4, 16).var() * test.units / (20 + test.units))


def test_the_variance_of_a_rare_event_with_heavy_tails_is_reached():
    found = rb.Inference(under("and", *[rb.Lognormal(1e-5, 10)] * 3)).next_test(units=(1, 5000))
    p, weights = lognormal_grid(1e-5, 10)
    assert found.variance == close_to((weights @ p**2) ** 3 - (weights @ p) ** 6, 0.05)
    for units in (1, 5000):
        likelihoods = stats.binom.pmf(np.arange(min(units, 1500) + 1)[:, None], units, p)
        exact = exact_reduction(weights, p, likelihoods) * (weights @ p) ** 4
        assert agrees(by_test(found)["X0", units], exact, 0.12)


def test_the_tails_of_many_cut_sets_are_reached():
    found = rb.Inference(under("or", *[rb.Lognormal(1e-7, 10)] * 12)).next_test()
    p, weights = lognormal_grid(1e-7, 10)
    assert found.variance == close_to(12 * (weights @ p**2 - (weights @ p) ** 2), 0.05)


def test_a_check_at_an_age_and_a_life_test_against_a_gamma_rate():
    inference = rb.Inference(one_part(rb.Timed("exponential", rate=rb.uncertain("gamma", 3, 9e3))))
    rates = np.linspace(1e-8, 4e-3, 4000)
    weights = stats.gamma(3, scale=1 / 9e3).pdf(rates)
    weights, values = weights / weights.sum(), -np.expm1(-1000 * rates)
    checks = inference.next_test(units=4, age=(500, 6000)).tests
    for test in checks:
        likelihoods = stats.binom.pmf(np.arange(5)[:, None], 4, -np.expm1(-test.age * rates))
        assert agrees(test, exact_reduction(weights, values, likelihoods))
    (life,) = inference.next_test(units=4, age=6000, life=True).tests
    steps = -np.diff(np.exp(-np.outer(np.arange(7) * 1000, rates)), axis=0, append=0)
    likelihoods = [steps[list(each)].prod(axis=0) for each in itertools.product(range(7), repeat=4)]
    assert life.is_life_test
    assert agrees(life, exact_reduction(weights, values, np.array(likelihoods)))
    assert life.variance_reduction > checks[0].variance_reduction


def test_costs_decide_the_ranking_and_bar_a_node():
    model = rb.set_test_cost(rb.load("example:next-test"), "C1", 4, setup=2)
    model = rb.set_test_cost(model, "C2", possible=False)
    found = rb.Inference(model).next_test(units=5)
    assert [(test.node, test.cost) for test in found.tests] == [("S", 5), ("C1", 22)]


def test_a_plan_agrees_with_enumerating_all_its_results():
    shapes = [(2, 6), (1.5, 7)]
    model = under("or", *(rb.Beta(*each) for each in shapes))
    model = rb.set_test_cost(rb.set_test_cost(model, "Top", 2.2), "X1", 1.5)
    plan = rb.Inference(model).next_test(budget=24).plan
    units = {test.node: test.units for test in plan.tests}
    assert len(units) > 1
    assert 23 < plan.cost <= 24
    one, other = np.reshape(np.meshgrid(*[(np.arange(120) + 0.5) / 120] * 2), (2, -1))
    chances = {"X0": one, "X1": other, "Top": one + other - one * other}
    order = chances["Top"].argsort()
    weights = (stats.beta(*shapes[0]).pdf(one) * stats.beta(*shapes[1]).pdf(other))[order]
    after, values = weights[None] / weights.sum(), chances["Top"][order]
    for name, count in units.items():
        own = stats.binom.pmf(np.arange(count + 1)[:, None], count, chances[name][order])
        after = (after[:, None] * own).reshape(-1, len(values))
    masses = after.sum(axis=1)
    assert plan.is_simulated
    assert plan.variance == close_to(
        (after @ values**2 - (after @ values) ** 2 / masses).sum(), 0.02
    )
    below = after.cumsum(axis=1) / masses[:, None]
    low, high = (values[(below < share).sum(axis=1)] for share in (0.05, 0.95))
    assert plan.width == close_to(masses @ (high - low), 0.03)


def test_a_plan_counts_what_a_linear_estimate_misses():
    found = rb.Inference(single(rb.Lognormal(1e-3, 10))).next_test(budget=100)
    p, weights = lognormal_grid(1e-3, 10)
    exact = exact_reduction(weights, p, stats.binom.pmf(np.arange(101)[:, None], 100, p))
    left = weights @ p**2 - (weights @ p) ** 2 - exact
    assert found.plan.variance == close_to(left, 0.05)


def test_a_plan_too_large_to_simulate_says_so():
    found = rb.Inference(under("or", *[rb.Beta(2, 20)] * 3), draws=500).next_test(budget=1e6)
    assert not found.plan.is_simulated
    assert "upper bound" in found.notes[-1]


@pytest.mark.parametrize("seed", range(12))
def test_a_budget_is_spent_nearly_as_well_as_by_trying_every_plan(seed):
    rng = np.random.default_rng(seed)
    sizes, worths = rng.uniform(0.2, 1, 3), rng.uniform(1, 15, 3)
    prices = [Price(rng.choice([0, 3, 8]), rng.uniform(1, 3)) for _ in range(3)]

    def gain(units):
        return sum(sizes[t] * n / (n + worths[t]) for t, n in units.items())

    def cost(units):
        return sum(prices[t].setup + n * prices[t].unit for t, n in units.items() if n)

    plans = (dict(enumerate(each)) for each in itertools.product(range(25), repeat=3))
    bought = allocated(gain, prices, 24, lambda: None)
    assert cost(bought) <= 24 + 1e-9
    assert gain(bought) >= 0.96 * max(gain(plan) for plan in plans if cost(plan) <= 24)


def test_only_related_nodes_that_take_data_are_offered():
    rate = rb.uncertain("gamma", 3, 9e3, name="rate")
    model = rb.Model()
    for name in ("A", "B", "Bench"):
        model = rb.add_node(model, name, rb.Timed("exponential", rate=rate))
    model = rb.add_node(model, "Top", rb.Spare(0), parents=["A", "B"])
    model = rb.set_prior(rb.add_node(model, "Other"), "Other", rb.Beta(1, 1))
    found = rb.Inference(model, draws=200).next_test("Top")
    assert {"Bench"} <= {test.node for test in found.tests} <= {"Bench", "A"}
    assert found.unrelated == ("Other",)
    assert "order-dependent" in found.notes[0]


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"units": 0}, "whole number from 1"),
        ({"units": 2.5}, "whole number from 1"),
        ({"age": -1}, "The age must"),
        ({"budget": 0.5}, "cheapest test costs 1"),
        ({"budget": math.nan}, "above 0"),
    ],
    ids=["none", "fraction", "age", "poor", "nan"],
)
def test_bad_requests_are_refused(asked, cause):
    with pytest.raises(rb.ModelError, match=cause):
        rb.Inference(single(rb.Beta(2, 30)), draws=100).next_test(**asked)


def test_an_exact_model_has_nothing_to_learn():
    inference = rb.Inference(lamp())
    with pytest.raises(rb.ModelError, match="Every number behind T is exact"):
        inference.next_test("T")
    assert inference.demonstration(0.9, top="T").is_never
    assert inference.demonstration(0.7, top="T").tests == 0


def test_a_flat_prior_needs_one_test_fewer_than_the_success_run():
    found = rb.Inference(single(rb.Beta(1, 1))).demonstration(0.99, 0.95)
    assert (found.tests, found.classical, found.is_exact) == (298, 299, True)
    assert found.chance_of_passing == close_to(1 / 299)
    assert found.credibilities == close_to(1 - 0.99 ** (found.counts + 1))


def test_a_conjugate_demonstration_counts_the_data_and_knows_which_state_fails():
    model = rb.set_prior(one_part(rb.Table([0.9, 0.1])), "X", rb.Beta(9, 2), state="Working")
    model = rb.add_tests(model, "X", {"Failed": 1, "Working": 19})
    tests = rb.Inference(model).demonstration(0.999).tests
    assert special.betainc(3, 27 + tests, 1e-3) < 0.9 <= special.betainc(3, 28 + tests, 1e-3)


@pytest.mark.parametrize("reliability", [0.9, 0.99999])
def test_draws_follow_a_demonstration_far_into_the_tail(reliability):
    drawn = rb.Inference(under("or", rb.Beta(3, 20))).demonstration(reliability, top="Top")
    exact = rb.Inference(single(rb.Beta(3, 20))).demonstration(reliability)
    assert not drawn.is_exact
    assert drawn.tests == close_to(exact.tests, 0.04)
    assert drawn.chance_of_passing == close_to(exact.chance_of_passing, 0.12)


def test_a_sampled_posterior_is_followed_into_its_tail():
    found = rb.Inference(rb.load("example:next-test")).demonstration(0.995, top="C1")
    p1, p2 = np.meshgrid((np.arange(3000) + 0.5) / 1e5, (np.arange(200) + 0.5) / 200)
    system = 0.05 + 0.25 * p2 + 0.55 * p1 + 0.05 * p1 * p2
    density = p1**3 * (1 - p1) ** (11 + found.tests) * p2**4 * (1 - p2) ** 37
    density *= system**3 * (1 - system) ** 8
    assert density[p1 < 0.005].sum() / density.sum() == pytest.approx(0.9, abs=0.015)


def test_a_longer_test_demonstrates_with_fewer_units():
    model = one_part(rb.Timed("exponential", rate=rb.uncertain("gamma", 2, 1e4)))
    exposure = stats.gamma(2).ppf(0.9) / (-math.log(0.99) / 1000) - 1e4
    for age in (1000, 3000):
        found = rb.Inference(model).demonstration(0.99, age=age)
        assert found.tests == close_to(exposure / age, 0.03)


def test_testing_one_part_never_makes_up_for_another():
    inference = rb.Inference(under("or", rb.Beta(2, 20), rb.Beta(2, 40)))
    found = inference.demonstration(0.95, node="X0")
    assert (found.tests, found.is_never) == (None, True)
    assert found.credibilities[-1] == pytest.approx(special.betainc(2, 40, 0.05), abs=0.08)
    tests = inference.demonstration(0.85, node="X0").tests
    exact = integrate.quad(
        lambda p: stats.beta(2, 20 + tests).pdf(p) * special.betainc(2, 40, 1 - 0.85 / (1 - p)),
        0,
        0.15,
    )
    assert exact[0] == pytest.approx(0.9, abs=0.015)


def test_rows_with_a_sample_size_are_followed_into_the_tail():
    model = rb.set_sample_size(parts_under(rb.Gate("or"), [0.2]), 30)
    drawn, exact = (rb.Inference(model).demonstration(0.999, top=top) for top in ("Top", "X0"))
    assert (drawn.is_exact, exact.is_exact) == (False, True)
    assert drawn.tests == close_to(exact.tests, 0.04)


def test_draws_that_do_not_reach_say_so_rather_than_never():
    model = rb.set_sample_size(parts_under(rb.Gate("or"), [0.05] * 25), 30)
    found = rb.Inference(model, draws=100).demonstration(0.9999)
    assert (found.tests, found.is_never) == (None, False)


def test_costs_follow_edits_and_are_saved(tmp_path):
    model = one_part(rb.Timed("exponential", rate=1e-3))
    model = rb.rename_node(rb.set_test_cost(model, "X", 5, time=2, setup=30), "X", "Y")
    model = rb.set_time_unit(model, "days")
    assert model.test_costs["Y"].of(3, 1.0) == close_to(30 + 3 * (5 + 48))
    rb.save(model, tmp_path / "costs.rbn")
    assert rb.load(tmp_path / "costs.rbn").test_costs == model.test_costs
    assert not rb.remove_node(model, "Y").test_costs
    with pytest.raises(rb.ModelError, match="above 0"):
        rb.set_test_cost(model, "Y", 0)
    with pytest.raises(rb.ModelError, match="Z"):
        replace(model, test_costs={"Z": model.test_costs["Y"]})


@pytest.mark.parametrize("suffix", ["bif", "xml", "dft"])
def test_other_formats_say_that_they_lose_the_costs(suffix, tmp_path):
    model = rb.set_test_cost(parts_under(rb.Gate("or"), [0.1, 0.2]), "X0", 3)
    with pytest.warns(rb.FileWarning) as said:
        rb.save(model, tmp_path / f"costs.{suffix}")
    assert any("the costs of tests" in str(each.message) for each in said)


@pytest.mark.parametrize(
    "part",
    [
        single(rb.Beta(200, 800)).nodes["X"].definition,
        rb.Timed("exponential", rate=rb.uncertain("gamma", 600, 200_000)),
    ],
    ids=["beta", "gamma"],
)
def test_the_end_of_a_priors_table_is_not_taken_for_never(part):
    """Some 20,000 tests would do, for either."""
    model = rb.add_node(rb.set_time(one_part(part), 100), "S", rb.Gate("or"), parents=["X"])
    found = rb.Inference(model, draws=500).demonstration(0.99, top="S")
    assert not found.is_never
    assert found.counts[-1] < 20_000
    assert found.chances[0] == 1


def test_a_target_that_creeps_down_to_just_within_the_limit_is_not_never():
    model = rb.set_prior(parts_under(rb.Gate("or"), [0.1, 0.00999]), "X0", rb.Lognormal(0.05, 3))
    found = rb.Inference(model, draws=1000).demonstration(0.99, node="X0")
    logs, sigma = np.linspace(-16, -8, 20001), math.log(3) / stats.norm.ppf(0.95)
    after = stats.norm(math.log(0.05), sigma).logpdf(logs) + found.tests * np.log1p(-np.exp(logs))
    within = np.exp(logs) <= 1 - 0.99 / (1 - 0.00999)
    assert special.softmax(after)[within].sum() == pytest.approx(0.9, abs=0.03)


def test_a_life_test_in_which_nothing_can_fail_is_worth_nothing():
    model = one_part(rb.Timed("exponential", rate=rb.uncertain("gamma", 2, 2000)))
    found = rb.Inference(model, draws=200).next_test(age=0, life=True, units=[1, 5])
    assert [test.variance_reduction for test in found.tests] == pytest.approx([0, 0], abs=1e-15)
