"""The unbounded coordinates in which rates, lives and the like are sampled, and their prior there.

The atom of a positive number holds its logarithm, and that of any other the number itself. A number
on which no data depend is *free*: its coordinate is its normal score within its prior, whatever
that prior's arguments are, so that it adds no funnel to a family's posterior. For the same reason
a member of a family that does have data is placed within what its prior and its own data leave.
"""

from collections.abc import Sequence

import numpy as np

from reliabn_gui.engine.learning.exact import is_conjugate, updated_rate
from reliabn_gui.engine.learning.real_priors import Coordinate, Priors
from reliabn_gui.engine.learning.space import Point
from reliabn_gui.engine.learning.warp import SCORES, Warp
from reliabn_gui.model import special
from reliabn_gui.model.life.marginals import Plain, value_at
from reliabn_gui.model.life.parameter import Parameter
from reliabn_gui.model.values import BoolArray, FloatArray

_DIFFERENCE = 1e-6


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
        self._exposures = np.array([[each.exposure] for each in coordinates])[self._exposed]
        self._priors = self._alike(
            [row for row, each in enumerate(coordinates) if not each.is_free]
        )
        self._members = self._alike([row for row, each in enumerate(coordinates) if each.pull])
        self.overhead, self.cost = (
            70.0 + 25 * len(self._priors) + 50 * len(self._members),
            0.07 * self.size,
        )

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
        placed = []
        for members in self._members:
            logs[members.rows], widths = members.placed(z[members.rows], logs)
            log_prior += np.log(widths).sum(axis=0)
            placed.append((members, widths))
        spent = self._exposures * np.exp(logs[self._exposed])
        log_prior -= spent.sum(axis=0)
        for priors in self._priors:
            log_prior += priors.log_density(logs)

        def gradient(by_logs: FloatArray) -> FloatArray:
            by_logs[self._exposed] -= spent
            for priors in self._priors:
                priors.add_slopes(logs, by_logs)
            for members, widths in reversed(placed):
                members.pull_back(z[members.rows], logs, by_logs)
                by_logs[members.rows] *= widths
            if len(bounded):
                by_logs[bounded] = (by_logs[bounded] - self._is_logged) * stretches + rests - shares
            by_z = by_logs * slopes + bends
            by_z[self._free] = -z[self._free]
            return np.asarray(by_z)

        return Point(logs, log_prior, gradient)

    def _alike(self, rows: list[int]) -> list[Priors]:
        """Those with one formula, arguments before what they belong to."""
        found: dict[tuple[int, object], list[int]] = {}
        for row in sorted(rows, key=lambda row: self._coordinates[row].parameter.levels):
            own = self._coordinates[row].parameter
            key = (own.levels, row if len(own.opinions) > 1 else own.laws[0].formulas)
            found.setdefault(key, []).append(row)
        return [Priors(own, self._coordinates, self.signed, self._steps) for own in found.values()]


def _knots(coordinate: Coordinate, is_bounded: bool) -> FloatArray:
    if coordinate.is_free or coordinate.pull:
        return SCORES
    parameter, like = coordinate.parameter, coordinate.parameter.typical
    if isinstance(like, Plain) and (gamma := like.as_gamma):
        parameter = Parameter.of("gamma", *gamma)
        if coordinate.near is not None:
            return np.asarray(like.coordinates(SCORES) - np.log(like.mean) + coordinate.near)
    if coordinate.exposure > 0 and is_conjugate(parameter):
        like = updated_rate(parameter, coordinate.failures, coordinate.exposure).typical
    with np.errstate(all="ignore"):
        knots = like.coordinates(SCORES)
        if is_bounded:
            low, high = parameter.bounds
            knots = special.logit((value_at(knots, like.signed) - low) / (high - low))
    known = np.isfinite(knots)
    return np.asarray(np.interp(SCORES, SCORES[known], knots[known]))
