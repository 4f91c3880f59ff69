"""What the plots of a diagnosis have in common. Free of Qt."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from reliabn_gui.engine.decide.diagnosis.case import Case
from reliabn_gui.model.findings import describe
from reliabn_gui.model.life.units import format_time
from reliabn_gui.model.wording import counted
from reliabn_gui.view.plots.description import BarPlot, BarRow, Plot
from reliabn_gui.view.plots.scale import Scale

DIGITS = 3
_MOST_LETTERS, _ROOMY = 28, 10
_SMALL, _WIDE_RANGE = 0.05, 1000


def conditions(case: Case, with_findings: bool = True) -> str:
    """To follow other words, as in ' at 24 h, given Alarm = Ringing'."""
    time = f" at {format_time(case.settings.time, case.settings.unit)}" * bool(case.nodes.timed)
    if len(given := describe(case.evidence)) > _MOST_LETTERS and len(case.evidence) > 1:
        given = counted(len(case.evidence), "finding")
    return time + f", given {given}" * bool(given and with_findings)


def probability_scale(rows: Sequence[BarRow]) -> Scale:
    """Logarithmic where all are small and far apart."""
    values = [row.value for row in rows if row.value]
    reach = [v for row in rows for v in (row.value, row.reference or 0, *(row.whisker or ()))]
    log = bool(values) and _WIDE_RANGE * min(values) < max(values) < _SMALL
    return Scale.for_bars(values if log else reach, log)


def labelled(case: Case, node: str, text: str) -> str:
    label = case.nodes[node].label
    return f"{text} · {label}" if label and label != node else text


def leading(
    case: Case, whole: BarPlot, scale: Callable[[Sequence[BarRow]], Scale]
) -> Callable[[int], Plot]:
    """The plot for any room, with the first rows and an axis that suits them."""
    is_counted = counted(len(case.evidence), "finding") in whole.title

    def plot(room: int) -> Plot:
        rows = whole.rows[: max(room, 1)]
        cut = f" ({len(rows)} of {len(whole.rows):,})" * (len(rows) < len(whole.rows))
        given = f"{describe(case.evidence)}." if is_counted and room >= _ROOMY else whole.subtitle
        return replace(whole, rows=rows, scale=scale(rows), title=whole.title + cut, subtitle=given)

    return plot
