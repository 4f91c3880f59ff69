"""Draws of all the numbers of a design, in step with those of the model as it stands."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.decide.compare.design import Design
from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.learning.density import Density
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.learning.real_priors import Coordinate
from reliabn_gui.engine.life.snapshot import Snapshot, Snapshots
from reliabn_gui.engine.uncertainty.joint import CHAINS, Block, Joint
from reliabn_gui.engine.uncertainty.streams import stream
from reliabn_gui.model import special
from reliabn_gui.model.priors.base import stratified_scores
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import FloatArray

_MATCHED_AT_ONCE = 512


class _Drawn(NamedTuple):
    atoms: Atoms
    values: FloatArray
    """As (atom, draw)."""
    pieces: list[list[int]]
    """The atoms, in sets that are independent of each other."""


class _Given:
    """Makes a block of values that are there already."""

    cost = 0.0

    def __call__(self, z: FloatArray, poll: Poll = keep_going) -> FloatArray:
        return np.zeros(z.shape[1])

    def values(self, z: FloatArray) -> FloatArray:
        return z


def drawn_at(design: Design, present: Posterior, time: float, count: int, poll: Poll) -> Snapshot:
    """The network, with a joint that has every uncertain number. CHAINS must divide `count`."""
    drawn, posterior = _drawn(design.fitted, count, poll), design.posterior
    if design.fitted is not present:
        _match(drawn, _drawn(present, count, poll), present.seed, poll)
    atoms, values = posterior.atoms, drawn.values
    if design.moved is not None:
        values = np.empty((atoms.count, count))
        values[design.moved] = drawn.values
        _draw_new(values, atoms, set(design.moved.tolist()), present.seed, poll)
    joint = Joint([Block(_Given(), values.reshape(len(values), -1, CHAINS))], atoms.of_rows)
    if not (posterior.priors.timed or posterior.priors.ordered):
        return Snapshot(posterior.nodes, joint)
    return Snapshots(posterior.nodes, atoms, {}, joint, {a: a for a in atoms.reals}).at(time)


def _drawn(posterior: Posterior, count: int, poll: Poll) -> _Drawn:
    atoms, pieces = posterior.atoms, [group.atoms.tolist() for group in posterior.sampled]
    values, sampled = np.empty((atoms.count, count)), [atom for own in pieces for atom in own]
    if posterior.joint:
        values[sampled] = posterior.joint.values(np.arange(count))
    done = set(sampled)
    for number, unknown in enumerate(atoms.unknowns):
        poll()
        if (first := unknown.atoms.start) in done:
            continue
        if first in atoms.reals:
            values[first] = posterior.reals.draws(first, count)
        else:
            rng = stream(posterior.seed, "paired", unknown.node, unknown.row)
            values[unknown.atoms] = posterior.distribution(number).draws(rng, count)
            pieces.append(list(unknown.atoms))
    for cluster in atoms.clusters:
        rest = [atom for atom in cluster if atom not in done]
        is_nested = any(atoms.reals[atom].parents for atom in rest)
        pieces += [rest] if is_nested else [[atom] for atom in rest]
    return _Drawn(atoms, values, pieces)


def _draw_new(values: FloatArray, atoms: Atoms, old: set[int], seed: int, poll: Poll) -> None:
    """The same new part has the same draws in every scenario, and any other has others."""
    count, reals = values.shape[1], [atom for atom in atoms.reals if atom not in old]
    for number, unknown in enumerate(atoms.unknowns):
        poll()
        if unknown.atoms.start not in old and unknown.atoms.start not in atoms.reals:
            law = atoms.distribution(number)
            who = (unknown.prior and unknown.prior.name) or (unknown.node, unknown.row)
            values[unknown.atoms] = law.draws(stream(seed, "new", who, law.describe()), count)
    if reals:
        coordinates, z = [], []
        for parameter, meaning, _, parents in (atoms.reals[atom] for atom in reals):
            coordinates.append(
                Coordinate(parameter, {k: reals.index(a) for k, a in parents.items()})
            )
            rng = stream(seed, "new real", parameter.name or meaning, parameter.describe())
            z.append(stratified_scores(rng, count))
        values[reals] = Density([], np.zeros(len(reals)), [], coordinates).values(np.array(z))


def _match(own: _Drawn, present: _Drawn, seed: int, poll: Poll) -> None:
    """Reorder the draws that a refit changed, so that each lies near its partner in rank.

    No two pieces follow the same piece of the present model, which would tie them together.
    """
    theirs = dict(_places(present.atoms))
    partner = {atom: theirs[place] for place, atom in _places(own.atoms) if place in theirs}
    piece_of = {atom: number for number, piece in enumerate(present.pieces) for atom in piece}
    changed, claimed = [], set[int]()
    for piece in own.pieces:
        known = [atom for atom in piece if atom in partner]
        partners = [partner[atom] for atom in known]
        if known and np.array_equal(own.values[known], present.values[partners]):
            claimed.update(piece_of[atom] for atom in partners)
        else:
            changed.append((piece, known))
    for piece, known in changed:
        free = [atom for atom in known if piece_of[partner[atom]] not in claimed]
        claimed.update(piece_of[partner[atom]] for atom in free)
        unknown = own.atoms.unknowns[own.atoms.unknown_of[piece[0]]]
        order = stream(seed, "refitted", unknown[:2]).permutation(own.values.shape[1])
        if free:
            wanted = present.values[[partner[atom] for atom in free]]
            order = order[_nearest(own.values[free][:, order], wanted, poll)]
        own.values[piece] = own.values[piece][:, order]


def _places(atoms: Atoms) -> Iterator[tuple[tuple[object, ...], int]]:
    """Each atom, by what it means in the network."""
    for name, table in atoms.of_rows.items():
        for row, column in np.argwhere(table != NONE).tolist():
            yield (name, row, column), int(table[row, column])
    for name, slots in atoms.of_parts.items():
        yield from (((name, key), atom) for key, atom in slots.items())


def _nearest(given: FloatArray, wanted: FloatArray, poll: Poll) -> list[int]:
    """For each wanted draw, one of those given: by rank, and within batches by assignment."""
    from scipy.optimize import linear_sum_assignment

    count = given.shape[1]
    ours, theirs = (
        special.ndtri((each.argsort().argsort() + 0.5) / count) for each in (given, wanted)
    )
    lead = np.linalg.svd(theirs @ theirs.T)[0][:, 0]
    by_ours, by_theirs, found = (lead @ ours).argsort(), (lead @ theirs).argsort(), [0] * count
    is_one_number = np.abs(np.corrcoef(theirs)).min() > 0.999999
    for start in range(0, count, _MATCHED_AT_ONCE):
        poll()
        these, those = (each[start : start + _MATCHED_AT_ONCE] for each in (by_ours, by_theirs))
        if not is_one_number:
            these = these[linear_sum_assignment(-theirs[:, those].T @ ours[:, these])[1]]
        for place, draw in zip(those.tolist(), these.tolist(), strict=True):
            found[place] = draw
    return found
