"""Gibbs sampling, for findings that are too unlikely to be met by chance."""

from collections.abc import Sequence

import numpy as np

from reliabn_gui.engine.back_end import Findings
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.network import Network
from reliabn_gui.engine.sampled.units import Graph, Units
from reliabn_gui.engine.sampled.weighting import Estimate
from reliabn_gui.model.values import FloatArray

MOST_RHAT = 1.02
_FIRST_SWEEPS, _MOST_SWEEPS = 50, 800
_FEWEST_CHAINS, _MOST_CHAINS = 128, 2048


def obstacle(network: Network, findings: Findings) -> str:
    """A node whose table has zeros among which a chain could be trapped; empty if none has."""
    graph, allowed = Graph(network.structure, findings), dict[int, np.ndarray]()
    owners = {variable: name for name, own in network.members.items() for variable in own}
    logs = graph.logs(network.tables, {})
    for variable in graph.order:
        parents = graph.parents[variable]
        table = logs[variable].reshape(*(graph.sizes[p] for p in parents), -1) > -np.inf
        for axis, parent in enumerate(parents):
            table = table.compress(allowed[parent], axis)
        table = table.reshape(-1, table.shape[-1])
        allowed[variable] = np.asarray(table.any(axis=0))
        if variable in graph.telling and not (table == allowed[variable]).all():
            return owners[variable]
    return ""


def chained(
    graph: Graph, tables: Sequence[FloatArray], samples: int, rng: np.random.Generator, poll: Poll
) -> tuple[Estimate, float]:
    """With the largest R-hat. Each run is as long as all before it, which serve as its warm-up."""
    chains = min(max(samples // (2 * _FIRST_SWEEPS), _FEWEST_CHAINS), _MOST_CHAINS)
    units, sweeps = Units(graph, graph.logs(tables, {}), chains, rng, poll), _FIRST_SWEEPS
    units.scatter()
    earlier = _run(units, graph.nodes, sweeps)[0].mean(axis=1)
    while True:
        means, within = _run(units, graph.nodes, sweeps)
        beliefs, between = np.minimum(means.mean(axis=1), 1), means.var(axis=1, ddof=1)
        errors = np.sqrt(between / chains)
        moves = between > (1e-9 * beliefs) ** 2
        rhat = float(np.sqrt(1 + between / np.maximum(within, 1e-300)).max(where=moves, initial=1))
        # Chains that all creep the same way agree with each other, but not with their past.
        is_steady = (np.abs(beliefs - earlier) <= 8 * errors + 1e-9 * beliefs).all()
        if (
            rhat <= MOST_RHAT and is_steady and chains * sweeps >= samples
        ) or sweeps >= _MOST_SWEEPS:
            effective = chains * min(sweeps, 1 / max(rhat**2 - 1, 1 / sweeps))
            return Estimate(beliefs, errors * moves, effective), rhat if is_steady else np.inf
        earlier, sweeps = beliefs, 2 * sweeps


def _run(units: Units, nodes: int, sweeps: int) -> tuple[FloatArray, FloatArray]:
    """Each chain's mean chances, and the mean variance of a state within a chain."""
    total = sum(np.vstack(units.sweep()[:nodes]) for _ in range(sweeps))
    means = np.asarray(total) / sweeps
    return means, (means * (1 - means)).mean(axis=1)
