"""The implied, the stated and the melded prior of a system, together."""

from collections.abc import Callable

import numpy as np

from reliabn_gui.engine.learning.melding import Melded
from reliabn_gui.model import special
from reliabn_gui.model.life.units import format_time
from reliabn_gui.model.model import Settings
from reliabn_gui.model.numbers import format_interval, format_level, format_probability
from reliabn_gui.model.values import FloatArray
from reliabn_gui.view.plots.description import Curve, CurvePlot, Role
from reliabn_gui.view.plots.distribution import Sample
from reliabn_gui.view.plots.scale import Scale

_POINTS = 300
_ROLES: dict[str, Role] = {"Implied": "muted", "Stated": "failed", "Melded": "accent"}


def _sample(edges: FloatArray, log_density: Callable[[FloatArray], FloatArray]) -> Sample:
    middles = (edges[:-1] + edges[1:]) / 2
    with np.errstate(all="ignore"):
        logs = log_density(middles) + np.log(np.diff(edges))
    return Sample(special.expit(middles), special.softmax(logs))


def _heights(sample: Sample, edges: FloatArray, scale: Scale) -> FloatArray:
    """Per length of the axis as drawn."""
    widths = np.diff(scale.place(special.expit(edges)))
    with np.errstate(all="ignore"):
        heights = np.nan_to_num(sample.weights / widths, posinf=0)
    at = (np.arange(_POINTS) + 0.5) / _POINTS
    return np.asarray(np.interp(scale.value(at), sample.values, heights, 0, 0))


def melding_plot(melded: Melded, settings: Settings, log_scale: bool, warning: str) -> CurvePlot:
    claim, edges, level = melded.claim, melded.edges, settings.level
    densities = (melded.implied.log_density, claim.distribution.log_density, melded.log_density)
    samples = {name: _sample(edges, each) for name, each in zip(_ROLES, densities, strict=True)}
    reach = [end for sample in samples.values() for end in sample.quantiles(0.003, 0.997)]
    scale = Scale.for_curves(min(reach), samples["Melded"].quantiles(0.5)[0], max(reach), log_scale)
    x, facts, curves = scale.value((np.arange(_POINTS) + 0.5) / _POINTS), [], []
    for name, sample in samples.items():
        low, high = sample.quantiles((1 - level) / 2, (1 + level) / 2)
        mean = format_probability(float(sample.values @ sample.weights), 3)
        facts.append(f"{name.lower()} {mean} ({format_interval(low, high)})")
        y, is_result = _heights(sample, edges, scale), name == "Melded"
        curves.append(Curve(x, y, _ROLES[name], not is_result, (low, high) if is_result else None))
    age = "" if claim.age is None else f" at {format_time(claim.age, settings.unit, 8)}"
    return CurvePlot(
        title=f"Priors for P({claim.node}={claim.state}){age}",
        subtitle=(
            f"Mean and {format_level(level)} interval, before any data: {'; '.join(facts)}. "
            f"Estimating the implied density adds an error of about {melded.error:.1%} to the "
            f"melded one. {warning}"
        ).strip(),
        scale=scale,
        legend=tuple(_ROLES.items()),
        curves=tuple(curves),
        top=1.06 * min(max(curve.y.max() for curve in curves), 2.5 * curves[-1].y.max()),
        numbers=[
            ["probability", *map(str.lower, _ROLES)],
            *np.column_stack([x, *(curve.y for curve in curves)]).tolist(),
        ],
    )
