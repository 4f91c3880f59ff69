"""Compiling a structure into a tree of pairwise contractions, each one a stacked matrix product.

Tensors are numbered: first the network's tables, then constant vectors of ones that sum out a
variable found in a single tensor, then the result of each step. Each is used by exactly one step.
"""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.exact.ordering import Ordering, elimination_order
from reliabn_gui.engine.network import Structure
from reliabn_gui.model.errors import TooLargeError
from reliabn_gui.model.numbers import format_bytes

Shape = tuple[int, ...]

_PAIRS_TRIED_UP_TO = 8
_BYTES_PER_ENTRY = 8
_BYTES_PER_TENSOR = 600
# Copies and logarithms of the operands and the result that one step can hold at once.
_SCRATCH_COPIES = 5


class Fold(NamedTuple):
    """How a tensor becomes the stack of matrices that its step needs, and back."""

    axes: Shape
    """The tensor as made, with variables that stay together merged into one axis."""
    order: Shape | None
    """The transposition of those axes; None if there is nothing to move."""
    matrices: Shape
    moved_axes: Shape
    inverse: Shape

    def batched(self) -> "Fold":
        last = (len(self.axes),)
        order = None if self.order is None else self.order + last
        tail = (-1,)
        return Fold(
            self.axes + tail,
            order,
            self.matrices + tail,
            self.moved_axes + tail,
            self.inverse + last,
        )


class Readout(NamedTuple):
    """Where a node's beliefs are read: in its folded tensor seen as (before, states, after)."""

    start: int
    stop: int
    shape: Shape


@dataclass(frozen=True)
class Plan:
    structure: Structure
    ones: tuple[int, ...]
    """The length of each vector of ones."""
    steps: tuple[tuple[int, int], ...]
    """The operands of each step: (stack, rows, inner) times (stack, inner, columns)."""
    folds: tuple[Fold, ...]
    readouts: tuple[tuple[Readout, ...], ...]
    """For each tensor, the beliefs that are read from it."""
    leads_to_readout: tuple[bool, ...]
    """Whether beliefs need the derivative for each tensor."""
    offsets: tuple[int, ...]
    """Where each node's states start in the flat array of beliefs, and where the last end."""
    memory: int
    """An upper bound on the bytes that one query takes."""


def compile_plan(
    structure: Structure, memory_limit: int, poll: Poll = keep_going, first: Ordering | None = None
) -> Plan:
    tree = _Tree(structure, memory_limit)
    for variable in elimination_order(structure, poll, first):
        poll()
        tree.eliminate(variable)
    tree.join_components()
    if tree.memory() > memory_limit:
        raise tree.too_large(format_bytes(tree.memory()))
    return tree.plan()


class _Tree:
    """The contraction tree as it grows. Tensors here are numbered as they are made."""

    def __init__(self, structure: Structure, memory_limit: int) -> None:
        self.structure = structure
        self.memory_limit = memory_limit
        self.made: list[tuple[int, ...]] = []
        self.entries: list[int] = []
        self.folded: dict[int, tuple[list[int], ...]] = {}
        self.operands: dict[int, tuple[int, int]] = {}
        self.holders: list[set[int]] = [set() for _ in structure.sizes]
        for scope in structure.scopes:
            self._add(tuple(v for v in scope if structure.sizes[v] > 1))

    def eliminate(self, variable: int) -> None:
        holders = self.holders[variable]
        if len(holders) == 1:
            self._add((variable,))
        while len(holders) > _PAIRS_TRIED_UP_TO:
            crowd = sorted(holders, key=lambda tensor: (self.entries[tensor], tensor))
            # Pairing the like-sized halves the crowd at each pass, which keeps a hub linear.
            count = 2 * max(1, (len(crowd) - _PAIRS_TRIED_UP_TO) // 2)
            pairs = list(zip(crowd[:count:2], crowd[1:count:2], strict=True))
            nested = [(a, b) for a, b in pairs if set(self.made[a]) <= set(self.made[b])]
            for pair in nested or pairs[:1]:
                self._contract(*pair)
        while holders:
            self._contract(*min(itertools.combinations(sorted(holders), 2), key=self._work))

    def join_components(self) -> None:
        scalars = [tensor for tensor in range(len(self.made)) if tensor not in self.folded]
        while len(scalars) > 1 or not self.operands:
            while len(scalars) < 2:
                scalars.append(self._add(()))
            scalars.append(self._contract(scalars.pop(), scalars.pop()))
        self.folded[scalars[0]] = ([], [], [])

    def memory(self) -> int:
        tables = sum(self.entries[: len(self.structure.scopes)])
        entries = sum(self.entries) + 4 * tables + _SCRATCH_COPIES * max(self.entries)
        return _BYTES_PER_ENTRY * entries + _BYTES_PER_TENSOR * len(self.entries)

    def too_large(self, needed: str) -> TooLargeError:
        return TooLargeError(
            f"Exact inference on this network needs {needed} of memory; "
            f"the limit is set to {format_bytes(self.memory_limit)}."
        )

    def plan(self) -> Plan:
        leaves = [tensor for tensor in range(len(self.made)) if tensor not in self.operands]
        tensors = leaves + list(self.operands)
        number = {tensor: position for position, tensor in enumerate(tensors)}
        steps = tuple((number[left], number[right]) for left, right in self.operands.values())
        offsets = (0, *itertools.accumulate(self.structure.sizes[: self.structure.nodes]))
        readouts = self._readouts(offsets)
        leads = [tensor in readouts for tensor in tensors]
        for result, (left, right) in enumerate(steps, len(leaves)):
            leads[result] |= leads[left] or leads[right]
        return Plan(
            structure=self.structure,
            ones=tuple(self.entries[leaf] for leaf in leaves[len(self.structure.scopes) :]),
            steps=steps,
            folds=tuple(map(self._fold, tensors)),
            readouts=tuple(tuple(readouts.get(tensor, ())) for tensor in tensors),
            leads_to_readout=tuple(leads),
            offsets=offsets,
            memory=self.memory(),
        )

    def _size(self, variables: Iterable[int]) -> int:
        return math.prod(map(self.structure.sizes.__getitem__, variables))

    def _work(self, pair: tuple[int, int]) -> int:
        return self._size({*self.made[pair[0]], *self.made[pair[1]]})

    def _add(self, variables: tuple[int, ...]) -> int:
        tensor, entries = len(self.made), self._size(variables)
        if entries > max(self.memory_limit, 2**50):
            raise self.too_large(f"more than {format_bytes(_BYTES_PER_ENTRY * 2**50)}")
        self.made.append(variables)
        self.entries.append(entries)
        for variable in variables:
            self.holders[variable].add(tensor)
        return tensor

    def _contract(self, left: int, right: int) -> int:
        """Multiply two tensors, summing out the shared variables that no other tensor has."""
        if self.entries[left] < self.entries[right]:
            left, right = right, left  # the larger operand dictates the order of shared axes
        for tensor in (left, right):
            for variable in self.made[tensor]:
                self.holders[variable].discard(tensor)
        shared = [v for v in self.made[left] if v in self.made[right]]
        stack = [v for v in shared if self.holders[v]]
        inner = [v for v in shared if not self.holders[v]]
        rows = [v for v in self.made[left] if v not in shared]
        columns = [v for v in self.made[right] if v not in shared]
        self.folded[left] = (stack, rows, inner)
        self.folded[right] = (stack, inner, columns)
        result = self._add((*stack, *rows, *columns))
        self.operands[result] = (left, right)
        return result

    def _fold(self, tensor: int) -> Fold:
        position = {variable: axis for axis, variable in enumerate(self.made[tensor])}
        runs: list[list[int]] = []
        for variable in itertools.chain(*self.folded[tensor]):
            if runs and position[variable] == position[runs[-1][-1]] + 1:
                runs[-1].append(variable)
            else:
                runs.append([variable])
        inverse = sorted(range(len(runs)), key=lambda run: position[runs[run][0]])
        moved_axes = tuple(map(self._size, runs))
        return Fold(
            axes=tuple(moved_axes[run] for run in inverse),
            order=tuple(map(inverse.index, range(len(runs)))) if len(runs) > 1 else None,
            matrices=tuple(map(self._size, self.folded[tensor])),
            moved_axes=moved_axes,
            inverse=tuple(inverse),
        )

    def _readouts(self, offsets: tuple[int, ...]) -> dict[int, list[Readout]]:
        """Read each node from the smallest tensor that has it, the latest of equals."""
        sizes, nodes = self.structure.sizes, self.structure.nodes
        smallest = {node: len(self.made) - 1 for node in range(nodes) if sizes[node] == 1}
        for tensor in sorted(range(len(self.made)), key=lambda t: (self.entries[t], -t)):
            for variable in self.made[tensor]:
                smallest.setdefault(variable, tensor)
        readouts: dict[int, list[Readout]] = {}
        for node in range(nodes):
            tensor = smallest[node]
            variables = list(itertools.chain(*self.folded[tensor]))
            before = self._size(variables[: variables.index(node)]) if variables else 1
            shape = (before, sizes[node], self.entries[tensor] // before // sizes[node])
            readouts.setdefault(tensor, []).append(Readout(offsets[node], offsets[node + 1], shape))
        return readouts
