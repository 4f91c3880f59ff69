"""What a posterior says of rates, lives and the like: exactly where it can, and else by draws."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.learning.density import Density
from reliabn_gui.engine.learning.exact import updated_rate
from reliabn_gui.engine.learning.likelihood import Summary
from reliabn_gui.engine.learning.real_priors import Coordinate
from reliabn_gui.engine.life.snapshot import Snapshots, parts_of, suits_quadrature
from reliabn_gui.engine.uncertainty.joint import CHAINS, Block, Joint
from reliabn_gui.engine.uncertainty.streams import stream
from reliabn_gui.model.life.families import LEAST_RATE
from reliabn_gui.model.life.marginals import Marginal
from reliabn_gui.model.life.parameter import Parameter
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.priors.base import stratified_scores
from reliabn_gui.model.values import FloatArray, IntArray

_LENGTH = 512


class Reals:
    def __init__(
        self,
        nodes: Nodes,
        atoms: Atoms,
        summary: Summary | None,
        joint: Joint | None,
        groups: Sequence[IntArray],
        seed: int,
    ) -> None:
        """`groups` has the atoms of each of the joint's blocks."""
        self._nodes, self._atoms, self._seed = nodes, atoms, seed
        order = [atom for group in groups for atom in group.tolist()]
        sampled = set(order)
        self.parameters: dict[int, Parameter] = {}
        """Of those that were not sampled, after the data."""
        for atom in atoms.reals.keys() - sampled:
            own = atoms.reals[atom].parameter
            if summary and (summary.counts[atom] or summary.exposures[atom]):
                own = updated_rate(own, summary.counts[atom], summary.exposures[atom])
            self.parameters[atom] = own
        blocks = list(joint.blocks) if joint else []
        for cluster, parts in parts_of(atoms):
            rest = [atom for atom in cluster if atom not in sampled]
            if rest and (rest != cluster or not suits_quadrature(atoms, cluster, parts)):
                blocks.append(self._block(rest))
                order += rest
        self.joint = Joint(blocks, joint.of_rows if joint else {}) if blocks else None
        """With plain draws of the numbers that are too entangled for quadrature."""
        self.places = {atom: place for place, atom in enumerate(order)}
        """Among the joint's values."""

    @cached_property
    def snapshots(self) -> Snapshots:
        return self.snapshots_of(self._nodes, self._atoms, self.joint)

    def snapshots_of(self, nodes: Nodes, atoms: Atoms, joint: Joint | None) -> Snapshots:
        """For the same network with some of its numbers fixed."""
        marginals = {a: each.marginal for a, each in self.parameters.items() if each.marginal}
        return Snapshots(nodes, atoms, marginals, joint, self.places)

    @cached_property
    def unsettled(self) -> list[int]:
        """Those with an improper prior that the data have not made proper."""
        return [
            atom
            for atom, real in self._atoms.reals.items()
            if real.parameter.laws[0].is_improper
            and self.draws(atom, 1024).max() > 1e-6 / LEAST_RATE
        ]

    def marginal(self, atom: int) -> Marginal | None:
        return self.parameters[atom].marginal if atom in self.parameters else None

    def draws(self, atom: int, count: int) -> FloatArray:
        """The same place in any two is one joint draw, as it is in the draws of a solver."""
        if self.joint and atom in self.places:
            place = self.places[atom]
            for block in self.joint.blocks:
                if place < len(block.values):
                    return np.asarray(block.values[place].ravel()[block.places(np.arange(count))])
                place -= len(block.values)
        return self.parameters[atom].typical.at_scores(self._scores(atom, count))

    def of_part(self, name: str, count: int) -> list[FloatArray]:
        own = self._atoms.of_parts.get(name, {})
        return [
            np.full(count, value) if isinstance(value, float) else self.draws(own[key], count)
            for key, value in self._atoms.nodes.timed[name].values.items()
        ]

    def _scores(self, atom: int, count: int) -> FloatArray:
        identity = self._atoms.unknowns[self._atoms.unknown_of[atom]][:2]
        return stratified_scores(stream(self._seed, "real", identity), count)

    def _block(self, cluster: list[int]) -> Block:
        coordinates = [
            Coordinate(
                self.parameters[atom],
                {key: cluster.index(own) for key, own in self._atoms.reals[atom].parents.items()},
            )
            for atom in cluster
        ]
        z = np.array([self._scores(atom, _LENGTH * CHAINS) for atom in cluster])
        density = Density([], np.zeros(len(cluster)), [], coordinates)
        return Block(density, z.reshape(len(z), _LENGTH, CHAINS))
