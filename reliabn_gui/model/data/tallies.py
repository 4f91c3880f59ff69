"""Data that are counts of one node's states: separate tests, and sensors' totals."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from reliabn_gui.model.data.base import DataSet, whole_number
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.units import checked_time, format_amount
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.values import FrozenMap
from reliabn_gui.model.variable import StateChange, Variable
from reliabn_gui.model.wording import counted


@dataclass(frozen=True)
class Tally:
    """How often a node was found in some states. The other trials found it in none of these."""

    node: str
    counts: Mapping[str, int]
    trials: int
    given: Mapping[str, str] = field(default_factory=FrozenMap)
    """The states that other nodes were set to. The tests say nothing about those nodes."""
    age: float | None = None
    """Of the units when they were tested. It is needed if the node depends on time."""

    def __post_init__(self) -> None:
        counts = {
            state: whole_number(count, f"The count of {self.node} = {state}")
            for state, count in self.counts.items()
        }
        object.__setattr__(self, "counts", FrozenMap(counts))
        object.__setattr__(self, "trials", whole_number(self.trials, "The number of trials"))
        object.__setattr__(self, "given", FrozenMap(self.given))
        if self.age is not None:
            object.__setattr__(self, "age", checked_time(self.age, "The age"))
        if self.rest < 0:
            raise ModelError(
                f"The counts of {self.node} add up to {sum(counts.values()):,}, "
                f"which is more than its {counted(self.trials, 'trial')}."
            )
        if self.node in self.given:
            raise ModelError(f"{self.node} cannot be both tested and set to a state.")

    @property
    def rest(self) -> int:
        return self.trials - sum(self.counts.values())

    def outcomes(self, node: Variable) -> list[tuple[tuple[str, ...], int]]:
        """The states, in the groups that were told apart, each group with its count."""
        others = tuple(state for state in node.states if state not in self.counts)
        named = [((state,), self.counts[state]) for state in node.states if state in self.counts]
        return [*named, (others, self.rest)] if others else list(named)

    def completed(self, node: Variable) -> "Tally":
        """With the count of the one state that was not named, if there is just one."""
        counts = {states[0]: count for states, count in self.outcomes(node) if len(states) == 1}
        return replace(self, counts=counts)

    def condition(self) -> str:
        return ", ".join(f"{node} = {state}" for node, state in self.given.items())

    def describe(self) -> str:
        tests = f"{counted(self.trials, 'test')} of {self.node}"
        tests += "" if self.age is None else f" at age {format_amount(self.age)}"
        return f"{tests} with {self.condition()}" if self.given else tests

    def check(self, nodes: Nodes) -> None:
        node = nodes.get_node(self.node)
        for state in self.counts:
            node.index(state)
        for name, state in self.given.items():
            nodes.get_node(name).index(state)
        if self.rest and len(self.counts) == len(node.states):
            raise ModelError(
                f"The counts of all states of {self.node} add up to "
                f"{self.trials - self.rest:,}, not to its {counted(self.trials, 'trial')}."
            )

    def renamed(self, names: Mapping[str, str]) -> "Tally | None":
        if not all(name in names for name in (self.node, *self.given)):
            return None
        given = {names[name]: state for name, state in self.given.items()}
        return replace(self, node=names[self.node], given=given)

    def restated(self, change: StateChange) -> "Tally | None":
        """None if the tests can no longer be told in the new states."""
        name = change.old.name
        if name in self.given:
            state = change.successor(self.given[name])
            return None if state is None else replace(self, given={**self.given, name: state})
        if name != self.node:
            return self
        counts: Counter[str] = Counter()
        unknown: set[str | None] = set()
        for states, count in self.outcomes(change.old):
            heirs = {change.heir(state) for state in states}
            if None in heirs and count:
                return None
            if len(heirs) > 1 and count:
                unknown |= heirs
            else:
                counts.update({heir: count for heir in heirs if heir is not None})
        return replace(self, counts={s: n for s, n in counts.items() if s not in unknown})


@dataclass(frozen=True, kw_only=True, eq=False)
class Tallies(DataSet):
    lines: tuple[Tally, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    @property
    def observed(self) -> list[str]:
        return list(dict.fromkeys(line.node for line in self.lines))

    def check(self, nodes: Nodes) -> None:
        for line in self.lines:
            line.check(nodes)

    def renamed(self, names: Mapping[str, str]) -> Self:
        return self._following(lambda line: line.renamed(names))

    def restated(self, change: StateChange) -> Self:
        return self._following(lambda line: line.restated(change))

    def rescaled(self, factor: float) -> Self:
        return self._following(lambda line: replace(line, age=line.age and line.age * factor))

    def _following(self, follow: Callable[[Tally], Tally | None]) -> Self:
        pairs = [(line, follow(line)) for line in self.lines]
        lost = (old.describe() for old, new in pairs if new is None)
        return replace(self, lines=tuple(new for _, new in pairs if new), lost=(*self.lost, *lost))


class Tests(Tallies):
    """Each test took a fresh unit, and observed one node."""

    __test__ = False  # for pytest, which goes by the name
    title = "Tests"

    @property
    def units(self) -> int:
        return sum(line.trials for line in self.lines)


class Totals(Tallies):
    """All nodes were watched in the same trials, and it is unknown which failures coincided."""

    title = "Sensor totals"

    @property
    def units(self) -> int:
        return self.lines[0].trials if self.lines else 0

    def check(self, nodes: Nodes) -> None:
        super().check(nodes)
        if len(self.observed) < len(self.lines):
            twice = Counter(line.node for line in self.lines).most_common(1)[0][0]
            raise ModelError(f"{twice} has two totals for the same trials.")
        for line in self.lines:
            if line.given:
                raise ModelError("Sensor totals cannot have nodes set to a state.")
            if line.age != self.lines[0].age:
                raise ModelError("Sensor totals cover the same trials, so they have one age.")
            if line.trials != self.units:
                raise ModelError(
                    f"Sensor totals cover the same trials, but {self.lines[0].node} has "
                    f"{self.units:,} and {line.node} has {line.trials:,}."
                )
