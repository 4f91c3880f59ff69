"""Probabilities from the scores of a standard normal, quickly."""

import functools
from collections.abc import Sequence

import numpy as np

from reliabn_gui.engine.life.failure_at import FailureAt
from reliabn_gui.model.priors.base import Scalar, pair
from reliabn_gui.model.priors.beta import LEAST_SHAPE, Beta
from reliabn_gui.model.values import FloatArray

FARTHEST_SCORE = 20.0
_TABLE_SCORES = np.linspace(-FARTHEST_SCORE, FARTHEST_SCORE, 1601)
_LARGEST_LOGIT = 700.0


def pair_at(distribution: Scalar, scores: FloatArray) -> FloatArray:
    """1 − p and p."""
    return pair(np.interp(scores, _TABLE_SCORES, _logits(distribution)))


def spans_of(distribution: Scalar | FailureAt) -> FloatArray:
    """As (dimension, end): beyond these scores its tables end, and the number moves no more."""
    if isinstance(distribution, Scalar):
        values = _logits(distribution)[None]
    else:
        values = distribution.values(np.tile(_TABLE_SCORES, (distribution.dimensions, 1)))
    low = (values != values[:, :1]).argmax(axis=1)
    high = -1 - (values != values[:, -1:])[:, ::-1].argmax(axis=1)
    return np.stack([_TABLE_SCORES[low], _TABLE_SCORES[high]], axis=1)


def dimensions_of(counts: FloatArray) -> int:
    """Of Dirichlet rows, as (row, state)."""
    return int(np.count_nonzero(counts)) - len(counts)


def dirichlet_rows(counts: FloatArray, scores: Sequence[FloatArray] | FloatArray) -> FloatArray:
    """As (row, state, draw). Each state takes a Beta's share of what the earlier ones left."""
    found, unused = np.zeros((*counts.shape, len(scores[0]))), iter(scores)
    for row, own in zip(found, counts, strict=True):
        *possible, last = np.flatnonzero(own)
        row[last] = 1
        for state in possible:
            a, b = (max(float(n), LEAST_SHAPE) for n in (own[state], own[state + 1 :].sum()))
            row[last], row[state] = row[last] * pair_at(Beta(a, b), next(unused))
    return found


@functools.lru_cache(maxsize=1024)
def _logits(distribution: Scalar) -> FloatArray:
    """Inverting a Beta is slow, and draws need no sixteen digits."""
    with np.errstate(all="ignore"):
        logits = np.clip(distribution.logits(_TABLE_SCORES), -_LARGEST_LOGIT, _LARGEST_LOGIT)
    known = ~np.isnan(logits)
    return np.asarray(np.interp(_TABLE_SCORES, _TABLE_SCORES[known], logits[known]))
