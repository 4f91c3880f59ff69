"""Editing a dynamic network: its two tables, its findings and its histories follow."""

from dataclasses import replace

import numpy as np
import pytest

import reliabn_gui as rb
from reliabn_gui.model.edits import evidence, fragments, nodes, slices, states
from reliabn_gui.model.edits.data import start_from
from reliabn_gui.model.findings import Observed
from tests.support.slices import HARSH, NORMAL, damage_index, random_dynamic


def rows(model, name="D"):
    return model.nodes[name].definition.rows.values.tolist()


def test_an_arc_from_the_previous_slice_repeats_the_table_and_its_removal_undoes_that():
    model = rb.add_node(rb.Model(), "A", rb.Table([0.9, 0.1]))
    model = rb.add_node(model, "B", rb.Table([[0.8, 0.2], [0.3, 0.7]]), parents=["A"])
    linked = rb.add_arc(model, "B", "B", previous=True)
    assert rows(linked, "B") == rows(model, "B") * 3
    assert rb.remove_arc(linked, "B", "B", previous=True) == model


def test_a_gate_that_follows_itself_latches():
    model = rb.add_node(rb.add_node(rb.Model(), "A"), "G", rb.Gate("or"), parents=["A"])
    model = rb.add_arc(model, "G", "G", previous=True)
    assert [row[1] for row in rows(model, "G")] == [0, 1, 0, 1, 1, 1]


def test_both_tables_lose_a_parent():
    assert rows(rb.remove_node(damage_index(), "L", keep="harsh")) == [[0.9, 0.1, 0, 0], *HARSH]
    mean = 0.7 * np.array(NORMAL) + 0.3 * np.array(HARSH)
    assert np.allclose(rows(rb.remove_arc(damage_index(), "L", "D"))[1:], mean)
    plain = rb.remove_arc(damage_index(), "D", "D", previous=True, keep="minor")
    assert rows(plain) == [NORMAL[1], HARSH[1]]
    assert plain.nodes["D"].definition.kind == "table"


def test_a_damage_index_cannot_improve():
    model = damage_index()
    with pytest.raises(rb.ModelError, match="cannot improve, so none must"):
        rb.set_definition(model, "D", rb.Table([[0.25] * 4] * 10))
    with pytest.raises(rb.ModelError, match="cannot improve"):
        rb.set_prior(model, "D", rb.Dirichlet([1, 1, 1, 1]), row=4)
    with pytest.raises(rb.ModelError, match="cannot improve"):
        states.reorder_states(model, "D", ["minor", "none", "major", "failed"])
    blank = start_from(rb.add_damage_index(rb.Model(), "D"), ["D"], "uniform")
    assert not np.tril(rows(blank)[1:], -1).any()
    free = nodes.change_kind(model, "D", "table")
    assert rb.set_definition(free, "D", rb.Table([[0.25] * 4] * 10))
    assert nodes.change_kind(free, "D", "damage") == model


def test_a_new_state_can_be_moved_into_its_place():
    model = rb.add_state(rb.remove_node(damage_index(), "L", keep="normal"), "D", "severe")
    model = states.reorder_states(model, "D", ["none", "minor", "major", "severe", "failed"])
    assert rows(model)[3:] == [[0, 0, 0.8, 0, 0.2], [0, 0, 0, 0.5, 0.5], [0, 0, 0, 0, 1]]
    back = rb.remove_state(model, "D", "severe")
    assert rows(back)[1:] == NORMAL


def test_findings_follow_the_slices():
    model = evidence.set_finding(slices.show_slice(damage_index(), 3), "Y", Observed("quiet"))
    model = rb.set_scenario(model, "Both", {"Y@3": "alarm", "L@5": "harsh"})
    assert model.shown_evidence == {"Y": Observed("quiet")}
    assert list(rb.rename_node(model, "Y", "Z").evidence) == ["Z@3"]
    with pytest.raises(rb.ModelError, match="finding on L@5"):
        rb.set_slices(model, 5)
    plain = rb.remove_arc(model, "D", "D", previous=True, keep="none")
    assert list(plain.evidence) == ["Y"]
    assert plain.scenarios["Both"].lost == ("L@5 = harsh",)
    assert list(rb.add_arc(plain, "D", "D", previous=True).evidence) == ["Y@3"]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda m: rb.set_scenario(m, "S", {"Y": "quiet"}), "as in Y@1"),
        (lambda m: rb.set_scenario(m, "S", {"Y@20": "quiet"}), "from 0 to 19"),
        (lambda m: rb.set_static(m, ["Y"]), "while its parent D changes"),
        (lambda m: rb.set_static(m, ["L", "D"]), "D cannot be static"),
        (lambda m: rb.add_node(m, "Y@2"), "needed for a slice of Y"),
        (lambda m: rb.add_node(m, "P", rb.Timed("exponential", rate=1)), "law in time"),
        (lambda m: rb.set_definition(m, "D", rb.Gate("or")), "must be a table"),
    ],
)
def test_what_makes_no_sense_is_refused(edit, message):
    with pytest.raises(rb.ModelError, match=message):
        edit(damage_index())


def test_a_copy_follows_itself():
    model = damage_index()
    part = fragments.extract(model, ["D"], [], lambda _: "normal")
    pasted, (name,) = fragments.insert(model, part, 0, 0)
    assert pasted.nodes[name].previous == (name,)


@pytest.mark.parametrize("seed", range(10))
def test_a_file_holds_it_whole(tmp_path, seed):
    model = random_dynamic(np.random.default_rng(seed)) if seed else damage_index()
    model = rb.set_sample_size(rb.set_slices(model, 7, name="flight", length=336), 20)
    name, node = list(model.nodes.items())[-1]
    model = replace(slices.show_slice(model, 2), evidence={f"{name}@1": Observed(node.states[0])})
    history = [{name: node.states[0]}, {}, {name: rb.Forced(node.states[1])}]
    model = rb.add_histories(model, [history])
    rb.save(model, tmp_path / "m.rbn")
    assert rb.load(tmp_path / "m.rbn") == model
    with pytest.raises(rb.FileError, match="Unroll"):
        rb.save(model, tmp_path / "m.bif")


def test_histories_follow_edits():
    model = rb.add_histories(damage_index(), {"A": [{"D": "none"}], "B": {3: {"D": "major"}}})
    model = rb.rename_state(rb.rename_node(model, "D", "Wear"), "Wear", "none", "new")
    data = rb.remove_state(model, "Wear", "major").data["Histories"]
    assert (data.columns, data.lines) == (("Wear",), (("A", 0, ("new",)),))
    assert data.lost == ("1 unit with a removed state of Wear",)
