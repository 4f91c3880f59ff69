"""The menus of findings for the selected node."""

from functools import partial

from PySide6.QtWidgets import QMenu

from reliabn_gui.model.edits import evidence
from reliabn_gui.model.findings import Forced, Observed, RuledOut
from reliabn_gui.model.numbers import format_distribution
from reliabn_gui.view import editing
from reliabn_gui.view.canvas.face import is_computed
from reliabn_gui.view.commands.context import Context
from reliabn_gui.view.dialogs.likelihood import LikelihoodDialog
from reliabn_gui.view.widgets import add_item


def fill_observe(context: Context, menu: QMenu) -> None:
    workspace = context.workspace
    for name, state, text in _states(context):
        chosen = workspace.model.shown_evidence.get(name) == Observed(state)
        add_item(menu, text, partial(editing.observe, workspace, name, state), chosen)


def fill_rule_out(context: Context, menu: QMenu) -> None:
    workspace = context.workspace
    for name, state, text in _states(context):
        finding = workspace.model.shown_evidence.get(name)
        edit = partial(evidence.toggle_ruled_out, name=name, state=state)
        chosen = isinstance(finding, RuledOut) and state in finding.states
        add_item(menu, text, partial(workspace.edit_evidence, "Rule Out", edit), chosen)


def fill_force(context: Context, menu: QMenu) -> None:
    workspace = context.workspace
    for name, state, text in _states(context):
        edit = partial(evidence.toggle_finding, name=name, finding=Forced(state))
        chosen = workspace.model.shown_evidence.get(name) == Forced(state)
        add_item(menu, text, partial(workspace.edit_evidence, "Force", edit), chosen)


def fill_scenarios(context: Context, menu: QMenu) -> None:
    workspace = context.workspace
    for name, scenario in workspace.model.scenarios.items():
        applied = scenario.evidence == workspace.model.evidence and not scenario.changes
        add_item(menu, name, partial(editing.apply_scenario, workspace, name), applied)


def enter_likelihood(context: Context) -> None:
    LikelihoodDialog(context.window, context.workspace, context.workspace.selection.nodes[0]).open()


def _states(context: Context) -> list[tuple[str, str, str]]:
    """The selected node's name with each of its states, and that state's text in a menu."""
    workspace = context.workspace
    if (name := workspace.selection.single_node) is None:
        return []
    states = workspace.model.nodes[name].states
    if (beliefs := workspace.results.current) is None or not is_computed(beliefs.after[name]):
        return [(name, state, state) for state in states]
    texts = format_distribution(list(beliefs.after[name].values()), workspace.look.digits)
    texts = ["≈" * bool(beliefs.sampled) + text for text in texts]
    return [(name, state, f"{state}\t{text}") for state, text in zip(states, texts, strict=True)]
