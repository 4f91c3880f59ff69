"""A data set as a table that imports again with no question asked."""

import numpy as np

from reliabn_gui.formats.data import words
from reliabn_gui.formats.data.forcing import cell_text
from reliabn_gui.formats.data.names import Names
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.data.base import DataSet
from reliabn_gui.model.data.histories import Histories
from reliabn_gui.model.data.judgements import USUAL_WEIGHT, StatedRates
from reliabn_gui.model.data.lifetimes import Lifetimes
from reliabn_gui.model.data.records import MISSING, Records
from reliabn_gui.model.data.tallies import Tallies, Totals
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.units import UNITS
from reliabn_gui.model.nodes import Nodes


def data_table(data: DataSet, nodes: Nodes, unit: str = "") -> list[list[Cell]]:
    """The headings, then the rows. `unit` is the model's unit of time."""
    names = Names(nodes)
    if isinstance(data, Records):
        return _with_ages(_records(data, names), [data.age] * len(data), names, unit)
    if isinstance(data, Tallies):
        return _with_ages(_tallies(data, names), [line.age for line in data.lines], names, unit)
    if isinstance(data, Lifetimes):
        return _lifetimes(data, names, unit)
    if isinstance(data, Histories):
        first = [_heading(names, "unit", "serial", "unit id"), _heading(names, "slice", "slice no")]
        visits: list[list[Cell]] = [
            [e.unit, e.number, *map(cell_text, e.cells)] for e in data.lines
        ]
        return [[*first, *data.columns], *visits]
    if isinstance(data, StatedRates):
        rate = f"rate per {UNITS[unit].singular}" if unit else "rate"
        rows: list[list[Cell]] = [[line.expert, line.node, line.rate] for line in data.lines]
        return [["expert", "node", rate], *rows]
    raise ModelError(
        f"A {data.title.lower()} is not a table, so only the model's file can hold it."
    )


def left_out(data: DataSet) -> list[str]:
    """What its table cannot say."""
    if isinstance(data, Records) and data.logged_if:
        return [f"The file does not say that units were logged only if {data.selection()}."]
    if isinstance(data, StatedRates) and any(w != USUAL_WEIGHT for w in data.weights.values()):
        return ["The file does not hold the priors of the experts’ weights."]
    return []


def _timed(heading: str, unit: str) -> str:
    return f"{heading} ({unit})" if unit else heading


def _with_ages(
    table: list[list[Cell]], ages: list[float | None], names: Names, unit: str
) -> list[list[Cell]]:
    if any(age is not None for age in ages):
        table[0].append(_timed(_heading(names, "age", "age at test"), unit))
        for row, age in zip(table[1:], ages, strict=True):
            row.append("" if age is None else age)
    return table


def _lifetimes(data: Lifetimes, names: Names, unit: str) -> list[list[Cell]]:
    lines = data.lines
    columns: dict[str, list[Cell]] = {}
    if any(line.unit for line in lines):
        columns[_heading(names, "unit", "serial", "unit id")] = [line.unit for line in lines]
    columns["node"] = [line.node for line in lines]
    columns[_heading(names, "kind", "status", "censoring")] = [line.censoring for line in lines]
    columns[_timed(_heading(names, "lower", "lower bound"), unit)] = [e.lower for e in lines]
    columns[_timed(_heading(names, "upper", "upper bound"), unit)] = [
        "" if line.censoring == "right" else line.upper for line in lines
    ]
    if any(line.entry for line in lines):
        columns[_timed(_heading(names, "entry", "age at entry"), unit)] = [e.entry for e in lines]
    if any(line.count != 1 for line in lines):
        columns[_heading(names, "count", "frequency")] = [line.count for line in lines]
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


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
