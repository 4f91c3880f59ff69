"""The posterior of an unknown whose data are plain counts of its own components."""

import math

import numpy as np

from reliabn_gui.engine.learning.updated import Updated
from reliabn_gui.model import special
from reliabn_gui.model.life.families import LEAST_RATE
from reliabn_gui.model.life.marginals import Blend, Plain
from reliabn_gui.model.life.parameter import Judgement, Law, Parameter
from reliabn_gui.model.priors.base import Distribution, Scalar
from reliabn_gui.model.priors.beta import Beta
from reliabn_gui.model.priors.dirichlet import Dirichlet
from reliabn_gui.model.priors.mixture import Mixture
from reliabn_gui.model.priors.pools import linear_pool
from reliabn_gui.model.values import FloatArray


def can_update(prior: Distribution) -> bool:
    if isinstance(prior, Mixture):
        return all(map(can_update, prior.parts))
    return isinstance(prior, Scalar | Dirichlet)


def updated(prior: Distribution, counts: FloatArray) -> tuple[Distribution, float]:
    """The posterior, and the log probability of the counts in the order in which they came."""
    if not counts.any():
        return prior, 0.0
    if isinstance(prior, Mixture):
        parts, logs = zip(*(updated(part, counts) for part in prior.parts), strict=True)
        log_weights = np.log(prior.weights) + logs
        total = float(np.logaddexp.reduce(log_weights))
        weights = np.exp(log_weights - total).tolist()
        kept = [(part, weight) for part, weight in zip(parts, weights, strict=True) if weight]
        return linear_pool(*zip(*kept, strict=True)), total
    if isinstance(prior, Dirichlet):
        before = np.array(prior.counts)
        if counts[before == 0].any():
            return prior, -math.inf
        return Dirichlet(before + counts), log_beta(before + counts) - log_beta(before)
    others, events = counts.tolist()
    if isinstance(prior, Beta) and prior.is_conjugate:
        a, b = prior.a + events, prior.b + others
        return Beta(a, b), float(special.betaln(a, b) - special.betaln(prior.a, prior.b))
    assert isinstance(prior, Scalar)
    posterior = Updated(prior, events, others)
    return posterior, posterior.log_evidence


def log_beta(counts: FloatArray) -> float:
    """The log of a Dirichlet's normalising constant, over its possible states."""
    return float(special.gammaln(counts[counts > 0]).sum() - special.gammaln(counts.sum()))


def is_conjugate(rate: Parameter) -> bool:
    marginal = rate.marginal
    parts = marginal.parts if isinstance(marginal, Blend) else (marginal,)
    return all(isinstance(part, Plain) and part.as_gamma for part in parts)


def updated_rate(rate: Parameter, failures: float, exposure: float) -> Parameter:
    """For a gamma prior, or a pool of them."""
    own = rate.marginal
    parts, weights = (own.parts, own.weights) if isinstance(own, Blend) else ((own,), (1.0,))
    shapes, rates = np.transpose([part.as_gamma for part in parts if isinstance(part, Plain)])
    later = shapes + failures, rates + exposure
    logs = (
        np.log(weights)
        + special.xlogy(shapes, np.maximum(rates, LEAST_RATE))
        - special.gammaln(shapes)
    )
    logs += special.gammaln(later[0]) - special.xlogy(*later)
    opinions = tuple(
        Judgement(Law("gamma", (shape, total)), weight=weight)
        for shape, total, weight in np.transpose([*later, special.softmax(logs)]).tolist()
    )
    return Parameter(opinions, weighting="typed", name=rate.name)
