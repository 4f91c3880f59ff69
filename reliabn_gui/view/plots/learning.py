"""The plots of what the data taught about single numbers."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.learning.accumulation import Course
from reliabn_gui.engine.learning.atoms import Real
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.learning.targets import Comparison, Known, Target
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model import special
from reliabn_gui.model.life.marginals import Marginal
from reliabn_gui.model.numbers import format_interval, format_level, format_probability
from reliabn_gui.model.priors.base import Scalar
from reliabn_gui.model.values import BoolArray, FloatArray
from reliabn_gui.model.wording import counted
from reliabn_gui.view.plots.description import Band, Curve, CurvePlot, Marker, Role, Series, XYPlot
from reliabn_gui.view.plots.distribution import Sample
from reliabn_gui.view.plots.priors import Entry, prior_plot
from reliabn_gui.view.plots.reals import Shape, scale_for, shapes_plot
from reliabn_gui.view.plots.scale import Scale

_MOST_POINTS = 3000
_TRACED: tuple[Role, ...] = ("working", "failed", "forced", "observed")
_MOST_ITERATIONS = 500
_MOST_MARKERS = 6


class Named(NamedTuple):
    name: str
    known: Known
    role: Role


def summary(known: Known, level: float) -> str:
    low, high = known.interval(level)
    spread = format_interval(low, high) if high - low > 1e-14 * high else "exact"
    return f"{format_probability(known.mean, 3)} ({spread})"


def curves_plot(entries: Sequence[Named], level: float, log_scale: bool = False) -> CurvePlot:
    """Densities on one axis. The last is shaded over its interval, and the others are dashed."""
    last = entries[-1]
    low, median, high = last.known.quantiles(0.002, 0.5, 0.998)
    reach = [low, high, *(q for each in entries for q in each.known.quantiles(0.03, 0.97))]
    scale = Scale.for_curves(min(reach), median, max(reach), log_scale)
    curves, tops = [], []
    numbers: list[list[Cell]] = [["curve", "probability", "density along the axis as drawn"]]
    for each in entries:
        shape, shaded = each.known.shape, each.known.interval(level) if each is last else None
        assert not isinstance(shape, Marginal)
        if isinstance(shape, Scalar):
            own = prior_plot([Entry("", shape, each.role)], level, scale=scale)
            x, y, top = own.curves[0].x, own.curves[0].y, own.top
        else:
            x, y = Sample(shape, np.full(len(shape), 1 / len(shape))).curve(scale, "density")
            y *= _is_possible(entries[0].known, x)
            top = 1.06 * y.max()
        curves.append(Curve(x, y, each.role, each is not last, shaded))
        tops.append(top)
        numbers += [[each.name, *point] for point in zip(x.tolist(), y.tolist(), strict=True)]
    return CurvePlot(
        scale=scale,
        legend=tuple((each.name, each.role) for each in entries),
        numbers=numbers,
        curves=tuple(curves),
        top=min(max(tops), 2.5 * tops[-1]) or 1,
    )


def _is_possible(prior: Known, x: FloatArray) -> BoolArray | bool:
    """Smoothing must not carry a posterior past its prior's bounds."""
    if not isinstance(prior.shape, Scalar):
        return True
    with np.errstate(all="ignore"):
        return np.asarray(prior.shape.log_density(special.logit(x)) > -np.inf)


def comparison_plot(
    title: str, found: Comparison, level: float, log_scale: bool, axis: str = ""
) -> CurvePlot:
    """`axis` names a number that is not a probability."""
    entries = [Named("Prior", found.prior, "muted"), Named("All data", found.all, "accent")]
    if found.own:
        entries.insert(1, Named("Own data alone", found.own, "failed"))
    if axis:
        shapes = [Shape.known(*each, dashed=each is not entries[-1]) for each in entries]
        return shapes_plot(
            title, axis, shapes, level, log_scale, *(e.known.warning for e in entries)
        )
    facts = "; ".join(f"{each.name.lower()} {summary(each.known, level)}" for each in entries)
    doubts = dict.fromkeys(each.known.warning for each in entries)
    plot = curves_plot(entries, level, log_scale)
    numbers: list[list[Cell]] = [[f"{each.name}: mean", each.known.mean, ""] for each in entries]
    subtitle = " ".join([f"Mean and {format_level(level)} interval: {facts}.", *doubts]).strip()
    return replace(
        plot, title=title, subtitle=subtitle, numbers=[plot.numbers[0], *numbers, *plot.numbers[1:]]
    )


def _scale_of(values: FloatArray, log_scale: bool, real: Real | None) -> Scale:
    low, median, high = np.quantile(values, (0, 0.5, 1)).tolist()
    return (
        scale_for(low, high, log_scale) if real else Scale.for_curves(low, median, high, log_scale)
    )


def pair_plot(posterior: Posterior, across: str, up: str, log_scale: bool) -> XYPlot:
    x, y = (posterior.draws(posterior.quantities[name].atom).ravel() for name in (across, up))
    with np.errstate(all="ignore"):
        correlation = f"{np.nan_to_num(np.corrcoef(x, y)[0, 1]):+z.2f}".replace("-", "−")
    x, y = (each[np.linspace(0, len(each) - 1, _MOST_POINTS).astype(int)] for each in (x, y))
    return XYPlot(
        title=f"{up} against {across}",
        subtitle=f"{len(x):,} joint draws; correlation {correlation}. {posterior.warning}".strip(),
        axis=across,
        scale=_scale_of(x, log_scale, posterior.quantities[across].real),
        upright=up,
        upright_scale=_scale_of(y, log_scale, posterior.quantities[up].real),
        series=(Series(x, y, "accent", dots=2.6),),
        numbers=[[across, up], *np.column_stack([x, y]).tolist()],
    )


def trace_plot(posterior: Posterior, name: str, log_scale: bool) -> XYPlot:
    *_, atom, real = posterior.quantities[name]
    draws, found = posterior.draws(atom), posterior.estimate(atom, ())
    steps = np.arange(0, draws.shape[1], -(-draws.shape[1] // _MOST_ITERATIONS))
    # The chains whose means lie farthest apart show a disagreement, if there is one.
    ranks = np.linspace(0, len(draws) - 1, len(_TRACED)).astype(int)
    chains = draws.mean(axis=1).argsort()[ranks].tolist()
    facts = "Its posterior is exact, so these are independent draws."
    if found.ess is not None:
        facts = (
            f"R-hat {found.rhat:.3f}, effective sample size {found.ess:,.0f}, "
            f"{counted(posterior.divergences, 'divergence')} in the fit. "
            f"{len(chains)} of {len(draws)} chains, from the lowest to the highest."
        )
    shown = draws[chains][:, steps]
    return XYPlot(
        title=f"Trace of {name}",
        subtitle=f"{facts} {posterior.warning}".strip(),
        axis="Draw",
        scale=Scale(0, draws.shape[1]),
        upright=name if real else "Probability",
        upright_scale=_scale_of(shown, log_scale, real),
        series=tuple(Series(steps + 1.0, y, r, 0.8) for y, r in zip(shown, _TRACED, strict=True)),
        numbers=[
            ["draw", *(f"chain {chain + 1}" for chain in chains)],
            *np.column_stack([steps + 1, shown.T]).tolist(),
        ],
    )


def course_plot(
    target: Target, course: Course, level: float, log_scale: bool, real: Real | None
) -> XYPlot:
    stages = course.stages
    x, mean, low, high = np.array([stage[:4] for stage in stages]).T
    remarks = [f"Mean and {format_level(level)} band, with the data sets in their order."]
    if len(stages) <= course.steps:
        remarks.append(f"Fitted after {len(stages) - 1} of the {course.steps:,} rows or units.")
    if failed := sum(not stage.converged for stage in stages):
        remarks.append(f"{counted(failed, 'fit')} did not converge, and may be wrong (red dots).")
    starts = [
        Marker(before.units, stage.data_set, "muted", opens=True)
        for before, stage in itertools.pairwise(stages)
        if before.data_set != stage.data_set
    ]
    later = len(stages) // 5  # a vague prior of a real would flatten all that follows
    upright = (
        scale_for(min(*low[later:], *mean[later:]), max(*high[later:], *mean[later:]), log_scale)
        if real
        else Scale.for_curves(low.min(), mean[-1], max(*high, *mean), log_scale)
    )
    wrong = [not stage.converged for stage in stages]
    ends = [f"{format_level(level)} interval {end}" for end in ("from", "to")]
    return XYPlot(
        title=f"{target.title} as the data accumulate",
        subtitle=" ".join(remarks),
        axis="Units",
        scale=Scale(0, max(x[-1], 5)),
        upright=target.title if real else "Probability",
        upright_scale=upright,
        bands=(Band(x, low, high, "accent"),),
        series=(
            Series(x, mean, "accent", 2, dots=5 * (len(stages) < 40)),
            Series(x[wrong], mean[wrong], "error", 0, dots=7),
        ),
        markers=tuple(starts) if 1 < len(starts) <= _MOST_MARKERS else (),
        numbers=[
            ["units", "mean", *ends, "last data set", "converged"],
            *([*stage[:5], "yes" if stage.converged else "no"] for stage in stages),
        ],
    )
