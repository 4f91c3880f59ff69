"""A module's table over a whole life, for each draw of the uncertain numbers."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from reliabn_gui.engine.ordered.at_time import FOR_MANY
from reliabn_gui.engine.ordered.course import FEWEST_PARTS, Aim, Course, Values
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.life.curves import Exposed, Life
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray

_WORK_AT_EACH_TIME, _MOST_WORK = 2e6, 5e7
_FEWEST_DRAWS = 100
_TYPICAL_DRAWS = 3
_FOR_ONE = Aim(1e-4, 2e6)


def affordable_draws(courses: Iterable[Course], wanted: int) -> int:
    """A mean life takes some hundred times for each. Raises TooLargeError."""
    for course in courses:
        work = course.work(FEWEST_PARTS // 2 if course.is_uncertain else FEWEST_PARTS)
        if work * (_FEWEST_DRAWS if course.is_uncertain else 1) > _MOST_WORK:
            raise course.too_large("are too many to follow through a whole life")
        if not course.is_uncertain:
            continue
        wanted = min(wanted, max(int(_WORK_AT_EACH_TIME / work) // 100 * 100, _FEWEST_DRAWS))
    return wanted


def spread_out(
    parts: Mapping[str, Timed], values: Values, kept: BoolArray, count: int
) -> BoolArray:
    """So many of the kept draws, evenly from short lives to long. Any would do, but less well."""
    pace = np.zeros(len(kept))
    with np.errstate(all="ignore"):
        for name, part in parts.items():
            life = part.curve(values[name])
            if isinstance(life, Life) and not isinstance(life, Exposed):
                pace += 1 / life.time_at(np.array(0.5))
    ranked = np.flatnonzero(kept)[np.argsort(pace[kept], kind="stable")]
    chosen = ranked[(2 * np.arange(count) + 1) * len(ranked) // (2 * count)]
    return np.isin(np.arange(len(kept)), chosen)


class Lifelong:
    """Its tables are (the constants' states…, pattern, item)."""

    def __init__(
        self, course: Course, rows: IntArray, draws: Mapping[str, Sequence[FloatArray]]
    ) -> None:
        self.course, self._rows, self.parts = course, rows, 0
        self._is_uncertain = course.is_uncertain
        self._draws = {
            name: [each if self._is_uncertain else each[:1] for each in draws[name]]
            for name in course.timed
        }

    def choose_cells(self, times: FloatArray) -> None:
        """For times as (mark, draw)."""
        if not self.course.is_exact:
            times = times[:, : _TYPICAL_DRAWS if self._is_uncertain else 1]
            draws = np.tile(np.arange(times.shape[1]), len(times))
            aim = FOR_MANY if self._is_uncertain else _FOR_ONE
            parts = self.course.refined(self._values(draws), times.ravel(), aim)[0]
            self.parts = parts // 2 if self._is_uncertain else parts

    @property
    def items_at_once(self) -> int:
        """So few that the work can be stopped between them."""
        return max(int(_MOST_WORK / self.course.work(self.parts)), 16)

    def chances(self, times: FloatArray, draws: IntArray, other_cells: bool = False) -> FloatArray:
        """The `other_cells` are those against which the error is estimated."""
        parts = self.parts
        if other_cells:
            parts = parts * 2 if self._is_uncertain else parts // 2
        if self._is_uncertain:
            return self._shaped(self.course.chances(self._values(draws), times, parts))
        distinct, places = np.unique(times, return_inverse=True)
        return self._shaped(self.course.chances(self._draws, distinct, parts)[..., places])

    def growth(self, times: FloatArray, draws: IntArray) -> FloatArray:
        """How fast the logarithms of the chances change."""
        if self._is_uncertain:
            return self._shaped(self.course.growth(self._values(draws), times, self.parts))
        distinct, places = np.unique(times, return_inverse=True)
        return self._shaped(self.course.growth(self._draws, distinct, self.parts)[..., places])

    def _values(self, draws: IntArray) -> Values:
        if not self._is_uncertain:
            return self._draws
        return {name: [each[draws] for each in own] for name, own in self._draws.items()}

    def _shaped(self, found: FloatArray) -> FloatArray:
        return found[self._rows].reshape(*[2] * len(self.course.constants), *found.shape[1:])
