"""The curves of rates, lives and shapes, and of the part that they belong to."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.elicitation.number_feedback import Shape, interval, quantiles
from reliabn_gui.engine.elicitation.part_facts import failed_by
from reliabn_gui.model.life import curves
from reliabn_gui.model.life.inspection import Inspected
from reliabn_gui.model.life.marginals import Marginal
from reliabn_gui.model.model import Settings
from reliabn_gui.model.values import FloatArray
from reliabn_gui.view.plots.description import Band, Curve, CurvePlot, Role, Series, XYPlot
from reliabn_gui.view.plots.distribution import Sample
from reliabn_gui.view.plots.scale import Scale

_POSITIONS = np.linspace(0.0005, 0.9995, 360)
_WIDE, _MOST_DECADES = 12, 9
_TIMES, _MOST_TESTS = np.linspace(0, 1, 161), 4


class Density(NamedTuple):
    name: str
    shape: Shape
    role: Role
    is_main: bool = True
    """Else it is dashed, and not shaded."""


def density_plot(
    entries: Sequence[Density],
    level: float,
    axis: str = "",
    scale: Scale | None = None,
    also: Sequence[float] = (),
) -> CurvePlot:
    """The scale is chosen to hold the curves, and the values in `also`."""
    scale = scale or _scale(entries, also)
    drawn, peaks = [], []
    for each in entries:
        x, y = _density(each.shape, scale)
        low, high = interval(each.shape, 0.7)
        # A density that is infinite at an end must not flatten all the rest.
        peaks.append(min(y.max(), 3 * y[(x >= low) & (x <= high)].max(initial=0) or np.inf))
        shaded = interval(each.shape, level) if each.is_main else None
        drawn.append(Curve(x, y, each.role, not each.is_main, shaded))
    return CurvePlot(
        axis=axis,
        scale=scale,
        legend=tuple((each.name, each.role) for each in entries if each.name),
        curves=tuple(drawn),
        top=1.06 * max(peaks, default=0) or 1,
    )


def learnt_plot(prior: Shape | None, draws: FloatArray, level: float, axis: str) -> CurvePlot:
    """A vague prior is shown only near the posterior, which would else be a mere spike."""
    after = Density("After the data", draws, "accent")
    if prior is None:
        return density_plot([after], level, axis)
    low, high = interval(draws, 0.994)
    spread = interval(prior, 0.94)
    is_wide = min(low, spread[0]) > 0 and high > 2 * low
    reach = (low / 10, high * 10) if is_wide else (2 * low - high, 2 * high - low)
    ends = np.clip(spread, *reach).tolist()
    entries = [Density("Prior", prior, "muted", is_main=False), after]
    plot = density_plot(entries, level, axis, _scale([after], ends))
    if not isinstance(prior, Marginal):
        return plot
    before, now = plot.curves  # smoothing must not carry the posterior past the prior's bounds
    inside = (now.x >= prior.bounds[0]) & (now.x <= prior.bounds[1])
    return replace(plot, curves=(before, replace(now, y=now.y * inside)))


def _scale(entries: Sequence[Density], also: Sequence[float]) -> Scale:
    if not entries:
        return Scale(0, 1) if len(set(also)) < 2 else _holding(also, also[0], also)
    ends = [quantiles(e.shape, *((0.003, 0.997) if e.is_main else (0.03, 0.97))) for e in entries]
    core = [q for each in entries for q in quantiles(each.shape, 0.1, 0.9)]
    middle = quantiles(entries[-1].shape, 0.5)[0]
    return _holding([*np.ravel(ends).tolist(), *also], middle, core)


def _holding(values: Sequence[float], middle: float, core: Sequence[float]) -> Scale:
    low, high = min(values), max(values)
    if low > 0 and (max(core) > _WIDE * min(core) or high > 8 * middle):
        reach = 10.0**_MOST_DECADES
        return Scale.for_values(max(low, middle / reach), min(high, middle * reach), True)
    margin = 0.06 * (high - low)
    return Scale.for_values(low - margin if low < 0 else max(low - margin, 0), high + margin, False)


def _density(shape: Shape, scale: Scale) -> tuple[FloatArray, FloatArray]:
    """Per length of the axis as drawn."""
    if not isinstance(shape, Marginal):
        return Sample(shape, np.full(len(shape), 1 / len(shape))).curve(scale, "density")
    # Its own quantiles make sure that a narrow curve is not missed between the even steps.
    close = scale.position(shape.at_scores(np.linspace(-3.5, 3.5, 120)))
    x = scale.value(np.union1d(_POSITIONS, np.clip(close, _POSITIONS[0], _POSITIONS[-1])))
    with np.errstate(all="ignore"):
        u = x if shape.signed else np.log(x)
        y = np.exp(shape.log_density(u)) / (1 if shape.signed else x)
        y *= x * np.log(scale.high / scale.low) if scale.log else scale.high - scale.low
    return x, np.nan_to_num(y, posinf=0)


def failure_plot(
    now: curves.Curve, before: curves.Curve | None, settings: Settings
) -> XYPlot | None:
    """The mean probability of being failed, with its band, beside the mean before the data."""
    end = settings.end
    if isinstance(now, curves.Tested | Inspected):  # more teeth would fall between the points
        end = min(end, float(np.median(now.first + _MOST_TESTS * now.interval)))
    times, tail = _TIMES * end, (1 - settings.level) / 2
    draws = failed_by(now, times[:, None])
    if np.isnan(draws).any():
        return None
    low, high = np.quantile(draws, (tail, 1 - tail), axis=1)
    series = [Series(times, draws.mean(axis=1), "failed", 2)]
    if before:
        series.insert(0, Series(times, failed_by(before, times[:, None]).mean(axis=1), "muted", 1))
    return XYPlot(
        axis=f"Time in {settings.unit}",
        scale=Scale(0, end),
        upright="Failed",
        upright_scale=Scale.for_bars([high.max(), np.nanmax([each.y for each in series])], False),
        legend=(("Prior", "muted"), ("After the data", "failed")) if before else (),
        series=tuple(series),
        bands=(Band(times, low, high, "failed"),),
    )
