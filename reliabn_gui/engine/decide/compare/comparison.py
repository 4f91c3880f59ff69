"""Each scenario against a baseline."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.decide.compare.outcome import Outcome, Setup, outcome_or_problem
from reliabn_gui.engine.decide.compare.pairs import paired, weights_of
from reliabn_gui.engine.decide.target import Target, can_fail
from reliabn_gui.engine.parallel import mapped
from reliabn_gui.engine.uncertainty.spread import effective_draws, weighted_quantiles
from reliabn_gui.model.changes import Defined
from reliabn_gui.model.definitions.ordered import OrderDependent
from reliabn_gui.model.errors import ModelError, ReliaBNError
from reliabn_gui.model.findings import Forced
from reliabn_gui.model.model import Model, Scenario
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.values import FloatArray
from reliabn_gui.model.wording import listed

AS_IT_STANDS = Scenario(evidence={})
_ROUNDING = 1e-11
_NOTABLE_SHARE = 0.1

Interval = tuple[float, float]
Outcomes = Mapping[str | None, Outcome | ReliaBNError]
"""By scenario. None is the model as it stands, without findings."""


class Shift(NamedTuple):
    """Of a node's probability of failure, or else of the state that moves most."""

    state: str | None
    baseline: float
    probability: float


@dataclass(frozen=True, kw_only=True)
class Compared:
    """One scenario. Each interval is None where nothing varies."""

    probability: float
    interval: Interval | None
    difference: float
    """Its probability less the baseline's."""
    difference_interval: Interval | None
    ratio: float | None
    """Its probability over the baseline's; None if that is 0."""
    ratio_interval: Interval | None
    better: float
    worse: float
    """The probabilities that it beats the baseline and that it is beaten. The rest is a tie."""
    error: float
    """The relative Monte Carlo error of `probability`, at most."""
    nodes: Mapping[str, Shift] = field(repr=False)
    """For the nodes that differ."""


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Scenarios side by side. The model as it stands goes by None."""

    target: Target
    level: float
    lower_is_better: bool
    """Unless the target is a node's only working state."""
    is_judged: bool
    """The target is a failure or its absence. If not, `better` only means lower."""
    baseline: str | None
    scenarios: Mapping[str | None, Compared]
    """The baseline comes first."""
    left_out: Mapping[str | None, str]
    """Those that cannot be computed, with the reason."""
    notes: Sequence[str]
    draws: int
    """The fewest that any scenario with an interval has, counted as effective ones."""


def title_of(name: str | None) -> str:
    return "The model as it stands" if name is None else name


def chosen(model: Model, names: Sequence[str], baseline: str | None) -> dict[str | None, Scenario]:
    """The baseline and the named scenarios, or with no names all, and the model as it stands."""
    if not model.scenarios:
        raise ModelError("The model has no scenarios to compare.")
    wanted = [baseline, *names] if names else [baseline, None, *model.scenarios]
    return {name: AS_IT_STANDS if name is None else model.get_scenario(name) for name in wanted}


def compare(
    setup: Setup,
    model: Model,
    names: Sequence[str],
    baseline: str | None,
    executor: Executor | None,
) -> Comparison:
    """A scenario that was asked for by name must not be left out."""
    scenarios = chosen(model, names, baseline)
    found = compared(setup, scenarios, sweep(setup, scenarios, executor), baseline)
    for name in (name for name in names if name in found.left_out):
        raise ModelError(f"In the scenario {name!r}: {found.left_out[name]}")
    return found


def sweep(
    setup: Setup,
    scenarios: Mapping[str | None, Scenario],
    executor: Executor | None = None,
    poll: Poll = keep_going,
    progress: Callable[[float], None] | None = None,
) -> Outcomes:
    if setup.present.source.is_dynamic:
        raise ModelError("Comparing needs an ordinary network. Unroll the model first.")
    setup.target.states(setup.present.source)
    found: dict[str | None, Outcome | ReliaBNError] = {}
    results = mapped(partial(outcome_or_problem, setup), scenarios.values(), executor, poll)
    for name, result in zip(scenarios, results, strict=True):
        found[name] = result
        if progress:
            progress(len(found) / len(scenarios))
    return found


def compared(
    setup: Setup, scenarios: Mapping[str | None, Scenario], outcomes: Outcomes, baseline: str | None
) -> Comparison:
    if isinstance(base := outcomes[baseline], ReliaBNError):
        raise base if baseline is None else ModelError(f"In the baseline {baseline!r}: {base}")
    nodes, target, level = setup.present.source, setup.target, setup.settings.level
    node = nodes[target.node]
    working = set(node.states) - node.failure_states
    is_wanted = can_fail(node) and working == {target.state}
    found, left_out, notes = {}, {}, list(base.notes)
    shifted, rough, unlike, refitted = [], [], [], []
    for name in dict.fromkeys([baseline, *outcomes]):
        title, scenario = title_of(name), scenarios[name]
        notes.append(scenario.warning(title))
        if isinstance(own := outcomes[name], ReliaBNError):
            left_out[name] = str(own)
            notes.append(f"{title!r} is left out. {own}")
            continue
        notes += [f"In {title!r}: {note}" for note in own.notes if note not in base.notes]
        reach = _reach(nodes, scenarios[baseline], scenario, base.is_refitted or own.is_refitted)
        found[name] = _against(base, own, setup, reach, is_wanted)
        if name == baseline:
            continue
        pairs, difference = paired(base, own), found[name].difference
        by_draws = float((pairs.other - pairs.baseline) @ pairs.weights)
        is_rough = abs(by_draws - difference) > _NOTABLE_SHARE * abs(difference) > 0
        rough += [repr(title)] * bool(is_rough and (base.error or own.error))
        shifted += [repr(title)] * pairs.are_shifted
        usual = scenarios[baseline]
        is_mixed = scenario.evidence != usual.evidence and scenario.changes != usual.changes
        unlike += [repr(title)] * is_mixed
        refitted += [repr(title)] * (own.is_refitted or base.is_refitted)
    remarks = {
        "Both the findings and the design of {} differ from the baseline’s.": unlike,
        "For {}, a changed prior is paired with the old one by rank: the difference shows what "
        "the prior does to the answer, and no other part is built.": refitted,
        "The findings weigh the draws of {} unlike the baseline’s, so equal shares of weight "
        "are paired.": shifted,
        "For {}, the Monte Carlo error may be over a tenth of the difference. "
        "Go by its interval.": rough,
    }
    notes += [text.format(listed(names, 3)) for text, names in remarks.items() if names]
    drawn = (own for own in outcomes.values() if isinstance(own, Outcome) and len(own.draws) > 1)
    counts = [round(effective_draws(weights_of(own.log_weights))) for own in drawn]
    return Comparison(
        draws=min(counts, default=0),
        target=target,
        level=level,
        lower_is_better=not is_wanted,
        is_judged=is_wanted or target.state not in working,
        baseline=baseline,
        scenarios=found,
        left_out=left_out,
        notes=list(dict.fromkeys(filter(None, [setup.present.warning, *notes]))),
    )


def _reach(nodes: Nodes, one: Scenario, other: Scenario, is_refitted: bool) -> dict[str, bool]:
    """The nodes that can differ at all, and whether each lies downstream of what is changed.

    In the others, any difference is Monte Carlo noise.
    """
    changed = [
        name
        for name in nodes
        if one.changes.get(name) != other.changes.get(name)
        or one.evidence.get(name) != other.evidence.get(name)
    ]
    reached = set(nodes.with_effects(changed))
    seen = [n for s in (one, other) for n, each in s.evidence.items() if type(each) is not Forced]
    is_wide = not reached.isdisjoint(seen) or (is_refitted and one.changes != other.changes)
    # An order-dependent gate also acts on its inputs.
    defined = (c for s in (one, other) for c in s.changes.values() if isinstance(c, Defined))
    is_ordered = nodes.ordered or any(isinstance(c.definition, OrderDependent) for c in defined)
    return {name: name in reached for name in (nodes if is_wide or is_ordered else reached)}


def _against(
    base: Outcome, own: Outcome, setup: Setup, reach: Mapping[str, bool], is_wanted: bool
) -> Compared:
    level, pairs = setup.settings.level, paired(base, own)
    is_same = setup.target.node not in reach or _is_tie(base.probability, own.probability)
    probability = base.probability if is_same else own.probability
    other = pairs.other if setup.target.node in reach else pairs.baseline
    other = np.where(_is_tie(pairs.baseline, other), pairs.baseline, other)
    gaps, weights = other - pairs.baseline, pairs.weights
    lower, higher = (
        min(float(weights[side].sum() / weights.sum()), 1) for side in (gaps < 0, gaps > 0)
    )
    with np.errstate(all="ignore"):
        ratios = np.minimum(np.where(gaps == 0, 1, other / pairs.baseline), 1e300)
    return Compared(
        probability=probability,
        interval=_interval(own.draws, weights_of(own.log_weights), level),
        difference=probability - base.probability,
        difference_interval=_interval(gaps, weights, level),
        ratio=probability / base.probability if base.probability else None,
        ratio_interval=_interval(ratios, weights, level) if base.probability else None,
        better=higher if is_wanted else lower,
        worse=lower if is_wanted else higher,
        error=own.error,
        nodes=_shifts(base, own, setup, reach),
    )


def _is_tie(one: FloatArray | float, other: FloatArray | float) -> Any:
    return np.abs(np.subtract(one, other)) <= _ROUNDING * np.maximum(one, other)


def _interval(values: FloatArray, weights: FloatArray, level: float) -> Interval | None:
    if np.ptp(values[weights > 0]) <= _ROUNDING * np.abs(values[weights > 0]).max():
        return None
    ends = weighted_quantiles(values[None], weights, [(1 - level) / 2, (1 + level) / 2])
    return float(ends[0, 0]), float(ends[0, 1])


def _shifts(
    base: Outcome, own: Outcome, setup: Setup, reach: Mapping[str, bool]
) -> dict[str, Shift]:
    nodes, found = setup.present.source, {}
    for name in (name for name in own.beliefs if name in reach and name in base.beliefs):
        before, after, target = base.beliefs[name], own.beliefs[name], Target(name)
        if name == setup.target.node:
            target = setup.target
        elif not can_fail(nodes[name]):
            target = Target(name, max(before, key=lambda s: round(abs(after[s] - before[s]), 12)))
        old, new = (target.among(nodes, each.beliefs) for each in (base, own))
        noise = max(base.error, own.error) * min(old, 1 - old)
        is_clear = reach[name] or name == setup.target.node or abs(new - old) > noise
        if is_clear and not _is_tie(old, new):
            found[name] = Shift(target.state, old, new)
    return found
