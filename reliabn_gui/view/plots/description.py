"""What a plot shows, free of Qt."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, get_args

from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.values import FloatArray
from reliabn_gui.view.plots.scale import Scale

_CurveRole = Literal["curve_1", "curve_2", "curve_3", "curve_4", "curve_5", "curve_6"]
Role = Literal[
    "working",
    "failed",
    "faint",
    "accent",
    "forced",
    "observed",
    "muted",
    "text",
    "error",
    _CurveRole,
]
"""The name of a colour of the theme."""
CURVE_ROLES: tuple[Role, ...] = get_args(_CurveRole)
"""Colours that stay apart for all colour vision."""
WASH = 50 / 255


@dataclass(frozen=True, kw_only=True, eq=False)
class Plot:
    title: str = ""
    subtitle: str = ""
    axis: str = "Probability"
    scale: Scale
    legend: tuple[tuple[str, Role], ...] = ()
    markers: tuple["Marker", ...] = ()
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
    span: tuple[float, float] | None = None
    """A range to compare with, drawn as a grey band."""


@dataclass(frozen=True, kw_only=True, eq=False)
class BarPlot(Plot):
    rows: tuple[BarRow, ...]
    as_dots: bool = False
    """Each value is a dot, in place of a bar."""


@dataclass(frozen=True, kw_only=True, eq=False)
class TornadoPlot(BarPlot):
    """A bar runs from the origin to each end of a row's `span`, in the colour of that end."""

    origin: float
    roles: tuple[Role, Role]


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
    opens: bool = False
    """The label names what starts here, and stands to the right."""


@dataclass(frozen=True, kw_only=True, eq=False)
class CurvePlot(Plot):
    curves: tuple[Curve, ...]
    top: float
    """The end of the upright axis; curves are cut off there."""
    y_ticks: tuple[tuple[float, str], ...] = ()


@dataclass(frozen=True, eq=False)
class Series:
    """The line breaks at a NaN, and where it leaves the axes."""

    x: FloatArray
    y: FloatArray
    role: Role
    line: float = 0.0
    dots: float = 0.0
    """The line's width and the dots' diameter, in pixels."""
    dashed: bool = False


@dataclass(frozen=True)
class Reference:
    """A labelled horizontal line."""

    y: float
    label: str
    role: Role = "muted"


@dataclass(frozen=True, eq=False)
class Band:
    x: FloatArray
    low: FloatArray
    high: FloatArray
    role: Role
    opacity: float = WASH


@dataclass(frozen=True)
class Stretch:
    """A part of the horizontal axis, named above the plot."""

    start: float
    end: float
    label: str
    shaded: bool = False


@dataclass(frozen=True, eq=False)
class Pins:
    """Dots on the upper edge. In the legend, their colour has a round swatch."""

    x: FloatArray
    role: Role


@dataclass(frozen=True, kw_only=True, eq=False)
class XYPlot(Plot):
    upright: str
    upright_scale: Scale
    series: tuple[Series, ...]
    bands: tuple[Band, ...] = ()
    references: tuple[Reference, ...] = ()
    stretches: tuple[Stretch, ...] = ()
    pins: tuple[Pins, ...] = ()
    readout: Callable[[float], list[str]] | None = None
    """The lines to show on screen for the value of x under the pointer."""
