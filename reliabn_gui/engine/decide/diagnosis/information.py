"""What seeing each node's state would tell about an event, or about the faults.

Mutual information is symmetric, so one query that supposes the event serves all nodes at once.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.decide.diagnosis.case import Case, Event, beliefs_of, parts_of
from reliabn_gui.engine.decide.target import Target
from reliabn_gui.engine.solver import Focus, Solution
from reliabn_gui.engine.uncertainty.sampler import Progress
from reliabn_gui.model.findings import Likelihood
from reliabn_gui.model.inspection_costs import USUAL_COST
from reliabn_gui.model.numbers import format_rounded
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray
from reliabn_gui.model.wording import counted

_AT_ONCE, _MOST_QUERIES = 64, 30
_ROUNDING, _SERIES_BELOW = 1e-12, 1e-4


class Inspection(NamedTuple):
    node: str
    bits: float
    cost: float
    """Infinite if it cannot be inspected."""
    outcomes: dict[str, float]
    """The probability of finding each state."""

    @property
    def bits_per_cost(self) -> float:
        return self.bits / self.cost


class Information(NamedTuple):
    event: str | None
    """What it is about; None for the faults."""
    doubt: float
    """The entropy of that in bits, which no inspection can exceed."""
    nodes: list[Inspection]
    notes: list[str]

    def ranked(self, costs: Mapping[str, float]) -> list[Inspection]:
        priced = (each._replace(cost=costs.get(each.node, USUAL_COST)) for each in self.nodes)
        return sorted(priced, key=lambda e: (math.isinf(e.cost), -float(f"{e.bits_per_cost:.9g}")))


class _Supposed(NamedTuple):
    """The less probable side of an event. The other follows from it without loss of digits."""

    node: str
    states: BoolArray
    chance: float

    @property
    def bits(self) -> float:
        p = self.chance
        return -(p * math.log(p) + (1 - p) * math.log1p(-p)) / math.log(2)


def information(
    case: Case, target: Target | None, poll: Poll, progress: Progress | None = None
) -> Information:
    """Without a target, or if that is settled, it is the sum over the faults."""
    solver, notes = case.solver, case.notes
    asked = [*(fault.node for fault in case.faults), *([target.node] if target else [])]
    now = case.query(case.evidence, Focus(tuple(asked), spare=1), poll)
    if target and not all(case.event(target).chances(now)):
        notes.append(f"The findings settle whether {target.event}, so this is about the faults.")
        target = None
    notes += [] if target else case.notes_on_faults
    events = [case.event(target)] if target else case.faults
    supposed = sorted(filter(None, (_rarer(e, now) for e in events)), key=lambda s: -s.chance)
    doubt = sum(each.bits for each in supposed)
    is_batched = solver.averaging is not None and not solver.parameters.sampled
    if not is_batched and (rest := supposed[_MOST_QUERIES:]):
        supposed = supposed[:_MOST_QUERIES]
        notes.append(
            f"Averaging over this model’s uncertain numbers is costly, so the {len(rest):,} faults "
            f"that are least in doubt are left out. They could add up to "
            f"{format_rounded(sum(each.bits for each in rest), 2)} bits."
        )
    beliefs = np.nan_to_num(_flat(now))
    offsets, nats, error = np.array(solver.back_end.offsets), np.zeros(len(beliefs)), now.error
    answers = (_in_batches if is_batched else _one_by_one)(case, now, supposed, poll)
    for done, (each, (given, own_error)) in enumerate(zip(supposed, answers, strict=True), 1):
        nats += _terms(beliefs, np.nan_to_num(given), each.chance, offsets)
        error = max(error, own_error)
        if progress:
            progress(done / len(supposed))
    if error:
        notes.append(
            f"The information rests on beliefs with a Monte Carlo error of up to {error:.1%} of "
            "their value, so close ranks and the smallest values are not to be trusted."
        )
    bits = dict(zip(solver.nodes, np.add.reduceat(nats, offsets[:-1]) / math.log(2), strict=True))
    names = [n for n in parts_of(case.posterior.source) if not (target and n == target.node)]
    if missing := now.skipped.intersection(names):
        notes.append(f"In a tree this large, {counted(len(missing), 'gate')} had to be left out.")
    found = [
        Inspection(name, float(bits[name]), USUAL_COST, now.beliefs[name])
        for name in names
        if name not in missing and np.count_nonzero(beliefs_of(now, name)) > 1
    ]
    return Information(target.event if target else None, doubt, found, list(dict.fromkeys(notes)))


def _rarer(event: Event, now: Solution) -> _Supposed | None:
    """None if it is settled."""
    holds, does_not = event.chances(now)
    states = event.states if holds < does_not else ~event.states
    return _Supposed(event.node, states, min(holds, does_not)) if holds and does_not else None


def _flat(solution: Solution) -> FloatArray:
    return np.array([p for own in solution.beliefs.values() for p in own.values()])


def _in_batches(
    case: Case, now: Solution, supposed: Sequence[_Supposed], poll: Poll
) -> Iterator[tuple[FloatArray, float]]:
    solver, findings = case.solver, case.solver.lowered(case.evidence)[0]
    variables, back_end = solver.network.variables, solver.averaging
    assert back_end
    skipped = frozenset(variables[name] for name in now.skipped)
    for start in range(0, len(supposed), _AT_ONCE):
        some, weights = supposed[start : start + _AT_ONCE], dict(findings.weights)
        for item, (name, states, _) in enumerate(some):
            own = weights.get(variables[name], np.ones(len(states)))
            if own.ndim == 1:
                own = weights[variables[name]] = np.repeat(own[:, None], len(some), axis=1)
            own[:, item] *= states
        batch = back_end.evaluate(replace(findings, weights=weights, skipped=skipped), poll=poll)
        yield from ((beliefs, 0.0) for beliefs in batch.beliefs.T)


def _one_by_one(
    case: Case, now: Solution, supposed: Sequence[_Supposed], poll: Poll
) -> Iterator[tuple[FloatArray, float]]:
    """Each query reaches into the tails that its own event comes from."""
    focus = Focus(tuple(name for name in now.nodes if name not in now.skipped))
    for name, states, _ in supposed:
        node, finding = case.nodes[name], case.evidence.get(name)
        weights = states * np.array(finding.weights(node) if finding else 1.0)
        further = Likelihood(dict(zip(node.states, weights.tolist(), strict=True)))
        solution = case.query({**case.evidence, name: further}, focus, poll)
        yield _flat(solution), solution.error


def _terms(beliefs: FloatArray, given: FloatArray, chance: float, offsets: IntArray) -> FloatArray:
    """Each state's share of its node's information, in nats. None is negative, so none cancels."""
    moved = given - beliefs
    is_large = (beliefs > 0.75) & (given > 0.75)
    moved[is_large | (np.abs(moved) < _ROUNDING * beliefs)] = 0
    # A probability near 1 has lost the digits of its change, which the other states still have.
    moved -= is_large * np.repeat(np.add.reduceat(moved, offsets[:-1]), np.diff(offsets))
    otherwise = -moved * chance / (1 - chance)
    return chance * _divergence(beliefs, moved) + (1 - chance) * _divergence(beliefs, otherwise)


def _divergence(p: FloatArray, moved: FloatArray) -> FloatArray:
    """q log(q / p) − q + p, for q = p + moved."""
    with np.errstate(all="ignore"):
        q, ratio = np.maximum(p + moved, 0), moved / p
        direct = np.where(q > 0, q * np.log1p(ratio) - moved, p)
        series = moved * ratio * (1 / 2 - ratio / 6 + ratio**2 / 12)
        return np.where(p > 0, np.where(np.abs(ratio) < _SERIES_BELOW, series, direct), 0)
