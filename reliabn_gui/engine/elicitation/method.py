"""A way of asking an expert: some fields to fill in, and how they become a distribution."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.numbers import parse_number, parse_probability
from reliabn_gui.model.priors.base import Distribution

T = TypeVar("T")


class Unanswered(ModelError):
    """A field is still empty, which is no mistake."""


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    default: str = ""
    choices: tuple[str, ...] = ()
    on_curve: bool = False
    """It is a value of the probability, and can be dragged along the curve."""
    column: str = ""
    """Fields with one label stand side by side, under these headings."""

    @property
    def is_setting(self) -> bool:
        """It says how the expert answers, and not what; so it holds from row to row."""
        return bool(self.choices) or self.key in ("confidence", "cases")


class Statement(NamedTuple):
    """The expert said that a component is below `value` with probability `level`."""

    level: float
    value: float
    component: int = 1


@dataclass(frozen=True)
class Fit:
    distribution: Distribution
    stated: tuple[Statement, ...] = ()
    remarks: tuple[str, ...] = ()
    """Any rule that was applied, or change that was made, beyond what the expert said."""


class Form:
    """Typed text, read with errors that name the field."""

    def __init__(
        self, fields: Sequence[Field], texts: Mapping[str, str], states: Sequence[str] = ()
    ) -> None:
        self._fields = {field.key: field for field in fields}
        self._texts = texts
        self.states = states

    def text(self, key: str) -> str:
        return self._texts.get(
            key, self._fields[key].default if key in self._fields else ""
        ).strip()

    def choice(self, key: str) -> int:
        field = self._fields[key]
        if self.text(key) not in field.choices:
            raise Unanswered(f"Choose “{field.label}”.")
        return field.choices.index(self.text(key))

    def probability(self, key: str) -> float:
        return float(self._read(key, parse_probability))

    def number(self, key: str) -> float:
        value = self._read(key, parse_number)
        if value < 0:
            raise ModelError(f"{self._name(key)} cannot be negative.")
        return value

    def positive(self, key: str) -> float:
        if not (value := self.number(key)):
            raise ModelError(f"{self._name(key)} must be above 0.")
        return value

    def confidence(self, key: str, above: float = 0.0) -> float:
        """`90` means 90%."""
        value = self.number(key)
        value = value / 100 if value > 1 and not self.text(key).endswith("%") else value
        if not above < value < 1:
            raise ModelError(f"{self._name(key)} must lie strictly between {above:.0%} and 100%.")
        return value

    def increasing(self, *keys: str, inside: bool = True) -> list[float]:
        """Probabilities that must rise in this order; `inside` keeps them off 0 and 1."""
        values = [self.probability(key) for key in keys]
        for place, (key, value) in enumerate(zip(keys, values, strict=True)):
            if inside and value in (0, 1):
                raise ModelError(
                    f"{self._name(key)} cannot be {value:g}: "
                    "it leaves some chance to values beyond it, "
                    "and there are none. For a limit that is certain, use “Bounds only”."
                )
            if place and value <= values[place - 1]:
                raise ModelError(
                    f"These contradict each other: {self._name(key)} ({self.text(key)}) must "
                    "be above "
                    f"{self._name(keys[place - 1])} ({self.text(keys[place - 1])})."
                )
        return values

    def _name(self, key: str) -> str:
        field = self._fields[key]
        return f"“{field.label}{field.column and ', '}{field.column.lower()}”"

    def _read(self, key: str, parse: Callable[[str], T]) -> T:
        if not self.text(key):
            raise Unanswered(f"Fill in {self._name(key)}.")
        try:
            return parse(self.text(key))
        except ModelError as error:
            raise ModelError(f"{self._name(key)}: {error}") from None


@dataclass(frozen=True)
class Method:
    key: str
    """Saved in files, as are the fields' keys and choices: never change them."""
    title: str
    prompt: str
    fields: Sequence[Field]
    solve: Callable[[Form], Fit]
    saying: str
    """An answer in a few words, with the fields' keys in braces."""
    states: Sequence[str] = ()

    def fit(self, texts: Mapping[str, str]) -> Fit:
        fit = self.solve(Form(self.fields, texts, self.states))
        marginals = map(fit.distribution.marginal, range(len(fit.distribution.means)))
        if not (fit.distribution.is_computable and all(m.variance > 0 for m in marginals if m)):
            raise ModelError(
                "That leaves too little doubt to compute with. "
                "Type the number into the table instead."
            )
        return fit
