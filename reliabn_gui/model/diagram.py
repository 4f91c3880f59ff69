"""How the network is drawn. Nothing here affects a result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.limits import MAX_COORDINATE
from reliabn_gui.model.values import FrozenMap

View = Literal["network", "tree"]


@dataclass(frozen=True)
class Place:
    """The top left corner of a node or note, with y downwards."""

    x: float
    y: float

    def __post_init__(self) -> None:
        if not (abs(self.x) <= MAX_COORDINATE and abs(self.y) <= MAX_COORDINATE):
            raise ModelError(f"The position ({self.x}, {self.y}) is beyond the canvas.")

    def moved(self, dx: float, dy: float) -> "Place":
        return Place(self.x + dx, self.y + dy)


@dataclass(frozen=True)
class Note:
    text: str
    place: Place


@dataclass(frozen=True, kw_only=True)
class Diagram:
    places: Mapping[str, Place] = field(default_factory=FrozenMap)
    """Nodes without a place are laid out when they are first drawn."""
    compact: frozenset[str] = frozenset()
    notes: tuple[Note, ...] = ()
    view: View | None = None
    """Which is shown. None leaves it to the shape of the model when that is opened."""
    folded: frozenset[str] | None = None
    """The gates whose inputs the tree hides. None until the tree is first drawn."""
    top: str | None = None
    """The tree shows only this node and what lies below it."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "places", FrozenMap(self.places))

    @property
    def is_tree(self) -> bool:
        return self.view == "tree"
