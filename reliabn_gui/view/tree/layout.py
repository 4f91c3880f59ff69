"""A tidy layout: each gate centred over its inputs, and subtrees as close as their edges allow."""

from collections.abc import Collection
from dataclasses import dataclass, field

from reliabn_gui.view.tree.outline import Outline

_BETWEEN_FAMILIES, _BETWEEN_TOPS = 1.1, 1.4

Use = tuple[str | None, str]
"""A gate and one of its inputs, or None and a top."""


@dataclass(eq=False, slots=True)
class Spot:
    """One appearance of a node."""

    name: str
    gate: "Spot | None"
    depth: int
    is_transfer: bool = False
    is_folded: bool = False
    inputs: "list[Spot]" = field(default_factory=list, repr=False)
    column: float = 0.0
    """Of its centre. Neighbours are at least 1 apart."""

    @property
    def use(self) -> Use:
        return (self.gate.name if self.gate else None, self.name)


def laid_out(outline: Outline, folded: Collection[str]) -> list[list[Spot]]:
    """The spots on view, in rows from the top, each from left to right."""
    rows, row = [], [Spot(name, None, 0) for name in outline.tops]
    while row:
        rows.append(row)
        for spot in row:
            if inputs := outline.nodes[spot.name].parents:
                spot.is_transfer = outline.homes[spot.name] != spot.use[0]
                spot.is_folded = not spot.is_transfer and spot.name in folded
                if not (spot.is_transfer or spot.is_folded):
                    spot.inputs = [Spot(name, spot, spot.depth + 1) for name in inputs]
        row = [each for spot in row for each in spot.inputs]
    if rows:
        _place(rows)
    return rows


@dataclass(slots=True)
class _Edge:
    """One side of a subtree, deepest level first. The shift spares moving each level."""

    columns: list[float]
    shift: float = 0.0

    def at(self, level: int) -> float:
        return self.columns[-1 - level] + self.shift

    def before(self, other: "_Edge") -> "_Edge":
        """This edge, continued by the other where that goes deeper."""
        if len(other.columns) <= len(self.columns):
            return self
        other.columns[-len(self.columns) :] = [c + self.shift - other.shift for c in self.columns]
        return other


def _place(rows: list[list[Spot]]) -> None:
    """After Reingold and Tilford: upwards relative to each gate, then downwards for good."""
    edges: dict[Spot, tuple[_Edge, _Edge]] = {}
    for row in reversed(rows):
        for spot in row:
            sides = _packed(spot.inputs, edges, 1) if spot.inputs else (_Edge([]), _Edge([]))
            for side in sides:
                side.columns.append(-side.shift)
            edges[spot] = sides
    _packed(rows[0], edges, _BETWEEN_TOPS)
    for row in rows:
        for spot in row:
            spot.column += spot.gate.column if spot.gate else 0


def _packed(
    spots: list[Spot], edges: dict[Spot, tuple[_Edge, _Edge]], apart: float
) -> tuple[_Edge, _Edge]:
    """Set subtrees side by side about column 0, and give the edges of them all."""
    left, right = edges.pop(spots[0])
    for spot in spots[1:]:
        near, far = edges.pop(spot)
        spot.column = max(
            right.at(level) - near.at(level) + (max(apart, _BETWEEN_FAMILIES) if level else apart)
            for level in range(min(len(right.columns), len(near.columns)))
        )
        near.shift += spot.column
        far.shift += spot.column
        left, right = left.before(near), far.before(right)
    middle = spots[-1].column / 2
    for spot in spots:
        spot.column -= middle
    left.shift -= middle
    right.shift -= middle
    return left, right
