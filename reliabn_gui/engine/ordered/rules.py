"""What one failure does to a module. Members go by their place, and sets of them are bit masks."""

from typing import Literal, NamedTuple

NONE = -1


class Part(NamedTuple):
    is_constant: bool
    """It has failed from the start or never does, and the network says which."""
    may_start_failed: bool
    is_memoryless: bool
    dormancy: float
    after: int
    """The members that must have failed before its life starts."""


class Rule(NamedTuple):
    kind: Literal["count", "priority", "spare"]
    inputs: tuple[int, ...]
    needed: int = 0


class State(NamedTuple):
    failed: int
    out_of_order: int
    in_use: tuple[int, ...]
    """For each rule: a spare gate's input, or else NONE."""


class Rules(NamedTuple):
    """All that decides a module's chain. The parts come first, and then a member for each rule."""

    parts: tuple[Part, ...]
    gates: tuple[Rule, ...]
    dependencies: tuple[tuple[int, ...], ...]
    """The trigger, and then its dependents."""
    shown: int
    """The members whose state the module gives to the network."""


class Cascade:
    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._gates = [
            (place, 1 << (len(rules.parts) + place), sum(1 << each for each in rule.inputs), rule)
            for place, rule in enumerate(rules.gates)
        ]
        primaries = (r.inputs[0] if r.kind == "spare" else NONE for r in rules.gates)
        self.new = State(0, 0, tuple(primaries))
        self.has_ties = False
        """Some result so far rests on which of two gates comes first."""
        self._is_contested = False

    def after(self, state: State, failures: int) -> State:
        """When these parts have failed through one event, and their dependents after them."""
        self._is_contested = False
        found = self._settled(state, failures, 1)
        if self._is_contested and not self.has_ties:
            self.has_ties = found != self._settled(state, failures, -1)
        return found

    def _settled(self, state: State, failures: int, direction: int) -> State:
        while True:
            state = self._passed_up(state, failures, direction)
            due = [
                waiting[0]
                for trigger, *dependents in self._rules.dependencies[::direction]
                if state.failed >> trigger & 1
                if (waiting := [each for each in dependents if not state.failed >> each & 1])
            ]
            if not due:
                return state
            self._is_contested |= len(due) > 1
            failures = 1 << due[0]

    def _passed_up(self, state: State, failures: int, direction: int) -> State:
        failed, out_of_order, in_use = state.failed | failures, state.out_of_order, [*state.in_use]
        if direction < 0:
            for place, _, _, rule in reversed(self._gates):
                if rule.kind == "spare" and in_use[place] != NONE:
                    _claim(in_use, place, rule, failed)
        claims = 0
        for place, own, inputs, rule in self._gates:
            if (failed | out_of_order) & own or not failed & inputs:
                continue
            count = (failed & inputs).bit_count()
            if rule.kind == "count":
                failed |= own * (count >= rule.needed)
            elif rule.kind == "spare":
                claims += _claim(in_use, place, rule, failed)
                failed |= own * (in_use[place] == NONE)
            elif not all(failed >> each & 1 for each in rule.inputs[:count]):
                out_of_order |= own
            elif count == len(rule.inputs):
                failed |= own
        self._is_contested |= claims > 1
        return State(failed, out_of_order, tuple(in_use))


def _claim(in_use: list[int], place: int, rule: Rule, failed: int) -> bool:
    """Whether the gate had to look for a spare."""
    if in_use[place] == NONE or not failed >> in_use[place] & 1:
        return False
    free = (each for each in rule.inputs[1:] if not failed >> each & 1 and each not in in_use)
    in_use[place] = next(free, NONE)
    return True
