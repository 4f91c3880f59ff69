"""A house event: a switch that turns a part of a fault tree on or off."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from reliabn_gui.model.definitions.base import Definition, Factor
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.variable import Family, Rewiring, StateChange


@dataclass(frozen=True)
class House(Definition):
    """If it `occurs`, the node is in its failure state for certain, and otherwise never."""

    occurs: bool

    def __post_init__(self) -> None:
        if not isinstance(self.occurs, bool):
            raise ModelError(f"A house event is True or False, not {self.occurs!r}.")

    @property
    def kind(self) -> str:
        return "house"

    def caption(self, family: Family) -> str:
        return "house"

    def explanation(self, family: Family) -> str:
        return (
            "A condition that you set, such as a train being out for maintenance. While it is "
            "switched on, gates count it as failed. It is never in a cut set."
        )

    def check(self, family: Family) -> None:
        node = family.child
        if family.parents:
            raise ModelError(f"{node.name} is a house event, so it cannot have inputs.")
        if len(node.states) != 2 or len(node.failure_states) != 1:
            raise ModelError(
                f"As a house event, {node.name} needs exactly two states, one of them marked as "
                "failure."
            )

    def factors(self, family: Family) -> list[Factor]:
        return [Factor((0,), np.array([f == self.occurs for f in family.child.failing], float))]

    def rewired(self, change: Rewiring) -> Self:
        return self

    def restated(self, family: Family, change: StateChange) -> Self:
        return self
