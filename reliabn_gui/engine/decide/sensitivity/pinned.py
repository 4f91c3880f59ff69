"""The network after one parameter is set to an exact value. All others stay as they were known."""

from dataclasses import replace

import numpy as np

from reliabn_gui.engine.decide.sensitivity.knobs import Knob, RowKnob, SlotKnob
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.life.snapshot import Snapshot
from reliabn_gui.engine.uncertainty.joint import Joint
from reliabn_gui.model.definitions.gridded import Numeric
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.rows import Rows


def pinned(posterior: Posterior, knob: Knob, value: float, time: float) -> Snapshot:
    nodes, is_static = posterior.nodes, not (posterior.priors.timed or posterior.priors.ordered)
    joint = posterior.joint if is_static else posterior.reals.joint
    if isinstance(knob, RowKnob):
        nodes, joint = _with_rows(nodes, knob, value), joint and _without_draws(joint, knob)
    if is_static:
        return Snapshot(nodes, joint)
    atoms = posterior.atoms
    if isinstance(knob, SlotKnob):
        parts = {name: nodes.timed[name] for name, _ in knob.uses}
        for name, key in knob.uses:
            parts[name] = parts[name].with_values({key: value})
        nodes = nodes.replaced(*(replace(nodes[n], definition=part) for n, part in parts.items()))
        atoms = atoms.with_fixed(nodes, knob.atom)
    return posterior.reals.snapshots_of(nodes, atoms, joint).at(time)


def _with_rows(nodes: Nodes, knob: RowKnob, value: float) -> Nodes:
    changed: dict[str, Node] = {}
    for (name, row), numbers in zip(knob.uses, knob.fill(np.array([value])), strict=True):
        node = changed.get(name, nodes[name])
        definition = node.definition
        assert isinstance(definition, Numeric)
        values = definition.rows.values.copy()
        values[row] = numbers[:, 0]
        doubts = definition.rows.doubts.with_sample_sizes(np.array([row]), np.inf)
        rows = Rows(values, uncertainty=doubts)
        changed[name] = replace(node, definition=definition.with_rows(rows))
    return nodes.replaced(*changed.values())


def _without_draws(joint: Joint, knob: RowKnob) -> Joint:
    places = dict(joint.of_rows)
    for name, row in knob.uses:
        if name in places:
            places[name] = places[name].copy()
            places[name][row] = NONE
    return replace(joint, of_rows=places)
