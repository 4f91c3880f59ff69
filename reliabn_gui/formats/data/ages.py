"""The age at which units were tested or recorded."""

from dataclasses import replace

import numpy as np

from reliabn_gui.formats.data.clock import Clock
from reliabn_gui.formats.data.table import Table
from reliabn_gui.formats.data.times import is_blank
from reliabn_gui.model.data.records import Records
from reliabn_gui.model.errors import FileError, ModelError
from reliabn_gui.model.life.units import checked_time
from reliabn_gui.model.numbers import format_exact

_MOST_AGES = 100


def read_ages(table: Table, place: int, clock: Clock) -> list[float | None]:
    """One for each row."""

    def age(row: int) -> float | None:
        if is_blank(table.text(row, place)):
            return None
        try:
            return checked_time(clock.number(table, row, place), "the age")
        except ModelError as error:
            raise table.error(row, place, error) from None

    _, first_rows, of_row = table.distinct(place)
    ages = [age(row) for row in first_rows]
    return [ages[each] for each in of_row.tolist()]


def at_age(age: float | None) -> str:
    """To tell apart the names of data sets."""
    return "without age" if age is None else f"at {format_exact(age)}"


def split_by_age(
    records: Records, table: Table, ages: list[float | None], notes: list[str]
) -> dict[str, tuple[Records, list[int]]]:
    """A data set of records has one age."""
    rows: dict[float | None, list[int]] = {}
    for row, age in enumerate(ages):
        rows.setdefault(age, []).append(row)
    if len(rows) > _MOST_AGES:
        raise FileError(
            f"The records have {len(rows):,} different ages, and each age needs a data set of its "
            f"own; the limit is {_MOST_AGES}. Round the ages, or import them as lifetimes.",
            line=table.heading_line,
        )
    if len(rows) > 1:
        notes.append(f"The records have {len(rows)} different ages, so each age is a data set.")
    return {
        at_age(age) if len(rows) > 1 else "": (
            replace(records.taken(np.array(own)), age=age),
            table.lines[own].tolist(),
        )
        for age, own in rows.items()
    }
