"""Refusing data that an order-dependent gate has a hand in."""

from collections.abc import Mapping

from reliabn_gui.model.data.base import DataSet
from reliabn_gui.model.data.records import Records
from reliabn_gui.model.errors import ImpossibleDataError
from reliabn_gui.model.nodes import Nodes


def check_uninfluenced(nodes: Nodes, data: Mapping[str, DataSet]) -> None:
    for data_set, each in data.items() if nodes.ordered else ():
        selecting = each.logged_if if isinstance(each, Records) else ()
        for name in (*each.observed, *selecting):
            if refusal := why_no_data(nodes, name):
                raise ImpossibleDataError(refusal, data_set)


def why_no_data(nodes: Nodes, name: str) -> str:
    """Empty if the node can have data."""
    if not (gate := nodes.ordering.influence_on(name)):
        return ""
    noun = nodes.ordered[gate].noun
    cause = f"is a {noun}" if name == gate else f"depends on the {noun} {gate}"
    return (
        f"{name} {cause}, and nothing can be learnt through such a gate. Give data on a part to a "
        "stand-alone part that shares its parameters."
    )
