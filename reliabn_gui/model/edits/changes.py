"""Making design changes in a scenario, and keeping their definitions in step with the model."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

import numpy as np

from reliabn_gui.model.changes import Change, Defined, check_change, shared_by_name, shared_in
from reliabn_gui.model.definitions.base import Definition
from reliabn_gui.model.definitions.gridded import Numeric
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.errors import ReliaBNError
from reliabn_gui.model.life.parameter import Parameter
from reliabn_gui.model.model import Model, Scenario
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.priors.prior import Prior
from reliabn_gui.model.values import IntArray


def set_changes(model: Model, scenario: str, changes: Mapping[str, Change | None]) -> Model:
    """Give a scenario, new or not, a design change for each of these nodes. None removes one."""
    old = model.scenarios.get(scenario, Scenario(evidence={}))
    kept = {name: each for name, each in {**old.changes, **changes}.items() if each is not None}
    new = replace(old, changes=kept)
    for name in kept.keys() & changes.keys():
        check_change(kept[name], model.nodes, name)
    return replace(model, scenarios={**model.scenarios, scenario: new})


def lost_change(name: str) -> str:
    return f"the change to {name}"


def placed(scenario: Scenario, nodes: Nodes, names: Mapping[str, str]) -> Scenario:
    """Its changes under the nodes' new names, less those that no longer fit."""
    changes, lost = {}, list(scenario.lost)
    for old, change in scenario.changes.items():
        name = names.get(old, old)
        try:
            nodes.get_node(name)
            if isinstance(change, Defined):
                check_change(change, nodes, name)
        except ReliaBNError:
            lost.append(lost_change(old))
        else:
            changes[name] = change
    return replace(scenario, changes=changes, lost=tuple(lost))


def with_nodes_placed(model: Model, nodes: Nodes) -> Model:
    scenarios = {name: placed(each, nodes, {}) for name, each in model.scenarios.items()}
    return replace(model, nodes=nodes, scenarios=scenarios)


def carried(
    model: Model, edit: Callable[[Node], Definition], names: Collection[str] | None = None
) -> Model:
    """Do to the changes' definitions what an edit is about to do to these nodes, or to all."""

    def followed(scenario: Scenario) -> Scenario:
        changes, lost = dict(scenario.changes), list(scenario.lost)
        for name, change in scenario.changes.items():
            if isinstance(change, Defined) and (names is None or name in names):
                try:
                    definition = edit(replace(model.nodes[name], definition=change.definition))
                except ReliaBNError:
                    del changes[name]
                    lost.append(lost_change(name))
                else:
                    changes[name] = replace(change, definition=definition)
        return replace(scenario, changes=changes, lost=tuple(lost))

    if not any(scenario.changes for scenario in model.scenarios.values()):
        return model
    return replace(model, scenarios={n: followed(each) for n, each in model.scenarios.items()})


def following_shared(before: Model, after: Model, renumbered: IntArray | None = None) -> Model:
    """A change that used a shared parameter as the model had it goes on doing so.

    `renumbered` says what became of each component of the one prior that was edited.
    """
    if not any(scenario.shared for scenario in after.scenarios.values()):
        return after
    old, new = shared_by_name(before.nodes), shared_by_name(after.nodes)
    edited = {name: each for name, each in new.items() if old.get(name, each) != each}

    def followed(node: Node) -> Definition:
        own = node.definition
        for each in list(shared_in(own)):
            now = edited.get(each.name) if each == old.get(each.name) else None
            if isinstance(own, Timed) and isinstance(now, Parameter):
                own = _with_parameter(own, now)
            elif isinstance(own, Numeric) and isinstance(now, Prior) and isinstance(each, Prior):
                order = np.arange(size := len(each.distribution.means))
                if size == len(now.distribution.means):
                    order = order if renumbered is None else renumbered
                    doubts = own.rows.doubts.with_shared(now, order)
                    own = own.with_rows(own.rows.with_uncertainty(doubts))
        return own

    return carried(after, followed)


def with_names(definition: Definition, names: Mapping[str, str]) -> Definition:
    """With shared parameters renamed. An empty name makes one the definition's own."""
    if isinstance(definition, Timed):
        return definition.mapped(lambda each: replace(each, name=names.get(each.name, each.name)))
    if isinstance(definition, Numeric) and (doubts := definition.uncertainty):
        doubts = doubts.with_priors_changed(lambda p: replace(p, name=names.get(p.name, p.name)))
        return definition.with_rows(definition.rows.with_uncertainty(doubts))
    return definition


def _with_parameter(part: Timed, new: Parameter) -> Timed:
    return part.mapped(lambda each: new if each.name == new.name else each)
