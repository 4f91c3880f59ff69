"""An uncertain number, with who was asked what about it and what they answered."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, Literal, TypeVar

from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.priors.base import Distribution, check_number
from reliabn_gui.model.priors.pools import linear_pool, logarithmic_pool
from reliabn_gui.model.values import FrozenMap
from reliabn_gui.model.variable import check_name

Pool = Literal["linear", "logarithmic"]
Weighting = Literal["equal", "typed", "calibrated"]
D = TypeVar("D")
S = TypeVar("S", bound="Stated[Any]")


@dataclass(frozen=True)
class Answer:
    """The way of asking, and the text of each field just as it was typed."""

    method: str
    fields: Mapping[str, str] = field(default_factory=FrozenMap)

    def __post_init__(self) -> None:
        object.__setattr__(self, "fields", FrozenMap(self.fields))


@dataclass(frozen=True)
class Stated(Generic[D]):
    """What one source says of a number."""

    distribution: D
    """Kept beside the answer, so that a better way of fitting never changes a saved model."""
    answer: Answer | None = None
    expert: str = ""
    reasoning: str = ""
    date: str = ""
    weight: float = 1.0

    def __post_init__(self) -> None:
        check_number(self.weight, "An expert’s weight", 0, 1e100)


@dataclass(frozen=True)
class Opinion(Stated[Distribution]):
    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.distribution.is_computable:
            raise ModelError(f"{self.distribution.describe()} is too narrow to compute with.")


@dataclass(frozen=True)
class Pooled(Generic[S]):
    opinions: tuple[S, ...]
    pool: Pool = "linear"
    weighting: Weighting = "equal"
    name: str = ""
    """A prior with a name is one and the same unknown number wherever it is used."""

    def __post_init__(self) -> None:
        if self.name:
            check_name(self.name, "A shared parameter")

    @property
    def weights(self) -> list[float]:
        given = [1.0 if self.weighting == "equal" else each.weight for each in self.opinions]
        if not any(given):
            raise ModelError("At least one of the experts who answered needs a weight above 0.")
        return [weight / math.fsum(given) for weight in given]


@dataclass(frozen=True)
class Prior(Pooled[Opinion]):
    """Of the probabilities in a row."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if len({len(opinion.distribution.means) for opinion in self.opinions}) != 1:
            raise ModelError("A prior needs one or more opinions, all about the same states.")
        if not all(map(math.isfinite, self.distribution.means)):
            raise ModelError(f"{self.distribution.describe()} is beyond what can be computed.")

    @cached_property
    def distribution(self) -> Distribution:
        if len(self.opinions) == 1:
            return self.opinions[0].distribution
        pairs = [(o.distribution, w) for o, w in zip(self.opinions, self.weights, strict=True) if w]
        parts, weights = zip(*pairs, strict=True)
        if len(parts) == 1:
            return pairs[0][0]
        return (linear_pool if self.pool == "linear" else logarithmic_pool)(parts, weights)
