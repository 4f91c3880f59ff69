"""Lifetimes as a spreadsheet, in which a time alone makes a row."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

from reliabn_gui.formats.data import statuses
from reliabn_gui.formats.data.times import TimeReader
from reliabn_gui.model.data.lifetimes import Censoring, Life, Lifetimes
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.units import UNITS
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.numbers import format_unambiguously
from reliabn_gui.view.data.sheets import (
    DataSheet,
    Entries,
    by_row,
    kept,
    meant,
    parse_count,
    parse_span,
    parse_time,
)

_COLUMNS = _NODE, _TIME, _SEEN, _COUNT, _ENTRY, _UNIT = range(6)
_SEEN_AS: dict[Censoring, str] = {
    "exact": "Failed",
    "right": "Still working",
    "left": "Failed before",
    "interval": "Failed between",
}
_OF_TEXT = {text: kind for kind, text in _SEEN_AS.items()}
_OF_STATUS: dict[str, Censoring] = {
    statuses.FAILED: "exact",
    statuses.EXACT: "exact",
    statuses.WORKING: "right",
    statuses.LEFT: "left",
    statuses.INTERVAL: "interval",
}


def blank_life(node: str) -> Life:
    """It says nothing until it gets a time."""
    return Life(node, 0, math.inf)


def _is_blank(life: Life) -> bool:
    return not life.lower and life.upper == math.inf


class LifeSheet(DataSheet):
    hint = (
        "Type 120 for a failure, >120 if still working, <120 or 50-100. Entry is the age at "
        "which watching began. Rows can share a unit."
    )

    def __init__(self, data: Lifetimes, nodes: Nodes, unit: str) -> None:
        super().__init__(data, nodes)
        self._data, self._unit = data, unit
        symbol = UNITS[unit].symbol
        self.headings = [
            "Node",
            f"Time ({symbol})",
            "Seen",
            "Count",
            f"Entry ({symbol})",
            "Unit",
        ]

    def text(self, row: int, column: int) -> str:
        if row >= self.rows:
            return ""
        life = self._data.lines[row]
        if column in (_TIME, _SEEN) and _is_blank(life):
            return ""
        if column == _TIME:
            ends = dict.fromkeys(end for end in (life.lower, life.upper) if 0 < end < math.inf)
            return " – ".join(map(format_unambiguously, ends)) or "0"
        if column == _ENTRY:
            return format_unambiguously(life.entry) if life.entry else ""
        texts = {_NODE: life.node, _SEEN: _SEEN_AS[life.censoring], _COUNT: str(life.count)}
        return texts.get(column, life.unit)

    def choices(self, row: int, column: int) -> Sequence[str]:
        if column == _NODE:
            return self.nodes.with_descendants(self.nodes.timed) or list(self.nodes)
        return list(_OF_TEXT) if column == _SEEN else ()

    def letters(self, column: int) -> int:
        if column == _SEEN:
            return 12
        return max(8 if column == _TIME else 4, self.longest(column))

    def is_failure(self, row: int, column: int) -> bool:
        return column == _SEEN and row < self.rows and self._data.lines[row].upper < math.inf

    def is_editable(self, row: int, column: int) -> bool:
        return row < self.rows or column in (_NODE, _TIME)

    def entered(self, entries: Entries) -> Lifetimes:
        lines, rows = list(self._data.lines), by_row(entries, _COLUMNS)
        # Many pasted times may show what the mark in 1,200 means.
        reader = TimeReader([cells.get(_TIME, "") for _, cells in rows] if rows[1:] else ())
        counts: dict[str, int] = {}
        for row, cells in rows:
            try:
                if row < self.rows:
                    lines[row] = changed = self._changed(lines[row], cells, reader)
                    if _COUNT in cells and changed.unit and _UNIT not in cells:
                        counts.setdefault(changed.unit, changed.count)
                elif any(cells.values()):
                    node = cells.get(_NODE) or self._usual_node(lines)
                    lines.append(self._changed(blank_life(node), cells, reader))
            except ModelError as error:
                raise ModelError(f"Row {row + 1:,}: " * bool(rows[1:]) + str(error)) from None
        if counts:
            typed = {row for row, cells in rows if _COUNT in cells}
            for row, life in enumerate(lines):
                if life.unit in counts and row not in typed:
                    lines[row] = replace(life, count=counts[life.unit])
        return replace(self._data, lines=tuple(lines))

    def without(self, rows: Collection[int]) -> Lifetimes:
        return replace(self._data, lines=kept(self._data.lines, rows))

    def _usual_node(self, lines: list[Life]) -> str:
        if lines:
            return lines[-1].node
        if len(able := self.choices(0, _NODE)) != 1:
            raise ModelError("The first row needs a node.")
        return able[0]

    def _changed(self, life: Life, cells: dict[int, str], reader: TimeReader) -> Life:
        node = cells.get(_NODE) or life.node
        count, entry = cells.get(_COUNT), cells.get(_ENTRY)
        return Life(
            node if node in self.nodes else meant(node, self.nodes, "node"),
            *self._bounds(life, cells, reader),
            life.count if count is None else parse_count(count or "1"),
            life.entry if entry is None else parse_time(entry or "0", self._unit),
            cells.get(_UNIT, life.unit),
        )

    def _bounds(self, life: Life, cells: dict[int, str], reader: TimeReader) -> tuple[float, float]:
        """A plain time keeps what was seen, and a change of what was seen keeps the time."""
        seen = _censoring(cells[_SEEN]) if cells.get(_SEEN) else None
        if cells.get(_TIME):
            lower, upper = parse_span(cells[_TIME], self._unit, reader)
            if lower < upper:
                own = Life(life.node, lower, upper).censoring
                if seen not in (None, own) and (seen != "exact" or own == "right"):
                    raise ModelError(f"{cells[_TIME]!r} does not go with {cells[_SEEN]!r}.")
                return lower, upper
            is_kept = life.censoring != "interval" and not _is_blank(life)
            return _placed(lower, seen or (life.censoring if is_kept else "exact"))
        if _TIME in cells and seen is None:
            return 0, math.inf
        if seen is not None and (_TIME in cells or _is_blank(life)):
            raise ModelError("Type the time first.")
        if seen is None or seen == life.censoring:
            return life.lower, life.upper
        if life.censoring == "interval":
            raise ModelError("Type a single time in place of the interval first.")
        return _placed(life.lower if life.censoring == "right" else life.upper, seen)


def _censoring(text: str) -> Censoring:
    if statuses.is_binary(text):
        raise ModelError(
            f"{text!r} could mean failed or still working. Type F or S, or use Paste Data in "
            "the Data menu, which asks."
        )
    if status := statuses.status_of(text):
        return _OF_STATUS[status]
    return _OF_TEXT[meant(text, _OF_TEXT, "thing seen")]


def _placed(time: float, seen: Censoring) -> tuple[float, float]:
    if seen == "interval":
        raise ModelError("Type both ends of the interval as its time, as in 50-100.")
    return 0 if seen == "left" else time, math.inf if seen == "right" else time
