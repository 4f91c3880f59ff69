"""The list of findings, which may lie anywhere in a large network."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QSizePolicy, QWidget

from reliabn_gui.model.findings import Finding
from reliabn_gui.view import editing
from reliabn_gui.view.widgets import STRETCH, button, column, label, named, row, tooltip
from reliabn_gui.view.workspace import Workspace


class FindingsPanel(QWidget):
    node_picked = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._shown: Mapping[str, Finding] | None = None
        self.clear = button(
            "Clear",
            lambda: editing.retract(workspace, list(workspace.model.evidence)),
            "link",
            "Retract all findings.",
        )
        self.list = named(QListWidget(), "Findings")
        self.list.setProperty("role", "plain")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setWordWrap(True)
        self.list.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.list.setMinimumHeight(30)
        self.list.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        for signal in (self.list.itemClicked, self.list.itemActivated):
            signal.connect(lambda item: self.node_picked.emit(item.data(Qt.ItemDataRole.UserRole)))
        self.setLayout(
            column(row(label("EVIDENCE", "heading"), STRETCH, self.clear), self.list, spacing=0)
        )
        workspace.document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        evidence = self._workspace.model.evidence
        if evidence == self._shown:
            return
        self._shown = evidence
        self.clear.setEnabled(bool(evidence))
        self.list.clear()
        for name, finding in evidence.items():
            item = QListWidgetItem(finding.describe(name), self.list)
            item.setToolTip(tooltip(item.text()))
            item.setData(Qt.ItemDataRole.UserRole, name)
        if not evidence:
            QListWidgetItem("Click a node’s state.", self.list).setFlags(Qt.ItemFlag.NoItemFlags)
