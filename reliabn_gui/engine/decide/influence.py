"""The strength of each arc: how far its parent's state moves the child's distribution.

The distance is the total variation, from 0 to 1. It is taken for every pair of the parent's states
and every combination of the other parents' states, which all count alike.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.uncertainty.streams import stream
from reliabn_gui.model.definitions.base import Factor
from reliabn_gui.model.definitions.noisy import NoisyAnd, NoisyMax, NoisyOr
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.values import FloatArray

MOST_COMBINATIONS = 4096


class Influence(NamedTuple):
    average: float
    maximum: float
    is_sampled: bool = False
    """It comes from some of the combinations, so the true maximum may be larger."""


_NONE = Influence(0.0, 0.0)


def influences(posterior: Posterior, poll: Poll = keep_going) -> dict[tuple[str, str], Influence]:
    """By parent and child, on the posterior means. Order-dependent gates have none."""
    nodes, found = posterior.nodes, dict[tuple[str, str], Influence]()
    if nodes.is_dynamic:
        raise ModelError("The strength of arcs needs an ordinary network. Unroll this one first.")
    for name, node in posterior.source.visible.items():
        if node.parents and name not in nodes.ordered:
            own = zip(node.parents, _of_node(nodes, name, poll), strict=True)
            found |= {(parent, name): each for parent, each in own}
    return found


def _of_node(nodes: Nodes, name: str, poll: Poll) -> list[Influence]:
    poll()
    definition, family = nodes[name].definition, nodes.family(name)
    factors, count = definition.factors(family), len(family.parents)
    if isinstance(definition, NoisyOr | NoisyAnd | NoisyMax):
        if isinstance(definition, NoisyMax):
            order = [family.child.index(state) for state in definition.order]
        else:
            order = [0, 1] if isinstance(definition, NoisyOr) else [1, 0]
        effects = [np.atleast_2d(factor.values)[:, order] for factor in factors[: count + 1]]
        return [_of_noisy(effects, place, poll) for place in range(count)]
    if len(factors) == 1:
        return [_between(np.moveaxis(factors[0].values, place, 0), poll) for place in range(count)]
    return list(_of_chain(factors, poll))[::-1]


def _between(tables: FloatArray, poll: Poll) -> Influence:
    """From the parent's state along the first axis, and the child's along the last."""
    means, largest = list[float](), 0.0
    for state in range(1, len(tables)):
        poll()
        distances = np.abs(tables[:state] - tables[state]).sum(axis=-1).reshape(state, -1) / 2
        means += distances.mean(axis=1).tolist()
        largest = max(largest, float(distances.max()))
    return Influence(float(np.mean(means)), min(largest, 1.0)) if means else _NONE


def _of_chain(factors: Sequence[Factor], poll: Poll) -> Iterator[Influence]:
    """Last input first. Each step maps a tally and an input's state to the next tally."""
    steps = [np.atleast_2d(factor.values.argmax(axis=-1)) for factor in factors]
    before: list[FloatArray] = [np.ones(1)]
    for step, factor in zip(steps, factors, strict=True):
        spread = np.repeat(before[-1] / step.shape[1], step.shape[1])
        before.append(np.bincount(step.ravel(), spread, factor.values.shape[-1]).astype(float))
    # For two tallies: in what share of the later inputs' combinations, and whether in any, they
    # end in different states.
    often = 1 - np.eye(len(before.pop()))
    ever = often > 0
    for step in reversed(steps):
        poll()
        tallies, (one, other) = before.pop(), np.triu_indices(step.shape[1], 1)
        pairs = step[:, one], step[:, other]
        if len(one):
            yield Influence(float((tallies @ often[pairs]).mean()), float(ever[pairs].any()))
        else:
            yield _NONE
        often = np.mean([often[np.ix_(own, own)] for own in step.T], axis=0)
        ever = np.any([ever[np.ix_(own, own)] for own in step.T], axis=0)


def _of_noisy(effects: Sequence[FloatArray], place: int, poll: Poll) -> Influence:
    """The child's cumulative distribution is the product of its inputs' and its leak's."""
    others = [each.cumsum(axis=1) for at, each in enumerate(effects) if at != place]
    if effects[place].shape[1] == 2:
        own = _between(effects[place], poll)
        mean, most = np.prod([(each[:, 0].mean(), each[:, 0].max()) for each in others], axis=0)
        return Influence(own.average * float(mean), own.maximum * float(most))
    products = np.ones((1, effects[place].shape[1]))
    is_sampled = np.prod([float(len(each)) for each in others]) > MOST_COMBINATIONS
    rng = stream(0, "influence")
    for each in others:
        if is_sampled:
            products = products * each[rng.integers(len(each), size=MOST_COMBINATIONS)]
        else:
            products = (products[:, None] * each).reshape(-1, each.shape[1])
    mildest = np.prod([each[each.sum(axis=1).argmax()] for each in others], axis=0)
    found, mild = (
        _between(np.diff(effects[place].cumsum(axis=1)[:, None] * own, prepend=0), poll)
        for own in (products, mildest)
    )
    return Influence(found.average, max(found.maximum, mild.maximum), bool(is_sampled))
