"""A design change: what a scenario does differently to one node."""

from collections.abc import Iterator
from dataclasses import dataclass

from reliabn_gui.model.definitions.base import Definition
from reliabn_gui.model.definitions.ordered import Dependency, InSequence, Spare
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.parameter import Parameter
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.numbers import format_rounded
from reliabn_gui.model.priors.base import check_number
from reliabn_gui.model.priors.prior import Prior
from reliabn_gui.model.wording import listed

LEAST_FACTOR, MOST_FACTOR = 1e-12, 1e12


@dataclass(frozen=True)
class Defined:
    """Another table, law or gate, for the states and parents that the node has."""

    definition: Definition

    def __post_init__(self) -> None:
        if not isinstance(self.definition, Definition):
            raise ModelError(
                f"A change takes a Table, a Gate or the like, not {self.definition!r}."
            )


@dataclass(frozen=True)
class Redesigned(Defined):
    """A new part. The data do not teach it, except through a shared parameter that it names."""


@dataclass(frozen=True)
class Reassessed(Defined):
    """Another prior for the same part, which is fitted to the data again."""


@dataclass(frozen=True)
class Scaled:
    """The fitted part, with its constant rate or else its probability of failure × `factor`."""

    factor: float

    def __post_init__(self) -> None:
        check_number(self.factor, "The factor", LEAST_FACTOR, MOST_FACTOR)
        object.__setattr__(self, "factor", float(self.factor))


@dataclass(frozen=True)
class DesignedOut:
    """The node never fails."""


Change = Redesigned | Reassessed | Scaled | DesignedOut


def rate_slot(nodes: Nodes, name: str) -> str:
    """The slot through which a part's constant rate can be scaled; empty if there is none."""
    part = nodes.timed.get(name)
    if part is None or not part.form.is_memoryless or nodes[name].group:
        return ""
    key = part.form.keys[-1]
    return key if key == "rate" or isinstance(part.values[key], float) else ""


def is_plain_number(nodes: Nodes, name: str) -> bool:
    node = nodes[name]
    is_alone = not (node.inputs or node.group or node.definition.uncertainty)
    return is_alone and type(node.definition) is Table and len(node.states) == 2


def in_words(change: Change, nodes: Nodes, name: str) -> str:
    """To follow the node's name."""
    if isinstance(change, Scaled):
        what = "rate" if rate_slot(nodes, name) else "probability"
        return f"{what} × {format_rounded(change.factor)}"
    if isinstance(change, DesignedOut):
        return "designed out"
    return "redesigned" if isinstance(change, Redesigned) else "changed prior"


def shared_in(definition: Definition) -> Iterator[Prior | Parameter]:
    doubts = definition.uncertainty
    own = definition.parameters if isinstance(definition, Timed) else doubts and doubts.priors
    yield from (each for each in own or () if each.name)


def shared_by_name(nodes: Nodes) -> dict[str, Prior | Parameter]:
    return {**nodes.parameters, **nodes.life_parameters}


def check_change(change: Change, nodes: Nodes, name: str) -> None:
    """Raise unless it can be made to the node as it is now."""
    node = nodes.get_node(name)
    if isinstance(change, Defined):
        change.definition.check(nodes.family(name))
        return
    if len(set(node.failing)) < 2:
        raise ModelError(f"{name} needs a failure state and another one.")
    if isinstance(change, Scaled):
        _check_factor(change.factor, nodes, name)
    elif isinstance(node.definition, Spare | InSequence):
        raise ModelError(f"{name} also decides when its inputs age, so design those out instead.")


def _check_factor(factor: float, nodes: Nodes, name: str) -> None:
    node, ordering = nodes[name], nodes.ordering
    if rate_slot(nodes, name):
        return
    if is_plain_number(nodes, name):
        failure = float(node.definition.expanded(nodes.family(name))[0] @ node.failing)
        if failure * factor > 1:
            raise ModelError(f"That factor takes the probability of {name} above 1.")
        return
    if isinstance(node.definition, Dependency):
        raise ModelError(f"The dependency {name} has no probability of its own to scale.")
    if name in ordering.module_of or name in ordering.acting_on:
        gates = ordering.acting_on.get(name) or ordering.module_of[name].gates
        raise ModelError(
            f"For {listed(gates, 3)} it matters when {name} fails, so only a constant rate or an "
            "exact probability can be scaled there. Redesign the part instead."
        )
    if factor > 1:
        raise ModelError(
            f"A factor above 1 could take the probability of {name} above 1, so only a constant "
            "rate or an exact probability takes one. Redesign the part instead."
        )
