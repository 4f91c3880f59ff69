"""Whether chains have converged, by the rank-normalised R-hat and bulk ESS of arviz-stats."""

from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.model.values import FloatArray

MOST_RHAT = 1.01
LEAST_ESS = 4000


class Diagnostics(NamedTuple):
    """An entry for each quantity."""

    ess: FloatArray
    rhat: FloatArray

    def shortfall(self, wanted_ess: float) -> float:
        """Roughly how many times as long the chains must be. Up to 1, they have converged."""
        return float(max(wanted_ess / self.ess.min(), (self.rhat.max() - 1) / (MOST_RHAT - 1)))


def diagnose(draws: FloatArray, poll: Poll) -> Diagnostics:
    """For draws as (quantity, chain, iteration)."""
    from arviz_stats.base import array_stats

    found = []
    with np.errstate(all="ignore"):
        for each in draws:
            poll()
            found.append((array_stats.ess(each, method="bulk"), array_stats.rhat(each)))
    ess, rhat = np.transpose(found)
    return Diagnostics(np.nan_to_num(ess, nan=1), np.nan_to_num(rhat, nan=np.inf, posinf=np.inf))
