"""The bars and lines of a plot, in a square with x to the right and y downwards, both 0 to 1."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model.values import FloatArray
from reliabn_gui.view.plots.description import (
    WASH,
    BarPlot,
    CurvePlot,
    Plot,
    Role,
    TornadoPlot,
    XYPlot,
)

Ticks = list[tuple[float, str]]
_SLACK = 1e-9
_PINS_AT_ONCE = 100
"""A crowd of dots would be drawn pale."""


@dataclass(frozen=True)
class Bar:
    length: float
    top: float
    bottom: float
    role: Role


@dataclass(frozen=True, eq=False)
class Stroke:
    x: ArrayLike
    y: ArrayLike
    role: str
    width: float = 1.0
    """In pixels. A stroke of no width is an area, filled with a wash."""
    dashed: bool = False
    in_pairs: bool = False
    """The points are the ends of separate lines."""
    behind: bool = False
    as_dots: bool = False
    """Each point is a dot, as wide as the stroke."""
    opacity: float = WASH
    """Of an area."""


@dataclass
class Marks:
    bars: list[Bar] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)
    left: Ticks = field(default_factory=list)
    right: Ticks = field(default_factory=list)


def marks_of(plot: Plot) -> Marks:
    marks = Marks()
    _add_lines(marks, [(x, 0, x, 1) for x, _ in plot.scale.ticks()], "line", behind=True)
    if isinstance(plot, TornadoPlot):
        _add_swings(marks, plot)
    elif isinstance(plot, BarPlot):
        (_add_dots if plot.as_dots else _add_bars)(marks, plot)
    elif isinstance(plot, XYPlot):
        _add_series(marks, plot)
    elif isinstance(plot, CurvePlot):
        _add_curves(marks, plot)
    for marker in plot.markers:
        at = float(plot.scale.position(marker.x))
        marks.strokes.append(Stroke([at, at], [0, 1], marker.role, 1.2))
    for pins in plot.pins if isinstance(plot, XYPlot) else ():
        x = np.unique(plot.scale.position(pins.x).round(3))
        for part in np.array_split(x, len(x) // _PINS_AT_ONCE + 1):
            for role, width in (("surface", 10), (pins.role, 7.5)):
                marks.strokes.append(Stroke(part, 0 * part, role, width, as_dots=True))
    return marks


def _add_lines(
    marks: Marks,
    lines: list[tuple[float, float, float, float]],
    role: str,
    width: float = 1,
    behind: bool = False,
) -> None:
    if lines:
        x, y = np.reshape(lines, (-1, 2)).T
        marks.strokes.append(Stroke(x, y, role, width, in_pairs=True, behind=behind))


def _add_bars(marks: Marks, plot: BarPlot) -> None:
    height, compared = 1 / len(plot.rows), any(row.reference is not None for row in plot.rows)
    top, bottom = (0.4, 0.86) if compared else (0.22, 0.78)
    rules, whiskers = [], []
    for place, row in enumerate(plot.rows):
        y = place * height
        marks.left.append((y + height / 2, row.label))
        marks.right.append((y + height / 2, row.text))
        spans: list[tuple[float | None, float, float, Role]]
        spans = [(row.reference, 0.14, 0.36, "faint"), (row.value, top, bottom, row.role)]
        for value, start, end, role in spans:
            if value:  # a bar of no length would be a hairline in a PDF
                marks.bars.append(
                    Bar(
                        float(plot.scale.position(value)),
                        y + start * height,
                        y + end * height,
                        role,
                    )
                )
        if row.starts_group:
            rules.append((0.0, y, 1.0, y))
        if row.whisker:
            low, high = plot.scale.position(row.whisker).tolist()
            middle, cap = y + (top + bottom) / 2 * height, 0.14 * height
            whiskers += [
                (low, middle, high, middle),
                *((x, middle - cap, x, middle + cap) for x in (low, high)),
            ]
    _add_lines(marks, rules, "line", behind=True)
    _add_lines(marks, whiskers, "text", 1.3)


def _add_swings(marks: Marks, plot: TornadoPlot) -> None:
    height, origin = 1 / len(plot.rows), float(plot.scale.position(plot.origin))
    for place, row in enumerate(plot.rows):
        y = (place + 0.5) * height
        marks.left.append((y, row.label))
        marks.right.append((y, row.text))
        ends = zip(plot.scale.position(row.span or ()).tolist(), plot.roles, strict=False)
        top, bottom = y - 0.3 * height, y + 0.3 * height
        # Both may lie on one side, where the shorter must stay on view.
        for x, role in sorted(ends, key=lambda end: -abs(end[0] - origin)):
            corners = [origin, x, x, origin], [top, top, bottom, bottom]
            marks.strokes.append(Stroke(*corners, role, 0, opacity=1))


def _add_curves(marks: Marks, plot: CurvePlot) -> None:
    def down(values: ArrayLike) -> FloatArray:
        return np.asarray(1 - np.clip(np.divide(values, plot.top), 0, 1))

    marks.left = [(float(down(y)), text) for y, text in plot.y_ticks]
    _add_lines(marks, [(0, y, 1, y) for y, _ in marks.left], "line", behind=True)
    for curve in plot.curves:
        x, y = plot.scale.position(curve.x), down(curve.y)
        if curve.shaded:
            low, high = plot.scale.position(curve.shaded).tolist()
            inside = (x > low) & (x < high)
            ends = np.interp([low, high], x, y)
            outline_x = np.concatenate([[low, low], x[inside], [high, high]])
            outline_y = np.concatenate([[1, ends[0]], y[inside], [ends[1], 1]])
            marks.strokes.append(Stroke(outline_x, outline_y, curve.role, width=0))
        if len(raised := np.flatnonzero(y < 0.999)):  # flat ends would only overpaint the axis
            x, y = (each[max(raised[0] - 1, 0) : raised[-1] + 2] for each in (x, y))
        if not plot.y_ticks:  # a density that leaves the top must not look like a plateau
            y = np.where(np.convolve(y, np.ones(3))[1:-1] > 0, y, np.nan)
        marks.strokes.append(Stroke(x, y, curve.role, 1.4 if curve.dashed else 2, curve.dashed))


def _add_dots(marks: Marks, plot: BarPlot) -> None:
    height, place_of = 1 / len(plot.rows), plot.scale.position
    rules = []
    for place, row in enumerate(plot.rows):
        y = (place + 0.5) * height
        marks.left.append((y, row.label))
        marks.right.append((y, row.text))
        if row.starts_group and place:
            rules.append((0.0, place * height, 1.0, place * height))
        if row.span:
            low, high = place_of(row.span).tolist()
            top, bottom = y - 0.27 * height, y + 0.27 * height
            corners = ([low, high, high, low, low], [top, top, bottom, bottom, top])
            marks.strokes += [Stroke(*corners, "muted", 0), Stroke(*corners, "faint", 0.8)]
        if row.whisker:
            marks.strokes.append(Stroke(place_of(row.whisker), [y, y], row.role, 2))
        if np.inf in (row.value, *(row.whisker or ())):
            marks.strokes += _arrow(y, 0.2 * height, row.role)
        if row.value != np.inf:
            marks.strokes.append(Stroke(place_of([row.value]), [y], row.role, 7.5, as_dots=True))
    _add_lines(marks, rules, "line", behind=True)


def _arrow(y: float, half: float, role: Role) -> list[Stroke]:
    """Off the end of the axis, for infinity."""
    head = Stroke([0.985, 1, 0.985], [y - half, y, y + half], role, 2)
    return [Stroke([0.95, 1], [y, y], role, 2), head]


def _add_series(marks: Marks, plot: XYPlot) -> None:
    across, up = plot.scale, plot.upright_scale
    marks.left = [(1 - y, text) for y, text in up.ticks()]
    _add_lines(marks, [(0, y, 1, y) for y, _ in marks.left], "line", behind=True)
    for band in plot.bands:
        known = np.flatnonzero(~np.isnan([band.x, band.low, band.high]).any(axis=0))
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
            if len(run) > 1:
                x = np.append(band.x[run], band.x[run][::-1])
                y = np.append(band.low[run], band.high[run][::-1])
                outline = across.position(x), 1 - up.position(y)
                marks.strokes.append(Stroke(*outline, band.role, 0, opacity=band.opacity))
    for stretch in (each for each in plot.stretches if each.shaded):
        left, right = across.position([stretch.start, stretch.end]).tolist()
        corners = [left, right, right, left], [0, 0, 1, 1]
        marks.strokes.append(Stroke(*corners, "faint", 0, behind=True, opacity=0.15))
        if left:
            marks.strokes.append(Stroke([left, left], [0, 1], "text", 1.2, dashed=True))
    for reference in plot.references:
        if 0 <= (at := 1 - float(up.place(reference.y))) <= 1:
            marks.strokes.append(Stroke([0, 1], [at, at], reference.role, 1.2, dashed=True))
    for series in plot.series:
        x, y = across.place(series.x), 1 - up.place(series.y)
        if series.line and len((line := _within_square(x, y))[0]):
            marks.strokes.append(Stroke(*line, series.role, series.line, series.dashed))
        inside = np.maximum(np.abs(x - 0.5), np.abs(y - 0.5)) <= 0.5 + _SLACK
        if series.dots and inside.any():
            marks.strokes.append(
                Stroke(x[inside], y[inside], series.role, series.dots, as_dots=True)
            )


def _within_square(x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
    """A line cut off at the edges, with NaN at each break. Laid along an edge it would mislead."""
    points = np.stack([x, y])
    start, step = points[:, :-1], np.diff(points)
    with np.errstate(all="ignore"):
        edges = (np.array([-_SLACK, 1 + _SLACK])[:, None, None] - start) / step
        enter = np.maximum(edges.min(axis=0).max(axis=0), 0)
        leave = np.minimum(edges.max(axis=0).min(axis=0), 1)
        pieces = np.stack([start + enter * step, start + leave * step, start * np.nan], axis=-1)
    shown = enter <= leave
    joined = shown[:-1] & shown[1:] & (leave[:-1] == 1) & (enter[1:] == 0)
    kept = np.repeat(shown[:, None], 3, axis=1)
    kept[:-1, 1:] &= ~joined[:, None]
    return pieces[0][kept], pieces[1][kept]
