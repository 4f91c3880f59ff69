"""The target at both ends of each parameter's range, and along the range of one."""

from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.decide.sensitivity.knobs import Knob
from reliabn_gui.engine.decide.sensitivity.response import Response
from reliabn_gui.engine.uncertainty.sampler import Progress
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.values import FloatArray

USUAL_SPREAD = 0.1
_ROUNDING = 1e-12
_POINTS, _COSTLY_POINTS, _WIDE = 81, 21, 20


class Swing(NamedTuple):
    nodes: tuple[str, ...]
    value: float
    is_uncertain: bool
    low: float
    high: float
    at_low: float
    at_high: float

    @property
    def width(self) -> float:
        return abs(self.at_high - self.at_low)


def check_spread(spread: float) -> float:
    if not 0 < spread < 1:
        raise ModelError("Fixed numbers must be varied by more than 0% and less than 100%.")
    return spread


def tornado(
    response: Response, spread: float, poll: Poll, progress: Progress | None = None
) -> dict[str, Swing]:
    """The widest first."""
    found = {}
    check_spread(spread)
    for name, knob in response.knobs.items():
        poll()
        low, high = knob.ends(spread)
        at_low, at_high = response.at(knob, inside(knob, np.array([low, high])), poll).tolist()
        if abs(at_high - at_low) < _ROUNDING * at_low:
            at_high = at_low
        found[name] = Swing(knob.nodes, knob.value, bool(knob.interval), low, high, at_low, at_high)
        if progress:
            progress(len(found) / len(response.knobs))
    return dict(sorted(found.items(), key=lambda each: -np.nan_to_num(each[1].width)))


def inside(knob: Knob, values: FloatArray) -> FloatArray:
    """A quantile can round to an end of the scale, where the evidence may be impossible."""
    return (
        values if knob.is_signed else np.clip(values, 1e-100, min(knob.most * (1 - 2e-16), 1e100))
    )


def sweep(response: Response, knob: Knob, spread: float, also: float | None) -> FloatArray:
    """Values that reach well past its range, and past one more that must be on view."""
    marked = np.array([*knob.ends(spread), knob.value, knob.value if also is None else also])
    marked = inside(knob, marked)
    ends = np.sort(knob.coordinate(marked))[[0, -1]]
    margin = max(0.2 * float(np.ptp(ends)), 0.0 if knob.interval else 0.7)
    low, high = inside(knob, knob.value_at(ends + np.array([-margin, margin]))).tolist()
    count = _POINTS if response.is_cheap(knob) else _COSTLY_POINTS
    spaced = np.geomspace if is_wide(low, high) else np.linspace
    return np.unique([*spaced(low, high, count), *marked])


def is_wide(low: float, high: float) -> bool:
    return 0 < _WIDE * low < high
