"""Lifetimes: when nodes failed, known exactly or only within bounds."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

from reliabn_gui.model.data.base import DataSet, whole_number
from reliabn_gui.model.errors import ModelError, TooLargeError
from reliabn_gui.model.life.units import checked_time, format_amount
from reliabn_gui.model.limits import MAX_LIFETIME_ROWS
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.variable import StateChange, check_text
from reliabn_gui.model.wording import counted, listed

Censoring = Literal["exact", "right", "left", "interval"]
_KINDS: dict[Censoring, str] = {
    "exact": "failed",
    "left": "failed before a time",
    "interval": "failed within an interval",
    "right": "still working",
}


@dataclass(frozen=True, slots=True)
class Life:
    """A node failed after `lower` and by `upper`, or at just that time if they are equal.

    An infinite `upper` says that it was still working at `lower`. Otherwise a `lower` of 0 leaves
    open that it had failed from the start.
    """

    node: str
    lower: float
    upper: float
    count: int = 1
    entry: float = 0.0
    """If above 0, the unit is in the data only because the node was still working at this age."""
    unit: str = ""
    """Rows with one name tell of the same unit. A row without a name is a unit of its own."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "lower", checked_time(self.lower, "A time"))
        if self.upper != math.inf:
            object.__setattr__(self, "upper", checked_time(self.upper, "A time"))
        object.__setattr__(self, "entry", checked_time(self.entry, "The age at entry"))
        object.__setattr__(self, "count", whole_number(self.count, "A count"))
        check_text(self.unit, "The name of a unit")
        if self.lower > self.upper:
            raise ModelError(
                f"An interval cannot start at {self.lower:g}, after its end at {self.upper:g}."
            )
        if self.entry and (
            self.entry >= self.upper or (self.upper == math.inf > self.entry > self.lower)
        ):
            raise ModelError(
                f"{self.describe()} does not fit a unit that enters, still working, at "
                f"{format_amount(self.entry, 8)}."
            )

    @property
    def censoring(self) -> Censoring:
        if self.upper == math.inf:
            return "right"
        return "exact" if self.lower == self.upper else "interval" if self.lower else "left"

    def describe(self) -> str:
        lower, upper = format_amount(self.lower, 8), format_amount(self.upper, 8)
        return (
            f"{self.node} "
            + {
                "exact": f"failed at {upper}",
                "right": f"still working at {lower}",
                "left": f"failed by {upper}",
                "interval": f"failed between {lower} and {upper}",
            }[self.censoring]
        )


def tell_kinds(lives: Iterable[Life]) -> str:
    """As in "6 failed and 1,697 still working"."""
    counts: Counter[Censoring] = Counter()
    for life in lives:
        counts[life.censoring] += life.count
    return listed(f"{counts[kind]:,} {text}" for kind, text in _KINDS.items() if counts[kind])


@dataclass(frozen=True, kw_only=True, eq=False)
class Lifetimes(DataSet):
    title = "Lifetimes"

    lines: tuple[Life, ...] = ()

    def __post_init__(self) -> None:
        if len(self.lines) > MAX_LIFETIME_ROWS:
            raise TooLargeError(
                f"Lifetimes can have at most {MAX_LIFETIME_ROWS:,} rows, not {len(self.lines):,}. "
                "Rows that are alike can be one row with a count."
            )
        seen: set[tuple[str, str]] = set()
        counts: dict[str, int] = {}
        for row, line in enumerate(self.lines):
            if not line.unit:
                continue
            if (line.unit, line.node) in seen:
                fault = f"already has a row for {line.node}"
            elif counts.setdefault(line.unit, line.count) != line.count:
                fault = "needs the same count in all its rows"
            else:
                seen.add((line.unit, line.node))
                continue
            raise ModelError(f"In row {row + 1:,}: the unit {line.unit!r} {fault}.")

    def __len__(self) -> int:
        return len(self.lines)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Lifetimes) and all(
            getattr(self, name) == getattr(other, name)
            for name in ("included", "notes", "lost", "lines")
        )

    @cached_property
    def records(self) -> list[list[int]]:
        """The rows of each unit."""
        found: dict[str | int, list[int]] = {}
        for row, line in enumerate(self.lines):
            found.setdefault(line.unit or row, []).append(row)
        return list(found.values())

    @cached_property
    def units(self) -> int:
        named = {line.unit: line.count for line in self.lines if line.unit}
        return sum(named.values()) + sum(line.count for line in self.lines if not line.unit)

    @cached_property
    def observed(self) -> list[str]:
        return list(dict.fromkeys(line.node for line in self.lines))

    def check(self, nodes: Nodes) -> None:
        for name in self.observed:
            nodes.get_node(name)

    def renamed(self, names: Mapping[str, str]) -> Self:
        if all(names.get(name) == name for name in self.observed):
            return self
        lost = [
            f"{counted(sum(line.node == name for line in self.lines), 'row')} of {name}"
            for name in self.observed
            if name not in names
        ]
        lines = tuple(replace(e, node=names[e.node]) for e in self.lines if e.node in names)
        # The other rows of such a unit would mislead without the rule by which it was chosen.
        selects = any(e.entry and e.unit and e.node not in names for e in self.lines)
        included = self.included and not selects
        return replace(self, lines=lines, lost=(*self.lost, *lost), included=included)

    def restated(self, change: StateChange) -> Self:
        return self

    def rescaled(self, factor: float) -> Self:
        lines = (
            replace(e, lower=e.lower * factor, upper=e.upper * factor, entry=e.entry * factor)
            for e in self.lines
        )
        return replace(self, lines=tuple(lines))
