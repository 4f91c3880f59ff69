"""How data sets stand in an .rbn file."""

import re
from typing import Any, Self

import numpy as np

from reliabn_gui.formats.rbn_priors import Record
from reliabn_gui.model.data.base import DataSet, whole_number
from reliabn_gui.model.data.records import MISSING, Codes, Column, Records, check_size
from reliabn_gui.model.data.tallies import Tally, Tests, Totals
from reliabn_gui.model.errors import ModelError

_UNSEEN = "-"
_CELL = r"(?:-|[0-9]{1,4})"


class TallyRecord(Record, kw_only=True):
    node: str
    given: dict[str, str] = {}
    counts: dict[str, int]
    trials: int


class _Data(Record, tag_field="kind", kw_only=True):
    included: bool = True
    notes: str = ""
    lost: tuple[str, ...] = ()

    def shared(self) -> dict[str, Any]:
        return {"included": self.included, "notes": self.notes, "lost": self.lost}


class _Tallies(_Data, kw_only=True):
    lines: list[TallyRecord]

    def tallies(self) -> tuple[Tally, ...]:
        return tuple(Tally(each.node, each.counts, each.trials, each.given) for each in self.lines)


class TestsRecord(_Tallies, tag="tests"):
    def to_data(self) -> DataSet:
        return Tests(lines=self.tallies(), **self.shared())


class TotalsRecord(_Tallies, tag="totals"):
    def to_data(self) -> DataSet:
        return Totals(lines=self.tallies(), **self.shared())


class RecordsRecord(_Data, tag="records", kw_only=True):
    columns: dict[str, list[str]]
    logged_if: dict[str, list[str]] = {}
    records: list[str]
    """A line of text each, which takes a fifth of the room and time of a list of names."""
    counts: list[int] | None = None

    @classmethod
    def of(cls, data: Records, **shared: Any) -> Self:
        most = max((len(column.states) for column in data.columns), default=0)
        words = [*map(str, range(most)), _UNSEEN].__getitem__
        return cls(
            columns={name: list(states) for name, states in data.columns},
            logged_if={name: sorted(states) for name, states in data.logged_if.items()},
            records=[" ".join(map(words, row.tolist())) for row in data.codes],
            counts=None if (data.counts == 1).all() else data.counts.tolist(),
            **shared,
        )

    def to_data(self) -> DataSet:
        check_size(len(self.records), len(self.columns))
        if self.counts:
            for count in (min(self.counts), max(self.counts)):
                whole_number(count, "Each record’s count")
        given = np.ones(len(self.records)) if self.counts is None else self.counts
        return Records(
            columns=tuple(Column(name, tuple(states)) for name, states in self.columns.items()),
            codes=self._codes(),
            counts=np.array(given, np.intp),
            logged_if={name: frozenset(states) for name, states in self.logged_if.items()},
            **self.shared(),
        )

    def _codes(self) -> Codes:
        width = len(self.columns)
        form = re.compile(f"{_CELL}(?: {_CELL}){{{width - 1}}}" if width else "")
        for text in dict.fromkeys(self.records):
            if not form.fullmatch(text):
                raise ModelError(
                    f"Record {self.records.index(text) + 1:,} needs a state’s number or "
                    f"{_UNSEEN!r} for each of the {width} columns, with a space between."
                )
        cells = " ".join(self.records).replace(_UNSEEN, str(MISSING)).strip()
        return np.fromstring(cells, np.int16, sep=" ").reshape(len(self.records), width)


DataRecord = TestsRecord | TotalsRecord | RecordsRecord


def data_record(data: DataSet) -> DataRecord:
    shared: dict[str, Any] = {"included": data.included, "notes": data.notes, "lost": data.lost}
    if isinstance(data, Records):
        return RecordsRecord.of(data, **shared)
    assert isinstance(data, Tests | Totals)
    lines = [
        TallyRecord(node=t.node, given=dict(t.given), counts=dict(t.counts), trials=t.trials)
        for t in data.lines
    ]
    return (TestsRecord if isinstance(data, Tests) else TotalsRecord)(lines=lines, **shared)
