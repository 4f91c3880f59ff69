"""Sampling one group until it has converged, with nothing to tune.

First its humps are sought. If a proposal fitted to them covers it well, independence proposals
alone are the cheap way. Otherwise each iteration is a Hamiltonian step and then one such proposal.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning import diagnostics
from reliabn_gui.engine.learning.density import Density
from reliabn_gui.engine.learning.diagnostics import Diagnostics
from reliabn_gui.engine.learning.humps import Hump, are_too_many, find_humps
from reliabn_gui.engine.learning.kernels import (
    MOST_LEAPING_SIZE,
    Hamiltonian,
    Leaping,
    gradient_work,
)
from reliabn_gui.engine.learning.proposals import Proposal, Trial, best_trial, refined
from reliabn_gui.engine.uncertainty.joint import CHAINS
from reliabn_gui.engine.uncertainty.sampler import Progress
from reliabn_gui.model.values import BoolArray, FloatArray

_GOOD_ENOUGH = 0.2
_PILOT = 100
_MOST_REFINED_SIZE, _MOST_REFINED_COST = 8, 10
_MOST_KEPT_NUMBERS = 12_000_000
_MOST_LENGTHENING = 4
_GENEROUS_NUMBERS, _GENEROUS_WORK = 130_000, 50e3
# In the rough microseconds of Density.cost, which stand in for a clock.
_LEAST_BUDGET, _LEAST_GRADIENTS = 40e6, 6000

Judge = Callable[[FloatArray], Diagnostics]


class Chains(NamedTuple):
    z: FloatArray
    """As (coordinate, iteration, chain)."""
    diagnostics: Diagnostics
    divergences: int
    method: str
    humps: list[Hump]


def sample(
    density: Density,
    suspects: BoolArray,
    judge: Judge,
    wanted_ess: float,
    rng: np.random.Generator,
    poll: Poll,
    progress: Progress,
) -> Chains:
    budget = max(_LEAST_BUDGET, _LEAST_GRADIENTS * gradient_work(density))
    budget *= max(wanted_ess / diagnostics.LEAST_ESS, 1)

    humps = find_humps(density, suspects, rng, poll)
    plain = Trial.of(Proposal.standard(density.size), density, rng, poll)
    if plain.efficiency >= _GOOD_ENOUGH and all(each.is_within_the_prior for each in humps):
        humps = []  # the data are weak, and any humps are those of pooled priors

    def run(kernel: Leaping | Hamiltonian, budget: float, done: float) -> Chains:
        def report(share: float) -> None:
            progress(done + (1 - done) * share)

        z, found = _run(kernel, judge, wanted_ess, budget, report)
        return Chains(z, found, kernel.divergences, kernel.method, humps)

    first = Trial.of(Proposal.over(density.size, humps), density, rng, poll) if humps else plain
    trial = best_trial(first, density, rng, poll)
    if are_too_many(humps):  # no length of the chains would make this one trustworthy
        return run(Leaping(density, trial, rng, poll), 0, 0.05)
    is_cheap = density.size <= _MOST_REFINED_SIZE and density.cost <= _MOST_REFINED_COST
    if is_cheap and trial.efficiency < _GOOD_ENOUGH:
        trial = refined(trial, density, rng, poll)
    if trial.efficiency >= _GOOD_ENOUGH:
        kernel = Leaping(density, trial, rng, poll)
        chains = run(kernel, 8 * _length(kernel, wanted_ess) * kernel.work, 0.05)
        if chains.diagnostics.shortfall(wanted_ess) <= 1:
            return chains
    general = Hamiltonian(density, humps, rng, poll)
    fitted = general.warm_up(lambda share: progress(0.3 * share))
    enough = max(_GOOD_ENOUGH, 1.3 * trial.efficiency)
    if density.size <= MOST_LEAPING_SIZE and not (fitted and fitted.efficiency >= enough):
        fitted = general.retune(general.advance(_PILOT))
    if fitted and fitted.efficiency >= enough:
        kernel = Leaping(density, fitted, rng, poll)
        chains = run(kernel, 8 * _length(kernel, wanted_ess) * kernel.work, 0.3)
        if chains.diagnostics.shortfall(wanted_ess) <= 1:
            return chains
    return run(general, budget, 0.3)


def _length(kernel: Leaping | Hamiltonian, wanted_ess: float) -> int:
    """Where draws cost next to nothing there are more, which refines the beliefs."""
    generous = min(_GENEROUS_NUMBERS / CHAINS / max(kernel.size, 4), _GENEROUS_WORK / kernel.work)
    return math.ceil(max(1.25 * wanted_ess * kernel.correlation / CHAINS, generous))


def _run(
    kernel: Leaping | Hamiltonian,
    judge: Judge,
    wanted_ess: float,
    budget: float,
    progress: Progress,
) -> tuple[FloatArray, Diagnostics]:
    """Lengthen the chains until they converge, or until the budget cannot bring that about."""
    size = kernel.size
    most_kept = max(min(_MOST_KEPT_NUMBERS // (size * CHAINS), 2 * int(wanted_ess) // 4), 400)
    block = max(int(2e5 / kernel.work), 4)
    length, done, thinning = _length(kernel, wanted_ess), 0, 1
    kept = np.empty((size, 0, CHAINS))
    while True:
        while length > most_kept * thinning:
            thinning, kept = 2 * thinning, kept[:, ::2]
        parts = [kept]
        while done < length:
            count = min(block, length - done)
            parts.append(kernel.advance(count)[:, -done % thinning :: thinning])
            done += count
            progress(0.95 * done / length)
        kept = np.concatenate(parts, axis=1)
        found = judge(kept)
        shortfall = found.shortfall(wanted_ess)
        affordable = budget / kernel.work
        hopeless = done > affordable / 8 and shortfall * done > 4 * affordable
        if shortfall <= 1 or done >= affordable or hopeless:
            return kept, found
        length = math.ceil(done * min(1.25 * shortfall, _MOST_LENGTHENING))
