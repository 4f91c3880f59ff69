"""Dynamic networks against published answers, their unrolled form and closed forms."""

import math

import numpy as np
import pytest
from scipy import stats

import reliabn_gui as rb
from tests.support import close_to, reference
from tests.support.slices import (
    HARSH,
    INSPECTIONS,
    NORMAL,
    damage_index,
    random_dynamic,
    random_findings,
)


def flat(beliefs):
    return {(name, state): p for name, own in beliefs.items() for state, p in own.items()}


def latch(name="A", rate=0.1, model=None):
    model = rb.add_damage_index(model or rb.Model(), name, states=["Working", "Failed"])
    return rb.set_definition(model, name, rb.Table([[1, 0], [1 - rate, rate], [0, 1]]))


@pytest.mark.parametrize("load", [damage_index, lambda: rb.load("example:damage-index")], ids="ab")
def test_damage_index(load):
    inference = rb.Inference(load())
    result = inference.query(INSPECTIONS)
    filtered, smoothed = (inference.course("D", INSPECTIONS, smoothed=s) for s in (False, True))
    found = {
        **{f"filtered D{k}": filtered.probabilities[k] for k in range(1, 5)},
        **{f"smoothed D{k}": smoothed.probabilities[k] for k in range(4)},
        **{f"predicted D{k}": list(result.beliefs[f"D@{k}"].values()) for k in range(5, 8)},
        "smoothed P(L3=harsh)": result.beliefs["L@3"]["harsh"],
        "P(evidence)": math.exp(result.log_p_evidence),
        "D4 without evidence": inference.course("D").probabilities[4],
    }
    for name, answer in reference("damage-index").items():
        assert found[name] == answer, name
    assert filtered.now == 4


def test_b13_a_dynamic_network_agrees_with_its_unrolled_form():
    model = rb.add_damage_index(rb.Model(), "Wear", states=["new", "worn", "failed"])
    rows = [[1, 0, 0], [0.9, 0.08, 0.02], [0, 0.8, 0.2], [0, 0, 1]]
    model = rb.set_definition(model, "Wear", rb.Table(rows))
    alarm = rb.Table([[0.95, 0.05], [0.4, 0.6], [0.01, 0.99]])
    model = rb.add_node(model, "Alarm", alarm, parents=["Wear"], states=["quiet", "alarm"])
    seen = {"Alarm@1": "quiet", "Alarm@2": "alarm", "Alarm@3": "alarm"}
    for inference in map(rb.Inference, (model, rb.unroll(model))):
        result = inference.query(seen)
        assert math.exp(result.log_p_evidence) == close_to(0.06580755, 1e-7)
        assert list(result.beliefs["Wear@2"].values()) == close_to(
            [0.06595, 0.581076, 0.352974], 1e-5
        )
        assert list(inference.query().beliefs["Wear@3"].values()) == close_to(
            [0.729, 0.1736, 0.0974]
        )
    filtered = rb.Inference(model).course("Wear", seen, smoothed=False).probabilities[2]
    assert filtered == close_to([0.325128, 0.476601, 0.198271], 1e-5)


@pytest.mark.parametrize("seed", range(60))
def test_random_networks_against_their_unrolled_form(monkeypatch, seed):
    monkeypatch.setattr("reliabn_gui.engine.slices.step._FEW_ENTRIES", 10_000 * (seed % 2))
    monkeypatch.setattr("reliabn_gui.engine.slices.prognosis._LONGEST", {False: 3})
    rng = np.random.default_rng(seed)
    model = random_dynamic(rng)
    plain = rb.unroll(model)
    evidence, sliced, whole = random_findings(rng, plain), rb.Inference(model), rb.Inference(plain)
    try:
        expected = whole.query(evidence)
    except rb.ImpossibleEvidenceError:
        with pytest.raises(rb.ImpossibleEvidenceError):
            sliced.query(evidence)
        return
    found = sliced.query(evidence)
    assert flat(found.beliefs) == close_to(flat(expected.beliefs), 1e-10)
    assert found.log_p_evidence == pytest.approx(expected.log_p_evidence, abs=1e-10)

    def up_to(last, plan=False):
        numbers = {key: model.locate(key)[1] or 0 for key in evidence}
        kept = (
            k for k, f in evidence.items() if numbers[k] <= last or (plan and type(f) is rb.Forced)
        )
        return {key: evidence[key] for key in kept}

    name = str(rng.choice(list(model.nodes)))
    one = model.key(name, 1)
    assert sliced.query(evidence, nodes=[one]).beliefs[one] == close_to(
        expected.beliefs[one], 1e-10
    )
    for k, row in enumerate(sliced.course(name, evidence, smoothed=False).probabilities):
        assert row == close_to(
            list(whole.query(up_to(k)).beliefs[model.key(name, k)].values()), 1e-10
        )
    for k in range(1, 4):
        plain = rb.add_node(
            plain, f"By {k}", rb.Gate("or"), parents=[f"N4@{j + 1}" for j in range(k)]
        )
    by = rb.Inference(plain).query(up_to(1, plan=True)).beliefs
    life = sliced.remaining_life("N4", up_to(1, plan=True), start=1)
    assert life.failed == close_to(
        [by[f"By {k + 1}"]["Failed"] for k in range(len(life.failed))], 1e-9
    )


def test_remaining_life_follows_the_fundamental_matrix_and_a_repair_restarts_it():
    inference = rb.Inference(damage_index())
    step = (0.7 * np.array(NORMAL) + 0.3 * np.array(HARSH))[:3, :3]
    means = np.linalg.solve(np.eye(3) - step, np.ones(3))
    now = np.array(reference("damage-index")["filtered D4"].expected)
    life = inference.remaining_life("D", INSPECTIONS)
    assert (life.start, life.mean) == (4, close_to(now[:3] @ means, 1e-7))
    assert life.failed[:4] == close_to([now[3], 0.115490556, 0.2226597533, 0.3292120648], 1e-8)
    assert life.quantile(0.3) == 3
    repaired = inference.remaining_life("D", INSPECTIONS | {"D@5": rb.Forced("none")}, start=5)
    assert repaired.mean == close_to(means[0], 1e-7)
    with pytest.warns(rb.AccuracyWarning, match="leaves out 2 findings after mission 2"):
        inference.remaining_life("D", INSPECTIONS, start=2)


def test_a_life_without_end_has_no_mean():
    life = rb.Inference(latch(rate=1e-12)).remaining_life("A")
    assert (life.mean, life.quantile(0.5)) == (None, None)
    assert life.failed[1000] == close_to(1e-9, 1e-8)


@pytest.mark.parametrize("few_entries", [0, 100], ids=["plain at first", "in logarithms"])
def test_a_state_that_was_beyond_a_double_can_turn_out_to_be_true(monkeypatch, few_entries):
    monkeypatch.setattr("reliabn_gui.engine.slices.step._FEW_ENTRIES", few_entries)
    inference = rb.Inference(rb.set_slices(latch(rate=0.5), 1500))
    result = inference.query({"A@1400": "Working"}, nodes=["A@700", "A@1401"])
    assert result.log_p_evidence == close_to(1400 * math.log(0.5))
    assert result.beliefs["A@700"]["Working"] == 1
    assert result.beliefs["A@1401"]["Failed"] == close_to(0.5)


def test_impossible_findings_are_named():
    seen = {"D@2": "major", "Y@3": "quiet", "D@9": "minor"}
    with pytest.raises(rb.ImpossibleEvidenceError, match="D@2 = major and D@9 = minor cannot"):
        rb.Inference(damage_index()).query(seen)


def test_parts_that_wear_by_themselves_are_not_followed_together():
    model = None
    for number in range(40):
        model = latch(f"A{number}", 0.001, model)
    model = rb.add_node(model, "Top", rb.Gate("or"), parents=list(model.nodes))
    inference = rb.Inference(model)
    found = inference.query({"A0@15": "Working"}, nodes=["Top@10"]).beliefs["Top@10"]
    assert found["Working"] == close_to(0.999**390)
    with pytest.raises(rb.TooLargeError, match="must be followed together"):
        inference.query({"Top@3": "Working"})


def test_one_draw_of_a_table_serves_all_slices():
    model = rb.set_prior(latch(), "A", rb.Beta(2, 18), row=1)
    inference, seen = rb.Inference(model), {"A@6": "Working"}

    def lasts(count, before=0):
        return stats.beta(18 + before, 2).moment(count)

    result = inference.query(seen)
    assert math.exp(result.log_p_evidence) == close_to(lasts(6), 2e-3)
    assert result.beliefs["A@16"]["Working"] == close_to(lasts(10, 6), 2e-3)
    assert result.intervals["A@7"]["Failed"] == close_to(stats.beta(2, 24).interval(0.9), 0.01)
    unrolled = rb.Inference(rb.unroll(model)).query(seen)
    assert unrolled.beliefs["A@16"]["Working"] == close_to(lasts(10, 6))
    filtered = inference.course("A", seen, smoothed=False)
    assert filtered.probabilities[[5, 8], 0] == close_to([lasts(5), lasts(2, 6)], 2e-3)
    life = inference.remaining_life("A", seen)
    assert life.failed[10] == close_to(1 - lasts(10, 6), 2e-3)
    assert life.intervals[1] == close_to(stats.beta(2, 24).interval(0.9), 0.01)


@pytest.mark.filterwarnings("ignore::reliabn_gui.AccuracyWarning")
def test_a_rare_event_is_not_underestimated():
    model = None
    for name in "ABC":
        model = latch(name, model=model)
        model = rb.set_prior(model, name, rb.Lognormal(1e-6, 10), row=1, name="p")
    model = rb.set_slices(rb.add_node(model, "Top", rb.Gate("and"), parents=list("ABC")), 4)
    exact = rb.Inference(rb.unroll(model)).query().beliefs["Top@3"]["Failed"]
    assert rb.Inference(model).query().beliefs["Top@3"]["Failed"] == close_to(exact, 0.05)


@pytest.mark.parametrize("seed", range(6))
def test_uncertain_random_networks_against_their_unrolled_form(seed):
    rng = np.random.default_rng(seed)
    model = random_dynamic(rng, slices=3, size=3)
    model = rb.set_sample_size(model, 6, [next(iter(model.nodes.followers.values()))[0]])
    evidence = {"N2@1": model.nodes["N2"].states[0]}
    found, expected = (rb.Inference(m).query(evidence).beliefs for m in (model, rb.unroll(model)))
    assert flat(found) == close_to(flat(expected), 0.04)


def test_what_needs_an_ordinary_network_says_so():
    inference = rb.Inference(rb.add_node(latch(), "Top", rb.Gate("or"), parents=["A"]))
    for analysis in (inference.cut_sets, inference.importance):
        with pytest.raises(rb.ModelError, match="Unroll"):
            analysis("Top")
