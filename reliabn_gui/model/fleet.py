"""A batch of a fleet's units, as it passes from a file to the engine and on to another file."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliabn_gui.model.values import FloatArray

Codes = NDArray[np.int32]


class Seen(NamedTuple):
    """All that the scores depend on."""

    codes: Codes
    """As (unit, column): the number of a state, or MISSING."""
    ages: FloatArray | None
    """None if all units are taken at the mission time."""


class Units(NamedTuple):
    ids: list[str]
    lines: list[int]
    seen: Seen
    problems: Mapping[int, str]
    """Why the units at these places cannot be scored."""
    share: float
    """How much of the file has been read."""
