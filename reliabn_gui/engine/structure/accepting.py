"""Carrying out suggested changes to the arcs."""

from collections.abc import Collection, Iterable

from reliabn_gui.engine.relevance import prior_of
from reliabn_gui.engine.structure.suggestions import Suggestion
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.edits.arcs import add_arc, remove_arc
from reliabn_gui.model.edits.data import blank_tables, start_from
from reliabn_gui.model.edits.nodes import set_definition
from reliabn_gui.model.model import Model


def accepted(model: Model, suggestions: Collection[Suggestion]) -> Model:
    """A table that loses a parent is averaged over it, and one that gains a parent is repeated."""
    before = model
    for action, parent, child, _, _ in suggestions:
        if action != "add":
            ends = (parent, child) if action == "remove" else (child, parent)
            model = remove_arc(model, *ends, lambda name: prior_of(before, name))
    gaining = [each for each in suggestions if each.action != "remove"]
    for each in gaining:
        model = add_arc(model, each.parent, each.child)
    blank = blank_tables(model, (each.child for each in gaining))
    return start_from(model, blank, "uniform", blank_only=True)


def untaught(model: Model, suggestions: Iterable[Suggestion]) -> list[str]:
    """The tables in which data cannot tell a new parent's states apart."""
    found = []
    for name in dict.fromkeys(each.child for each in suggestions if each.action != "remove"):
        doubts = model.nodes[name].definition.uncertainty
        if doubts is None or doubts.priors or not doubts.uncertain.all():
            found.append(name)
    return found


def left_to_the_records(model: Model, names: Collection[str]) -> Model:
    for name in names:
        model = set_definition(model, name, Table.blank(model.nodes.family(name)))
    return start_from(model, names, "uniform")
