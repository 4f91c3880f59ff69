"""Filtering and smoothing, for a batch of draws of the tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.back_end import Varying
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.slices.step import Message, Outcome, Prepared, Step
from reliabn_gui.model.values import FloatArray

_MOST_PREPARED = 64

Wanted = Mapping[int, Sequence[str]]
"""The nodes whose beliefs are asked for in each slice, in rising order of the slices."""


class Seen(NamedTuple):
    """The findings of one slice."""

    weights: tuple[tuple[str, tuple[float, ...]], ...] = ()
    forced: tuple[str, ...] = ()

    def weighed(self, name: str, weights: FloatArray) -> "Seen":
        own = dict(self.weights)
        own[name] = tuple((weights * own.get(name, 1)).tolist())
        return Seen(tuple(own.items()), self.forced)


NOTHING = Seen()


class Recursion:
    """Arrays end with the items of the batch."""

    def __init__(
        self,
        steps: Sequence[Step],
        tables: Sequence[Varying],
        items: int,
        seen: Mapping[int, Seen],
        poll: Poll,
    ) -> None:
        """`steps` and `tables` are for the first slice, and for the later ones."""
        self._steps, self._tables, self.items = steps, tables, items
        self._seen, self.poll = seen, poll
        self.even, self.last = steps[1].even, max(seen, default=0)
        self._prepared: dict[tuple[bool, Seen], Prepared] = {}

    def filtered(self, wanted: Wanted) -> tuple[FloatArray, FloatArray]:
        """For each wanted slice log P(findings up to it), and the beliefs given those."""
        log_zs, beliefs = [], []
        for number, _, log_z, outcome in self._forwards(max(wanted)):
            if number in wanted:
                log_zs.append(log_z)
                beliefs.append(self._read(number, outcome, wanted[number]))
        return np.array(log_zs), np.vstack(beliefs)

    def smoothed(self, wanted: Wanted) -> tuple[FloatArray, FloatArray]:
        """log P(all findings), and the beliefs given them."""
        last, befores, beliefs = self.last, {}, {}
        for number, before, log_z, outcome in self._forwards(max([last, *wanted])):
            if number == last:
                total, after = log_z, outcome.backwards
            if number in wanted and number >= last:
                beliefs[number] = self._read(number, outcome, wanted[number])
            elif number in wanted:
                befores[number] = before
        for number in range(last - 1, min(wanted, default=last) - 1, -1):
            # The message handed back does not depend on the one from before.
            before = befores.pop(number) if number in wanted else self.even
            outcome = self._run(number, before, after)
            if number in wanted:
                beliefs[number] = self._read(number, outcome, wanted[number])
            after = outcome.backwards
        return total, np.vstack([np.zeros((0, self.items)), *map(beliefs.__getitem__, wanted)])

    def up_to(self, number: int) -> tuple[Message, FloatArray]:
        """The message that this slice gets, and log P(findings before it)."""
        before: Message = []
        log_z = np.zeros(self.items)
        for _, _, so_far, outcome in self._forwards(number - 1):
            before, log_z = outcome.forwards, so_far
        return before, log_z

    def weighed(self, number: int, before: Message, name: str, weights: FloatArray) -> Outcome:
        """One slice, with a further finding."""
        return self._run(
            number, before, None, self._seen.get(number, NOTHING).weighed(name, weights)
        )

    def _forwards(self, end: int) -> Iterator[tuple[int, Message, FloatArray, Outcome]]:
        before: Message = []
        log_z = np.zeros(self.items)
        for number in range(end + 1):
            outcome = self._run(number, before, None)
            if number in self._seen:
                log_z = log_z + outcome.log_z
            yield number, before, log_z, outcome
            before = outcome.forwards

    def _run(
        self, number: int, before: Message, after: Message | None, seen: Seen | None = None
    ) -> Outcome:
        is_later, seen = number > 0, seen or self._seen.get(number, NOTHING)
        step = self._steps[is_later]
        if (own := self._prepared.get((is_later, seen))) is None:
            if len(self._prepared) >= max(_MOST_PREPARED // self.items, 4):
                self._prepared.clear()
            weights = {name: np.array(given) for name, given in seen.weights}
            own = step.prepared(self._tables[is_later], weights, seen.forced)
            self._prepared[is_later, seen] = own
        return step.run(own, before, after, self.poll)

    def _read(self, number: int, outcome: Outcome, names: Sequence[str]) -> FloatArray:
        step, found = self._steps[number > 0], []
        for name in names:
            own = outcome.beliefs[step.rows_of(name)]
            # Its own sum makes a certain state exactly 1.
            found.append(own / np.maximum(own.sum(axis=0), 1e-300))
        beliefs = np.concatenate(found)
        return beliefs if beliefs.shape[1] == self.items else beliefs.repeat(self.items, axis=1)
