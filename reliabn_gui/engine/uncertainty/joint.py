"""The draws of a sampled posterior, and the tables that they fill."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.network import Network
from reliabn_gui.model.values import FloatArray, IntArray

CHAINS = 32
_GOLDEN = 0.6180339887498949


class LogDensity(Protocol):
    cost: float

    def __call__(self, z: FloatArray, poll: Poll = keep_going) -> FloatArray: ...

    def values(self, z: FloatArray) -> FloatArray: ...


@dataclass(frozen=True, eq=False)
class Block:
    """Numbers that were sampled together. Different blocks are independent."""

    density: LogDensity
    z: FloatArray
    """The sampler's coordinates, as (coordinate, iteration, chain)."""

    @cached_property
    def values(self) -> FloatArray:
        """As (number, iteration, chain)."""
        return self.density.values(self.z.reshape(len(self.z), -1)).reshape(-1, *self.z.shape[1:])

    def places(self, numbers: IntArray) -> IntArray:
        """Draw n is of chain n % CHAINS, and any run of numbers is spread along the chains."""
        return self._order[numbers // CHAINS % len(self._order)] * CHAINS + numbers % CHAINS

    @cached_property
    def _order(self) -> IntArray:
        return (np.arange(self.z.shape[1]) * _GOLDEN % 1).argsort().argsort()


@dataclass(frozen=True, eq=False)
class Joint:
    blocks: Sequence[Block]
    of_rows: Mapping[str, IntArray]
    """For each entry of some nodes, its place among `values`; else negative."""
    completed: Callable[[FloatArray], FloatArray] = np.asarray
    """Adds what follows from the blocks' numbers: the timed parts' probabilities at some time."""

    @property
    def count(self) -> int:
        return max(block.z.size // len(block.z) for block in self.blocks)

    def values(self, numbers: IntArray) -> FloatArray:
        """As (number, draw)."""
        own = [b.values.reshape(len(b.values), -1).take(b.places(numbers), 1) for b in self.blocks]
        return self.completed(np.vstack(own))

    def coordinates(self, numbers: IntArray) -> list[FloatArray]:
        return [b.z.reshape(len(b.z), -1)[:, b.places(numbers)] for b in self.blocks]


class JointTables:
    """Where a joint's probabilities stand in one network. False if nowhere."""

    def __init__(self, network: Network, joint: Joint) -> None:
        self.joint = joint
        self._places: dict[int, tuple[IntArray, IntArray]] = {}
        for variable, (node, sources) in network.sources.items():
            if node in joint.of_rows:
                numbers = np.where(sources[:, None] >= 0, joint.of_rows[node][sources], -1).ravel()
                if len(entries := np.flatnonzero(numbers >= 0)):
                    self._places[variable] = (entries, numbers[entries])
        self._sizes = {variable: network.tables[variable].size for variable in self._places}
        self.entries = sum(self._sizes.values())

    def __bool__(self) -> bool:
        return bool(self._places)

    def filled(
        self, batch: Mapping[int, FloatArray], fixed: Sequence[FloatArray], values: FloatArray
    ) -> dict[int, FloatArray]:
        """The batch of tables with these draws in it; what it lacks is taken from `fixed`.

        Those may have further axes in front, for the shared parameters.
        """
        result, items = dict(batch), values.shape[1]
        for variable, (entries, numbers) in self._places.items():
            table = np.empty((*fixed[variable].shape, items))
            table[...] = batch.get(variable, fixed[variable][..., np.newaxis])
            table.reshape(-1, self._sizes[variable], items)[:, entries] = values[numbers]
            result[variable] = table
        return result
