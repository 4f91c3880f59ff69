"""The uncertainty of rows that are averaged, as when a table loses a parent."""

import numpy as np

from reliabn_gui.model.priors.uncertainty import (
    LEAST_SAMPLE_SIZE,
    MOST_SAMPLE_SIZE,
    NONE,
    Uncertainty,
)
from reliabn_gui.model.values import FloatArray, IntArray

_ROUNDING = 1e-12


def averaged(
    uncertainty: Uncertainty, values: FloatArray, groups: IntArray, weights: FloatArray
) -> Uncertainty:
    """The uncertainty of the weighted mean of the rows groups[g, :], for each g.

    Rows with one and the same prior keep it. Any other mean has no distribution in our families,
    and gets the sample size that matches its total variance.
    """
    first = uncertainty.taken(groups[:, 0])
    same = (uncertainty.prior_of[groups] == first.prior_of[:, None]).all(axis=1)
    same &= (uncertainty.components[groups] == first.components[:, None]).all(axis=(1, 2))
    mixed = np.flatnonzero(~same | (first.prior_of == NONE))

    deviations = np.sqrt(values * (1 - values) / (uncertainty.sample_sizes[:, None] + 1))
    for row in np.flatnonzero(uncertainty.prior_of != NONE).tolist():
        marginals = (uncertainty.marginal(values, row, column) for column in range(values.shape[1]))
        deviations[row] = [marginal.sd if marginal else 0 for marginal in marginals]
    members = groups[mixed]
    spreads = weights[:, None] * deviations[members]
    if_independent = (spreads**2).sum(axis=(1, 2))
    variance = if_independent.copy()
    # Rows of one prior vary with or against each other, as the components that fill them do.
    prior_of, components = uncertainty.prior_of[members], uncertainty.components[members]
    linked = (prior_of[:, :, None] == prior_of[:, None, :]) & (prior_of != NONE)[:, :, None]
    pairs = np.argwhere(np.triu(linked, 1))
    numbers = prior_of[pairs[:, 0], pairs[:, 1]]
    for number in np.unique(numbers).tolist():
        group, one, other = pairs[numbers == number].T
        correlations = uncertainty.priors[number].distribution.correlations
        between = correlations[components[group, one], components[group, other]]
        covariances = between * spreads[group, one] * spreads[group, other]
        np.add.at(variance, group, 2 * covariances.sum(axis=1))
    variance[variance < _ROUNDING * if_independent] = 0
    means = np.einsum("s,gsc->gc", weights, values[members])
    with np.errstate(divide="ignore", invalid="ignore"):
        sizes = np.clip(
            (means * (1 - means)).sum(axis=1) / variance - 1, LEAST_SAMPLE_SIZE, MOST_SAMPLE_SIZE
        )
    return first.with_sample_sizes(mixed, np.where(variance > 0, sizes, np.inf))
