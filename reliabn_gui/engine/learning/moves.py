"""The two moves of the chains, which all advance together as the columns of one array."""

import math
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.density import Density
from reliabn_gui.engine.learning.proposals import Proposal
from reliabn_gui.model.values import BoolArray, FloatArray

_DIVERGENT_ENERGY = 1000
_FARTHEST = 1e4


class State(NamedTuple):
    z: FloatArray
    log_density: FloatArray
    gradient: FloatArray

    @classmethod
    def at(cls, z: FloatArray, density: Density) -> "State":
        return cls(z, *density.with_gradient(z))

    def replaced(self, chosen: BoolArray, other: "State") -> "State":
        return State(*(np.where(chosen, new, old) for old, new in zip(self, other, strict=True)))


class Metric:
    """The linear map from a space in which the posterior is about as wide in every direction."""

    def __init__(self, root: FloatArray) -> None:
        """A matrix, or its diagonal."""
        self._root = root

    @classmethod
    def estimated(cls, z: FloatArray, gradients: FloatArray, dense: bool) -> "Metric":
        """The geometric mean of the draws' covariance and the inverse of the gradients'.

        For a normal distribution that is exact from few draws, wherever they lie (Seyboldt,
        Carlson and Carpenter's Fisher adaptation).
        """
        scales = np.sqrt((z.std(axis=1) + 1e-12) / (gradients.std(axis=1) + 1e-12))
        if not dense:
            return cls(scales)
        ridge = np.eye(len(z)) * 1e-6
        spread = np.atleast_2d(np.cov(z / scales[:, None])) + ridge
        steepness = np.atleast_2d(np.cov(gradients * scales[:, None])) + ridge
        half, inverse_half = _power(steepness, 0.5), _power(steepness, -0.5)
        mean = inverse_half @ _power(half @ spread @ half, 0.5) @ inverse_half
        return cls(scales[:, None] * _power(mean, 0.5))

    def move(self, momenta: FloatArray) -> FloatArray:
        return self._root @ momenta if self._root.ndim == 2 else self._root[:, None] * momenta

    def force(self, gradients: FloatArray) -> FloatArray:
        return self._root.T @ gradients if self._root.ndim == 2 else self.move(gradients)

    def longest(self, z: FloatArray) -> float:
        """The draws' largest standard deviation in any direction, less what noise adds to it."""
        root = self._root
        white = np.linalg.solve(root, z) if root.ndim == 2 else z / root[:, None]
        white = white - white.mean(axis=1, keepdims=True)
        largest = float(np.linalg.norm(white, 2)) / math.sqrt(z.shape[1])
        return max(largest / (1 + math.sqrt(2 * len(z) / z.shape[1])), 1.0)


def _power(matrix: FloatArray, exponent: float) -> FloatArray:
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray((vectors * np.maximum(values, 1e-14 * values[-1]) ** exponent) @ vectors.T)


def hamiltonian(
    state: State,
    density: Density,
    metric: Metric,
    step_sizes: FloatArray,
    steps: int,
    rng: np.random.Generator,
    poll: Poll,
) -> tuple[State, FloatArray, int]:
    """The next state, each chain's chance of having moved, and how many paths diverged."""
    momenta = rng.standard_normal(state.z.shape)
    energy = (momenta**2).sum(axis=0) / 2 - state.log_density
    end, force = state, metric.force(state.gradient)
    with np.errstate(all="ignore"):
        for step in range(steps):
            poll()
            momenta += (step_sizes if step else step_sizes / 2) * force
            z = np.clip(end.z + step_sizes * metric.move(momenta), -_FARTHEST, _FARTHEST)
            end = State.at(z, density)
            force = metric.force(end.gradient)
        momenta += step_sizes / 2 * force
        error = (momenta**2).sum(axis=0) / 2 - end.log_density - energy
        chances = np.nan_to_num(np.exp(np.minimum(-error, 0)))
    divergences = np.count_nonzero((error > _DIVERGENT_ENERGY) & np.isfinite(end.log_density))
    return state.replaced(rng.random(len(chances)) < chances, end), chances, int(divergences)


def leap(state: State, density: Density, proposal: Proposal, rng: np.random.Generator) -> State:
    """One independence proposal for each chain, which can cross from one hump to another."""
    other = State.at(proposal.draws(rng, len(state.log_density)), density)
    now, then = (each.log_density - proposal.log_density(each.z) for each in (state, other))
    return state.replaced(then + rng.standard_exponential(len(now)) > now, other)


def leaps(
    z: FloatArray,
    density: Density,
    proposal: Proposal,
    count: int,
    rng: np.random.Generator,
    poll: Poll,
) -> FloatArray:
    """Many in a row, as (coordinate, iteration, chain). They are all evaluated in one batch."""
    chains = z.shape[1]
    points = np.hstack([z, proposal.draws(rng, count * chains)])
    log_weights = (density(points, poll) - proposal.log_density(points)).reshape(-1, chains)
    bids = log_weights + rng.standard_exponential(log_weights.shape)
    moved, held = np.zeros(log_weights.shape, bool), log_weights[0].copy()
    for bid, weight, moves in zip(bids[1:], log_weights[1:], moved[1:], strict=True):
        np.copyto(held, weight, where=np.greater(bid, held, out=moves))
    latest = np.maximum.accumulate(moved * np.arange(count + 1)[:, None])[1:]
    return np.asarray(points.take(latest * chains + np.arange(chains), axis=1))
