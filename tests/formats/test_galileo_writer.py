"""Writing Galileo trees."""

import numpy as np
import pytest

import reliabn_gui as rb
from reliabn_gui.formats.galileo import reader, writer
from tests.support import close_to
from tests.support.fault_trees import failure

RATE = rb.Timed("exponential", rate=1e-3)


def under_top(definition, **details):
    model = rb.add_node(rb.Model(), "A", definition, **details)
    return rb.add_node(model, "top", rb.Gate("or"), parents=["A"])


def random_tree(rng):
    model = rb.set_time(rb.set_time_unit(rb.Model(), "days"), rng.uniform(1, 100))
    for number in range(8):
        a, b = rng.lognormal(size=2)
        laws = [
            rb.Timed("exponential", rate=a * 1e-9),
            rb.Timed("weibull", shape=a, scale=b),
            rb.Timed("lognormal", mu=-a, sigma=b),
        ]
        model = rb.add_node(model, f"e-{number}'", laws[rng.integers(3)])
    events = list(model.nodes)
    dormancy = {name: rng.choice([0, 1, rng.random()]) for name in events}
    for number in range(rng.integers(1, 6)):
        inputs = rng.permutation(events)[: rng.integers(2, 5)].tolist()
        each = [dormancy[name] for name in inputs[1:]]
        gates = [rb.Gate("k-of-n", 2), rb.PriorityAnd(), rb.Spare(each[-1], each), rb.Dependency()]
        gate = rb.InSequence() if number == 4 else gates[rng.integers(4)]
        model = rb.add_node(model, f"g{number}", gate, parents=inputs)
    fed = [n for n in model.nodes.tops if model.nodes[n].definition != rb.InSequence()]
    return rb.add_node(model, "top", rb.Gate("and"), parents=[*fed, events[0]])


def test_random_trees_come_back_with_every_digit():
    for seed in range(100):
        model = random_tree(np.random.default_rng(seed))
        text = writer.write(model)[0]
        again = reader.read(text)[0]
        assert dict(again.nodes) == dict(model.nodes)
        assert (again.settings.time, again.settings.unit) == (model.settings.time, "days")
        assert 'toplevel "top";' in text


@pytest.mark.parametrize(
    "definition",
    [
        rb.Timed("exponential", mttf=3000),
        rb.Timed("scaled-exponential", rate=1e-4, factor=3),
        rb.Timed("exposure", rate=1e-14, exposure=24),
        rb.Timed("weibull", shape=1.5, b10=700),
        rb.Timed("lognormal", median=2000, sigma=0.7),
        rb.Timed("gamma", shape=3, scale=400),
        rb.House(True),
        rb.Gate("and"),
    ],
    ids=repr,
)
def test_each_kind_of_event_keeps_its_probability(definition):
    model = under_top(definition)
    assert failure(reader.read(writer.write(model)[0])[0]) == close_to(failure(model), 1e-12)


def test_all_failure_states_count():
    states = {"states": ["low", "fine", "high"], "failure_states": ["low", "high"]}
    text, notes = writer.write(under_top(rb.Table([0.125, 0.625, 0.25]), **states))
    assert failure(reader.read(text)[0]) == 0.375
    assert notes == ["Galileo has no place for the names of states."]


def test_what_is_lost_is_listed():
    model = rb.add_node(rb.Model(title="Plant"), "Pump “A”", rb.Table([0.5, 0.5]), label="Feed")
    model = rb.set_prior(model, "Pump “A”", rb.Beta(1, 3))
    model = rb.set_scenario(model, "Lost", {"Pump “A”": "Failed"})
    text, notes = writer.write(model)
    assert text == 'toplevel "Pump_A";\n"Pump_A" prob=0.25 dorm=1.0;\n'
    assert "stand at their means in Pump “A”" in notes[0]
    assert "Pump “A” → Pump_A" in notes[1]
    assert notes[2] == "Galileo has no place for the title, labels and the scenarios."


def test_a_sequence_enforcer_with_an_output_gets_an_and_gate():
    model = rb.add_node(rb.add_node(rb.Model(), "A", RATE), "B", RATE)
    text = writer.write(rb.add_node(model, "top", rb.InSequence(), parents=["B", "A"]))[0]
    assert text.endswith('"top" and "B" "A";\n"top_order" seq "B" "A";\n')


def test_all_that_would_change_the_answer_is_refused_by_name():
    model = under_top(rb.Timed("repairable", rate=1e-3, mttr=8))
    model = rb.add_node(model, "G", rb.Timed("gamma", shape=1.5, scale=1))
    model = rb.add_node(model, "N", rb.Gate("not"), parents=["A"])
    model = rb.add_node(model, "S", rb.NoisyOr([0.5]), parents=["A"])
    with pytest.raises(rb.ModelError, match=r"A \(.*repairable\), G .*, N \(NOT gate\) and S "):
        writer.write(model)


def test_open_psa_refuses_order_dependent_gates_and_points_to_galileo(tmp_path):
    model = rb.add_node(under_top(RATE), "P", rb.PriorityAnd(), parents=["A", "top"])
    with pytest.raises(rb.ModelError, match=r"as P does\. Galileo"):
        rb.save(model, tmp_path / "tree.xml")
