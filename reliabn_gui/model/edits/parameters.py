"""Editing the rates, lives and shapes of timed parts, and sharing them."""

from collections.abc import Callable
from dataclasses import replace

from reliabn_gui.model.data.judgements import StatedRates
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.parameter import Parameter, Value, by_name, mapped, within
from reliabn_gui.model.model import Model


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
    model = with_shared(_with_part(model, name, cleared), checked[key])
    return _with_part(model, name, timed_definition(model, name).with_values({key: checked[key]}))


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
    return replace(
        model, nodes=model.nodes.replaced(*changed) if changed else model.nodes, data=data
    )


def _with_part(model: Model, name: str, part: Timed) -> Model:
    return replace(model, nodes=model.nodes.replaced(replace(model.nodes[name], definition=part)))
