"""Weighted draws of the posterior, of which some are moved into its tails.

A moved draw's density is known relative to the posterior's, so all are weighted as one mixture.
"""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from reliabn_gui.engine.decide.next_test.space import Space
from reliabn_gui.engine.uncertainty.joint import CHAINS
from reliabn_gui.model.errors import TooLargeError
from reliabn_gui.model.numbers import format_bytes
from reliabn_gui.model.values import FloatArray

_MOST_BYTES, _PLAN_BYTES_OF_A_ROUND = 600e6, 8e9
_FEWEST = 8 * CHAINS
_TIMES_THE_SETTING = 4


class Draws:
    def __init__(self, space: Space, watched: Mapping[float, Collection[str]], rounds: int) -> None:
        """`watched` has the nodes to keep for each time. It starts with one of its `rounds`."""
        self.space, solver, mission = space, space.solver, space.settings.time
        self._watched = {time: list(names) for time, names in watched.items()}
        self._watched[mission] = [*dict.fromkeys([space.target, *watched.get(mission, ())])]
        states = sum(len(solver.nodes[n].states) for own in self._watched.values() for n in own)
        each = 16 * rounds * (states + 2 * space.size + 8)
        if each * _FEWEST > space.memory_limit:
            raise TooLargeError(
                f"Planning these tests needs {format_bytes(each * _FEWEST)} of memory; the limit "
                f"is set to {format_bytes(space.memory_limit)}."
            )
        wanted = _TIMES_THE_SETTING * space.settings.draws
        affordable = min(
            wanted,
            min(_MOST_BYTES, space.memory_limit / 2) / each,
            _PLAN_BYTES_OF_A_ROUND / solver.back_end.memory / len(self._watched),
            solver.modules.most_draws or wanted,
        )
        self.round = max(int(affordable) // CHAINS * CHAINS, _FEWEST)
        """How many draws are added at a time."""
        self.z = np.empty((space.size, 0))
        self.beliefs: dict[tuple[str, float], FloatArray] = {}
        self._shifts, self._counts = np.empty((0, space.size)), np.empty(0)
        self._log_mixture, self._log_densities = np.empty(0), np.empty((len(space.blocks), 0))
        self.add([])

    @property
    def count(self) -> int:
        return self.z.shape[1]

    @property
    def sides(self) -> FloatArray:
        """For each draw, the probabilities that the target happens and that it does not."""
        return self.space.sides(self.beliefs[self.space.target, self.space.settings.time])

    @property
    def weights(self) -> FloatArray:
        """They sum to 1."""
        weights = np.exp(self._log_mixture.min() - self._log_mixture)
        return np.asarray(weights / weights.sum())

    def add(self, shifts: Sequence[FloatArray]) -> None:
        """A round of draws, shared evenly among these shifts; with none, plain ones."""
        space, first = self.space, self.count
        moves = np.array(list(shifts)[: self.round // CHAINS] or [np.zeros(space.size)])
        chosen = np.arange(self.round) // CHAINS % len(moves)
        z, counts = (
            space.points(first, self.round) + moves[chosen].T,
            np.bincount(chosen).astype(float),
        )
        self._shifts, self._counts = (
            np.vstack([self._shifts, moves]),
            np.append(self._counts, counts),
        )
        # Plain draws need no densities, until some are moved.
        densities = np.full((len(space.blocks), self.round), np.nan)
        earlier = self._mixture(self.z, self._log_densities, moves, counts)
        later = self._mixture(z, densities, self._shifts, self._counts)
        self._log_mixture = np.append(np.logaddexp(self._log_mixture, earlier), later)
        self._log_densities = np.hstack([self._log_densities, densities])
        self.z = np.hstack([self.z, z])
        for time, names in self._watched.items():
            for name, own in space.beliefs(time, names, z, first).items():
                self.beliefs[name, time] = np.hstack(
                    [self.beliefs.get((name, time), own[:, :0]), own]
                )

    def _mixture(
        self, z: FloatArray, densities: FloatArray, shifts: FloatArray, counts: FloatArray
    ) -> FloatArray:
        """Its log density over the posterior's. It fills in those `densities` that it needs."""
        space, total = self.space, np.full(z.shape[1], -np.inf)
        for shift, count in zip(shifts, counts, strict=True) if z.shape[1] else ():
            space.poll()
            scores = shift[: space.scores]
            logs = scores @ z[: space.scores] - scores @ scores / 2 + np.log(count)
            for (block, rows), own in zip(space.blocks, densities, strict=True):
                if shift[rows].any():
                    if np.isnan(own[0]):
                        own[:] = block.density(z[rows], space.poll)
                    moved = block.density(z[rows] - shift[rows, None], space.poll)
                    logs += moved - np.where(own > -np.inf, own, 0)
            total = np.logaddexp(total, logs)
        total[np.isneginf(densities).any(axis=0)] = np.inf  # which leaves the draw no weight
        return total


def by_chain(values: FloatArray) -> FloatArray:
    """Sums over the last axis, one for each chain. Chains are independent, and give the errors."""
    *others, count = values.shape
    return np.asarray(values.reshape(*others, count // CHAINS, CHAINS).sum(axis=-2))


def error_of_sum(sums: FloatArray, masses: FloatArray) -> float:
    """Of a weighted mean, from each chain's share of it and of the weights."""
    residuals = sums - masses * sums.sum()
    return float(np.sqrt(residuals @ residuals * CHAINS / (CHAINS - 1)))
