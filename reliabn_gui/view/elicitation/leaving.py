"""Keeping a stray Esc from costing an interview."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog

from reliabn_gui.view.dialogs.questions import Question
from reliabn_gui.view.widgets import label


class AskBeforeDiscarding(QObject):
    """Esc and the window's close button ask first. Cancel says what it does, and does not ask."""

    def __init__(self, dialog: QDialog, has_work: Callable[[], bool]) -> None:
        super().__init__(dialog)
        self._has_work = has_work
        dialog.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        leaves = (event.type() == QEvent.Type.Close and event.spontaneous()) or (
            event.type() == QEvent.Type.KeyPress
            and isinstance(event, QKeyEvent)
            and event.key() == Qt.Key.Key_Escape
        )
        if not (leaves and isinstance(watched, QDialog) and self._has_work()):
            return False
        text = label("They have not been applied.", wrap=True)
        answers = {"Discard": watched.reject}
        question = Question(watched, "Discard these answers?", [text], answers, "Keep Editing")
        question.buttons["Keep Editing"].setDefault(True)
        question.buttons["Keep Editing"].setFocus()
        question.open()
        event.setAccepted(event.type() != QEvent.Type.Close)
        return True
