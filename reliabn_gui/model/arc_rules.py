"""Arcs that a search for a structure must keep, or may not suggest."""

from collections.abc import Mapping
from dataclasses import dataclass

from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.nodes import Nodes

Arc = tuple[str, str]


@dataclass(frozen=True)
class ArcRules:
    required: tuple[Arc, ...] = ()
    forbidden: tuple[Arc, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.required or self.forbidden)

    def check(self, nodes: Nodes) -> None:
        for parent, child in (*self.required, *self.forbidden):
            if nodes.get_node(parent) is nodes.get_node(child):
                raise ModelError(f"An arc cannot lead from {parent} to itself.")
        for parent, child in set(self.required).intersection(self.forbidden):
            raise ModelError(f"The arc {parent} → {child} cannot be required and forbidden.")

    def without(self, arc: Arc) -> "ArcRules":
        return ArcRules(
            *(tuple(a for a in own if a != arc) for own in (self.required, self.forbidden))
        )

    def requiring(self, arc: Arc) -> "ArcRules":
        rest = self.without(arc)
        return ArcRules((*rest.required, arc), rest.forbidden)

    def forbidding(self, arc: Arc) -> "ArcRules":
        rest = self.without(arc)
        return ArcRules(rest.required, (*rest.forbidden, arc))

    def renamed(self, names: Mapping[str, str]) -> "ArcRules":
        """`names` has the new name of each node that is still there."""

        def followed(arcs: tuple[Arc, ...]) -> tuple[Arc, ...]:
            return tuple((names[p], names[c]) for p, c in arcs if p in names and c in names)

        return ArcRules(followed(self.required), followed(self.forbidden))
