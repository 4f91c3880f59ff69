"""Histories: what was seen on each of some units, slice by slice."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from reliabn_gui.model.data.base import DataSet, whole_number
from reliabn_gui.model.data.records import MISSING, Column, Records, check_size
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.findings import Forced
from reliabn_gui.model.limits import MAX_SLICES
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.variable import StateChange, check_name
from reliabn_gui.model.wording import counted

if TYPE_CHECKING:
    from reliabn_gui.model.model import Model

Cell = str | Forced | None
"""A state that was seen, one that was set, as by a repair, or nothing."""


class Visit(NamedTuple):
    unit: str
    number: int
    """Of the slice, counted from 0 when the unit was new."""
    cells: tuple[Cell, ...]


def state_in(cell: Cell) -> str | None:
    return cell.state if isinstance(cell, Forced) else cell


@dataclass(frozen=True, kw_only=True)
class Histories(DataSet):
    """The lines may come in any order. Slices without one are gaps."""

    title = "Histories"

    columns: tuple[str, ...] = ()
    lines: tuple[Visit, ...] = ()

    def __post_init__(self) -> None:
        check_size(len(self.lines), len(self.columns))
        if len(set(self.columns)) < len(self.columns):
            raise ModelError(f"{Counter(self.columns).most_common(1)[0][0]} has two columns.")
        rows: dict[tuple[str, int], int] = {}
        for row, (unit, number, cells) in enumerate(self.lines, 1):
            check_name(unit, f"The unit in row {row:,}")
            if whole_number(number, f"The slice in row {row:,}") >= MAX_SLICES:
                raise ModelError(f"The slice in row {row:,} must lie below {MAX_SLICES:,}.")
            if len(cells) != len(self.columns):
                raise ModelError(f"Row {row:,} needs a cell for each column.")
            if (first := rows.setdefault((unit, number), row)) != row:
                raise ModelError(f"Rows {first:,} and {row:,} are both slice {number} of {unit}.")

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def by_unit(self) -> dict[str, list[int]]:
        """The rows of each, in the order of their slices."""
        found: dict[str, list[int]] = {line.unit: [] for line in self.lines}
        for row in sorted(range(len(self)), key=lambda row: self.lines[row].number):
            found[self.lines[row].unit].append(row)
        return found

    @property
    def units(self) -> int:
        return len(self.by_unit)

    @property
    def observed(self) -> list[str]:
        return list(self.columns)

    @cached_property
    def forced(self) -> set[str]:
        """The nodes that were set in some slice."""
        cells = (zip(self.columns, line.cells, strict=True) for line in self.lines)
        return {name for row in cells for name, cell in row if isinstance(cell, Forced)}

    @cached_property
    def _states(self) -> list[set[str]]:
        columns = zip(*(line.cells for line in self.lines), strict=True)
        found = [set(filter(None, map(state_in, set(cells)))) for cells in columns]
        return found or [set() for _ in self.columns]

    def check(self, nodes: Nodes) -> None:
        for name, states in zip(self.columns, self._states, strict=True):
            node = nodes.get_node(name)
            for state in sorted(states):
                node.index(state)

    def with_columns(self, columns: Sequence[str]) -> Self:
        """New ones are not observed."""
        old = [self.columns.index(name) if name in self.columns else -1 for name in columns]
        lines = (
            line._replace(cells=tuple(None if at < 0 else line.cells[at] for at in old))
            for line in self.lines
        )
        return replace(self, columns=tuple(columns), lines=tuple(lines))

    def of_units(self, units: Iterable[str]) -> Self:
        kept = set(units)
        return replace(self, lines=tuple(line for line in self.lines if line.unit in kept))

    def renamed(self, names: Mapping[str, str]) -> Self:
        if all(names.get(name) == name for name in self.columns):
            return self
        kept = self.with_columns([name for name in self.columns if name in names])
        gone = (f"the column {name}" for name in self.columns if name not in names)
        columns = tuple(names[name] for name in kept.columns)
        return replace(kept, columns=columns, lost=(*self.lost, *gone))

    def restated(self, change: StateChange) -> Self:
        if change.old.name not in self.columns:
            return self
        place, lines, dropped = self.columns.index(change.old.name), [], set()
        for line in self.lines:
            cells = list(line.cells)
            if (state := state_in(cells[place])) is not None:
                if (heir := change.heir(state)) is None:
                    dropped.add(line.unit)
                    continue
                cells[place] = Forced(heir) if isinstance(cells[place], Forced) else heir
            lines.append(line._replace(cells=tuple(cells)))
        gone = [f"{counted(len(dropped), 'unit')} with a removed state of {change.old.name}"]
        kept = tuple(line for line in lines if line.unit not in dropped)
        return replace(self, lines=kept, lost=(*self.lost, *gone * bool(dropped)))

    def rescaled(self, factor: float) -> Self:
        return self

    def unrolled(self, model: "Model") -> Records:
        """A record for each unit."""
        cells: dict[str, dict[int, int]] = {}
        slicing = model.settings.slicing
        for record, (unit, rows) in enumerate(self.by_unit.items()):
            for line in map(self.lines.__getitem__, rows):
                if line.number >= slicing.count:
                    raise ModelError(
                        f"The history of {unit} goes on beyond the {slicing.count:,} slices. Set "
                        "more slices before unrolling."
                    )
                for name, cell in zip(self.columns, line.cells, strict=True):
                    if isinstance(cell, Forced):
                        raise ModelError(
                            f"The history of {unit} forces {name}, which the records of an "
                            "ordinary network cannot say. Before unrolling, use the posterior as "
                            "the prior, or remove the histories."
                        )
                    if cell is not None:
                        code, key = model.nodes[name].index(cell), model.key(name, line.number)
                        if cells.setdefault(key, {}).setdefault(record, code) != code:
                            raise ModelError(f"The static {name} has two states in unit {unit}.")
        check_size(self.units, len(cells))
        codes = np.full((self.units, len(cells)), MISSING, np.int16)
        for place, own in enumerate(cells.values()):
            codes[list(own), place] = list(own.values())
        return Records(
            columns=tuple(Column(key, model.locate(key)[0].states) for key in cells),
            codes=codes,
            counts=np.ones(self.units, np.intp),
            included=self.included,
            notes=self.notes,
            lost=self.lost,
        )
