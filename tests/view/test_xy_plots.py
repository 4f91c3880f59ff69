from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from reliabn_gui.view import application
from reliabn_gui.view.plots.description import CURVE_ROLES, Band, Reference, Series, XYPlot
from reliabn_gui.view.plots.lettering import legend_of, spaced, thinned
from reliabn_gui.view.plots.marks import marks_of
from reliabn_gui.view.plots.renderer import PlotView
from reliabn_gui.view.plots.scale import Scale
from reliabn_gui.view.theme import load_theme

PLOT = XYPlot(
    scale=Scale.for_values(0, 10),
    upright="Rate",
    upright_scale=Scale.for_values(1, 100, log=True),
    series=(),
)


@pytest.mark.parametrize("log", [False, True], ids=["linear", "log"])
@pytest.mark.parametrize(
    ("low", "high"),
    [
        *((-3.2, 7.1), (-9e8, -2e8), (0, 0), (5, 5), (1e-9, 1e9), (2e-9, 7e-9), (12, 95)),
        *((130, 4200), (0.9991, 1), (3e5, 9e8), (30.9, 31.4), (1000, 1000.001)),
    ],
)
def test_a_scale_for_any_values_holds_them_with_short_true_ticks(low, high, log):
    scale = Scale.for_values(low, high, log)
    ticks = scale.ticks()
    assert scale.low <= low <= high <= scale.high
    assert 3 <= len(ticks) == len({text for _, text in ticks}) <= 9
    for at, text in ticks:
        assert len(text) <= 7
        assert scale.place(float(text.replace("−", "-"))) == pytest.approx(at)


def drawn(plot, role):
    return [stroke for stroke in marks_of(plot).strokes if stroke.role == role]


def test_a_line_is_cut_at_the_axes_and_breaks_where_it_has_no_value():
    y = np.array([10, 10, np.nan, 10, 1000, 1000, 10, 0, 10, 100.0])
    series = Series(np.arange(10.0), y, "accent", line=2, dots=4, dashed=True)
    line, dots = drawn(replace(PLOT, series=(series,)), "accent")
    gap = np.nan
    assert line.dashed
    np.testing.assert_allclose(line.x * 10, [0, 1, gap, 3, 3.5, gap, 5.5, 6, gap, 8, 9, gap])
    np.testing.assert_allclose(dots.x * 10, [0, 1, 3, 6, 8, 9])


def test_bands_break_at_unknown_values_and_reach_the_axis_where_they_leave_it():
    band = Band(np.arange(5.0), np.array([0, 0, np.nan, 10, 10]), np.full(5, np.inf), "accent")
    plot = replace(PLOT, bands=(band,), references=(Reference(10, "Goal", "error"),))
    first, second = drawn(plot, "accent")
    assert [*first.y, *second.y] == pytest.approx([1, 1, 0, 0, 0.5, 0.5, 0, 0])
    assert drawn(plot, "error")[0].y == pytest.approx([0.5, 0.5])


def test_a_long_legend_moves_below_the_title_and_keeps_its_words(qapp):
    names = [f"Component number {role}" for role in CURVE_ROLES]
    plot = replace(PLOT, title="Title", legend=tuple(zip(names, CURVE_ROLES, strict=True)))
    legend = legend_of(plot, 600, 30)
    assert [text for _, text, _ in legend.entries] == names
    assert all(30 < at.y() < legend.bottom for at, _, _ in legend.entries)


def test_the_pointer_reads_and_clicks_values_but_is_not_exported(qtbot):
    def exported():
        image = QImage(view.size(), QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            view.paint_whole(painter, view.sceneRect())
        return image

    application.start()
    view, clicks = PlotView(), []
    qtbot.addWidget(view)
    view.clicked.connect(clicks.append)
    view.resize(600, 300)
    view.show_plot(replace(PLOT, readout=lambda x: [f"At {x:.1f}"]), load_theme(dark=False))
    with qtbot.waitExposed(view):
        view.show()
    QTest.mouseMove(view.viewport(), QPoint(2, 2))
    plain, screen, middle = exported(), view.grab().toImage(), view.frame.center().toPoint()
    QTest.mouseMove(view.viewport(), middle)
    assert view.readout == ["At 5.0"]
    assert view.grab().toImage() != screen
    assert exported() == plain
    for at in (middle, QPoint(2, 2)):
        QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=at)
    assert clicks == [pytest.approx(5, abs=0.03)]
    QTest.mouseMove(view.viewport(), middle)
    QApplication.sendEvent(view.viewport(), QEvent(QEvent.Type.Leave))
    assert view.readout == []


@pytest.mark.parametrize(("height", "texts"), [(100, "012345"), (50, "024"), (5, "0")])
def test_upright_labels_are_thinned_out_before_they_touch(height, texts):
    ticks = [(1 - step / 5, str(step)) for step in range(6)]
    assert "".join(text for _, text in thinned(ticks, height)) == texts


@pytest.mark.parametrize(("width", "count"), [(400, 5), (100, 3)])
def test_horizontal_labels_are_left_out_before_they_touch(qapp, width, count):
    assert len(spaced([(step / 4, "1000") for step in range(5)], width)) == count
