"""Gauss rules for distributions on 0..1 (Golub and Welsch, 1969).

A network is a polynomial in a shared probability, of degree at most its number of uses, so a rule
with about half as many points averages it exactly.
"""

import numpy as np

from reliabn_gui.model.priors.base import Rule
from reliabn_gui.model.values import FloatArray

_HIGHEST_DEGREE_TO_THIN = 24
_THINNING_TOLERANCE = 1e-9


def points_for(degree: int) -> int:
    return degree // 2 + 1


def gauss_rule(diagonal: FloatArray, off_diagonal: FloatArray) -> Rule:
    """From the recurrence of the distribution's orthonormal polynomials."""
    points = np.linalg.eigvalsh(np.diag(diagonal) + np.diag(off_diagonal, -1))
    # Weights from the eigenvectors would lose the tiny ones, on which rare events depend.
    earlier, current, total = np.zeros_like(points), np.ones_like(points), np.ones_like(points)
    with np.errstate(over="ignore", invalid="ignore"):
        for centre, below, above in zip(diagonal, [0, *off_diagonal], off_diagonal, strict=False):
            earlier, current = current, ((points - centre) * current - below * earlier) / above
            total += current**2
    weights = np.nan_to_num(1 / total)
    points = np.clip(points, 0, 1)
    return Rule(np.array([1 - points, points]), weights / weights.sum())


def thinned(fine: Rule, degree: int) -> Rule:
    """The Gauss rule of a fine rule for one probability, or that rule if this loses precision."""
    if degree > _HIGHEST_DEGREE_TO_THIN:
        return fine
    rare = int(np.argmin(fine.points @ fine.weights))
    values, basis = fine.points[rare], [np.sqrt(fine.weights)]
    diagonal, off_diagonal = [], []
    for _ in range(points_for(degree)):
        following = values * basis[-1]
        diagonal.append(following @ basis[-1])
        for vector in basis * 2:
            following -= (following @ vector) * vector
        off_diagonal.append(float(np.linalg.norm(following)))
        if not off_diagonal[-1]:
            return fine
        basis.append(following / off_diagonal[-1])
    points, weights = gauss_rule(np.array(diagonal), np.array(off_diagonal[:-1]))
    thin = Rule(points if rare else points[::-1], weights)
    agrees = np.allclose(_moments(thin, degree), _moments(fine, degree), _THINNING_TOLERANCE, 0)
    return thin if agrees else fine


def _moments(rule: Rule, degree: int) -> FloatArray:
    """E[p^k (1 - p)^(degree - k)] for each k.

    All that a network asks is a positive sum of these.
    """
    powers = np.arange(degree + 1)[:, None]
    return np.asarray(rule.points[1] ** powers * rule.points[0] ** (degree - powers) @ rule.weights)
