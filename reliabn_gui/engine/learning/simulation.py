"""Records drawn from a model, node by node."""

import graphlib
from collections.abc import Collection

import numpy as np

from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.network import Network
from reliabn_gui.engine.uncertainty.streams import stream
from reliabn_gui.model.data.records import Column, Records, check_size
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.nodes import Nodes

_NUMBERS_AT_ONCE = 4_000_000


def simulate(
    nodes: Nodes, count: int, hidden: Collection[str], seed: int, time: float | None = None
) -> Records:
    """Independent units, with every uncertain probability at its mean.

    `time` is the one for which the nodes hold, if they come from timed ones.
    """
    nodes = nodes.expanded
    for name in hidden:
        nodes.visible.get_node(name)
    shown = [node for node in nodes.visible.values() if node.name not in hidden]
    if not shown or count < 1 or seed < 0:
        raise ModelError(
            "A simulation needs a record or more, a node on view and a seed from 0 up."
        )
    check_size(count, len(shown))
    network = Network(nodes)
    scopes, sizes = network.structure.scopes, network.structure.sizes
    order = list(graphlib.TopologicalSorter({s[-1]: s[:-1] for s in scopes}).static_order())
    ends = [table.reshape(-1, table.shape[-1]).cumsum(axis=1) for table in network.tables]
    streams = [stream(seed, "simulation", variable) for variable in range(len(sizes))]
    codes = np.empty((count, len(shown)), np.int16)
    chunk = max(_NUMBERS_AT_ONCE // max(len(sizes), *sizes), 1)
    for start in range(0, count, chunk):
        states = np.empty((len(sizes), min(chunk, count - start)), np.intp)
        for variable in order:
            rows = np.zeros(states.shape[1], np.intp)
            for parent in scopes[variable][:-1]:
                rows = rows * sizes[parent] + states[parent]
            own = ends[variable][rows]
            levels = streams[variable].random(len(rows)) * own[:, -1]
            states[variable] = (own <= levels[:, None]).sum(axis=1)
        codes[start : start + chunk] = states[[network.variables[n.name] for n in shown]].T
    columns = tuple(Column(node.name, node.states) for node in shown)
    return Records(columns=columns, codes=codes, counts=np.ones(count, np.intp), age=time)


def simulate_fitted(
    posterior: Posterior, count: int, hidden: Collection[str], seed: int, time: float
) -> Records:
    age = time if posterior.priors.timed else None
    return simulate(posterior.means_at(time), count, hidden, seed, age)
