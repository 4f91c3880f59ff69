"""A table from a predecessor's failure records, and elicited rates of occurrence.

Records of failures alone give P(cause | failure). The table needs P(failure | cause), which is
that times P(failure) / P(cause); both of those come from rates over a life, as 1 -
exp(-rate × life).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.priors.cause_shares import MOST_EXCESS, CauseShares, chances_above_one

METHOD = "failure-records"


@dataclass(frozen=True)
class FromRecords:
    p_failure: float
    p_causes: list[float]
    from_raw_shares: list[float]
    distribution: CauseShares


def from_records(
    life: float,
    failure_rate: float,
    counts: Sequence[float],
    rates: Sequence[float | None],
    names: Sequence[str],
) -> FromRecords:
    """The combinations exclude each other.

    The one without a rate takes the probability that is left.
    """
    if not sum(counts):
        raise ModelError("There must be at least one recorded failure.")
    p_failure = -math.expm1(-failure_rate * life)
    given = [0.0 if rate is None else -math.expm1(-rate * life) for rate in rates]
    left = 1 - math.fsum(given)
    if left <= 0:
        raise ModelError(
            f"The inputs contradict each other: over this life the causes’ probabilities sum to "
            f"{1 - left:.4g}, and leave nothing for having no cause."
        )
    p_causes = [left if rate is None else p for rate, p in zip(rates, given, strict=True)]
    scales = np.divide(p_failure, p_causes)
    raw = np.divide(counts, sum(counts)) * scales
    if raw.max() > 1:
        raise ModelError(
            f"The inputs contradict each other: given {names[int(raw.argmax())]}, failure "
            "would have "
            f"probability {raw.max():.4g}. That cause is too rare for its share of so many "
            "failures."
        )
    posterior = np.add(counts, 1.0)
    excess = chances_above_one(posterior, scales)
    if excess.sum() > MOST_EXCESS:
        raise ModelError(
            "The inputs contradict each other: with so few records, there is a "
            f"{excess.max():.0%} chance "
            f"that failure given {names[int(excess.argmax())]} would have a probability above 1."
        )
    return FromRecords(
        p_failure,
        p_causes,
        raw.tolist(),
        CauseShares(tuple(posterior.tolist()), tuple(scales.tolist())),
    )
