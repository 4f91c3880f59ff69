"""A model at one time: an ordinary network, in which each timed part has become a table.

Where one or two uncertain numbers stand behind some parts, their probabilities are a prior like any
other, and are averaged exactly. All other parts take theirs from joint draws. The same goes for
the table of a module of order-dependent gates.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.learning.arrays import components
from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.life.failure_at import MOST_DIMENSIONS, FailureAt, Filled
from reliabn_gui.engine.ordered.at_time import ModuleAt, PatternsAt
from reliabn_gui.engine.ordered.lowering import Lowering
from reliabn_gui.engine.ordered.trail import Trail
from reliabn_gui.engine.uncertainty.joint import Joint
from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.life.marginals import Marginal
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.ordering import is_constant
from reliabn_gui.model.priors.prior import Opinion, Prior
from reliabn_gui.model.priors.uncertainty import Uncertainty
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.values import FloatArray

_DRAWS_FOR_A_TABLE = 1024
_TYPICAL_SCORES = np.array([-1.5, -0.5, 0.5, 1.5])
_MOST_PARTS_IN_TWO_DIMENSIONS = 4


class Snapshot(NamedTuple):
    nodes: Nodes
    joint: Joint | None


def with_placeholders(nodes: Nodes) -> Nodes:
    """For callers that put numbers of their own in the tables of the timed parts.

    They must not ask about anything that an order-dependent gate influences.
    """
    tables = [replace(nodes[name], definition=Table([0.5, 0.5])) for name in nodes.timed]
    tables += [replace(nodes[name], definition=Gate("or")) for name in nodes.ordered]
    return nodes.replaced(*tables) if tables else nodes


def filled(atoms: Atoms, name: str, places: Mapping[int, int]) -> Filled:
    """`places` says where the value of each atom will stand."""
    part, own = atoms.nodes.timed[name], atoms.of_parts.get(name, {})
    slots = (v if isinstance(v, float) else (places[own[key]],) for key, v in part.values.items())
    return Filled(part.form, tuple(slots))


def parts_of(atoms: Atoms) -> list[tuple[list[int], list[str]]]:
    """Each cluster of reals, with the parts that it stands behind. A module joins its clusters."""
    numbers = {atom: number for number, own in enumerate(atoms.clusters) for atom in own}
    of_part = {name: numbers[min(own.values())] for name, own in atoms.of_parts.items()}
    ties = ([of_part[name] for name in names if name in of_part] for names in _modules(atoms))
    labels = list(components(len(atoms.clusters), filter(None, ties)))
    found = {label: (list[int](), list[str]()) for label in labels}
    for label, cluster in zip(labels, atoms.clusters, strict=True):
        found[label][0].extend(cluster)
    for name, number in of_part.items():
        found[labels[number]][1].append(name)
    return list(found.values())


def _modules(atoms: Atoms) -> list[list[str]]:
    """The parts whose laws each module follows."""
    nodes = atoms.nodes
    return [
        [name for name in module.members if name in nodes.timed and not is_constant(nodes[name])]
        for module in nodes.ordering.modules
    ]


def suits_quadrature(atoms: Atoms, cluster: list[int], parts: list[str]) -> bool:
    if len(cluster) > MOST_DIMENSIONS or any(atoms.reals[atom].parents for atom in cluster):
        return False
    if len(cluster) == 1:
        return True
    for names in (names for names in _modules(atoms) if not set(parts).isdisjoint(names)):
        is_cheap = all(atoms.nodes.timed[name].form.is_memoryless for name in names)
        return is_cheap and set(parts) <= set(names) and len(names) <= _MOST_PARTS_IN_TWO_DIMENSIONS
    places = {atom: atom for atom in cluster}
    return len({filled(atoms, name, places) for name in parts}) == 1


class _Averaged(NamedTuple):
    """What one cluster stands behind."""

    name: str
    parts: dict[str, Filled]
    modules: list[str]
    marginals: tuple[Marginal, ...]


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
        lowering = self.lowering = Lowering(nodes)
        self._nodes, self._joint = lowering.nodes, lowering.moved(joint)
        self._filled = {
            n: filled(atoms, n, {}) for n in atoms.nodes.timed if n not in atoms.of_parts
        }
        self._fixed = self._outside(self._filled)
        self._drawn: dict[str, Filled] = {}
        self._drawn_modules: list[str] = []
        self._averaged: list[_Averaged] = []
        for cluster, names in parts_of(atoms):
            is_drawn = cluster[0] in places
            own = places if is_drawn else {atom: place for place, atom in enumerate(cluster)}
            self._filled |= (found := {name: filled(atoms, name, own) for name in names})
            parts = self._outside(found)
            modules = [
                n for n, each in lowering.courses.items() if each.timed.keys() & found.keys()
            ]
            if is_drawn:
                self._drawn |= parts
                self._drawn_modules += modules
            elif names:
                is_shared = len(parts) + len(modules) > 1
                shared = atoms.reals[cluster[0]].parameter.name if is_shared else ""
                laws = tuple(marginals[atom] for atom in cluster)
                self._averaged.append(_Averaged(shared, parts, modules, laws))
        drawn = ((name, lowering.courses[name]) for name in self._drawn_modules)
        self._trails = {name: Trail(course) for name, course in drawn if course.is_exact}
        self._fixed_modules = [
            name
            for name, each in lowering.courses.items()
            if not each.timed.keys() & atoms.of_parts
        ]

    def at(self, time: float, all_draws: bool = False) -> Snapshot:
        """The tables of the parts that are known by draws hold the mean of some, or of all."""
        changed = [
            self._node(name, part.probabilities(np.empty(0), time))
            for name, part in self._fixed.items()
        ]
        for name in self._fixed_modules:
            module = self._module(name, time, None)
            table = module.table(module.probabilities(np.empty((0, 1)), time))
            changed.append(replace(self._nodes[name], definition=table))
        for each in self._averaged:
            changed += self._averaged_at(each, time)
        joint = self._joint
        if joint and (self._drawn or self._drawn_modules):
            joint, drawn = self._drawn_at(joint, time, all_draws)
            changed += drawn
        return Snapshot(self._nodes.replaced(*changed), joint)

    def _outside(self, parts: Mapping[str, Filled]) -> dict[str, Filled]:
        """Those that have a table, by the node that holds it."""
        inside = self.lowering.inside
        return {self.lowering.holder(n): part for n, part in parts.items() if n not in inside}

    def _module(self, name: str, time: float, typical: FloatArray | None) -> ModuleAt:
        course = self.lowering.courses[name]
        parts = {part: self._filled[part] for part in course.timed}
        rows, trail = self.lowering.rows(name), self._trails.get(name)
        return ModuleAt(course, rows, parts, time, typical, trail)

    def _averaged_at(self, cluster: _Averaged, time: float) -> Iterator[Node]:
        distinct, marginals = tuple(dict.fromkeys(cluster.parts.values())), cluster.marginals
        law, modules = FailureAt(distinct, marginals, time), {}
        if cluster.modules:
            typical = law.values(np.tile(_TYPICAL_SCORES, (len(marginals), 1)))
            modules = {name: self._module(name, time, typical) for name in cluster.modules}
            law = PatternsAt(distinct, marginals, time, tuple(modules.values()))
        prior, first = Prior((Opinion(law),), name=cluster.name), 2 * len(distinct)
        for name, part in cluster.parts.items():
            own = 2 * distinct.index(part) + np.arange(2)
            yield self._node(name, prior.distribution.means[own], prior, own.tolist())
        for name, module in modules.items():
            table = module.table(law.means[first : first + module.entries], prior, first)
            yield replace(self._nodes[name], definition=table)
            first += module.entries

    def _drawn_at(self, joint: Joint, time: float, all_draws: bool) -> tuple[Joint, list[Node]]:
        typical = joint.values(np.arange(len(_TYPICAL_SCORES)))
        modules = {name: self._module(name, time, typical) for name in self._drawn_modules}

        sources: list[Filled | ModuleAt] = [*self._drawn.values(), *modules.values()]

        def completed(values: FloatArray) -> FloatArray:
            return np.vstack([values, *(each.probabilities(values, time) for each in sources)])

        count = joint.count if all_draws else min(joint.count, _DRAWS_FOR_A_TABLE)
        count = min([count, *(module.most_draws or count for module in modules.values())])
        means = completed(joint.values(np.arange(count))).mean(axis=1)
        first, places, changed = len(typical), dict(joint.of_rows), []
        for name in self._drawn:
            places[name] = first + np.array([self._nodes[name].failing], np.intp)
            changed.append(self._node(name, means[first : first + 2]))
            first += 2
        for name, module in modules.items():
            places[name] = first + np.arange(module.entries).reshape(module.course.shape)
            changed.append(replace(self._nodes[name], definition=module.table(means[places[name]])))
            first += module.entries
        return Joint(joint.blocks, places, completed), changed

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
