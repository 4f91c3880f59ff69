"""The inputs of an order-dependent gate: their order, and how each spare waits."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from reliabn_gui.model.definitions.ordered import Spare
from reliabn_gui.model.edits import arcs
from reliabn_gui.model.edits.spares import set_dormancy
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import Node
from reliabn_gui.model.numbers import format_exact, parse_probability
from reliabn_gui.model.wording import listed
from reliabn_gui.view import editing
from reliabn_gui.view.dialogs.linking import ask_input
from reliabn_gui.view.dialogs.removal import delete
from reliabn_gui.view.document import Selection
from reliabn_gui.view.roles import roles
from reliabn_gui.view.widgets import STRETCH, button, column, label, list_grid, row, tooltip
from reliabn_gui.view.workspace import Workspace

ROLE, INPUT, DORMANCY = range(3)
_WORDS = {"cold": 0.0, "hot": 1.0}
_ROW_HEIGHT, _LEAST_ROWS = 28, 3


class OrderEditor(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._name = workspace, ""
        self._inputs: tuple[str, ...] = ()
        self.grid = list_grid("Inputs")
        self.grid.setColumnCount(3)
        self.grid.setHorizontalHeaderLabels(["Role", "Input", "Dormancy"])
        triggers = QTableWidget.EditTrigger
        self.grid.setEditTriggers(triggers.EditKeyPressed | triggers.AnyKeyPressed)
        self.grid.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        self.grid.setMinimumHeight(_LEAST_ROWS * _ROW_HEIGHT)
        header = self.grid.horizontalHeader()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(INPUT, QHeaderView.ResizeMode.Stretch)
        self.link = button("Link…", self._link, tip="Make an existing node the last input.")
        self.remove = button("Remove", self._remove, tip="The node itself stays.")
        self.up = button("Up", lambda: self._move(-1))
        self.down = button("Down", lambda: self._move(1))
        self.sharing = label(role="muted", wrap=True)
        layout = column(
            self.grid, row(self.link, self.remove, STRETCH, self.up, self.down), self.sharing
        )
        layout.setStretchFactor(self.grid, 1000)
        layout.addStretch(1)
        self.setLayout(layout)
        self.grid.itemClicked.connect(self._begin_typing)
        self.grid.itemChanged.connect(self._set_dormancy)
        self.grid.currentCellChanged.connect(self._enable)

    @property
    def _gate(self) -> Node:
        return self._workspace.model.nodes[self._name]

    def show_node(self, name: str) -> None:
        """Items are reused, because this can run within one's own change signal."""
        place = self.grid.currentRow() if name == self._name else -1
        current = self._inputs[place] if place >= 0 else None
        nodes, self._name = self._workspace.model.nodes, name
        gate = self._gate.definition
        inputs = self._inputs = self._gate.parents
        waiting = gate.dormancies(inputs) if isinstance(gate, Spare) else {}
        with QSignalBlocker(self.grid):
            self.grid.setRowCount(len(inputs))
            for line, (each, role) in enumerate(roles(self._gate).items()):
                self._put(line, ROLE, role)
                self._put(line, INPUT, each, nodes[each].title)
                if each in waiting:
                    tip = "From 0 (cold) to 1 (hot): how fast it ages while it waits."
                    self._put(line, DORMANCY, format_exact(waiting[each]), tip)
                else:
                    self._put(line, DORMANCY, "")
            place = inputs.index(current) if current in inputs else min(place, len(inputs) - 1)
            self.grid.setCurrentCell(place, max(self.grid.currentColumn(), 0))
        self.grid.setColumnHidden(DORMANCY, not isinstance(gate, Spare))
        self.grid.setMaximumHeight(max(len(inputs) + 2, _LEAST_ROWS) * _ROW_HEIGHT)
        self.sharing.setText(self._about_sharing(list(waiting)))
        self.sharing.setVisible(isinstance(gate, Spare))
        self._enable()

    def _put(self, line: int, place: int, text: str, tip: str = "") -> None:
        if (item := self.grid.item(line, place)) is None:
            self.grid.setItem(line, place, item := QTableWidgetItem())
        item.setText(text)
        item.setToolTip(tooltip(tip))
        flags = item.flags() | Qt.ItemFlag.ItemIsEditable
        item.setFlags(flags if place == DORMANCY and text else flags & ~Qt.ItemFlag.ItemIsEditable)

    def _about_sharing(self, spares: list[str]) -> str:
        nodes, lines = self._workspace.model.nodes, []
        for spare in spares:
            users = [n for n in nodes.children[spare] if isinstance(nodes[n].definition, Spare)]
            if others := [name for name in users if name != self._name]:
                lines.append(f"{spare} is shared with {listed(others, 4)}.")
        if not lines:
            return "To share a spare, link it to each gate that may take it."
        return " ".join([*lines, "The first gate to need a spare keeps it."])

    def _enable(self) -> None:
        place = self.grid.currentRow()
        self.remove.setEnabled(place >= 0)
        self.up.setEnabled(place > 0)
        self.down.setEnabled(0 <= place < self.grid.rowCount() - 1)

    def _move(self, step: int) -> None:
        order, place = list(self._inputs), self.grid.currentRow()
        order.insert(place + step, order.pop(place))
        self._workspace.edit("Reorder Inputs", lambda m: arcs.reorder_parents(m, self._name, order))

    def _remove(self) -> None:
        arc = (self._inputs[self.grid.currentRow()], self._name)
        delete(self, self._workspace, Selection(arcs=(arc,)))

    def _link(self) -> None:
        workspace, gate = self._workspace, self._name
        ask_input(self.window(), workspace, gate, lambda n: editing.connect(workspace, [n], gate))

    def _begin_typing(self, item: QTableWidgetItem) -> None:
        if item.flags() & Qt.ItemFlag.ItemIsEditable:
            self.grid.editItem(item)

    def _set_dormancy(self, item: QTableWidgetItem) -> None:
        spare, text, gate = self._inputs[item.row()], item.text().strip(), self._name

        def edit(model: Model) -> Model:
            return set_dormancy(model, spare, _dormancy(text))

        self._workspace.edit("Set Dormancy", edit)
        self.show_node(gate)


def _dormancy(text: str) -> float:
    try:
        return _WORDS[text.lower()] if text.lower() in _WORDS else float(parse_probability(text))
    except ModelError:
        raise ModelError(
            f"A dormancy is a number from 0 (cold) to 1 (hot), not {text!r}."
        ) from None
