"""The uncertainty of rows that are averaged, as when a table loses a parent."""

import numpy as np

from reliabn_gui.model.priors.uncertainty import (
    LEAST_SAMPLE_SIZE,
    MOST_SAMPLE_SIZE,
    NONE,
    Uncertainty,
)
from reliabn_gui.model.values import FloatArray, IntArray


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

    variances = (values * (1 - values)).sum(axis=1) / (uncertainty.sample_sizes + 1)
    for row in np.flatnonzero(uncertainty.prior_of != NONE).tolist():
        marginals = (uncertainty.marginal(values, row, column) for column in range(values.shape[1]))
        variances[row] = sum(marginal.variance for marginal in marginals if marginal)
    # Rows of one prior move together, and all others independently.
    unknown = np.where(
        uncertainty.prior_of == NONE, -1 - np.arange(len(values)), uncertainty.prior_of
    )
    members = groups[mixed]
    together = unknown[members][:, :, None] == unknown[members][:, None, :]
    spreads = weights * np.sqrt(variances[members])
    variance = np.einsum("gi,gij,gj->g", spreads, together, spreads)
    means = np.einsum("s,gsc->gc", weights, values[members])
    with np.errstate(divide="ignore", invalid="ignore"):
        sizes = np.clip(
            (means * (1 - means)).sum(axis=1) / variance - 1, LEAST_SAMPLE_SIZE, MOST_SAMPLE_SIZE
        )
    return first.with_sample_sizes(mixed, np.where(variance > 0, sizes, np.inf))
