"""Definitions that are edited in a grid: a distribution, or one chosen state, in each row."""

import copy
from abc import abstractmethod
from collections.abc import Iterable, Mapping
from typing import ClassVar, Self

import numpy as np

from reliabn_gui.model.definitions.base import Definition
from reliabn_gui.model.definitions.layouts import Layout
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.priors.uncertainty import Uncertainty
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.values import BoolArray
from reliabn_gui.model.variable import Family, Rewiring, StateChange
from reliabn_gui.model.wording import counted


class Gridded(Definition):
    @abstractmethod
    def layout(self, family: Family) -> Layout: ...

    def _with(self, **fields: object) -> Self:
        changed = copy.copy(self)
        vars(changed).update(fields)
        return changed

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        return f"{type(self).__name__}({fields})"


def _unassessed_warning(count: int) -> list[str]:
    return [f"has {counted(count, 'row')} not yet assessed"] if count else []


class Numeric(Gridded):
    """Each row is a distribution over the node's states."""

    rows: Rows

    @abstractmethod
    def placeholder_rows(self, family: Family) -> Rows:
        """What rows hold until somebody assesses them."""

    def columns(self, family: Family) -> tuple[str, ...]:
        """The state that each column of `rows` belongs to."""
        return family.child.states

    def possible(self, family: Family) -> BoolArray:
        """The entries that may lie above 0."""
        return np.ones(self.rows.values.shape, bool)

    @property
    def uncertainty(self) -> Uncertainty | None:
        return self.rows.uncertainty

    def with_rows(self, rows: Rows) -> Self:
        return self._with(rows=rows)

    def check(self, family: Family) -> None:
        needed = (len(self.layout(family)), len(family.child.states))
        given = self.rows.values.shape
        if given != needed:
            raise ModelError(
                f"{family.child.name} needs {counted(needed[0], 'row')} of "
                f"{counted(needed[1], 'number')}, not {given[0]:,} of {given[1]:,}."
            )

    def warnings(self, family: Family) -> list[str]:
        found = _unassessed_warning(int(self.rows.unassessed.sum()))
        if count := int(self.rows.unapplied.sum()):
            found.insert(0, f"has {counted(count, 'row')} typed but not applied (sum is not 1)")
        return found

    def rewired(self, change: Rewiring) -> "Numeric":
        filler = self.placeholder_rows(change.new)
        return self.with_rows(self.rows.taken(self.layout(change.old).sources(change), filler))

    def restated(self, family: Family, change: StateChange) -> Self:
        return self.with_rows(self.rows.restated(change))


class Chosen(Gridded):
    """Each row names one of the node's states."""

    choice_heading: ClassVar[str]
    choices: tuple[str, ...]
    unassessed: frozenset[int]

    @abstractmethod
    def placeholder_choices(self, family: Family) -> tuple[tuple[str, ...], frozenset[int]]:
        """What rows hold until somebody chooses, and which of them are mere guesses."""

    def with_choices(self, choices: Iterable[str], unassessed: Iterable[int] = ()) -> Self:
        return self._with(choices=tuple(choices), unassessed=frozenset(unassessed))

    def entered(self, states: Mapping[int, str]) -> Self:
        choices = (states.get(row, state) for row, state in enumerate(self.choices))
        return self.with_choices(choices, self.unassessed.difference(states))

    def check(self, family: Family) -> None:
        needed = len(self.layout(family))
        if len(self.choices) != needed:
            raise ModelError(
                f"{family.child.name} needs {counted(needed, 'chosen state')}, "
                f"not {len(self.choices):,}."
            )
        for state in dict.fromkeys(self.choices):
            family.child.index(state)

    def warnings(self, family: Family) -> list[str]:
        return _unassessed_warning(len(self.unassessed))

    def rewired(self, change: Rewiring) -> Self:
        filler, guesses = self.placeholder_choices(change.new)
        sources = list(enumerate(self.layout(change.old).sources(change).tolist()))
        return self.with_choices(
            (self.choices[old] if old >= 0 else filler[row] for row, old in sources),
            (row for row, old in sources if old in self.unassessed or (old < 0 and row in guesses)),
        )

    def restated(self, family: Family, change: StateChange) -> Self:
        heirs = {state: change.heir(state) for state in change.old.states}
        orphans = {row for row, state in enumerate(self.choices) if heirs[state] is None}
        choices = (heirs[state] or change.new.states[-1] for state in self.choices)
        return self.with_choices(choices, self.unassessed | orphans)
