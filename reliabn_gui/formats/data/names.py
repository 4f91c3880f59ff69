"""Which node or state a piece of text stands for."""

import re

from reliabn_gui.formats.data import words
from reliabn_gui.formats.data.choices import Outcome
from reliabn_gui.formats.data.words import Matcher, fold, plain
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.variable import Variable

_TRUE, _FALSE = words.YES | {"t"}, words.NO | {"f"}
_LAST_NUMBER = re.compile(r"(.*\D)([0-9]{1,9})[)\]]?")
_BEFORE_NUMBER = " @_.,:#=([-"


class Names:
    """The names, labels and states in a network."""

    def __init__(self, nodes: Nodes, slice_name: str = "slice") -> None:
        self.nodes, self.slice_name = nodes, slice_name
        self.of_nodes = Matcher(
            ((name, name) for name in nodes),
            ((node.label, name) for name, node in nodes.items()),
            ((f"{name} {node.label}", name) for name, node in nodes.items() if node.label),
        )
        self.states = list(dict.fromkeys(s for node in nodes.values() for s in node.states))
        self._folded_states = {fold(state) for state in self.states}
        if self._folded_states & _TRUE and self._folded_states & _FALSE:
            self._folded_states |= {"true", "false", "yes", "no"}
        self._matchers: dict[tuple[str, ...], Matcher] = {}

    def is_state(self, text: str) -> bool:
        """Of any node."""
        return bool(text) and fold(text) in self._folded_states

    def in_slice(self, text: str) -> tuple[str, int] | None:
        """In a dynamic network, the node and the number in 'D@3', 'D_3' or 'Damage (mission 3)'."""
        if not (self.nodes.is_dynamic and (found := _LAST_NUMBER.fullmatch(text))):
            return None
        stem = found[1].rstrip(_BEFORE_NUMBER)
        said = (w for w in (*words.SLICE, self.slice_name) if stem.lower().endswith(w.lower()))
        shorter = (stem[: -len(word)].rstrip(_BEFORE_NUMBER) for word in sorted(said))
        name = next(filter(None, map(self.of_nodes.one, [stem, *shorter])), None)
        return (name, int(found[2])) if name and self.nodes.is_sliced(name) else None

    def state(self, node: Variable, text: str) -> str | None:
        """The state that is so named; `True` and `yes` name a state T."""
        if node.states not in self._matchers:
            self._matchers[node.states] = Matcher((state, state) for state in node.states)
        if (state := self._matchers[node.states].one(text)) is not None:
            return state
        word = fold(text)
        return truth_named(node, word in _TRUE) if word in _TRUE | _FALSE else None


def truth_named(node: Variable, truth: bool) -> str | None:
    true, false = ([s for s in node.states if fold(s) in family] for family in (_TRUE, _FALSE))
    return (true if truth else false)[0] if len(true) == len(false) == 1 else None


def states_meaning(node: Variable, outcome: Outcome) -> list[str]:
    """By the node's failure states or, if it has none, by what its states are called."""
    if node.failure_states:
        return [s for s in node.states if (s in node.failure_states) == (outcome == "failed")]
    return [state for state in node.states if words.outcome_of(fold(state)) == outcome]


def is_unobserved(text: str) -> bool:
    return plain(text) in words.NOT_OBSERVED_MARKS or fold(text) in words.NOT_OBSERVED
