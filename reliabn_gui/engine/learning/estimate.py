"""The summary of one number's distribution."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.model.life.marginals import Marginal
from reliabn_gui.model.priors.base import Scalar
from reliabn_gui.model.values import FloatArray

_HARDLY = 0.12


class Estimate(NamedTuple):
    mean: float
    sd: float
    quantiles: tuple[float, ...]
    ess: float | None = None
    rhat: float | None = None
    """These two are None where nothing was sampled."""
    converged: bool = True

    @classmethod
    def of(cls, distribution: Scalar | Marginal, levels: Sequence[float]) -> "Estimate":
        return cls(distribution.mean, distribution.sd, tuple(map(distribution.quantile, levels)))

    @classmethod
    def of_draws(cls, draws: FloatArray, levels: Sequence[float]) -> "Estimate":
        largest = float(np.abs(draws).max()) or 1  # squares of some lives are beyond a double
        sd = largest * float((draws / largest).std(ddof=1))
        return cls(float(draws.mean()), sd, tuple(np.quantile(draws, levels).tolist()))

    def is_near(self, other: "Estimate") -> bool:
        """Whether mean and spread differ by hardly more than the noise of 4,000 draws."""
        return max(abs(self.mean - other.mean), abs(self.sd - other.sd)) < _HARDLY * other.sd
