"""A node's states from slice to slice, and the number of slices until it fails."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.slices.first_failure import FirstFailure
from reliabn_gui.engine.slices.query import errors_of, mean_of, weights_of
from reliabn_gui.engine.slices.solver import SliceSolver, error_warning
from reliabn_gui.engine.uncertainty.sharing import WANTED_ERROR
from reliabn_gui.engine.uncertainty.spread import Spread, weighted_quantiles
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.findings import Finding, Forced
from reliabn_gui.model.model import Settings, locate
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.values import FloatArray, IntArray
from reliabn_gui.model.wording import counted

_LONGEST = {False: 10_000, True: 2_000}
_NEGLIGIBLE = {False: 1e-9, True: 1e-4}
"""How far the remaining life is followed, and down to what probability, if exact or uncertain."""
_MOST_LEFT_OUT = 0.005
_USUAL_LIFE = 300
"""For sizing the draws, before it is known how far they will be followed."""
_EARLY = 32
"""The draws are suited to failing within so many slices, where it is rarest."""


@dataclass(frozen=True, eq=False)
class Course:
    """The probabilities of a node's states over the slices. Arrays are (slice, state)."""

    node: str
    states: tuple[str, ...]
    slices: IntArray
    now: int
    """The last slice with an observation, or -1. After it, the probabilities are predictions."""
    is_smoothed: bool
    """Up to `now`, each slice uses all findings, and not just those up to itself."""
    probabilities: FloatArray
    intervals: FloatArray | None
    """With a last axis for the two ends. None if nothing is uncertain."""
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class RemainingLife:
    """Entry k of each array is about k slices after `start`; 0 means that it has failed by then."""

    node: str
    start: int
    probabilities: FloatArray
    """Of first being in a failure state in just that slice."""
    failed: FloatArray
    """Of having been in one up to that slice."""
    intervals: FloatArray | None
    """Of `failed`, as (entry, end). None if nothing is uncertain."""
    beyond: float
    """The probability of lasting beyond the last entry."""
    mean: float | None
    """None if it is infinite, or rests on lives that are too long to follow."""
    warnings: tuple[str, ...]

    def quantile(self, level: float) -> int | None:
        """The fewest slices within which it fails with this probability; None if `beyond`."""
        found = int(np.searchsorted(self.failed, level))
        return found if found < len(self.failed) else None


def last_observed(nodes: Nodes, settings: Settings, evidence: Mapping[str, Finding]) -> int:
    """-1 if no slice has an observation."""
    seen = (key for key, finding in evidence.items() if not isinstance(finding, Forced))
    numbers = (locate(nodes, settings.slicing, key)[1] for key in seen)
    return max((number for number in numbers if number is not None), default=-1)


def course_of(
    solver: SliceSolver,
    name: str,
    evidence: Mapping[str, Finding],
    settings: Settings,
    smoothed: bool = True,
    slices: Sequence[int] | None = None,
    poll: Poll = keep_going,
) -> Course:
    node = solver.nodes.get_node(name)
    numbers = sorted(set(range(settings.slicing.count) if slices is None else slices))
    for number in numbers[:1] + numbers[-1:] or [-1]:
        settings.slicing.check(number)
    wanted = dict.fromkeys(numbers, (name,))
    query = solver.ask(evidence, [name], settings, poll, followed=[name] * node.is_static)
    if smoothed or not evidence:
        drawn = query.drawn(wanted)
        alike = weights_of(drawn.log_weights + drawn.log_z)
        weights, beliefs = np.broadcast_to(alike, (len(numbers), len(alike))), drawn.beliefs
        errors = drawn.errors
    else:
        weights, beliefs, errors = query.filtered(wanted)
    means, ends, rough = [], [], ""
    for own_weights, own in zip(weights, np.split(beliefs, len(numbers)), strict=True):
        poll()
        means.append(mean_of(own, own_weights))
        if len(own_weights) > 1:
            spread = Spread(own, own_weights, 1.0)
            ends.append(spread.intervals(settings.level))
            rough = spread.warning or rough
    warnings = (error_warning(np.ravel(means), errors), rough)
    return Course(
        name,
        node.states,
        np.array(numbers),
        last_observed(solver.nodes, settings, evidence),
        smoothed,
        np.array(means),
        np.array(ends) if ends else None,
        tuple(filter(None, warnings)),
    )


def remaining_life(
    solver: SliceSolver,
    name: str,
    evidence: Mapping[str, Finding],
    settings: Settings,
    start: int | None = None,
    poll: Poll = keep_going,
) -> RemainingLife:
    """From the last observation, unless `start` is given. Later forced states are a plan."""
    nodes, slicing = solver.nodes, settings.slicing
    node = nodes.get_node(name)
    if node.is_static or len(set(node.failing)) < 2:
        raise ModelError(
            f"{name} has no remaining life: that needs a node that changes from slice to slice, "
            "with a failure state and another one."
        )
    start = max(last_observed(nodes, settings, evidence), 0) if start is None else start
    slicing.check(start)
    numbers = {key: locate(nodes, slicing, key)[1] or 0 for key in evidence}
    used = {k: f for k, f in evidence.items() if numbers[k] <= start or isinstance(f, Forced)}
    query = solver.ask(used, [name], settings, poll, observed=[name])
    failing, block = np.array(node.failing, float), query.block_behind(name)

    def runs_of(values: FloatArray) -> list[FirstFailure]:
        return [FirstFailure(r, name, failing, start, block) for r in query.recursions(values)]

    def early(values: FloatArray) -> tuple[FloatArray, FloatArray]:
        logs = np.concatenate([list(itertools.islice(r, _EARLY)) for r in runs_of(values)], axis=2)
        log_z = np.logaddexp(*logs[0])
        return log_z, np.exp(logs[:, 0] - np.nan_to_num(log_z, neginf=0)).cumsum(axis=0)

    drawn = query.suited(early, _EARLY, start + _USUAL_LIFE)
    is_uncertain, weights = len(drawn.log_z) > 1, weights_of(drawn.log_weights + drawn.log_z)
    given, runs = np.nan_to_num(drawn.log_z, neginf=0), runs_of(drawn.values)
    tails = [(1 - settings.level) / 2, (1 + settings.level) / 2]
    longest = max(_LONGEST[is_uncertain], slicing.count - start)
    failed, lived = np.zeros((2, len(weights)))
    chances, lasting, ends, errors = [], [], [], []
    for parts in itertools.islice(zip(*runs, strict=True), longest):
        fails, works = np.exp(np.hstack(parts) - given)
        failed, lived = np.minimum(failed + fails, 1), lived + works
        chances.append(fails @ weights)
        lasting.append(works @ weights)
        if is_uncertain:
            ends.append(weighted_quantiles(failed[None], weights, tails)[0])
            errors.append(errors_of(failed[None], weights).item())
        if lasting[-1] < _NEGLIGIBLE[is_uncertain]:
            break
    by_then = np.minimum(np.cumsum(chances), 1)
    warnings = [error_warning(by_then, np.append(errors, drawn.errors[-1]))] if is_uncertain else []
    warnings += [Spread(drawn.beliefs, weights, 1.0).warning] * is_uncertain
    if left_out := len(evidence) - len(used):
        warnings.append(
            f"It leaves out {counted(left_out, 'finding')} after {slicing.name} {start}."
        )
    return RemainingLife(
        name,
        start,
        np.array(chances),
        by_then,
        np.array(ends) if is_uncertain else None,
        float(lasting[-1]),
        _mean(runs, lived, fails, works, weights, len(lasting)),
        tuple(filter(None, warnings)),
    )


def _mean(
    runs: list[FirstFailure],
    lived: FloatArray,
    fails: FloatArray,
    works: FloatArray,
    weights: FloatArray,
    count: int,
) -> float | None:
    """From each draw's sum of its `count` probabilities of lasting, and its last slice.

    A share that is too small to show may last long enough to decide the mean.
    """
    solved = [run.mean_left() for run in runs]
    known = [each for each in solved if each is not None]
    is_solved = len(known) == len(solved)
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        left = works * (np.hstack(known) - 1 if is_solved else works / fails)
        lives = lived + np.where((works > 0) & (weights > 0), left, 0)
        mean = float(lives @ weights)
    if not math.isfinite(mean):
        return None
    if is_solved and errors_of(lives[None], weights).item() <= WANTED_ERROR:
        return mean
    rest = max(mean - lived @ weights, count * (works @ weights))
    return mean if rest <= _MOST_LEFT_OUT * mean else None
