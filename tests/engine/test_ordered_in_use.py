"""Order-dependent gates through curves, cancelling, edits and files."""

import math

import numpy as np
import pytest

import reliabn_gui as rb
from reliabn_gui.engine.cancel import Cancelled, keep_going
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.life.over_time import Event, state_curves
from reliabn_gui.engine.ordered import lifelong
from reliabn_gui.engine.ordered.accuracy import in_percent
from reliabn_gui.engine.ordered.course import Course
from reliabn_gui.engine.ordered.trail import Trail
from reliabn_gui.engine.relevance import solver_for
from reliabn_gui.engine.solver import Solution
from reliabn_gui.engine.uncertainty.predictive import QUICK
from tests.support.ordered import tree

pytestmark = pytest.mark.filterwarnings("ignore:.*(cut into steps|two gates at once|mission time)")
COLD, OR = rb.Spare(0), rb.Gate("or")
AGEING = tree({n: rb.Timed("weibull", shape=2, scale=1) for n in "AB"}, ("G", COLD, "AB"))


def failed(model, name):
    return rb.Inference(model).query(at=1).beliefs[name]["Failed"]


def curve(model, name, times, evidence):
    posterior, events = Posterior(model.nodes, {}, 0), [Event(name, ("Failed",))]
    return state_curves(
        posterior, events, evidence, np.array(times), model.settings, 2**32, keep_going, float
    )


def test_going_on_from_other_times_gives_the_same_chances():
    nodes = tree(dict.fromkeys("ABC", 1.0), ("G", rb.Spare(0.3), "ABC")).nodes
    course, rng = Course(nodes, nodes.ordering.modules[0]), np.random.default_rng(0)
    trail, (rates, others) = Trail(course), rng.lognormal(0, 3, (2, 3, 64))
    for time, count in ((0, 8), (1e-9, 8), (1e-9, 64), (0.1, 32), (0.2, 64), (0.15, 16), (9, 64)):
        for each in (rates, others, rates):
            values = {name: [own[:count]] for name, own in zip("ABC", each, strict=True)}
            expected = course.chances(values, np.full(count, time), 0)
            np.testing.assert_allclose(trail.chances(values, time, count), expected, 1e-10, 1e-290)


def test_a_curve_agrees_with_the_beliefs_at_each_time():
    model, evidence = rb.load("example:standby-pumps"), {"Pump B": "Failed"}
    model = rb.set_scenario(model, "Seen", evidence)
    (found,), _ = curve(model, "Loop A", [500.0, 2000.0], model.scenarios["Seen"].evidence)
    expected = rb.Inference(model).query(evidence, at=2000)
    assert found.mean[1] == pytest.approx(expected.beliefs["Loop A"]["Failed"], rel=0.01)
    assert (found.low[1], found.high[1]) == pytest.approx(expected.intervals["Loop A"]["Failed"])


def test_a_curve_tells_its_largest_error_of_steps_whatever_that_of_sampling(monkeypatch):
    times = [0.01, 1.0, 4.0]
    errors = [solver_for(Posterior(AGEING.nodes, {}, 0), "G", t).query({}) for t in times]
    errors = [each.time_error for each in errors]
    assert in_percent(min(errors)) != in_percent(max(errors))
    noisy = property(lambda solution: 0.02 * (solution.time_error == min(errors)))
    monkeypatch.setattr(Solution, "error", noisy)
    assert f"up to {in_percent(max(errors))} of each" in " ".join(curve(AGEING, "G", times, {})[1])


def test_a_bound_is_rounded_up():
    assert [*map(in_percent, (0.0149, 0.03, 0, 0.094))] == ["2%", "3%", "0.0001%", "10%"]


@pytest.mark.parametrize(
    "model", [AGEING, tree({"A": 1.0, "B": 2.0}, ("G", COLD, "AB"))], ids=["steps", "exact"]
)
def test_solving_a_module_can_be_cancelled(model):
    def cancel():
        raise Cancelled

    posterior = Posterior(model.nodes, {}, 0)
    with pytest.raises(Cancelled):
        posterior.at(1, cancel)
    assert solver_for(posterior, ["G"], 1).query({}).beliefs["G"]["Failed"] == failed(model, "G")


def test_the_earlier_gate_wins_a_spare_even_if_its_primary_was_drawn_last():
    model = tree({"A": 1.0, "S": 1e-12}, ("G", COLD, ""), ("H", COLD, "AS"), ("P", OR, "A"))
    model = rb.add_arc(rb.add_arc(model, "P", "G"), "S", "G")
    assert failed(model, "G") < 1e-11
    assert failed(model, "H") == pytest.approx(-math.expm1(-1))


def test_a_galileo_file_keeps_who_wins_a_spare(tmp_path):
    parts = {"A": 1.0, "S": 1e-12, "Q": 1.0}
    model = tree(parts, ("G", COLD, "AS"), ("H", COLD, "AS"), ("F", rb.Dependency(), "GQ"))
    rb.save(model, tmp_path / "tie.dft")
    with pytest.warns(rb.FileWarning, match="The top event is H"):
        again = rb.load(tmp_path / "tie.dft")
    assert again.nodes.tops[0] == "H"
    for name in "GHQ":
        assert failed(again, name) == pytest.approx(failed(model, name), rel=1e-9, abs=0)


def test_averaging_over_a_dependent_tells_that_its_triggers_uncertainty_is_lost():
    trigger = rb.Timed("exponential", rate=rb.uncertain("gamma", 2, 2000))
    copy = ("K", rb.Table([[1, 0], [0, 1]]), "B")
    model = tree({"T": trigger, "B": 1e-9}, ("F", rb.Dependency(), "TB"), copy)
    with pytest.warns(rb.AccuracyWarning, match="and its uncertainty"):
        rb.remove_arc(model, "B", "K")


def test_an_uncertain_normal_spare_that_is_never_claimed_can_have_failed_from_the_start():
    spare = rb.Timed("normal", mean=rb.uncertain("uniform", 1, 2), sd=1)
    model = tree({"N": spare}, ("Blank", OR, ""), ("G", COLD, ["Blank", "N"]))
    assert failed(model, "N") == pytest.approx(0.07482477, rel=1e-5)


@pytest.mark.parametrize("shape", [1.0, 2.0])
def test_merging_the_states_of_a_module_changes_no_belief(shape):
    parts = {
        name: rb.Timed("weibull", shape=shape, scale=rb.uncertain("uniform", 1, 2))
        for name in "ABC"
    }
    gates = ("G", COLD, "AB"), ("H", rb.PriorityAnd(), "KGC")
    posterior = Posterior(tree({**parts, "K": rb.Table([0.7, 0.3])}, *gates).nodes, {}, 0)
    whole, fewer = (solver_for(posterior, "HK", 1, with_causes=each) for each in (True, False))
    assert len(fewer.nodes["G module"].states) == 2
    one, other = (each.query({}, effort=QUICK).beliefs["H"] for each in (whole, fewer))
    assert one == pytest.approx(other, rel=1e-12)


@pytest.mark.parametrize("seed", range(3))
def test_few_draws_still_give_the_median_mean_life(seed, monkeypatch):
    monkeypatch.setattr(lifelong, "_WORK_AT_EACH_TIME", 1)
    part = rb.Timed("exponential", rate=rb.uncertain("lognormal", 1, 5, name="rate"))
    model = tree({"A": part, "B": part}, ("G", COLD, "AB"))
    with pytest.warns(rb.AccuracyWarning, match="from 100 draws"):
        lives = rb.Inference(model, seed=seed).survival("G").mttf()
    assert len(lives) == 100
    assert np.median(lives) == pytest.approx(2, rel=0.04)
