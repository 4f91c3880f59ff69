"""The numbers of a definition: one distribution a row, held in arrays."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.priors.uncertainty import Uncertainty
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray, read_only
from reliabn_gui.model.variable import StateChange

SUM_TOLERANCE = 1e-12


def sums_to_one(values: FloatArray) -> BoolArray:
    return np.asarray(np.abs(np.einsum("...i->...", values) - 1) <= SUM_TOLERANCE)


class Rows:
    """Distributions, with what is known about each.

    `values` is what the engine uses. `typed` is what the user sees in the editor: it differs
    in the rows that do not sum to 1 yet, which are kept, so that they can be undone and saved,
    but not applied. `unassessed` marks the rows that hold only a placeholder. An uncertain row's
    values are its means.
    """

    def __init__(
        self,
        values: ArrayLike,
        unassessed: ArrayLike = False,
        typed: ArrayLike | None = None,
        uncertainty: Uncertainty | None = None,
    ) -> None:
        self.values = _probabilities(values)
        self.typed = self.values if typed is None else _probabilities(typed)
        self.uncertainty = uncertainty if uncertainty and uncertainty.uncertain.any() else None
        """None if every row is exact."""
        if uncertainty is not None and uncertainty.priors:
            self.values = _probabilities(uncertainty.with_means(self.values, lambda d: d.means))
        if self.typed.shape != self.values.shape:
            raise ModelError("The rows not yet applied do not have the shape of the table.")
        self.unassessed: BoolArray = np.broadcast_to(np.array(unassessed, bool), len(self.values))
        for row in np.flatnonzero(~sums_to_one(self.values))[:1]:
            raise ModelError(f"Row {row + 1} sums to {self.values[row].sum():.15g}, not to 1.")
        self.unapplied: BoolArray = read_only(~sums_to_one(self.typed))
        if self.unapplied.any():
            self.typed = read_only(np.where(self.unapplied[:, None], self.typed, self.values))
        else:
            self.typed = self.values

    @classmethod
    def placeholders(cls, values: ArrayLike) -> Self:
        return cls(values, unassessed=True)

    @cached_property
    def doubts(self) -> Uncertainty:
        """`uncertainty`, spelt out even if every row is exact."""
        return self.uncertainty or Uncertainty.exact(*self.values.shape)

    def __len__(self) -> int:
        return len(self.values)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Rows)
            and np.array_equal(self.values, other.values)
            and np.array_equal(self.typed, other.typed)
            and np.array_equal(self.unassessed, other.unassessed)
            and self.uncertainty == other.uncertainty
        )

    def __repr__(self) -> str:
        return f"Rows({self.values!r})"

    def entered(self, rows: IntArray | Sequence[int], numbers: FloatArray) -> "Rows":
        """Put numbers in some rows, applying those that sum to 1.

        A row whose numbers change loses its prior, but keeps its sample size.
        """
        rows = np.asarray(rows, np.intp)
        values, typed, unassessed = self.values.copy(), self.typed.copy(), self.unassessed.copy()
        typed[rows] = numbers
        complete = rows[sums_to_one(typed[rows])]
        values[complete] = typed[complete]
        unassessed[complete] = False
        if doubts := self.uncertainty:
            changed = complete[(values[complete] != self.values[complete]).any(axis=1)]
            doubts = doubts.with_sample_sizes(changed, doubts.sample_sizes[changed])
        return Rows(values, unassessed, typed, doubts)

    def with_uncertainty(self, uncertainty: Uncertainty, assessed: Sequence[int] = ()) -> "Rows":
        typed, unassessed = self.typed.copy(), self.unassessed.copy()
        typed[list(assessed)], unassessed[list(assessed)] = self.values[list(assessed)], False
        return Rows(self.values, unassessed, typed, uncertainty)

    def reverted(self) -> "Rows":
        return Rows(self.values, self.unassessed, None, self.uncertainty)

    def taken(self, sources: IntArray, filler: "Rows") -> "Rows":
        """Row i becomes this one's row sources[i], or the filler's row i where that is negative."""
        old = sources >= 0
        values, typed = filler.values.copy(), filler.typed.copy()
        unassessed = filler.unassessed.copy()
        values[old] = self.values[sources[old]]
        typed[old] = self.typed[sources[old]]
        unassessed[old] = self.unassessed[sources[old]]
        doubts = self.uncertainty and self.uncertainty.shared_out(sources).taken(sources)
        return Rows(values, unassessed, typed, doubts)

    def part(self, rows: range) -> "Rows":
        own = np.array(rows, np.intp)
        doubts = self.uncertainty and self.uncertainty.taken(own)
        return Rows(self.values[own], self.unassessed[own], self.typed[own], doubts)

    def followed_by(self, other: "Rows") -> "Rows":
        return Rows(
            np.vstack([self.values, other.values]),
            np.append(self.unassessed, other.unassessed),
            np.vstack([self.typed, other.typed]),
            self.doubts.followed_by(other.doubts),
        )

    def restated(self, change: StateChange) -> "Rows":
        """Follow a change of the states that head the columns.

        A new state starts at 0. Rows that lose probability are scaled back to 1, and those
        that lose all of it become uniform placeholders.
        """
        transfer = np.zeros((len(change.old.states), len(change.new.states)))
        for old, state in enumerate(change.old.states):
            if (heir := change.heir(state)) is not None:
                transfer[old, change.new.index(heir)] = 1
        values = self.values @ transfer
        emptied = ~values.any(axis=1)
        values[emptied] = 1
        short = ~sums_to_one(values)
        values[short] /= values[short].sum(axis=1, keepdims=True)
        typed = np.minimum(self.typed @ transfer, 1)
        values = np.where((self.unapplied & sums_to_one(typed))[:, None], typed, values)
        values = np.minimum(values, 1)
        typed = np.where(self.unapplied[:, None], typed, values)
        doubts = self.uncertainty and self.uncertainty.restated(transfer, self.values)
        return Rows(values, self.unassessed | emptied, typed, doubts)


def _probabilities(numbers: ArrayLike) -> FloatArray:
    try:
        array = np.array(numbers, dtype=np.float64, ndmin=2, order="C")
    except (TypeError, ValueError):
        raise ModelError("Each row must be a list of numbers, and all of one length.") from None
    array = array.reshape(-1, array.shape[-1]) if array.size else array
    for row, column in np.argwhere(~((array >= 0) & (array <= 1)))[:1]:
        raise ModelError(f"Row {row + 1} holds {array[row, column]}, which is not a probability.")
    return read_only(array)
