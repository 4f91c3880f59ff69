"""What experts say at any level of the system, which no single node's prior can hold."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from reliabn_gui.model.data.base import DataSet
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.parameter import LARGEST, Parameter, Value, above, within
from reliabn_gui.model.life.units import checked_time
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.priors.base import Scalar, check_number
from reliabn_gui.model.priors.prior import Prior
from reliabn_gui.model.values import FrozenMap
from reliabn_gui.model.variable import StateChange, check_name

USUAL_WEIGHT = Parameter.of("gamma", 5, 1)


@dataclass(frozen=True)
class StatedRate:
    expert: str
    node: str
    rate: float

    def __post_init__(self) -> None:
        check_name(self.expert, "The expert")
        check_number(self.rate, "A stated failure rate", 1 / LARGEST, LARGEST)


@dataclass(frozen=True, kw_only=True)
class StatedRates(DataSet):
    """Each counts as the mean of as many lifetimes as its expert's weight."""

    title = "Experts’ rates"

    lines: tuple[StatedRate, ...] = ()
    weights: Mapping[str, Value] = field(default_factory=FrozenMap)
    """Of each expert who states a rate. Those not given get the usual one."""

    def __post_init__(self) -> None:
        weights = {
            expert: above(self.weights.get(expert, USUAL_WEIGHT), 0, f"The weight of {expert}")
            for expert in self.experts
        }
        object.__setattr__(self, "weights", FrozenMap(weights))

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def units(self) -> int:
        return len(self.lines)

    @property
    def observed(self) -> list[str]:
        return list(dict.fromkeys(line.node for line in self.lines))

    @property
    def experts(self) -> list[str]:
        return list(dict.fromkeys(line.expert for line in self.lines))

    @property
    def parameters(self) -> list[Parameter]:
        return list(within(self.weights.values()))

    def check(self, nodes: Nodes) -> None:
        for name in self.observed:
            nodes.get_node(name)

    def renamed(self, names: Mapping[str, str]) -> Self:
        lost = (f"{e.expert}’s rate for {e.node}" for e in self.lines if e.node not in names)
        lines = tuple(replace(e, node=names[e.node]) for e in self.lines if e.node in names)
        return replace(self, lines=lines, lost=(*self.lost, *lost))

    def restated(self, change: StateChange) -> Self:
        return self

    def rescaled(self, factor: float) -> Self:
        return replace(self, lines=tuple(replace(e, rate=e.rate / factor) for e in self.lines))


@dataclass(frozen=True)
class Claim:
    """A prior for the probability of a node's state."""

    node: str
    state: str
    prior: Prior
    age: float | None = None
    """It is needed if the node depends on time."""

    def __post_init__(self) -> None:
        if not isinstance(self.prior.distribution, Scalar):
            raise ModelError("Melding needs the prior of a single probability.")
        if self.age is not None:
            object.__setattr__(self, "age", checked_time(self.age, "The age"))

    @property
    def distribution(self) -> Scalar:
        assert isinstance(self.prior.distribution, Scalar)
        return self.prior.distribution


@dataclass(frozen=True, kw_only=True)
class Melding(DataSet):
    """An expert's prior on a system, to be reconciled with what the priors of its parts imply."""

    title = "System prior"
    is_prior = True

    claim: Claim | None
    """None once its node or state has been removed."""
    implied_weight: float = 0.5
    """That of the implied prior in the logarithmic pool. The expert has the rest."""

    def __post_init__(self) -> None:
        check_number(self.implied_weight, "The weight of the implied prior", 0, 1)

    def __len__(self) -> int:
        return self.units

    @property
    def units(self) -> int:
        return int(self.claim is not None)

    @property
    def observed(self) -> list[str]:
        return [self.claim.node] if self.claim else []

    @property
    def experts(self) -> list[str]:
        return [each.expert for each in self.claim.prior.opinions] if self.claim else []

    def check(self, nodes: Nodes) -> None:
        if self.claim:
            nodes.get_node(self.claim.node).index(self.claim.state)

    def renamed(self, names: Mapping[str, str]) -> Self:
        if (claim := self.claim) is None:
            return self
        return self._following(
            replace(claim, node=names[claim.node]) if claim.node in names else None
        )

    def restated(self, change: StateChange) -> Self:
        if (claim := self.claim) is None or claim.node != change.old.name:
            return self
        state = change.successor(claim.state)
        is_alone = [change.heir(each) for each in change.old.states].count(state) == 1
        return self._following(replace(claim, state=state) if state and is_alone else None)

    def rescaled(self, factor: float) -> Self:
        if (claim := self.claim) is None or not claim.age:
            return self
        return replace(self, claim=replace(claim, age=claim.age * factor))

    def _following(self, claim: Claim | None) -> Self:
        lost = () if claim else (f"the prior on {self.observed[0]}",)
        return replace(self, claim=claim, lost=(*self.lost, *lost))
