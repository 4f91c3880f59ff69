"""Reading a column for each node and a row for each unit."""

import numpy as np

from reliabn_gui.formats.data.assignment import places
from reliabn_gui.formats.data.choices import Role
from reliabn_gui.formats.data.counts import CountReader
from reliabn_gui.formats.data.names import Names
from reliabn_gui.formats.data.spellings import Spellings
from reliabn_gui.formats.data.table import Table
from reliabn_gui.model.data.records import MISSING, Column, Records
from reliabn_gui.model.errors import FileError, ModelError
from reliabn_gui.model.values import IntArray


def read_records(
    table: Table,
    roles: list[Role],
    spellings: Spellings,
    names: Names,
    logged_if: tuple[str, ...],
    notes: list[str],
) -> Records:
    chosen = {place: names.nodes[roles[place].name] for place in places(roles, "states")}
    codes = np.empty((len(table), len(chosen)), np.int16)
    for column, (place, node) in enumerate(chosen.items()):
        states = [MISSING if s.meaning is None else node.index(s.meaning) for s in spellings[place]]
        codes[:, column] = np.array(states, np.int16)[table.distinct(place).of_row]
        if set(states) == {MISSING}:
            notes.append(f"{node.name} is observed in none of the records.")
    counts = np.ones(len(table), np.intp)
    for place in places(roles, "count"):
        counts = read_counts(table, place, notes)
    return Records(
        columns=tuple(Column(node.name, node.states) for node in chosen.values()),
        codes=codes,
        counts=counts,
        logged_if=_selection(logged_if, names),
    )


def read_counts(table: Table, place: int, notes: list[str], may_be_blank: bool = False) -> IntArray:
    texts, first_rows, of_row = table.distinct(place)
    reader, values = CountReader(texts, table.sheet.separator), []
    for text, row in zip(texts, first_rows, strict=True):
        try:
            values.append(0 if may_be_blank and not text else reader.count(text))
        except ModelError as error:
            raise table.error(row, place, error) from None
    notes += reader.notes
    return np.array(values, np.intp)[of_row]


def _selection(logged_if: tuple[str, ...], names: Names) -> dict[str, frozenset[str]]:
    nodes = [names.nodes.get_node(names.of_nodes.one(name) or name) for name in logged_if]
    for node in nodes:
        if not node.failure_states:
            raise FileError(f"No state of {node.name} counts as failure, so it cannot have failed.")
    return {node.name: node.failure_states for node in nodes}
