"""What the planning of tests gives."""

from dataclasses import dataclass

from reliabn_gui.model.values import FloatArray, IntArray


@dataclass(frozen=True, kw_only=True)
class PlannedTest:
    node: str
    units: int
    age: float | None
    """None if the node does not depend on time."""
    is_life_test: bool
    """It records when units fail, and not just whether they have by that age."""
    cost: float
    variance_reduction: float
    """Expected, from this test alone; in a plan, on top of the tests that are listed before it."""
    error: float
    """The Monte Carlo standard error of that; in a plan, of the sum down to this test."""
    is_lower_bound: bool = False

    @property
    def per_cost(self) -> float:
        return self.variance_reduction / self.cost


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The tests that a budget buys, and what all of them together are expected to leave."""

    budget: float
    tests: tuple[PlannedTest, ...]
    variance: float
    error: float
    width: float
    """Of the credible interval."""
    is_simulated: bool
    """If not, the variance is an upper bound, and the width is scaled by it."""

    @property
    def cost(self) -> float:
        return sum(test.cost for test in self.tests)


@dataclass(frozen=True, kw_only=True)
class NextTests:
    probability: float
    variance: float
    variance_error: float
    interval: tuple[float, float]
    """These four are of the target's probability, as it is known now."""
    tests: tuple[PlannedTest, ...]
    """The greatest reduction per cost comes first."""
    plan: Plan | None
    unrelated: tuple[str, ...]
    """The nodes that share no uncertain number with the target."""
    notes: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class Demonstration:
    node: str
    age: float | None
    reliability: float
    credibility: float
    """These two are what was required."""
    tests: int | None
    """None if no number will do, or if it lies beyond the end of `counts`."""
    tests_range: tuple[int, int | None] | None
    """Where two Monte Carlo errors leave that number; None if it is exact or missing."""
    is_never: bool
    chance_of_passing: float | None
    """That so many tests all pass."""
    classical: int
    """The success run of the target itself, which uses no prior and no data."""
    counts: IntArray
    credibilities: FloatArray
    errors: FloatArray
    chances: FloatArray
    """The curve: for some numbers of tests, the credibility, its error and the chance to pass."""
    is_exact: bool
    notes: tuple[str, ...]
