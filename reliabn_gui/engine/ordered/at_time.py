"""A module's table at one time, for any values of the uncertain numbers behind it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliabn_gui.engine.life.failure_at import FailureAt, Filled, Refinement
from reliabn_gui.engine.ordered.course import Aim, Course
from reliabn_gui.engine.ordered.lowering import Patterns
from reliabn_gui.engine.ordered.trail import Trail
from reliabn_gui.engine.uncertainty.joint import CHAINS
from reliabn_gui.model.priors.base import Rule
from reliabn_gui.model.priors.prior import Prior
from reliabn_gui.model.priors.uncertainty import Uncertainty
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.values import FloatArray, IntArray

FOR_ONE, FOR_MANY = Aim(3e-5, 4e7), Aim(3e-3, 1e6)
_WORK_ON_DRAWS, _MOST_WORK = 1e8, 5e9
_MOST_ENTRIES = 4_000_000
_FEWEST_DRAWS = 8 * CHAINS
_KEPT, _MOST_SHARED_POINTS = 3, 3100
_NOTABLE_CHANGE = 1e-3


class ModuleAt:
    """Values are (place, draw), as for a `Filled`."""

    def __init__(
        self,
        course: Course,
        rows: IntArray,
        parts: Mapping[str, Filled],
        time: float,
        typical: FloatArray | None,
        trail: Trail | None = None,
    ) -> None:
        """The cells of time are chosen for a few `typical` values, if any are uncertain."""
        self.course, self._rows, self._filled = course, rows, parts
        self._parts, self._ratios, self._time, self._trail = 0, None, time, trail
        self._known: dict[bytes, FloatArray] = {}
        self.entries = course.shape[0] * course.shape[1]
        self.most_draws: int | None = None
        if not course.is_exact:
            self._choose_cells(typical)
        if typical is not None:
            work = course.work(self._parts)
            if work * _FEWEST_DRAWS > _MOST_WORK:
                raise course.too_large("are too many to solve for each draw of uncertain numbers")
            affordable = int(min(_WORK_ON_DRAWS / work, _MOST_ENTRIES / self.entries))
            self.most_draws = max(affordable // CHAINS * CHAINS, _FEWEST_DRAWS)

    def probabilities(self, values: FloatArray, time: float) -> FloatArray:
        """The table's entries, for each draw. Each query asks for the same first draws."""
        assert time == self._time
        if (found := self._known.get(key := values.tobytes())) is None:
            given, count = self._given(values), values.shape[1]
            if self._trail:
                chances = self._trail.chances(given, time, count)
            else:
                chances = self.course.chances(given, np.full(count, time), self._parts)
            found = chances[self._rows].reshape(self.entries, -1)
            if len(self._known) < _KEPT and not values.shape[1] % CHAINS:
                self._known[key] = found
        return found

    def table(self, means: FloatArray, prior: Prior | None = None, first: int = 0) -> Patterns:
        """With a prior, the entries are its components from the `first` on."""
        values, doubts, rough, remark = means.reshape(self.course.shape), None, None, ""
        values = values / values.sum(axis=1, keepdims=True)
        if prior:
            components = first + np.arange(self.entries).reshape(values.shape)
            doubts = Uncertainty.exact(*values.shape).with_prior(
                range(len(values)), prior, components
            )
            if isinstance(own := prior.distribution, PatternsAt) and own.change > _NOTABLE_CHANGE:
                remark = (
                    f"The priors beneath {self.course.title} are so wide that the average over "
                    f"them may be off by {own.change:.1%}."
                )
        if self._ratios is not None:
            rough = values * self._ratios
            rough /= rough.sum(axis=1, keepdims=True)
        return Patterns(
            Rows(values, uncertainty=doubts), self.course, rough, self.most_draws, remark
        )

    def _given(self, values: FloatArray) -> dict[str, list[FloatArray]]:
        return {n: [*map(np.atleast_1d, part.given(values))] for n, part in self._filled.items()}

    def _choose_cells(self, typical: FloatArray | None) -> None:
        values = np.empty((0, 1)) if typical is None else typical
        times, aim = np.full(values.shape[1], self._time), FOR_ONE if typical is None else FOR_MANY
        parts, found, rough = self.course.refined(self._given(values), times, aim)
        found, rough = found[self._rows].mean(axis=2), rough[self._rows].mean(axis=2)
        with np.errstate(over="ignore"):
            ratios = np.divide(rough, found, out=np.ones_like(found), where=found > 0)
        ratios = np.clip(ratios, 1e-6, 1e6)
        if typical is None:
            self._parts, self._ratios, self._known[b""] = parts, ratios, found.reshape(-1, 1)
        else:  # draws make do with the wider cells, whose error is doubled to be safe
            self._parts, self._ratios = parts // 2, ratios**-2


@dataclass(frozen=True)
class PatternsAt(FailureAt):
    """Its components are the parts' two probabilities, and then the entries of the modules."""

    modules: tuple[ModuleAt, ...]

    @cached_property
    def means(self) -> FloatArray:
        points, weights = self._plain_rule
        return np.asarray(np.minimum(points @ weights, 1))

    @cached_property
    def _plain_rule(self) -> Rule:
        return self._converged(1)

    @cached_property
    def change(self) -> float:
        """The largest relative one in a mean that matters, if every other point is left out."""
        points, weights = self._plain_rule
        rough = points[:, ::2] @ weights[::2] / weights[::2].sum()
        return float((np.abs(rough - self.means) / np.maximum(self.means, 1e-30)).max())

    def rule(self, degree: int) -> Rule | None:
        rule = self._converged(degree)
        return rule if len(rule.weights) <= _MOST_SHARED_POINTS else None

    @property
    def _refinement(self) -> Refinement:
        usual = super()._refinement
        points = 4 * min(module.most_draws or 0 for module in self.modules)
        affordable = points ** (1 / self.dimensions) / (2 * usual.reach)
        is_exact = all(module.course.is_exact for module in self.modules)
        return Refinement(
            usual.reach,
            min(usual.finest, 2 ** int(np.log2(affordable))),
            usual.tolerance if is_exact else 1e-4,
        )

    def _at(self, values: FloatArray) -> FloatArray:
        sources: list[Filled | ModuleAt] = [*self.parts, *self.modules]
        return np.vstack([each.probabilities(values, self.time) for each in sources])
