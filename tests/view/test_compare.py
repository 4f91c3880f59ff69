import pytest

import reliabn_gui as rb
from reliabn_gui.view.commands import figures
from reliabn_gui.view.decide.compare.panel import ComparePanel
from tests.support.analysis import shown, wait_for


def pumps():
    """Both share a prior, which is Beta(4, 16) after the data."""
    model = rb.add_node(rb.add_node(rb.Model(), "A"), "B")
    model = rb.set_prior(rb.set_prior(model, "A", rb.Beta(1, 9), name="type"), "B", "type")
    model = rb.add_node(model, "Valve", rb.Table([0.9, 0.1]))
    model = rb.add_node(model, "S", rb.Gate("and"), parents=["A", "Valve"])
    return rb.add_tests(model, "A", {"Failed": 3, "Working": 7})


def dialog_for(user, node, kind):
    user.select(node)
    user.menu("Decide", "Design Change…")
    dialog = user.opened()
    user.pick(dialog.kind, kind)
    return dialog


def panel_of(user):
    panel = user.window.findChild(ComparePanel)
    wait_for(user, panel)
    return panel


def test_a_new_part_is_typed_compared_marked_on_the_canvas_and_undone(user):
    user.given(pumps())
    before = user.model
    dialog = dialog_for(user, "A", "A new part")
    user.click_cell(0, 1, view=dialog.editor.table.view)
    user.type("0.05")
    user.answer("Save")
    assert user.model.nodes is before.nodes
    panel = panel_of(user)
    assert "“Design” takes P(S fails) from 0.02 to 0.005: −0.015" in panel.summary.text()
    assert [row.label for row in panel.view.plot.rows] == ["The model as it stands", "Design"]
    assert user.window.workspace.marks.differences == {"A": "−0.15", "S": "−0.015"}
    assert user.window.context.canvas.diagram.nodes["S"].difference == "−0.015"
    user.settle()
    assert figures.diagram(user.window.context)
    user.pick(panel.baseline, "Design")
    user.pick(panel.form, "Table")
    assert shown(user, panel)[1][:4:3] == ["The model as it stands", "+0.015"]
    assert panel.numbers()[2][7] == pytest.approx(4)
    user.press("Ctrl+Z")
    wait_for(user, panel)
    assert user.model == before
    assert "Design Change" in panel.hint.text()
    assert not user.window.workspace.marks.shares


def test_a_factor_is_checked_edited_and_removed(user):
    user.given(pumps())
    dialog = dialog_for(user, "A", "Scale by a factor")
    user.fill(dialog.factor, "3")
    user.click(dialog.buttons["Save"])
    assert "above 1" in dialog.problem.text()
    user.fill(dialog.factor, "1/4")
    user.answer("Save")
    panel = panel_of(user)
    assert "× 0.25." in panel.summary.text()
    user.click(panel.scenarios)
    user.choose("Edit “Design”…")
    assert user.opened().factor.text() == "0.25"
    user.answer("Remove Change")
    assert "makes no difference" in panel_of(user).summary.text()


def test_a_changed_prior_must_change_something(user):
    user.given(pumps())
    dialog = dialog_for(user, "Valve", "Another prior for the same part")
    user.click(dialog.buttons["Save"])
    assert "Nothing has changed" in dialog.problem.text()
    user.click_cell(0, 1, view=dialog.editor.table.view)
    user.type("0.5", then=None)
    user.answer("Save")
    assert user.model.scenarios["Design"].changes == {"Valve": rb.Reassessed(rb.Table([0.5, 0.5]))}


def test_findings_wait_to_be_ticked_and_applying_says_what_it_leaves_out(user):
    model = rb.set_changes(pumps(), "No valve", {"Valve": rb.DesignedOut()})
    user.given(rb.set_scenario(model, "Stuck", {"Valve": "Failed"}))
    user.menu("Decide", "Compare")
    panel = panel_of(user)
    assert len(panel.plot().rows) == 2
    user.click(panel.scenarios)
    user.choose("Stuck")
    assert [row.value for row in panel_of(user).plot().rows] == pytest.approx([0.02, 0, 0.2])
    user.pick(user.window.scenario_chooser, "No valve")
    assert "does not have its changes to Valve" in user.message
    user.select("Valve")
    user.press("Del")
    assert "took away the change to Valve" in user.message


def test_a_narrow_window_has_the_lists_in_the_menu_and_an_unmarked_state_is_not_judged(user):
    model = rb.add_node(rb.Model(), "Sky", rb.Table([0.6, 0.4]), states=["Clear", "Dull"])
    user.given(rb.set_changes(model, "South", {"Sky": rb.Redesigned(rb.Table([0.9, 0.1]))}))
    user.window.resize(1024, 640)
    user.menu("Decide", "Compare")
    panel = panel_of(user)
    assert panel.summary.text().endswith("+0.3, or × 1.5. That is higher.")
    assert not panel.measure.isVisible()
    user.click(panel.scenarios)
    user.choose("Plotted measure", "Ratio")
    assert panel_of(user).plot().axis == "Ratio to the baseline"


def test_a_new_lifetime_does_not_share_the_old_rate(user):
    user.given(rb.load("example:standby-pumps"))
    user.menu("Decide", "Design Change…")
    dialog = user.opened()
    assert dialog.editor.timed.details.view.plot
    user.pick(dialog.node, "Standby")
    user.click(dialog.buttons["Save"])
    new = user.model.scenarios["Design"].changes["Standby"].definition.values["rate"]
    assert (new.name, new.laws) == ("", user.model.nodes.life_parameters["pump rate"].laws)
