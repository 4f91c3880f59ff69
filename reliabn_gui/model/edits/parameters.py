"""Editing the rates, lives and shapes of timed parts, and sharing them."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from reliabn_gui.model.data.judgements import StatedRates
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.edits.changes import following_shared
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.families import FAMILIES, POSITIVE_NORMAL
from reliabn_gui.model.life.forms import Dimension, Slot
from reliabn_gui.model.life.parameter import (
    Law,
    Parameter,
    Value,
    above,
    by_name,
    mapped,
    typical_value,
    within,
)
from reliabn_gui.model.model import Model

_RECIPROCALS: dict[Dimension, Dimension] = {"time": "rate", "rate": "time"}


class Range(NamedTuple):
    """What kind of number belongs in a place. Only places of one range can share a parameter."""

    dimension: Dimension
    least: float = 0.0

    @classmethod
    def of(cls, slot: Slot) -> "Range":
        return cls(slot.dimension, -math.inf if slot.signed else 0.0)

    @property
    def signed(self) -> bool:
        return self.least < 0

    def of_argument(self, family: str, key: str) -> "Range":
        argument = next(each for each in FAMILIES[family].arguments if each.key == key)
        dimensions: dict[int, Dimension] = {
            1: "none" if (self.dimension, key) == ("log time", "sd") else self.dimension,
            0: "none",
            -1: _RECIPROCALS.get(self.dimension, "none"),
        }
        least = self.least if family == "uniform" else argument.least
        return Range(dimensions[argument.power], least)


class Spot(NamedTuple):
    """Where a number stands: in a part's slot, or as an expert's weight in a data set."""

    owner: str
    key: str
    is_weight: bool = False
    path: tuple[str, ...] = ()
    """The keys that lead from there to an argument of its prior."""

    @property
    def outer(self) -> "Spot":
        return self._replace(path=self.path[:-1])


class Use(NamedTuple):
    spot: Spot
    value: Value
    range: Range


def uses(model: Model) -> Iterator[Use]:
    """Every number of the timed parts and experts' weights, each before its uncertain arguments."""
    for name, part in model.nodes.timed.items():
        for slot in part.form.slots:
            yield from uses_in(Use(Spot(name, slot.key), part.values[slot.key], Range.of(slot)))
    for name, data in model.data.items():
        for expert, weight in data.weights.items() if isinstance(data, StatedRates) else ():
            yield from uses_in(Use(Spot(name, expert, True), weight, Range("none")))


def uses_in(use: Use) -> Iterator[Use]:
    yield use
    if isinstance(use.value, Parameter):
        for key, parent in use.value.parents.items():
            spot = use.spot._replace(path=(*use.spot.path, key))
            yield from uses_in(
                Use(spot, parent, use.range.of_argument(use.value.laws[0].family, key))
            )


def use_at(model: Model, spot: Spot) -> Use:
    for use in uses(model):
        if use.spot == spot:
            return use
    raise ModelError(f"{spot.owner} has no number for {spot.key!r}.")


def put(model: Model, spot: Spot, value: Value) -> Model:
    """Set a number. All other uses of any shared parameter in it change with it."""
    if spot.path:

        def with_argument(law: Law) -> Law:
            both = zip(law.formulas.arguments, law.arguments, strict=True)
            return Law(law.family, tuple(value if a.key == spot.path[-1] else v for a, v in both))

        # The other arguments may hold a shared parameter that the value changes.
        model = with_shared(model, value)
        outer = use_at(model, spot.outer).value
        assert isinstance(outer, Parameter)
        return put(model, spot.outer, outer.with_laws(with_argument))
    if not spot.is_weight:
        return set_value(model, spot.owner, spot.key, value)
    value = above(value, 0, f"The weight of {spot.key}")
    return _with_weight(with_shared(_with_weight(model, spot, 1.0), value), spot, value)


def _with_weight(model: Model, spot: Spot, value: Value) -> Model:
    data = model.data[spot.owner]
    assert isinstance(data, StatedRates)
    changed = replace(data, weights={**data.weights, spot.key: value})
    return replace(model, data={**model.data, spot.owner: changed})


def at_mean(value: Value, uncut: bool = False) -> float:
    """With uncertain arguments, the mean when they are at their own means.

    `uncut` ignores that a normal is cut off at 0, as long as its centre lies above that.
    """

    def mean(parameter: Parameter) -> float:
        if parameter.laws[0].is_improper:
            raise ModelError(f"The prior {parameter.describe()} is improper, and has no mean.")
        law, *others = parameter.laws
        if uncut and not others and law.family == POSITIVE_NORMAL:
            return max(typical_value(law.arguments[0]), 0) or parameter.typical.mean
        return parameter.typical.mean

    found = mapped(value, mean)
    assert not isinstance(found, Parameter)
    return found


def timed_definition(model: Model, name: str) -> Timed:
    definition = model.nodes.get_node(name).definition
    if not isinstance(definition, Timed):
        raise ModelError(f"{name} follows no law in time.")
    return definition


def set_value(model: Model, name: str, key: str, value: Value) -> Model:
    """Give a part one number. All other uses of any shared parameter in it change with it."""
    part = timed_definition(model, name)
    cleared = part.with_values({key: next(s.default for s in part.form.slots if s.key == key)})
    checked = cleared.mapped(lambda each: replace(each, name="")).with_values({key: value}).values
    after = with_shared(_with_part(model, name, cleared), checked[key])
    after = _with_part(after, name, timed_definition(after, name).with_values({key: checked[key]}))
    return following_shared(model, after)


def with_shared(model: Model, value: Value) -> Model:
    """Put the shared parameters within a value in the places of their namesakes."""
    shared = by_name(within([value]))
    return with_parameters_changed(model, lambda each: shared.get(each.name, each))


def with_parameters_changed(model: Model, change: Callable[[Parameter], Value]) -> Model:
    changed = [
        replace(model.nodes[name], definition=new)
        for name, part in model.nodes.timed.items()
        if (new := part.mapped(change)) is not part
    ]
    data = dict(model.data)
    for name, each in data.items():
        if isinstance(each, StatedRates):
            weights = {expert: mapped(weight, change) for expert, weight in each.weights.items()}
            data[name] = each if weights == each.weights else replace(each, weights=weights)
    nodes = model.nodes.replaced(*changed) if changed else model.nodes
    return following_shared(model, replace(model, nodes=nodes, data=data))


def _with_part(model: Model, name: str, part: Timed) -> Model:
    return replace(model, nodes=model.nodes.replaced(replace(model.nodes[name], definition=part)))
