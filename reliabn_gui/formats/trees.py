"""What the readers of fault trees share: nodes with the states Working and Failed."""

from collections.abc import Collection, Iterable, Sequence

from reliabn_gui.model.definitions.base import Definition
from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.nodes import Node
from reliabn_gui.model.numbers import remainder
from reliabn_gui.model.wording import unused_name

STATES = ("Working", "Failed")
AND, OR, NOT, XOR = Gate("and"), Gate("or"), Gate("not"), Gate("xor")
_FAILURE = frozenset(STATES[1:])


def event(name: str, definition: Definition, parents: Iterable[str] = (), label: str = "") -> Node:
    return Node(
        name=name,
        states=STATES,
        failure_states=_FAILURE,
        definition=definition,
        parents=tuple(parents),
        label=label,
    )


def chance(probability: float) -> Table:
    return Table([remainder([probability]), probability])


class Helpers:
    """Nodes that a file implies but does not name. Equal ones are made once."""

    def __init__(self, taken: Collection[str]) -> None:
        self.nodes: list[Node] = []
        self.repeating: dict[str, None] = {}
        """The gates that count one input several times."""
        self._taken = set(taken)
        self._made: dict[tuple[object, ...], str] = {}
        self._counts: dict[str, int] = {}

    def add(self, wanted: str, definition: Definition, parents: Sequence[str] = ()) -> str:
        name = unused_name(wanted, self._taken)
        self._taken.add(name)
        self.nodes.append(event(name, definition, parents))
        return name

    def gate(self, owner: str, gate: Gate, parents: Sequence[str]) -> str:
        key = (gate, frozenset(parents))
        if key not in self._made:
            if gate == NOT:
                wanted = f"not {parents[0]}"
            else:
                self._counts[owner] = self._counts.get(owner, 0) + 1
                wanted = f"{owner} part {self._counts[owner]}"
            self._made[key] = self.add(wanted, gate, parents)
        return self._made[key]

    def inputs(self, owner: str, gate: Gate, names: Sequence[str]) -> list[str]:
        """A node cannot have one parent twice, so where repeats count, copies stand for them."""
        distinct = list(dict.fromkeys(names))
        if len(distinct) == len(names) or gate.logic in ("and", "or"):
            return distinct
        self.repeating[owner] = None
        seen: dict[str, int] = {}
        inputs = []
        for name in names:
            seen[name] = seen.get(name, 0) + 1
            if seen[name] > 1 and (name, seen[name]) not in self._made:
                self._made[name, seen[name]] = self.add(f"{name} copy {seen[name]}", OR, [name])
            inputs.append(self._made.get((name, seen[name]), name))
        return inputs
