"""What the mouse is in the middle of, in the tree."""

from collections.abc import Callable

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from reliabn_gui.model.errors import ReliaBNError
from reliabn_gui.model.nodes import Node
from reliabn_gui.view.canvas.gestures import Gesture
from reliabn_gui.view.document import Selection
from reliabn_gui.view.text import text_width
from reliabn_gui.view.theme import color, font
from reliabn_gui.view.tree.picture import Picture
from reliabn_gui.view.workspace import Workspace

_TEXT_SIZE = 12


class Band(Gesture):
    def __init__(
        self, workspace: Workspace, picture: Picture, start: QPointF, extend: bool
    ) -> None:
        self._document, self._picture, self._start = workspace.document, picture, start
        self._kept = workspace.selection.nodes if extend else []
        self._area = QRectF()

    def move(self, point: QPointF) -> None:
        self._area = QRectF(self._start, point).normalized().adjusted(0, 0, 0.01, 0.01)
        self._picture.selected = set(self._caught())

    def paint(self, painter: QPainter) -> None:
        wash = QColor(self._picture.look.theme.accent)
        painter.setPen(QPen(wash, 0))
        wash.setAlpha(30)
        painter.setBrush(wash)
        painter.drawRect(self._area)

    def clean_up(self) -> None:
        self._picture.selected = set(self._document.selection.nodes)

    def finish(self, point: QPointF) -> None:
        self._document.select(Selection(self._caught()))

    def _caught(self) -> tuple[str, ...]:
        geometry, area = self._picture.geometry, self._area
        inside = (s.name for s in geometry.spots_in(area) if geometry.box(s).intersects(area))
        return tuple(dict.fromkeys([*self._kept, *inside]))


class Carry(Gesture):
    """Take a node to a gate. The edit is tried on the way, so a refusal shows early."""

    def __init__(
        self,
        picture: Picture,
        title: str,
        attempt: Callable[[Node], object],
        commit: Callable[[str | None], object],
        source: tuple[str, QPointF] | None = None,
    ) -> None:
        """`source` is an existing node, and where it was picked up."""
        self._picture, self._title, self._source = picture, title, source
        self._attempt, self._commit = attempt, commit
        self._point: QPointF | None = None
        self._gate: str | None = None

    def move(self, point: QPointF) -> None:
        self._point, picture = point, self._picture
        hit = picture.geometry.hit(point)
        gate = hit.spot.name if hit else None
        if self._source and gate == self._source[0]:
            gate = None
        if gate == self._gate:
            return
        self._gate, self.refusal = gate, ""
        try:
            if gate is not None:
                self._attempt(picture.model.nodes[gate])
        except ReliaBNError as error:
            self.refusal = str(error)
        picture.target = None if self.refusal else gate

    def paint(self, painter: QPainter) -> None:
        if (point := self._point) is None:
            return
        theme = self._picture.look.theme
        shade = color(theme.error if self.refusal else theme.accent)
        pen = QPen(shade, 1.6, Qt.PenStyle.DashLine)
        pen.setCosmetic(True)
        painter.setPen(pen)
        if self._source:
            painter.drawLine(QLineF(self._source[1], point))
        # In pixels, so that it can be read at any zoom.
        corner = painter.worldTransform().map(point) + QPointF(10, -26)
        painter.save()
        painter.setWorldMatrixEnabled(False)
        box = QRectF(corner.x(), corner.y(), text_width(self._title, _TEXT_SIZE) + 16, 22)
        painter.setPen(shade)
        painter.setBrush(color(theme.surface))
        painter.drawRoundedRect(box, 5, 5)
        painter.setFont(font(_TEXT_SIZE))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self._title)
        painter.restore()

    def clean_up(self) -> None:
        self._picture.target = None

    def finish(self, point: QPointF) -> None:
        self._commit(self._gate)
