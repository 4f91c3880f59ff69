"""A model at one time: an ordinary network, in which each timed part has become a table.

Where one or two uncertain numbers stand behind some parts, their probabilities are a prior like any
other, and are averaged exactly. All other parts take theirs from joint draws.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.life.failure_at import MOST_DIMENSIONS, FailureAt, Filled
from reliabn_gui.engine.uncertainty.joint import Joint
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.life.marginals import Marginal
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.priors.prior import Opinion, Prior
from reliabn_gui.model.priors.uncertainty import Uncertainty
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.values import FloatArray

_DRAWS_FOR_A_TABLE = 1024


class Snapshot(NamedTuple):
    nodes: Nodes
    joint: Joint | None


def with_placeholders(nodes: Nodes) -> Nodes:
    """For callers that put numbers of their own in the tables of the timed parts."""
    tables = (replace(nodes[name], definition=Table([0.5, 0.5])) for name in nodes.timed)
    return nodes.replaced(*tables) if nodes.timed else nodes


def filled(atoms: Atoms, name: str, places: Mapping[int, int]) -> Filled:
    """`places` says where the value of each atom will stand."""
    part, own = atoms.nodes.timed[name], atoms.of_parts.get(name, {})
    slots = (v if isinstance(v, float) else (places[own[key]],) for key, v in part.values.items())
    return Filled(part.form, tuple(slots))


def parts_of(atoms: Atoms) -> list[tuple[list[int], list[str]]]:
    """Each cluster of reals, with the parts that it stands behind."""
    found = {atom: both for own in atoms.clusters for both in [(own, list[str]())] for atom in own}
    for name, own in atoms.of_parts.items():
        found[min(own.values())][1].append(name)
    return [found[cluster[0]] for cluster in atoms.clusters]


def suits_quadrature(atoms: Atoms, cluster: list[int], parts: list[str]) -> bool:
    if len(cluster) > MOST_DIMENSIONS or any(atoms.reals[atom].parents for atom in cluster):
        return False
    places = {atom: atom for atom in cluster}
    return len(cluster) == 1 or len({filled(atoms, name, places) for name in parts}) == 1


class Snapshots:
    def __init__(
        self,
        nodes: Nodes,
        atoms: Atoms,
        marginals: Mapping[int, Marginal],
        joint: Joint | None,
        places: Mapping[int, int],
    ) -> None:
        """Each real has a place among the joint's values, or else a marginal."""
        self._nodes, self._joint = nodes, joint
        self._fixed = {
            n: filled(atoms, n, {}) for n in atoms.nodes.timed if n not in atoms.of_parts
        }
        self._drawn: dict[str, Filled] = {}
        self._averaged: list[tuple[str, dict[str, Filled], tuple[Marginal, ...]]] = []
        for cluster, names in parts_of(atoms):
            if cluster[0] in places:
                self._drawn |= {name: filled(atoms, name, places) for name in names}
            elif names:
                own = {atom: place for place, atom in enumerate(cluster)}
                parts = {name: filled(atoms, name, own) for name in names}
                shared = atoms.reals[cluster[0]].parameter.name if len(names) > 1 else ""
                self._averaged.append((shared, parts, tuple(marginals[atom] for atom in cluster)))

    def at(self, time: float, all_draws: bool = False) -> Snapshot:
        """The tables of the parts that are known by draws hold the mean of some, or of all."""
        changed = [
            self._node(name, part.probabilities(np.empty(0), time))
            for name, part in self._fixed.items()
        ]
        for shared, parts, marginals in self._averaged:
            distinct = tuple(dict.fromkeys(parts.values()))
            prior = Prior((Opinion(FailureAt(distinct, marginals, time)),), name=shared)
            for name, part in parts.items():
                own = 2 * distinct.index(part) + np.arange(2)
                changed.append(self._node(name, prior.distribution.means[own], prior, own.tolist()))
        joint = self._joint
        if joint and self._drawn:
            joint = self._joint_at(joint, time)
            count = joint.count if all_draws else min(joint.count, _DRAWS_FOR_A_TABLE)
            means = joint.values(np.arange(count))[-2 * len(self._drawn) :].mean(axis=1)
            changed += map(self._node, self._drawn, means.reshape(-1, 2))
        return Snapshot(self._nodes.replaced(*changed), joint)

    def _joint_at(self, joint: Joint, time: float) -> Joint:
        def completed(values: FloatArray) -> FloatArray:
            return np.vstack(
                [values, *(p.probabilities(values, time) for p in self._drawn.values())]
            )

        first = sum(len(block.values) for block in joint.blocks)
        own = {
            name: first + 2 * place + np.array([self._nodes[name].failing], np.intp)
            for place, name in enumerate(self._drawn)
        }
        return Joint(joint.blocks, {**joint.of_rows, **own}, completed)

    def _node(
        self,
        name: str,
        both: FloatArray,
        prior: Prior | None = None,
        components: Sequence[int] = (),
    ) -> Node:
        """`both` and `components` are for working and then for failed."""
        node, doubts = self._nodes[name], None
        columns = np.array([node.failing], np.intp)
        if prior:
            doubts = Uncertainty.exact(1, 2).with_prior([0], prior, np.array(components)[columns])
        return replace(node, definition=Table(Rows(both[columns] / both.sum(), uncertainty=doubts)))
