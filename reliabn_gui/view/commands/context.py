"""What a command may act on."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from PySide6.QtWidgets import QWidget

from reliabn_gui.view.analysis.cut_sets import CutSetsPanel
from reliabn_gui.view.analysis.importance import ImportancePanel
from reliabn_gui.view.canvas.sheet import Sheet
from reliabn_gui.view.canvas.views import Views
from reliabn_gui.view.data.panel import DataPanel
from reliabn_gui.view.decide.tab import DecideTab
from reliabn_gui.view.editors.table_editor import TableEditor
from reliabn_gui.view.plots.description import Plot
from reliabn_gui.view.workspace import Workspace


class PlotPanel(Protocol):
    def isVisible(self) -> bool: ...

    def plot(self) -> Plot | None: ...


@dataclass(frozen=True)
class Context:
    window: QWidget
    workspace: Workspace
    views: Views
    plots: Sequence[PlotPanel]
    """The first serves when none is on view."""
    data: DataPanel
    table: TableEditor
    finder: QWidget
    importance: ImportancePanel
    cut_sets: CutSetsPanel
    decide: DecideTab

    @property
    def canvas(self) -> Sheet:
        """The network or the tree, whichever is on view."""
        return self.views.shown

    def commit_typing(self) -> None:
        """Editors commit when they lose the focus, which a shortcut alone does not take."""
        widget: QWidget | None = self.window.focusWidget()
        if widget is not None:
            widget.clearFocus()
        # Hand it back, or the next Backspace would go to the canvas and delete a node.
        while widget is not None and not widget.isVisible():
            widget = widget.parentWidget()
        if widget is not None:
            widget.setFocus()
