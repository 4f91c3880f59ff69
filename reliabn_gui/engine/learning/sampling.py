"""Sampling one group until it has converged, with nothing to tune.

If a fitted proposal covers the posterior well, independence proposals alone are the cheap way.
Otherwise each iteration is a Hamiltonian step and then one such proposal.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning import diagnostics, moves
from reliabn_gui.engine.learning.density import Density
from reliabn_gui.engine.learning.diagnostics import Diagnostics
from reliabn_gui.engine.learning.humps import MOST_HUMPS, Hump, find_humps
from reliabn_gui.engine.learning.moves import Metric, State
from reliabn_gui.engine.learning.proposals import Proposal, Trial, best_trial, parts_for, refined
from reliabn_gui.engine.uncertainty.joint import CHAINS
from reliabn_gui.engine.uncertainty.sampler import Progress
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.values import BoolArray, FloatArray

_GOOD_ENOUGH = 0.2
_BURN_IN = 24
_WANTED_CHANCE = 0.85
_WINDOWS, _MOST_WINDOWS = (8, 10, 14, 20, 28), 14
_MOST_STEPS = 300
_PILOT = 100
_NOTABLE_SHARE = 1e-3
_MOST_REFINED_SIZE, _MOST_REFINED_COST = 8, 10
_FEW_DIVERGENCES = 0.005
_MOST_LEAPING_SIZE, _MOST_DENSE_SIZE = 60, 400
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


class _Leaping:
    """Independence proposals alone."""

    method = "independence proposals"
    divergences = 0

    def __init__(self, density: Density, trial: Trial, rng: np.random.Generator, poll: Poll):
        self._density, self._proposal, self._rng, self._poll = density, trial.proposal, rng, poll
        self.size = density.size
        self.correlation = 2.2 / max(trial.efficiency, _GOOD_ENOUGH) - 0.9
        self.work = CHAINS * (density.cost + 0.1 * density.size)
        self._z = trial.z[:, rng.choice(trial.z.shape[1], CHAINS, p=trial.weights())]
        self.advance(_BURN_IN)

    def advance(self, count: int) -> FloatArray:
        z = moves.leaps(self._z, self._density, self._proposal, count, self._rng, self._poll)
        self._z = z[:, -1]
        return z


class _Hamiltonian:
    method = "Hamiltonian Monte Carlo"
    correlation = 1.5

    def __init__(self, density: Density, humps: list[Hump], rng: np.random.Generator, poll: Poll):
        self._density, self._rng, self._poll = density, rng, poll
        self.size = density.size
        self._state = State.at(_start(density, humps, rng, poll), density)
        steepness = np.abs(self._state.gradient).mean(axis=1)
        self._metric = Metric(1 / np.sqrt(np.maximum(steepness, 1)))
        self._step_sizes, self._length = np.full(CHAINS, 0.3), 1.6
        self._over_humps = Proposal.over(density.size, humps)
        self._proposal = self._over_humps if len(humps) > 1 else None
        self._most_steps = 8
        self.divergences = 0

    @property
    def work(self) -> float:
        return (self._steps() + 1) * gradient_work(self._density)

    def warm_up(self, progress: Progress) -> Trial | None:
        """Adapt until the density has stopped rising. Gives a proposal's trial, if one was made."""
        size, level, trial = self._density.size, -math.inf, None
        for window in range(_MOST_WINDOWS):
            progress(min(window / len(_WINDOWS), 1))
            states = self._adapting(_WINDOWS[min(window, len(_WINDOWS) - 1)])
            states = states[len(states) // 3 :]
            levels = np.mean([each.log_density for each in states], axis=0)
            # A chain that lies this far below another is in a hump with no mass to speak of.
            fit = np.flatnonzero(levels > levels.max() - 15 - size)
            z = np.hstack([each.z[:, fit] for each in states])
            gradients = np.hstack([each.gradient[:, fit] for each in states])
            kept = np.append(fit, self._rng.choice(fit, CHAINS - len(fit)))
            self._state = State(*(each[..., kept] for each in self._state))
            self._step_sizes = self._step_sizes[kept]
            if len(np.unique(z[0])) > 4:
                dense = window > 0 and size <= _MOST_DENSE_SIZE and z.shape[1] > 2.5 * size
                self._metric = Metric.estimated(z, gradients, dense)
                self._length = 1.6 * self._metric.longest(z)
            self._most_steps = min(3 * self._most_steps, _MOST_STEPS)
            if window > 1 and size <= _MOST_LEAPING_SIZE and len(np.unique(z[0])) > 4 * size:
                trial = self._best_proposal(z)
                self._proposal = trial.proposal
            risen, level = levels[fit].mean() - level, levels[fit].mean()
            if window >= len(_WINDOWS) - 1 and len(fit) == CHAINS and risen < 1 + size**0.5 / 4:
                break
        self._adapting(_WINDOWS[1])
        self._step_sizes = np.full(CHAINS, np.exp(np.log(self._step_sizes).mean()))
        self.divergences = 0
        return trial

    def retune(self, z: FloatArray) -> Trial:
        """From a pilot run: smaller steps if it diverged, and a proposal from its many draws."""
        if self.divergences > _FEW_DIVERGENCES * z[0].size:
            self._step_sizes *= 0.6
        self.divergences = 0
        trial = self._best_proposal(z.reshape(len(z), -1))
        self._proposal = trial.proposal
        return trial

    def advance(self, count: int) -> FloatArray:
        z = np.empty((self._density.size, count, CHAINS))
        for iteration in range(count):
            self._iterate()
            z[:, iteration] = self._state.z
        return z

    def _steps(self) -> int:
        return min(
            max(round(self._length / float(np.median(self._step_sizes))), 2), self._most_steps
        )

    def _iterate(self) -> FloatArray:
        rng = self._rng
        # Now and then a far smaller step lets a chain into a narrow place, and out again.
        jitter = rng.uniform(0.7, 1.3, CHAINS) * np.where(rng.random(CHAINS) < 0.08, 0.25, 1)
        sizes, steps = self._step_sizes * jitter, self._steps()
        self._state, chances, diverged = moves.hamiltonian(
            self._state, self._density, self._metric, sizes, steps, rng, self._poll
        )
        self.divergences += diverged
        if self._proposal:
            self._state = moves.leap(self._state, self._density, self._proposal, rng)
        return chances

    def _adapting(self, count: int) -> list[State]:
        """Each chain finds its own step size, so that none stays stuck where it started."""
        states = []
        for iteration in range(count):
            misses = self._iterate() - _WANTED_CHANCE
            gain = 1.5 / math.sqrt(1 + iteration)
            self._step_sizes = np.minimum(
                self._step_sizes * np.exp(gain * (misses + misses.mean()) / 2), 1.5
            )
            states.append(self._state)
        return states

    def _best_proposal(self, z: FloatArray) -> Trial:
        weights = np.ones(z.shape[1])
        trials = (
            Trial.of(
                self._over_humps.fitted(z, weights, n, self._rng),
                self._density,
                self._rng,
                self._poll,
            )
            for n in sorted({1, parts_for(z.shape[1], len(z))})
        )
        return max(trials, key=lambda trial: trial.efficiency)


def gradient_work(density: Density) -> float:
    return 2 * (density.overhead + CHAINS * density.cost)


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

    def run(kernel: _Leaping | _Hamiltonian, budget: float, done: float) -> Chains:
        def report(share: float) -> None:
            progress(done + (1 - done) * share)

        z, found = _run(kernel, judge, wanted_ess, budget, report)
        return Chains(z, found, kernel.divergences, kernel.method, humps)

    first = Trial.of(Proposal.over(density.size, humps), density, rng, poll) if humps else plain
    trial = best_trial(first, density, rng, poll)
    if len(humps) > MOST_HUMPS:  # no length of the chains would make this one trustworthy
        return run(_Leaping(density, trial, rng, poll), 0, 0.05)
    is_cheap = density.size <= _MOST_REFINED_SIZE and density.cost <= _MOST_REFINED_COST
    if is_cheap and trial.efficiency < _GOOD_ENOUGH:
        trial = refined(trial, density, rng, poll)
    if trial.efficiency >= _GOOD_ENOUGH:
        kernel = _Leaping(density, trial, rng, poll)
        chains = run(kernel, 8 * _length(kernel, wanted_ess) * kernel.work, 0.05)
        if chains.diagnostics.shortfall(wanted_ess) <= 1:
            return chains
    general = _Hamiltonian(density, humps, rng, poll)
    fitted = general.warm_up(lambda share: progress(0.3 * share))
    enough = max(_GOOD_ENOUGH, 1.3 * trial.efficiency)
    if density.size <= _MOST_LEAPING_SIZE and not (fitted and fitted.efficiency >= enough):
        fitted = general.retune(general.advance(_PILOT))
    if fitted and fitted.efficiency >= enough:
        kernel = _Leaping(density, fitted, rng, poll)
        chains = run(kernel, 8 * _length(kernel, wanted_ess) * kernel.work, 0.3)
        if chains.diagnostics.shortfall(wanted_ess) <= 1:
            return chains
    return run(general, budget, 0.3)


def _start(density: Density, humps: list[Hump], rng: np.random.Generator, poll: Poll) -> FloatArray:
    """Half the chains start on the humps, and half from about the prior."""
    z = rng.standard_normal((density.size, CHAINS * 8))
    possible = np.flatnonzero(density(z, poll) > -np.inf)[: CHAINS // 2]
    peaks = [each.peak for each in humps if each.share > _NOTABLE_SHARE]
    peaks = peaks or list(z[:, possible].T)
    if peaks:
        on_humps = np.transpose([peaks[n % len(peaks)] for n in range(CHAINS - len(possible))])
        return np.hstack([z[:, possible], on_humps])
    raise ModelError(
        "The priors make the data so improbable that the fit cannot start. Look for a probability "
        "that is taken to be nearly 0, although the data show the event."
    )


def _length(kernel: _Leaping | _Hamiltonian, wanted_ess: float) -> int:
    """Where draws cost next to nothing there are more, which refines the beliefs."""
    generous = min(_GENEROUS_NUMBERS / CHAINS / max(kernel.size, 4), _GENEROUS_WORK / kernel.work)
    return math.ceil(max(1.25 * wanted_ess * kernel.correlation / CHAINS, generous))


def _run(
    kernel: _Leaping | _Hamiltonian,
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
