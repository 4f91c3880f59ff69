"""The Decide menu."""

from reliabn_gui.engine.decide.target import targets_of
from reliabn_gui.view.commands.command import Command, Menu, one_node
from reliabn_gui.view.commands.context import Context
from reliabn_gui.view.decide.panel import DecisionPanel
from reliabn_gui.view.decide.questions import PANELS


def _opening(kind: type[DecisionPanel]) -> Command:
    return Command(kind.title, lambda c: c.decide.open(kind), tip=kind.question)


def _use_as_target(c: Context) -> None:
    c.decide.targets.choose(targets_of(c.workspace.model.nodes[c.workspace.selection.nodes[0]])[0])
    c.decide.wanted.emit()


USE_AS_TARGET = Command("Use as Target", _use_as_target, enabled=one_node)
DECIDE = Menu("De&cide", (*map(_opening, PANELS), None, USE_AS_TARGET))
