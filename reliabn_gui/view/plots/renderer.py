"""Drawing a plot description with pyqtgraph, alike on the screen and in exports."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPainterPath, QPen, QResizeEvent
from PySide6.QtWidgets import QFrame, QGraphicsPathItem, QGraphicsView

from reliabn_gui.view.plots.description import Role
from reliabn_gui.view.text import metrics

# isort: split
import pyqtgraph as pg  # after PySide6, so that it picks that binding

from reliabn_gui.model.numbers import format_probability
from reliabn_gui.view.export import Figure
from reliabn_gui.view.plots.description import BarPlot
from reliabn_gui.view.text import elided, text_width
from reliabn_gui.view.theme import Theme, color, font, load_theme

_MARGIN, _HEADER, _FOOTER, _ROW = 16, 54, 46, 24
_LEAST_ROW, _MOST_ROW = 19, 44
_WRAPPED = int(Qt.TextFlag.TextWordWrap)
_TEXT_SIZE = 12
_MOST_LABEL = 280
_EXPORT_WIDTH, _EXPORT_ROW = 860, 30
_MOST_DECADES = 30


class PlotView(QGraphicsView):
    """One view serves plot after plot: discarding pyqtgraph's items is slow and has crashed."""

    # What pyqtgraph's items expect of their view. The scene never moves, so these stay silent.
    sigDeviceRangeChanged = Signal(object, object)
    sigDeviceTransformChanged = Signal(object)

    def viewRect(self) -> QRectF:
        return self.sceneRect()

    def __init__(self) -> None:
        super().__init__()
        self.plot: BarPlot | None = None
        self._theme = load_theme(dark=False)
        self._scene = pg.GraphicsScene(parent=self)
        self.setScene(self._scene)
        self.setInteractive(False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self.setAcceptDrops(False)
        self._axes = pg.PlotItem(enableMenu=False)
        self._axes.hideButtons()
        self._axes.invertY()
        self._axes.showAxis("right")
        self._axes.layout.setContentsMargins(0, 0, 0, 0)
        self._scene.addItem(self._axes)
        # Lines are stroked in pixels: many SVG viewers blow up pyqtgraph's non-scaling pens.
        self._rules = QPainterPath()
        self._lines = QGraphicsPathItem()
        self._lines.setZValue(-1000)
        self._scene.addItem(self._lines)
        self._references = pg.BarGraphItem(x0=[], x1=[], y0=[], y1=[], pen=pg.mkPen(None))
        self._bars = pg.BarGraphItem(x0=[], x1=[], y0=[], y1=[], pen=pg.mkPen(None))
        for item in (self._references, self._bars):
            self._axes.addItem(item)

    def show_plot(self, plot: BarPlot, theme: Theme) -> None:
        self.plot, self._theme = plot, theme
        self.setBackgroundBrush(color(theme.surface))
        low, high, ticks = _scale(plot)
        self._show_bars(plot, low)
        count = len(plot.rows)
        rules = [(x, -0.5, x, count - 0.5) for x, _ in ticks]
        rules += [
            (low, i - 0.5, high, i - 0.5) for i, row in enumerate(plot.rows) if row.starts_group
        ]
        self._rules = QPainterPath()
        for x0, y0, x1, y1 in rules:
            self._rules.moveTo(x0, y0)
            self._rules.lineTo(x1, y1)
        self._lines.setPen(QPen(color(theme.line), 1))
        labels = [elided(row.label, _MOST_LABEL, _TEXT_SIZE) for row in plot.rows]
        self._show_axis("left", list(enumerate(labels)), theme.text)
        self._show_axis("right", [(i, row.text) for i, row in enumerate(plot.rows)], theme.text)
        self._show_axis("bottom", ticks, theme.muted)
        self._axes.setRange(xRange=(low, high), yRange=(-0.5, count - 0.5), padding=0)
        self._fit()

    @staticmethod
    def rows_that_fit(height: int) -> int:
        return max((height - _HEADER - _FOOTER) // _ROW, 3)

    def lay_out(self, size: QSize) -> None:
        self.setSceneRect(QRectF(0, 0, size.width(), size.height()))
        top = self._header(size.width())
        height = size.height() - top - _FOOTER + 24
        self._axes.setGeometry(QRectF(_MARGIN, top, size.width() - 2 * _MARGIN, height))
        self._axes.layout.activate()
        self._scene.prepareForPaint()
        self._lines.setPath(self._axes.vb.childGroup.sceneTransform().map(self._rules))
        self.viewport().update()

    def paint_whole(self, painter: QPainter, area: QRectF) -> None:
        self._scene.render(painter, area, self.sceneRect())
        self.drawForeground(painter, area)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        """Title, legend and axis name. Painted, because pyqtgraph would take them for HTML."""
        if (plot := self.plot) is None:
            return
        theme, area = self._theme, self.sceneRect()
        right = area.width() - _MARGIN
        painter.setFont(font(_TEXT_SIZE))
        for text, role in reversed(plot.legend):
            right -= text_width(text, _TEXT_SIZE)
            painter.setPen(color(theme.muted))
            painter.drawText(QPointF(right, 23), text)
            painter.fillRect(QRectF(right - 15, 14, 10, 10), color(getattr(theme, role)))
            right -= 28
        painter.setPen(color(theme.muted))
        painter.drawText(_subtitle_room(area.width()), _WRAPPED, plot.subtitle)
        name = plot.axis + (" (log scale)" if plot.log_scale else "")
        middle = self._axes.vb.sceneBoundingRect().center().x()
        painter.drawText(
            QPointF(middle - text_width(name, _TEXT_SIZE) / 2, area.height() - 9), name
        )
        painter.setFont(font(13, True))
        painter.setPen(color(theme.text))
        painter.drawText(QPointF(_MARGIN, 23), elided(plot.title, right - _MARGIN, 13, True))

    def height_for(self, width: int, bars: int) -> int:
        return self._header(width) + bars + _FOOTER

    def _header(self, width: int) -> int:
        subtitle = self.plot.subtitle if self.plot else ""
        return (
            int(
                metrics(_TEXT_SIZE).boundingRect(_subtitle_room(width), _WRAPPED, subtitle).bottom()
            )
            + 9
        )

    def _fit(self) -> None:
        if self.plot is not None:
            rows, room = len(self.plot.rows), self.viewport().size()
            spare = room.height() - self.height_for(room.width(), 0)
            bars = min(max(spare, rows * _LEAST_ROW), rows * _MOST_ROW)
            self.lay_out(QSize(room.width(), self.height_for(room.width(), bars)))

    def _show_bars(self, plot: BarPlot, low: float) -> None:
        def show(
            item: pg.BarGraphItem, bars: list[tuple[float | None, Role]], top: float, bottom: float
        ) -> None:
            # A bar of no length would be a hairline in a PDF.
            drawn = [(place, value, role) for place, (value, role) in enumerate(bars) if value]
            item.setVisible(bool(drawn))
            if drawn:
                places, values, roles = zip(*drawn, strict=True)
                item.setOpts(
                    x0=low,
                    x1=np.maximum(np.log10(values), low) if plot.log_scale else values,
                    y0=np.add(places, top),
                    y1=np.add(places, bottom),
                    brushes=[color(getattr(self._theme, role)) for role in roles],
                )

        compared = any(row.reference is not None for row in plot.rows)
        show(self._references, [(row.reference, "faint") for row in plot.rows], -0.36, -0.14)
        top, bottom = (-0.1, 0.36) if compared else (-0.28, 0.28)
        show(self._bars, [(row.value, row.role) for row in plot.rows], top, bottom)

    def _show_axis(self, side: str, ticks: list[tuple[float, str]], shade: str) -> None:
        axis = self._axes.getAxis(side)
        axis.setStyle(
            tickFont=font(_TEXT_SIZE),
            tickLength=0,
            tickAlpha=0,
            tickTextOffset=8,
            hideOverlappingLabels=False,
        )
        axis.setPen(pg.mkPen(self._theme.arc if side == "bottom" else None, cosmetic=False))
        axis.setTextPen(shade)
        axis.setTicks([ticks])
        if side == "bottom":
            axis.setHeight(24)
        else:
            axis.setWidth(max(text_width(text, _TEXT_SIZE) for _, text in ticks) + 12)


def plot_figure(plot: BarPlot) -> Figure:
    view = PlotView()
    view.show_plot(plot, load_theme(dark=False))
    size = QSize(
        _EXPORT_WIDTH, view.height_for(_EXPORT_WIDTH, _EXPORT_ROW * max(len(plot.rows), 3))
    )

    def paint(painter: QPainter, area: QRectF) -> None:
        view.lay_out(size)
        view.paint_whole(painter, area)

    return Figure(plot.title, size, paint, plot.numbers)


def _subtitle_room(width: float) -> QRectF:
    return QRectF(_MARGIN, 30, width - 2 * _MARGIN, 1000)


def _scale(plot: BarPlot) -> tuple[float, float, list[tuple[float, str]]]:
    """The axis's ends and ticks. pyqtgraph's bars know no log mode, so logarithms are ours."""
    values = [value for row in plot.rows for value in (row.value, row.reference) if value] or [1]
    if plot.log_scale:
        decades = min(1 - math.floor(math.log10(min(values))), _MOST_DECADES)
        powers = range(0, -decades - 1, -math.ceil(decades / 8))
        return -decades, 0, [(p, f"1e{p}" if p < -2 else f"{10**p:g}") for p in powers]
    unit = 10.0 ** math.floor(math.log10(max(max(values), 1e-300) / 2))
    step = next(unit * factor for factor in (0.5, 1, 2, 5) if max(values) <= 6 * unit * factor)
    count = math.ceil(max(values) / step - 1e-9)
    return (
        0,
        count * step,
        [(i * step, format_probability(i * step, 3, rest=0)) for i in range(count + 1)],
    )
