"""The measures of importance, against their definitions."""

import math

import numpy as np
import pytest
from scipy import stats

import reliabn_gui as rb
from reliabn_gui.engine.analysis import fussell_vesely
from reliabn_gui.engine.analysis.importance import Question
from reliabn_gui.engine.analysis.over_time import importance_curves
from reliabn_gui.engine.analysis.study import ImportanceFinder
from reliabn_gui.engine.bdd import questions
from reliabn_gui.engine.cancel import keep_going
from reliabn_gui.engine.learning.posterior import Posterior
from tests.support import close_to, reference
from tests.support.networks import part, parts_under
from tests.support.trees import entangled, minimal, random_tree, states_given, use_diagrams, worlds


@pytest.fixture(params=["contraction", "diagrams"])
def back_end(request, monkeypatch):
    if request.param == "diagrams":
        use_diagrams(monkeypatch)


pytestmark = pytest.mark.usefixtures("back_end")


def test_the_bridge():
    found = rb.Inference(rb.load("example:bridge")).importance()
    for name, expected in reference("bridge").items():
        if (key := name.lower().replace("-", "_")) in found.events["1"]:
            assert [found.events[event][key] for event in "12345"] == expected, name


def test_a_single_point_of_failure_has_an_infinite_risk_reduction_worth():
    model = part(part(part(rb.Model(), "P", 0.01), "A", 0.1), "B", 0.2)
    model = rb.add_node(model, "G", rb.Gate("or"), parents=["A", "B"])
    found = rb.Inference(rb.add_node(model, "T", rb.Gate("and"), parents=["P", "G"])).importance()
    assert found.probability == close_to(0.0028)
    assert [own["rrw"] for own in found.events.values()] == close_to([math.inf, 1.4, 2.8])
    assert [own["raw"] for own in found.events.values()] == close_to([100, 25 / 7, 25 / 7])


def by_definition(model, name, evidence):
    def chance(wanted, forced=()):
        seen = {n: s == "Failed" for n, s in evidence.items() if n not in dict(forced)}
        states = [(states_given(model, failed, forced), p) for failed, p in worlds(model)]
        states = [(own, p) for own, p in states if seen.items() <= own.items()]
        total = math.fsum(p for _, p in states)
        return (
            math.fsum(p for own, p in states if all(own[n] for n in wanted)) / total
            if total
            else None
        )

    top, failed, working = (chance(["Top"], f) for f in ((), {name: True}, {name: False}))
    if not top or failed is None or working is None:
        return {}
    return {
        "birnbaum": failed - working,
        "criticality": 1 - working / top,
        "raw": failed / top,
        "rrw": top / working if working else math.inf,
        "diagnostic": chance(["Top", name]) / top,
    }


@pytest.mark.parametrize("evidence", [{}, {"G1": "Failed", "E0": "Working"}], ids=["", "evidence"])
def test_events_and_gates_agree_with_the_definitions(evidence):
    checked = 0
    for seed in range(12):
        model = random_tree(np.random.default_rng(seed), ("and", "or", "k-of-n", "not"), 5, 4)
        try:
            found = rb.Inference(model).importance("Top", evidence)
        except rb.ImpossibleEvidenceError:
            continue
        for name, own in found.nodes.items():
            for key, value in by_definition(model, name, evidence).items():
                slack = 1e-13 if key in ("birnbaum", "criticality") else 0
                assert own[key] == pytest.approx(value, rel=1e-9, abs=slack), (seed, name, key)
                checked += 1
            assert not evidence or own["fussell_vesely"] is None
    assert checked > 200


@pytest.mark.parametrize("negations", [(), ("not",)], ids=["", "negations"])
def test_fussell_vesely_is_the_probability_of_the_cut_sets_with_the_node(negations):
    for seed in range(12):
        model = random_tree(np.random.default_rng(seed), ("and", "or", "k-of-n", *negations), 5, 4)
        found = rb.Inference(model).importance("Top")
        states = [(failed, states_given(model, failed), p) for failed, p in worlds(model)]
        for name, own in found.nodes.items() if found.probability else ():
            sets = minimal(
                failed - {name} | ({name} if has_failed else set())
                for failed, _, _ in states
                for has_failed in (False, True)
                if states_given(model, failed, {name: has_failed})["Top"]
            )
            sets = [each for each in sets if name in each]
            through = math.fsum(
                p for _, s, p in states if s["Top"] and any(all(map(s.get, each)) for each in sets)
            )
            assert own["fussell_vesely"] == close_to(through / found.probability), (seed, name)


def test_a_small_influence_on_a_nearly_certain_top_keeps_its_digits():
    model = parts_under(rb.Gate("or"), [0.1, *[0.99] * 10])
    assert rb.Inference(model).importance().events["X0"]["birnbaum"] == close_to((1 - 0.99) ** 10)


@pytest.mark.parametrize(("p", "expected"), [(1e-5, 1e-15), (1e-4, 9.9e-13), (1e-6, 0)])
def test_an_influence_near_rounding_shows_no_false_digits_and_that_is_said(p, expected):
    model = part(parts_under(rb.Gate("and"), [p] * 4), "A", 0.01)
    found = rb.Inference(rb.add_node(model, "T", rb.Gate("or"), parents=["A", "Top"])).importance()
    assert found.events["X0"]["birnbaum"] == close_to(expected)
    assert "Birnbaum values below 2e-12 have few digits" in found.notes[0]


def test_a_tree_of_house_events_alone_has_measures_for_its_gates():
    model = rb.add_node(rb.Model(), "H", rb.House(True))
    model = rb.add_node(model, "G", rb.Gate("or"), parents=["H"])
    found = rb.Inference(rb.add_node(model, "T", rb.Gate("or"), parents=["G"])).importance()
    assert (found.gates["G"]["birnbaum"], found.gates["G"]["fussell_vesely"]) == (1, 1)


def test_a_top_that_cannot_occur_has_no_criticality():
    model = rb.set_prior(parts_under(rb.Gate("not"), [1.0]), "X0", rb.Beta(1, 1))
    model = rb.add_node(part(model, "A", 0.1), "T", rb.Gate("and"), parents=["A", "Top"])
    found = rb.Inference(model).importance("T", {"X0": "Failed"})
    assert found.events["X0"]["birnbaum"] == close_to(-0.1)
    assert found.events["X0"]["criticality"] is found.intervals["X0"]["criticality"] is None


def test_any_network_has_the_measures_that_need_no_cut_sets():
    model = rb.load("example:water-static")
    found = rb.Inference(model).importance("T", {"T": "failed", "S": "failed"})
    assert found.events["A"]["birnbaum"] == close_to(0.75 * 0.85 * 0.9 * 0.998)
    assert found.events["S"]["birnbaum"] == 0
    assert found.gates["E"]["birnbaum"] == close_to(0.998)
    assert "The finding on T is set aside" in found.notes[0]
    softened = rb.Inference(parts_under(rb.NoisyOr([0.9, 0.5]), [0.1, 0.2])).importance()
    assert softened.events["X0"]["birnbaum"] == close_to(0.9 * 0.9)
    assert softened.events["X0"]["fussell_vesely"] is None
    assert "Top leaves its state to chance" in softened.notes[0]


def test_intervals_follow_the_priors_and_the_evidence():
    model = rb.set_prior(parts_under(rb.Gate("and"), [0.1, 0.2]), "X1", rb.Beta(2, 8))
    found = rb.Inference(model).importance()
    assert found.events["X0"]["birnbaum"] == close_to(0.2)
    assert found.intervals["X0"]["birnbaum"] == close_to(stats.beta(2, 8).interval(0.9), 0.005)
    assert found.intervals["X0"]["rrw"] == (math.inf, math.inf)
    model = rb.set_prior(rb.set_prior(model, "X1", rb.Beta(2, 8), name="p"), "X0", "p")
    model = rb.set_prior(rb.add_node(model, "Twin"), "Twin", "p")
    seen = rb.Inference(model).importance("Top", {"Twin": "Failed"})
    assert seen.events["X0"]["birnbaum"] == close_to(3 / 11)
    assert seen.intervals["X0"]["birnbaum"] == close_to(stats.beta(3, 8).interval(0.9), 0.01)


def test_a_shared_parameter_gives_ratios_of_means():
    model = parts_under(rb.Gate("and"), [0.1, 0.1])
    model = rb.set_prior(rb.set_prior(model, "X0", rb.Beta(1, 99), name="p"), "X1", "p")
    own = rb.Inference(model).importance().events["X0"]
    assert [own[key] for key in ("criticality", "fussell_vesely", "raw")] == close_to(
        [1, 1, 101 / 2]
    )


@pytest.mark.filterwarnings("ignore::reliabn_gui.AccuracyWarning")
def test_many_shared_rare_events_are_not_underrated():
    model = part(rb.Model(), "Alone", 1e-7)
    for train in range(16):
        names = [f"E{train}-{number}" for number in range(3)]
        for name, prior in zip(names, [rb.Lognormal(1e-4, 10), *[f"p{train}"] * 2], strict=True):
            shared = {"name": f"p{train}"} if name == names[0] else {}
            model = rb.set_prior(rb.add_node(model, name), name, prior, **shared)
        model = rb.add_node(model, f"G{train}", rb.Gate("and"), parents=names)
    model = rb.add_node(model, "Top", rb.Gate("or"), parents=["Alone", *model.nodes.tops])
    found = rb.Inference(model).importance(nodes=["Alone"], quick=True)
    cubed = stats.lognorm(math.log(10) / stats.norm.ppf(0.95), scale=1e-4).moment(3)
    for measure in ("criticality", "fussell_vesely"):
        assert found.events["Alone"][measure] == close_to(1e-7 / (1e-7 + 16 * cubed), 0.06)
    assert "relative standard error" in found.notes[-1]


def test_a_sampled_posterior_gives_the_measures_with_their_error():
    inference = rb.Inference(rb.load("example:multilevel-2"))
    found = inference.importance()
    name, own = next(iter(found.events.items()))
    given = [
        inference.query({name: rb.Forced(s)}).beliefs[found.top]["Failed"]
        for s in ("Failed", "Working")
    ]
    assert own["birnbaum"] == close_to(given[0] - given[1], 0.02)
    assert "averaged over 4,000 draws" in found.notes[-1]


def test_curves_over_time():
    model = parts_under(rb.Gate("and"), [0.1, 0.1])
    model = rb.set_definition(model, "X1", rb.Timed("exponential", rate=1e-3))
    posterior, times = Posterior(model.nodes, {}, 0), np.array([0, 100.0, 2000])
    question = Question("Top", {}, model.settings)
    for key, expected in (("birnbaum", -np.expm1(-times / 1000)), ("raw", [np.nan, 10, 10])):
        (curve,), _ = importance_curves(
            ImportanceFinder(),
            posterior,
            question,
            key,
            ["X0"],
            times,
            10**9,
            keep_going,
            lambda _: None,
        )
        np.testing.assert_allclose(curve.mean, expected)


def test_costly_measures_wait_until_they_are_asked_for(monkeypatch):
    use_diagrams(monkeypatch)
    model = entangled(10)
    whole = rb.Inference(model).importance()
    assert not whole.on_demand
    monkeypatch.setattr(questions, "_SPARE_NODES", 1)
    monkeypatch.setattr(fussell_vesely, "_SPARE_STEPS", 1)
    some = rb.Inference(model).importance(nodes=["G7", "E3"])
    assert some.on_demand == set(model.nodes) - {"G7", "E3", "Top"}
    assert some.gates["G7"] == close_to(whole.gates["G7"])
    assert some.events["E3"] == close_to(whole.events["E3"])
    assert some.events["E4"] == whole.events["E4"] | {"fussell_vesely": None}
    assert set(some.gates["G8"].values()) == {None}
