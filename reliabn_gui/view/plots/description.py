"""What a plot shows, free of Qt."""

from dataclasses import dataclass
from typing import Literal

from reliabn_gui.formats.spreadsheet import Cell

Role = Literal["working", "failed", "faint"]
"""The name of a colour of the theme."""


@dataclass(frozen=True)
class BarRow:
    label: str
    value: float
    role: Role
    reference: float | None
    """A value to compare with, drawn as a thin grey bar."""
    text: str
    starts_group: bool = False


@dataclass(frozen=True)
class BarPlot:
    title: str
    subtitle: str
    axis: str
    rows: tuple[BarRow, ...]
    legend: tuple[tuple[str, Role], ...]
    log_scale: bool
    numbers: list[list[Cell]]
    """The plot's data at full precision, headings first."""
