"""Histories as pieces of the unrolled network.

A history is cut at each slice that shows all that the next one depends on, and each stretch is
moved to the start. So like stretches are merged, and complete histories are plain counts.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.patterns import Observations, Patterns
from reliabn_gui.engine.learning.pieces import Cutter, Piece
from reliabn_gui.engine.slices.interface import interface_of
from reliabn_gui.engine.slices.network import sliced_network
from reliabn_gui.model.data.histories import Cell, Histories, state_in
from reliabn_gui.model.data.records import MISSING
from reliabn_gui.model.errors import ImpossibleDataError, TooLargeError
from reliabn_gui.model.findings import Forced
from reliabn_gui.model.limits import MAX_NODES
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.slicing import in_slice
from reliabn_gui.model.unrolling import unrolled

# Longer stretches are padded and run as one batch: each would otherwise need a plan of its own.
_LONGEST_CUT_UP, _LONGEST_UNPADDED = 1, 6


class _Stretch(NamedTuple):
    row: int
    """Its last."""
    length: int
    cells: tuple[tuple[str, Cell], ...]
    """By the names of the unrolled network."""


class HistoryPieces:
    def __init__(self, nodes: Nodes, name: str, data: Histories, poll: Poll) -> None:
        if not nodes.is_dynamic:
            raise ImpossibleDataError(
                "Histories need a dynamic network, and no arc comes from the previous slice.", name
            )
        self._nodes = Nodes(map(nodes.__getitem__, nodes.with_ancestors(data.columns)))
        self._name, self._data, self._poll = name, data, poll
        interface = interface_of(self._nodes)
        self._static = [each for each in interface if nodes[each].is_static]
        self._lagged = [each for each in interface if not nodes[each].is_static]
        self._batches: dict[tuple[int, frozenset[str]], list[_Stretch]] = {}
        for rows in data.by_unit.values():
            poll()
            for stretch in self._stretches(rows):
                forced = frozenset(key for key, cell in stretch.cells if isinstance(cell, Forced))
                self._batches.setdefault((_padded(stretch.length), forced), []).append(stretch)
        longest = max((s.length for own in self._batches.values() for s in own), default=0)
        if (longest + 1) * len(self._nodes) > MAX_NODES:
            raise TooLargeError(
                f"In the data set {name!r}, a stretch of {longest:,} slices with hidden states has "
                f"more than the limit of {MAX_NODES:,} nodes."
            )
        self.network = sliced_network(nodes, unrolled(self._nodes, longest + 1))

    def pieces(self) -> Iterator[Piece]:
        cutter, short = Cutter(Observations(self.network.nodes, {}), self.network), []
        for (length, forced), stretches in self._batches.items():
            patterns = self._patterns(stretches, forced)
            if length <= _LONGEST_CUT_UP:
                short.append(patterns)
            elif patterns.columns.keys() - forced:
                yield cutter.uncut(patterns)
        yield from cutter.pieces(short, self._poll)

    def refusal(self, row: int) -> ImpossibleDataError:
        unit, number, _ = self._data.lines[row]
        return ImpossibleDataError(
            f"The history of {unit} up to slice {number:,} cannot happen in this model. If a state "
            "was set, as by a repair, enter it as forced.",
            self._name,
            row + 1,
        )

    def _stretches(self, rows: list[int]) -> Iterator[_Stretch]:
        static = self._static_cells(rows)
        given = [(name, Forced(s)) for name in self._static if (s := state_in(static.get(name)))]
        start, cells = 0, list(static.items())
        for row in rows:
            _, number, own = self._data.lines[row]
            both = zip(self._data.columns, own, strict=True)
            seen = {n: cell for n, cell in both if cell is not None and n not in static}
            cells += [(in_slice(name, number - start), cell) for name, cell in seen.items()]
            known = [(name, s) for name in self._lagged if (s := state_in(seen.get(name)))]
            is_cut = len(given) == len(self._static) and len(known) == len(self._lagged)
            if is_cut or row == rows[-1]:
                yield _Stretch(row, number - start, tuple(cells))
                start, cells = number, [*given, *((in_slice(n, 0), Forced(s)) for n, s in known)]

    def _static_cells(self, rows: list[int]) -> dict[str, Cell]:
        found: dict[str, Cell] = {}
        places = [p for p, name in enumerate(self._data.columns) if self._nodes[name].is_static]
        for row, place in itertools.product(rows, places):
            name, (unit, _, cells) = self._data.columns[place], self._data.lines[row]
            if cells[place] is not None and found.setdefault(name, cells[place]) != cells[place]:
                cause = f"{name} is static, but has two states in the history of {unit}."
                raise ImpossibleDataError(cause, self._name, row + 1)
        return found

    def _patterns(self, stretches: list[_Stretch], forced: frozenset[str]) -> Patterns:
        keys = dict.fromkeys(key for each in stretches for key, _ in each.cells)
        columns = {key: np.full(len(stretches), MISSING, np.int16) for key in keys}
        for place, stretch in enumerate(stretches):
            for key, cell in stretch.cells:
                columns[key][place] = self.network.nodes[key].states.index(state_in(cell))
        rows = np.array([each.row for each in stretches])
        return Patterns(columns, np.ones(len(rows)), self._name, rows, forced)


def _padded(length: int) -> int:
    return length if length <= _LONGEST_UNPADDED else 2 ** math.ceil(math.log2(length))
