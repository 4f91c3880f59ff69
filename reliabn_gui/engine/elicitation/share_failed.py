"""Asking by when a share of the parts will have failed, which fixes a rate or a life."""

import math
from functools import partial

import numpy as np

from reliabn_gui.engine.elicitation.law_fitting import nearest_law
from reliabn_gui.engine.elicitation.method import Field, Form, Statement
from reliabn_gui.engine.elicitation.subject import LawFit, NumberWay, Subject
from reliabn_gui.model import special
from reliabn_gui.model.definitions.reforming import noun_of
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.curves import Life
from reliabn_gui.model.life.parameter import Parameter, typical_value
from reliabn_gui.model.life.units import format_amount
from reliabn_gui.model.numbers import remainder

KEY = "share-failed"
_SLOTS = ("rate", "mttf", "scale", "b10", "median", "mu", "mean")
_BY_MORE_NUMBERS = {"factor", "shift", "exposure", "on_demand"}
_NOTICEABLE = 0.01
_WITHOUT_LEANING = {
    "weibull": "In the form “Weibull, by B10 life”, an answer about 10% needs no shape.",
    "lognormal": "An answer about 50% needs no sigma.",
    "normal": "An answer about 50% needs no standard deviation.",
}


def value_for(subject: Subject, share: float, time: float, other: float) -> float:
    """The value at which that share has failed by that time. `other` is the form's other number."""
    part, key = subject.part, subject.key
    assert part is not None
    if key == "rate":
        return -math.log1p(-share) / time
    if key == "mean":
        return time - other * float(special.ndtri(share))
    # The rest stretch the time axis, so the curve for a life of 1 tells by how much.
    curve = part.curve(float(key != "mu") if each == key else other for each in part.values)
    assert isinstance(curve, Life)
    with np.errstate(all="ignore"):
        stretch = time / curve.time_at(np.array(share))
        return float(np.log(stretch) if key == "mu" else stretch)


def _solve(subject: Subject, form: Form) -> LawFit:
    assert subject.part is not None
    share = form.probability("failed")
    if share in (0, 1):
        raise ModelError(f"{form.name('failed')} must lie strictly between 0% and 100%.")
    for key in ("low", "time", "high"):
        form.positive(key)
    times, tail = (
        form.increasing("low", "time", "high"),
        remainder([form.confidence("confidence")]) / 2,
    )
    others = [each for key, each in subject.part.values.items() if key != subject.key]
    other = typical_value(others[0]) if others else 1.0
    values = sorted(value_for(subject, share, time, other) for time in times)
    if not all(map(math.isfinite, values)) or values[0] <= subject.range.least:
        raise ModelError(
            f"With the part’s other number at {format_amount(other)}, no value of "
            f"{subject.title} gives these times."
        )
    stated = tuple(map(Statement, (tail, 0.5, 1 - tail), values))
    law = nearest_law(
        "normal" if subject.key in ("mu", "mean") else "lognormal", [s[:2] for s in stated]
    )
    return LawFit(law, stated, _leaning(subject, share, times[1]))


def _leaning(subject: Subject, share: float, time: float) -> tuple[str, ...]:
    """What the answer owes to the form's other number."""
    part = subject.part
    if part is None or subject.key in ("rate", "mttf"):
        return ()
    slot = next(each for each in part.form.slots if each.key != subject.key)
    given, noun = part.values[slot.key], noun_of(slot)
    typical = typical_value(given)
    ends = given.typical.interval(0.9) if isinstance(given, Parameter) else (typical / 2, typical)
    low, high = sorted(value_for(subject, share, time, end) for end in ends)
    if high - low < _NOTICEABLE * (1 if subject.key == "mu" else abs(high)):
        return ()
    if isinstance(given, Parameter):
        remark = (
            f"This leans on the uncertain {noun}, taken at its median of "
            f"{format_amount(typical, 3)}. Over its 90% interval, your best guess would mean "
            f"{format_amount(low, 3)} to {format_amount(high, 3)}; this prior leaves that out."
        )
    else:
        placeholder = ", a mere placeholder" * (slot.key in part.unassessed)
        remark = (
            f"This leans on the {noun} of {format_amount(typical)}{placeholder}. "
            "If that changes, apply this answer again."
        )
    return (f"{remark} {_WITHOUT_LEANING.get(part.form.law, '')}".strip(),)


def ways_for(subject: Subject) -> list[NumberWay]:
    if subject.part is None or subject.key not in _SLOTS:
        return []
    if not _BY_MORE_NUMBERS.isdisjoint(subject.part.values):
        return []
    unit, usual = subject.time_unit, "50%" if subject.key in ("median", "mu", "mean") else "10%"
    fields = (
        Field("failed", "Share failed", usual),
        Field("low", "No sooner than", unit=unit),
        Field("high", "No later than", unit=unit),
        Field("time", "Best guess", unit=unit),
        Field("confidence", "Confidence", "90%"),
    )
    way = NumberWay(
        KEY,
        "By when a share will have failed",
        "Think of many new parts like this one. By when will this share of them have failed? "
        "Give the limits first, and how sure you are of them.",
        fields,
        partial(_solve, subject),
        f"{{failed}} failed by about {{time}} {unit}, {{confidence}} sure of {{low}} to {{high}}",
        subject,
    )
    return [way]
