"""Gates for which the order of failures matters. Their inputs are their parents, in order."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Self

from reliabn_gui.model.definitions.base import Definition, Factor
from reliabn_gui.model.definitions.gate import check_failure_logic
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.variable import Family, Rewiring, StateChange
from reliabn_gui.model.wording import counted, listed

COLD, WARM, HOT = "cold-spare", "warm-spare", "hot-spare"


class OrderDependent(Definition):
    """It has no table: the engine works it out together with all that lies beneath it."""

    noun = "order-dependent gate"
    _lone_input = "has only one input, and fails with it"

    def check(self, family: Family) -> None:
        check_failure_logic(family)

    def warnings(self, family: Family) -> list[str]:
        if not family.parents:
            return ["has no inputs, so it never fails"]
        return [self._lone_input] if len(family.parents) == 1 else []

    def factors(self, family: Family) -> list[Factor]:
        raise ModelError(
            f"The {self.noun} {family.child.name} depends on the order of failures, so it has no "
            "table."
        )

    def rewired(self, change: Rewiring) -> Self:
        return self

    def restated(self, family: Family, change: StateChange) -> Self:
        return self


@dataclass(frozen=True)
class PriorityAnd(OrderDependent):
    """Fails when all inputs have failed, in their order. Simultaneous failures are in order."""

    noun = "priority-AND gate"

    @property
    def kind(self) -> str:
        return "pand"

    def caption(self, family: Family) -> str:
        return "PAND"

    def explanation(self, family: Family) -> str:
        return (
            "Fails when all of its inputs have failed, in the order listed. Inputs that fail "
            "through the same event count as in order. Once out of order, it never fails."
        )


@dataclass(frozen=True)
class InSequence(OrderDependent):
    """Each input starts its life when the one before it fails. It fails when the last does."""

    noun = "sequence enforcer"

    @property
    def kind(self) -> str:
        return "sequence"

    def caption(self, family: Family) -> str:
        return "SEQ"

    def explanation(self, family: Family) -> str:
        return (
            "Its inputs can fail only in the order listed: each starts its life when the one "
            "before it has failed. It fails when all have, and acts even if it feeds nothing."
        )


@dataclass(frozen=True)
class Dependency(OrderDependent):
    """When the first input, the trigger, fails, the others fail straight after it, in order."""

    noun = "dependency"
    _lone_input = "has a trigger but no dependents, so it does nothing"

    @property
    def kind(self) -> str:
        return "dependency"

    def caption(self, family: Family) -> str:
        return "FDEP"

    def explanation(self, family: Family) -> str:
        return (
            "When its first input, the trigger, fails, the other inputs fail straight after it, "
            "in the order listed. It feeds no gate; its own state is that of the trigger."
        )

    def warnings(self, family: Family) -> list[str]:
        return super().warnings(family) if family.parents else ["has no trigger and no dependents"]


@dataclass(frozen=True, init=False)
class Spare(OrderDependent):
    """The first input is the primary, and the others are its spares.

    A waiting spare ages at `dormancy` times its usual speed: 0 is cold and 1 is hot. `each` gives
    the first spares, in order, dormancies of their own.
    """

    dormancy: float
    each: tuple[float, ...]

    noun = "spare gate"
    _lone_input = "has a primary but no spare, and fails with it"

    def __init__(self, dormancy: float = 0.0, each: Iterable[float] = ()) -> None:
        usual, own = _checked(dormancy), [_checked(value) for value in each]
        while own and own[-1] == usual:
            own.pop()
        object.__setattr__(self, "dormancy", usual)
        object.__setattr__(self, "each", tuple(own))

    def dormancies(self, inputs: Iterable[str]) -> dict[str, float]:
        """By spare, given the names of all inputs."""
        spares = list(inputs)[1:]
        return dict.fromkeys(spares, self.dormancy) | dict(zip(spares, self.each, strict=False))

    def with_dormancies(self, inputs: Iterable[str], changed: Mapping[str, float]) -> Self:
        """If all spares then agree, theirs becomes the gate's own value."""
        before = self.dormancies(inputs)
        each = [changed.get(name, value) for name, value in before.items()]
        if each == list(before.values()):
            return self
        return type(self)(each[0] if len(set(each)) == 1 else self.dormancy, each)

    @property
    def kind(self) -> str:
        return WARM if self.each else {0.0: COLD, 1.0: HOT}.get(self.dormancy, WARM)

    def caption(self, family: Family) -> str:
        return self.kind.replace("-", " ")

    def explanation(self, family: Family) -> str:
        waiting = {
            COLD: "A waiting spare does not age.",
            WARM: "A waiting spare ages at its dormancy times the usual speed.",
            HOT: "A waiting spare ages as if it were in use.",
        }
        return (
            "Starts on its first input. When the input in use fails, it takes the first spare "
            f"that works and is free, and fails if there is none. {waiting[self.kind]}"
        )

    def check(self, family: Family) -> None:
        super().check(family)
        if len(self.each) > (spares := len(family.parents[1:])):
            raise ModelError(
                f"{family.child.name} has {counted(spares, 'spare')}, but the dormancies "
                f"{listed(f'{value:g}' for value in self.each)}. The primary takes none."
            )

    def rewired(self, change: Rewiring) -> Self:
        old = dict(enumerate(self.each, 1))
        each = [old.get(s.position if s else 0, self.dormancy) for s in change.sources[1:]]
        return type(self)(each[0] if len(set(each)) == 1 else self.dormancy, each)


def _checked(dormancy: object) -> float:
    if (
        isinstance(dormancy, bool)
        or not isinstance(dormancy, Real)
        or not 0 <= float(dormancy) <= 1
    ):
        raise ModelError(f"A dormancy must be a number from 0 (cold) to 1 (hot), not {dormancy!r}.")
    return float(dormancy)
