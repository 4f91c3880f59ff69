"""The unbounded coordinates in which rates, lives and the like are sampled, and their prior there.

The atom of a positive number holds its logarithm, and that of any other the number itself. A number
on which no data depend is *free*: its coordinate is its normal score within its prior, whatever
that prior's arguments are, so that it adds no funnel to a family's posterior.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.learning.exact import is_conjugate, updated_rate
from reliabn_gui.engine.learning.space import Point
from reliabn_gui.engine.learning.warp import SCORES, Warp
from reliabn_gui.model import special
from reliabn_gui.model.life.families import Family
from reliabn_gui.model.life.marginals import Plain, value_at
from reliabn_gui.model.life.parameter import Parameter
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray

_DIFFERENCE = 1e-6


class Coordinate(NamedTuple):
    parameter: Parameter
    parents: dict[str, int]
    """The earlier coordinate of each uncertain argument."""
    is_free: bool = True
    failures: float = 0.0
    exposure: float = 0.0
    """The failures only shape the coordinate: as counts of the atom they enter elsewhere."""
    is_time: bool = False


class _Argument(NamedTuple):
    """One argument of several priors of a family."""

    fixed: FloatArray
    places: IntArray
    sources: IntArray
    """Those of the priors in which it is uncertain, and its coordinates there."""


class _Priors(NamedTuple):
    rows: IntArray
    log_density: Callable[..., FloatArray]
    arguments: list[_Argument]


class RealSpace:
    def __init__(self, coordinates: Sequence[Coordinate]) -> None:
        self._coordinates, self.size = coordinates, len(coordinates)
        self.atoms = [slice(row, row + 1) for row in range(self.size)]
        self.towards_rare = np.array([-1 if each.is_time else 1 for each in coordinates])
        self.signed: BoolArray = np.array([each.parameter.signed for each in coordinates])
        self._free = np.flatnonzero([each.is_free for each in coordinates])
        bounds = np.array([each.parameter.bounds for each in coordinates])
        is_bounded = np.isfinite(bounds).all(axis=1) & [not each.is_free for each in coordinates]
        self._bounded = np.flatnonzero(is_bounded)
        self._lows, self._spans = bounds[is_bounded, :1], np.diff(bounds[is_bounded])
        self._is_logged = ~self.signed[is_bounded, None]
        knots = np.array(list(map(_knots, coordinates, is_bounded)))
        self._warp = Warp(knots)
        widths = [
            np.ptp(c.parameter.typical.interval(0.5)) if c.parameter.signed else 1
            for c in coordinates
        ]
        self._steps = _DIFFERENCE * np.array(widths, float)[:, None]
        self._exposed = np.flatnonzero([each.exposure for each in coordinates])
        self._exposures = np.array([coordinates[row].exposure for row in self._exposed.tolist()])[
            :, None
        ]
        self._priors = self._by_family()
        self.overhead, self.cost = 70.0 + 25 * len(self._priors), 0.07 * self.size

    def logs(self, z: FloatArray) -> FloatArray:
        logs = self.at(z).logs
        for row in self._free.tolist():
            parameter, parents, *_ = self._coordinates[row]
            if parameter.marginal:
                logs[row] = parameter.marginal.coordinates(z[row])
                continue
            law = parameter.laws[0]
            given = (
                each if isinstance(each, float) else value_at(logs[parents[own.key]], each.signed)
                for own, each in zip(law.formulas.arguments, law.arguments, strict=True)
            )
            logs[row] = law.formulas.coordinates(z[row], *given)
        return logs

    def at(self, z: FloatArray, with_gradient: bool = False) -> Point:
        """The atoms of free coordinates are not worked out, since no term reads them."""
        logs, slopes, bends = self._warp(z, with_gradient)
        log_prior = np.log(slopes).sum(axis=0) - (z[self._free] ** 2).sum(axis=0) / 2
        if len(bounded := self._bounded):
            shares, rests = 1 / (1 + np.exp(-logs[bounded])), 1 / (1 + np.exp(logs[bounded]))
            values = self._lows + self._spans * shares
            logs[bounded] = np.where(self._is_logged, np.log(np.abs(values)), values)
            stretches = self._spans * shares * rests / np.where(self._is_logged, values, 1)
            log_prior += np.log(stretches).sum(axis=0)
        spent = self._exposures * np.exp(logs[self._exposed])
        log_prior -= spent.sum(axis=0)
        for priors in self._priors:
            log_prior += priors.log_density(logs[priors.rows], *self._given(priors, logs)).sum(
                axis=0
            )

        def gradient(by_logs: FloatArray) -> FloatArray:
            by_logs[self._exposed] -= spent
            for priors in self._priors:
                self._add_slopes(priors, logs, by_logs)
            if len(bounded):
                by_logs[bounded] = (by_logs[bounded] - self._is_logged) * stretches + rests - shares
            by_z = by_logs * slopes + bends
            by_z[self._free] = -z[self._free]
            return np.asarray(by_z)

        return Point(logs, log_prior, gradient)

    def _given(self, priors: _Priors, logs: FloatArray) -> list[FloatArray]:
        return [self._argument(each, logs, 0) for each in priors.arguments]

    def _argument(self, argument: _Argument, logs: FloatArray, steps: int) -> FloatArray:
        if not len(sources := argument.sources):
            return argument.fixed
        found = np.repeat(argument.fixed, logs.shape[1], axis=1)
        own = logs[sources] + steps * self._steps[sources]
        found[argument.places] = np.where(self.signed[sources, None], own, value_at(own, False))
        return found

    def _add_slopes(self, priors: _Priors, logs: FloatArray, into: FloatArray) -> None:
        """By central differences, which are taken as 0 across the edge of a range."""

        def slope(above: FloatArray, below: FloatArray, steps: FloatArray) -> FloatArray:
            rise = above - below
            return np.where(np.isfinite(rise), rise, 0) / (2 * steps)

        u, steps, given = logs[priors.rows], self._steps[priors.rows], self._given(priors, logs)
        above, below = priors.log_density(np.array([u + steps, u - steps]), *given)
        into[priors.rows] += slope(above, below, steps)
        for place, argument in enumerate(priors.arguments):
            if len(argument.sources):
                moved = np.array([self._argument(argument, logs, sign) for sign in (1, -1)])
                both = priors.log_density(u, *given[:place], moved, *given[place + 1 :])
                above, below = both[:, argument.places]
                np.add.at(
                    into, argument.sources, slope(above, below, self._steps[argument.sources])
                )

    def _by_family(self) -> list[_Priors]:
        found, alike = [], dict[Family, list[int]]()
        for row, (parameter, _, is_free, *_) in enumerate(self._coordinates):
            if is_free:
                continue
            if len(parameter.opinions) > 1 and parameter.marginal:
                found.append(_Priors(np.array([row]), parameter.marginal.log_density, []))
            else:
                alike.setdefault(parameter.laws[0].formulas, []).append(row)
        for family, rows in alike.items():
            own, arguments = [self._coordinates[row] for row in rows], []
            for place, (key, *_) in enumerate(family.arguments):
                given = (each.parameter.laws[0].arguments[place] for each in own)
                fixed = np.array([[each if isinstance(each, float) else 1.0] for each in given])
                places = np.flatnonzero([key in each.parents for each in own])
                sources = np.array([own[each].parents[key] for each in places], np.intp)
                arguments.append(_Argument(fixed, places, sources))
            found.append(_Priors(np.array(rows), family.log_density, arguments))
        return found


def _knots(coordinate: Coordinate, is_bounded: bool) -> FloatArray:
    if coordinate.is_free:
        return SCORES
    parameter, like = coordinate.parameter, coordinate.parameter.typical
    if isinstance(like, Plain) and (gamma := like.as_gamma):
        parameter = Parameter.of("gamma", *gamma)
    if coordinate.exposure > 0 and is_conjugate(parameter):
        like = updated_rate(parameter, coordinate.failures, coordinate.exposure).typical
    with np.errstate(all="ignore"):
        knots = like.coordinates(SCORES)
        if is_bounded:
            low, high = parameter.bounds
            knots = special.logit((value_at(knots, like.signed) - low) / (high - low))
    known = np.isfinite(knots)
    return np.asarray(np.interp(SCORES, SCORES[known], knots[known]))
