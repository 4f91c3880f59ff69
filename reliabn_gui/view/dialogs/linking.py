"""Picking one node among many by typing a part of its name."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QListWidget, QWidget

from reliabn_gui.model.definitions.ordered import Dependency
from reliabn_gui.model.nodes import Node
from reliabn_gui.view.dialogs.questions import Question
from reliabn_gui.view.widgets import named
from reliabn_gui.view.workspace import Message, Workspace


class _Filter(QLineEdit):
    def __init__(self, found: QListWidget) -> None:
        super().__init__(placeholderText="Type a part of its name or label")
        self._found = found

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            QApplication.sendEvent(self._found, event)
        else:
            super().keyPressEvent(event)


def ask_node(
    parent: QWidget, title: str, nodes: Sequence[Node], verb: str, then: Callable[[str], object]
) -> None:
    found = named(QListWidget(), "Nodes")
    found.setUniformItemSizes(True)
    field = named(_Filter(found), "Filter")
    matches: list[Node] = []
    answers = {verb: lambda: then(matches[found.currentRow()].name)}
    question = Question(parent, title, [field, found], answers)

    def search(typed: str) -> None:
        query = typed.casefold().strip()
        matches[:] = sorted(
            (n for n in nodes if all(w in f"{n.name} {n.label}".casefold() for w in query.split())),
            key=lambda node: node.name.casefold() != query,
        )
        found.clear()
        found.addItems([f"{n.name}   ·   {n.label}" if n.label else n.name for n in matches])
        found.setCurrentRow(0)
        question.buttons[verb].setEnabled(bool(matches))

    field.textChanged.connect(search)
    found.itemDoubleClicked.connect(lambda: question.buttons[verb].click())
    search("")
    question.open()
    field.setFocus()


def ask_input(
    parent: QWidget, workspace: Workspace, gate: str, then: Callable[[str], object]
) -> None:
    """Offer the nodes that could become an input of a gate."""
    nodes = workspace.model.nodes
    barred = {*nodes.with_descendants([gate]), *nodes[gate].parents}
    barred.update(name for name, each in nodes.ordered.items() if isinstance(each, Dependency))
    if free := [node for name, node in nodes.items() if name not in barred]:
        ask_node(parent, f"Link an input to {gate}", free, "Link", then)
    else:
        workspace.say(Message(f"Every other node is an input of {gate}, or lies above it."))
