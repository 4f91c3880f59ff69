"""The mission time, and changing the unit of time."""

import math
from dataclasses import replace

from reliabn_gui.model.definitions.base import Definition
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.edits.changes import carried
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.forms import Dimension
from reliabn_gui.model.life.parameter import Judgement, Law, Parameter, Value
from reliabn_gui.model.life.units import UNITS
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import Node


def set_time(model: Model, time: float) -> Model:
    return replace(model, settings=replace(model.settings, time=time))


def set_time_unit(model: Model, unit: str, *, convert: bool = True) -> Model:
    """Change the unit of time. All times, rates and priors follow, unless `convert` is false."""
    old, settings = model.settings.unit, replace(model.settings, unit=unit)
    if not convert or unit == old:
        return replace(model, settings=settings)
    before, after = UNITS[old].seconds, UNITS[unit].seconds
    if before is None or after is None:
        raise ModelError(f"There is no conversion from {old} to {unit}.")
    factor, changed, slicing = before / after, [], settings.slicing
    for name, part in model.nodes.timed.items():
        try:
            changed.append(replace(model.nodes[name], definition=_converted(part, factor, old)))
        except ModelError as error:
            raise ModelError(f"{name} cannot be converted to {unit}. {error}") from None
    try:
        nodes = model.nodes.replaced(*changed)
    except ModelError:
        raise ModelError(
            "A shared parameter serves in different units, so it cannot be converted."
        ) from None

    def converted(node: Node) -> Definition:
        own = node.definition
        return _converted(own, factor, old) if isinstance(own, Timed) else own

    return replace(
        carried(model, converted),
        nodes=nodes,
        data={name: data.rescaled(factor) for name, data in model.data.items()},
        test_costs={n: replace(c, time=c.time / factor) for n, c in model.test_costs.items()},
        settings=replace(
            settings,
            time=settings.time * factor,
            horizon=settings.horizon * factor,
            slicing=replace(slicing, length=slicing.length and slicing.length * factor),
        ),
    )


def _converted(part: Timed, factor: float, unit: str) -> Timed:
    def converted(value: Value, dimension: Dimension) -> Value:
        if dimension == "log time":
            return _shifted(value, math.log(factor), unit)
        return _scaled(value, {"time": factor, "rate": 1 / factor}.get(dimension, 1.0), unit)

    values = {s.key: converted(part.values[s.key], s.dimension) for s in part.form.slots}
    return part.with_values(values).flagged(part.unassessed)


def _scaled(value: Value, factor: float, unit: str) -> Value:
    if factor == 1:
        return value
    if not isinstance(value, Parameter):
        return value * factor

    def scaled(law: Law) -> Law:
        both = zip(law.arguments, law.formulas.arguments, strict=True)
        return Law(law.family, tuple(_scaled(given, factor**a.power, unit) for given, a in both))

    return _restated(value.with_laws(scaled), unit)


def _shifted(value: Value, offset: float, unit: str) -> Value:
    if not isinstance(value, Parameter):
        return value + offset

    def shifted(law: Law) -> Law:
        first, last = law.arguments[0], law.arguments[-1]
        if law.family not in ("normal", "uniform"):
            raise ModelError(f"The prior {law.describe()} of a logarithm depends on the unit.")
        last = _shifted(last, offset, unit) if law.family == "uniform" else last
        return Law(law.family, (_shifted(first, offset, unit), last))

    return _restated(value.with_laws(shifted), unit)


def _restated(parameter: Parameter, unit: str) -> Parameter:
    """An answer in the old unit must not reopen as one in the new, so it joins the reasoning."""

    def restated(opinion: Judgement) -> Judgement:
        if opinion.answer is None:
            return opinion
        fields = ", ".join(f"{key} {text}" for key, text in opinion.answer.fields.items())
        said = f"Answered in {unit} ({opinion.answer.method}): {fields}."
        return replace(opinion, answer=None, reasoning=f"{opinion.reasoning}\n{said}".strip())

    return replace(parameter, opinions=tuple(map(restated, parameter.opinions)))
