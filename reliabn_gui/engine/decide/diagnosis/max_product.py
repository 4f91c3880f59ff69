"""The most probable states of some variables, by the steps of an ordinary plan, in logarithms.

A sum and a maximum do not commute. So each connected group of the other variables is first summed
into one factor over its neighbours, and only then is a plan run with maxima in place of sums.
"""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.back_end import Findings
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.decide.diagnosis.runners_up import Assignment, Turn, best_first
from reliabn_gui.engine.exact.arithmetic import LOGARITHMS, Arithmetic
from reliabn_gui.engine.exact.passes import Passes
from reliabn_gui.engine.exact.plan import Fold, Plan, compile_plan
from reliabn_gui.engine.network import Structure
from reliabn_gui.model.values import FloatArray, IntArray

_TERMS_AT_ONCE = 65_536
_BYTES_PER_ENTRY = 8


class Factor(NamedTuple):
    scope: tuple[int, ...]
    logs: FloatArray


class Roles(NamedTuple):
    """Variables that have neither role cannot bear on these, and are left out."""

    maximised: list[int]
    """Parents first."""
    summed: set[int]


def is_certain(table: FloatArray) -> bool:
    return bool(np.count_nonzero(table) * table.shape[-1] == table.size)


def roles_of(
    structure: Structure, tables: Sequence[FloatArray], findings: Findings, named: Collection[int]
) -> Roles:
    """What follows for certain from maximised variables has one state to sum, so it joins them."""
    roles, seen = Roles([], set()), set[int]()
    waiting = [(variable, False) for variable in sorted(named, reverse=True)]
    while waiting:
        variable, is_ready = waiting.pop()
        parents = () if variable in findings.forced else structure.scopes[variable][:-1]
        if not is_ready and variable not in seen:
            seen.add(variable)
            waiting += [(variable, True), *((parent, False) for parent in parents)]
        elif is_ready:
            follows = roles.summed.isdisjoint(parents) and is_certain(tables[variable])
            if variable in named or follows:
                roles.maximised.append(variable)
            else:
                roles.summed.add(variable)
    return roles


def best_assignments(
    structure: Structure,
    tables: Sequence[FloatArray],
    findings: Findings,
    roles: Roles,
    count: int,
    memory_limit: int,
    poll: Poll,
) -> list[Assignment]:
    """Raises TooLargeError before taking the memory."""
    weights = {
        v: findings.weights.get(v, np.ones(structure.sizes[v]))
        for v in (*roles.maximised, *sorted(roles.summed))
    }
    left = {variable: np.flatnonzero(own) for variable, own in weights.items()}
    factors = []
    with np.errstate(divide="ignore"):
        for variable, own in weights.items():
            poll()
            scope, logs = structure.scopes[variable], np.log(own[left[variable]])
            if variable in findings.forced:
                scope = (variable,)
            else:
                logs = logs + np.log(tables[variable][np.ix_(*(left[v] for v in scope))])
            factors.append(Factor(scope, logs))
        plain = [factor for factor in factors if roles.summed.isdisjoint(factor.scope)]
        for group in _groups(factors, roles.summed):
            plain.append(_summed(group, roles.summed, memory_limit, poll))
            memory_limit -= _BYTES_PER_ENTRY * plain[-1].logs.size
    plan = _plan(plain, memory_limit, poll)
    passes = Passes(plan, _MAXIMA)
    tensors = passes.forward((passes.fold(n, f.logs) for n, f in enumerate(plain)), poll)
    trace = partial(_trace, plan, tensors, plain, left)
    return list(best_first(tensors[-1].item(), trace, count, poll))


def _groups(factors: Sequence[Factor], summed: set[int]) -> Iterator[list[Factor]]:
    """The factors that summed variables link."""
    holders: dict[int, list[int]] = {}
    for number, factor in enumerate(factors):
        for variable in summed.intersection(factor.scope):
            holders.setdefault(variable, []).append(number)
    while holders:
        members, waiting = set[int](), holders.popitem()[1]
        while waiting:
            members.add(number := waiting.pop())
            for variable in factors[number].scope:
                waiting += holders.pop(variable, ())
        yield [factors[number] for number in sorted(members)]


def _plan(
    factors: Sequence[Factor], memory_limit: int, poll: Poll, *further: tuple[int, ...]
) -> Plan:
    sizes = {v: size for f in factors for v, size in zip(f.scope, f.logs.shape, strict=True)}
    number = {variable: place for place, variable in enumerate(sizes)}
    scopes = (*(factor.scope for factor in factors), *further)
    renumbered = tuple(tuple(number[variable] for variable in scope) for scope in scopes)
    return compile_plan(Structure(tuple(sizes.values()), renumbered, 0), memory_limit, poll)


def _summed(group: Sequence[Factor], summed: set[int], memory_limit: int, poll: Poll) -> Factor:
    """It is the derivative for a table of ones over the group's neighbours."""
    pairs = (pair for f in group for pair in zip(f.scope, f.logs.shape, strict=True))
    sizes = {variable: size for variable, size in pairs if variable not in summed and size > 1}
    shape = tuple(sizes.values())
    passes = Passes(_plan(group, memory_limit, poll, tuple(sizes)), LOGARITHMS)
    logs = [*(factor.logs for factor in group), np.zeros(shape)]
    tensors = passes.forward(map(passes.fold, range(len(logs)), logs), poll)
    return Factor(tuple(sizes), passes.backward(tensors, True, poll)[1][-1].reshape(shape))


def _best_product(left: FloatArray, right: FloatArray) -> FloatArray:
    best = left[:, :, :1] + right[:, :1]
    step = max(_TERMS_AT_ONCE // best.size, 1)
    for start in range(1, left.shape[2], step):
        terms = left[:, :, start : start + step, None] + right[:, None, start : start + step]
        np.maximum(best, terms.max(axis=2), out=best)
    return best


_MAXIMA = Arithmetic(0.0, False, _best_product, np.add, np.maximum.reduce)


def _trace(
    plan: Plan,
    tensors: Sequence[FloatArray],
    factors: Sequence[Factor],
    left: Mapping[int, IntArray],
    fixed: Mapping[int, int],
) -> tuple[dict[int, int], list[Turn]]:
    """From the last step back, each settles the variables that it maximised over."""
    entries, turns = {len(tensors) - 1: 0}, list[Turn]()
    for decision, (one, other) in enumerate(reversed(plan.steps)):
        a, b = tensors[one], tensors[other]
        (_, rows, inner), columns = a.shape, b.shape[2]
        line, column = divmod(entries.pop(len(tensors) - 1 - decision), columns)
        stack, row = divmod(line, rows)
        terms = (a[stack, row] + b[stack, :, column]).tolist()
        best = max(terms)
        choice = fixed.get(decision, terms.index(best))
        turns += [
            Turn(best - term, decision, each)
            for each, term in enumerate(terms)
            if each != choice and term > -math.inf
        ]
        entries[one] = _unfolded(plan.folds[one], line * inner + choice)
        entries[other] = _unfolded(plan.folds[other], (stack * inner + choice) * columns + column)
    states = {variable: int(own[0]) for variable, own in left.items() if len(own) == 1}
    for number, (scope, logs) in enumerate(factors):
        places = np.unravel_index(entries[number], logs.shape) if scope else ()
        states |= {v: int(left[v][place]) for v, place in zip(scope, places, strict=True)}
    return states, turns


def _unfolded(fold: Fold, entry: int) -> int:
    """From an entry's place in a folded tensor, its place in the tensor as it was made."""
    if fold.order is None:
        return entry
    places = np.unravel_index(entry, fold.moved_axes)
    return int(np.ravel_multi_index([places[axis] for axis in fold.inverse], fold.axes))
