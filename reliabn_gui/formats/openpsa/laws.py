"""The built-in laws of Open-PSA as timed parts."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from reliabn_gui.formats.openpsa.deviates import Priors
from reliabn_gui.formats.openpsa.terms import Amount, BuiltIn, Elapsed, Inverse, mean_of, scaled
from reliabn_gui.formats.trees import Remarks
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.forms import form_of
from reliabn_gui.model.life.parameter import Value, typical_value

COUNTS = {"exponential": (2,), "Weibull": (4,), "GLM": (4,), "periodic-test": (4, 5, 11)}
TEST_KEYS = {
    3: ("rate", "interval", "first_test"),
    4: ("rate", "repair_rate", "interval", "first_test"),
    10: (
        "rate",
        "test_rate",
        "repair_rate",
        "interval",
        "first_test",
        "test_damage",
        "duration",
        "available",
        "coverage",
        "bad_restart",
    ),
}
"""The slots for the arguments of a periodic test, in the file's order."""
NO_LAW = (
    "It depends on the mission time in a way that is not supported. The time, or a multiple of it, "
    "can be the last argument of exponential, Weibull, GLM or periodic-test, which must then be "
    "the event’s whole probability."
)


def at_means(law: BuiltIn) -> float:
    """The value of a law for a fixed time."""
    assert not isinstance(law.time, Elapsed)
    if (time := mean_of(law.time)) < 0:
        raise ModelError(f"The time of <{law.law}> cannot be negative.")
    means = tuple(map(mean_of, law.arguments))
    part = part_of(BuiltIn(law.law, means, Elapsed(1.0)), "", Priors(Remarks()))
    if isinstance(part, float):
        return 1 - part if law.is_complement else part
    with np.errstate(all="ignore"):
        curve, at = part.curve(map(typical_value, part.values.values())), np.array(time)
        return math.exp(curve.log_working(at) if law.is_complement else curve.log_failed(at))


def part_of(law: BuiltIn, owner: str, priors: Priors) -> Timed | float:
    """A plain probability where the law leaves no room for change."""
    time = law.time.factor if isinstance(law.time, Elapsed) else law.time
    if min(map(mean_of, (*law.arguments, time))) < 0:
        raise ModelError(f"No argument of <{law.law}> can be negative.")
    if law.law == "exponential":
        return _exponential(law.arguments[0], law.time, owner, priors)
    pace = priors.at_mean(owner, time)

    def timed(name: str, **given: Amount) -> Timed:
        values: dict[str, Value] = {}
        for slot in form_of(name, given).slots:
            amount = scaled(
                given[slot.key], {"rate": pace, "time": 1 / pace}.get(slot.dimension, 1)
            )
            values[slot.key] = (priors.at_mean if slot.is_fixed else priors.number)(owner, amount)
        return Timed(name, **values)

    if law.law == "Weibull":
        scale, shape, shift = law.arguments
        if shift:
            return timed("shifted-weibull", shape=shape, scale=scale, shift=shift)
        return timed("weibull", shape=shape, scale=scale)
    if law.law == "periodic-test":
        return _tested(law.arguments, timed, lambda r: _exponential(r, law.time, owner, priors))
    demand, rate, repair = law.arguments
    if not rate and not repair:
        return priors.at_mean(owner, demand)
    if demand:
        return timed("repairable", rate=rate, repair_rate=repair, on_demand=demand)
    if not rate or not repair:
        return _exponential(rate, law.time, owner, priors)
    if isinstance(repair, Inverse):
        return timed("repairable", rate=rate, mttr=repair.of)
    return timed("repairable", rate=rate, repair_rate=repair)


def _tested(
    given: Sequence[Amount], timed: Callable[..., Timed], lasting: Callable[[Amount], Timed | float]
) -> Timed | float:
    values = dict(zip(TEST_KEYS[len(given)], given, strict=True))
    if "available" in values:
        values["available"] = float(bool(mean_of(values["available"])))
        if mean_of(values["duration"]) > mean_of(values["interval"]):
            raise ModelError("A test cannot last longer than the interval between tests.")
    elif not values["rate"] or not values.get("repair_rate", 1):
        return lasting(values["rate"])
    else:  # a test at time 0 finds nothing
        values["first_test"] = values["first_test"] or values["interval"]
    return timed("periodic-test", **values)


def _exponential(rate: Amount, time: Amount | Elapsed, owner: str, priors: Priors) -> Timed | float:
    span = time.factor if isinstance(time, Elapsed) else time
    if not rate or not span:
        return 0.0
    if isinstance(time, Elapsed) and isinstance(span, float):
        if isinstance(rate, float):
            return Timed("exponential", rate=rate * span)
        if isinstance(rate, Inverse):
            return Timed("exponential", mttf=priors.number(owner, scaled(rate.of, 1 / span)))
    value, factor = priors.multiple(owner, rate)
    multiplier = priors.number(owner, scaled(span, factor))
    if not isinstance(time, Elapsed):
        return Timed("exposure", rate=value, exposure=multiplier)
    if multiplier == 1:
        return Timed("exponential", rate=value)
    return Timed("scaled-exponential", rate=value, factor=multiplier)
