"""The reliability that lifetimes show without any distribution: Kaplan–Meier's or Turnbull's."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.life.own_rows import OwnRows
from reliabn_gui.engine.life.turnbull import best_hazards, covering
from reliabn_gui.model.life.units import format_amount
from reliabn_gui.model.values import FloatArray


@dataclass(frozen=True, eq=False)
class Empirical:
    """A curve that falls in steps. Between a step's `left` and `right` its course is unknown."""

    method: str
    start: float
    """The curve is that of units still working at this age, the earliest at entry."""
    end: float
    left: FloatArray
    right: FloatArray
    log_working: FloatArray
    """Before each step, and after the last."""
    notes: tuple[str, ...]

    def bounds(self, times: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """The least and the most that the reliability can be."""
        at = np.asarray(times, float)
        ended = np.searchsorted(self.right, at, "right")
        begun = np.maximum(np.searchsorted(self.left, at, "left"), ended)
        least, most = np.exp(self.log_working[begun]), np.exp(self.log_working[ended])
        return np.where(at > self.end, 0, least), most


def empirical(rows: OwnRows, poll: Poll = keep_going) -> Empirical:
    # Place 2k is the instant times[k], and place 2k + 1 the open stretch that follows it.
    times = np.unique(np.concatenate([rows.entry, rows.times]))
    entered = 2 * np.searchsorted(times, rows.entry) + 1
    first = 2 * np.searchsorted(times, rows.lower) + ~rows.exact
    last = 2 * np.searchsorted(times, rows.upper[rows.failed])

    # A step can only stand between a place where a row's span opens and the next where one closes,
    # or where a unit is about to enter.
    opens, closes = np.unique(first), np.unique(np.append(last, entered - 1))
    opens = opens[opens <= closes[-1]]
    ends, latest = np.unique(closes[np.searchsorted(closes, opens)][::-1], return_index=True)
    begins = opens[::-1][latest]
    since, until = np.searchsorted(begins, entered), np.searchsorted(begins, first)
    spans = until[rows.failed], np.searchsorted(ends, last, "right")
    survivors = covering(since, until, rows.count, len(ends))

    notes, failed = _gaps(rows), rows.count[rows.failed]
    is_plain = bool((rows.exact == rows.failed).all())
    if is_plain:
        deaths = covering(*spans, failed, len(ends))
        with np.errstate(all="ignore"):
            hazards = np.where(deaths > 0, np.log1p(deaths / survivors), 0)
    else:
        hazards, settled = best_hazards(*spans, failed, survivors, poll)
        notes += ["Turnbull’s estimate has not quite settled."] * (not settled)

    steps, end = np.flatnonzero(hazards), float(rows.times[-1])
    if len(fatal := np.flatnonzero(hazards == np.inf)):
        steps = steps[steps <= fatal[0]]
        ends[fatal[0]] = last[(spans[0] <= fatal[0]) & (spans[1] > fatal[0])].min()
        if rows.lower.max() > (age := times[ends[fatal[0]] // 2]):
            notes.append(
                f"All units under observation had failed by {format_amount(age)}, so the curve "
                "ends at 0 there, although others entered later and lived longer."
            )
    else:
        end = float(times[ends[steps] // 2].max(initial=rows.lower.max()))
    return Empirical(
        "Kaplan–Meier" if is_plain else "Turnbull",
        float(rows.entry.min()),
        end,
        times[begins[steps] // 2],
        times[ends[steps] // 2],
        np.append(0, -np.cumsum(hazards[steps])),
        tuple(notes),
    )


def _gaps(rows: OwnRows) -> list[str]:
    order = np.argsort(rows.entry)
    watched = np.maximum.accumulate(np.where(rows.failed, rows.upper, rows.lower)[order])
    if not len(gaps := np.flatnonzero(rows.entry[order][1:] > watched[:-1])):
        return []
    start, end = watched[gaps[0]], rows.entry[order][gaps[0] + 1]
    return [
        f"No unit was under observation from {format_amount(start)} to {format_amount(end)}. The "
        "empirical curve takes it that none would have failed then, so it may be too high."
    ]
