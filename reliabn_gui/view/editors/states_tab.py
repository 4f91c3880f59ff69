"""The inspector's tab for a node's states and the order of its parents."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from reliabn_gui.model.definitions.damage import DamageIndex
from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.noisy import NoisyGate
from reliabn_gui.model.definitions.ordered import OrderDependent
from reliabn_gui.model.edits import arcs, states
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import Node
from reliabn_gui.model.wording import unused_name
from reliabn_gui.view.dialogs.removal import delete, remove_state
from reliabn_gui.view.document import Selection
from reliabn_gui.view.widgets import STRETCH, button, column, label, row
from reliabn_gui.view.workspace import Message, Workspace

_NAME = Qt.ItemDataRole.UserRole


class _OrderedList(QListWidget):
    """Asks for a new order, by drag or by button, and leaves it to the model to make it."""

    reordered = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.up = button("Up", lambda: self._move_to(self.currentRow() - 1))
        self.down = button("Down", lambda: self._move_to(self.currentRow() + 1))
        self.currentRowChanged.connect(self._enable)

    def names(self) -> list[str]:
        return [self.item(place).data(_NAME) for place in range(self.count())]

    def current(self) -> str:
        return self.names()[self.currentRow()]

    def show_names(self, names: Sequence[str]) -> list[QListWidgetItem]:
        """Items are reused, because this can run within one's own change signal."""
        place, current = self.currentRow(), self.current() if self.currentRow() >= 0 else None
        while self.count() > len(names):
            self.takeItem(self.count() - 1)
        while self.count() < len(names):
            self.addItem("")
        items = [self.item(index) for index in range(len(names))]
        for item, name in zip(items, names, strict=True):
            item.setText(name)
            item.setData(_NAME, name)
        self.setCurrentRow(
            names.index(current) if current in names else min(max(place, 0), len(names) - 1)
        )
        self._enable()
        return items

    def dropEvent(self, event: QDropEvent) -> None:
        target = self.indexAt(event.position().toPoint()).row()
        event.setDropAction(Qt.DropAction.IgnoreAction)
        event.accept()
        self.setState(QListWidget.State.NoState)
        self._move_to(self.count() - 1 if target < 0 else target)

    def _move_to(self, place: int) -> None:
        names = self.names()
        names.insert(place, names.pop(self.currentRow()))
        self.reordered.emit(names)

    def _enable(self) -> None:
        self.up.setEnabled(self.currentRow() > 0)
        self.down.setEnabled(0 <= self.currentRow() < self.count() - 1)


class StatesTab(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._name = ""
        self.states = _OrderedList("States")
        self.parents = _OrderedList("Parents")
        self.add_state = button("Add", self._add_state)
        self.remove_state = button(
            "Remove", lambda: remove_state(self, workspace, self._name, self.states.current())
        )
        self.remove_parent = button("Remove", self._remove_parent)
        self.setLayout(
            column(
                label("STATES", "heading"),
                label(
                    "Tick the states that count as failure. Double-click to rename.",
                    "muted",
                    wrap=True,
                ),
                self.states,
                row(self.add_state, self.remove_state, STRETCH, self.states.up, self.states.down),
                label(),
                label("PARENTS", "heading"),
                self.parents,
                row(self.remove_parent, STRETCH, self.parents.up, self.parents.down),
                margin=14,
            )
        )
        self.states.itemChanged.connect(self._state_edited)
        self.states.reordered.connect(
            lambda order: workspace.edit(
                "Reorder States", lambda m: states.reorder_states(m, self._name, order)
            )
        )
        self.parents.reordered.connect(self._reorder_parents)

    @property
    def _node(self) -> Node:
        return self._workspace.model.nodes[self._name]

    def show_node(self, name: str) -> None:
        self._name = name
        node = self._node
        with QSignalBlocker(self.states):
            for item, fails in zip(self.states.show_names(node.states), node.failing, strict=True):
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
                item.setCheckState(Qt.CheckState.Checked if fails else Qt.CheckState.Unchecked)
        self.parents.show_names(node.inputs)
        self.remove_state.setEnabled(len(node.states) > 1)
        self.remove_parent.setEnabled(bool(node.inputs))

    def _add_state(self) -> None:
        state = unused_name("New state", self._node.states)
        order, name = [*self._node.states, state], self._name
        if isinstance(self._node.definition, DamageIndex) and self._node.failing[-1]:
            order[-2:] = order[-1], order[-2]  # nothing is worse than its failure

        def added(model: Model) -> Model:
            model = states.add_state(model, name, state)
            return model if order[-1] == state else states.reorder_states(model, name, order)

        if self._workspace.edit("Add State", added):
            self.states.setCurrentRow(order.index(state))
            self.states.setFocus()
            self.states.editItem(self.states.currentItem())

    def _reorder_parents(self, order: list[str]) -> None:
        workspace, name = self._workspace, self._name
        is_made = workspace.edit("Reorder Parents", lambda m: arcs.reorder_parents(m, name, order))
        if is_made and list(self._node.inputs) != order:
            workspace.say(Message("Parents in the previous slice always come first."))

    def _remove_parent(self) -> None:
        arc = (self.parents.current(), self._name)
        delete(self, self._workspace, Selection(arcs=(arc,)))

    def _state_edited(self, item: QListWidgetItem) -> None:
        name, state, text = self._name, item.data(_NAME), item.text().strip()
        if text != state:
            self._workspace.edit(
                "Rename State", lambda m: states.rename_state(m, name, state, text)
            )
        elif (item.checkState() == Qt.CheckState.Checked) != (state in self._node.failure_states):
            failures = self._node.failure_states ^ {state}
            if len(failures) == 2 and isinstance(
                self._node.definition, Gate | NoisyGate | OrderDependent
            ):
                failures = frozenset([state])  # a gate has exactly one
            self._workspace.edit(
                "Mark Failure", lambda m: states.set_failure_states(m, name, failures)
            )
        self.show_node(name)
