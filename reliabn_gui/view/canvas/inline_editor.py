"""Editing a node's title or a note's text where it stands."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QRect, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QPlainTextEdit, QWidget


class InlineEditor(QPlainTextEdit):
    """Enter or leaving it commits, Escape abandons, and Shift+Enter starts a line in a note."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._commit: Callable[[str], object] | None = None
        self._multiline = False
        self.setTabChangesFocus(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.document().setDocumentMargin(2)
        self.hide()

    def begin(
        self, box: QRect, text: str, multiline: bool, commit: Callable[[str], object]
    ) -> None:
        self._commit, self._multiline = commit, multiline
        wrap = QPlainTextEdit.LineWrapMode
        self.setLineWrapMode(wrap.WidgetWidth if multiline else wrap.NoWrap)
        bars = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(
            bars.ScrollBarAsNeeded if multiline else bars.ScrollBarAlwaysOff
        )
        self.setPlainText(text)
        self.selectAll()
        height = max(box.height(), 90) if multiline else 31
        self.setGeometry(box.x(), box.y(), max(box.width(), 260 if multiline else 170), height)
        self.show()
        self.setFocus()

    def end(self, keep: bool = True) -> None:
        commit, self._commit = self._commit, None
        if commit is None:
            return
        if self.hasFocus() and (canvas := self.parentWidget()):
            canvas.setFocus()
        self.hide()
        if keep:
            text = self.toPlainText()
            commit(text.strip() if self._multiline else " ".join(text.split()))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            event.accept()
            if event.type() == QEvent.Type.KeyPress:
                self.end(keep=False)
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        new_line = self._multiline and event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif new_line:
            self.insertPlainText("\n")
        else:
            self.end()
        event.accept()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self.end()
