"""How each kind of definition stands in an .rbn file."""

import itertools
from collections.abc import Iterable
from typing import Any, Self

import msgspec
import numpy as np

from reliabn_gui.model.definitions.base import Definition
from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.noisy import NoisyAnd, NoisyGate, NoisyMax, NoisyOr
from reliabn_gui.model.definitions.ranked import BestOf, Extreme, WorstOf
from reliabn_gui.model.definitions.table import Deterministic, Table
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.variable import Family


class Record(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    """An unknown key is an error, because skipping it might change the model's meaning."""


class _Kind(Record, tag_field="kind"):
    pass


def _row_numbers(numbers: Iterable[int], rows: int) -> list[int]:
    for number in numbers:
        if not 0 <= number < rows:
            raise ModelError(f"There is no row {number}: rows count from 0, and there are {rows}.")
    return list(numbers)


class _RowsRecord(_Kind, kw_only=True):
    rows: list[list[float]]
    unassessed: list[int] = []
    unapplied: dict[int, list[float]] = {}

    @classmethod
    def of_rows(cls, rows: Rows, **more: Any) -> Self:
        unapplied = np.flatnonzero(rows.unapplied).tolist()
        return cls(
            rows=rows.values.tolist(),
            unassessed=np.flatnonzero(rows.unassessed).tolist(),
            unapplied={row: rows.typed[row].tolist() for row in unapplied},
            **more,
        )

    def to_rows(self) -> Rows:
        if not self.rows:
            raise ModelError("There are no rows.")
        flags = np.zeros(len(self.rows), bool)
        flags[_row_numbers(self.unassessed, len(self.rows))] = True
        _row_numbers(self.unapplied, len(self.rows))
        typed = [self.unapplied.get(number, row) for number, row in enumerate(self.rows)]
        return Rows(self.rows, flags, typed if self.unapplied else None)


class TableRecord(_RowsRecord, tag="table"):
    @classmethod
    def of(cls, definition: Table | NoisyGate, family: Family) -> Self:
        return cls.of_rows(definition.rows)

    def to_definition(self) -> Definition:
        return Table(self.to_rows())


class NoisyOrRecord(TableRecord, tag="noisy-or"):
    def to_definition(self) -> Definition:
        return NoisyOr(()).with_rows(self.to_rows())


class NoisyAndRecord(TableRecord, tag="noisy-and"):
    def to_definition(self) -> Definition:
        return NoisyAnd(()).with_rows(self.to_rows())


class NoisyMaxRecord(_RowsRecord, tag="noisy-max"):
    order: list[str]

    @classmethod
    def of(cls, definition: NoisyMax, family: Family) -> Self:
        return cls.of_rows(definition.rows, order=list(definition.order))

    def to_definition(self) -> Definition:
        return NoisyMax(self.order, self.to_rows())


class DeterministicRecord(_Kind, tag="deterministic"):
    outcomes: list[str]
    unassessed: list[int] = []

    @classmethod
    def of(cls, definition: Deterministic, family: Family) -> Self:
        return cls(list(definition.choices), sorted(definition.unassessed))

    def to_definition(self) -> Definition:
        flagged = _row_numbers(self.unassessed, len(self.outcomes))
        return Deterministic(()).with_choices(self.outcomes, flagged)


class WorstOfRecord(_Kind, tag="worst-of"):
    order: list[str]
    counts_as: list[list[str]]
    unassessed: list[int] = []

    @classmethod
    def of(cls, definition: Extreme, family: Family) -> Self:
        bounds = itertools.pairwise(definition.layout(family).starts)
        counts_as = [list(definition.choices[start:stop]) for start, stop in bounds]
        return cls(list(definition.order), counts_as, sorted(definition.unassessed))

    def to_definition(self) -> Definition:
        return self._flagged(WorstOf(self.order, self.counts_as))

    def _flagged(self, definition: Extreme) -> Definition:
        flagged = _row_numbers(self.unassessed, len(definition.choices))
        return definition.with_choices(definition.choices, flagged)


class BestOfRecord(WorstOfRecord, tag="best-of"):
    def to_definition(self) -> Definition:
        return self._flagged(BestOf(self.order, self.counts_as))


class GateRecord(_Kind, tag="gate"):
    logic: str
    k: int | None = None

    @classmethod
    def of(cls, definition: Gate, family: Family) -> Self:
        return cls(definition.logic, definition.k)

    def to_definition(self) -> Definition:
        return Gate(self.logic, self.k)


DefinitionRecord = (
    TableRecord
    | DeterministicRecord
    | GateRecord
    | WorstOfRecord
    | BestOfRecord
    | NoisyOrRecord
    | NoisyAndRecord
    | NoisyMaxRecord
)

_RECORDS: dict[type[Definition], Any] = {
    Table: TableRecord,
    Deterministic: DeterministicRecord,
    Gate: GateRecord,
    WorstOf: WorstOfRecord,
    BestOf: BestOfRecord,
    NoisyOr: NoisyOrRecord,
    NoisyAnd: NoisyAndRecord,
    NoisyMax: NoisyMaxRecord,
}


def record_of(definition: Definition, family: Family) -> DefinitionRecord:
    record: DefinitionRecord = _RECORDS[type(definition)].of(definition, family)
    return record
