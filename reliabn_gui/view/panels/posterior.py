"""The Posterior tab: the selected nodes, before against after the evidence."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QStackedWidget

from reliabn_gui.view.plots.description import BarPlot
from reliabn_gui.view.plots.posterior import posterior_plot
from reliabn_gui.view.plots.renderer import PlotView
from reliabn_gui.view.widgets import label
from reliabn_gui.view.workspace import Workspace

# The canvas answers a click first; the plot follows a frame later.
_DELAY_MILLISECONDS = 17


class PosteriorPanel(QStackedWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.view = PlotView()
        self.hint = label(role="muted", wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.addWidget(self.hint)
        self.addWidget(self.view)
        self._later = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._later.timeout.connect(self._refresh)
        workspace.results.changed.connect(self._later.start)
        workspace.document.selection_changed.connect(self._later.start)
        workspace.preferences.look_changed.connect(self._later.start)
        self._refresh()

    def plot(self) -> BarPlot | None:
        """The plot for the model as it stands, if its beliefs are known."""
        beliefs, look = self._workspace.results.current, self._workspace.look
        if beliefs is None or not beliefs.nodes:
            return None
        names, room = self._workspace.selection.nodes, PlotView.rows_that_fit(self.height())
        return posterior_plot(beliefs, names, look.digits, look.log_scale, room)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._later.start()

    def _refresh(self) -> None:
        results = self._workspace.results
        if plot := self.plot():
            self.setCurrentWidget(self.view)
            self.view.show_plot(plot, self._workspace.look.theme)
        elif not self._workspace.model.nodes:
            self._show_hint("The probabilities of the nodes that you select will be plotted here.")
        elif results.looks_stale:
            self._show_hint(
                str(results.problem or ("Updates are paused." if results.paused else "Updating…"))
            )

    def _show_hint(self, text: str) -> None:
        self.hint.setText(text)
        self.setCurrentWidget(self.hint)
