"""Closed forms, and faults that users of other tools have reported (B7, B8, B11, B14)."""

import itertools
import math
import tracemalloc

import pytest

import reliabn_gui as rb
from reliabn_gui.engine.cancel import Cancelled
from reliabn_gui.engine.solver import Solver
from reliabn_gui.model.findings import Observed
from reliabn_gui.model.nodes import Node, Nodes
from tests.support import close_to
from tests.support.networks import beliefs, lamp, part, parts_under


def sensors(*groups):
    """A cause H with alarming sensors; each group is (count, P(alarm | good), P(alarm | bad))."""
    model = rb.add_node(rb.Model(), "H", rb.Table([0.5, 0.5]), states=["good", "bad"])
    for count, good, bad in groups:
        for _ in range(count):
            table = rb.Table([[good, 1 - good], [bad, 1 - bad]])
            model = rb.add_node(
                model, f"S{len(model.nodes)}", table, parents=["H"], states=["alarm", "quiet"]
            )
    return model, {name: "alarm" for name in model.nodes if name != "H"}


def entangled(roots):
    """Every pair of roots has a child, so some step must hold all the roots."""
    model = rb.Model()
    for number in range(roots):
        model = part(model, f"R{number}", 0.1)
    for one, other in itertools.combinations(list(model.nodes), 2):
        model = rb.add_node(model, one + other, parents=[one, other])
    return model


def test_b7_impossible_evidence_names_the_findings_that_clash():
    inference = rb.Inference(lamp())
    with pytest.raises(rb.ImpossibleEvidenceError) as raised:
        inference.query({"A": "Working", "L": "on", "B": "Working", "T": "Failed"})
    assert raised.value.nodes == ("A", "B", "T")
    assert "A = Working, B = Working and T = Failed" in str(raised.value)
    assert inference.query({"T": "Failed"}).beliefs["A"]["Failed"] == close_to(0.1 / 0.28)


def test_b8_tiny_evidence_still_gives_beliefs():
    model, alarms = sensors((61, 0.001, 0.002), (59, 0.002, 0.001))
    result = rb.Inference(model).query(alarms)
    assert result.beliefs["H"]["bad"] == close_to(0.8)
    assert result.log_p_evidence / math.log(10) == pytest.approx(-341.841290, abs=1e-6)


def test_evidence_that_swings_beyond_the_range_of_a_double_and_back():
    """One scale factor for each tensor would lose a state on the way."""
    model, alarms = sensors((16, 1e-200, 0.5), (16, 0.5, 1e-200), (1, 0.1, 0.3))
    assert beliefs(model, alarms)["H"]["bad"] == close_to(0.75)


def test_b11_a_likelihood_multiplies_once_and_leaves_nothing_behind():
    inference = rb.Inference(part(rb.Model(), "A", 0.1))
    for _ in range(2):
        result = inference.query({"A": {"Failed": 0.8, "Working": 0.2}})
        assert result.beliefs["A"]["Failed"] == close_to(0.08 / 0.26)
        assert result.log_p_evidence == close_to(math.log(0.26))
    assert inference.query().beliefs["A"]["Failed"] == close_to(0.1)


def test_b14_a_gate_of_sixty_inputs_needs_no_table():
    inference = rb.Inference(parts_under(rb.Gate("or"), [0.001] * 60), memory_limit=10**6)
    assert inference.query().beliefs["Top"]["Failed"] == close_to(0.0582637378)
    assert inference.query({"Top": "Failed"}).beliefs["X17"]["Failed"] == close_to(
        0.0171633341, 1e-8
    )


@pytest.mark.parametrize("roots", [32, 70])
def test_b14_a_network_that_is_too_large_is_refused_before_the_memory_is_taken(roots):
    model = entangled(roots)
    tracemalloc.start()
    with pytest.raises(rb.TooLargeError, match="the limit is set to 4 GB"):
        rb.Inference(model)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6


@pytest.mark.parametrize("tiny", [False, True])
def test_a_query_stays_within_the_memory_that_its_plan_announces(tiny):
    solver = Solver(part(entangled(16), "Rare", 1e-200).nodes)
    tracemalloc.start()
    solver.query({"Rare": Observed("Failed" if tiny else "Working")})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert solver.back_end.plan.memory / 5 < peak < solver.back_end.plan.memory


@pytest.mark.parametrize(
    ("definition", "expected"),
    [
        (rb.Gate("or"), -math.expm1(60 * math.log1p(-1e-5))),
        (rb.Gate("and"), 1e-300),
        (rb.Gate("xor"), -math.expm1(60 * math.log1p(-2e-5)) / 2),
        (
            rb.Gate("k-of-n", 30),
            sum(math.comb(60, k) * 1e-5**k * (1 - 1e-5) ** (60 - k) for k in range(30, 61)),
        ),
        (rb.NoisyOr([1e-12] * 60, leak=1e-18), 60 * 1e-17 + 1e-18),
    ],
)
def test_wide_gates_keep_rare_probabilities(definition, expected):
    assert beliefs(parts_under(definition, [1e-5] * 60))["Top"]["Failed"] == close_to(expected)


def test_forcing_a_state_says_nothing_about_its_causes():
    result = rb.Inference(lamp()).query({"T": rb.Forced("Failed")})
    assert result.beliefs["A"]["Failed"] == close_to(0.1)
    assert result.beliefs["L"]["on"] == close_to(0.95)
    assert result.log_p_evidence == pytest.approx(0, abs=1e-15)


def test_a_chain_of_ten_thousand_gates():
    first = part(rb.Model(), "G0", 0.25).nodes["G0"]
    gates = [
        Node(
            name=f"G{n}",
            states=first.states,
            failure_states=first.failure_states,
            parents=(f"G{n - 1}",),
            definition=rb.Gate("not"),
        )
        for n in range(1, 10_000)
    ]
    assert beliefs(rb.Model(nodes=Nodes([first, *gates])))["G9999"]["Failed"] == close_to(0.75)


def test_an_empty_model_has_no_beliefs():
    assert beliefs(rb.Model()) == {}


def test_the_plan_is_kept_while_only_numbers_change():
    first = Solver(lamp().nodes)
    renumbered = rb.set_definition(
        first_model := rb.Model(nodes=first.nodes), "A", rb.Table([0.5, 0.5])
    )
    second = Solver(renumbered.nodes, earlier=first)
    assert second.back_end.plan is first.back_end.plan
    assert second.query({}).beliefs["T"]["Failed"] == close_to(0.6)
    assert (
        Solver(rb.add_arc(first_model, "A", "L").nodes, earlier=first).back_end.plan
        is not first.back_end.plan
    )


def test_compiling_and_querying_can_be_cancelled():
    def cancel():
        raise Cancelled

    with pytest.raises(Cancelled):
        Solver(lamp().nodes, poll=cancel)
    with pytest.raises(Cancelled):
        Solver(lamp().nodes).query({}, cancel)


@pytest.mark.parametrize(
    ("evidence", "message"),
    [
        ({"t": "Failed"}, "no node called 't'. Did you mean 'T'"),
        ({"T": "broken"}, "its states are Working and Failed"),
        ({"T": 1}, "not a finding"),
        ({"T": {"Failed": 1}}, "lacks a weight for Working"),
        ({"T": {"Failed": 0, "Working": 0}}, "above 0"),
        ({"T": {"Failed": math.nan, "Working": 1}}, "finite"),
        ({"T": rb.RuledOut("Failed", "Working")}, "Not every state"),
    ],
)
def test_bad_findings_are_explained(evidence, message):
    with pytest.raises(rb.ModelError, match=message):
        beliefs(lamp(), evidence)
