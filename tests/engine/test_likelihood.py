"""The log-likelihood against enumeration, and the log density's gradient against differences."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import reliabn_gui as rb
from reliabn_gui.engine.learning import circuit, coincidences, polynomial
from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.learning.density import Density
from reliabn_gui.engine.learning.likelihood import Likelihood
from reliabn_gui.model.edits.priors import assign_prior
from reliabn_gui.model.priors.cause_shares import CauseShares
from reliabn_gui.model.priors.prior import Opinion, Prior
from tests.support import close_to, reference
from tests.support.learning import (
    DATA_KINDS,
    brute_log_likelihood,
    count_vectors,
    random_world,
    with_data,
)
from tests.support.networks import lamp, parts_under


@pytest.fixture(params=["polynomials", "circuits", "plans"])
def route(request, monkeypatch):
    """Small networks would otherwise never take the ways meant for large ones."""
    if request.param != "polynomials":
        monkeypatch.setattr(polynomial, "_TERMS_PER_PATTERN_AND_TABLE", 0)
        monkeypatch.setattr(coincidences, "_FREE_STEPS", -(10**6))
    if request.param == "plans":
        monkeypatch.setattr(circuit, "_MOST_A_PIECE", 0)


def log_likelihood(model, truth):
    atoms = Atoms(model.nodes)
    values = np.ones(atoms.count + 1)
    for name, table in atoms.of_rows.items():
        values[table] = truth.nodes[name].definition.rows.values
    logs = np.log(np.maximum(values[:-1], 1e-300))[:, None]
    found = Likelihood(atoms, model.included_data)
    terms = (term.value(logs[group.atoms]) for group in found.groups for term in group.terms)
    return (found.constant + found.counts @ logs + sum(terms)).item()


def assert_gradients(model, rng):
    atoms = Atoms(model.nodes)
    found = Likelihood(atoms, model.included_data)
    for group in found.groups:
        priors = [atoms.distribution(unknown) for unknown in group.unknowns]
        density = Density(priors, found.counts[group.atoms], group.terms)
        z = rng.normal(0, 0.8, (density.size, 3))
        value, gradient = density.with_gradient(z)
        assert np.isfinite(value).all()
        assert value == pytest.approx(density(z), rel=1e-12)
        for coordinate, step in enumerate(1e-6 * np.eye(density.size)[:, :, None]):
            difference = (density(z + step) - density(z - step)) / 2e-6
            assert gradient[coordinate] == pytest.approx(difference, rel=2e-4, abs=2e-4)
    return len(found.groups)


@pytest.mark.usefixtures("route")
@pytest.mark.parametrize("kinds", [*([kind] for kind in DATA_KINDS), DATA_KINDS], ids=str)
def test_random_data_have_the_enumerated_likelihood_and_its_gradient(kinds):
    sampled = 0
    for seed in range(14):
        rng = np.random.default_rng(seed)
        world = random_world(rng)
        model = with_data(rng, world, kinds, size=8)
        expected = brute_log_likelihood(world.truth, model.included_data)
        assert log_likelihood(model, world.truth) == pytest.approx(expected, 1e-9, 1e-9), seed
        sampled += assert_gradients(model, rng)
    assert sampled


def pooled(*parts, pool="linear"):
    return Prior(tuple(map(Opinion, parts)), pool)


@pytest.mark.parametrize(
    "prior",
    [
        pooled(rb.Beta(0.5, 0.5)),
        pooled(rb.Beta(0.01, 100)),
        pooled(rb.Beta(2, 3, 0.1, 0.4)),
        pooled(rb.Beta(1, 1, 0, 0.25)),
        pooled(rb.Lognormal(1e-3, 10)),
        pooled(rb.Dirichlet([2, 5])),
        pooled(rb.Beta(2, 18), rb.Lognormal(0.2, 2), rb.Beta(1, 1, 0, 0.6)),
        pooled(rb.Beta(2, 18), rb.Lognormal(0.2, 2), pool="logarithmic"),
        pooled(rb.Dirichlet([2, 1, 5]), rb.Dirichlet([9, 1, 0.5])),
        pooled(rb.Dirichlet([0.1, 0, 5, 2])),
    ],
    ids=lambda prior: prior.distribution.describe(),
)
def test_every_kind_of_prior_has_the_gradient_of_its_density(prior):
    size = len(prior.distribution.means)
    model = rb.add_node(rb.Model(), "X", states=list("abcd")[:size])
    rows = np.linspace([0.9, 0.1], [0.2, 0.8], size)
    model = rb.add_node(model, "Y", rb.Table(rows), parents=["X"])
    model = assign_prior(model, "X", [0], prior, np.arange(size))
    model = rb.add_tests(rb.add_tests(model, "Y", {"Failed": 3}, trials=9), "X", {"a": 2})
    assert assert_gradients(model, np.random.default_rng(1)) == 1


def test_a_table_from_failure_records_has_the_gradient_of_its_density():
    model = parts_under(None, [0.3])
    prior = pooled(CauseShares((11.0, 31.0), (0.2, 0.9)))
    model = assign_prior(model, "Top", [0, 1], prior, np.arange(4).reshape(2, 2))
    model = rb.add_tests(model, "Top", {"Failed": 3}, trials=9)
    assert assert_gradients(model, np.random.default_rng(1)) == 1


@pytest.mark.parametrize("case", ["sensors-2", "sensor-totals"])
def test_totals_have_the_published_probability(case):
    model, answers = rb.load(f"example:{case}"), reference(case)
    truth = replace(model, data={})
    for name, p in {"C1": [0.2], "C2": [0.1], "C0": [0.05, 0.7, 0.8, 0.95]}.items():
        truth = rb.set_definition(truth, name, rb.Table([[1 - each, each] for each in p]))
    ways = list(count_vectors(truth, *model.data.values(), list(model.nodes)))
    assert len(ways) == answers["count vectors"]
    assert math.log(sum(ways)) == answers["log P(totals) at test point"]
    assert log_likelihood(model, truth) == answers["log P(totals) at test point"]


def test_totals_of_thousands_of_trials_on_three_sensors():
    """For an OR of two parts the coincidences follow from the totals: 30 + 20 − 48 = 2."""
    truth = parts_under(rb.Gate("or"), [0.01, 0.007])
    totals = {"X0": {"Failed": 30}, "X1": {"Failed": 20}, "Top": {"Failed": 48}}
    model = rb.add_totals(rb.set_sample_size(truth, 10), totals, trials=3000)
    shares = np.outer([0.99, 0.01], [0.993, 0.007]).ravel()
    expected = stats.multinomial(3000, shares).logpmf([2952, 18, 28, 2])
    assert log_likelihood(model, truth) == close_to(expected)
    assert not Likelihood(Atoms(model.nodes), model.data).groups


@pytest.mark.usefixtures("route")
def test_a_record_less_probable_than_any_double_keeps_its_likelihood():
    truth = rb.add_node(rb.Model(), "H", rb.Table([0.5, 0.5]))
    for number in range(130):
        rows = rb.Table([[0.999, 0.001], [0.998, 0.002]])
        truth = rb.add_node(truth, f"S{number}", rows, parents=["H"])
    record = dict.fromkeys(list(truth.nodes)[1:], "Failed")
    model = rb.add_records(rb.set_sample_size(truth, 10, ["H", "S0"]), [record])
    expected = math.log(0.5) + 130 * math.log(0.002) + math.log1p(0.5**130)
    assert log_likelihood(model, truth) == close_to(expected)
    assert assert_gradients(model, np.random.default_rng(0)) == 1


@pytest.mark.usefixtures("route")
def test_an_impossible_record_is_named_by_its_row():
    fine, wrong = {"A": "Failed", "L": "on"}, {"A": "Failed", "T": "Working", "L": "on"}
    model = rb.add_records(lamp(), [fine, fine, {"T": "Working"}, wrong, fine, wrong], name="Log")
    with pytest.raises(rb.ImpossibleDataError, match=r"A = Failed.*T = Working") as caught:
        rb.fit(model)
    assert (caught.value.data_set, caught.value.row) == ("Log", 4)


def test_a_record_that_contradicts_its_selection_is_impossible():
    records = [{"T": "Failed"}, {"A": "Working", "B": "Working"}]
    with pytest.raises(rb.ImpossibleDataError, match=r"row 2 .* for which units were logged"):
        rb.fit(rb.add_records(lamp(), records, logged_if_failed=["T"]))


def test_impossible_totals_and_tests_are_refused():
    totals = {"A": {"Failed": 3}, "T": {"Failed": 2}}
    with pytest.raises(rb.ImpossibleDataError, match=r"totals for A and T"):
        rb.fit(rb.add_totals(lamp(), totals, trials=9))
    tests = rb.add_tests(lamp(), "T", {"Working": 1}, given={"A": "Failed"})
    with pytest.raises(rb.ImpossibleDataError, match=r"row 1 .* A set to Failed"):
        rb.fit(tests)


def test_totals_with_too_many_coincidences_are_refused_with_the_limit():
    model = rb.set_sample_size(parts_under(rb.NoisyOr([0.5] * 4, 0.1), [0.3] * 4), 5)
    totals = {name: {"Failed": 300} for name in model.nodes}
    with pytest.raises(rb.TooLargeError, match=r"'Totals'.*400,000 steps"):
        rb.fit(rb.add_totals(model, totals, trials=1000))
