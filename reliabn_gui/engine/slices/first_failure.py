"""When a node first fails, for a batch of draws of the tables."""

from functools import cached_property

import numpy as np

from reliabn_gui.engine.slices.recursion import Recursion
from reliabn_gui.engine.slices.step import Message, Outcome
from reliabn_gui.model.values import FloatArray

_MOST_WORK = 3e7
"""For solving the chain: the cube of its states, times the items."""


class FirstFailure:
    """For each slice from `start` on, without end, two logs: that of the findings with the node
    first failing there, and that of the findings with it working until then.

    After the last finding all slices are alike, so a small block goes on as a Markov chain.
    """

    def __init__(
        self, recursion: Recursion, name: str, failing: FloatArray, start: int, block: int | None
    ) -> None:
        """`block` is the part of the message that the node depends on, if any."""
        self._recursion, self._name, self._failing, self._block = recursion, name, failing, block
        self._number, (self._before, self._log_z) = start, recursion.up_to(start)
        self._size = 1 if block is None else len(recursion.even[block])
        self._is_small = self._size**3 * recursion.items <= _MOST_WORK
        self._settled = max(start, recursion.last) + 1
        self._shares: FloatArray | None = None

    def __iter__(self) -> "FirstFailure":
        return self

    def __next__(self) -> FloatArray:
        # Setting the chain up costs as much as a slice for each of its states.
        if self._is_small and self._number >= self._settled + self._size:
            self._recursion.poll()
            after = np.einsum("si,sti->ti", self._state(), self._moves)
            works = after[1:].sum(axis=0)
            self._shares = after[1:] / np.where(works > 0, works, 1)
            with np.errstate(divide="ignore"):
                logs = self._log_z + np.log([after[0], works])
        else:
            failed, working = self._outcomes(self._before)
            self._before = working.forwards
            logs = np.array([self._log_z + failed.log_z, self._log_z + working.log_z])
        self._number, self._log_z = self._number + 1, logs[1]
        return np.asarray(logs)

    def mean_left(self) -> FloatArray | None:
        """The further slices until it fails, if it still works. None if that costs too much."""
        if not self._is_small or self._number < self._settled:
            return None
        start = np.vstack([np.zeros(self._recursion.items), self._state()])
        moves, times = np.concatenate([start[None], self._moves]), np.ones_like(start)
        times[0] = 0
        # States are taken out one by one, with no subtraction (Grassmann, Taksar and Heyman).
        for k in range(self._size, 0, -1):
            self._recursion.poll()
            leaving, into = moves[k, :k].sum(axis=0), moves[:k, k]
            with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
                times[:k] += np.where(into > 0, into * (times[k] / leaving), 0)
            moves[:k, :k] += into[:, None] * (moves[k, :k] / np.where(leaving > 0, leaving, 1))
            moves[:k, 0] += into * (leaving == 0)
        return np.asarray(times[0])

    def _state(self) -> FloatArray:
        return self._of_block(self._before) if self._shares is None else self._shares

    @cached_property
    def _moves(self) -> FloatArray:
        """As (state, failure and then the next states, item)."""
        moves = np.empty((self._size, 1 + self._size, self._recursion.items))
        for state, row in enumerate(moves):
            before = list(self._before)
            if self._block is not None:
                before[self._block] = np.where(np.arange(self._size) == state, 0, -np.inf)[:, None]
            failed, working = self._outcomes(before)
            row[0] = np.exp(failed.log_z)
            row[1:] = np.exp(working.log_z) * self._of_block(working.forwards)
        return moves

    def _of_block(self, message: Message) -> FloatArray:
        shares = 1.0 if self._block is None else np.exp(message[self._block])
        return np.broadcast_to(shares, (self._size, self._recursion.items))

    def _outcomes(self, before: Message) -> list[Outcome]:
        return [
            self._recursion.weighed(self._number, before, self._name, each)
            for each in (self._failing, 1 - self._failing)
        ]
