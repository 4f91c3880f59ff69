import pytest

import reliabn_gui as rb
from reliabn_gui.model.edits.arcs import reorder_parents


def pumps():
    model = rb.Model()
    for name in ("P", "Q", "S", "T"):
        model = rb.add_node(model, name, rb.Timed("exponential", rate=1e-3))
    model = rb.add_node(model, "Left", rb.Spare(0.5, each=[0.2]), parents=["P", "S", "T"])
    return rb.add_node(model, "Right", rb.Spare(0), parents=["Q"])


def test_a_shared_spare_keeps_one_dormancy_under_edits():
    model = rb.add_arc(pumps(), "S", "Right")
    assert model.nodes.dormancies == {"S": 0.2, "T": 0.5}
    assert rb.set_dormancy(model, "S", 0.7).nodes["Right"].definition == rb.Spare(0.7)
    assert rb.set_definition(model, "Right", rb.Spare(1)).nodes.dormancies == {"S": 1, "T": 0.5}
    assert reorder_parents(model, "Left", ["P", "T", "S"]).nodes.dormancies == {"T": 0.5, "S": 0.2}
    assert rb.remove_node(model, "P").nodes.dormancies == {"T": 0.5, "S": 0.2}


def test_a_new_gate_that_disagrees_about_a_spare_is_refused():
    with pytest.raises(rb.ModelError, match=r"dormancy 0\.2 in Left and 1 in Third"):
        rb.add_node(pumps(), "Third", rb.Spare(1), parents=["Q", "S"])


def test_a_dependency_feeds_nothing_and_is_no_top():
    model = rb.add_node(pumps(), "F", rb.Dependency(), parents=["Q", "P"])
    assert model.nodes.tops == ["Left", "Right"]
    with pytest.raises(rb.ModelError, match="cannot be an input"):
        rb.add_arc(model, "F", "Right")


def test_the_gates_are_saved(tmp_path):
    model = pumps()
    for gate in (rb.Dependency(), rb.PriorityAnd(), rb.InSequence()):
        model = rb.add_node(model, gate.kind, gate, parents=["Q", "P"])
    rb.save(model, tmp_path / "m.rbn")
    assert rb.load(tmp_path / "m.rbn").nodes == model.nodes


def test_a_deleted_trigger_does_not_hand_its_role_to_a_dependent():
    model = rb.add_node(pumps(), "F", rb.Dependency(), parents=["Q", "P", "S"])
    assert rb.remove_node(model, "P").nodes["F"].parents == ("Q", "S")
    left = rb.remove_node(model, "Q").nodes
    assert not left["F"].parents
    assert left.warnings("F")


@pytest.mark.parametrize("gate", [rb.PriorityAnd(), rb.Spare(0), rb.InSequence(), rb.Dependency()])
def test_the_gates_are_refused_in_a_network_with_slices(gate):
    plain = rb.add_node(rb.add_node(rb.add_node(rb.Model(), "A"), "B"), "Wear")
    sliced = rb.add_arc(plain, "Wear", "Wear", previous=True)
    ordered = rb.add_node(plain, "G", gate, parents=["A", "B"])
    both = rb.add_node(sliced, "G", rb.Gate("and"), parents=["A", "B"])
    for edit in (
        lambda: rb.add_node(sliced, "G", gate, parents=["A", "B"]),
        lambda: rb.set_definition(both, "G", gate),
        lambda: rb.add_arc(ordered, "Wear", "Wear", previous=True),
    ):
        with pytest.raises(rb.ModelError, match=f"{gate.noun} G does not mix with arcs from the"):
            edit()
    with pytest.raises(rb.ModelError, match="G would lose its meaning"):
        rb.add_arc(ordered, "Wear", "G", previous=True)
