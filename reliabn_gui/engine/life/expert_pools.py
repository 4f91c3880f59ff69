"""One node's failure rate under four ways of using what experts say of it."""

from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.experts import series_parts
from reliabn_gui.engine.learning.fitting import Fitter
from reliabn_gui.engine.learning.melding import Estimated
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.uncertainty.spread import FEW_DRAWS, effective_draws
from reliabn_gui.model.data.judgements import StatedRates
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.parameter import Judgement, Law, Parameter
from reliabn_gui.model.priors.prior import Pool
from reliabn_gui.model.values import FloatArray

_DRAWS, _PRIOR_DRAWS = 16_384, 65_536
_POOLS: tuple[Pool, ...] = ("linear", "logarithmic")


class Way(NamedTuple):
    title: str
    rates: FloatArray
    weights: FloatArray
    """They sum to 1."""
    warning: str


def stated_nodes(posterior: Posterior) -> list[str]:
    sets = (each for each in posterior.data.values() if isinstance(each, StatedRates))
    return list(dict.fromkeys(node for each in sets for node in each.observed))


def rate_draws(posterior: Posterior, name: str, count: int) -> FloatArray:
    total = np.full(count, 1e-300)  # a vague prior has draws beyond a double
    for part in series_parts(posterior.priors, name):
        (values,) = posterior.part_draws(part, count)
        total += (
            values
            if "rate" in posterior.priors.timed[part].values
            else 1 / np.maximum(values, 1e-300)
        )
    return total


def compare_ways(posterior: Posterior, name: str, memory_limit: int, poll: Poll) -> list[Way]:
    """In a pool, a stated rate μ is Gamma(N + 1, N / μ), with the prior mean N of the weight.

    The pool takes the place of the prior that the node's rate has, which weights the draws of the
    fit without experts. Statements on other nodes play no part in that.
    """
    others = {n: each for n, each in posterior.data.items() if not isinstance(each, StatedRates)}
    without = Fitter().fit(posterior.priors, others, posterior.seed, memory_limit, poll)
    rates, even = rate_draws(without, name, _DRAWS), np.full(_DRAWS, 1 / _DRAWS)
    if not np.ptp(rates):
        raise ModelError(f"The rate of {name} is exact, so no expert can move it.")
    ways = [
        Way("No experts", rates, even, without.warning),
        Way("Pseudo-data", rate_draws(posterior, name, _DRAWS), even, posterior.warning),
    ]
    opinions = []
    for data in (each for each in posterior.data.values() if isinstance(each, StatedRates)):
        for line in data.lines:
            if line.node == name:
                weight = data.weights[line.expert]
                worth = weight.typical.mean if isinstance(weight, Parameter) else weight
                opinions.append(Judgement(Law("gamma", (worth + 1, worth / line.rate))))
    implied = _log_prior(posterior, name, np.log(rates))
    for pool in _POOLS:
        logs = Parameter(tuple(opinions), pool).typical.log_density(np.log(rates)) - implied
        weights = np.exp(logs - logs.max())
        rough = effective_draws(weights) < FEW_DRAWS
        warning = f"The {pool} pool lies so far from the data that its curve is rough." * rough
        ways.append(Way(f"{pool.title()} pool", rates, weights / weights.sum(), warning))
    return ways


def _log_prior(posterior: Posterior, name: str, log_rates: FloatArray) -> FloatArray:
    part = posterior.priors.timed.get(name)
    if part and isinstance(rate := part.values.get("rate"), Parameter) and rate.marginal:
        return rate.marginal.log_density(log_rates)
    draws = np.log(rate_draws(posterior.unfitted(), name, _PRIOR_DRAWS))
    return Estimated.of(draws, np.ones(len(draws))).log_density(log_rates)
