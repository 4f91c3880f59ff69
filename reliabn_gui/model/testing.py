"""What it costs to test a node."""

from dataclasses import dataclass
from numbers import Real

from reliabn_gui.model.errors import ModelError

_MOST = 1e30


@dataclass(frozen=True)
class TestCost:
    """In any one currency."""

    __test__ = False  # for pytest, which goes by the name

    unit: float = 1.0
    time: float = 0.0
    """For each unit and each unit of time that it runs."""
    setup: float = 0.0
    """Once for a test, however many units it has."""
    possible: bool = True

    def __post_init__(self) -> None:
        for key in ("unit", "time", "setup"):
            value = getattr(self, key)
            if not (isinstance(value, Real) and 0 <= float(value) <= _MOST):
                raise ModelError(f"A cost must be a number from 0 to {_MOST:g}, not {value!r}.")
            object.__setattr__(self, key, float(value))
        if self.unit < 1 / _MOST:
            raise ModelError("The cost of a tested unit must lie above 0.")

    def of(self, units: int, age: float | None) -> float:
        return self.setup + units * (self.unit + self.time * (age or 0)) if units else 0.0
