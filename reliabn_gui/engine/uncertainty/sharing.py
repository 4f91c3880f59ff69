"""Averaging beliefs over parameters that stand in several tables.

Their means will not do: two parts that share p both fail with probability E[p²], not E[p]².
"""

import math
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.back_end import BackEnd, Findings
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.network import Network, Structure
from reliabn_gui.engine.uncertainty.parameters import Parameters
from reliabn_gui.engine.uncertainty.streams import stream
from reliabn_gui.model.limits import MAX_TABLE_ENTRIES
from reliabn_gui.model.priors.base import Rule
from reliabn_gui.model.values import FloatArray

WANTED_ERROR = 0.01
_ROUND, _FEWEST_ROUNDS, _MOST_ROUNDS = 500, 8, 200
_PARAMETERS_IN_THE_TAILS = 2
_MOST_GRID_POINTS = _ROUND * _FEWEST_ROUNDS


def rules_of(parameters: Parameters) -> dict[str, Rule | None]:
    return {
        key: each.distribution.rule(len(each.variables)) for key, each in parameters.shared.items()
    }


def with_shared_as_variables(
    network: Network, parameters: Parameters, rules: dict[str, Rule | None]
) -> tuple[Structure, list[FloatArray]] | None:
    """The network with a root variable for each shared parameter, whose states are the points of
    its quadrature rule. Ordinary inference on it averages exactly. None if a table gets too large.
    """
    known = {key: rule for key, rule in rules.items() if rule}
    if len(known) < len(rules):
        return None
    scopes, tables = list(network.structure.scopes), list(network.tables)
    roots = {key: len(tables) + place for place, key in enumerate(known)}
    for variable, table in parameters.tables.items():
        keys, mean = [key for key in table.places if key in known], tables[variable]
        sizes = [len(known[key].weights) for key in keys]
        if math.prod(sizes) * mean.size > MAX_TABLE_ENTRIES:
            return None
        wide = np.tile(mean.reshape(-1, mean.shape[-1]), (*sizes, 1, 1))
        for axis, key in enumerate(keys):
            np.moveaxis(wide, axis, -1)[..., table.places[key], :, :] = table.filling(
                key, known[key].points
            )
        scopes[variable] = (*(roots[key] for key in keys), *scopes[variable])
        tables[variable] = wide.reshape(*sizes, *mean.shape)
    scopes += [(root,) for root in roots.values()]
    tables += [rule.weights for rule in known.values()]
    sizes = [table.shape[-1] for table in tables]
    return Structure(tuple(sizes), tuple(scopes), network.structure.nodes), tables


class Average(NamedTuple):
    log_z: float
    beliefs: FloatArray
    error: float = 0.0
    """The largest relative standard error of P(evidence) and the beliefs."""


class Grid(NamedTuple):
    """Every combination of the points of the shared parameters' rules."""

    values: dict[str, FloatArray]
    weights: FloatArray


def grid_of(parameters: Parameters, rules: dict[str, Rule | None]) -> Grid | None:
    """None unless it is exact, and no larger than the fewest draws that would replace it."""
    known = {key: rule for key, rule in rules.items() if rule}
    sizes = [len(rule.weights) for rule in known.values()]
    if parameters.sampled or len(known) < len(rules) or math.prod(sizes) > _MOST_GRID_POINTS:
        return None
    chosen = list(zip(known.items(), np.indices(sizes).reshape(len(sizes), -1), strict=True))
    return Grid(
        {key: rule.points[:, own] for (key, rule), own in chosen},
        np.prod([rule.weights[own] for (_, rule), own in chosen], axis=0),
    )


def average_on_grid(
    back_end: BackEnd, parameters: Parameters, grid: Grid, findings: Findings, poll: Poll
) -> Average:
    tables = parameters.filled(len(grid.weights), grid.values, {}, 0)
    batch = back_end.evaluate(findings, tables, poll=poll)
    with np.errstate(divide="ignore"):
        logs = batch.log_z + np.log(grid.weights)
    log_z, possible = float(np.logaddexp.reduce(logs)), logs > -np.inf
    beliefs = batch.beliefs[:, possible] @ np.exp(logs[possible] - log_z)
    beliefs[(batch.beliefs[:, possible] == 1).all(axis=1)] = 1
    return Average(log_z, np.minimum(beliefs, 1))


def sampled_average(
    back_end: BackEnd,
    parameters: Parameters,
    rules: dict[str, Rule | None],
    findings: Findings,
    seed: int,
    poll: Poll,
) -> Average:
    """For when the exact way does not fit: rounds of importance sampling, until the error is 1%."""
    log_masses, beliefs = [], []
    for number in range(_MOST_ROUNDS):
        values, log_weights = _round(parameters, rules, seed, number)
        batch = back_end.evaluate(
            findings, parameters.filled(_ROUND, values, {}, number * _ROUND), poll=poll
        )
        logs = batch.log_z + log_weights
        log_masses.append(np.logaddexp.reduce(logs) - math.log(_ROUND))
        possible = logs > -np.inf
        beliefs.append(
            batch.beliefs[:, possible] @ np.exp(logs[possible] - log_masses[-1]) / _ROUND
        )
        if number + 1 >= _FEWEST_ROUNDS:
            average = _combined(np.array(log_masses), np.array(beliefs))
            if average.error <= WANTED_ERROR:
                break
    return average


def sampled_grid(
    parameters: Parameters, rules: dict[str, Rule | None], count: int, seed: int
) -> Grid:
    """About so many of the same draws, with their weights."""
    rounds = [_round(parameters, rules, seed, n) for n in range(max(count // _ROUND, 1))]
    weights = np.exp(np.concatenate([logs for _, logs in rounds]))
    values = {key: np.hstack([own[key] for own, _ in rounds]) for key in rules}
    return Grid(values, weights / weights.sum())


def _round(
    parameters: Parameters, rules: dict[str, Rule | None], seed: int, number: int
) -> tuple[dict[str, FloatArray], FloatArray]:
    """Draws of the shared parameters, and the logs of their weights.

    Plain draws underestimate rare events, which come from the tails. So each draw takes a few of
    the parameters evenly from their rules' points, which lie where the high moments have
    their mass.
    """
    evenly = min(0.5, _PARAMETERS_IN_THE_TAILS / len(rules))
    values, log_weights = {}, np.zeros(_ROUND)
    for key, rule in rules.items():
        rng = stream(seed, "average", key, number)
        if rule is None:
            values[key] = parameters.unknowns[key].distribution.draws(rng, _ROUND)
            continue
        proposal = (1 - evenly) * rule.weights + evenly / len(rule.weights)
        levels = (rng.permutation(_ROUND) + rng.random(_ROUND)) / _ROUND
        chosen = np.searchsorted(np.cumsum(proposal)[:-1], levels)
        values[key] = rule.points[:, chosen]
        with np.errstate(divide="ignore"):
            log_weights += np.log(rule.weights[chosen] / proposal[chosen])
    return values, log_weights


def _combined(log_masses: FloatArray, beliefs: FloatArray) -> Average:
    """A ratio estimate from independent rounds, with its error from their scatter."""
    rounds = len(log_masses)
    log_z = float(np.logaddexp.reduce(log_masses)) - math.log(rounds)
    if log_z == -math.inf:
        return Average(log_z, beliefs[0])
    masses = np.exp(log_masses - log_z)
    mean = np.minimum(masses @ beliefs / rounds, 1)
    scatter = (masses[:, None] * (beliefs - mean)).std(axis=0, ddof=1)
    relative = max(masses.std(ddof=1), np.max(scatter[mean > 0] / mean[mean > 0]))
    return Average(log_z, mean, float(relative) / math.sqrt(rounds))
