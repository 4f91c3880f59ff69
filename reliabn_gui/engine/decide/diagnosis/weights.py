"""How far each finding moved the target, found by leaving it out."""

import math
from typing import NamedTuple

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.decide.diagnosis.case import Case, Event
from reliabn_gui.engine.decide.target import Target
from reliabn_gui.engine.solver import Focus
from reliabn_gui.model.errors import ImpossibleEvidenceError, ModelError

_ROUNDING = 1e-12


class Weighed(NamedTuple):
    node: str
    without: float
    """The event's probability given all the other findings; NaN if they cannot hold alone."""
    change: float
    weight: float
    """Of evidence: the natural logarithm of the factor by which it multiplies the odds."""


class Weights(NamedTuple):
    node: str
    event: str
    probability: float
    ranked: list[Weighed]
    """The heaviest first, whether for or against."""
    notes: list[str]


def weights(case: Case, target: Target, poll: Poll) -> Weights:
    """For a target that was itself found, the chief suspect stands in."""
    if not case.evidence:
        raise ModelError("There are no findings to weigh.")
    event, notes = case.event(target), case.notes
    if case.is_found(event) and (suspect := _suspect(case)):
        notes.append(
            f"{target.node} has a finding of its own, so the fault that the findings "
            f"{'raise' if _is_raised(case, suspect) else 'move'} most stands in for the target."
        )
        event = suspect
    focus, ranked, needed = Focus((event.node,)), [], []
    is_known = event.node not in case.after.skipped
    solution = case.after if is_known else case.query(case.evidence, focus, poll)
    now, error = event.chances(solution), solution.error
    for name in case.evidence:
        try:
            others = case.query({n: f for n, f in case.evidence.items() if n != name}, focus, poll)
        except ImpossibleEvidenceError:
            notes.append(f"The other findings need {name} to be forced, so that cannot be weighed.")
            needed.append(Weighed(name, math.nan, math.nan, math.nan))
            continue
        ranked.append(_weighed(name, now, event.chances(others)))
        error = max(error, others.error)
    ranked.sort(key=lambda each: (-round(abs(each.weight), 10), -abs(each.change)))
    if error:
        notes.append(
            f"The probabilities have a Monte Carlo error of up to {error:.1%} of their value, so "
            f"a weight below about {3 * error:.2g} may be noise."
        )
    return Weights(event.node, event.words, now[0], ranked + needed, notes)


def _suspect(case: Case) -> Event | None:
    """The fault that the findings raise most, or else lower most; if possible, one in doubt."""

    def change(fault: Event) -> float:
        return float(f"{fault.chances(case.after)[0] - fault.chances(case.before)[0]:.9g}")

    faults = [fault for fault in case.faults if not case.is_found(fault)]
    faults = [fault for fault in faults if all(fault.chances(case.after))] or faults
    if any(_is_raised(case, fault) for fault in faults):
        return max(faults, key=change)
    return max(faults, key=lambda fault: abs(change(fault)), default=None)


def _is_raised(case: Case, fault: Event) -> bool:
    noise = _ROUNDING + 3 * max(case.after.error, case.before.error)
    return fault.chances(case.after)[0] > fault.chances(case.before)[0] * (1 + noise)


def _weighed(name: str, now: tuple[float, float], without: tuple[float, float]) -> Weighed:
    weight = (
        0.0 if _log_odds(*now) == _log_odds(*without) else _log_odds(*now) - _log_odds(*without)
    )
    if abs(weight) < _ROUNDING:
        return Weighed(name, without[0], 0.0, 0.0)
    change = now[0] - without[0] if now[0] < 0.5 else without[1] - now[1]
    return Weighed(name, without[0], change, weight)


def _log_odds(holds: float, does_not: float) -> float:
    if holds and does_not:
        return math.log(holds) - math.log(does_not)
    return math.inf if holds else -math.inf
