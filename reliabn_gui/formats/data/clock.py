"""The times and rates of a table, brought to one unit."""

import re
from fractions import Fraction
from functools import cached_property

from reliabn_gui.formats.data.assignment import places
from reliabn_gui.formats.data.choices import TIME_KINDS, Choices, Role
from reliabn_gui.formats.data.table import Table
from reliabn_gui.formats.data.time_units import (
    Measure,
    conversion,
    is_unit,
    measure_of,
    rate_measure_of,
    scaled,
)
from reliabn_gui.formats.data.times import Span, TimeReader
from reliabn_gui.model.errors import ModelError

_UNSTATED = Measure(None)
_MOST_KEPT = 20_000
_IN_A_TITLE = re.compile(r"\b(?:times?|lifetimes|lives|ages?)\b.*?(?:\bin |[(\[:] ?)([\w ]+)", re.I)


class Clock:
    def __init__(self, table: Table, roles: list[Role], choices: Choices, notes: list[str]) -> None:
        self._table, self._choices, self._notes = table, choices, notes
        self._rates = places(roles, "rate")
        self._places = places(roles, *TIME_KINDS, "rate")
        self._unit_column = places(roles, "time-unit")
        stated = {place: self._stated(place, roles[place]) for place in self._places}
        # "Hours" heads one bound, and "Until" the other.
        common = next((each for each in stated.values() if each != _UNSTATED), self._titled())
        self._measures = {p: common if each == _UNSTATED else each for p, each in stated.items()}
        self.file_unit = choices.file_unit or common.unit
        self._target = Measure(choices.model_unit) if choices.model_unit else None
        self._factors: dict[Measure, Fraction] = {}
        self._spans: dict[str, Span] = {}

    @property
    def unit(self) -> str | None:
        """That of the results."""
        return self._target.unit if self._target and self._target.size == 1 else None

    def span(self, rows: Table, row: int, place: int) -> tuple[float, float]:
        text = rows.text(row, place)
        try:
            if text not in self._spans:
                if len(self._spans) >= _MOST_KEPT:
                    self._spans.clear()
                self._spans[text] = self._reader.span(text)
            lower, upper, own = self._spans[text]
            factor = self._factor(own or self._measure(rows, row, place))
        except ModelError as error:
            raise rows.error(row, place, error) from None
        factor = 1 / factor if place in self._rates else factor
        return scaled(lower, factor), scaled(upper, factor)

    def number(self, rows: Table, row: int, place: int) -> float:
        lower, upper = self.span(rows, row, place)
        if lower != upper:
            raise rows.error(row, place, f"{rows.text(row, place)!r} is not a single number.")
        return lower

    @cached_property
    def _reader(self) -> TimeReader:
        texts = (text for place in self._places for text in self._table.distinct(place).texts)
        reader = TimeReader(texts, self._table.sheet.separator)
        self._notes += reader.notes
        return reader

    def _stated(self, place: int, role: Role) -> Measure:
        read = rate_measure_of if role.kind == "rate" else measure_of
        if len(self._table) and is_unit(below := self._table.text(0, place)):
            return read(f"({below.strip('()[]')})")
        heading = self._table.headings[place]
        return read(re.sub(re.escape(role.name), "", heading, count=1, flags=re.IGNORECASE))

    def _titled(self) -> Measure:
        said = (found[1] for title in self._table.titles if (found := _IN_A_TITLE.search(title)))
        return next((measure_of(f"({text})") for text in said if is_unit(text)), _UNSTATED)

    def _measure(self, rows: Table, row: int, place: int) -> Measure:
        if self._choices.file_unit:
            return Measure(self._choices.file_unit, self._measures[place].size)
        for column in self._unit_column:
            if not is_unit(text := rows.text(row, column)):
                raise rows.error(row, column, f"{text!r} is not a unit of time.")
            return measure_of(f"({text})")
        return self._measures[place]

    def _factor(self, measure: Measure) -> Fraction:
        if measure not in self._factors:
            self._factors[measure] = self._new_factor(measure)
        return self._factors[measure]

    def _new_factor(self, measure: Measure) -> Fraction:
        what = "rates are for times" if self._rates else "times are"
        if self._target is None:
            self._target = measure
            if measure.size != 1:
                self._notes.append(f"The {what} in {measure}, and stay so.")
        target = self._target
        factor = conversion(measure, target)
        if factor is None:
            factor = Fraction(repr(measure.size))
            if any(each.unit != measure.unit for each in self._factors) or not target.unit:
                raise ModelError("the unit of time differs from that of the other cells.")
            self._notes.append(
                f"The {what} in {measure.unit}, which do not convert to the model's "
                f"{target.unit}. They are taken as {target.unit}: check the model's unit of time."
                if measure.unit
                else f"The file names no unit of time, so the model's is assumed: {target.unit}."
            )
        if factor != 1:
            self._notes.append(f"The {what} in {measure}, and are converted to {target}.")
        return factor
