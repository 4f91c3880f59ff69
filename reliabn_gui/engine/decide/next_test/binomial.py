"""The expected drop in variance from a test with two outcomes a unit, summed over its results."""

import numpy as np

from reliabn_gui.engine.decide.next_test.draws import by_chain, error_of_sum
from reliabn_gui.engine.uncertainty.joint import CHAINS
from reliabn_gui.model import special
from reliabn_gui.model.values import FloatArray

_MOST_RESULTS, _QUANTILES, _EVEN_STEPS = 200, 160, 100
_LEAST_TOLD_APART = 1e-18


class Binomial:
    """The draws are shared out between neighbours on a grid of p, which keeps the mean of p."""

    def __init__(self, weights: FloatArray, deviations: FloatArray, outcomes: FloatArray) -> None:
        """`deviations` are the target's from its mean, and `outcomes` are as (outcome, draw)."""
        p = np.clip(outcomes[(outcomes @ weights).argmin()], 0, 1)
        ordered, steps = np.sort(p), np.linspace(0, 1, _EVEN_STEPS)
        low, high = np.clip(ordered[[0, -1]], _LEAST_TOLD_APART, 1)
        ends = np.arcsin(np.sqrt([low, high]))
        grid = self._grid = np.unique(
            np.concatenate(
                [
                    ordered[np.linspace(0, len(p) - 1, _QUANTILES).astype(int)],
                    np.minimum(low * (high / low) ** steps, 1),
                    np.sin(ends[0] + steps * (ends[1] - ends[0])) ** 2,
                    [0, 1],
                ]
            )
        )
        below = np.minimum(np.searchsorted(grid, p, "right") - 1, len(grid) - 2)
        share = (p - grid[below]) / (grid[below + 1] - grid[below])
        cells = np.arange(len(p)) % CHAINS * len(grid) + below

        def spread(values: FloatArray) -> FloatArray:
            size = CHAINS * len(grid)
            sums = np.bincount(cells, values * (1 - share), size)
            sums += np.bincount(cells + 1, values * share, size)
            return np.asarray(sums, float).reshape(CHAINS, -1)

        self._masses, self._sums = spread(weights), spread(weights * deviations)
        self._of_chains = by_chain(weights), by_chain(weights * deviations)

    def reduction(self, units: int) -> tuple[float, float]:
        """With its error.

        Noise in E[q | result] inflates the plain sum. Judging each chain by the estimates of the
        others deflates it by as much, so the answer lies midway, and the gap counts as error.
        """
        likelihoods = self._likelihoods(units)
        masses, sums = self._masses @ likelihoods, self._sums @ likelihoods
        means = _ratio(sums.sum(axis=0), masses.sum(axis=0))
        plain = 2 * means * sums - means**2 * masses
        others, (weights, deviations) = 1 - np.eye(CHAINS), self._of_chains
        centres = _ratio(others @ deviations, others @ weights)[:, None]
        theirs = _ratio(others @ sums - centres * (others @ masses), others @ masses)
        gaps = (plain - 2 * theirs * sums + theirs**2 * masses).sum(axis=0) / 2
        # Of a result that one chain alone reaches, the others can be out by any amount.
        scatter = sums - means * masses - np.outer(deviations, masses.sum(axis=0))
        most = plain.sum(axis=0) + 2 * _ratio((scatter**2).sum(axis=0), masses.sum(axis=0))
        bias = float(np.minimum(gaps, most).sum())
        error = np.hypot(error_of_sum(plain.sum(axis=1), weights), bias)
        return max(float(plain.sum()) - bias, 0.0), float(error)

    def _likelihoods(self, units: int) -> FloatArray:
        """As (grid point, result). Many results are gathered into classes as fine as the grid."""
        p = self._grid[:, None]
        if units <= _MOST_RESULTS:
            k = np.arange(units + 1)
            logs = special.xlogy(k, p) + special.xlog1py(units - k, -p)
            return np.asarray(np.exp(logs - special.betaln(k + 1, units - k + 1)) / (units + 1))
        few = np.arange(1, _MOST_RESULTS // 4)
        starts = np.unique(np.concatenate([few, units + 1 - few, np.ceil(units * self._grid[1:])]))
        at_least = special.betainc(starts, units - starts + 1, p)
        return np.maximum(-np.diff(at_least, prepend=1, append=0), 0)


def _ratio(sums: FloatArray, masses: FloatArray) -> FloatArray:
    return np.asarray(np.divide(sums, masses, out=np.zeros_like(sums), where=masses > 1e-290))
