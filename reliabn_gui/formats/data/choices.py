"""What the user may settle about a data file. Anything left open is guessed, or asked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, get_args

from reliabn_gui.model.data.base import whole_number
from reliabn_gui.model.errors import FileError, ModelError
from reliabn_gui.model.life.units import UNITS
from reliabn_gui.model.wording import listed

Layout = Literal["records", "tests", "totals", "lifetimes", "rates", "histories"]
Outcome = Literal["failed", "working"]
OneMeans = Literal["failed", "working", "censored"]
_PlainKind = Literal[
    "ignore",
    "node",
    "trials",
    "failures",
    "successes",
    "count",
    "run",
    "age",
    "time",
    "status",
    "lower",
    "upper",
    "entry",
    "unit",
    "suspensions",
    "time-unit",
    "expert",
    "rate",
    "slice",
]
Kind = Literal[_PlainKind, "states", "tally", "life", "unsure"]
PLAIN_KINDS: tuple[Kind, ...] = get_args(_PlainKind)
TIME_KINDS: tuple[Kind, ...] = ("time", "lower", "upper", "entry", "life", "age")
COUNTED_KINDS: tuple[Kind, ...] = ("failures", "successes", "tally")
NO_HEADINGS = 0
STATUS = " status"
"""Stands in for a node's name, which cannot start with a space."""


class Role(NamedTuple):
    """What a column holds."""

    kind: Kind
    name: str = ""
    """The node whose states or lifetimes it holds, or the state that it tallies."""
    yes_means: Outcome | None = None
    """From a heading such as "Pump failed"."""
    number: int | None = None
    """The slice, from a heading such as "D@3"."""


@dataclass(frozen=True, kw_only=True)
class Choices:
    layout: Layout | None = None
    one_means: OneMeans | None = None
    """What 1, yes and true stand for, where they are not the name of a state."""
    node: str | None = None
    """The node that was tested, if no column names it."""
    logged_if: tuple[str, ...] = ()
    """Units were recorded only if one of these nodes had failed."""
    model_unit: str | None = None
    """The unit of time to convert to. Without it, the file's own is kept."""
    file_unit: str | None = None
    """That of the file's times and rates, whatever its headings say."""
    slice_name: str = "slice"
    """What the model calls one."""
    first_slice: int | None = None
    """The number that the file's histories give to slice 0."""
    sheet: str | None = None
    columns: tuple[str, ...] = ()
    """Each as HEADING=ROLE, where ROLE is one of PLAIN_KINDS or a node."""
    separator: str | None = None
    heading_line: int | None = None
    """Counts from 1, or is NO_HEADINGS."""
    roles: Mapping[int, Role] = field(default_factory=dict)
    """By the column's place, from 0."""
    spellings: Mapping[tuple[str, str], str | None] = field(default_factory=dict)
    """For a node and a cell's text, the state; None is "not observed".

    Under the node "", the text is the name of a node; under STATUS, it is a status.
    """

    def __post_init__(self) -> None:
        for what, value, known in (
            ("The layout", self.layout, get_args(Layout)),
            ("What 1 means", self.one_means, get_args(OneMeans)),
            ("The unit of time", self.file_unit, tuple(UNITS)),
        ):
            if value is not None and value not in known:
                raise ModelError(f"{what} must be one of {listed(known, 12)}, not {value!r}.")
        if self.first_slice is not None:
            whole_number(self.first_slice, "The number of the first slice")

    @property
    def one_outcome(self) -> Outcome | None:
        return "working" if self.one_means == "censored" else self.one_means


class Unsettled(FileError):
    """The file can be read in more than one way."""

    def __init__(self, question: str, flags: str, line: int | None = None) -> None:
        super().__init__(f"{question} Say which with {flags}.", line=line)
        self.question = question
