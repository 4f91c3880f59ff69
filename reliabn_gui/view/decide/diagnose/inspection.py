"""What to inspect next, in words, bars and rows. Free of Qt."""

import math
from collections.abc import Mapping, Sequence

from reliabn_gui.engine.decide.diagnosis.case import Case
from reliabn_gui.engine.decide.diagnosis.information import Information, Inspection
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.numbers import format_rounded
from reliabn_gui.model.wording import listed
from reliabn_gui.view.decide.answer import Answer, Column
from reliabn_gui.view.decide.diagnose.bars import DIGITS, conditions, labelled, leading
from reliabn_gui.view.plots.description import BarPlot, BarRow
from reliabn_gui.view.plots.scale import Scale

_OUT_OF_REACH = "no access"


def inspection_answer(case: Case, found: Information, costs: Mapping[str, float]) -> Answer:
    if not (ranked := found.ranked(costs)):
        raise ModelError(
            "Nothing is left to inspect: the findings settle every node that could be."
        )
    about = "the faults" if found.event is None else f"whether {found.event}"
    meaning = "summed over the faults" if found.event is None else "with the target"
    names = [labelled(case, each.node, each.node) for each in ranked]
    bits = [format_rounded(each.bits, DIGITS) for each in ranked]
    prices = [format_rounded(e.cost, 6) if e.cost < math.inf else _OUT_OF_REACH for e in ranked]
    worth = [format_rounded(e.bits_per_cost, DIGITS) if e.cost < math.inf else "" for e in ranked]
    columns = [
        Column("Node", "Every node whose state is in doubt.", names, True),
        Column("Per cost", "The information divided by the cost.", worth),
        Column("Bits", f"The mutual information {meaning}, given the findings.", bits),
        Column("Cost", "Of inspecting it, in any one unit.", prices),
    ]
    numbers: list[list[Cell]] = [
        ["node", "bits per cost", f"bits about {about}", "cost"],
        *(
            [e.node, e.bits_per_cost, e.bits, e.cost if e.cost < math.inf else _OUT_OF_REACH]
            for e in ranked
        ),
    ]
    plot = BarPlot(
        title=f"Inspections{conditions(case)}",
        axis=f"Bits per cost, {'summed over' if found.event is None else 'about'} {about}",
        scale=Scale(0, 1),
        rows=tuple(
            BarRow(
                name,
                each.bits_per_cost,
                "accent",
                None,
                None,
                (text or price) + f"  (cost {price})" * (each.cost not in (1, math.inf)),
            )
            for each, name, text, price in zip(ranked, names, worth, prices, strict=True)
        ),
        numbers=numbers,
    )
    return Answer(
        sentence=_sentence(ranked, about, found.doubt),
        notes=found.notes,
        plot=leading(case, plot, _scale),
        columns=columns,
        numbers=numbers,
        nodes=[[each.node] for each in ranked],
    )


def _scale(rows: Sequence[BarRow]) -> Scale:
    return Scale.for_values(0, max(row.value for row in rows))


def _sentence(ranked: Sequence[Inspection], about: str, doubt: float) -> str:
    if not (best := ranked[0]).bits_per_cost:
        return f"No node that can be inspected tells anything more about {about}."
    tied = [e.node for e in ranked[1:] if math.isclose(e.bits_per_cost, best.bits_per_cost)]
    share = format_rounded(100 * best.bits / doubt, 2)
    return (
        f"Inspect {best.node} next: on average it removes {share}% of the doubt about {about}, "
        f"at a cost of {format_rounded(best.cost, 6)}."
        + f" {listed(tied, 2)} would do as well."
        * bool(tied)
    )
