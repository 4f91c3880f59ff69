"""A whole table that follows from the uncertain shares of the causes among recorded failures."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model import special
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.priors.base import (
    Distribution,
    Scalar,
    check_number,
    pair,
    share_correlations,
)
from reliabn_gui.model.priors.beta import Beta
from reliabn_gui.model.priors.dirichlet import Dirichlet
from reliabn_gui.model.values import FloatArray

MOST_EXCESS = 0.05


def chances_above_one(counts: ArrayLike, scales: ArrayLike) -> FloatArray:
    """For each cause, the probability that its share would make its entry exceed 1."""
    own = np.asarray(counts, float)
    return special.betaincc(own, own.sum() - own, np.minimum(np.divide(1, scales), 1))


@dataclass(frozen=True)
class CauseShares(Distribution):
    """P(failure | cause c) = scales[c] × share c, with the shares jointly Dirichlet(counts).

    Components 2c and 2c + 1 are that entry's complement and the entry. Shares that would make an
    entry exceed 1 are excluded. The means and marginals neglect that two entries can do so at once.
    """

    counts: tuple[float, ...]
    scales: tuple[float, ...]

    def __post_init__(self) -> None:
        if len(self.counts) != len(self.scales) or len(self.counts) < 2:
            raise ModelError(
                "Cause shares need a count and a scale for each of two or more causes."
            )
        for number in (*self.counts, *self.scales):
            check_number(number, "Each count and scale of the cause shares", 1e-100, 1e30)
        if self.excess > MOST_EXCESS:
            raise ModelError("Too much of the cause shares would make a probability exceed 1.")

    @property
    def excess(self) -> float:
        return float(chances_above_one(self.counts, self.scales).sum())

    @cached_property
    def means(self) -> FloatArray:
        counts = np.array(self.counts)
        # E[share × f(shares)] is the share's mean times E[f] with one more count for that share.
        kept = [
            1 - chances_above_one(counts + one, self.scales).sum() for one in np.eye(len(counts))
        ]
        entries = np.minimum(counts / counts.sum() * self.scales * kept / (1 - self.excess), 1)
        return np.column_stack([1 - entries, entries]).ravel()

    @property
    def correlations(self) -> FloatArray:
        """Those of the shares, neglecting the few that are excluded."""
        between_causes = share_correlations(np.array(self.counts))
        return np.asarray(np.kron(between_causes, [[1, -1], [-1, 1]]), np.float64)

    def marginal(self, component: int) -> Scalar:
        cause, fails = divmod(component, 2)
        share = Beta(self.counts[cause], sum(self.counts) - self.counts[cause])
        return _ScaledShare(share, self.scales[cause]).marginal(fails)

    def draws(self, rng: np.random.Generator, count: int) -> FloatArray:
        entries = np.empty((len(self.counts), 0))
        while entries.shape[1] < count:
            more = Dirichlet(self.counts).draws(rng, count) * np.array(self.scales)[:, None]
            entries = np.hstack([entries, more[:, (more <= 1).all(axis=0)]])
        return np.stack([1 - entries, entries], axis=1).reshape(2 * len(entries), -1)[:, :count]

    def fills_a_row(self, components: list[int]) -> bool:
        return len(components) == 2 and components[0] ^ 1 == components[1]

    def describe(self) -> str:
        return "from failure records"


@dataclass(frozen=True)
class _ScaledShare(Scalar):
    share: Beta
    scale: float

    @property
    def means(self) -> FloatArray:
        return np.array([1 - self._moment(1), self._moment(1)])

    @property
    def variance(self) -> float:
        return self._moment(2) - self._moment(1) ** 2

    def logits(self, scores: FloatArray) -> FloatArray:
        shares = pair(self.share.logits(special.ndtri(special.ndtr(scores) * self._kept(0))))[1]
        return special.logit(np.minimum(self.scale * shares, 1))

    def cdf(self, p: ArrayLike) -> FloatArray:
        return self.share.cdf(np.divide(p, self.scale)) / self._kept(0)

    def log_density(self, logits: FloatArray) -> FloatArray:
        rest, p = pair(logits)
        share = p / self.scale
        with np.errstate(divide="ignore", invalid="ignore"):
            logs = self.share.log_density(special.logit(share)) + np.log(
                rest / (1 - share) / self._kept(0)
            )
        return np.where(share < 1, logs, -np.inf)

    def describe(self) -> str:
        return f"{self.scale:.4g} × {self.share.describe()}"

    def _kept(self, power: int) -> float:
        return float(special.betainc(self.share.a + power, self.share.b, min(1 / self.scale, 1)))

    def _moment(self, power: int) -> float:
        a, total = self.share.a, self.share.a + self.share.b
        uncut = float(np.prod([self.scale * (a + k) / (total + k) for k in range(power)]))
        return uncut * self._kept(power) / self._kept(0)
