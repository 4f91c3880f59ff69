"""Records: the states of several nodes, seen together on one unit."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from reliabn_gui.model.data.base import DataSet
from reliabn_gui.model.errors import ModelError, TooLargeError
from reliabn_gui.model.life.units import checked_time
from reliabn_gui.model.limits import MAX_COUNT, MAX_DATA_CELLS, MAX_DATA_ROWS
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.values import BoolArray, FrozenMap, IntArray, read_only
from reliabn_gui.model.variable import StateChange
from reliabn_gui.model.wording import counted

MISSING = -1
Codes = NDArray[np.int16]


class Column(NamedTuple):
    node: str
    states: tuple[str, ...]
    """What the codes stand for. Renaming or reordering a node's states then touches no record."""


def check_size(rows: int, columns: int) -> None:
    if rows > MAX_DATA_ROWS or rows * columns > MAX_DATA_CELLS:
        raise TooLargeError(
            f"A data set can have at most {MAX_DATA_ROWS:,} rows and {MAX_DATA_CELLS:,} cells; "
            f"this one would have {rows:,} rows of {columns:,}."
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class Records(DataSet):
    title = "Records"

    columns: tuple[Column, ...]
    codes: Codes
    """As (record, column): an index into the column's states, or MISSING."""
    counts: IntArray
    """How many units each record stands for."""
    logged_if: Mapping[str, frozenset[str]] = field(default_factory=FrozenMap)
    """If not empty, a unit was logged only when one of these nodes was in one of these states."""
    age: float | None = None
    """Of all the units. It is needed if a node depends on time."""

    def __post_init__(self) -> None:
        if self.age is not None:
            object.__setattr__(self, "age", checked_time(self.age, "The age"))
        object.__setattr__(self, "logged_if", FrozenMap(self.logged_if))
        check_size(len(self.counts), len(self.columns))
        if self.codes.shape != (len(self.counts), len(self.columns)):
            raise ModelError("Each record needs a count, and a cell for each column.")
        if len(self.observed) > len(set(self.observed)):
            raise ModelError(f"{Counter(self.observed).most_common(1)[0][0]} has two columns.")
        sizes = np.array([len(column.states) for column in self.columns], np.intp)
        for row, place in np.argwhere((self.codes < MISSING) | (self.codes >= sizes))[:1]:
            raise ModelError(f"Record {row + 1} holds no state of {self.columns[place].node}.")
        for row in np.flatnonzero((self.counts < 0) | (self.counts > MAX_COUNT))[:1]:
            raise ModelError(f"The count of record {row + 1} must be from 0 to {MAX_COUNT:,}.")
        read_only(self.codes), read_only(self.counts)

    @classmethod
    def of(cls, nodes: Nodes, names: Sequence[str], rows: Iterable[Sequence[str | None]]) -> Self:
        """From the names of states. None is a node that was not observed."""
        chosen = [nodes.get_node(name) for name in names]
        codes = []
        for number, row in enumerate(rows, 1):
            try:
                cells = zip(chosen, row, strict=True)
                codes.append([MISSING if s is None else node.index(s) for node, s in cells])
            except ModelError as error:
                raise ModelError(f"In record {number:,}: {error}") from None
        return cls(
            columns=tuple(Column(node.name, node.states) for node in chosen),
            codes=np.array(codes, np.int16).reshape(len(codes), len(chosen)),
            counts=np.ones(len(codes), np.intp),
        )

    def __len__(self) -> int:
        return len(self.counts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Records) and all(
            mine is theirs
            or (np.array_equal(mine, theirs) if isinstance(mine, np.ndarray) else mine == theirs)
            for mine, theirs in (
                (getattr(self, f.name), getattr(other, f.name)) for f in fields(self)
            )
        )

    @cached_property
    def units(self) -> int:
        return int(self.counts.sum())

    @property
    def observed(self) -> list[str]:
        return [column.node for column in self.columns]

    def state(self, row: int, place: int) -> str | None:
        code = int(self.codes[row, place])
        return None if code == MISSING else self.columns[place].states[code]

    def selection(self) -> str:
        events = (f"{n} = {' or '.join(sorted(states))}" for n, states in self.logged_if.items())
        return " or ".join(events)

    def check(self, nodes: Nodes) -> None:
        for name, states in (*self.columns, *self.logged_if.items()):
            for state in states:
                nodes.get_node(name).index(state)
        if not all(self.logged_if.values()):
            raise ModelError("Say in which state a node had to be for a unit to be logged.")

    def taken(self, rows: slice | IntArray | BoolArray) -> Self:
        return replace(self, codes=self.codes[rows], counts=self.counts[rows])

    def with_columns(self, columns: Sequence[Column]) -> Self:
        """Columns that are there already stay as they are; new ones are not observed."""
        old = {column.node: place for place, column in enumerate(self.columns)}
        check_size(len(self), len(columns))
        codes = np.full((len(self), len(columns)), MISSING, np.int16)
        for place, column in enumerate(columns):
            if column.node in old:
                codes[:, place] = self.codes[:, old[column.node]]
        kept = (self.columns[old[each.node]] if each.node in old else each for each in columns)
        return replace(self, columns=tuple(kept), codes=codes)

    def renamed(self, names: Mapping[str, str]) -> Self:
        if all(names.get(name) == name for name in (*self.observed, *self.logged_if)):
            return self
        kept = self.with_columns([column for column in self.columns if column.node in names])
        gone = [f"the column {name}" for name in self.observed if name not in names]
        return replace(
            kept._selected({names[n]: s for n, s in self.logged_if.items() if n in names}, gone),
            columns=tuple(Column(names[name], states) for name, states in kept.columns),
        )

    def restated(self, change: StateChange) -> Self:
        name, result, gone = change.old.name, self, []
        if name in self.observed:
            place = self.observed.index(name)
            heirs = [change.heir(state) for state in self.columns[place].states]
            states = tuple(dict.fromkeys(filter(None, heirs)))
            recoded = np.array([states.index(h) if h else -2 for h in heirs] + [MISSING], np.int16)
            codes, columns = self.codes.copy(), list(self.columns)
            codes[:, place], columns[place] = recoded[codes[:, place]], Column(name, states)
            kept = codes[:, place] >= MISSING
            if dropped := int(self.counts[~kept].sum()):
                gone.append(f"{counted(dropped, 'record')} with a removed state of {name}")
            result = replace(
                self, columns=tuple(columns), codes=codes[kept], counts=self.counts[kept]
            )
        logged_if = dict(self.logged_if)
        if chosen := logged_if.get(name):
            logged_if[name] = frozenset(filter(None, map(change.heir, chosen)))
            others = {change.heir(state) for state in change.old.states if state not in chosen}
            if not logged_if[name] or logged_if[name] & others:
                del logged_if[name]
        return result._selected(logged_if, gone)

    def rescaled(self, factor: float) -> Self:
        return replace(self, age=self.age * factor) if self.age else self

    def _selected(self, logged_if: Mapping[str, frozenset[str]], gone: list[str]) -> Self:
        """Selected records would mislead without their selection, so they are then left out."""
        if len(logged_if) == len(self.logged_if):
            return replace(self, logged_if=logged_if, lost=(*self.lost, *gone))
        lost = (*self.lost, *gone, f"the rule that units were logged only if {self.selection()}")
        return replace(self, logged_if=logged_if, lost=lost, included=False)
