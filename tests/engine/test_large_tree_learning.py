"""Learning on trees that only decision diagrams can hold."""

import math

import numpy as np
import pytest
from scipy import stats

import reliabn_gui as rb
from reliabn_gui.engine.learning import life_data
from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.learning.likelihood import Likelihood
from reliabn_gui.engine.learning.shaping import density_of
from tests.support import close_to
from tests.support.lifetimes import (
    failure_times,
    log_likelihood,
    observed,
    random_world,
    with_units,
)
from tests.support.trees import entangled, use_diagrams


@pytest.mark.parametrize("on_diagrams", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_bracketed_lifetimes_agree_with_traced_ones(seed, on_diagrams, monkeypatch):
    rng = np.random.default_rng(seed)
    world = random_world(rng)
    top = [name for name in world.truth.nodes if world.truth.nodes.depends_on_time([name])][-1]
    units = [{top: observed(rng, time)} for time in failure_times(rng, world.truth, 12)[top]]
    model, exact = with_units(world.model, *units), with_units(world.truth, *units)

    expected = log_likelihood(exact)
    monkeypatch.setattr(life_data, "_MOST_TRACED_ENTRIES", 0)
    if on_diagrams:
        use_diagrams(monkeypatch)
    assert log_likelihood(exact) == pytest.approx(expected, abs=1e-6)
    assert log_likelihood(model, **world.values) == pytest.approx(expected, abs=1e-6)
    atoms = Atoms(model.nodes, model.data.values())
    found = Likelihood(atoms, model.data)
    (group,) = found.groups
    density = density_of(atoms, group, found.counts, found.exposures)
    z = rng.normal(0, 0.5, (density.size, 3))
    gradient = density.with_gradient(z)[1]
    for coordinate, step in enumerate(1e-5 * np.eye(density.size)[:, :, None]):
        difference = (density(z + step) - density(z - step)) / 2e-5
        assert gradient[coordinate] == pytest.approx(difference, rel=1e-3, abs=1e-3)


def test_tests_of_the_top_teach_an_event():
    model = entangled(26, definition=lambda _: rb.Table([0.9, 0.1]))
    inference = rb.Inference(model)
    given = [
        inference.query({"E0": s}, nodes=["Top"]).beliefs["Top"]["Failed"]
        for s in ("Working", "Failed")
    ]
    grid = np.linspace(0, 1, 2001)
    weights = stats.binom.pmf(110, 1000, given[0] + grid * (given[1] - given[0]))
    model = rb.add_tests(
        rb.set_prior(model, "E0", rb.Beta(1, 1)), "Top", {"Failed": 110}, trials=1000
    )
    (found,) = rb.fit(model).parameters.values()
    assert found["mean"] == close_to(grid @ weights / weights.sum(), 0.02)


def test_lifetimes_of_the_top_have_the_likelihood_of_its_curves():
    model = entangled(
        26, definition=lambda number: rb.Timed("weibull", shape=2, scale=500 + number)
    )
    life = rb.Inference(model).survival("Top")
    expected = math.log(
        life.density(150).item()
        * life.reliability(200).item()
        * (life.reliability(900) - life.reliability(1000)).item()
    )
    model = with_units(model, {"Top": 150}, {"Top": (200, None)}, {"Top": (900, 1000)})
    assert log_likelihood(model) == close_to(expected, 1e-7)


@pytest.mark.parametrize("on_diagrams", [False, True])
def test_a_failure_that_needs_a_demand_and_any_of_many_parts_is_possible(on_diagrams, monkeypatch):
    monkeypatch.setattr(life_data, "_MOST_TRACED_ENTRIES", 0)
    if on_diagrams:
        use_diagrams(monkeypatch)
    model, part = rb.Model(), rb.Timed("exponential", rate=rb.uncertain("gamma", 2, 2e5, name="r"))
    for number in range(90):
        model = rb.add_node(model, f"E{number}", part)
    model = rb.add_node(model, "Any", rb.Gate("or"), parents=list(model.nodes))
    model = rb.add_node(model, "Demand", rb.Table([0.5, 0.5]))
    model = rb.add_node(model, "Top", rb.Gate("and"), parents=["Any", "Demand"])
    life = stats.expon(scale=1 / 90e-5)
    expected = math.log(0.5 * life.pdf(500) * 0.5 * (life.cdf(900) - life.cdf(100)))
    model = with_units(model, {"Top": 500}, {"Top": (100, 900)})
    assert log_likelihood(model, r=1e-5) == close_to(expected, 1e-7)
