import numpy as np
import pytest

import reliabn_gui as rb
from reliabn_gui.model.edits import arcs, parameters, priors, states


def plant():
    model = rb.add_node(rb.Model(), "Heat", rb.Table([0.6, 0.4]), states=["Low", "High"])
    model = rb.add_node(model, "Seal", rb.Table([[0.9, 0.1], [0.7, 0.3]]), parents=["Heat"])
    rate = rb.uncertain("gamma", 2, 1000, name="rate")
    model = rb.add_node(model, "Pump", rb.Timed("exponential", rate=rate))
    model = rb.set_prior(rb.add_node(model, "Valve"), "Valve", rb.Beta(1, 9), name="valves")
    model = rb.add_node(model, "Spare", rb.Table([0.9, 0.1]))
    changes = {
        "Seal": rb.Redesigned(rb.Table([[0.99, 0.01], [0.8, 0.2]])),
        "Pump": rb.Redesigned(rb.Timed("scaled-exponential", rate=rate, factor=0.5)),
        "Spare": rb.Redesigned(model.nodes["Valve"].definition),
        "Valve": rb.Scaled(0.5),
    }
    model = rb.set_changes(model, "New", changes)
    other = rb.Timed("exponential", rate=rb.uncertain("gamma", 5, 1000, name="rate"))
    return rb.set_changes(model, "Wary", {"Pump": rb.Reassessed(other), "Seal": rb.DesignedOut()})


def new(model, node, scenario="New"):
    return model.scenarios[scenario].changes[node].definition


def test_a_change_follows_names_states_and_arcs():
    model = rb.rename_node(plant(), "Seal", "Ring")
    model = states.reorder_states(model, "Heat", ["High", "Low"])
    model = states.reorder_states(model, "Ring", ["Failed", "Working"])
    assert new(model, "Ring").rows.values.tolist() == [[0.2, 0.8], [0.01, 0.99]]
    model = arcs.reorder_parents(rb.add_arc(model, "Spare", "Ring"), "Ring", ["Spare", "Heat"])
    assert new(model, "Ring").rows.values[:, 0].tolist() == [0.2, 0.01, 0.2, 0.01]
    model = rb.remove_node(rb.remove_arc(model, "Spare", "Ring"), "Heat")
    assert new(model, "Ring").rows.values[0, 0] == pytest.approx(0.6 * 0.01 + 0.4 * 0.2)
    assert model.scenarios["Wary"].changes["Ring"] == rb.DesignedOut()
    assert not model.scenarios["New"].lost


def test_a_change_without_a_place_is_listed_as_lost():
    model = rb.remove_node(plant(), "Valve")
    model = rb.set_changes(model, "New", {"Spare": rb.Redesigned(rb.Timed("exponential", rate=1))})
    model = rb.add_arc(model, "Heat", "Spare")
    assert model.scenarios["New"].lost == ("the change to Valve", "the change to Spare")


def test_a_change_follows_shared_parameters_and_the_unit_of_time():
    model = priors.rename_parameter(plant(), "rate", "pumps")
    rate = rb.uncertain("gamma", 3, 1000, name="pumps")
    model = parameters.set_value(model, "Pump", "rate", rate)
    assert new(model, "Pump").values["rate"] == rate
    model = rb.set_time_unit(model, "days")
    assert new(model, "Pump").values["rate"] == model.nodes.life_parameters["pumps"]
    assert new(model, "Pump", "Wary").values["rate"].typical.mean == pytest.approx(24 * 5e-3)
    model = rb.set_prior(model, "Valve", rb.Beta(19, 1), state="Working", name="valves")
    assert np.allclose(new(model, "Spare").rows.values, [[0.95, 0.05]])
    assert new(model, "Spare") == model.nodes["Valve"].definition


def test_changes_are_saved_and_a_faulty_one_is_named(tmp_path):
    rb.save(plant(), path := tmp_path / "plant.rbn")
    assert rb.load(path).scenarios == plant().scenarios
    text = path.read_text(encoding="utf-8")
    for wrong, cause in [('"scaled": -1', "The factor"), ('"designed_out": false', "needs one of")]:
        path.write_text(text.replace('"scaled": 0.5', wrong), encoding="utf-8")
        with pytest.raises(rb.FileError, match=f"change to Valve of the scenario 'New'.*{cause}"):
            rb.load(path)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"Heat": rb.DesignedOut()}, "needs a failure state"),
        ({"Valve": rb.Scaled(2)}, "factor above 1"),
        ({"Spare": rb.Scaled(20)}, "above 1"),
        ({"Seal": rb.Redesigned(rb.Table([0.5, 0.5]))}, "needs 2 rows"),
        ({"Seal": 0.5}, "not a design change"),
        ({"Steal": rb.DesignedOut()}, "no node"),
    ],
)
def test_a_change_that_does_not_fit_is_refused(changes, cause):
    with pytest.raises(rb.ModelError, match=cause):
        rb.set_changes(plant(), "Other", changes)
