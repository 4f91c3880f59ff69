"""A chain whose parts age, followed through cells of time in each of which hazards are constant.

A state has an axis for each part in use whose age depends on when it was claimed: the cell of that
claim, after a first place for claims at time 0. What enters a state within a cell is taken to
arrive evenly, so one pass up the levels serves a cell, and its error is of the third order.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import poll_caller
from reliabn_gui.engine.ordered.chain import Chain
from reliabn_gui.engine.ordered.grid import hazard, hazard_after_claim
from reliabn_gui.model.life.curves import Life
from reliabn_gui.model.values import FloatArray, IntArray


class _Move(NamedTuple):
    """Edges of one clock from one layer to another, each to a state of its own."""

    clock: int
    layer: int
    sources: IntArray
    targets: IntArray
    ended: tuple[int, ...]
    """The axes of the array that the new layer lacks."""


@dataclass
class _Layer:
    """The states of one level with the same axes. Its arrays are (state, row, claims…, item)."""

    axes: tuple[int, ...]
    """Their clocks."""
    states: list[int] = field(default_factory=list)
    moves: list[_Move] = field(default_factory=list)


class Stepping:
    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        self._claimed = [c for c, clock in enumerate(chain.clocks) if clock.from_claim]
        keys = [
            (level, tuple(c for c in self._claimed if runs[c]))
            for level, runs in zip(chain.levels.tolist(), chain.runs, strict=True)
        ]
        numbers = {key: number for number, key in enumerate(sorted(set(keys)))}
        self._layers, places = [_Layer(axes) for _, axes in numbers], []
        for state, key in enumerate(keys):
            places.append(len(own := self._layers[numbers[key]].states))
            own.append(state)
        moves: dict[tuple[int, int, int, int], list[tuple[int, int]]] = {}
        arrivals = Counter[tuple[int, int, int]]()
        for source, target, clock in zip(chain.sources, chain.targets, chain.drivers, strict=True):
            arrival = (numbers[keys[source]], clock, target)
            arrivals[arrival] += 1
            move = (*arrival[:2], numbers[keys[target]], arrivals[arrival])
            moves.setdefault(move, []).append((places[source], places[target]))
        for (start, clock, end, _), pairs in moves.items():
            layer, kept = self._layers[start], self._layers[end].axes
            ended = tuple(2 + place for place, c in enumerate(layer.axes) if c not in kept)
            sources, targets = np.transpose(pairs)
            layer.moves.append(_Move(clock, end, sources, targets, ended))
        self.axes = max(len(layer.axes) for layer in self._layers)
        self.calls = 20 * len(self._layers) + 6 * len(moves)
        """Of NumPy, in a cell."""

    def numbers(self, cells: int) -> int:
        """That one item keeps."""
        sizes = (len(each.states) * (cells + 1) ** len(each.axes) for each in self._layers)
        return len(self._chain.starts) * sum(sizes)

    def work(self, cells: int) -> float:
        """For one item, roughly in operations on a number."""
        sizes = (
            (20 * len(each.states) + 4 * sum(len(move.sources) for move in each.moves))
            * cells ** len(each.axes)
            / (len(each.axes) + 1)
            for each in self._layers
        )
        laws = 20 * (len(self._chain.clocks) + len(self._claimed) * cells / 2)
        return float(cells * (len(self._chain.starts) * sum(sizes) + laws))

    def at(self, start: FloatArray, lives: Sequence[Life], ends: FloatArray) -> FloatArray:
        """The masses (state, row, item) at the last of the cells' ends. Each clock has a life."""
        chain, (rows, items), cells = self._chain, (start.shape[1], ends.shape[1]), len(ends) - 1
        plain = np.zeros((cells, len(lives), items))
        for number, (life, clock) in enumerate(zip(lives, chain.clocks, strict=True)):
            if not clock.from_claim:
                plain[:, number] = np.diff(hazard(life, clock.speed * ends), axis=0).clip(0)
        parts = {c: chain.rules.parts[chain.clocks[c].part] for c in self._claimed}
        claimed = {
            c: _hazards(lives[c], 0 if p.after else p.dormancy, ends) for c, p in parts.items()
        }
        masses = [
            np.zeros((len(each.states), rows, *[cells + 1] * len(each.axes), items))
            for each in self._layers
        ]
        for layer, own in zip(self._layers, masses, strict=True):
            own.reshape(len(own), rows, -1, items)[:, :, 0] = start[layer.states]
        runs = [chain.runs[layer.states] for layer in self._layers]
        for cell in range(cells):
            poll_caller()
            aged = {clock: next(own) for clock, own in claimed.items()}
            self._step(masses, runs, plain[cell], aged, cell + 2)
        found = np.empty((chain.size, rows, items))
        for layer, own in zip(self._layers, masses, strict=True):
            found[layer.states] = own.sum(axis=tuple(range(2, own.ndim - 1)))
        return found

    def _step(
        self,
        masses: list[FloatArray],
        runs: list[FloatArray],
        plain: FloatArray,
        aged: dict[int, FloatArray],
        claims: int,
    ) -> None:
        now = [
            own[(slice(None),) * 2 + (slice(claims),) * len(layer.axes)]
            for layer, own in zip(self._layers, masses, strict=True)
        ]
        gains = [np.zeros(own.shape) for own in now]
        for layer, own, gain, running in zip(self._layers, now, gains, runs, strict=True):
            if not layer.moves:
                own += gain
                continue
            count = len(layer.axes)
            hazards = {
                c: aged[c].reshape(claims, *[1] * (count - place - 1), -1)
                for place, c in enumerate(layer.axes)
            }
            total = (running @ plain).reshape(len(running), *[1] * (count + 1), -1)
            total = np.maximum(sum(hazards.values(), total), 1e-300)
            # The mean share that is there during the cell: of what was there, and of what comes.
            first = np.expm1(-total) / -total
            second = np.where(total < 1e-4, 0.5 - total / 6, (1 - first) / total)
            exposed = own * first + gain * second
            own *= np.exp(-total)
            own += gain * first
            for move in layer.moves:
                flow = exposed[move.sources] * hazards.get(move.clock, plain[move.clock])
                flow = flow.sum(axis=move.ended) if move.ended else flow
                places = (
                    slice(None) if c in hazards else slice(claims - 1, claims)
                    for c in self._layers[move.layer].axes
                )
                sizes = (claims if c in hazards else 1 for c in self._layers[move.layer].axes)
                gains[move.layer][(move.targets, slice(None), *places)] += flow.reshape(
                    *flow.shape[:2], *sizes, -1
                )


def _hazards(life: Life, dormancy: float, ends: FloatArray) -> Iterator[FloatArray]:
    """Cell by cell, that of a part in use, for each cell so far in which it can be claimed."""
    claims = np.vstack([ends[:1], (ends[:-1] + ends[1:]) / 2])
    ages, widths = dormancy * claims, np.diff(ends, axis=0, prepend=0)
    newest = np.maximum(hazard_after_claim(life, ages[1:], widths[1:]), 1e-300)
    # Later cells go on as from the middle of a claim's cell, and make up the difference as soon
    # as they are as wide. Otherwise an infinite hazard at the start would leave a lasting error.
    before = hazard(life, ages + widths / 2)
    owed = before - hazard(life, ages)
    owed[1:] -= np.where(newest < 1e-4, newest / 2, -np.log(np.expm1(-newest) / -newest))
    for cell, end in enumerate(ends[1:], 1):
        now = hazard(life, ages[:cell] + (end - claims[:cell]))
        due = owed[:cell] * np.fmin(widths[cell] / widths[:cell], 1)
        found = np.maximum(now - before[:cell] + due, 0)
        owed[:cell] -= found - (now - before[:cell])
        before[:cell] = now
        yield np.vstack([found, newest[cell - 1]])
