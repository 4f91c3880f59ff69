"""A data set as a table that imports again with no question asked."""

import numpy as np

from reliabn_gui.formats.data import words
from reliabn_gui.formats.data.names import Names
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.data.base import DataSet
from reliabn_gui.model.data.records import MISSING, Records
from reliabn_gui.model.data.tallies import Tallies, Totals
from reliabn_gui.model.nodes import Nodes


def data_table(data: DataSet, nodes: Nodes) -> list[list[Cell]]:
    """The headings, then the rows."""
    if isinstance(data, Records):
        return _records(data, Names(nodes))
    assert isinstance(data, Tallies)
    return _tallies(data, Names(nodes))


def _heading(names: Names, *synonyms: str) -> str:
    """A column that is headed like a node or a state would be read as that."""
    free = (each for each in synonyms if not (names.of_nodes.all(each) or names.is_state(each)))
    return next(free, synonyms[0])


def _records(data: Records, names: Names) -> list[list[Cell]]:
    headings: list[Cell] = list(data.observed)
    columns = [
        np.array([*column.states, ""], object)[data.codes[:, place]].tolist()
        for place, column in enumerate(data.columns)
    ]
    # A wholly blank row would be skipped.
    for row in np.flatnonzero((data.codes == MISSING).all(axis=1)) if columns else ():
        columns[0][row] = _heading(names, "?", "N/A", "not observed")
    if (data.counts != 1).any():
        headings.append(_heading(names, "count", "frequency", "occurrences"))
        columns.append(data.counts.tolist())
    return [headings, *map(list, zip(*columns, strict=True))]


def _tallies(data: Tallies, names: Names) -> list[list[Cell]]:
    given = list(dict.fromkeys(name for line in data.lines for name in line.given))
    states = list(dict.fromkeys(s for name in data.observed for s in names.nodes[name].states))
    headings: list[Cell] = [
        _heading(names, "node", "component", "node name"),
        *given,
        *(words.COUNT_OF + state for state in states),
        words.SENSOR_TRIALS if isinstance(data, Totals) else words.SEPARATE_TESTS,
    ]
    rows: list[list[Cell]] = [
        [
            line.node,
            *(line.given.get(name, "") for name in given),
            *(line.counts.get(state, "") for state in states),
            line.trials,
        ]
        for line in data.lines
    ]
    return [headings, *rows]
