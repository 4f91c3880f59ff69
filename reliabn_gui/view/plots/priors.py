"""The curves of priors: one row's states, or several experts' opinions and their pool."""

import itertools
from collections.abc import Container, Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model import special
from reliabn_gui.model.priors.base import Distribution, Scalar
from reliabn_gui.view.plots.description import Curve, CurvePlot, Role
from reliabn_gui.view.plots.scale import Scale

_ROLES: tuple[Role, ...] = ("failed", "working", "forced", "observed", "muted")
_POSITIONS = np.linspace(0.0005, 0.9995, 360)
_LEVELS = np.array([0.003, 0.03, 0.15, 0.3, 0.5, 0.7, 0.85, 0.97, 0.997])


class Entry(NamedTuple):
    name: str
    prior: Scalar
    role: Role
    dashed: bool = False
    shaded: bool = True


def entries_for(
    pooled: Distribution | None,
    experts: Sequence[tuple[str, Distribution]],
    states: Sequence[str],
    failures: Container[str],
) -> list[Entry]:
    """Colour tells the experts apart for one probability, and the states for more."""
    if len(states) == 2:
        named = [(name, each.marginal(1)) for name, each in experts]
        entries = [
            Entry(name, prior, role, dashed=True, shaded=False)
            for (name, prior), role in zip(named, itertools.cycle(_ROLES))
            if prior
        ]
        together = pooled.marginal(1) if pooled else None
        return entries + (
            [Entry("Pooled" if experts else "", together, "accent")] if together else []
        )
    entries = []
    others = itertools.cycle(_ROLES[1:])
    worst = next((state for state in reversed(states) if state in failures), None)
    for component, state in enumerate(states):
        shade: Role = "failed" if state == worst else next(others)
        entries += [
            Entry("", own, shade, True, False)
            for _, each in experts
            if (own := each.marginal(component))
        ]
        if pooled and (together := pooled.marginal(component)):
            entries.append(Entry(state, together, shade))
    return entries


def prior_plot(
    entries: Sequence[Entry],
    level: float,
    title: str = "",
    scale: Scale | None = None,
    also: Sequence[float] = (),
) -> CurvePlot:
    """The scale is chosen to hold the curves, and the values in `also`."""
    quantiles = [special.expit(entry.prior.logits(special.ndtri(_LEVELS))) for entry in entries]
    if scale is None and entries:
        reach = [*np.ravel(quantiles).tolist(), *also]
        scale = Scale.for_curves(
            min(reach), min(each[len(each) // 2] for each in quantiles), max(reach)
        )
    scale = scale or Scale(0, 1)
    curves, peaks = [], []
    for entry, own in zip(entries, quantiles, strict=True):
        # The quantiles make sure that a narrow curve is not missed between the even steps.
        close = np.linspace(float(scale.position(own[0])), float(scale.position(own[-1])), 120)
        x = scale.value(np.union1d(_POSITIONS, np.clip(close, _POSITIONS[0], _POSITIONS[-1])))
        with np.errstate(all="ignore"):
            y = np.nan_to_num(
                np.exp(entry.prior.log_density(special.logit(x)))
                / (1 - x)
                / (1 if scale.log else x),
                posinf=0,
            )
        y *= np.log(scale.high / scale.low) if scale.log else scale.high - scale.low
        # A density that is infinite at an end must not flatten all the rest.
        inner = y[(x >= own[2]) & (x <= own[-3])]
        peaks.append(min(y.max(), 3 * inner.max(initial=0) or np.inf))
        curves.append(
            Curve(
                x,
                y,
                entry.role,
                entry.dashed,
                entry.prior.interval(level) if entry.shaded else None,
            )
        )
    numbers: list[list[Cell]] = [["curve", "probability", "density along the axis as drawn"]]
    for entry, curve in zip(entries, curves, strict=True):
        numbers += [
            [entry.name or title, *point]
            for point in zip(curve.x.tolist(), curve.y.tolist(), strict=True)
        ]
    return CurvePlot(
        title=title,
        axis="",
        scale=scale,
        legend=tuple((entry.name, entry.role) for entry in entries if entry.name),
        numbers=numbers,
        curves=tuple(curves),
        top=1.06 * max(peaks, default=0) or 1,
    )
