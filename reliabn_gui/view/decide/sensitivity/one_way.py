"""The tornado, and the curve of one parameter. Free of Qt."""

import math
from collections.abc import Mapping
from functools import partial

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.decide.sensitivity.knobs import Knob, SlotKnob
from reliabn_gui.engine.decide.sensitivity.needs import need
from reliabn_gui.engine.decide.sensitivity.response import Response
from reliabn_gui.engine.decide.sensitivity.study import remarks
from reliabn_gui.engine.decide.sensitivity.tornado import Swing, is_wide, sweep
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.numbers import format_level, telling_digits
from reliabn_gui.model.values import FloatArray
from reliabn_gui.view.decide.answer import Column
from reliabn_gui.view.decide.sensitivity.marked import (
    Marked,
    cell,
    chance_text,
    others,
    subject,
    tints_of,
    value_text,
)
from reliabn_gui.view.decide.sensitivity.needed import bound_text
from reliabn_gui.view.plots.description import (
    Band,
    BarRow,
    Marker,
    Reference,
    Role,
    Series,
    TornadoPlot,
    XYPlot,
)
from reliabn_gui.view.plots.scale import Scale

_ENDS: tuple[Role, Role] = ("curve_1", "curve_2")


def check_some(response: Response, count: int) -> None:
    if not count:
        raise ModelError(
            f"No parameter bears on {response.target.title}. Gates, and probabilities of exactly "
            "0 or 1, are not parameters."
        )


def tornado_answer(response: Response, swings: Mapping[str, Swing], spread: float) -> Marked:
    check_some(response, len(swings))
    name, first = next(iter(swings.items()))
    sentence = f"No parameter moves {subject(response)} over its range."
    if first.width > 0:
        sentence = (
            f"{name} matters most: from {_pair(first.low, first.high, ' to ')} it takes "
            f"{subject(response)} from {_pair(first.at_low, first.at_high, ' to ')}."
        )
    rows, title = list(swings.values()), response.target.title
    ranges = {name: _range(response, response.knobs[name], spread) for name in swings}
    numbers: list[list[Cell]] = [
        ["parameter", "now", "range", "low", "high", f"{title} at low", f"{title} at high", "swing"]
    ]
    for name, s in swings.items():
        reached = map(cell, (s.at_low, s.at_high, s.width))
        numbers.append([name, s.value, ranges[name], s.low, s.high, *reached])
    lost = sum(math.isnan(s.width) for s in rows)
    return Marked(
        sentence=sentence,
        notes=remarks(response)
        + [f"For {lost:,} of them, an end of the range makes the evidence impossible."]
        * bool(lost),
        plot=partial(_tornado_plot, response, swings, spread, numbers),
        columns=[
            Column("Parameter", "The number that is varied.", list(swings), is_wide=True),
            Column("Now", _NOW, [value_text(s.value) for s in rows]),
            Column("Range", "What it is varied over.", list(ranges.values())),
            Column("Low → high", "The ends of that.", [_pair(s.low, s.high) for s in rows]),
            Column("Target", f"{title} at those ends.", [_pair(s.at_low, s.at_high) for s in rows]),
            Column("Swing", "The difference.", [chance_text(s.width, 3) for s in rows]),
        ],
        numbers=numbers,
        sorted_on=(0, 1, 2, 3, 6, 7),
        nodes=[s.nodes for s in rows],
        tints=tints_of((s.nodes, s.width) for s in rows),
        caption="Widest swing, relative to the largest",
    )


_NOW = "Its value; if uncertain, the mean of a probability or the median of any other number."


def _level(response: Response) -> str:
    return format_level(response.settings.level)


def _range(response: Response, knob: Knob, spread: float) -> str:
    if knob.interval:
        return f"{_level(response)} interval"
    return f"±{format_level(spread)}" + " of 1 − p" * _is_high(knob)


def _is_high(knob: Knob) -> bool:
    return not knob.interval and knob.value > knob.most / 2


def _pair(first: float, second: float, between: str = " → ") -> str:
    if math.isnan(first + second):
        return between.join(map(chance_text, (first, second)))
    digits = 3 if first == second else telling_digits(min(first, second), max(first, second), 3)
    return between.join(value_text(each, digits) for each in (first, second))


def _tornado_plot(
    response: Response,
    swings: Mapping[str, Swing],
    spread: float,
    numbers: list[list[Cell]],
    room: int,
) -> TornadoPlot:
    shown, now = dict(list(swings.items())[:room]), response.probability
    spans = {n: np.nan_to_num([s.at_low, s.at_high], nan=now).tolist() for n, s in shown.items()}
    reach = [now, *(end for span in spans.values() for end in span)]
    kinds = {each.is_uncertain for each in shown.values()}
    ranges = [f"over its {_level(response)} interval"] * (True in kinds)
    ranges += [f"by ±{format_level(spread)}" + " if fixed" * (True in kinds)] * (False in kinds)
    ranges[-1] += " (of 1 − p above 0.5)" * any(_is_high(response.knobs[name]) for name in shown)
    widest = f" The widest {len(shown)} of {len(swings):,}." * (len(shown) < len(swings))
    return TornadoPlot(
        title=f"If one parameter had another value: {subject(response)}",
        subtitle=f"Each is varied {', or '.join(ranges)}, not observed. {others(response)}{widest}",
        axis=response.target.title,
        scale=Scale.for_values(min(reach), max(reach), is_wide(min(reach), max(reach))),
        legend=(("parameter low", _ENDS[0]), ("parameter high", _ENDS[1])),
        markers=(Marker(now, f"now {chance_text(now)}", "text"),),
        origin=now,
        roles=_ENDS,
        rows=tuple(
            BarRow(n, now, "text", None, None, _pair(s.low, s.high), span=tuple(spans[n]))
            for n, s in shown.items()
        ),
        numbers=numbers,
    )


def curve_answer(
    response: Response, knob: Knob, spread: float, limit: float | None, poll: Poll
) -> Marked:
    wanted = None if limit is None else need(response, knob, limit, poll)
    x = sweep(response, knob, spread, wanted.needed if wanted else None)
    y, ends = response.at(knob, x, poll), knob.ends(spread)
    at_low, at_high = np.interp(ends, x, y).tolist()
    sentence = (
        f"As {knob.name} goes from {_pair(*ends, ' to ')}, {subject(response)} goes from "
        f"{_pair(at_low, at_high, ' to ')}."
    )
    now = ("median" if isinstance(knob, SlotKnob) else "mean") if knob.interval else "now"
    markers = [Marker(knob.value, f"{now} {value_text(knob.value)}", "text")]
    if wanted:
        sentence += f" To meet the requirement: {bound_text(wanted)}."
        if wanted.needed is not None:
            markers.append(Marker(wanted.needed, bound_text(wanted), "error"))
    title = response.target.title
    numbers: list[list[Cell]] = [[knob.name, title]]
    numbers += [[a, cell(b)] for a, b in zip(x.tolist(), y.tolist(), strict=True)]
    reach = [*y[np.isfinite(y)].tolist(), response.probability, *filter(None, [limit])]
    upright = Scale.for_values(min(reach), max(reach), is_wide(min(reach), max(reach)))
    whole = (np.full(2, end) for end in (upright.low, upright.high))
    plot = XYPlot(
        title=f"If {knob.name} had another value: {subject(response)}",
        subtitle=f"Shaded: {_range(response, knob, spread)}. {others(response)}",
        axis=knob.name + _unit(knob, response.settings.unit),
        scale=Scale.for_values(x[0], x[-1], is_wide(x[0], x[-1])),
        upright=title,
        upright_scale=upright,
        series=(Series(x, y, "accent", 2),),
        bands=(Band(np.array(ends), next(whole), next(whole), "faint"),),
        markers=tuple(markers),
        references=(Reference(limit, f"requirement {chance_text(limit)}", "error"),)
        if limit
        else (),
        readout=partial(_readout, knob.name, title, x, y),
        numbers=numbers,
    )
    return Marked(
        sentence=sentence,
        notes=remarks(response),
        plot=lambda _: plot,
        columns=[
            Column(knob.name, "Set to exactly this.", [value_text(v, 5) for v in x], is_wide=True),
            Column(title, others(response), [chance_text(v, 5) for v in y]),
        ],
        numbers=numbers,
        nodes=[knob.nodes] * len(x),
    )


def _unit(knob: Knob, unit: str) -> str:
    dimension = knob.slot.dimension if isinstance(knob, SlotKnob) else "none"
    return {"time": f", in {unit}", "rate": f", per {unit.removesuffix('s')}"}.get(dimension, "")


def _readout(name: str, title: str, x: FloatArray, y: FloatArray, at: float) -> list[str]:
    """At the nearest value that was worked out."""
    place = int(np.abs(x - at).argmin())
    return [f"{name}: {value_text(x[place])}", f"{title}: {chance_text(y[place])}"]
