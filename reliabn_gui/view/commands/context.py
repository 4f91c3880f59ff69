"""What a command may act on."""

from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from reliabn_gui.view.canvas.view import Canvas
from reliabn_gui.view.panels.posterior import PosteriorPanel
from reliabn_gui.view.workspace import Workspace


@dataclass(frozen=True)
class Context:
    window: QWidget
    workspace: Workspace
    canvas: Canvas
    posterior: PosteriorPanel
    finder: QWidget

    def commit_typing(self) -> None:
        """Editors commit when they lose the focus, which a shortcut alone does not take."""
        self.canvas.setFocus()
