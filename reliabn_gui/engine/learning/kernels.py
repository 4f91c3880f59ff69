"""The two ways in which chains advance, each with its own warm-up."""

import math

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning import moves
from reliabn_gui.engine.learning.density import Density
from reliabn_gui.engine.learning.humps import Hump
from reliabn_gui.engine.learning.moves import Metric, State
from reliabn_gui.engine.learning.proposals import Proposal, Trial, parts_for
from reliabn_gui.engine.uncertainty.joint import CHAINS
from reliabn_gui.engine.uncertainty.sampler import Progress
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.values import FloatArray

_BURN_IN = 24
_WANTED_CHANCE = 0.85
_WINDOWS, _MOST_WINDOWS = (8, 10, 14, 20, 28), 14
_MOST_STEPS = 300
_NOTABLE_SHARE = 1e-3
_FEW_DIVERGENCES = 0.005
MOST_LEAPING_SIZE, _MOST_DENSE_SIZE = 60, 400
_LEAST_EFFICIENCY = 0.2


class Leaping:
    """Independence proposals alone."""

    method = "independence proposals"
    divergences = 0

    def __init__(self, density: Density, trial: Trial, rng: np.random.Generator, poll: Poll):
        self._density, self._proposal, self._rng, self._poll = density, trial.proposal, rng, poll
        self.size = density.size
        self.correlation = 2.2 / max(trial.efficiency, _LEAST_EFFICIENCY) - 0.9
        self.work = CHAINS * (density.cost + 0.1 * density.size)
        self._z = trial.z[:, rng.choice(trial.z.shape[1], CHAINS, p=trial.weights())]
        self.advance(_BURN_IN)

    def advance(self, count: int) -> FloatArray:
        z = moves.leaps(self._z, self._density, self._proposal, count, self._rng, self._poll)
        self._z = z[:, -1]
        return z


class Hamiltonian:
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
            fit = np.flatnonzero(levels >= levels.max() - 15 - size)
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
            if window > 1 and size <= MOST_LEAPING_SIZE and len(np.unique(z[0])) > 4 * size:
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
