"""Cells of time that follow the parts' own quantiles. Arrays end with an axis over the items."""

from collections.abc import Sequence

import numpy as np

from reliabn_gui.model.life.curves import Gamma, Life
from reliabn_gui.model.values import FloatArray

MARKS_A_LIFE = 8
_LAST_HAZARD, _MOST_HAZARD = 36.0, 1e250
_LATEST = 1e290
# The tanh-sinh rule on 0..1, which a quantile function's steep ends do not trouble.
_STEPS = np.linspace(-2.4, 2.4, 9)
_SHARES = 1 / (1 + np.exp(-np.pi * np.sinh(_STEPS)))
_WEIGHTS = _SHARES * (1 - _SHARES) * np.cosh(_STEPS)
_WEIGHTS /= _WEIGHTS.sum()

Paced = tuple[Life, float]
"""A life, and the speed at which it runs."""


def hazard(life: Life, ages: FloatArray) -> FloatArray:
    """The cumulative one."""
    found = -life.log_working(ages)
    if isinstance(life, Gamma):  # whose log of working is lost near 0
        found = np.where(found < 1e-3, -np.log1p(-np.exp(life.log_failed(ages))), found)
    return np.asarray(np.minimum(found, _MOST_HAZARD))


def end_of(lives: Sequence[Paced]) -> FloatArray:
    """When all are over but for 1e-16, even if they run one after the other."""
    ends = (_age_at(life, np.array(_LAST_HAZARD)) / speed for life, speed in lives)
    return np.asarray(np.minimum(sum(ends), _LATEST))


def reach_of(lives: Sequence[Paced]) -> FloatArray:
    """When nearly all units have used up the lives, one after the other."""
    return np.asarray(sum(_age_at(life, np.array(5.0)) for life, speed in lives if speed == 1))


def marks(
    lives: Sequence[Paced], times: FloatArray, reach: FloatArray | None, most: int
) -> FloatArray:
    """The ends of the coarsest cells, from 0 to each time.

    A life's marks are even in the cube root of its hazard while that is small, and thin out later.
    Lives that follow each other also need marks that are even in time, as far as they `reach`.
    """
    steps = np.arange(1, MARKS_A_LIFE + 1)[:, None] / MARKS_A_LIFE
    found = [] if reach is None else [steps * np.minimum(reach, times)]
    for life, speed in lives:
        first = hazard(life, np.zeros_like(times))
        last = np.clip(hazard(life, speed * times) - first, 0, _LAST_HAZARD)
        levels = -3 * np.log1p(steps * np.expm1(-np.cbrt(last / 3))) ** 3
        found.append(_age_at(life, first + levels) / speed)
    ends = np.sort(np.clip(np.nan_to_num(np.vstack(found)), 0, times), axis=0)
    count = min(len(ends), most)
    kept = ends[(np.arange(1, count + 1) * len(ends)) // count - 1]
    return np.vstack([np.zeros_like(times), kept, times])


def divided(ends: FloatArray, parts: int) -> FloatArray:
    """Each cell in so many, evenly in the logarithm of time, which a first cell cannot be."""
    steps = (np.arange(parts) / parts)[:, None]
    starts, stops = ends[:-1, None], ends[1:, None]
    logs = np.log(starts) * (1 - steps) + np.log(stops) * steps
    inner = np.where(starts > 0, np.clip(np.exp(logs), starts, stops), stops * steps**2)
    return np.maximum.accumulate(np.vstack([inner.reshape(-1, ends.shape[1]), ends[-1]]))


def hazard_after_claim(life: Life, ages: FloatArray, widths: FloatArray) -> FloatArray:
    """For parts of these ages that come into use evenly over cells of these widths.

    It is the constant one that leaves as many working at the cell's end. A cell's middle would not
    do: a life can be far shorter than the cell, or have an infinite hazard at its start.
    """
    first = hazard(life, ages)
    within = -np.expm1(first - hazard(life, ages + widths))
    spent = _age_at(life, first - np.log1p(-within * _SHARES[:, None, None])) - ages
    shares = np.tensordot(_WEIGHTS, np.clip(np.nan_to_num(spent / widths), 0, 1), 1)
    failed, working = within * (1 - shares), 1 - within + within * shares
    # The x for which (1 - exp(-x)) / x is the share that works: a series, and a step of Newton's.
    working = np.maximum(working, 1e-200)
    x = failed * (2 - failed * (2 + failed) / 3) / working
    better = (-np.expm1(-x) - x * np.exp(-x)) / (working - np.exp(-x))
    return np.asarray(np.maximum(np.where(failed > 0.01, better, x), 0))


def _age_at(life: Life, hazards: FloatArray) -> FloatArray:
    return life.time_at(-np.expm1(-np.minimum(hazards, _LAST_HAZARD)))
