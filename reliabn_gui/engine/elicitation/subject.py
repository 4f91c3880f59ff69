"""A rate, life, shape or weight that is asked about, and the form that reads its values."""

from collections.abc import Mapping
from dataclasses import dataclass

from reliabn_gui.engine.elicitation.method import Field, Fitted, Form, Way
from reliabn_gui.model.definitions.reforming import noun_of
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.edits.parameters import Range, Spot, Use
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.parameter import Judgement, Law, Parameter, above, typical_value
from reliabn_gui.model.life.units import unit_of
from reliabn_gui.model.model import Model

LawFit = Fitted[Law]


@dataclass(frozen=True)
class Subject:
    title: str
    """As in “Pump’s failure rate”."""
    range: Range
    time_unit: str
    about: float = 1.0
    """A value from which to start."""
    part: Timed | None = None
    key: str = ""
    """Of the part's slot, if it stands in one."""

    @classmethod
    def of(cls, model: Model, use: Use) -> "Subject":
        spot, is_slot = use.spot, not (use.spot.is_weight or use.spot.path)
        is_vague = isinstance(use.value, Parameter) and use.value.laws[0].is_improper
        return cls(
            title_of(model, spot),
            use.range,
            model.settings.unit,
            1 / model.settings.end if is_vague else typical_value(use.value) or _usual(model, spot),
            model.nodes.timed[spot.owner] if is_slot else None,
            spot.key if is_slot else "",
        )

    @property
    def unit(self) -> str:
        return unit_of(self.range.dimension, self.time_unit)

    def argument(self, family: str, key: str, about: float = 1.0) -> "Subject":
        title = argument_title(self.title, key)
        return Subject(title, self.range.of_argument(family, key), self.time_unit, about)

    def value_field(self, key: str, label: str, default: str = "") -> Field:
        return Field(key, label, default, on_curve=True, unit=self.unit)


def _usual(model: Model, spot: Spot) -> float:
    """In the place of a 0, round which no positive prior can be drawn."""
    slots = () if spot.is_weight or spot.path else model.nodes.timed[spot.owner].form.slots
    return next((s.default for s in slots if s.key == spot.key and s.may_be_zero), 0.0)


def title_of(model: Model, spot: Spot) -> str:
    if spot.path:
        return argument_title(title_of(model, spot.outer), spot.path[-1])
    if spot.is_weight:
        return f"{spot.key}’s weight"
    slot = next(s for s in model.nodes.timed[spot.owner].form.slots if s.key == spot.key)
    return f"{model.nodes[spot.owner].title}’s {noun_of(slot)}"


def argument_title(title: str, key: str) -> str:
    return f"the {ARGUMENTS[key].lower()} in the prior of {title}"


ARGUMENTS = {
    "shape": "Shape",
    "rate": "Rate",
    "median": "Median",
    "error_factor": "Error factor",
    "mean": "Mean",
    "sd": "Standard deviation",
    "low": "Lowest value",
    "high": "Highest value",
}


class NumberForm(Form):
    def __init__(self, way: "NumberWay", texts: Mapping[str, str]) -> None:
        super().__init__(way.fields, texts)
        self.subject = way.subject
        self.ends = () if way.subject.range.signed else (0,)

    def value(self, key: str) -> float:
        return self.signed(key) if self.subject.range.signed else self.number(key)


@dataclass(frozen=True)
class NumberWay(Way[Law]):
    subject: Subject

    def form(self, texts: Mapping[str, str]) -> Form:
        return NumberForm(self, texts)

    def fit(self, texts: Mapping[str, str]) -> LawFit:
        """The law as the model will hold it: for a positive number, a normal is cut off at 0."""
        fit, title = super().fit(texts), self.subject.title
        alone = Parameter((Judgement(fit.distribution),))
        held = above(alone, self.subject.range.least, title[0].upper() + title[1:])
        assert isinstance(held, Parameter)
        if held.marginal and not held.marginal.sd > 1e-9 * abs(held.marginal.mean):
            raise ModelError("That leaves too little doubt to compute with. Type a fixed number.")
        return LawFit(held.laws[0], fit.stated, fit.remarks)
