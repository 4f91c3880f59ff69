"""What the rows of a definition stand for, and where they go when the parents change."""

import itertools
import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reliabn_gui.model.values import IntArray
from reliabn_gui.model.variable import Family, FormerParent, Rewiring, Variable
from reliabn_gui.model.wording import listed

LEAK = "Leak"


class Label(NamedTuple):
    text: str
    is_failure: bool = False


def _state_label(variable: Variable, index: int) -> Label:
    state = variable.states[index]
    return Label(state, state in variable.failure_states)


class Layout(ABC):
    def __init__(self, family: Family) -> None:
        self.family = family

    @property
    @abstractmethod
    def headings(self) -> tuple[str, ...]: ...

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def labels(self, row: int) -> tuple[Label, ...]:
        """One label under each heading."""

    def vocabulary(self) -> list[tuple[str, ...]]:
        """For each heading, the texts that can stand under it."""
        rows = ([label.text for label in self.labels(row)] for row in range(len(self)))
        return list(zip(*rows, strict=True))

    @abstractmethod
    def condition(self, row: int) -> str:
        """The row in words, to follow 'given'."""

    @abstractmethod
    def circumstances(self, row: int) -> str:
        """The row in words, to end a question with."""

    @abstractmethod
    def sources(self, change: Rewiring) -> IntArray:
        """For each row after the change, the row that it was; negative for a new row."""


class Combinations(Layout):
    """A row for each combination of parent states, the last parent changing fastest."""

    @property
    def headings(self) -> tuple[str, ...]:
        return tuple(parent.name for parent in self.family.parents)

    def __len__(self) -> int:
        return self.family.combinations

    @cached_property
    def _strides(self) -> list[int]:
        sizes = self.family.parent_sizes
        return [math.prod(sizes[position + 1 :]) for position in range(len(sizes))]

    def labels(self, row: int) -> tuple[Label, ...]:
        return tuple(
            _state_label(parent, row // stride % len(parent.states))
            for parent, stride in zip(self.family.parents, self._strides, strict=True)
        )

    def condition(self, row: int) -> str:
        pairs = zip(self.headings, self.labels(row), strict=True)
        return ", ".join(f"{parent} = {label.text}" for parent, label in pairs)

    def circumstances(self, row: int) -> str:
        pairs = zip(self.family.parents, self.labels(row), strict=True)
        clauses = listed((f"{parent.title} is {label.text}" for parent, label in pairs), most=30)
        return clauses and f"when {clauses}"

    def vocabulary(self) -> list[tuple[str, ...]]:
        return [parent.states for parent in self.family.parents]

    def rows_where(self, wanted: dict[int, int]) -> IntArray:
        """The rows in which the parents at some positions have the given states."""
        rows = np.arange(len(self))
        for position, state in wanted.items():
            rows = rows[
                rows // self._strides[position] % self.family.parent_sizes[position] == state
            ]
        return rows

    def sources(self, change: Rewiring) -> IntArray:
        rows = np.array([sum(self._strides[p] * state for p, state in change.kept.items())])
        for size, former in zip(change.new.parent_sizes, change.sources, strict=True):
            if former is None:
                steps = [0] * size
            else:
                stride = self._strides[former.position]
                steps = [-len(self) if s is None else s * stride for s in former.states]
            rows = np.add.outer(rows, steps).ravel()
        return rows.astype(np.intp)


class Steps(Layout):
    """Two tables, one below the other: for the first slice, and for all later ones."""

    def __init__(self, family: Family) -> None:
        super().__init__(family)
        self.first = Combinations(family.in_first_slice)
        self.later = Combinations(family.in_later_slices)

    @property
    def headings(self) -> tuple[str, ...]:
        return ("Slice", *self.later.headings)

    def __len__(self) -> int:
        return len(self.first) + len(self.later)

    def labels(self, row: int) -> tuple[Label, ...]:
        if row < len(self.first):
            return (Label("first"), *[Label("–")] * self.family.lagged, *self.first.labels(row))
        return (Label("later"), *self.later.labels(row - len(self.first)))

    def condition(self, row: int) -> str:
        if row < len(self.first):
            return ", ".join(filter(None, ["first slice", self.first.condition(row)]))
        return self.later.condition(row - len(self.first))

    def vocabulary(self) -> list[tuple[str, ...]]:
        return [("first", "later"), *self.later.vocabulary()]

    def rows_where(self, wanted: dict[int, int]) -> IntArray:
        """The first slice has no row for a state in the previous one."""
        later, lagged = self.later.rows_where(wanted) + len(self.first), self.family.lagged
        if any(position < lagged for position in wanted):
            return later
        return np.append(self.first.rows_where({p - lagged: s for p, s in wanted.items()}), later)

    def circumstances(self, row: int) -> str:
        if row < len(self.first):
            return f"in the first slice {self.first.circumstances(row)}".strip()
        return self.later.circumstances(row - len(self.first))

    def sources(self, change: Rewiring) -> IntArray:
        """Either family may lack a previous slice. One table then stands for the later one."""
        old, new, lagged = change.old, change.new, change.old.lagged
        later = self.later.sources(change)
        later = np.where(later < 0, -1, later + len(self.first) * bool(lagged))
        if not new.lagged:
            return later
        formers = change.sources[new.lagged :]
        first = Rewiring(
            old.in_first_slice,
            new.in_first_slice,
            tuple(each and FormerParent(each.position - lagged, each.states) for each in formers),
            {place - lagged: state for place, state in change.kept.items() if place >= lagged},
        )
        return np.concatenate([self.first.sources(first), later])


class InputStates(Layout):
    """A row for each state of each parent, and perhaps a last one for the leak."""

    def __init__(self, family: Family, leak: bool) -> None:
        super().__init__(family)
        self._leak = leak
        self.starts = [0, *itertools.accumulate(family.parent_sizes)]

    @property
    def headings(self) -> tuple[str, ...]:
        return ("Input", "State")

    def __len__(self) -> int:
        return self.starts[-1] + self._leak

    def labels(self, row: int) -> tuple[Label, ...]:
        if row == self.starts[-1]:
            return (Label(LEAK), Label(""))
        position = int(np.searchsorted(self.starts, row, side="right")) - 1
        parent = self.family.parents[position]
        return (Label(parent.name), _state_label(parent, row - self.starts[position]))

    def condition(self, row: int) -> str:
        parent, state = self.labels(row)
        return "the leak alone" if row == self.starts[-1] else f"{parent.text} = {state.text} alone"

    def circumstances(self, row: int) -> str:
        parent, state = self.labels(row)
        if row == self.starts[-1]:
            return "through causes that are not modelled"
        return f"when {parent.text} is {state.text} and nothing else has an effect"

    def sources(self, change: Rewiring) -> IntArray:
        rows: list[int] = []
        for size, former in zip(change.new.parent_sizes, change.sources, strict=True):
            if former is None:
                rows += [-1] * size
            else:
                rows += [
                    -1 if s is None else self.starts[former.position] + s for s in former.states
                ]
        return np.array(rows + [self.starts[-1]] * self._leak, np.intp)


class Inputs(Layout):
    """A row for each parent, and a last one for the leak."""

    def __init__(self, family: Family, acting_state: str) -> None:
        super().__init__(family)
        self._acting_state = acting_state

    @property
    def headings(self) -> tuple[str, ...]:
        return (f"Only this input {self._acting_state}",)

    def __len__(self) -> int:
        return len(self.family.parents) + 1

    def labels(self, row: int) -> tuple[Label, ...]:
        return (Label(LEAK if row == len(self) - 1 else self.family.parents[row].name),)

    def condition(self, row: int) -> str:
        if row == len(self) - 1:
            return f"no input {self._acting_state}"
        return f"only {self.family.parents[row].name} {self._acting_state}, and no leak"

    def circumstances(self, row: int) -> str:
        if row == len(self) - 1:
            return f"when none of its inputs is {self._acting_state}"
        return (
            f"when only {self.family.parents[row].title} is {self._acting_state}, leaving the "
            "leak aside"
        )

    def sources(self, change: Rewiring) -> IntArray:
        rows = [-1 if former is None else former.position for former in change.sources]
        return np.array([*rows, len(self) - 1], np.intp)
