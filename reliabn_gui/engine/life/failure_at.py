"""The uncertain probability that parts have failed by a time, averaged by quadrature."""

import functools
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reliabn_gui.model.life.forms import Form
from reliabn_gui.model.life.marginals import Marginal, value_at
from reliabn_gui.model.priors.base import Rule, Scored
from reliabn_gui.model.priors.quadrature import thinned
from reliabn_gui.model.values import FloatArray

MOST_DIMENSIONS = 2
_MOST_SHARED_POINTS = 700
_TABLE_SCORES = np.linspace(-14, 14, 1793)


class Refinement(NamedTuple):
    reach: int
    finest: int
    """Points to a unit of the normal score."""
    tolerance: float


_REFINEMENTS = {1: Refinement(12, 1024, 1e-9), 2: Refinement(8, 16, 1e-5)}


class Filled(NamedTuple):
    """A form whose slots hold a fixed number, or a list with the place of an uncertain one."""

    form: Form
    slots: tuple[float | tuple[int], ...]

    def given(self, values: FloatArray) -> list[FloatArray]:
        """For each slot."""
        return [values[s[0]] if isinstance(s, tuple) else np.array(s) for s in self.slots]

    def probabilities(self, values: FloatArray, time: float | FloatArray) -> FloatArray:
        """Of working and of having failed, for values as (place, draw)."""
        with np.errstate(all="ignore"):
            curve, at = self.form.curve(*self.given(values)), np.array(time)
            return np.exp([curve.log_working(at), curve.log_failed(at)])


@dataclass(frozen=True)
class FailureAt(Scored):
    """Its components are the two probabilities of each of the parts."""

    parts: tuple[Filled, ...]
    marginals: tuple[Marginal, ...]
    time: float

    @property
    def dimensions(self) -> int:
        return len(self.marginals)

    @cached_property
    def means(self) -> FloatArray:
        points, weights = self._converged(1)
        pairs = (points @ weights).reshape(-1, 2)
        return np.asarray(pairs / pairs.sum(axis=1, keepdims=True)).ravel()

    def marginal(self, component: int) -> None:
        """Nothing asks for one, since this stands only in a model at one time."""

    def describe(self) -> str:
        return f"The failure of a part by {self.time:g}"

    def from_scores(self, scores: FloatArray) -> FloatArray:
        return self._at(self.values(scores))

    def values(self, scores: FloatArray) -> FloatArray:
        """Of the uncertain numbers."""
        both = zip(self.marginals, scores, strict=True)
        return np.array(
            [value_at(np.interp(z, _TABLE_SCORES, _table(m)), m.signed) for m, z in both]
        )

    def rule(self, degree: int) -> Rule | None:
        rule = self._converged(degree)
        rule = thinned(rule, degree) if len(self.parts) == 1 else rule
        return rule if len(rule.weights) <= _MOST_SHARED_POINTS else None

    @property
    def _refinement(self) -> Refinement:
        return _REFINEMENTS[self.dimensions]

    def _at(self, values: FloatArray) -> FloatArray:
        return np.vstack([part.probabilities(values, self.time) for part in self.parts])

    def _converged(self, degree: int) -> Rule:
        """The trapezoid rule in the normal scores, halved until the moments stand still."""
        (reach, finest, tolerance), fineness = self._refinement, 1
        earlier = None
        while True:
            rules = [_rule(marginal, reach, fineness) for marginal in self.marginals]
            values = np.reshape(np.meshgrid(*(each[0] for each in rules)), (len(rules), -1))
            weights = np.prod(np.meshgrid(*(each[1] for each in rules)), axis=0).ravel()
            points = self._at(values)
            moments = np.array([points**power @ weights for power in {1, degree}])
            is_steady = earlier is not None and np.allclose(moments, earlier, tolerance, 1e-250)
            if is_steady or fineness == finest:
                return Rule(points, weights)
            earlier, fineness = moments, 2 * fineness


@functools.lru_cache(maxsize=1024)
def _rule(marginal: Marginal, reach: int, fineness: int) -> tuple[FloatArray, FloatArray]:
    scores = np.linspace(-reach, reach, 2 * reach * fineness + 1)
    weights = np.exp(-(scores**2) / 2)
    with np.errstate(all="ignore"):
        return marginal.rule(scores, weights / weights.sum())


@functools.lru_cache(maxsize=1024)
def _table(marginal: Marginal) -> FloatArray:
    """Inverting a gamma is slow, and draws need no sixteen digits."""
    with np.errstate(all="ignore"):
        return marginal.coordinates(_TABLE_SCORES)
