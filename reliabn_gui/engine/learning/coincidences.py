"""The probability of sensors' totals: a sum over all the ways in which failures could coincide.

The ways are paths through a trellis. Each layer decides how many trials showed one pattern, and
paths that leave the same totals to be explained meet again, so they need not be listed.
"""

import math
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.arrays import Matrix, distinct, log_sums, run_starts
from reliabn_gui.model import special
from reliabn_gui.model.errors import TooLargeError
from reliabn_gui.model.values import FloatArray, IntArray

MOST_STEPS = 400_000
_FREE_STEPS = 100


class _Layer(NamedTuple):
    """Steps from one set of remainders to the next, in the order of their targets."""

    sources: IntArray
    targets: IntArray
    trials: IntArray
    """As (step, pattern of this layer)."""
    patterns: IntArray


class Coincidences:
    def __init__(self, outcomes: IntArray, totals: IntArray, poll: Poll) -> None:
        """`outcomes` has, for each possible pattern, the index of each sensor's total."""
        self.patterns = len(outcomes)
        self._layers = _joined(_without_dead_ends(_grown(outcomes, totals, poll)))
        self.is_possible = bool(self._layers)
        trials = int(totals[np.unique(outcomes[:, 0])].sum())
        self.log_orders = math.lgamma(trials + 1)
        self._prepared = [
            (
                layer.trials.astype(float),
                -special.gammaln(layer.trials + 1.0).sum(axis=1, keepdims=True),
                run_starts(layer.targets),
                Matrix(layer.sources, np.arange(len(layer.sources)), 1, _shape(layer)),
            )
            for layer in self._layers
        ]
        self.steps = sum(len(layer.sources) for layer in self._layers)
        self.layers = len(self._layers)

    def only_way(self) -> tuple[FloatArray, float] | None:
        """If the totals settle it: the trials of each pattern, and the log of their orders."""
        if self.steps > 1:
            return None
        counts = np.zeros(self.patterns)
        counts[self._layers[0].patterns] = self._layers[0].trials[0]
        return counts, self.log_orders + self._prepared[0][1].item()

    def evaluate(self, log_p: FloatArray, gradient: bool) -> tuple[FloatArray, FloatArray]:
        """The log probability and, if asked for, the expected trials of each pattern."""
        reached, all_shares = np.full((1, 1), self.log_orders), []
        for layer, (trials, log_constants, starts, _) in zip(
            self._layers, self._prepared, strict=True
        ):
            logs = trials @ log_p[layer.patterns]
            logs += log_constants
            logs += reached if len(reached) == 1 else reached[layer.sources]
            reached, shares = log_sums(logs, layer.targets, starts)
            all_shares.append(shares)
        expected, flow = np.zeros_like(log_p), np.ones_like(reached)
        for number in reversed(range(len(self._layers))) if gradient else ():
            layer, (trials, _, _, gathering) = self._layers[number], self._prepared[number]
            through = all_shares[number] * flow[layer.targets]
            expected[layer.patterns] = trials.T @ through
            flow = gathering.times(through)
        return reached[0], expected


def _shape(layer: _Layer) -> tuple[int, int]:
    return int(layer.sources.max()) + 1, len(layer.sources)


def _spread(lengths: IntArray) -> tuple[IntArray, IntArray]:
    """Each index as often as its length says, and a count from 0 within each."""
    owners = np.repeat(np.arange(len(lengths)), lengths)
    return owners, np.arange(len(owners)) - (lengths.cumsum() - lengths)[owners]


def _grown(outcomes: IntArray, totals: IntArray, poll: Poll) -> list[_Layer]:
    """Empty if no path explains the totals."""
    # Patterns of rare outcomes go first: they have few choices, and the last ones have none.
    order = np.lexsort(np.sort(totals[outcomes], axis=1).T[::-1])
    last_chance = {total: pattern for pattern in order for total in outcomes[pattern].tolist()}
    if len(last_chance) < len(totals):
        return []
    left, layers, steps = totals[np.newaxis], [], 0
    for pattern in order:
        poll()
        own = outcomes[pattern]
        closed = [total for total in own.tolist() if last_chance[total] == pattern]
        fewest = left[:, closed].max(axis=1, initial=0)
        choices = np.maximum(left[:, own].min(axis=1) - fewest + 1, 0)
        # A layer without choices is later joined to its neighbour, and costs nothing.
        if (steps := steps + int(choices.sum()) * int(choices.max() > 1)) > MOST_STEPS:
            raise TooLargeError(
                "the failures could have coincided in too many ways to add up "
                f"(the limit is {MOST_STEPS:,} steps). Enter shorter runs, or fewer sensors."
            )
        if not choices.any():
            return []
        sources, more = _spread(choices)
        trials, left = (fewest[sources] + more)[:, None], left[sources]
        left[:, own] -= trials
        first, targets = distinct(left.T, len(left))
        left = left[first]
        layers.append(_Layer(sources, targets, trials, np.array([pattern])))
    return layers


def _without_dead_ends(layers: list[_Layer]) -> list[_Layer]:
    alive, kept = np.zeros(1, np.intp), []
    for sources, targets, trials, patterns in reversed(layers):
        steps = np.flatnonzero(np.isin(targets, alive))
        steps = steps[targets[steps].argsort(kind="stable")]
        renumbered = np.searchsorted(alive, targets[steps])
        alive, own_sources = np.unique(sources[steps], return_inverse=True)
        kept.append(_Layer(own_sources, renumbered, trials[steps], patterns))
    return kept[::-1]


def _joined(layers: list[_Layer]) -> list[_Layer]:
    """Neighbours made one layer where that adds few steps, which saves NumPy calls."""
    joined = layers[:1]
    for layer in layers[1:]:
        earlier = joined[-1]
        ways = np.bincount(earlier.targets)[layer.sources]
        if ways.sum() > len(earlier.targets) + len(layer.targets) + _FREE_STEPS:
            joined.append(layer)
            continue
        second, offsets = _spread(ways)
        first = run_starts(earlier.targets)[layer.sources[second]] + offsets
        joined[-1] = _Layer(
            earlier.sources[first],
            layer.targets[second],
            np.hstack([earlier.trials[first], layer.trials[second]]),
            np.append(earlier.patterns, layer.patterns),
        )
    return joined
