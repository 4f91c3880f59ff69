"""A node's states from slice to slice, and the number of slices until it fails."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.slices.query import mean_of, weights_of
from reliabn_gui.engine.slices.solver import SliceSolver, error_warning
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
    """None if too much lies beyond the last entry to tell."""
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
    drawn = query.drawn(wanted)
    log_zs, beliefs = np.broadcast_to(drawn.log_z, (len(numbers), len(drawn.log_z))), drawn.beliefs
    if not smoothed and evidence:
        parts = [each.filtered(wanted) for each in query.recursions(drawn.values)]
        log_zs, beliefs = (np.hstack(each) for each in zip(*parts, strict=True))
    means, ends = [], []
    for log_z, own in zip(log_zs, np.split(beliefs, len(numbers)), strict=True):
        poll()
        spread = Spread(own, weights_of(drawn.log_weights + log_z), 1.0)
        means.append(mean_of(own, spread.weights))
        ends += [spread.intervals(settings.level)] if len(log_z) > 1 else []
    warnings = (error_warning(np.ravel(means), drawn.errors), spread.warning if ends else "")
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
    drawn = query.drawn(dict.fromkeys((start, start + 1), (name,)), start + _USUAL_LIFE)
    is_uncertain, weights = len(drawn.log_z) > 1, weights_of(drawn.log_weights + drawn.log_z)
    given = np.where(drawn.log_z > -np.inf, drawn.log_z, 0)
    failing, tails = np.array(node.failing, float), (1 + settings.level * np.array([-1, 1])) / 2
    runs = [each.first_failures(name, failing, start) for each in query.recursions(drawn.values)]
    longest = max(_LONGEST[is_uncertain], slicing.count - start)
    failed, chances, lasting, ends = np.zeros(len(weights)), [], [], []
    for parts in itertools.islice(zip(*runs, strict=True), longest):
        fails, works = np.exp(np.hstack(parts) - given)
        failed = np.minimum(failed + fails, 1)
        chances.append(fails @ weights)
        lasting.append(works @ weights)
        ends += (
            [weighted_quantiles(failed[None], weights, tails.tolist())[0]] if is_uncertain else []
        )
        if lasting[-1] < _NEGLIGIBLE[is_uncertain]:
            break
    warnings = [error_warning(mean_of(drawn.beliefs, weights), drawn.errors)]
    warnings += [Spread(drawn.beliefs, weights, 1.0).warning] * is_uncertain
    if left_out := len(evidence) - len(used):
        warnings.append(
            f"It leaves out {counted(left_out, 'finding')} after {slicing.name} {start}."
        )
    return RemainingLife(
        name,
        start,
        np.array(chances),
        np.minimum(np.cumsum(chances), 1),
        np.array(ends) if is_uncertain else None,
        float(lasting[-1]),
        _mean(lasting),
        tuple(filter(None, warnings)),
    )


def _mean(lasting: list[float]) -> float | None:
    """The sum of the probabilities of lasting, unless what is left of it may matter."""
    total = float(np.sum(lasting))
    return total if lasting[-1] * len(lasting) <= _MOST_LEFT_OUT * total else None
