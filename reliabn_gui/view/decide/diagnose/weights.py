"""The weight of each finding, in words, bars and rows. Free of Qt."""

import math
from collections.abc import Sequence

from reliabn_gui.engine.decide.diagnosis.case import Case
from reliabn_gui.engine.decide.diagnosis.weights import Weights
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.numbers import format_probability, format_rounded
from reliabn_gui.view.decide.answer import Answer, Column
from reliabn_gui.view.decide.diagnose.bars import DIGITS, conditions, leading
from reliabn_gui.view.plots.description import BarPlot, BarRow, Marker
from reliabn_gui.view.plots.scale import Scale


def weights_answer(case: Case, found: Weights) -> Answer:
    ranked, title = found.ranked, f"P({found.event})"
    names = [case.evidence[each.node].describe(each.node) for each in ranked]
    without = [
        "–" if math.isnan(e.without) else format_probability(e.without, DIGITS) for e in ranked
    ]
    weights = [_signed(each.weight) for each in ranked]
    now = format_probability(found.probability, DIGITS)
    columns = [
        Column("Finding", "Each is left out in turn, and all the others stay.", names, True),
        Column("Without it", f"{title} given all the other findings.", without),
        Column("Change", f"What it adds to {title}.", [_signed(each.change) for each in ranked]),
        Column(
            "Weight",
            "Of evidence: the natural logarithm of the factor by which it multiplies the odds.",
            weights,
        ),
    ]
    numbers: list[list[Cell]] = [["finding", title, "without it", "change", "weight of evidence"]]
    for name, each in zip(names, ranked, strict=True):
        own: list[Cell] = ["" if math.isnan(value) else value for value in each[1:]]
        numbers.append([name, found.probability, *own])
    plot = BarPlot(
        title=f"What each finding says for {title} = {now}{conditions(case, False)}",
        subtitle="An arrow marks a finding that settles it." * math.isinf(ranked[0].weight),
        axis="Weight of evidence (log odds)",
        scale=Scale(0, 1),
        markers=(Marker(0, "no effect", "muted"),),
        rows=tuple(
            BarRow(
                name,
                each.weight,
                "failed" if each.weight > 0 else "working" if each.weight else "muted",
                None,
                None,
                f"{weight}  (from {text})",
            )
            for name, each, weight, text in zip(names, ranked, weights, without, strict=True)
            if not math.isnan(each.weight)
        ),
        as_dots=True,
        numbers=numbers,
    )
    sentence = f"{title} is {now}, and would be the same without any one finding."
    if math.isnan(ranked[-1].weight):
        sentence = f"{title} is {now}, and no finding that can be left out moves it."
    if abs(ranked[0].weight) > 0:
        sentence = (
            f"{names[0]} moves {title} most: from {without[0]} without it to {now}, a weight of "
            f"evidence of {weights[0]}."
        )
    return Answer(
        sentence=sentence,
        notes=found.notes,
        plot=leading(case, plot, _scale),
        columns=columns,
        numbers=numbers,
        nodes=[[each.node] for each in ranked],
    )


def _signed(value: float) -> str:
    if math.isnan(value):
        return "–"
    size = "∞" if math.isinf(value) else format_rounded(abs(value), DIGITS)
    return ("+" if value > 0 else "−" if value else "") + size


def _scale(rows: Sequence[BarRow]) -> Scale:
    beyond = 1.3 * max((abs(r.value) for r in rows if math.isfinite(r.value)), default=0) or 1
    values = [0, *(max(min(row.value, beyond), -beyond) for row in rows)]
    return Scale.for_values(min(values), max(values))
