"""The states that a module can reach, and the failures that lead from one to the next."""

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.ordered.rules import Cascade, Rules, State
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray

MOST_STATES = 20_000


class TooManyStatesError(Exception):
    pass


class Clock(NamedTuple):
    """How a part ages in some state."""

    part: int
    speed: float = 1.0
    from_claim: bool = False
    """Its age depends on when it came into use."""


class Chain:
    """Every edge adds a failed part, so it leads to a later level."""

    def __init__(self, rules: Rules) -> None:
        self.rules, cascade = rules, Cascade(rules)
        self.constants = [i for i, part in enumerate(rules.parts) if part.is_constant]
        self.early = [i for i, part in enumerate(rules.parts) if part.may_start_failed]
        at_start = [*self.constants, *self.early]
        if 2 ** len(at_start) > MOST_STATES:
            raise TooManyStatesError
        numbers: dict[State, int] = {}
        states: list[State] = []

        def number(state: State) -> int:
            if state not in numbers:
                if len(states) == MOST_STATES:
                    raise TooManyStatesError
                numbers[state] = len(states)
                states.append(state)
            return numbers[state]

        starts = [
            number(cascade.after(cascade.new, sum(failures)))
            for failures in itertools.product(*((0, 1 << part) for part in at_start))
        ]
        self.starts: IntArray = np.reshape(starts, (2 ** len(self.constants), -1))
        """By the failures among the constants, and among the early parts; the last fastest."""
        clocks: dict[Clock, int] = {}
        edges = [
            (source, number(cascade.after(state, 1 << c.part)), clocks.setdefault(c, len(clocks)))
            for source, state in enumerate(states)  # which grows meanwhile
            for c in self._running(state)
        ]
        self.size, self.clocks, self.has_ties = len(states), list(clocks), cascade.has_ties
        self.sources, self.targets, self.drivers = np.array(edges, np.intp).reshape(-1, 3).T
        parts = (1 << len(rules.parts)) - 1
        self.levels = np.array([(state.failed & parts).bit_count() for state in states])
        self.depth = len(rules.parts) - len(self.constants)
        self.runs: FloatArray = np.zeros((self.size, len(clocks)))
        """1 where a clock runs in a state."""
        self.runs[self.sources, self.drivers] = 1
        patterns: dict[int, int] = {}
        self.pattern_of = np.array(
            [patterns.setdefault(state.failed & rules.shown, len(patterns)) for state in states]
        )
        self.patterns = list(patterns)

    def has_failed(self, member: int) -> BoolArray:
        """In each pattern."""
        return np.array([pattern >> member & 1 for pattern in self.patterns], bool)

    def _running(self, state: State) -> Iterator[Clock]:
        for place, part in enumerate(self.rules.parts):
            if part.is_constant or state.failed >> place & 1 or part.after & ~state.failed:
                continue
            if part.dormancy == 1 and not part.after:
                yield Clock(place)
            elif part.after or place in state.in_use:
                yield Clock(place, from_claim=not part.is_memoryless)
            elif part.dormancy:
                yield Clock(place, part.dormancy)


@functools.lru_cache(maxsize=64)
def chain_of(rules: Rules) -> Chain | None:
    """None if it is too large. It is kept while only rates change."""
    try:
        return Chain(rules)
    except TooManyStatesError:
        return None
