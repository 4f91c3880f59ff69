"""The fitted curve, with a handle for each stated value."""

from PySide6.QtCore import QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPen

from reliabn_gui.model.numbers import format_unambiguously
from reliabn_gui.view.plots.renderer import PlotView
from reliabn_gui.view.plots.scale import Scale
from reliabn_gui.view.theme import color

_RADIUS, _REACH = 6.5, 14


class CurveEditor(PlotView):
    dragged = Signal(str, str)
    """A field's key, and its new text."""
    released = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.handles: dict[str, float] = {}
        self._held: str | None = None
        self.setAccessibleName("The fitted distribution")
        self.viewport().setMouseTracking(True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    @property
    def held_scale(self) -> Scale | None:
        """During a drag the axis must stay as it is, or the handle would run from the pointer."""
        return self.plot.scale if self._held and self.plot else None

    def handle_at(self, key: str) -> QPointF:
        assert self.plot is not None
        frame = self.frame
        return QPointF(
            frame.left() + frame.width() * float(self.plot.scale.position(self.handles[key])),
            frame.bottom(),
        )

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        super().drawForeground(painter, rect)
        for key in self.handles if self.plot else ():
            at = self.handle_at(key)
            painter.setPen(QPen(color(self.theme.accent), 1, Qt.PenStyle.DotLine))
            painter.drawLine(at, QPointF(at.x(), self.frame.top()))
            painter.setPen(QPen(color(self.theme.accent), 2))
            painter.setBrush(color(self.theme.accent if key == self._held else self.theme.surface))
            painter.drawEllipse(at, _RADIUS, _RADIUS)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held = self._nearest(event.position())
        self.viewport().update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is None or self.plot is None:
            near = self._nearest(event.position())
            self.viewport().setCursor(
                Qt.CursorShape.SizeHorCursor if near else Qt.CursorShape.ArrowCursor
            )
            return
        scale, frame, pixel = self.plot.scale, self.frame, 1 / self.frame.width()
        # A handle stops short of its neighbours and of the ends, so a drag never contradicts
        # itself.
        places = {key: float(scale.position(value)) for key, value in self.handles.items()}
        own = places.pop(self._held)
        least = max([0, *(place for place in places.values() if place < own)]) + 2 * pixel
        most = min([1, *(place for place in places.values() if place > own)]) - 2 * pixel
        position = min(max((event.position().x() - frame.left()) * pixel, least), most)
        value, beside = scale.value([position, position + pixel]).tolist()
        rounded = (float(f"{value:.{digits}e}") for digits in range(17))
        self.dragged.emit(
            self._held,
            format_unambiguously(
                next(r for r in rounded if abs(r - value) <= (beside - value) / 2)
            ),
        )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held = None
        self.released.emit()

    def _nearest(self, point: QPointF) -> str | None:
        distances = {key: abs(self.handle_at(key).x() - point.x()) for key in self.handles}
        return min(
            (key for key in distances if distances[key] <= _REACH),
            key=distances.__getitem__,
            default=None,
        )
