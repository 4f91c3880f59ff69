import pytest
from PySide6.QtWidgets import QWidget

import reliabn_gui as rb
from reliabn_gui.engine.cancel import keep_going
from reliabn_gui.engine.parallel import Workers
from reliabn_gui.view.decide.fleet import panel as fleet
from reliabn_gui.view.preferences import Preferences
from tests.support.fleets import read_scores

UNITS = "Serial,Age (h),A,W\nold,9000,1,\nyoung,10,0,0\nodd,5,hot,\n"


def field(user, name):
    return next(w for w in user.dialog.findChildren(QWidget) if w.accessibleName() == name)


@pytest.fixture
def panel(user, tmp_path):
    (tmp_path / "units.csv").write_text(UNITS)
    user.given(rb.load("example:water-time"))
    user.menu("Decide", "A whole fleet")
    panel = user.window.findChild(fleet.FleetPanel)
    user.click(panel.choose)
    user.opened()
    user.name_file(tmp_path / "units.csv")
    user.qtbot.waitUntil(lambda: "Say which under Options" in panel.hint.text(), timeout=30_000)
    user.click(panel.options)
    user.opened()
    user.pick(field(user, "1 means"), "Failed")
    user.answer("Apply")
    user.qtbot.waitUntil(lambda: panel.current is not None, timeout=30_000)
    return panel


def write(user, panel, path):
    user.click(panel.write)
    user.opened()
    user.name_file(path)


def test_scoring_showing_a_unit_and_writing(user, panel, tmp_path):
    before, answer = user.model, panel.current
    wanted = rb.Inference(before).query({"A": "failed"}, at=9000).beliefs["T"]["failed"]
    assert "The riskiest is old" in panel.summary.text()
    assert "Line 4: In column 'A', 'hot' is not a state" in panel.notes.text()
    assert panel.numbers()[1][:4] == ["old", 2, 9000, pytest.approx(wanted, rel=1e-9)]

    user.pick(panel.form, "Table")
    user.click_cell(1, 0, view=panel.table)
    user.click(panel.show_unit)
    assert (set(user.model.evidence), user.model.settings.time) == ({"A", "W"}, 10)
    assert panel.current is answer
    user.press("Ctrl+Z")
    assert user.model == before

    user.pick(panel.kind, "Distribution")
    assert sum(row.value for row in panel.plot().rows) == 2

    write(user, panel, tmp_path / "scores.csv")
    user.qtbot.waitUntil(lambda: "Wrote 3 units to scores.csv" in user.message, timeout=30_000)
    rows = read_scores(tmp_path / "scores.csv")
    assert float(rows[0]["P(T fails)"]) == pytest.approx(wanted, rel=1e-9)
    assert rows[2]["P(T fails)"] == ""


def test_cancelling_writes_nothing(user, panel, tmp_path, monkeypatch):
    score_file = fleet.score_file

    def endless(posterior, request, output, executor, poll, progress):
        def wait(_share):
            while True:
                poll()

        return score_file(posterior, request, output, executor, keep_going, wait)

    monkeypatch.setattr(fleet, "score_file", endless)
    write(user, panel, tmp_path / "scores.csv")
    user.qtbot.waitUntil(lambda: panel.cancel.isVisible() and any(tmp_path.glob(".*.tmp")))
    user.click(panel.cancel)
    assert "was stopped" in user.message
    user.qtbot.waitUntil(lambda: not any(tmp_path.glob(".*.tmp")))
    assert panel.current is not None
    assert not (tmp_path / "scores.csv").exists()


def test_where_batches_run_is_a_setting(user, settings):
    assert user.workspace.preferences.workers == Workers()
    user.menu("Edit", "Settings…")
    user.pick(field(user, "Where big batches run"), "On a Dask cluster")
    assert field(user, "Scheduler’s address").text() == ""
    assert not user.dialog.buttons["Apply"].isEnabled()
    user.pick(field(user, "Where big batches run"), "On this computer’s cores")
    user.fill(field(user, "Processes"), "3")
    user.answer("Apply")
    assert Preferences(settings, user.window).workers == Workers(jobs=3)
