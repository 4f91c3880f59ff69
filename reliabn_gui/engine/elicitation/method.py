"""A way of asking an expert: some fields to fill in, and how they become a distribution."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.numbers import parse_number, parse_probability
from reliabn_gui.model.priors.base import Distribution

D = TypeVar("D")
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
    """It is a value of the number asked about, and can be dragged along the curve."""
    column: str = ""
    """Fields with one label stand side by side, under these headings."""
    unit: str = ""
    is_argument: bool = False
    """It is an argument of the prior, and may name an uncertain number."""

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
class Fitted(Generic[D]):
    distribution: D
    stated: tuple[Statement, ...] = ()
    remarks: tuple[str, ...] = ()
    """Any rule that was applied, or change that was made, beyond what the expert said."""


Fit = Fitted[Distribution]


class Form:
    """Typed text, read with errors that name the field."""

    ends: tuple[float, ...] = (0, 1)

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

    def value(self, key: str) -> float:
        """One of the number that is asked about."""
        return self.probability(key)

    def signed(self, key: str) -> float:
        return self._read(key, parse_number)

    def number(self, key: str) -> float:
        value = self.signed(key)
        if value < 0:
            raise ModelError(f"{self.name(key)} cannot be negative.")
        return value

    def positive(self, key: str) -> float:
        if not (value := self.number(key)):
            raise ModelError(f"{self.name(key)} must be above 0.")
        return value

    def confidence(self, key: str, above: float = 0.0) -> float:
        """`90` means 90%."""
        value = self.number(key)
        value = value / 100 if value > 1 and not self.text(key).endswith("%") else value
        if not above < value < 1:
            raise ModelError(f"{self.name(key)} must lie strictly between {above:.0%} and 100%.")
        return value

    def increasing(self, *keys: str, inside: bool = True) -> list[float]:
        """Values that must rise in this order; `inside` keeps them off the ends of the scale."""
        values = [self.value(key) for key in keys]
        for place, (key, value) in enumerate(zip(keys, values, strict=True)):
            if inside and value in self.ends:
                raise ModelError(
                    f"{self.name(key)} cannot be {value:g}: "
                    "it leaves some chance to values beyond it, "
                    "and there are none. For a limit that is certain, use “Bounds only”."
                )
            if place and value <= values[place - 1]:
                raise ModelError(
                    f"These contradict each other: {self.name(key)} ({self.text(key)}) must "
                    "be above "
                    f"{self.name(keys[place - 1])} ({self.text(keys[place - 1])})."
                )
        return values

    def name(self, key: str) -> str:
        field = self._fields[key]
        return f"“{field.label}{field.column and ', '}{field.column.lower()}”"

    def _read(self, key: str, parse: Callable[[str], T]) -> T:
        if not self.text(key):
            raise Unanswered(f"Fill in {self.name(key)}.")
        try:
            return parse(self.text(key))
        except ModelError as error:
            raise ModelError(f"{self.name(key)}: {error}") from None


@dataclass(frozen=True)
class Way(Generic[D]):
    key: str
    """Saved in files, as are the fields' keys and choices: never change them."""
    title: str
    prompt: str
    fields: Sequence[Field]
    solve: Callable[[Form], Fitted[D]]
    saying: str
    """An answer in a few words, with the fields' keys in braces."""

    def form(self, texts: Mapping[str, str]) -> Form:
        return Form(self.fields, texts)

    def fit(self, texts: Mapping[str, str]) -> Fitted[D]:
        return self.solve(self.form(texts))


@dataclass(frozen=True)
class Method(Way[Distribution]):
    """A way of asking about the probabilities of a row."""

    states: Sequence[str] = ()

    def form(self, texts: Mapping[str, str]) -> Form:
        return Form(self.fields, texts, self.states)

    def fit(self, texts: Mapping[str, str]) -> Fit:
        fit = super().fit(texts)
        marginals = map(fit.distribution.marginal, range(len(fit.distribution.means)))
        if not (fit.distribution.is_computable and all(m.variance > 0 for m in marginals if m)):
            raise ModelError(
                "That leaves too little doubt to compute with. "
                "Type the number into the table instead."
            )
        return fit
