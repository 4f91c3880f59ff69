"""Maximum likelihood for one part's lifetimes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.life.own_rows import OwnRows
from reliabn_gui.engine.life.summit import climb
from reliabn_gui.model import special
from reliabn_gui.model.life import curves
from reliabn_gui.model.life.forms import Form, form_of
from reliabn_gui.model.values import FloatArray

USUAL_FORMS = {
    "weibull": form_of("weibull", ["shape", "scale"]),
    "lognormal": form_of("lognormal", ["mu", "sigma"]),
    "exponential": form_of("exponential", ["rate"]),
    "normal": form_of("normal", ["mean", "sd"]),
    "gamma": form_of("gamma", ["shape", "scale"]),
}
SPREADS = {"weibull": "shape", "lognormal": "sigma", "normal": "sd", "gamma": "shape"}
"""The number that says how widely lives differ. A law's other number says how long they are."""
NOTHING_FIXED: Mapping[str, float] = MappingProxyType({})
_FIRST_SCORES = (-24, -16, -10, -6, -3, -1, 0, 1, 3)
_NOISE, _SAME_HEIGHT, _FEW_ROWS = 1e-7, 1e-6, 2000


@dataclass(frozen=True)
class Maximum:
    form: Form
    values: Mapping[str, float]
    """Of all the form's numbers, the fixed ones too."""
    log_likelihood: float
    free: int

    @property
    def life(self) -> curves.Life:
        return life_of(self.form, self.values)

    @property
    def b10(self) -> float:
        return float(b10_life(self.life))

    @property
    def mttf(self) -> float:
        return float(mean_life(self.life))


@dataclass(frozen=True)
class NoMaximum:
    form: Form
    reason: str


def law_title(law: str) -> str:
    """As it stands within a sentence."""
    return "Weibull" if law == "weibull" else law


def life_of(form: Form, values: Mapping[str, float] | Mapping[str, FloatArray]) -> curves.Life:
    with np.errstate(all="ignore"):
        life = form.curve(*(np.asarray(values[key], float) for key in form.keys))
    assert isinstance(life, curves.Life)
    return life


def maximise(
    rows: OwnRows, form: Form, fixed: Mapping[str, float] = NOTHING_FIXED, poll: Poll = keep_going
) -> Maximum | NoMaximum:
    chart = _Chart.first(rows, form, fixed)
    if reason := _why_none(rows, chart):
        return NoMaximum(form, f"No finite maximum of the likelihood exists: {reason}.")
    # With late entry, few rows can leave more than one peak.
    may_have_several = rows.entry.any() and chart.is_free[1] and len(rows.count) < _FEW_ROWS
    reached = []
    for widening in (1, 0.1, 10) if may_have_several else (1,):
        own = replace(chart, width=chart.width * widening)
        point, is_peak = own.climb(poll)
        if not is_peak:  # a narrow peak far from the anchor looks like a ridge
            own = own.centred_on(point)
            point, is_peak = own.climb(poll)
        values = own.values(point)
        if np.isfinite(level := rows.log_likelihood(life_of(form, values))):
            reached.append((Maximum(form, values, level, len(point)), is_peak))
    highest = max((each.log_likelihood for each, _ in reached), default=0)
    for each, is_peak in reached:
        if is_peak and each.log_likelihood > highest - _SAME_HEIGHT:
            return each
    return NoMaximum(
        form,
        "No finite maximum of the likelihood was found: it seems flat, or to keep rising towards "
        "a limit of the distribution.",
    )


@dataclass(frozen=True)
class _Chart:
    """Coordinates without a unit, in which even heavy censoring leaves a round peak.

    They are a score for the share that has failed by the anchor, a time among the failures, and
    the logarithm of the spread over `width`.
    """

    rows: OwnRows
    form: Form
    fixed: Mapping[str, float]
    anchor: float
    width: float

    @classmethod
    def first(cls, rows: OwnRows, form: Form, fixed: Mapping[str, float]) -> "_Chart":
        anchor = _anchor(rows, rows.middles)
        seen = rows.times / anchor if form.law == "normal" else np.log(rows.times)
        return cls(rows, form, fixed, anchor, max(seen.std(), np.ptp(seen) / 8) or 1.0)

    def centred_on(self, point: FloatArray) -> "_Chart":
        rows = self.rows
        with np.errstate(all="ignore"):
            median = life_of(self.form, self.values(point)).time_at(np.array(0.5))
            anchor = _anchor(rows, np.clip(median, rows.lower, rows.upper))
        width = self.width * np.exp(point[-1] * self.is_free[1])
        return replace(self, anchor=anchor, width=width) if 0 < anchor < np.inf else self

    @property
    def is_free(self) -> list[bool]:
        """For the length of life, and for its spread."""
        spread = SPREADS.get(self.form.law)
        length = next(key for key in self.form.keys if key != spread)
        return [length not in self.fixed, spread is not None and spread not in self.fixed]

    def climb(self, poll: Poll) -> tuple[FloatArray, bool]:
        rows = self.rows
        unit = rows.count[rows.exact].sum() * np.log(self.anchor)

        def height(point: FloatArray) -> float:
            poll()
            found = rows.log_likelihood(life_of(self.form, self.values(point)))
            return found + unit if np.isfinite(found) else -np.inf

        starts = [np.compress(self.is_free, [score, 0.0]) for score in _FIRST_SCORES]
        if not any(self.is_free):
            return starts[0], True
        return climb(height, max(starts, key=height), _NOISE * np.sqrt(1 + rows.failures))

    def values(self, point: FloatArray) -> dict[str, float]:
        coordinates = np.zeros(2)
        coordinates[self.is_free] = point
        with np.errstate(all="ignore"):
            found = self._all_values(coordinates[0], self.width * np.exp(coordinates[1]))
        return {key: float(self.fixed.get(key, found[key])) for key in self.form.keys}

    def _all_values(self, score: float, width: float) -> Mapping[str, float]:
        law, anchor, fixed = self.form.law, self.anchor, self.fixed
        if law == "exponential":
            return {"rate": np.exp(score) / anchor, "mttf": anchor / np.exp(score)}
        if law == "weibull":
            shape = fixed.get("shape", 1 / width)
            scale, b10 = anchor * np.exp((np.log([1, -np.log(0.9)]) - score) / shape)
            return {"shape": shape, "scale": scale, "b10": b10}
        if law == "lognormal":
            sigma = fixed.get("sigma", width)
            mu = np.log(anchor) - score * sigma
            return {"mu": mu, "median": np.exp(mu), "sigma": sigma}
        if law == "normal":
            sd = fixed.get("sd", width * anchor)
            return {"mean": anchor - score * sd, "sd": sd}
        shape = fixed.get("shape", 1 / width**2)
        inverse = special.gammaincinv if score < 0 else special.gammainccinv
        return {"shape": shape, "scale": float(anchor / inverse(shape, special.ndtr(-abs(score))))}


def _anchor(rows: OwnRows, times: FloatArray) -> float:
    among = rows.failed if rows.failures else ~rows.failed
    return float(np.exp(np.average(np.log(times[among]), weights=rows.count[among])))


def _why_none(rows: OwnRows, chart: _Chart) -> str:
    length_is_free, spread_is_free = chart.is_free
    if length_is_free and not rows.failures:
        return "no unit has failed"
    if length_is_free and (rows.lower == rows.entry).all():
        return "every unit had failed by its first check"
    if length_is_free and spread_is_free and rows.lower.max() <= rows.upper.min():
        if rows.exact.any():
            return "all failures may lie at one time, which no unit is known to have outlived"
        return "the checks do not show that the units’ lives differ at all"
    return ""


def b10_life(life: curves.Life) -> FloatArray:
    with np.errstate(all="ignore"):
        return life.time_at(np.array(0.1))


def mean_life(life: curves.Life) -> FloatArray:
    """Infinite where it is beyond a double."""
    with np.errstate(all="ignore"):
        return life.mean()
