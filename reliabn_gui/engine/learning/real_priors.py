"""The priors of several reals of one family, evaluated together, with slopes by differences."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.model.life.families import Family
from reliabn_gui.model.life.marginals import value_at
from reliabn_gui.model.life.parameter import Parameter
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray


class Pull(NamedTuple):
    """A likelihood as exp(slope × u - precision × u² / 2), in one real's coordinate u."""

    precision: float
    slope: float


class Coordinate(NamedTuple):
    parameter: Parameter
    parents: dict[str, int]
    """The earlier coordinate of each uncertain argument."""
    is_free: bool = True
    failures: float = 0.0
    exposure: float = 0.0
    """The failures only shape the coordinate: as counts of the atom they enter elsewhere."""
    is_time: bool = False
    pull: Pull | None = None
    near: float | None = None
    """These two are hints from a first look at the posterior."""


class _Argument(NamedTuple):
    fixed: FloatArray
    places: IntArray
    sources: IntArray
    """Those of the priors in which it is uncertain, and its coordinates there."""


class Priors:
    """`logs` has the coordinates of all reals, and `steps` a small step for each."""

    def __init__(
        self,
        rows: list[int],
        coordinates: Sequence[Coordinate],
        signed: BoolArray,
        steps: FloatArray,
    ) -> None:
        own = [coordinates[row] for row in rows]
        self.rows, self._signed, self._steps = np.array(rows), signed, steps
        self._family: Family = own[0].parameter.laws[0].formulas
        self._log_density: Callable[..., FloatArray] = self._family.log_density
        self._arguments = []
        self._pulls = np.array([each.pull or (0, 0) for each in own], float).T[:, :, None]
        if len(own[0].parameter.opinions) > 1:
            self._log_density = own[0].parameter.typical.log_density
            return
        for place, (key, *_) in enumerate(self._family.arguments):
            given = (each.parameter.laws[0].arguments[place] for each in own)
            fixed = np.array([[each if isinstance(each, float) else 1.0] for each in given])
            places = np.flatnonzero([key in each.parents for each in own])
            sources = np.array([own[each].parents[key] for each in places], np.intp)
            self._arguments.append(_Argument(fixed, places, sources))

    def log_density(self, logs: FloatArray) -> FloatArray:
        return np.asarray(self._log_density(logs[self.rows], *self._given(logs)).sum(axis=0))

    def add_slopes(self, logs: FloatArray, into: FloatArray) -> None:
        u, steps = logs[self.rows], self._steps[self.rows]
        both = self._log_density(np.array([u + steps, u - steps]), *self._given(logs))
        into[self.rows] += _slope(both, steps)
        for argument, given in self._moved(logs):
            self._add(self._log_density(u, *given), argument, into)

    def placed(self, scores: FloatArray, logs: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The coordinates at scores within what the prior and the pull leave, and that width."""
        return self._placed(scores, self._given(logs))

    def pull_back(self, scores: FloatArray, logs: FloatArray, by_logs: FloatArray) -> None:
        """Add what reaches the arguments through `placed`, and through the log of its width."""
        for argument, given in self._moved(logs):
            u, widths = self._placed(scores, given)
            self._add(by_logs[self.rows] * u + np.log(widths), argument, by_logs)

    def _placed(self, scores: FloatArray, given: list[FloatArray]) -> tuple[FloatArray, FloatArray]:
        (centres, widths), (precisions, slopes) = self._family.centre_and_width(*given), self._pulls
        shares = 1 / (1 + precisions * widths**2)
        narrowed = widths * np.sqrt(shares)
        return shares * centres + narrowed**2 * slopes + narrowed * scores, narrowed

    def _add(self, both: FloatArray, argument: _Argument, into: FloatArray) -> None:
        slopes = _slope(both[:, argument.places], self._steps[argument.sources])
        np.add.at(into, argument.sources, slopes)

    def _given(self, logs: FloatArray) -> list[FloatArray]:
        return [self._values(each, logs, 0) for each in self._arguments]

    def _moved(self, logs: FloatArray) -> Iterator[tuple[_Argument, list[FloatArray]]]:
        """All arguments, with each uncertain one in turn a step up and a step down."""
        given = self._given(logs)
        for place, argument in enumerate(self._arguments):
            if len(argument.sources):
                moved = np.array([self._values(argument, logs, sign) for sign in (1, -1)])
                yield argument, [*given[:place], moved, *given[place + 1 :]]

    def _values(self, argument: _Argument, logs: FloatArray, steps: int) -> FloatArray:
        if not len(sources := argument.sources):
            return argument.fixed
        found = np.repeat(argument.fixed, logs.shape[1], axis=1)
        own = logs[sources] + steps * self._steps[sources]
        found[argument.places] = np.where(self._signed[sources, None], own, value_at(own, False))
        return found


def _slope(both: FloatArray, steps: FloatArray) -> FloatArray:
    """It is taken as 0 across the edge of a range."""
    rise = both[0] - both[1]
    return np.asarray(np.where(np.isfinite(rise), rise, 0) / (2 * steps))
