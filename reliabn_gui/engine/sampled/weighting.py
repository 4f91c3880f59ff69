"""Likelihood weighting: independent units, each weighted by how probable it makes the findings."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.sampled.units import Units
from reliabn_gui.model.values import FloatArray


class Estimate(NamedTuple):
    beliefs: FloatArray
    errors: FloatArray
    """Standard errors."""
    effective: float
    """How many independent samples it is worth."""


def weighted(
    batches: Iterable[Units], nodes: int, chains: int = 1
) -> tuple[Estimate, float] | None:
    """With log P(evidence). None if no unit agrees with the findings.

    If unit n has a draw of chain n % `chains` of a fit, the errors include those of the fit's
    draws, which more units do not lessen.
    """
    peak, count = -math.inf, 0
    # Σ w·p for each chain, and Σ w²·(1, p, p²), in units of the heaviest weight. The first p is 1.
    first, second = np.zeros((1, 1)), np.zeros((3, 1))
    for units in batches:
        of_chain = np.eye(chains)[(count + np.arange(len(units.log_weights))) % chains]
        count += len(units.log_weights)
        if (heaviest := max(peak, units.log_weights.max())) == -math.inf:
            continue
        weights, scale, peak = (
            np.exp(units.log_weights - heaviest),
            math.exp(peak - heaviest),
            heaviest,
        )
        own = [np.ones((1, len(weights))), *map(units.chances, range(nodes))]
        by_chain = weights[:, None] * of_chain
        first = first * scale + np.vstack([p @ by_chain for p in own])
        squares = weights**2
        second = second * scale**2 + np.hstack([[p**n @ squares for n in range(3)] for p in own])
    if peak == -math.inf:
        return None
    total = float(first[0].sum())
    beliefs = np.minimum(first.sum(axis=1) / total, 1)
    scatter = second[2] - 2 * beliefs * second[1] + beliefs**2 * second[0]
    errors = np.sqrt(np.where(scatter > 1e-13 * second[2], scatter, 0)) / total
    if chains > 1:
        between = (first - beliefs[:, None] * first[0]).std(axis=1, ddof=1) * chains**0.5 / total
        errors = np.where(errors > 0, np.maximum(errors, between), 0)
    estimate = Estimate(beliefs[1:], errors[1:], total**2 / float(second[0, 0]))
    return estimate, float(peak) + math.log(total / count)
