"""What a plot shows, free of Qt."""

from dataclasses import dataclass, field
from typing import Literal

from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.values import FloatArray
from reliabn_gui.view.plots.scale import Scale

Role = Literal["working", "failed", "faint", "accent", "forced", "observed", "muted", "text"]
"""The name of a colour of the theme."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Plot:
    title: str = ""
    subtitle: str = ""
    axis: str = "Probability"
    scale: Scale
    legend: tuple[tuple[str, Role], ...] = ()
    numbers: list[list[Cell]] = field(default_factory=list)
    """The plot's data at full precision, headings first."""


@dataclass(frozen=True)
class BarRow:
    label: str
    value: float
    role: Role
    reference: float | None
    """A value to compare with, drawn as a thin grey bar."""
    whisker: tuple[float, float] | None
    text: str
    starts_group: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class BarPlot(Plot):
    rows: tuple[BarRow, ...]


@dataclass(frozen=True, eq=False)
class Curve:
    x: FloatArray
    y: FloatArray
    role: Role
    dashed: bool = False
    shaded: tuple[float, float] | None = None
    """The area under the curve is filled between these values of x."""


@dataclass(frozen=True)
class Marker:
    """A labelled upright line."""

    x: float
    label: str
    role: Role


@dataclass(frozen=True, kw_only=True, eq=False)
class CurvePlot(Plot):
    curves: tuple[Curve, ...]
    top: float
    """The end of the upright axis; curves are cut off there."""
    markers: tuple[Marker, ...] = ()
    y_ticks: tuple[tuple[float, str], ...] = ()
