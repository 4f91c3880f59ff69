"""All the work for one scenario, which is the same in any process."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from reliabn_gui.engine import large_q
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.decide.compare.design import Design, design_of
from reliabn_gui.engine.decide.compare.draws import drawn_at
from reliabn_gui.engine.decide.target import Target
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.ordered.accuracy import on_draws
from reliabn_gui.engine.ordered.lowering import Patterns
from reliabn_gui.engine.relevance import solver_for
from reliabn_gui.engine.solver import Focus, Solution, Solver
from reliabn_gui.engine.uncertainty.joint import CHAINS, JointTables
from reliabn_gui.engine.uncertainty.spread import Spread
from reliabn_gui.model.errors import ReliaBNError, TooLargeError
from reliabn_gui.model.findings import Finding
from reliabn_gui.model.model import Scenario, Settings
from reliabn_gui.model.numbers import format_bytes
from reliabn_gui.model.values import FloatArray


@dataclass(frozen=True)
class Setup:
    """What all the scenarios of one comparison share."""

    present: Posterior
    target: Target
    settings: Settings
    memory_limit: int


@dataclass(frozen=True, eq=False)
class Outcome:
    probability: float
    error: float
    """Its relative Monte Carlo error, at most."""
    draws: FloatArray
    log_weights: FloatArray
    """log P(evidence) for each draw, up to a constant. Both have one entry if nothing varies."""
    beliefs: Mapping[str, Mapping[str, float]]
    """Of the nodes that could be computed in passing."""
    is_refitted: bool
    notes: list[str] = field(default_factory=list)


def outcome_or_problem(setup: Setup, scenario: Scenario, poll: Poll) -> Outcome | ReliaBNError:
    try:
        return _outcome(setup, scenario, poll)
    except ReliaBNError as error:
        return error.with_traceback(None)


def _outcome(setup: Setup, scenario: Scenario, poll: Poll) -> Outcome:
    design = design_of(setup.present, scenario.changes, setup.memory_limit, poll)
    solution, source = _solution(setup, design, scenario.evidence, poll), setup.present.source
    known = (name for name in source if name in solution.nodes and name not in solution.skipped)
    beliefs = {name: solution.beliefs[name] for name in known}
    probability = setup.target.among(source, beliefs)
    notes = [*design.notes, solution.warning]
    notes.append(
        large_q.in_beliefs(solution.solver.nodes, solution.beliefs) * (not scenario.evidence)
    )
    draws, logs = np.array([probability]), np.zeros(1)
    if solution.solver.is_uncertain:
        draws, logs = _drawn(setup, design, solution.solver, scenario.evidence, poll)
        if (total := float(np.logaddexp.reduce(logs))) == -math.inf:
            raise TooLargeError("No draw makes the evidence possible, so there are no intervals.")
        true = solution.log_p_evidence - solution.solver.lowered(scenario.evidence)[1]
        coverage = math.exp(min(total - math.log(len(logs)) - true, 700))
        cut = on_draws(len(logs)) * (len(logs) < setup.settings.draws)
        notes.append(Spread(draws[None], np.exp(logs - total), coverage, cut).warning)
    is_refitted = design.fitted is not setup.present
    return Outcome(
        probability, solution.error, draws, logs, beliefs, is_refitted, [n for n in notes if n]
    )


def _solution(
    setup: Setup, design: Design, evidence: Mapping[str, Finding], poll: Poll
) -> Solution:
    posterior, settings, limit = design.posterior, setup.settings, setup.memory_limit
    nodes, joint = posterior.at(settings.time)
    try:
        solver = Solver(nodes, limit, None, poll, joint, Focus((setup.target.node,), spare=1))
        return solver.query(evidence, poll, settings.seed)
    except TooLargeError:
        solver = solver_for(posterior, [setup.target.node, *evidence], settings.time, limit, poll)
        return solver.query(evidence, poll, settings.seed)


def _drawn(
    setup: Setup, design: Design, solver: Solver, evidence: Mapping[str, Finding], poll: Poll
) -> tuple[FloatArray, FloatArray]:
    """The target's probability and log P(evidence), for each draw."""
    count, back_end, target = setup.settings.draws, solver.back_end, setup.target
    rounded = -(-count // CHAINS) * CHAINS
    needed = 8 * rounded * 3 * design.posterior.atoms.count
    if needed + back_end.memory > setup.memory_limit:
        raise TooLargeError(
            f"Pairing {count:,} draws needs {format_bytes(needed + back_end.memory)} of memory; "
            f"the memory limit is set to {format_bytes(setup.memory_limit)}."
        )
    nodes, joint = drawn_at(design, setup.present, setup.settings.time, rounded, poll)
    assert joint
    modules = (node.definition for node in nodes.values())
    count = min([count, *(m.most_draws or count for m in modules if isinstance(m, Patterns))])
    tables = JointTables(solver.network, joint)
    findings = solver.focused(solver.lowered(evidence)[0], Focus((target.node,)), poll)
    first = back_end.offsets[solver.network.variables[target.node]]
    places = first + np.flatnonzero(target.states(setup.present.source))
    draws, logs = np.empty((2, count))
    chunk = back_end.items_within(setup.memory_limit - needed)
    for start in range(0, count, chunk):
        poll()
        numbers = np.arange(start, min(start + chunk, count))
        varying = tables.filled({}, back_end.tables, joint.values(numbers))
        batch = back_end.evaluate(findings, varying, poll=poll)
        draws[numbers], logs[numbers] = batch.beliefs[places].sum(axis=0), batch.log_z
    return np.nan_to_num(draws), logs
