"""The Diagnose panel."""

import math

import pytest

import reliabn_gui as rb
from reliabn_gui.view.decide.diagnose.panel import DiagnosePanel
from tests.support.analysis import exported, lines, wait_for
from tests.support.networks import lamp, parts_under


def opened(user, model):
    user.given(model)
    user.menu("Decide", "Diagnose")
    panel = user.window.findChild(DiagnosePanel)
    wait_for(user, panel)
    user.pick(panel.form, "Both")
    return panel


def said(user, panel):
    wait_for(user, panel)
    return panel.summary.text() if panel.summary.isVisible() else panel.hint.text()


def observe(user, node, state):
    user.window.canvas.fit_all()
    user.click(user.sheet, user.state_of(node, state))
    user.settle()


def test_from_a_symptom_to_the_fault(user, tmp_path):
    panel = opened(user, lamp())
    user.pick(panel.part, "Explanation")
    assert said(user, panel) == "There is nothing to explain until something has been observed."
    observe(user, "T", "Failed")
    assert said(user, panel) == "The most probable explanation is B, with probability 0.643."
    assert user.workspace.marks.lit == {"B"}
    user.click_item(panel.table, 2)
    assert user.workspace.marks.lit == {"A", "B"}

    user.pick(panel.part, "Faults")
    assert (
        said(user, panel) == "The most probable fault is B: 0.714, against 0.2 before the evidence."
    )
    assert lines(panel.table) == [["B", "0.714", "0.2"], ["A", "0.357", "0.1"]]
    assert not user.workspace.marks.lit
    assert float(exported(user, tmp_path / "faults.csv")[1][2]) == pytest.approx(0.2 / 0.28)
    user.pick(panel.scope, "All nodes")
    wait_for(user, panel)
    assert lines(panel.table)[2] == ["T (found)", "1", "0.28"]

    user.pick(panel.part, "Findings")
    assert said(user, panel).startswith("T = Failed moves P(B fails) most: from 0.2 without it")
    assert lines(panel.table) == [["T = Failed", "0.2", "+0.514", "+2.3"]]
    assert "stands in for the target" in panel.notes.text()


def test_costs_steer_the_inspection_and_a_click_enters_its_result(user):
    panel = opened(user, parts_under(rb.Gate("or"), [0.1, 0.05, 0.01]))
    strip = panel.strip
    observe(user, "Top", "Failed")
    user.pick(panel.part, "Inspect next")
    assert said(user, panel).startswith("Inspect X0 next")
    assert user.workspace.marks.lit == {"X0"}
    user.fill(strip.cost, "30")
    user.press("Return")
    assert said(user, panel).startswith("Inspect X1 next")
    assert (strip.node.currentText(), lines(panel.table)[2][::3]) == ("X0", ["X0", "30"])
    user.fill(strip.cost, "0")
    user.press("Return")
    assert "cost of inspecting X0 must be" in user.message
    user.click_item(panel.table, 0)
    user.click(strip.no_access)
    assert said(user, panel).startswith("Inspect X2 next")
    assert user.model.inspection_costs == {"X0": 30, "X1": math.inf}
    user.press("Ctrl+Z")
    assert said(user, panel).startswith("Inspect X1 next")

    user.click(strip.results[0])
    assert user.reads("X1", "Working") == "1"
    assert said(user, panel).startswith("Inspect X2 next")
    assert strip.node.currentText() == "X2"
    user.pick(panel.scope, "The target")
    assert said(user, panel).startswith("Inspect X2 next")
    assert "The findings settle whether Top fails" in panel.notes.text()
    user.pick(panel.target, "X0 fails")
    assert "about whether X0 fails" in said(user, panel)
