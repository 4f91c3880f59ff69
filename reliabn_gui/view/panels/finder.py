"""Finding a node, a note or a command from the keyboard."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QListWidget, QWidget

_WIDTH, _LEAST_WIDTH = 226, 100
_MOST_SHOWN = 12
_LIST_WIDTH = 440


class Candidate(NamedTuple):
    names: tuple[str, ...]
    """What it is called. The first is shown."""
    detail: str
    text: str
    """Further words to search."""
    choose: Callable[[], object]
    is_available: bool = True


def best_matches(query: str, candidates: Iterable[Candidate]) -> list[Candidate]:
    """Whole names first, then beginnings, then parts of names, then the further words."""
    query = query.casefold().strip()

    def rank(candidate: Candidate) -> int:
        names = [name.casefold() for name in candidate.names]
        tests = (
            query in names,
            any(name.startswith(query) for name in names),
            all(word in " ".join(names) for word in query.split()),
            all(word in " ".join([*names, candidate.text.casefold()]) for word in query.split()),
        )
        return tests.index(True) if any(tests) else -1

    ranked = [(place, each) for each in candidates if (place := rank(each)) >= 0]
    return [each for _, each in sorted(ranked, key=lambda pair: pair[0])][:_MOST_SHOWN]


class Finder(QLineEdit):
    left = Signal()

    def __init__(self, window: QWidget, candidates: Callable[[], Iterable[Candidate]]) -> None:
        super().__init__()
        self._window, self._candidates = window, candidates
        self._matches: list[Candidate] = []
        self.setProperty("role", "search")
        self.setAccessibleName("Find a node or command")
        self.narrow_by(0)
        self.list = QListWidget(window)
        self.list.setProperty("role", "popup")
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setFocusProxy(self)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.hide()
        self.list.itemClicked.connect(self._choose)
        self.textChanged.connect(self._search)

    def narrow_by(self, pixels: int) -> None:
        self.setFixedWidth(max(_WIDTH - max(pixels, 0), _LEAST_WIDTH))
        self.setPlaceholderText(f"Find{' a node or command' * (pixels <= 0)}   Ctrl+K")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down) and self._matches:
            step = 1 if event.key() == Qt.Key.Key_Down else -1
            self.list.setCurrentRow((self.list.currentRow() + step) % len(self._matches))
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._choose()
        elif event.key() == Qt.Key.Key_Escape:
            self.left.emit()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self.clear()

    def _search(self, query: str) -> None:
        found = list(self._candidates()) if query.strip() else []
        self._matches = best_matches(query, (each for each in found if each.is_available))
        self.list.setVisible(bool(query.strip()))
        self.list.clear()
        self.list.addItems(
            [f"{each.names[0]}   ·   {each.detail}" for each in self._matches]
            or [f"{each.names[0]}   ·   not available now" for each in best_matches(query, found)]
            or ["Nothing matches"]
        )
        self.list.setCurrentRow(0 if self._matches else -1)
        corner = self.mapTo(self._window, QPoint(self.width() - _LIST_WIDTH, self.height() + 4))
        height = self.list.sizeHintForRow(0) * self.list.count() + 12
        self.list.setGeometry(max(corner.x(), 0), corner.y(), _LIST_WIDTH, height)
        self.list.raise_()

    def _choose(self) -> None:
        if self._matches:
            chosen = self._matches[self.list.currentRow()]
            self.left.emit()
            chosen.choose()
