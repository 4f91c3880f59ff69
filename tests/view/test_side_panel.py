from dataclasses import replace

from PySide6.QtCore import QPoint

import reliabn_gui as rb
from reliabn_gui.model.findings import Observed


def inspected(count):
    model = rb.load("example:damage-index")
    slicing = replace(model.settings.slicing, count=count + 1)
    return replace(
        model,
        settings=replace(model.settings, slicing=slicing),
        evidence={f"L@{number}": Observed("normal") for number in range(count)},
    )


def lines_on_view(user):
    findings = user.window.findings.list
    return findings.viewport().height() // findings.sizeHintForRow(0)


def test_a_large_screen_has_room_for_the_palette_and_the_findings(user):
    user.window.resize(1320, 820)
    user.given(inspected(7))
    assert lines_on_view(user) >= 7
    assert not user.window.tools.buttons["Note"].visibleRegion().isEmpty()


def test_the_line_above_the_findings_stays_where_it_is_dragged(user):
    user.window.resize(1024, 640)
    user.given(inspected(30))
    side, before = user.window.side, lines_on_view(user)
    assert before >= 5
    middle = side.handle(1).rect().center()
    user.drag(middle, middle - QPoint(0, 60), side.handle(1))
    sizes = side.sizes()
    assert lines_on_view(user) > before
    user.click(user.window.findings.clear)
    assert side.sizes() == sizes


def test_of_many_findings_only_those_on_view_are_put_into_words(user, monkeypatch):
    user.given(inspected(600))
    findings, described = user.window.findings.list, set()
    monkeypatch.setattr(Observed, "describe", lambda _, key: described.add(key) or key)
    user.click_item(findings, 3)
    findings.repaint()
    assert user.model.settings.slicing.shown == 3
    assert "L@3" in described
    assert "L@300" not in described
