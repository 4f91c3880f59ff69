"""The value that one parameter needs for the target to meet a requirement."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.decide.sensitivity.knobs import Knob, RowKnob, SlotKnob
from reliabn_gui.engine.decide.sensitivity.mixture import chance
from reliabn_gui.engine.decide.sensitivity.response import Response
from reliabn_gui.engine.decide.sensitivity.tornado import inside
from reliabn_gui.engine.uncertainty.sampler import Progress
from reliabn_gui.model.errors import ModelError, ReliaBNError

Verdict = Literal["at most", "at least", "any", "none", "unknown"]

# Away from the present value, in its log or its logit. The last is a factor of 1e12.
_STEPS = np.array([0.1, 0.3, 0.7, 1.2, 2, 3, 4.6, 7, 10, 14, 20, 27.7])
_FINE_STEPS = np.geomspace(0.02, _STEPS[-1], 60)
_FARTHEST_SHAPE, _TOLERANCE, _MOST_TRIALS = 4.61, 1e-10, 80
_EDGE, _LEVEL = 1e-30, 1e-3


class Need(NamedTuple):
    nodes: tuple[str, ...]
    value: float
    verdict: Verdict
    needed: float | None = None
    """The bound that is nearest to the present value."""
    best: float | None = None
    """If none will do, the lowest probability that the target reaches."""
    distance: float = math.inf
    """To the bound, in the log of a rate or a life, or in the logit of a probability."""


def check_limit(limit: float) -> float:
    if not 0 < limit < 1:
        raise ModelError("A requirement must lie between 0 and 1.")
    return limit


def needs(
    response: Response, limit: float, poll: Poll, progress: Progress | None = None
) -> dict[str, Need]:
    """The smallest change first."""
    found = {}
    for name, knob in response.knobs.items():
        found[name] = need(response, knob, limit, poll)
        if progress:
            progress(len(found) / len(response.knobs))
    return dict(sorted(found.items(), key=lambda each: (each[1].distance, each[1].best or 0)))


def need(response: Response, knob: Knob, limit: float, poll: Poll) -> Need:
    poll()
    check_limit(limit)
    if isinstance(knob, RowKnob) and knob.is_linear and (line := response.line(knob)) is not None:
        pairs = line @ knob.fill(np.array([0.0, 1.0]))[0]
        first, last = (pairs[0] * (1 - limit) - pairs[1] * limit).tolist()
        if min(first, last) < 0 < max(first, last):
            return _bound(knob, first / (first - last), first < 0)
        if first + last <= 0:
            return Need(knob.nodes, knob.value, "any")
        reached = chance(pairs + _EDGE * pairs[:, ::-1] * (pairs.sum(axis=0) == 0))
        return Need(knob.nodes, knob.value, "none", best=float(np.nanmin(reached)))
    return _Search(response, knob, limit, poll).need()


def _bound(knob: Knob, value: float, is_upper: bool) -> Need:
    distance = float(np.ptp(knob.coordinate(inside(knob, np.array([value, knob.value])))))
    return Need(
        knob.nodes, knob.value, "at most" if is_upper else "at least", value, None, distance
    )


class _Search:
    """Outwards on both sides, until the target crosses the limit."""

    def __init__(self, response: Response, knob: Knob, limit: float, poll: Poll) -> None:
        self._response, self._knob, self._limit, self._poll = response, knob, limit, poll
        self._start = float(knob.coordinate(inside(knob, np.array([knob.value])))[0])
        self._known: dict[float, float] = {}
        self._is_queried = response.is_queried(knob)

    def need(self) -> Need:
        knob, first = self._knob, self._at(self._start)
        is_met, found, has_failed = first <= self._limit, list[Need](), math.isnan(first)
        last = dict.fromkeys((-1, 1), self._start)
        for step in () if has_failed else self._steps():
            for sign, before in list(last.items()):
                last[sign] = place = self._start + sign * step
                if math.isnan(reached := self._at(place)):
                    has_failed = True
                    del last[sign]
                elif (reached <= self._limit) != is_met:
                    met, missed = (before, place) if is_met else (place, before)
                    found.append(_bound(knob, self._value(self._edge(met, missed)), met < missed))
                elif self._is_queried and step > 1 and self._is_hopeless(before, place):
                    del last[sign]
            if found:
                return min(found, key=lambda each: each.distance)
        if has_failed:
            return Need(knob.nodes, knob.value, "unknown")
        if is_met:
            return Need(knob.nodes, knob.value, "any")
        return Need(knob.nodes, knob.value, "none", best=min(self._known.values()))

    def _is_hopeless(self, before: float, place: float) -> bool:
        """It moves away from the limit, or has levelled out. Further queries may be very slow."""
        first, earlier, last = (abs(self._gap(each)) for each in (self._start, before, place))
        if not self._response.mixture.present.all() and first == earlier == last:
            return self._hastens(place)  # a settled target; only longer lives can undo underflow
        return first < earlier < last or abs(last - earlier) < _LEVEL * min(first - last, last)

    def _hastens(self, place: float) -> bool:
        """Whether parts fail sooner there, which makes order-dependent gates slow to solve."""
        dimension = self._knob.slot.dimension if isinstance(self._knob, SlotKnob) else ""
        return dimension == ("rate" if place > self._start else "time")

    def _steps(self) -> Iterator[float]:
        knob, is_cheap = self._knob, self._response.is_cheap(self._knob)
        steps = _FINE_STEPS if is_cheap else _STEPS
        if isinstance(knob, SlotKnob) and knob.slot.key in ("shape", "sigma"):
            steps = steps[steps <= _FARTHEST_SHAPE]
        if is_cheap:
            places = [self._start + sign * step for step in steps.tolist() for sign in (-1, 1)]
            values = inside(knob, knob.value_at(np.array(places)))
            reached = self._response.at(knob, values, self._poll)
            self._known |= zip(places, reached.tolist(), strict=True)
        return map(float, steps)

    def _value(self, place: float) -> float:
        return float(inside(self._knob, self._knob.value_at(np.array([place])))[0])

    def _at(self, place: float) -> float:
        if place not in self._known:
            try:
                value = np.array([self._value(place)])
                self._known[place] = float(self._response.at(self._knob, value, self._poll)[0])
            except ReliaBNError:
                self._known[place] = math.nan
        return self._known[place]

    def _edge(self, met: float, missed: float) -> float:
        """By false position in the logs (Illinois), ending on the side that meets the limit."""
        ends = [met, missed]
        gaps, moved = [self._gap(met), self._gap(missed)], -1
        for _ in range(_MOST_TRIALS):
            if abs(ends[1] - ends[0]) < _TOLERANCE or self._gap(ends[0]) > -_TOLERANCE:
                break
            share = gaps[0] / (gaps[0] - gaps[1])
            place = ends[0] + (share if 0 < share < 1 else 0.5) * (ends[1] - ends[0])
            side = int(not self._at(place) <= self._limit)
            ends[side], gaps[side] = place, self._gap(place)
            gaps[1 - side] /= 2 if side == moved else 1
            moved = side
        return ends[0]

    def _gap(self, place: float) -> float:
        return math.log(max(self._at(place), 1e-300) / self._limit)
