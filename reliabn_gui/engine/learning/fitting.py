"""From a model's priors and data to its posterior: exact where possible, sampled otherwise."""

import graphlib
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.learning import diagnostics
from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.learning.density import Density
from reliabn_gui.engine.learning.exact import can_update
from reliabn_gui.engine.learning.groups import Group
from reliabn_gui.engine.learning.likelihood import Likelihood
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.learning.sampled import Sampled
from reliabn_gui.engine.learning.sampling import Chains, sample
from reliabn_gui.engine.learning.shaping import density_of
from reliabn_gui.engine.parallel import mapped
from reliabn_gui.engine.uncertainty.joint import Block
from reliabn_gui.engine.uncertainty.sampler import Progress
from reliabn_gui.engine.uncertainty.streams import stream
from reliabn_gui.model.data.base import DataSet
from reliabn_gui.model.errors import TooLargeError
from reliabn_gui.model.limits import DEFAULT_MEMORY_BYTES, MAX_SAMPLED_PARAMETERS
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray


def _quietly(_share: float) -> None:
    """The progress of a fit that nobody watches."""


class _Task(NamedTuple):
    """All that the sampling of one group depends on, so that it may happen anywhere."""

    density: Density
    suspects: BoolArray
    judged: IntArray
    ess: float
    rng: np.random.Generator


class Fitter:
    """Keeps its latest groups, so that an edit resamples only what it changed."""

    def __init__(self, ess: float = diagnostics.LEAST_ESS) -> None:
        self._ess = ess
        self._earlier: dict[object, Sampled] = {}

    def fit_model(
        self,
        model: Model,
        memory_limit: int = DEFAULT_MEMORY_BYTES,
        poll: Poll = keep_going,
        progress: Progress = _quietly,
        executor: Executor | None = None,
    ) -> Posterior:
        data, seed = model.included_data, model.settings.seed
        return self.fit(model.nodes, data, seed, memory_limit, poll, progress, executor)

    def fit(
        self,
        nodes: Nodes,
        data: Mapping[str, DataSet],
        seed: int,
        memory_limit: int = DEFAULT_MEMORY_BYTES,
        poll: Poll = keep_going,
        progress: Progress = _quietly,
        executor: Executor | None = None,
    ) -> Posterior:
        """The executor gets whole groups: one group's chains adapt to each other as they run."""
        if not data:
            return Posterior(nodes, data, seed)
        atoms = Atoms(nodes, data.values())
        likelihood = Likelihood(atoms, data, memory_limit, poll, seed)
        groups = [*likelihood.groups, *_lone_groups(atoms, likelihood)]
        prepared = [self._prepared(atoms, group, likelihood, seed, poll) for group in groups]
        tasks = [each for _, each in prepared if isinstance(each, _Task)]
        sampled: dict[object, Sampled] = {}
        total, done = sum(len(group.atoms) for group in groups), 0

        def report(share: float) -> None:
            progress((done + share * len(group.atoms)) / total)

        if executor is None or len(tasks) < 2:
            chains = mapped(partial(_chains, progress=report), tasks, None, poll)
        else:
            chains = mapped(_chains, tasks, executor, poll)
        for group, (key, each) in zip(groups, prepared, strict=True):
            result = _sampled(group, each, next(chains)) if isinstance(each, _Task) else each
            self._earlier.pop(key, None)
            sampled[key] = self._earlier[key] = result
            report(1)
            done += len(group.atoms)
        kept = list(self._earlier.items())[-2 * len(sampled) - 2 :]
        self._earlier = dict(kept) | sampled
        return Posterior(nodes, data, seed, atoms, likelihood.summary(), list(sampled.values()))

    def _prepared(
        self, atoms: Atoms, group: Group, likelihood: Likelihood, seed: int, poll: Poll
    ) -> tuple[object, Sampled | _Task]:
        reals = [atom for atom in group.atoms.tolist() if atom in atoms.reals]
        if (size := len(group.atoms) - len(group.unknowns) + len(reals)) > MAX_SAMPLED_PARAMETERS:
            raise TooLargeError(
                f"The data link {size:,} uncertain numbers that would have to be sampled "
                f"together; the limit is {MAX_SAMPLED_PARAMETERS:,}."
            )
        density = density_of(atoms, group, likelihood.counts, likelihood.exposures, poll)
        # Equal groups must not share their random numbers, or they would move together.
        identity = atoms.unknowns[group.unknowns[0]][:2]
        priors = map(atoms.distribution, group.unknowns[: len(group.unknowns) - len(reals)])
        key = (seed, identity, tuple(priors), density.fingerprint())
        if (earlier := self._earlier.get(key)) and _holds(earlier.block, density):
            return key, replace(earlier, atoms=group.atoms)
        suspects, rng = _suspects(atoms, group, density), stream(seed, "fit", identity)
        return key, _Task(density, suspects, _judged_atoms(atoms, group), self._ess, rng)


def _chains(task: _Task, poll: Poll, progress: Progress = _quietly) -> Chains:
    density, suspects, judged, ess, rng = task

    def judge(z: FloatArray) -> diagnostics.Diagnostics:
        logs = density.logs(z.reshape(len(z), -1), poll)
        # Of two complements the log-odds, in which neither end of the range is rounded away.
        draws = logs[judged[0]] - np.where(judged[1, :, None] == NONE, 0, logs[judged[1]])
        return diagnostics.diagnose(draws.reshape(-1, *z.shape[1:]).swapaxes(1, 2), poll)

    return sample(density, suspects, judge, ess, rng, poll, progress)


def _sampled(group: Group, task: _Task, chains: Chains) -> Sampled:
    places = np.full(len(group.atoms) + 1, NONE)
    places[task.judged[1]] = places[task.judged[0]] = np.arange(task.judged.shape[1])
    return Sampled(group.atoms, Block(task.density, chains.z), chains, places[:-1])


def _holds(earlier: Block, density: Density) -> bool:
    """Far from the data, rounding can hide a change of the density from its fingerprint."""
    return np.array_equal(earlier.density(earlier.z[:, -1]), density(earlier.z[:, -1]))


def _lone_groups(atoms: Atoms, likelihood: Likelihood) -> list[Group]:
    """Unknowns with counts of their own, whose prior has no exact update."""
    taught = set(atoms.unknown_of[likelihood.counts != 0].tolist())
    taught -= {unknown for group in likelihood.groups for unknown in group.unknowns}
    return [
        Group([number], np.array(atoms.unknowns[number].atoms))
        for number in sorted(taught)
        if (prior := atoms.unknowns[number].prior) and not can_update(prior.distribution)
    ]


def _suspects(atoms: Atoms, group: Group, density: Density) -> BoolArray:
    """For each node, the coordinates that stand behind it."""
    unknowns = atoms.unknown_of[group.atoms[[own.start for own in density.atoms]]]
    behind: dict[str, BoolArray] = {}
    nodes = atoms.nodes
    for name in graphlib.TopologicalSorter({n: nodes[n].parents for n in nodes}).static_order():
        own = np.isin(unknowns, atoms.unknown_of[atoms.behind(name)])
        behind[name] = np.any([own, *(behind[parent] for parent in nodes[name].parents)], axis=0)
    return np.unique([each for each in behind.values() if each.any()] or [unknowns >= 0], axis=0)


def _judged_atoms(atoms: Atoms, group: Group) -> IntArray:
    """Two rows of places in the group: an atom, and its complement if it has just one."""
    pairs, first = [], 0
    for unknown in group.unknowns:
        is_real = atoms.unknowns[unknown].atoms.start in atoms.reals
        means = np.ones(1) if is_real else atoms.distribution(unknown).means
        possible = (first + np.flatnonzero(means)).tolist()
        pairs += [possible] if len(possible) == 2 else [[atom, NONE] for atom in possible]
        first += len(means)
    return np.transpose(pairs)
