"""Distributions against SciPy and closed forms, and priors under structural edits."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import reliabn_gui as rb
from reliabn_gui.model.edits import arcs, fragments, states
from reliabn_gui.model.priors.cause_shares import CauseShares
from reliabn_gui.model.priors.prior import Opinion, Prior
from tests.support import close_to, reference
from tests.support.networks import beliefs, part, parts_under, seal

SIGMA = math.log(10) / stats.norm.ppf(0.95)


def pooled(parts, weights, pool):
    opinions = tuple(Opinion(each, weight=w) for each, w in zip(parts, weights, strict=True))
    return Prior(opinions, pool, "typed").distribution


def summary(prior):
    return [prior.mean, prior.sd, prior.quantile(0.025), prior.quantile(0.975)]


def marginal(model, node, row, column):
    rows = model.nodes[node].definition.rows
    return rows.doubts.marginal(rows.values, row, column)


def test_bounded_beta_priors():
    expected = reference("bounded-beta")
    assert summary(rb.Beta(1, 1, 0.1, 0.4))[:2] == expected["uniform prior (mean, sd)"]
    assert summary(rb.Beta(2, 3, 0.1, 0.4))[:2] == expected["Beta(2,3) prior (mean, sd)"]


def test_pool_beta_priors():
    experts, expected = [rb.Beta(2, 18), rb.Beta(6, 14), rb.Beta(1, 39)], reference("pool-beta")
    linear, logarithmic = (pooled(experts, [5, 3, 2], pool) for pool in ("linear", "logarithmic"))
    assert summary(linear) == expected["linear prior (mean, sd, q025, q975)"]
    assert [logarithmic.a, logarithmic.b] == expected["log prior (a, b)"]
    assert summary(logarithmic) == expected["log prior (mean, sd, q025, q975)"]


def test_a_logarithmic_pool_without_a_closed_form():
    found = pooled([rb.Lognormal(1e-6, 10), rb.Lognormal(1e-8, 10)], [1, 1], "logarithmic")
    assert summary(found) == close_to(summary(rb.Lognormal(1e-7, 10)), 1e-3)
    assert summary(
        pooled([rb.Beta(1, 1, 0, 0.4), rb.Beta(1, 1, 0.1, 1)], [1, 3], "logarithmic")
    ) == close_to(summary(rb.Beta(1, 1, 0.1, 0.4)), 1e-3)
    assert pooled(
        [rb.Dirichlet([2, 0, 4]), rb.Dirichlet([4, 1, 8])], [1, 1], "logarithmic"
    ) == rb.Dirichlet([3, 0, 6])
    with pytest.raises(rb.ModelError, match="no logarithmic pool"):
        pooled([rb.Beta(1, 1, 0, 0.1), rb.Beta(1, 1, 0.2, 0.3)], [1, 1], "logarithmic")


@pytest.mark.parametrize(
    ("prior", "peer"),
    [
        (rb.Beta(0.5, 0.5), stats.beta(0.5, 0.5)),
        (rb.Beta(2, 1e9), stats.beta(2, 1e9)),
        (rb.Beta(2, 3, 0.1, 0.4), stats.beta(2, 3, 0.1, 0.3)),
        (rb.Beta(30, 2).marginal(0), stats.beta(2, 30)),
        (rb.Lognormal(1e-12, 10), stats.lognorm(SIGMA, scale=1e-12)),
        (CauseShares((3, 5), (0.5, 0.2)).marginal(1), stats.beta(3, 5, 0, 0.5)),
    ],
    ids=lambda each: each.describe() if hasattr(each, "describe") else "",
)
def test_against_scipy(prior, peer):
    levels = [1e-6, 0.05, 0.5, 0.95, 0.999]
    points = peer.ppf(levels)
    assert [prior.mean, prior.sd] == close_to([peer.mean(), peer.std()])
    assert [prior.quantile(level) for level in levels] == close_to(points.tolist(), 1e-7)
    assert prior.cdf(points[1:]).tolist() == close_to(levels[1:], 1e-7)
    density = np.exp(prior.log_density(special.logit(points))) / points / (1 - points)
    assert density.tolist() == close_to(peer.pdf(points).tolist(), 1e-5)


def test_a_lognormal_is_kept_within_zero_and_one():
    prior, peer = rb.Lognormal(0.2, 10), stats.lognorm(SIGMA, scale=0.2)
    assert prior.mean == close_to(peer.expect(lb=0, ub=1, conditional=True), 1e-7)
    assert prior.quantile(0.9) == close_to(peer.ppf(0.9 * peer.cdf(1)))
    assert prior.draws(np.random.default_rng(0), 4000).max() < 1
    assert prior.untruncated_means[1] == close_to(peer.mean())


def test_draws_keep_a_rare_complement():
    working = rb.Beta(1e15, 2).draws(np.random.default_rng(0), 4000)[0]
    assert working.mean() == close_to(2e-15, 1e-3)


def test_cause_shares_that_could_exceed_one_are_conditioned_not_clipped():
    shares = CauseShares((40, 4, 6), (0.05, 6.0, 0.5))
    draws = shares.draws(np.random.default_rng(0), 400_000)
    assert 0.02 < shares.excess < 0.05
    assert draws.max() < 1
    assert shares.means.tolist() == close_to(draws.mean(axis=1).tolist(), 3e-3)
    assert shares.marginal(3).interval(0.9) == close_to(
        tuple(np.quantile(draws[3], [0.05, 0.95])), 0.01
    )


@pytest.mark.parametrize("degree", [2, 3, 8, 25, 120])
@pytest.mark.parametrize(
    ("a", "b"), [(1, 99), (0.5, 0.5), (0.01, 0.02), (0.3, 1e6), (1e7, 2), (3e4, 7e4)]
)
def test_a_beta_rule_gives_every_moment_however_small(a, b, degree):
    points, weights = rb.Beta(a, b).rule(degree)
    for k in range(degree + 1):
        factors = [a + i for i in range(k)] + [b + i for i in range(degree - k)]
        exact = sum(math.log(f / (a + b + i)) for i, f in enumerate(factors))
        with np.errstate(divide="ignore"):
            found = special.logsumexp(
                np.log(weights) + special.xlogy(k, points[1]) + special.xlogy(degree - k, points[0])
            )
        assert exact < -600 or found == pytest.approx(exact, abs=1e-7)


@pytest.mark.parametrize("degree", [2, 3, 6, 12, 60])
@pytest.mark.parametrize(
    ("median", "factor"), [(1e-9, 10), (1e-3, 10), (1e-4, 100), (0.3, 3), (0.01, 1.05)]
)
def test_a_lognormal_rule_gives_every_moment(median, factor, degree):
    prior = rb.Lognormal(median, factor)
    points, weights = prior.rule(degree)
    top = min(-prior.mu / prior.sigma, 30)
    for k in (0, 1, degree // 2, degree):

        def integrand(z, k=k):
            log_p = prior.mu + prior.sigma * z
            return math.exp(k * log_p - z * z / 2) * (-math.expm1(log_p)) ** (degree - k)

        exact = integrate.quad(
            integrand,
            -12,
            top,
            epsabs=0,
            epsrel=1e-10,
            points=np.linspace(-11, top - 0.01, 40),
            limit=400,
        )[0]
        exact /= math.sqrt(2 * math.pi) * stats.norm.cdf(top)
        assert points[1] ** k * points[0] ** (degree - k) @ weights == close_to(exact, 1e-6)


def test_a_prior_follows_its_row_and_state():
    model = rb.set_prior(part(seal(), "Heat", 0.5), "Leak", rb.Beta(2, 6), row=1)
    model = states.reorder_states(rb.add_arc(model, "Heat", "Leak"), "Leak", ["no", "yes"])
    model = arcs.reorder_parents(rb.add_state(model, "Leak", "maybe"), "Leak", ["Heat", "Seal"])
    assert [marginal(model, "Leak", row, 1) for row in range(4)] == [None, rb.Beta(2, 6)] * 2
    assert marginal(rb.remove_state(model, "Leak", "maybe"), "Leak", 1, 1) == rb.Beta(2, 6)
    assert marginal(rb.remove_node(model, "Heat"), "Leak", 1, 1) == rb.Beta(2, 6)


def test_a_new_parent_makes_no_row_more_certain():
    model = rb.set_prior(part(part(rb.Model(), "A", 0.5), "B", 0.5), "B", rb.Beta(2, 6))
    for uncertain in (
        model,
        rb.set_sample_size(part(part(rb.Model(), "A", 0.5), "B", 0.25), 200, ["B"]),
    ):
        before, after = (
            rb.Inference(m).query().intervals["B"]["Failed"]
            for m in (uncertain, rb.add_arc(uncertain, "A", "B"))
        )
        assert after == close_to(before, 0.02)


def test_averaging_keeps_the_mean_and_variance():
    model = rb.set_prior(rb.set_prior(seal(), "Leak", rb.Beta(1, 99)), "Leak", rb.Beta(5, 5), row=1)
    found = marginal(rb.remove_node(model, "Seal"), "Leak", 0, 0)
    assert found.mean == close_to(0.0345)
    assert found.variance == close_to(
        0.95**2 * stats.beta(1, 99).var() + 0.05**2 * stats.beta(5, 5).var()
    )


def test_removing_and_merging_states_of_a_dirichlet():
    model = rb.add_node(rb.Model(), "A", rb.Table([0.2, 0.3, 0.5]), states=list("xyz"))
    for uncertain in (
        rb.set_prior(model, "A", rb.Dirichlet([2, 3, 5])),
        rb.set_sample_size(model, 10),
    ):
        assert marginal(rb.remove_state(uncertain, "A", "y"), "A", 0, 0).describe() == "Beta(2, 5)"
        assert (
            marginal(rb.remove_state(uncertain, "A", "y", merge_into="z"), "A", 0, 0).describe()
            == "Beta(2, 8)"
        )
    with pytest.raises(rb.ModelError, match="shared parameter p"):
        rb.remove_state(rb.set_prior(model, "A", rb.Dirichlet([2, 3, 5]), name="p"), "A", "y")


def test_a_shared_parameter_changes_everywhere_and_a_pasted_namesake_stays_apart():
    model = rb.set_prior(
        rb.set_prior(parts_under(rb.Gate("and"), [0.5] * 2), "X0", rb.Beta(1, 99), name="p"),
        "X1",
        "p",
    )
    other = rb.set_prior(model, "X1", rb.Beta(1, 9), name="p")
    assert beliefs(other)["X0"]["Failed"] == close_to(0.1)
    assert list(fragments.insert(model, model, 0, 0)[0].nodes.parameters) == ["p"]
    assert list(fragments.insert(model, other, 0, 0)[0].nodes.parameters) == ["p", "p 2"]


def test_a_sample_size_spares_elicited_and_certain_rows():
    model = rb.set_prior(parts_under(rb.Table([[1, 0], [0.2, 0.8]]), [0.1]), "X0", rb.Beta(1, 3))
    model = rb.set_sample_size(model, 50)
    assert [
        marginal(model, "X0", 0, 1),
        marginal(model, "Top", 0, 1),
        marginal(model, "Top", 1, 1),
    ] == [rb.Beta(1, 3), None, rb.Beta(40, 10)]
    assert rb.set_sample_size(model, math.inf).nodes.uncertain == ["X0"]
