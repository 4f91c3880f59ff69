"""The plots of one node's life data."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from reliabn_gui.engine.life.empirical import Empirical
from reliabn_gui.engine.life.maximum import USUAL_FORMS, Maximum, law_title
from reliabn_gui.engine.life.one_part import LogWorking, Study
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model import special
from reliabn_gui.model.errors import ReliaBNError
from reliabn_gui.model.life.units import format_amount
from reliabn_gui.model.numbers import format_level, format_probability
from reliabn_gui.model.values import FloatArray, IntArray
from reliabn_gui.view.plots.description import CURVE_ROLES, Band, Role, Series, XYPlot
from reliabn_gui.view.plots.paper import Paper
from reliabn_gui.view.plots.scale import Scale

_POINTS, _MOST_STEPS, _FEW = 160, 600, 60
_HEADINGS: list[Cell] = ["share failed", "band from", "band to"]
LAW_ROLES = dict(zip(USUAL_FORMS, CURVE_ROLES, strict=False))
Height = Callable[[FloatArray], FloatArray]
"""From the log of the reliability to the upright axis."""


class _Drawing:
    """Curves that are given as log reliabilities, with their legend, numbers and read-out."""

    def __init__(self, study: Study, scale: Scale, height: Height, start: float) -> None:
        self.study, self.scale, self.height, self.start = study, scale, height, start
        self.series: list[Series] = []
        self.bands: list[Band] = []
        self.legend: list[tuple[str, Role]] = []
        self.numbers: list[list[Cell]] = [["curve", study.time_name.lower(), *_HEADINGS]]
        self.remarks: list[str] = []
        self.readers: dict[str, Callable[[float], FloatArray]] = {}
        self.lowest = 0.0
        # Finer towards the left, where early failures bend a curve sharply.
        shares = np.linspace(0, 1, _POINTS) ** (1 if scale.log else 1.5)
        self.times = np.asarray(replace(scale, low=max(scale.low, start)).value(shares))

    def add_posterior(self) -> None:
        if (draws := self.study.log_working) is None:
            return
        self._add("Posterior", draws, "accent")
        level = format_level(self.study.settings.level)
        self.remarks.append(f"Posterior median and {level} band")

    def add_maximum(self, maximum: Maximum, name: str, role: Role, dashed: bool) -> None:
        life = maximum.life
        self._add(name, lambda times: life.log_working(times[:, None]), role, dashed)

    def add_steps(self, curve: Empirical, offset: float = 0.0, as_dots: bool = False) -> None:
        """`offset` is the log reliability at the curve's start."""
        logs, kept = curve.log_working + offset, _visible_steps(curve)
        left, right = curve.left[kept], curve.right[kept]
        before, after = self.height(logs[kept]), self.height(logs[kept + 1])
        is_open, gaps = left < right, np.full(len(kept), np.nan)
        if is_open.any():
            x = np.column_stack([left, right, gaps])[is_open].ravel()
            ends = (np.repeat(each[is_open], 3) for each in (before, after))
            self.bands.append(Band(x, next(ends), next(ends), "muted"))
        if is_open.any() or not as_dots:
            x = np.column_stack([left, left, right]).ravel()
            y = np.column_stack([before, np.where(is_open, np.nan, before), after]).ravel()
            first, last = self.height(logs[[0, -1]])
            x = np.maximum([curve.start, *x, curve.end], self.scale.low / 2 * self.scale.log)
            self.series.append(Series(x, np.array([first, *y, last]), "text", 1.5))
        if as_dots:
            dots = self.height(plotting_positions(curve)[kept] + offset)
            self.series.append(Series(right, dots, "text", dots=5.5 if len(kept) < _FEW else 3.5))
        elif len(kept) < _FEW:
            self.series.append(Series(right[is_open], after[is_open], "text", dots=4.5))
        self.legend.insert(0, (curve.method, "text"))
        self.lowest = min(self.lowest, logs[-1])
        self.remarks += ["within a grey box the data do not place the step"] * bool(is_open.any())
        if len(kept) < len(curve.left):
            self.remarks.append(f"{len(kept):,} of {len(curve.left):,} steps are drawn")
        times, shares = np.column_stack([curve.left, curve.right]), -np.expm1(logs) + 0.0
        rows = np.column_stack([times.ravel(), np.repeat(shares, 2)[1:-1]])
        self.numbers += [[curve.method, *row] for row in rows.tolist()]

        def read(time: float) -> FloatArray:
            with np.errstate(divide="ignore"):
                found = np.log(curve.bounds(time)) + offset
            return np.asarray(found if curve.start <= time <= curve.end else [])

        self.readers = {curve.method: read, **self.readers}

    def plot(self, title: str, upright: str, scale: Scale, failed: bool, *doubts: str) -> XYPlot:
        def share(log: float) -> str:
            own, rest = (-np.expm1(log), np.exp(log))[:: 1 if failed else -1]
            return format_probability(own + 0.0, 3, rest)

        def readout(time: float) -> list[str]:
            lines = [f"{'Share failed' if failed else 'Reliability'} at {format_amount(time, 3)}"]
            for name, read in self.readers.items():
                if len(logs := read(time)):
                    ends = sorted(logs[-2:], reverse=failed)
                    span = " – ".join(dict.fromkeys(map(share, ends)))
                    lines.append(
                        f"{name}: " + (f"{share(logs[0])} ({span})" if len(logs) > 2 else span)
                    )
            return lines

        remarks = "; ".join(self.remarks)
        sentences = list(doubts) + [f"{remarks[:1].upper()}{remarks[1:]}."] * bool(remarks)
        return XYPlot(
            title=title,
            subtitle=" ".join(filter(None, sentences)),
            axis=self.study.time_name,
            scale=self.scale,
            upright=upright,
            upright_scale=scale,
            series=tuple(self.series),
            bands=tuple(self.bands),
            legend=tuple(self.legend),
            numbers=self.numbers + [[doubt] for doubt in doubts if doubt],
            readout=readout,
        )

    def _add(self, name: str, draws: LogWorking, role: Role, dashed: bool = False) -> None:
        with np.errstate(all="ignore"):
            logs = draws(self.times)
            if self.start:
                logs = np.minimum(logs - draws(np.array([self.start])), 0)
        found = np.quantile(logs, self.study.tails, axis=1, method="nearest")
        found = found if (found[2] > found[1]).any() else found[:1]
        middle, *ends = self.height(found)
        self.series.append(Series(self.times, middle, role, 1.6 if dashed else 2, dashed=dashed))
        self.bands += [Band(self.times, ends[0], ends[1], role)] if ends else []
        self.legend.append((name, role))
        self.lowest = min(self.lowest, np.nanmin(found))
        shares = -np.expm1(found[[0, 2, 1]] if ends else found) + 0.0
        self.numbers += [[name, *row] for row in np.column_stack([self.times, *shares]).tolist()]
        places = self.scale.position(self.times)

        def read(time: float) -> FloatArray:
            with np.errstate(all="ignore"):
                at = self.scale.position(time)
                return np.array(
                    [np.interp(at, places, each) for each in found if time >= self.start]
                )

        self.readers[name] = read


def plotting_positions(curve: Empirical) -> FloatArray:
    """Log reliabilities: halfway down the step of a known time, and else at the step's end."""
    before, after = curve.log_working[:-1], curve.log_working[1:]
    return np.where(curve.left == curve.right, np.logaddexp(before, after) - np.log(2), after)


def probability_plot(study: Study) -> XYPlot:
    maximum, curve = study.maximum, study.empirical
    law, is_found = maximum.form.law, isinstance(maximum, Maximum)
    shape = next((line for line in study.lines if line.key == "shape"), None)
    medians = (
        [shape.fixed, shape.likeliest, shape.believed and shape.believed.median] if shape else []
    )
    paper = Paper(law, next(filter(None, medians), 1.0))
    times = np.append(curve.right if len(curve.right) else study.rows.times[0], curve.end)
    if paper.has_log_time:
        scale = Scale.for_values(times.min() / 1.03, times.max() * 1.03, log=True)
        if not scale.log:
            scale = _narrow_log_scale(times.min(), times.max())
    else:
        margin = 0.05 * np.ptp(times)
        first = 0 if law == "exponential" else max(times.min() - margin, 0)
        scale = Scale.for_values(first, times.max() + margin)
    drawing = _Drawing(study, scale, paper.heights, 0)
    _add_fits(drawing)
    offset = 0.0
    if curve.start:
        at = np.array([curve.start])
        with np.errstate(all="ignore"):
            if isinstance(maximum, Maximum):
                offset = float(maximum.life.log_working(at)[0])
            elif study.log_working:
                offset = float(np.median(study.log_working(at)))
            else:
                raise ReliaBNError(f"Late entry needs a fit for this plot. {maximum.reason}")
        drawing.remarks.append(
            f"the share failed before the first entry, at {format_amount(curve.start)}, is that "
            f"of the {'maximum-likelihood fit' if is_found else 'posterior'}"
        )
    drawing.add_steps(curve, offset, as_dots=True)
    shares = -np.expm1(plotting_positions(curve) + offset)
    shares = shares[shares < 1] if (shares < 1).any() else np.array([0.5 / study.rows.units])
    least, most = special.expit(special.logit([shares.min(), shares.max()]) + np.array([-1.2, 1.2]))
    name = law_title(law) + f" (shape {format_amount(paper.shape, 3)})" * (law == "gamma")
    return drawing.plot(
        f"{study.rows.node} on {name} paper",
        "Failed",
        paper.scale(least, min(most, 1 - 1e-12)),
        True,
        *study.doubts,
        *curve.notes,
    )


def reliability_plot(study: Study) -> XYPlot:
    drawing = _over_time(study)
    _add_fits(drawing)
    return _with_empirical(drawing, f"Reliability of {study.rows.node}", *study.doubts)


def comparison_plot(study: Study) -> XYPlot:
    drawing, found = _over_time(study), study.comparison
    for each in found.ranked:
        law = each.maximum.form.law
        drawing.add_maximum(each.maximum, law.title(), LAW_ROLES[law], dashed=False)
    drawing.series.reverse()  # the best on top
    return _with_empirical(drawing, f"Distributions for {study.rows.node}", found.verdict)


PLOTS = {
    "probability": probability_plot,
    "reliability": reliability_plot,
    "comparison": comparison_plot,
}


def _add_fits(drawing: _Drawing) -> None:
    study = drawing.study
    drawing.add_posterior()
    if isinstance(maximum := study.maximum, Maximum):
        law = "" if study.part else f" ({law_title(maximum.form.law)})"
        drawing.add_maximum(maximum, f"Max. likelihood{law}", "failed", dashed=True)


def _over_time(study: Study) -> _Drawing:
    curve = study.empirical
    return _Drawing(study, Scale.for_values(0, curve.end), np.exp, curve.start)


def _with_empirical(drawing: _Drawing, title: str, *doubts: str) -> XYPlot:
    rows, curve = drawing.study.rows, drawing.study.empirical
    drawing.add_steps(curve)
    suspended = np.unique(rows.lower[~rows.failed])
    if curve.method != "Turnbull" and 0 < len(suspended) < _FEW:
        drawing.series.append(Series(suspended, curve.bounds(suspended)[1], "text", dots=4.5))
        drawing.remarks.append("dots mark units still working")
    if curve.start:
        title += f", if working at {format_amount(curve.start)}"
    # A wide band must not flatten the steps out of sight.
    fallen = -np.expm1([drawing.lowest, curve.log_working[-1]])
    reach = min(fallen[0], 4 * fallen[1]) if fallen[1] else fallen[0]
    scale = Scale.for_values(1 - max(reach or 1, 2e-4), 1)
    return drawing.plot(title, "Reliability", scale, False, *doubts, *curve.notes)


def _narrow_log_scale(low: float, high: float) -> Scale:
    """Probability paper needs its log axis even where all times are close."""
    even = Scale.for_values(low - 0.05 * (high - low), high + 0.05 * (high - low))
    return replace(even, log=even.low > 0)


def _visible_steps(curve: Empirical) -> IntArray:
    """All, or of many those that end a fall large enough to see on some paper."""
    if len(curve.left) <= _MOST_STEPS:
        return np.arange(len(curve.left))
    failed = np.clip(-np.expm1(curve.log_working), 1e-15, 1 - 1e-15)
    levels = np.floor(400 * failed + 20 * special.logit(failed))
    return np.union1d(np.flatnonzero(np.diff(levels)), [len(curve.left) - 1])
