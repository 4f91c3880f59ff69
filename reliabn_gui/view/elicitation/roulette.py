"""Bins in which an expert stacks chips with the mouse or the arrow keys."""

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from reliabn_gui.engine.elicitation.chips import BINS
from reliabn_gui.model.numbers import format_level, format_rounded
from reliabn_gui.view.text import text_width
from reliabn_gui.view.theme import Theme, color, font

_SLOTS = 20
_SIDE, _TOP, _FOOT = 24, 20, 20


class Roulette(QWidget):
    changed = Signal()

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.chips = [0] * BINS
        self._edges: list[float] = []
        self._theme = theme
        self._current = 0
        self.setAccessibleName("Roulette")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFixedHeight(_TOP + 9 * _SLOTS + _FOOT)

    def show_bins(self, edges: list[float], chips: list[int]) -> None:
        self._edges, self.chips = edges, chips
        self.update()

    def slot(self, place: int, height: int) -> QRectF:
        """Where chip number `height`, from 1, lies in a bin."""
        width, step = (self.width() - 2 * _SIDE) / BINS, (self.height() - _TOP - _FOOT) / _SLOTS
        return QRectF(_SIDE + place * width, self.height() - _FOOT - height * step, width, step)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A click on a stack's top chip takes that chip away."""
        place, height = self._slot_at(event.position())
        self._stack(place, height - (height == self.chips[place]))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        place, height = self._slot_at(event.position())
        if place != self._current or abs(height - self.chips[place]) > 1:
            self._stack(place, height)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps = {
            Qt.Key.Key_Left: (-1, 0),
            Qt.Key.Key_Right: (1, 0),
            Qt.Key.Key_Up: (0, 1),
            Qt.Key.Key_Down: (0, -1),
        }
        if (step := steps.get(Qt.Key(event.key()))) is None:
            super().keyPressEvent(event)
            return
        place = (self._current + step[0]) % BINS
        self._stack(place, self.chips[place] + step[1])

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, total = self._theme, sum(self.chips)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            for place, count in enumerate(self.chips):
                empty = (
                    theme.selected if self.hasFocus() and place == self._current else theme.raised
                )
                for height in range(1, _SLOTS + 1):
                    painter.setBrush(color(theme.accent if height <= count else empty))
                    painter.drawRoundedRect(
                        self.slot(place, height).adjusted(2, 0.7, -2, -0.7), 3, 3
                    )
            painter.setFont(font(11))
            painter.setPen(color(theme.muted))
            for place, edge in enumerate(self._edges):
                text = format_rounded(edge, 2 if not 1e-3 <= abs(edge) < 1e5 else 3)
                painter.drawText(
                    QPointF(
                        self.slot(place, 0).left() - text_width(text, 11) / 2, self.height() - 5
                    ),
                    text,
                )
            if total:
                painter.drawText(
                    QPointF(_SIDE + 2, 13),
                    f"Chips placed: {total}. Each is worth {format_level(round(1 / total, 3))}.",
                )

    def _slot_at(self, point: QPointF) -> tuple[int, int]:
        first = self.slot(0, 1)
        place = int((point.x() - first.left()) // first.width())
        return min(max(place, 0), BINS - 1), int((first.bottom() - point.y()) // first.height()) + 1

    def _stack(self, place: int, height: int) -> None:
        self._current = place
        self.chips[place] = min(max(height, 0), _SLOTS)
        self.update()
        self.changed.emit()
