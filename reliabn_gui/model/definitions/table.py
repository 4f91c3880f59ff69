"""Definitions with a row for every combination of parent states."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model.definitions.base import Definition, Factor
from reliabn_gui.model.definitions.gridded import Chosen, Numeric
from reliabn_gui.model.definitions.layouts import Combinations, Steps
from reliabn_gui.model.errors import ModelError, TooLargeError
from reliabn_gui.model.limits import MAX_TABLE_PARENTS, check_table_size
from reliabn_gui.model.priors.averaging import averaged
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.values import FloatArray
from reliabn_gui.model.variable import Family, Rewiring


def check_fits_table(family: Family) -> None:
    check_table_size(family.child.name, family.combinations * len(family.child.states))
    if len(family.parents) > MAX_TABLE_PARENTS:
        raise TooLargeError(
            f"The table of {family.child.name} cannot have more than {MAX_TABLE_PARENTS} parents."
        )


def _check_ordinary(family: Family) -> None:
    if family.lagged:
        raise ModelError(
            f"{family.child.name} depends on the previous slice, and this needs an ordinary "
            "network. Unroll the model first."
        )


class Table(Numeric):
    """A distribution over the node's states for each combination of parent states.

    The last parent changes fastest. A node without parents has a single row. With parents in the
    previous slice, the rows for the first slice are followed by those for all later ones.
    """

    def __init__(self, rows: ArrayLike | Rows) -> None:
        self.rows = rows if isinstance(rows, Rows) else Rows(rows)

    @classmethod
    def blank(cls, family: Family) -> Self:
        check_fits_table(family)
        states = len(family.child.states)
        rows = family.combinations + family.in_first_slice.combinations * bool(family.lagged)
        return cls(Rows.placeholders(np.full((rows, states), 1 / states)))

    @property
    def kind(self) -> str:
        return "table"

    def caption(self, family: Family) -> str:
        is_component = not family.parents and family.child.failure_states
        return "component" if is_component else "table"

    def explanation(self, family: Family) -> str:
        if not family.parents:
            return "The probability of each state."
        if family.lagged:
            return "One table for the first slice, and below it one for all later slices."
        return "The probability of each state, for each combination of the parents’ states."

    def layout(self, family: Family) -> Combinations | Steps:
        return Steps(family) if family.lagged else Combinations(family)

    def first_and_later(self, family: Family) -> tuple["Table", "Table"]:
        cut = family.in_first_slice.combinations
        return Table(self.rows.part(range(cut))), Table(self.rows.part(range(cut, len(self.rows))))

    def rewired(self, change: Rewiring) -> "Table":
        layout = Steps(change.old) if change.new.lagged else self.layout(change.old)
        filler = self.placeholder_rows(change.new)
        return self.with_rows(self.rows.taken(layout.sources(change), filler))

    def placeholder_rows(self, family: Family) -> Rows:
        return self.blank(family).rows

    def check(self, family: Family) -> None:
        check_fits_table(family)
        super().check(family)

    def expanded(self, family: Family) -> FloatArray:
        _check_ordinary(family)
        return self.rows.values

    def factors(self, family: Family) -> list[Factor]:
        _check_ordinary(family)
        scope = tuple(range(len(family.parents) + 1))
        return [Factor(scope, self._by_parent(family), np.arange(len(self.rows)))]

    def needs_averaging(self, family: Family, position: int) -> bool:
        if family.lagged:
            parts = self._parts(family, position)
            return any(at >= 0 and part.needs_averaging(own, at) for part, own, at in parts)
        aspects: list[ArrayLike] = [self.rows.values]
        if doubts := self.uncertainty:
            aspects += [doubts.prior_of, doubts.components, 1 / doubts.sample_sizes]
        by_parent = (np.reshape(aspect, (*family.parent_sizes, -1)) for aspect in aspects)
        return any(np.ptp(aspect, axis=position).any() for aspect in by_parent)

    def averaged(self, family: Family, position: int, weights: FloatArray) -> "Table":
        if family.lagged:
            return self._by_parts(family, position, partial(Table.averaged, weights=weights))
        table = self._by_parent(family)
        mean = np.minimum(np.tensordot(weights / weights.sum(), table, (0, position)), 1)
        # Rows that agree keep their digits, which a weighted sum would blur.
        mean = np.where(np.ptp(table, axis=position) == 0, table.take(0, position), mean)
        doubtful = (self.rows.unassessed | self.rows.unapplied).reshape(family.parent_sizes)
        flags = np.broadcast_to(doubtful.any(axis=position, keepdims=True), family.parent_sizes)
        values = np.broadcast_to(np.expand_dims(mean, position), table.shape)
        if doubts := self.uncertainty:
            numbers = np.arange(len(self.rows)).reshape(family.parent_sizes)
            groups = np.moveaxis(numbers, position, -1).reshape(-1, len(weights))
            group_of_row = np.argsort(groups, axis=None) // len(weights)
            doubts = averaged(doubts, self.rows.values, groups, weights / weights.sum()).taken(
                group_of_row
            )
        return Table(Rows(values, flags.ravel(), None, doubts))

    def gathered(self, family: Family, position: int) -> "Table":
        if family.lagged and self.uncertainty:
            return self._by_parts(family, position, Table.gathered)
        if doubts := self.uncertainty:
            return Table(self.rows.with_uncertainty(doubts.gathered(family.parent_sizes[position])))
        return self

    def _parts(self, family: Family, position: int) -> list[tuple["Table", Family, int]]:
        """Each with its family, and the parent's position there: negative if it has none."""
        first, later = self.first_and_later(family)
        return [
            (first, family.in_first_slice, position - family.lagged),
            (later, family.in_later_slices, position),
        ]

    def _by_parts(
        self, family: Family, position: int, change: Callable[["Table", Family, int], "Table"]
    ) -> Self:
        parts = self._parts(family, position)
        first, later = (change(part, own, at) if at >= 0 else part for part, own, at in parts)
        return self.with_rows(first.rows.followed_by(later.rows))

    def _by_parent(self, family: Family) -> FloatArray:
        return self.rows.values.reshape(*family.parent_sizes, -1)


class Deterministic(Chosen):
    """The state that the node takes for each combination of parent states, last parent fastest."""

    choice_heading = "State"

    def __init__(self, outcomes: Iterable[str]) -> None:
        self.choices = tuple(outcomes)
        self.unassessed = frozenset()

    @classmethod
    def blank(cls, family: Family) -> Self:
        return cls(()).with_choices(*cls(()).placeholder_choices(family))

    @property
    def kind(self) -> str:
        return "deterministic"

    def caption(self, family: Family) -> str:
        return "rule"

    def explanation(self, family: Family) -> str:
        return "The parents’ states decide this node’s state, with no chance involved."

    def layout(self, family: Family) -> Combinations:
        return Combinations(family)

    def placeholder_choices(self, family: Family) -> tuple[tuple[str, ...], frozenset[int]]:
        check_fits_table(family)
        rows = family.combinations
        return family.child.states[:1] * rows, frozenset(range(rows))

    def check(self, family: Family) -> None:
        check_fits_table(family)
        super().check(family)

    def expanded(self, family: Family) -> FloatArray:
        column = {state: index for index, state in enumerate(family.child.states)}
        table = np.zeros((len(self.choices), len(column)))
        table[np.arange(len(table)), [column[state] for state in self.choices]] = 1
        return table

    def factors(self, family: Family) -> list[Factor]:
        return self._as_table(family).factors(family)

    def needs_averaging(self, family: Family, position: int) -> bool:
        return self._as_table(family).needs_averaging(family, position)

    def averaged(self, family: Family, position: int, weights: FloatArray) -> Definition:
        return self._as_table(family).averaged(family, position, weights)

    def _as_table(self, family: Family) -> Table:
        flags = np.isin(np.arange(len(self.choices)), list(self.unassessed))
        return Table(Rows(self.expanded(family), flags))
