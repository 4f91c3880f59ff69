"""The most probable states of a fault tree, as the best paths through its evidence's diagram."""

import functools
import math
from collections import Counter
from collections.abc import Mapping

import numpy as np

from reliabn_gui.engine.back_end import Findings
from reliabn_gui.engine.bdd.chances import Chances
from reliabn_gui.engine.bdd.decisions import Decisions
from reliabn_gui.engine.bdd.diagram import Numbers
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.decide.diagnosis.max_product import Roles, is_certain
from reliabn_gui.engine.decide.diagnosis.runners_up import Assignment, Turn, best_first
from reliabn_gui.engine.network import Structure
from reliabn_gui.model.values import FloatArray

_MAXIMA = Numbers(np.add, np.maximum, -np.inf, 0.0)


def best_paths(
    back_end: Decisions, findings: Findings, roles: Roles, count: int, poll: Poll
) -> list[Assignment] | None:
    """None unless all chance lies in events of two states. Elsewhere a path is not a state."""
    if (plain := _as_tree(back_end, findings, roles)) is None:
        return None
    structure, tables = plain
    if roles.summed:
        back_end = Decisions.compiled(structure, tables, math.inf, back_end.memory_limit, poll)
    ((diagram, _),) = back_end.diagrams_of(findings, poll)
    places = back_end.questions.places
    chances = Chances(places, tables, {}, findings)
    roots = (v for v in roles.maximised if tables[v].shape == (2,))
    events = dict(sorted((int(places.of_tables[v][0, 0]), v) for v in roots))
    # With each event's better side at 0, a path loses nothing on the levels that it jumps.
    logs, peaks = chances.logs, chances.logs[list(events)].max(axis=1, keepdims=True)
    logs[list(events)] -= peaks
    logs[list(places.soft.values()), 0] = -np.inf  # these lie lowest, and must be passed
    values = diagram.values(logs, _MAXIMA, poll)[:, 0]

    def trace(fixed: Mapping[int, int]) -> tuple[dict[int, int], list[Turn]]:
        node, states, turns = int(diagram.roots[0]), dict[int, int](), []
        for level, event in events.items():
            is_asked = node > 1 and diagram.levels[diagram.layer_of[node]] == level
            onward = [diagram.low[node], diagram.high[node]] if is_asked else [node, node]
            terms = logs[level, :, 0] + values[onward]
            side = states[event] = fixed.get(level, int(terms.argmax()))
            turns.append(Turn(float(terms[side] - terms[1 - side]), level, 1 - side))
            node = onward[side]
        for variable in (v for v in roles.maximised if v not in states):
            if variable in findings.forced:
                row = findings.weights[variable]
            else:
                row = tables[variable][tuple(states[p] for p in structure.scopes[variable][:-1])]
            states[variable] = int(row.argmax())
        return states, turns

    log_p = values[diagram.roots[0]] + peaks.sum() + chances.log_scale.item()
    return list(best_first(float(log_p), trace, count, poll))


def _as_tree(
    back_end: Decisions, findings: Findings, roles: Roles
) -> tuple[Structure, list[FloatArray]] | None:
    """With each common-cause event as a root, the terms of its probability summed into it."""
    structure, tables = back_end.structure, list(back_end.tables)
    scopes = list(structure.scopes)
    uses = Counter(parent for scope in scopes for parent in scope[:-1])

    def summed_in(table: FloatArray, parent: int) -> FloatArray:
        return np.asarray(np.tensordot(tables[parent], table, 1))

    for variable in roles.maximised:
        is_forced = variable in findings.forced
        if not is_forced and not roles.summed.isdisjoint(scopes[variable]):
            members = [variable]
            for member in members:
                if not all(p in roles.summed and uses[p] == 1 for p in scopes[member][:-1]):
                    return None
                members += scopes[member][:-1]
            for member in reversed(members):
                tables[member] = functools.reduce(summed_in, scopes[member][:-1], tables[member])
                scopes[member] = (member,)
        table = tables[variable]
        if not (table.size <= 2 if table.ndim == 1 else is_forced or is_certain(table)):
            return None
    return Structure(structure.sizes, tuple(scopes), structure.nodes), tables
