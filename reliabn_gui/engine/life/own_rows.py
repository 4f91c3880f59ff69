"""One node's own lifetimes, under the rules that every plot and fit of them shares."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliabn_gui.model.data.base import DataSet
from reliabn_gui.model.data.lifetimes import Lifetimes
from reliabn_gui.model.errors import ImpossibleDataError, ModelError
from reliabn_gui.model.life import curves
from reliabn_gui.model.values import BoolArray, FloatArray
from reliabn_gui.model.wording import counted, listed

_AT_ZERO = (
    "A failure at exactly time 0 cannot be fitted: a life distribution has no mass there. Enter it "
    "as failed by the time of the first check, or count the unit apart as dead on arrival."
)


@dataclass(frozen=True, eq=False)
class OwnRows:
    """Rows as in `Life`. Those that are alike are merged, and no `lower` lies before its entry."""

    node: str
    lower: FloatArray
    upper: FloatArray
    entry: FloatArray
    count: FloatArray
    units: int
    """With those that were never seen at any age, and have no row here."""
    notes: tuple[str, ...] = ()

    @cached_property
    def failed(self) -> BoolArray:
        return self.upper < np.inf

    @cached_property
    def exact(self) -> BoolArray:
        return np.asarray(self.lower == self.upper)

    @property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    @cached_property
    def times(self) -> FloatArray:
        """All above 0 at which a unit failed or was checked, in order."""
        both = np.unique([self.lower, self.upper])
        return np.asarray(both[(both > 0) & (both < np.inf)])

    @cached_property
    def middles(self) -> FloatArray:
        """One time for each row, good enough to start a search or to scale a prior."""
        return np.where(self.failed, (self.lower + self.upper) / 2, self.lower)

    @cached_property
    def _kinds(self) -> list[tuple[FloatArray, FloatArray, FloatArray]]:
        bounded = self.failed & ~self.exact
        kinds = (self.exact, ~self.failed, bounded & (self.lower == 0), bounded & (self.lower > 0))
        return [(self.count[kind], self.lower[kind], self.upper[kind]) for kind in kinds]

    @cached_property
    def _entries(self) -> tuple[FloatArray, FloatArray]:
        return self.count[self.entry > 0], self.entry[self.entry > 0]

    def log_likelihood(self, life: curves.Life) -> float:
        (exact, right, left, between), (entered, ages) = self._kinds, self._entries
        with np.errstate(all="ignore"):
            return float(
                (exact[0] * life.log_density(exact[1])).sum()
                + (right[0] * life.log_working(right[1])).sum()
                + (left[0] * life.log_failed(left[2])).sum()
                + (between[0] * life.log_between(*between[1:])).sum()
                - (entered * life.log_working(ages)).sum()
            )

    def describe(self) -> str:
        exact, _, left, between = (int(kind[0].sum()) for kind in self._kinds)
        kinds = {
            "failed at a known time": exact,
            "found failed": left,
            "failed between two checks": between,
            "still working": self.units - self.failures,
        }
        told = listed(f"{count:,} {kind}" for kind, count in kinds.items() if count)
        late = int(self._entries[0].sum())
        return f"{counted(self.units, 'unit')}: {told}" + f"; {late:,} entered late" * bool(late)


def lifetimes_among(data: Mapping[str, DataSet]) -> dict[str, Lifetimes]:
    return {name: each for name, each in data.items() if isinstance(each, Lifetimes)}


def own_rows(data: Mapping[str, DataSet], node: str) -> OwnRows:
    rows, unseen, selected = [], 0, 0
    for name, each in lifetimes_among(data).items():
        chosen = {e.unit for e in each.lines if e.entry and e.unit and e.node != node}
        for number, line in enumerate(each.lines, 1):
            if line.node != node or not line.count:
                continue
            if line.upper == 0:
                raise ImpossibleDataError(_AT_ZERO, name, number)
            if line.unit in chosen:
                selected += line.count
            elif line.upper == np.inf and line.lower <= line.entry:
                unseen += line.count
            else:
                rows.append((max(line.lower, line.entry), line.upper, line.entry, line.count))
    notes = []
    if selected:
        notes.append(
            f"Left out: {counted(selected, 'unit')} in the data only because another node was "
            "still working at entry. Only the model’s posterior can allow for that."
        )
    if unseen:
        notes.append(
            f"Suspensions at time 0, or at the age of entry, contribute nothing "
            f"({counted(unseen, 'unit')})."
        )
    if not rows:
        raise ModelError(" ".join([f"There are no lifetimes of {node} to analyse.", *notes]))
    table = np.array(rows, float)
    distinct, places = np.unique(table[:, :3], axis=0, return_inverse=True)
    count = np.asarray(np.bincount(places.ravel(), table[:, 3]), float)
    lower, upper, entry = np.ascontiguousarray(distinct.T)
    return OwnRows(node, lower, upper, entry, count, int(count.sum()) + unseen, tuple(notes))
