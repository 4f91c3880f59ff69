"""Questions with known answers, by which experts are weighted."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.values import FrozenMap
from reliabn_gui.model.variable import check_name

Quantiles = tuple[float, float, float]
"""At 5%, 50% and 95%."""


@dataclass(frozen=True)
class SeedQuestion:
    text: str
    truth: float | None
    """None for a question whose answer is not known, and is to be pooled."""
    answers: Mapping[str, Quantiles]

    def __post_init__(self) -> None:
        object.__setattr__(self, "answers", FrozenMap(self.answers))
        for expert, (low, middle, high) in self.answers.items():
            if not -math.inf < low < middle < high < math.inf:
                raise ModelError(
                    f"For “{self.text}”, the 5%, 50% and 95% values of {expert} must increase."
                )


@dataclass(frozen=True)
class Calibration:
    experts: tuple[str, ...] = ()
    questions: tuple[SeedQuestion, ...] = ()
    cutoff: float = 0.0
    """An expert whose calibration score is below this gets no weight."""

    def __post_init__(self) -> None:
        for expert in self.experts:
            check_name(expert, "An expert")
        if len(set(self.experts)) < len(self.experts):
            raise ModelError("Two experts have the same name.")
        if not 0 <= self.cutoff <= 1:
            raise ModelError("The cut-off must lie between 0 and 1.")
        for question in self.questions:
            if set(question.answers) != set(self.experts):
                raise ModelError(f"“{question.text}” needs one answer from each expert.")
