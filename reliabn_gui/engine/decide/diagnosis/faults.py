"""The faults in order of their probability."""

from collections.abc import Iterator
from typing import NamedTuple

from reliabn_gui.engine.beliefs import Whiskers
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.decide.diagnosis.case import Case, Event
from reliabn_gui.model.errors import TooLargeError


class Fault(NamedTuple):
    node: str
    event: str
    """In words, as in 'Pump fails'."""
    probability: float
    interval: tuple[float, float] | None
    """None where no uncertain number bears on it."""
    before: float
    is_found: bool
    """A finding on the node itself settles it."""


class Faults(NamedTuple):
    ranked: list[Fault]
    """The most probable first, and those that were found last."""
    notes: list[str]


def _by_probability(case: Case) -> list[Event]:
    def order(fault: Event) -> tuple[bool, float, float]:
        holds, does_not = (float(f"{p:.12g}") for p in fault.chances(case.after))
        return case.is_found(fault), -holds, does_not

    return sorted(case.faults, key=order)


def ranked_faults(case: Case, poll: Poll) -> Faults:
    whiskers, notes = None, [*case.notes, case.before.warning, *case.notes_on_faults]
    if case.solver.is_uncertain:
        try:
            whiskers = Whiskers.of(case.after, case.settings, poll)
            notes.append(whiskers.spread.warning)
        except TooLargeError as error:
            notes.append(str(error))
    return Faults(list(_faults(case, whiskers)), list(dict.fromkeys(filter(None, notes))))


def _faults(case: Case, whiskers: Whiskers | None) -> Iterator[Fault]:
    for fault in _by_probability(case):
        named = zip(case.nodes[fault.node].states, fault.states, strict=True)
        states = [state for state, counts in named if counts]
        yield Fault(
            fault.node,
            fault.words,
            fault.chances(case.after)[0],
            whiskers.interval(fault.node, *states) if whiskers and states else None,
            fault.chances(case.before)[0],
            case.is_found(fault),
        )
