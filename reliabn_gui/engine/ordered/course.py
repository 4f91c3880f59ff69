"""The probability of each of a module's patterns of failure, for given numbers and times."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.ordered import grid
from reliabn_gui.engine.ordered.chain import MOST_STATES, chain_of
from reliabn_gui.engine.ordered.markov import MOST_STATES_TO_SQUARE, Markov, TooStiffError, adder
from reliabn_gui.engine.ordered.reading import rules_of
from reliabn_gui.engine.ordered.stepping import Stepping
from reliabn_gui.model.errors import TooLargeError
from reliabn_gui.model.life.curves import Exponential, Life
from reliabn_gui.model.limits import MAX_TABLE_ENTRIES
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.ordering import Module
from reliabn_gui.model.values import FloatArray
from reliabn_gui.model.wording import listed

LEAST_JUDGED = 1e-3
"""A probability of working below this counts as this, in a relative error."""
FEWEST_PARTS = 4
_MOST_MARKS = (48, 24, 10, 5)
"""By the number of axes."""
_NUMBERS_AT_ONCE = 200_000
_MOST_NUMBERS, _MOST_WORK, _WORK_OF_A_CALL = 2e7, 1e9, 1500
_STEP_IN_TIME = 1e-4

Values = Mapping[str, Sequence[FloatArray]]
"""For each timed part, an array for each slot, with an entry for each item or one for all."""


class Aim(NamedTuple):
    """How far to refine the cells of time."""

    error: float
    work: float
    """On one item."""


class Course:
    """Results are (row, pattern, item), with a row for each combination of the constants' states.

    `parts` says into how many each of the coarsest cells is divided. It plays no part if the
    module `is_exact`.
    """

    def __init__(self, nodes: Nodes, module: Module) -> None:
        self.module, self.title = module, listed(module.gates, 3)
        self.names, rules = rules_of(nodes, module)
        """The members, in the order of the rules."""
        if (chain := chain_of(rules)) is None:
            raise self.too_large(f"have more than {MOST_STATES:,} states")
        self.chain, self.shape = chain, (len(chain.starts), len(chain.patterns))
        if len(chain.starts) * chain.size > MAX_TABLE_ENTRIES / 10:
            raise self.too_large("have too many states for their parts of constant probability")
        own = zip(self.names, rules.parts, strict=False)
        self.timed = {name: nodes.timed[name] for name, part in own if not part.is_constant}
        self.is_uncertain = any(part.parameters for part in self.timed.values())
        self.constants = [self.names[place] for place in chain.constants]
        is_memoryless = all(rules.parts[clock.part].is_memoryless for clock in chain.clocks)
        self.is_exact = is_memoryless and not chain.early
        self._gathered = adder(chain.pattern_of, len(chain.patterns))
        if self.is_exact:
            self._markov = Markov(chain)
            return
        self._stepping = stepping = Stepping(chain)
        paces = [(self.timed[self.names[clock.part]], clock.speed) for clock in chain.clocks]
        self._distinct = [c for c, pace in enumerate(paces) if pace not in paces[:c]]
        self._is_staged = any(part.after or part.dormancy < 1 for part in rules.parts)
        wanted = grid.MARKS_A_LIFE * (len(self._distinct) + self._is_staged)
        self._marks = min(wanted, _MOST_MARKS[min(stepping.axes, len(_MOST_MARKS) - 1)])
        if self.is_uncertain:  # the doubt about the numbers dwarfs the error of wider cells
            self._marks = max(self._marks // 2, min(self._marks, grid.MARKS_A_LIFE))
        if not self._fits(FEWEST_PARTS, _MOST_WORK):
            raise self.too_large("are too many to follow through time with lives that age")

    def too_large(self, reason: str) -> TooLargeError:
        return TooLargeError(
            f"The parts beneath {self.title} must be solved together, and {reason}. Use fewer "
            "there, for instance one part for several in series."
        )

    def work(self, parts: int) -> float:
        """For one item of many."""
        return self._markov.work if self.is_exact else 2 * self._stepping.work(self._cells(parts))

    def chances(self, values: Values, times: FloatArray, parts: int) -> FloatArray:
        if self.is_exact:
            return self._exactly(values, times, False)[0]
        return extrapolated(*(self._stepped(values, times, each) for each in (parts // 2, parts)))

    @property
    def new(self) -> FloatArray:
        """The masses of an exact module's states at time 0, as (state, row, 1)."""
        return self._start({}, 1)

    def rates(self, values: Values, items: slice = slice(None)) -> FloatArray:
        """Of an exact module, as (clock, item)."""
        with np.errstate(all="ignore"):
            lives = self._lives(values, items)
        rates = [_rate(lives[clock.part]) * clock.speed for clock in self.chain.clocks]
        return np.array(np.broadcast_arrays(*rates)) if rates else np.ones((0, 1))

    def advanced(self, masses: FloatArray, rates: FloatArray, times: FloatArray) -> FloatArray:
        """The masses of an exact module's states, so much later."""
        try:
            return self._markov.at(masses, rates, times)
        except TooStiffError:
            raise self.too_large(
                f"have more than {MOST_STATES_TO_SQUARE:,} states, too many for rates that lie "
                "so far apart"
            ) from None

    def chances_of(self, masses: FloatArray) -> FloatArray:
        return _normalised(self._by_pattern(masses))

    def growth(self, values: Values, times: FloatArray, parts: int) -> FloatArray:
        """How fast the logarithms of the chances change."""
        with np.errstate(all="ignore"):
            if self.is_exact:
                chances, slopes = self._exactly(values, times, True)
                return np.where(chances > 0, slopes / chances, 0)
            before, after = (
                self.chances(values, times * (1 + side * _STEP_IN_TIME), parts) for side in (-1, 1)
            )
            chances = np.sqrt(before) * np.sqrt(after)
            found = np.where(chances > 0, np.log(after / before), 0) / (2 * _STEP_IN_TIME * times)
            return np.asarray(found - (chances * found).sum(axis=1, keepdims=True))

    def refined(
        self, values: Values, times: FloatArray, aim: Aim
    ) -> tuple[int, FloatArray, FloatArray]:
        """The `parts` that meet the aim or use up its work; the chances; those for half as many."""
        parts = FEWEST_PARTS
        coarse, middle, fine = (self._stepped(values, times, parts // each) for each in (4, 2, 1))
        while True:
            rough, found = extrapolated(coarse, middle), extrapolated(middle, fine)
            is_met = self._error(found, rough) <= aim.error
            if is_met or not self._fits(2 * parts, aim.work):
                return parts, found, rough
            parts *= 2
            coarse, middle, fine = middle, fine, self._stepped(values, times, parts)

    def _error(self, found: FloatArray, rough: FloatArray) -> float:
        """The largest relative one in any member's probabilities."""
        members = (m for m in range(len(self.names)) if self.chain.rules.shown >> m & 1)
        failed = np.array([self.chain.has_failed(member) for member in members])
        errors = (
            np.abs(side @ (found - rough)) / np.maximum(side @ found, least)
            for side, least in ((failed, 1e-300), (~failed, LEAST_JUDGED))
        )
        return max(float(each.max()) for each in errors)

    def _cells(self, parts: int) -> int:
        return (self._marks + 1) * parts

    def _fits(self, parts: int, work: float) -> bool:
        stepping, cells = self._stepping, self._cells(parts)
        overhead = stepping.calls * cells * _WORK_OF_A_CALL
        is_quick = stepping.work(cells) <= work and overhead <= max(work, 3e7)
        return is_quick and stepping.numbers(cells) <= _MOST_NUMBERS

    def _lives(self, values: Values, items: slice) -> dict[int, Life]:
        found = {}
        for name, part in self.timed.items():
            life = part.curve(each[items] if len(each) > 1 else each for each in values[name])
            assert isinstance(life, Life)
            found[self.names.index(name)] = life
        return found

    def _start(self, lives: Mapping[int, Life], items: int) -> FloatArray:
        chain, shares, zero = self.chain, np.ones((1, items)), np.zeros(items)
        for life in map(lives.__getitem__, chain.early):
            both = np.exp([life.log_working(zero), life.log_failed(zero)])
            shares = (shares[:, None] * both).reshape(-1, items)
        found = np.zeros((chain.size, len(chain.starts), items))
        np.add.at(found, (chain.starts, np.arange(len(chain.starts))[:, None]), shares)
        return found

    def _chunks(self, count: int, numbers: int) -> list[slice]:
        step = max(_NUMBERS_AT_ONCE // numbers, 1)
        return [slice(start, start + step) for start in range(0, count, step)]

    def _by_pattern(self, masses: FloatArray) -> FloatArray:
        return self._gathered(masses).swapaxes(0, 1)

    def _exactly(
        self, values: Values, times: FloatArray, with_slopes: bool
    ) -> tuple[FloatArray, FloatArray]:
        chain, found, slopes = self.chain, [], []
        for items in self._chunks(len(times), chain.size * len(chain.starts) // 8 + 1):
            rates = self.rates(values, items)
            masses = self.advanced(self.new, rates, times[items])
            found.append(self._by_pattern(masses))
            if with_slopes:
                slopes.append(self._by_pattern(self._markov.slopes(masses, rates)))
        chances = _normalised(np.concatenate(found, -1))
        return chances, np.concatenate(slopes, -1) if with_slopes else chances

    def _stepped(self, values: Values, times: FloatArray, parts: int) -> FloatArray:
        chain, found, cells = self.chain, [], self._cells(parts)
        numbers = self._stepping.numbers(cells) + cells * len(chain.clocks) // 8
        for items in self._chunks(len(times), numbers):
            with np.errstate(all="ignore"):
                lives, own = self._lives(values, items), times[items]
                paces = [(lives[clock.part], clock.speed) for clock in chain.clocks]
                end = grid.end_of(paces)
                reach = grid.reach_of(paces) if self._is_staged else None
                distinct = [paces[clock] for clock in self._distinct]
                marks = grid.marks(distinct, np.minimum(own, end), reach, self._marks)
                masses = self._stepping.at(
                    self._start(lives, len(own)),
                    [life for life, _ in paces],
                    grid.divided(marks, parts),
                )
            masses[np.unique(chain.sources)] *= own < end  # by then nothing is left to fail
            found.append(self._by_pattern(masses))
        return _normalised(np.concatenate(found, -1))


def extrapolated(coarse: FloatArray, fine: FloatArray) -> FloatArray:
    """Halving the cells quarters the error. In logarithms, the result cannot be negative."""
    with np.errstate(over="ignore"):
        ratios = np.divide(fine, coarse, out=np.ones_like(fine), where=coarse > 0)
    return _normalised(fine * np.cbrt(np.clip(ratios, 0.25, 4)))


def _normalised(chances: FloatArray) -> FloatArray:
    return np.asarray(chances / chances.sum(axis=1, keepdims=True))


def _rate(life: Life) -> FloatArray:
    assert isinstance(life, Exponential)
    return life.rate
