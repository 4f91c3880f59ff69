"""The list of findings, which may lie anywhere in a large network."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QSizePolicy, QWidget

from reliabn_gui.view import editing
from reliabn_gui.view.slices.words import in_order
from reliabn_gui.view.theme import color, font
from reliabn_gui.view.widgets import STRETCH, button, column, label, named, row, tooltip
from reliabn_gui.view.workspace import Workspace


class FindingsPanel(QWidget):
    node_picked = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._listed: object = None
        self._slices: list[int | None] = []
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
            signal.connect(self._pick)
        self.setLayout(
            column(row(label("EVIDENCE", "heading"), STRETCH, self.clear), self.list, spacing=0)
        )
        workspace.document.changed.connect(self._refresh)
        workspace.preferences.look_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        model, theme = self._workspace.model, self._workspace.look.theme
        evidence, shown = model.evidence, (None, model.settings.slicing.shown)
        if (evidence, model.nodes.is_dynamic) != self._listed:
            self._listed = (evidence, model.nodes.is_dynamic)
            self._fill()
        for place, number in enumerate(self._slices if model.nodes.is_dynamic else ()):
            self.list.item(place).setForeground(
                color(theme.text if number in shown else theme.muted)
            )
            self.list.item(place).setFont(font(13, number in shown))
        if model.nodes.is_dynamic and shown[1] in self._slices:
            first = self.list.item(self._slices.index(shown[1]))
            if not self.list.underMouse():  # a line must not move from under a click
                self.list.scrollToItem(first, QListWidget.ScrollHint.PositionAtTop)

    def _pick(self, item: QListWidgetItem) -> None:
        if (key := item.data(Qt.ItemDataRole.UserRole)) is not None:
            node, number = self._workspace.model.locate(key)
            if number is not None:
                editing.show_slice(self._workspace, number)
            self.node_picked.emit(node.name)

    def _fill(self) -> None:
        model = self._workspace.model
        evidence, keys = model.evidence, in_order(model, model.evidence)
        self._slices = [model.locate(key)[1] for key in keys]
        self.clear.setEnabled(bool(evidence))
        self.list.clear()
        for key in keys:
            item = QListWidgetItem(evidence[key].describe(key), self.list)
            item.setToolTip(tooltip(item.text()))
            item.setData(Qt.ItemDataRole.UserRole, key)
        if not evidence:
            QListWidgetItem("Click a node’s state.", self.list).setFlags(Qt.ItemFlag.NoItemFlags)
