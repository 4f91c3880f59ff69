"""Records and histories drawn from a model, node by node."""

import graphlib
from collections.abc import Collection

import numpy as np

from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.network import Network
from reliabn_gui.engine.uncertainty.streams import stream
from reliabn_gui.model.data.histories import Histories, Visit
from reliabn_gui.model.data.records import Column, Records, check_size
from reliabn_gui.model.errors import ModelError, TooLargeError
from reliabn_gui.model.limits import MAX_NODES
from reliabn_gui.model.model import Settings
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.slicing import in_slice
from reliabn_gui.model.unrolling import unrolled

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


def simulate_histories(
    nodes: Nodes, count: int, slices: int, hidden: Collection[str], seed: int
) -> Histories:
    """Each unit is seen in every slice."""
    gone = {nodes.get_node(name).name for name in hidden}
    shown = tuple(name for name in nodes if name not in gone)
    if slices * len(nodes) > MAX_NODES:
        raise TooLargeError(
            f"Simulating {slices:,} slices takes more than the limit of {MAX_NODES:,} nodes."
        )
    check_size(count * slices, len(shown))
    plain = Nodes(unrolled(nodes, slices))
    keys = [[in_slice(n, k) if nodes.is_sliced(n) else n for n in shown] for k in range(slices)]
    records = simulate(plain, count, set(plain).difference(*keys), seed)
    states = {
        column.node: np.array(column.states, object)[records.codes[:, place]]
        for place, column in enumerate(records.columns)
    }
    by_slice = [list(zip(*map(states.__getitem__, own), strict=True)) for own in keys]
    lines = (Visit(str(u + 1), k, by_slice[k][u]) for u in range(count) for k in range(slices))
    return Histories(columns=shown, lines=tuple(lines))


def simulate_fitted(
    posterior: Posterior, count: int, hidden: Collection[str], seed: int, settings: Settings
) -> Records | Histories:
    if posterior.priors.is_dynamic:
        return simulate_histories(posterior.nodes, count, settings.slicing.count, hidden, seed)
    age = settings.time if posterior.priors.timed else None
    return simulate(posterior.means_at(settings.time), count, hidden, seed, age)
