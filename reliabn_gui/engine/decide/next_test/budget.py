"""Spreading a budget over tests whose gains do not add up."""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.decide.next_test.linear import Units

MOST_UNITS = 10**9
_STEPS, _MOST_PASSES, _MOST_TAKERS = 40, 12, 8
_BETTER, _ROUNDING = 1 + 1e-5, 1 + 1e-12


class Price(NamedTuple):
    setup: float
    unit: float

    def units_for(self, money: float, is_set_up: bool = False) -> int:
        left = money * _ROUNDING - (0 if is_set_up else self.setup)
        return int(min(max(left / self.unit, 0), MOST_UNITS))


def allocated(
    gain: Callable[[Units], float], prices: Sequence[Price], budget: float, poll: Poll
) -> dict[int, int]:
    """The units of each test: bought by gain per cost, then traded while that gains anything."""
    buyer = _Buyer(gain, prices, budget, poll)
    alone = [{t: n} for t, price in enumerate(prices) if (n := price.units_for(budget))]
    starts = [buyer.filled({}), *sorted(alone, key=gain)[-1:]]
    return max(map(buyer.traded, starts), key=gain)


class _Buyer(NamedTuple):
    gain: Callable[[Units], float]
    prices: Sequence[Price]
    budget: float
    poll: Poll

    def left(self, units: Units) -> float:
        spent = sum(self.prices[t].setup + n * self.prices[t].unit for t, n in units.items())
        return self.budget * _ROUNDING - spent

    def offers(self, units: Units, test: int) -> list[dict[int, int]]:
        """Small and large purchases, since only a large one may repay a set-up."""
        price, has = self.prices[test], units.get(test, 0)
        most = min(price.units_for(self.left(units), bool(has)), MOST_UNITS - has)
        least = max(price.units_for(self.budget / _STEPS, True), 1)
        sizes = (least,) if has or not price.setup else (least, 4 * least, 12 * least, most)
        return [{**units, test: has + n} for n in {min(n, most) for n in sizes} if n]

    def filled(self, units: dict[int, int]) -> dict[int, int]:
        while True:
            self.poll()
            now, left = self.gain(units), self.left(units)
            offers = [each for t in range(len(self.prices)) for each in self.offers(units, t)]
            rates = [
                (self.gain(each) - now) / max(left - self.left(each), 1e-300) for each in offers
            ]
            if not offers or max(rates) <= 0:
                return units
            units = offers[rates.index(max(rates))]

    def traded(self, units: dict[int, int]) -> dict[int, int]:
        best = self.gain(units)
        for _ in range(_MOST_PASSES):
            before = best
            for giver, taker in itertools.product(list(units), self._takers(units)):
                self.poll()
                for trial in self._trades(units, giver, taker):
                    if (found := self.gain(trial)) > best * _BETTER:
                        units, best = trial, found
            if best == before:
                break
        return self.filled(units)

    def _takers(self, units: Units) -> list[int]:
        """The tests in the plan, and the most promising others."""

        def promise(test: int) -> float:
            count = self.prices[test].units_for(self.budget / 4) or 1
            return self.gain({**units, test: count})

        others = sorted((t for t in range(len(self.prices)) if t not in units), key=promise)
        return [*units, *others[-_MOST_TAKERS:]]

    def _trades(self, units: Units, giver: int, taker: int) -> list[dict[int, int]]:
        has, trades = units.get(giver, 0), []
        for given in sorted({has, has // 2, has // 5, has // 20, 2, 1}) if giver != taker else ():
            if 0 < given <= has:
                rest = {t: n for t, n in {**units, giver: has - given}.items() if n}
                if more := self.prices[taker].units_for(self.left(rest), taker in rest):
                    trades.append({**rest, taker: min(rest.get(taker, 0) + more, MOST_UNITS)})
        return trades
