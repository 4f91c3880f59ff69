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


def test_a_life_too_long_to_follow_has_a_mean_but_no_median():
    life = rb.Inference(latch(rate=1e-12)).remaining_life("A")
    assert (life.mean, life.quantile(0.5)) == (close_to(1e12), None)
    assert life.failed[1000] == close_to(1e-9, 1e-8)


def two_batches(share, slow):
    model = rb.add_node(rb.Model(), "S", rb.Table([1 - share, share]), states=["usual", "good"])
    model = rb.add_damage_index(model, "A", states=["Working", "Failed"], parents=["S"])
    rows = [[1, 0], [1, 0], [0.9, 0.1], [1 - slow, slow], [0, 1], [0, 1]]
    return rb.set_static(rb.set_definition(model, "A", rb.Table(rows)), ["S"])


@pytest.mark.parametrize("share", [1e-6, 1e-12])
def test_a_few_units_that_last_decide_the_mean(share):
    life = rb.Inference(two_batches(share, share / 1000)).remaining_life("A")
    assert life.mean == close_to(10 * (1 - share) + 1000)
    assert rb.Inference(two_batches(share, 0)).remaining_life("A").mean is None


def test_a_chain_too_large_to_solve_gives_no_mean_that_leaves_such_units_out(monkeypatch):
    monkeypatch.setattr("reliabn_gui.engine.slices.first_failure._MOST_WORK", 0)
    monkeypatch.setattr("reliabn_gui.engine.slices.prognosis._LONGEST", {False: 300})
    assert rb.Inference(two_batches(1e-6, 1e-9)).remaining_life("A").mean is None
    assert rb.Inference(latch()).remaining_life("A").mean == close_to(10)


@pytest.mark.parametrize("seed", range(20))
def test_the_chain_goes_on_as_the_slices_would(monkeypatch, seed):
    monkeypatch.setattr("reliabn_gui.engine.slices.prognosis._LONGEST", {False: 60})
    rng = np.random.default_rng(seed)
    model = random_dynamic(rng)
    name = str(rng.choice([n for n in model.nodes if model.nodes.is_sliced(n)]))
    weights = {state: 1 + n for n, state in enumerate(model.nodes["N4"].states)}
    evidence = {"N4@1": weights, "N3@3": rb.Forced("Working")}
    found = rb.Inference(model).remaining_life(name, evidence)
    monkeypatch.setattr("reliabn_gui.engine.slices.first_failure._MOST_WORK", 0)
    expected = rb.Inference(model).remaining_life(name, evidence)
    assert found.probabilities == close_to(expected.probabilities, 1e-9)
    if expected.mean is not None:
        assert found.mean == close_to(expected.mean, 1e-3)


def test_the_mean_life_with_an_uncertain_table():
    def mean(a, b):
        model = rb.set_prior(latch(), "A", rb.Beta(a, b), row=1)
        return rb.Inference(model, draws=1000).remaining_life("A").mean

    assert mean(20, 1e6) == close_to((20 + 1e6 - 1) / 19, 0.005)
    assert mean(1, 9) is None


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


@pytest.mark.filterwarnings("ignore::reliabn_gui.AccuracyWarning")
def test_nor_is_it_in_filtering_or_in_the_remaining_life(monkeypatch):
    monkeypatch.setattr("reliabn_gui.engine.slices.prognosis._LONGEST", {True: 6})
    model = rb.set_slices(latch("A"), 6)
    prior = rb.Lognormal(1e-6, 10)
    model = rb.set_prior(model, "A", prior, row=1, name="p")
    for parent, child in ("AB", "BC"):
        model = rb.add_arc(rb.add_node(model, child), parent, child, previous=True)
        model = rb.set_definition(model, child, rb.Table([[1, 0], [1, 0], [0.5, 0.5]]))
        model = rb.set_prior(model, child, prior, row=2, name="p")
    exact = rb.Inference(rb.unroll(model)).query().beliefs["C@3"]["Failed"]
    inference = rb.Inference(model)
    assert inference.remaining_life("C").failed[3] == close_to(exact, 0.05)
    filtered = inference.course("C", {"A@5": "Working"}, smoothed=False)
    assert filtered.probabilities[3, 1] == close_to(exact, 0.05)


@pytest.mark.parametrize("weight", [1e-2, 1e-4, 1e-6])
@pytest.mark.parametrize("states", [2, 3])
def test_a_pessimist_of_little_weight_is_not_missed(states, weight):
    model = rb.add_damage_index(rb.Model(), "D", states=["new", "worn", "failed"][-states:])
    counts = [[size, *[1] * (states - 1)] for size in (1e6, 5)]
    parts = [rb.Dirichlet(own) if states > 2 else rb.Beta(*own[::-1]) for own in counts]
    model = rb.set_prior(model, "D", parts, row=1, weights=[1 - weight, weight])
    found = rb.Inference(model).query(nodes=["D@1"]).beliefs["D@1"]["failed"]
    assert found == close_to((1 - weight) / sum(counts[0]) + weight / sum(counts[1]), 0.05)


def test_more_such_pools_than_can_be_reached_give_a_warning():
    model, parts = None, [rb.Beta(1, 1e6), rb.Beta(1, 5)]
    for name in "ABCDEFGH":
        model = rb.set_prior(latch(name, model=model), name, parts, row=1, weights=[1, 1e-5])
    with pytest.warns(rb.AccuracyWarning, match="Monte Carlo error"):
        rb.Inference(model).query(nodes=["A@1"])


def test_filtering_names_impossible_findings_too():
    for model in (latch(), rb.set_sample_size(latch(), 10)):
        with pytest.raises(rb.ImpossibleEvidenceError, match="A@2 = Failed and A@4 = Working"):
            rb.Inference(model).course("A", {"A@2": "Failed", "A@4": "Working"}, smoothed=False)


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
