"""A text box on the canvas."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from reliabn_gui.view.preferences import Look
from reliabn_gui.view.text import metrics
from reliabn_gui.view.theme import color, font

_WIDTH, _PADDING, _TEXT_SIZE = 260, 10, 12
_WRAPPED = int(Qt.TextFlag.TextWordWrap)


def note_size(text: str) -> tuple[float, float]:
    room = QRectF(0, 0, _WIDTH - 2 * _PADDING, 1e6)
    needed = metrics(_TEXT_SIZE).boundingRect(room, _WRAPPED, text)
    return max(needed.width() + 2, 60) + 2 * _PADDING, needed.height() + 2 * _PADDING


class NoteItem(QGraphicsItem):
    def __init__(self, index: int, text: str, look: Look) -> None:
        super().__init__()
        self.index = index
        self.text = text
        self._look = look
        self._selected = False
        self._box = QRectF(0, 0, *note_size(text))
        self.setZValue(-0.5)

    def card(self) -> QRectF:
        return self._box.translated(self.pos())

    def boundingRect(self) -> QRectF:
        return self._box.adjusted(-2, -2, 2, 2)

    def set_look(self, look: Look) -> None:
        self._look = look
        self.update()

    def set_selected(self, selected: bool) -> None:
        self._selected = selected
        self.update()

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        theme = self._look.theme
        painter.setPen(QPen(color(theme.accent), 2) if self._selected else QPen(color(theme.line)))
        painter.setBrush(color(theme.hover))
        painter.drawRoundedRect(self._box, 4, 4)
        painter.setPen(color(theme.text))
        painter.setFont(font(_TEXT_SIZE))
        inside = self._box.adjusted(_PADDING, _PADDING, -_PADDING, 0)
        painter.drawText(inside, _WRAPPED, self.text)
