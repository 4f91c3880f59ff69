"""Records for a search of arcs, and how far its result is from the truth."""

import graphlib
from dataclasses import replace

import numpy as np

import reliabn_gui as rb
from reliabn_gui.engine.learning.fitting import Fitter
from reliabn_gui.engine.learning.simulation import simulate
from reliabn_gui.engine.structure.search import compelled


def unlinked_with_records(true, count, seed=0):
    model = rb.Model()
    for name, node in true.nodes.items():
        model = rb.add_node(model, name, states=node.states)
    records = simulate(Fitter().fit_model(true).nodes, count, (), seed)
    return replace(model, data={"Records": records})


def in_true_order(true):
    parents = {name: node.parents for name, node in true.nodes.items()}
    return list(graphlib.TopologicalSorter(parents).static_order())


def distance(true, arcs):
    """The arcs that are missing, extra and misdirected, up to equivalence."""

    def pattern(own):
        marks = np.array([[(p, c) in own for c in true.nodes] for p in true.nodes])
        return np.triu(marks | marks.T), compelled(marks)

    (links, heads), (found, their_heads) = pattern(set(true.nodes.arcs())), pattern(set(arcs))
    differs = (heads != their_heads) | (heads != their_heads).T
    return tuple(
        int(each.sum()) for each in (links & ~found, found & ~links, links & found & differs)
    )
