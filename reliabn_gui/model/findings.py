"""What is known about the one unit under study."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.numbers import format_exact
from reliabn_gui.model.values import FrozenMap
from reliabn_gui.model.variable import StateChange, Variable
from reliabn_gui.model.wording import listed


class Finding(ABC):
    @abstractmethod
    def weights(self, node: Variable) -> list[float]:
        """A weight for each state of the node. Raises if the finding does not fit the node."""

    @abstractmethod
    def summary(self) -> str:
        """The finding without its node, as for a cell under the node's name."""

    @abstractmethod
    def restated(self, change: StateChange) -> "Finding | None":
        """The same finding in terms of the new states, or None if it has lost its meaning."""

    def describe(self, node: str) -> str:
        return f"{node} {self.summary()}"


def _only(node: Variable, state: str) -> list[float]:
    weights = [0.0] * len(node.states)
    weights[node.index(state)] = 1.0
    return weights


@dataclass(frozen=True)
class Observed(Finding):
    state: str

    def weights(self, node: Variable) -> list[float]:
        return _only(node, self.state)

    def summary(self) -> str:
        return self.state

    def describe(self, node: str) -> str:
        return f"{node} = {self.state}"

    def restated(self, change: StateChange) -> Finding | None:
        state = change.successor(self.state)
        return None if state is None else Observed(state)


@dataclass(frozen=True)
class Forced(Finding):
    """An intervention: the node is put in this state, which says nothing about its causes."""

    state: str

    def weights(self, node: Variable) -> list[float]:
        return _only(node, self.state)

    def summary(self) -> str:
        return f"forced to {self.state}"

    def restated(self, change: StateChange) -> Finding | None:
        state = change.successor(self.state)
        return None if state is None else Forced(state)


@dataclass(frozen=True, init=False)
class RuledOut(Finding):
    """The node is in none of these states."""

    states: frozenset[str]

    def __init__(self, *states: str) -> None:
        if not all(isinstance(state, str) for state in states):
            raise ModelError('RuledOut takes the names of states, as in RuledOut("ok", "slow").')
        object.__setattr__(self, "states", frozenset(states))

    def weights(self, node: Variable) -> list[float]:
        excluded = {node.index(state) for state in self.states}
        if len(excluded) == len(node.states):
            raise ModelError(f"Not every state of {node.name} can be ruled out.")
        return [float(index not in excluded) for index in range(len(node.states))]

    def summary(self) -> str:
        return "not " + " or ".join(sorted(self.states))

    def restated(self, change: StateChange) -> Finding | None:
        states = [new for state in self.states if (new := change.successor(state)) is not None]
        if change.merges or not 0 < len(states) < len(change.new.states):
            return None
        return RuledOut(*states)


@dataclass(frozen=True)
class Likelihood(Finding):
    """For every state, how probable the thing that was seen would be if that state held.

    The weights multiply the belief. Only their ratios matter to it, and they need not sum to 1.
    """

    by_state: Mapping[str, float]

    def __post_init__(self) -> None:
        try:
            weights = FrozenMap((state, float(weight)) for state, weight in self.by_state.items())
        except (TypeError, ValueError):
            raise ModelError("A likelihood needs a number for each state.") from None
        if not all(0 <= weight < math.inf for weight in weights.values()):
            raise ModelError("The weights of a likelihood must be finite and not negative.")
        if not any(weights.values()):
            raise ModelError("At least one weight of a likelihood must be above 0.")
        object.__setattr__(self, "by_state", weights)

    def weights(self, node: Variable) -> list[float]:
        for state in self.by_state:
            node.index(state)
        if missing := [state for state in node.states if state not in self.by_state]:
            raise ModelError(f"The likelihood on {node.name} lacks a weight for {listed(missing)}.")
        return [self.by_state[state] for state in node.states]

    def summary(self) -> str:
        pairs = (f"{state} {format_exact(weight)}" for state, weight in self.by_state.items())
        return f"likelihood ({', '.join(pairs)})"

    def restated(self, change: StateChange) -> Finding | None:
        if change.merges or None in change.sources:
            return None
        kept = [self.by_state[change.old.states[old]] for old in change.sources if old is not None]
        return Likelihood(dict(zip(change.new.states, kept, strict=True))) if any(kept) else None


FindingLike = Finding | str | Mapping[str, float]
"""A finding, the name of an observed state, or the weights of a likelihood."""


def as_finding(given: FindingLike) -> Finding:
    if isinstance(given, str):
        return Observed(given)
    if isinstance(given, Finding):
        return given
    if isinstance(given, Mapping):
        return Likelihood(given)
    raise ModelError(f"{given!r} is not a finding. Give the name of a state, as text.")


def describe(evidence: Mapping[str, Finding], most: int = 8) -> str:
    return listed((finding.describe(node) for node, finding in evidence.items()), most)
