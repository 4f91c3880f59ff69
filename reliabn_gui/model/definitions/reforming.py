"""Giving a timed part another form, with all that carries over exactly."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.families import FAMILIES, Z95
from reliabn_gui.model.life.forms import Form, Slot
from reliabn_gui.model.life.parameter import Judgement, Law, Parameter, Value, above

_NOUNS = {"first_test": "time of first test"}
_RECIPROCALS = ({"rate", "mttf"}, {"repair_rate", "mttr"})
_B10_HAZARD = -math.log(0.9)


def noun_of(slot: Slot) -> str:
    """Its label within a sentence."""
    label = slot.label
    return _NOUNS.get(slot.key, label[0].lower() + label[1:] if label[1].islower() else label)


class _Change(NamedTuple):
    of_number: Callable[[float], float]
    of_law: Callable[[str, tuple[float, ...]], Law | None]
    """From the family and its arguments. None if the result is no prior that a model can hold."""


def _times(factor: float) -> _Change:
    def of_law(family: str, given: tuple[float, ...]) -> Law:
        both = zip(given, FAMILIES[family].arguments, strict=True)
        return Law(family, tuple(value * factor**argument.power for value, argument in both))

    return _Change(lambda value: value * factor, of_law)


_SAME = _times(1.0)
_RECIPROCAL = _Change(
    lambda value: 1 / value, lambda f, a: Law(f, (1 / a[0], a[1])) if f == "lognormal" else None
)
_LOG = _Change(
    math.log,
    lambda f, a: (
        Law("normal", (math.log(a[0]), math.log(a[1]) / Z95)) if f == "lognormal" else None
    ),
)
_EXP = _Change(
    math.exp,
    lambda f, a: (
        Law("lognormal", (math.exp(a[0]), math.exp(a[1] * Z95))) if f == "normal" else None
    ),
)


class Reformed(NamedTuple):
    part: Timed
    lost: list[str]
    """What was entered and does not carry over, in words."""


def reformed(part: Timed, form: Form) -> Reformed:
    """A number that means something else under the new law is kept, but flagged as unassessed."""
    entered = [
        slot
        for slot in part.form.slots
        if slot.key not in part.unassessed or isinstance(part.values[slot.key], Parameter)
    ]
    values: dict[str, Value] = {}
    flagged, lost = set(form.keys), []
    for old in entered:
        value = part.values[old.key]
        for new in form.slots:
            change = _change(part, old.key, form, new.key)
            carried = _carried(value, change, old) if change else None
            if carried is not None and (carried != 0 or new.signed or new.may_be_zero):
                values[new.key] = carried
                if old.key not in part.unassessed and not _is_in_doubt(part, old, form, new):
                    flagged.remove(new.key)
                if isinstance(value, Parameter) and value.name and change is not _SAME:
                    lost.append(f"the sharing of the {noun_of(old)} as {value.name}")
                break
        else:
            lost.append(f"the {'prior of the ' * isinstance(value, Parameter)}{noun_of(old)}")
    if part.form.law == "exponential" and "shape" in form.keys and values:
        values["shape"] = 1.0  # the same curve as before
    return Reformed(Timed.of_form(form).with_values(values).flagged(flagged), lost)


def _is_in_doubt(part: Timed, old: Slot, form: Form, new: Slot) -> bool:
    if {old.key, new.key} == {"scale", "b10"}:
        return "shape" in part.unassessed
    return old.key in ("shape", "scale") and new.key == old.key and part.form.law != form.law


def _change(part: Timed, old: str, form: Form, new: str) -> _Change | None:
    shape = part.values.get("shape")
    if old == new:
        return _SAME
    if {old, new} in _RECIPROCALS:
        return _RECIPROCAL
    if {old, new} == {"median", "mu"}:
        return _LOG if new == "mu" else _EXP
    if {old, new} == {"scale", "b10"} and form.law == part.form.law and isinstance(shape, float):
        power = (1 if new == "b10" else -1) / shape
        return _times(_B10_HAZARD**power) if abs(power) < 100 else None
    if part.form.law == "exponential" and new == "scale":
        return _SAME if old == "mttf" else _RECIPROCAL
    if form.law == "exponential" and old == "scale" and shape == 1:
        return _SAME if new == "mttf" else _RECIPROCAL
    return None


def _carried(value: Value, change: _Change, slot: Slot) -> "Value | None":
    """A changed prior is another unknown, so it loses its name."""

    def changed(opinion: Judgement) -> Judgement:
        old, reasoning = opinion.distribution, opinion.reasoning
        if not (old.plain and (law := change.of_law(old.family, old.plain.given))):
            raise ModelError("It has no exact counterpart.")
        if answer := opinion.answer:  # it must not reopen as an answer about the new number
            fields = ", ".join(f"{key} {text}" for key, text in answer.fields.items())
            reasoning += f"\nAnswered for the {noun_of(slot)} ({answer.method}): {fields}."
        return replace(opinion, distribution=law, answer=None, reasoning=reasoning.strip())

    if change is _SAME:
        return value
    try:
        if isinstance(value, Parameter):
            return replace(value, opinions=tuple(map(changed, value.opinions)), name="")
        # Fifteen digits, so that 1/(1/x) reads as x again.
        return above(float(f"{change.of_number(value):.15g}"), -math.inf, "It")
    except (ModelError, ArithmeticError):
        return None
