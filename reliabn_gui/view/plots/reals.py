"""The plots of what the data taught about rates, lives, shapes and experts' weights."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.learning.atoms import Real
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.learning.targets import Known, known_atom
from reliabn_gui.engine.life.expert_pools import Way
from reliabn_gui.engine.uncertainty.spread import rests_on_few
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.life.marginals import Marginal
from reliabn_gui.model.life.units import format_amount, unit_of
from reliabn_gui.model.model import Settings
from reliabn_gui.model.numbers import format_level
from reliabn_gui.model.priors.base import Scalar
from reliabn_gui.model.values import FloatArray
from reliabn_gui.view.plots.description import CURVE_ROLES, Curve, CurvePlot, Role
from reliabn_gui.view.plots.distribution import Sample
from reliabn_gui.view.plots.scale import Scale

_POINTS = 400
_MOST_WIDENING, _LOG_FROM = 6, 60


class Shape(NamedTuple):
    name: str
    of: Marginal | Sample
    role: Role
    dashed: bool = False

    @classmethod
    def known(cls, name: str, known: Known, role: Role, dashed: bool = False) -> "Shape":
        own = known.shape
        assert not isinstance(own, Scalar)
        of = own if isinstance(own, Marginal) else Sample(own, np.full(len(own), 1 / len(own)))
        return cls(name, of, role, dashed)

    def quantiles(self, *levels: float) -> list[float]:
        if isinstance(self.of, Marginal):
            return list(map(self.of.quantile, levels))
        return self.of.quantiles(*levels)

    def interval(self, level: float) -> tuple[float, float]:
        low, high = self.quantiles((1 - level) / 2, (1 + level) / 2)
        return low, high

    @property
    def mean(self) -> float:
        return (
            self.of.mean
            if isinstance(self.of, Marginal)
            else float(self.of.values @ self.of.weights)
        )

    def summary(self, level: float) -> str:
        if isinstance(self.of, Sample) and rests_on_few(self.of.values * self.of.weights):
            return f"{self.name} median {amounts(self.quantiles(0.5)[0], *self.interval(level))}"
        return f"{self.name} {amounts(self.mean, *self.interval(level))}"

    def curve(self, scale: Scale) -> tuple[FloatArray, FloatArray]:
        if isinstance(self.of, Sample):
            return self.of.curve(scale, "density")
        edges = scale.value(np.linspace(0, 1, _POINTS + 1))
        with np.errstate(all="ignore"):
            levels = self.of.cdf(edges if self.of.signed else np.log(np.maximum(edges, 1e-300)))
        return scale.value((np.arange(_POINTS) + 0.5) / _POINTS), np.diff(levels) * _POINTS


def axis_of(real: Real, unit: str) -> str:
    own = unit_of(real.dimension or "none", unit)
    return f"{real.meaning}{own and ', '}{own}"


def scale_for(low: float, high: float, log_scale: bool) -> Scale:
    return Scale.for_values(low, high, low > 0 and (log_scale or high > _LOG_FROM * low))


def amounts(mean: float, low: float, high: float) -> str:
    return f"{format_amount(mean, 3)} ({format_amount(low, 3)} to {format_amount(high, 3)})"


def shapes_plot(
    title: str, axis: str, shapes: Sequence[Shape], level: float, log_scale: bool, *remarks: str
) -> CurvePlot:
    """Densities on one axis. Dashed ones widen it only so far, lest a vague prior hide the rest."""
    solid = [shape for shape in shapes if not shape.dashed]
    reach = [end for shape in solid for end in shape.quantiles(0.002, 0.998)]
    low, high = min(reach), max(reach)
    room = _MOST_WIDENING / 2 * (high - low)
    for shape in shapes:
        wide = shape.quantiles(0.03, 0.97)
        reach += [
            end for end in wide if low - room <= end <= high + room and (end > low / 10 or low <= 0)
        ]
    scale = scale_for(min(reach), max(reach), log_scale)
    curves = [
        Curve(
            *shape.curve(scale),
            shape.role,
            shape.dashed,
            shape.interval(level) if solid == [shape] else None,
        )
        for shape in shapes
    ]
    numbers: list[list[Cell]] = [["curve", axis, "density along the axis as drawn"]]
    numbers += [[f"{shape.name}: mean", shape.mean, ""] for shape in shapes]
    for shape, curve in zip(shapes, curves, strict=True):
        numbers += [[shape.name, *point] for point in np.column_stack([curve.x, curve.y]).tolist()]
    facts = "; ".join(shape.summary(level) for shape in shapes)
    highest = max(curve.y.max() for curve in curves if not curve.dashed)
    return CurvePlot(
        title=title,
        subtitle=" ".join(
            [f"Mean and {format_level(level)} interval: {facts}.", *dict.fromkeys(remarks)]
        ).strip(),
        axis=axis,
        scale=scale,
        legend=tuple((shape.name, shape.role) for shape in shapes),
        curves=tuple(curves),
        top=1.06 * min(max(curve.y.max() for curve in curves), 2.5 * highest) or 1,
        numbers=numbers,
    )


def weights_plot(posterior: Posterior, level: float, log_scale: bool) -> CurvePlot:
    experts, unfitted = posterior.atoms.of_experts, posterior.unfitted()
    shown = list(zip(experts.items(), CURVE_ROLES, strict=False))
    priors = {unfitted.reals.marginal(atom) for (_, atom), _ in shown}
    before = [
        Shape.known(f"{expert}, prior", known_atom(unfitted, atom), role, True)
        for (expert, atom), role in shown
    ]
    if len(priors) == 1 and None not in priors:
        before = [before[0]._replace(name="Prior", role="muted")]
    after = [
        Shape.known(expert, known_atom(posterior, atom), role) for (expert, atom), role in shown
    ]
    cut = f"{len(shown)} of {len(experts)} experts are drawn." * (len(shown) < len(experts))
    axis = "Weight: the lifetimes that each statement is worth"
    return shapes_plot(
        "Experts’ weights", axis, [*before, *after], level, log_scale, cut, posterior.warning
    )


def ways_plot(name: str, ways: Sequence[Way], settings: Settings, log_scale: bool) -> CurvePlot:
    shapes = [
        Shape(way.title, Sample(way.rates, way.weights), role)
        for way, role in zip(ways, CURVE_ROLES, strict=False)
    ]
    return shapes_plot(
        f"Failure rate of {name}, by the way of using the experts",
        f"Failures {unit_of('rate', settings.unit)}",
        shapes,
        settings.level,
        log_scale,
        f"The pools replace the prior of this rate, and use only the statements on {name}.",
        *(way.warning for way in ways),
    )
