"""An arc on the canvas, and the curve that it follows."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainterPath, QPainterPathStroker, QPen, QPolygonF
from PySide6.QtWidgets import QGraphicsPathItem, QGraphicsPolygonItem

from reliabn_gui.view.canvas.arc_mark import ArcMark
from reliabn_gui.view.theme import Theme, color

_HEAD_LENGTH, _HEAD_HALF_WIDTH = 9.0, 4.5
_LEAST_GAP = 16
_CLICK_WIDTH = 12
_REACH = 16


def _port(own: QRectF, other: QRectF, direction: QPointF) -> QPointF:
    """A point on the side that faces `direction`, leaning to the other end so that arcs fan out."""
    centre, offset = own.center(), other.center() - own.center()
    if direction.y():
        x = centre.x() + 0.42 * own.width() * offset.x() / (abs(offset.x()) + 260)
        return QPointF(x, centre.y() + direction.y() * own.height() / 2)
    y = centre.y() + 0.35 * own.height() * offset.y() / (abs(offset.y()) + 80)
    return QPointF(centre.x() + direction.x() * own.width() / 2, y)


def _direction(source: QRectF, target: QRectF) -> QPointF:
    gap = max(target.top() - source.bottom(), source.top() - target.bottom())
    side_gap = max(target.left() - source.right(), source.left() - target.right())
    offset = target.center() - source.center()
    if gap >= _LEAST_GAP or gap >= side_gap:
        return QPointF(0, math.copysign(1, offset.y()))
    return QPointF(math.copysign(1, offset.x()), 0)


class ArcItem(QGraphicsPathItem):
    """Made of Qt's own items, so that painting a thousand of them runs no Python."""

    def __init__(self) -> None:
        super().__init__()
        self._head = QGraphicsPolygonItem(self)
        self._head.setPen(Qt.PenStyle.NoPen)
        self.extent = QRectF()
        """All that it may paint on, or be clicked at."""
        self.mark: ArcMark | None = None
        self._style: tuple[str, bool, bool] | None = None

    def join(self, source: QRectF, target: QRectF) -> None:
        direction = _direction(source, target)
        start, tip = _port(source, target, direction), _port(target, source, -direction)
        end = tip - direction * _HEAD_LENGTH
        pull = direction * max(abs(QPointF.dotProduct(end - start, direction)) * 0.55, 8)
        path = QPainterPath(start)
        path.cubicTo(start + pull, end - pull, end)
        self.setPath(path)
        self.extent = path.controlPointRect().adjusted(-_REACH, -_REACH, _REACH, _REACH)
        across = QPointF(direction.y(), direction.x()) * _HEAD_HALF_WIDTH
        self._head.setPolygon(QPolygonF([tip, end + across, end - across]))
        self._place_mark()

    def set_mark(self, text: str, theme: Theme) -> bool:
        """Gives whether that was a change."""
        if (text, theme) == ((self.mark.text, self.mark.theme) if self.mark else ("", theme)):
            return False
        if self.mark:
            self.scene().removeItem(self.mark)
        self.mark = ArcMark(text, theme) if text else None
        if self.mark:
            self.scene().addItem(self.mark)
        self._place_mark()
        return True

    def _place_mark(self) -> None:
        if self.mark and not self.path().isEmpty():
            self.mark.setPos(self.path().pointAtPercent(0.5))
            self.extent = self.extent.united(self.mark.sceneBoundingRect())

    def set_style(self, shade: str, strong: bool, far: bool) -> bool:
        """Gives whether that was a change. From afar a line keeps a width that can be seen."""
        if (shade, strong, far) == self._style:
            return False
        self._style = (shade, strong, far)
        pen = QPen(color(shade), (2.4 if strong else 1.4) * (0.6 if far else 1))
        pen.setCosmetic(far)
        self.setPen(pen)
        self._head.setBrush(color(shade))
        self.setZValue(3 if strong else 2)
        return True

    def is_near(self, point: QPointF, scale: float) -> bool:
        if not self.extent.contains(point):
            return False
        stroker = QPainterPathStroker()
        stroker.setWidth(_CLICK_WIDTH / scale)
        return stroker.createStroke(self.path()).contains(point) or self._head.contains(point)
