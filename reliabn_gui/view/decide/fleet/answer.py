"""A fleet's scores as a sentence, a plot and a table. Free of Qt."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from reliabn_gui.engine.decide.fleet.summary import EDGES, FleetScores, ScoredUnit
from reliabn_gui.engine.decide.target import Target
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.model import Settings
from reliabn_gui.model.numbers import (
    format_interval,
    format_level,
    format_log_probability,
    format_probability,
    format_rounded,
)
from reliabn_gui.model.wording import counted
from reliabn_gui.view.decide.answer import Answer, Column
from reliabn_gui.view.plots.description import BarPlot, BarRow, Plot
from reliabn_gui.view.plots.scale import Scale

_LONGEST_ID, _STEPS_A_DECADE, _WIDE_RANGE = 40, 3, 300


def fleet_answer(
    scores: FleetScores,
    target: Target,
    settings: Settings,
    notes: Sequence[str] = (),
    as_distribution: bool = False,
    digits: int = 4,
) -> Answer:
    units = scores.riskiest
    columns = [Column("Unit", "The riskiest units.", [_name(unit) for unit in units], True)]
    for place, title in enumerate(scores.titles):
        texts = [format_probability(unit.probabilities[place], digits) for unit in units]
        columns.append(Column(title, "Given the unit’s findings.", texts))
    if units[0].interval:
        texts = [format_interval(*unit.interval or (0, 1)) for unit in units]
        title = f"{format_level(settings.level)} interval"
        columns.insert(2, Column(title, f"Of {target.title}.", texts))
    if units[0].age is not None:
        ages = [format_rounded(unit.age or 0, 6) for unit in units]
        columns.append(Column("Age", f"In {settings.unit}.", ages))
    usual = [format_log_probability(unit.log_p_findings, 2) for unit in units]
    columns += [
        Column("P(findings)", "Far below the others’, it points to a fault in the data.", usual),
        Column("Line", "In the file of units.", [str(unit.line) for unit in units]),
    ]
    return Answer(
        sentence=_sentence(scores, target, digits),
        notes=[*filter(None, notes), *scores.notes],
        plot=partial(_distribution, scores)
        if as_distribution
        else partial(_riskiest, scores, digits),
        columns=columns,
        numbers=_numbers(scores),
        nodes=[list(unit.findings) for unit in units],
    )


def _name(unit: ScoredUnit) -> str:
    name = "".join(c if c.isprintable() else " " for c in unit.id).strip() or f"line {unit.line}"
    return name if len(name) <= _LONGEST_ID else "…" + name[1 - _LONGEST_ID :]


def _sentence(scores: FleetScores, target: Target, digits: int) -> str:
    scored, first = scores.units - scores.unscored, scores.riskiest[0]
    equal = sum(math.isclose(u.probabilities[0], first.probabilities[0]) for u in scores.riskiest)
    is_cut = equal == len(scores.riskiest) < scored
    others = f" and {'at least ' * is_cut}{equal - 1} more" * (equal > 1)
    expected = (
        f"{scores.expected:,.0f}" if scores.expected >= 100 else format_rounded(scores.expected, 3)
    )
    return (
        f"Expect “{target.event}” in {expected} of {counted(scored, 'unit')}. "
        f"The riskiest {'are' if others else 'is'} {_name(first)}{others}, at "
        f"{format_probability(first.probabilities[0], digits)}."
        + f" Another {scores.unscored:,} could not be scored."
        * bool(scores.unscored)
    )


def _numbers(scores: FleetScores) -> list[list[Cell]]:
    def cells(unit: ScoredUnit) -> list[tuple[str, Cell]]:
        return [
            ("Unit", unit.id),
            ("Line", unit.line),
            *([] if unit.age is None else [("Age", unit.age)]),
            (scores.titles[0], unit.probabilities[0]),
            *zip(("Low", "High"), unit.interval or (), strict=False),
            *zip(scores.titles[1:], unit.probabilities[1:], strict=True),
            ("log P(findings)", unit.log_p_findings),
        ]

    rows = [cells(unit) for unit in scores.riskiest]
    return [[title for title, _ in rows[0]], *([cell for _, cell in row] for row in rows)]


def _riskiest(scores: FleetScores, digits: int, room: int) -> Plot:
    units = scores.riskiest[: max(room, 1)]
    values = [unit.probabilities[0] for unit in units]
    ends = [*values, *(unit.interval[1] for unit in units if unit.interval)]
    return BarPlot(
        title=f"The riskiest of {counted(scores.units - scores.unscored, 'unit')}",
        axis=f"{scores.titles[0]}, given the unit’s findings",
        scale=Scale.for_bars(ends, 0 < _WIDE_RANGE * values[-1] < values[0]),
        rows=tuple(
            BarRow(_name(unit), p, "failed", None, unit.interval, format_probability(p, digits))
            for unit, p in zip(units, values, strict=True)
        ),
        numbers=_numbers(scores),
    )


def _distribution(scores: FleetScores, room: int) -> Plot:
    """Steps of 1, 2 and 5 if they fit, and else decades. The last range takes all that is below."""
    filled = np.flatnonzero(scores.counts)
    top, bottom = int(filled[-1]), int(filled[filled > 0][0] if filled[-1] else 0)
    step = 1 if top - bottom + 1 + bool(scores.counts[0]) <= room else _STEPS_A_DECADE
    top = -(-top // step) * step
    tops = list(range(top, bottom - 1, -step))[: max(room, 2)]
    if scores.counts[0] and tops[-1] > step and len(tops) < room:
        tops.append(tops[-1] - step)
    rows: list[list[Cell]] = []
    bars = []
    for at, below in zip(tops, [*tops[1:], -1], strict=True):
        count = int(scores.counts[below + 1 : at + 1].sum())
        low, high = float(EDGES[below]) if below >= 0 else 0.0, float(EDGES[at])
        start = f"{format_probability(low)} to" if low else "up to"
        label = f"{start} {format_probability(high)}"
        bars.append(BarRow(label, count, "failed", None, None, f"{count:,}"))
        rows.append([low, high, count])
    return BarPlot(
        title=f"Units by {scores.titles[0]}",
        axis="Units",
        scale=Scale.for_values(0, max(5, *(bar.value for bar in bars))),
        rows=tuple(bars),
        numbers=[["Above", "Up to", "Units"], *rows],
    )
