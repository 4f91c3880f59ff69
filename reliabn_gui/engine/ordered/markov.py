"""A chain with constant rates, solved by sums of terms that are never negative.

So each probability keeps its own digits, however small it is and whatever the rates are.
"""

import functools
import math
from collections.abc import Callable

import numpy as np

from reliabn_gui.engine.cancel import poll_caller
from reliabn_gui.engine.ordered.chain import Chain
from reliabn_gui.model.values import FloatArray, IntArray

MOST_STATES_TO_SQUARE = 1024
_LONGEST_STRIDE = 400.0
_NUMBERS_AT_ONCE = 160_000
_ROUNDING = 1e-16
_MOST_WORK = 1e10
_RATES = (1e-150, 1e150)


class TooStiffError(Exception):
    pass


def adder(places: IntArray, size: int) -> Callable[[FloatArray], FloatArray]:
    """A function that adds each entry of an array's first axis into its place."""
    from scipy.sparse import csr_array

    count = len(places)
    sparse = csr_array((np.ones(count), (places, np.arange(count))), (size, count))
    matrix = sparse.toarray() if size * count <= 400 else sparse

    def added(values: FloatArray) -> FloatArray:
        flat = values.reshape(count, math.prod(values.shape[1:]))
        return np.asarray(matrix @ flat).reshape(size, *values.shape[1:])

    return added


class Markov:
    """Masses are (state, row, item) and rates (clock, item), with one item where all are alike."""

    def __init__(self, chain: Chain) -> None:
        self._chain, self._into = chain, adder(chain.targets, chain.size)
        stays = np.arange(chain.size)
        self._jumps_from = np.append(chain.sources, stays)
        self._jumps_into = adder(np.append(chain.targets, stays), chain.size)
        self._width = len(chain.sources) + chain.size
        self.work = 2 * (chain.depth + 20) * self._width * len(chain.starts)
        """For one item, roughly in operations on a number."""

    def at(self, start: FloatArray, rates: FloatArray, times: FloatArray) -> FloatArray:
        chain, rates = self._chain, np.clip(rates, *_RATES)
        found = np.array(np.broadcast_to(start, (*start.shape[:2], len(times))))
        if not len(chain.sources):
            return found
        exits = chain.runs @ rates
        fastest, slowest = exits.max(axis=0), np.where(exits > 0, exits, np.inf).min(axis=0)
        with np.errstate(over="ignore"):
            spans, is_over = fastest * times, slowest * times > 800 + 10 * chain.depth
        is_long = spans > self._longest(rates.shape[1] == 1, len(times))
        marches = rates.shape[1] == 1 and chain.size > MOST_STATES_TO_SQUARE
        walked = np.where(is_long | is_over, 0, spans)
        if (walked.max() if marches else walked.sum()) * self.work / (
            chain.depth + 20
        ) > _MOST_WORK:
            raise TooStiffError
        with np.errstate(divide="ignore"):
            sizes = np.clip(np.ceil(np.log2(spans) / 2), -2, 20)
        kinds = np.where(is_over, -4, np.where(is_long, -3, sizes))
        scaled = rates / fastest
        if marches:  # each time goes on from the one before
            masses, reached = start, 0.0
            for item in sorted(np.flatnonzero(~is_over), key=spans.__getitem__):
                masses = self._uniformised(masses, scaled, spans[[item]] - reached)
                found[..., item], reached = masses[..., 0], spans[item]
            kinds[~is_over] = np.nan
        for kind in np.unique(kinds[~np.isnan(kinds)]).tolist():
            solve = {-4: self._ended, -3: self._squared}.get(kind, self._uniformised)
            rows = chain.size if kind == -3 and rates.shape[1] > 1 else 1
            chosen = np.flatnonzero(kinds == kind)
            step = max(_NUMBERS_AT_ONCE // (self._width * max(rows, start.shape[1])), 1)
            for items in np.split(chosen, range(step, len(chosen), step)):
                own = scaled if rates.shape[1] == 1 else scaled.take(items, axis=1)
                found[..., items] = solve(found.take(items, axis=2), own, spans[items])
        return found

    def slopes(self, masses: FloatArray, rates: FloatArray) -> FloatArray:
        chain, rates = self._chain, np.clip(rates, *_RATES)
        gains = self._into(masses[chain.sources] * rates[chain.drivers, None])
        return np.asarray(gains - masses * (chain.runs @ rates)[:, None])

    def _longest(self, is_shared: bool, items: int) -> float:
        """The span beyond which squaring is the cheaper way."""
        size = self._chain.size
        if size > MOST_STATES_TO_SQUARE:
            return math.inf
        if is_shared:
            return max(size**2 / 500 / items**2, 16)
        return max((16 * size + size**3 / 2 / self._width) / len(self._chain.starts), 16)

    def _uniformised(self, masses: FloatArray, rates: FloatArray, spans: FloatArray) -> FloatArray:
        """Here and below, time is in units in which the fastest state is left at the rate 1."""
        chain = self._chain
        strides = math.ceil(spans.max() / _LONGEST_STRIDE) or 1
        spans, stays = spans / strides, np.maximum(1 - chain.runs @ rates, 0)
        flows, longest = (np.vstack([rates[chain.drivers], stays]) * spans)[:, None], spans.max()
        for _ in range(strides):
            term, masses, weight = masses, masses.copy(), math.exp(-longest)
            for jumps in range(1, chain.depth + _jumps_within(float(longest)) + 1):
                poll_caller()
                moved = term.take(self._jumps_from, axis=0)
                moved *= flows
                term = self._jumps_into(moved)
                term *= 1 / jumps
                masses += term
                weight *= longest / jumps
                # A state that is only now being reached fails this test, however unlikely it is.
                if jumps > longest and weight < _ROUNDING and (term <= _ROUNDING * masses).all():
                    break
            masses *= np.exp(-spans)
        return masses

    def _squared(self, masses: FloatArray, rates: FloatArray, spans: FloatArray) -> FloatArray:
        """A whole span is a sum of powers of 2, each with its matrix."""
        whole, is_shared = np.floor(np.minimum(spans, 1e305)), rates.shape[1] == 1
        found = self._uniformised(masses, rates, np.minimum(spans - whole, 1)).T.copy()
        exits, diagonal = (self._chain.runs @ rates).T, np.arange(self._chain.size)
        known = _powers(self._chain, rates.tobytes()) if is_shared else {}
        items, power = np.arange(len(spans)), 0
        matrices = known[0] if known else self._over_one(rates)
        while len(items):
            poll_caller()
            if power in known:
                matrices = known[power]
            else:
                matrices = matrices @ matrices if power else matrices
                # Squaring would double the error of these each time.
                matrices[:, diagonal, diagonal] = np.exp(-exits * 2.0**power)
                if is_shared and power < 64:
                    known[power] = matrices
            is_odd = whole % 2 == 1
            found[items[is_odd]] = found[items[is_odd]] @ (
                matrices if is_shared else matrices[is_odd]
            )
            goes_on = whole > 1
            items, whole, power = items[goes_on], whole[goes_on] // 2, power + 1
            if not is_shared and not goes_on.all():
                matrices, exits = matrices[goes_on], exits[goes_on]
        return found.T

    def _over_one(self, rates: FloatArray) -> FloatArray:
        """As (item, from, to)."""
        each = np.repeat(np.eye(self._chain.size)[..., None], rates.shape[1], axis=2)
        return self._uniformised(each, rates, np.ones(rates.shape[1])).T.copy()

    def _ended(self, masses: FloatArray, rates: FloatArray, _spans: FloatArray) -> FloatArray:
        """When nothing that can fail is left."""
        chain = self._chain
        exits = chain.runs @ rates
        shares = (rates[chain.drivers] / exits[chain.sources])[:, None]
        for _ in range(chain.depth):
            masses = self._into(masses[chain.sources] * shares) + masses * (exits == 0)[:, None]
        return masses


def _jumps_within(span: float) -> int:
    """More have a Poisson probability below 1e-17."""
    if span < 1:
        return min(math.ceil(-39 / math.log(max(span, 1e-300))), 19)
    return math.ceil(span + 8.5 * math.sqrt(span) + 14)


@functools.lru_cache(maxsize=4)
def _powers(chain: Chain, rates: bytes) -> dict[int, FloatArray]:
    """Where the matrices for fixed rates are kept, from one time to the next."""
    return {}
