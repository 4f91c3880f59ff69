"""How many tests without a failure make a required reliability credible enough."""

import math
from collections.abc import Callable
from numbers import Real
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.decide.next_test.candidates import related_to
from reliabn_gui.engine.decide.next_test.draws import Draws, by_chain, error_of_sum
from reliabn_gui.engine.decide.next_test.results import Demonstration
from reliabn_gui.engine.decide.next_test.space import Space
from reliabn_gui.engine.decide.next_test.study import check_ordinary
from reliabn_gui.engine.decide.target import Target, can_fail
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.ordered.data import why_no_data
from reliabn_gui.engine.uncertainty.spread import effective_draws
from reliabn_gui.model import special
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.units import checked_time
from reliabn_gui.model.model import Settings
from reliabn_gui.model.numbers import remainder
from reliabn_gui.model.priors.beta import Beta
from reliabn_gui.model.priors.dirichlet import Dirichlet
from reliabn_gui.model.values import FloatArray

MOST_TESTS = 10**12
_ROUNDS, _POINTS = 12, 40
_FEWEST_EFFECTIVE, _AMPLE_SHARE, _MOST_BEYOND = 100, 0.15, 1e-3
_SETTLED, _COLLAPSED, _WORTH_A_ROUND = 0.01, 0.1, 1.1


class Demand(NamedTuple):
    target: Target
    settings: Settings
    reliability: float
    credibility: float
    node: str | None = None
    """The one to test, by default the target's."""
    age: float | None = None


class _Point(NamedTuple):
    """After some number of tests."""

    credibility: float
    error: float
    chance: float


class _Curve(NamedTuple):
    at: Callable[[int], _Point]
    reach: int
    is_exact: bool = False
    is_settled: bool = False
    """More tests than it reaches would change nothing."""


def demonstration(
    posterior: Posterior, demand: Demand, memory_limit: int, poll: Poll = keep_going
) -> Demonstration:
    target, settings, nodes = demand.target, demand.settings, posterior.source
    name = _checked_node(posterior, demand)
    age, notes = None, [posterior.warning]
    if posterior.priors.depends_on_time([name]):
        age = checked_time(settings.time if demand.age is None else demand.age, "The age")
    elif demand.age is not None:
        notes.append(f"{name} does not depend on time, so the age plays no part.")
    time, limit = settings.time if age is None else age, remainder([demand.reliability])
    failing = (target if name == target.node else Target(name)).states(nodes)
    space = Space(posterior, target, [name], [time], settings, memory_limit, poll)
    if name == target.node and (shapes := _beta_of(space)):
        curve = _Curve(lambda n: _conjugate(*shapes, limit, n), MOST_TESTS, is_exact=True)
    else:
        run = _Run(Draws(space, {time: [name]}, _ROUNDS), name, time, failing.tolist(), limit)
        if name in related_to(posterior, target.node):
            curve = run.extended(demand.credibility)
        else:
            notes.append(
                f"{name} shares no uncertain number with {target.node}."
                if name != target.node
                else f"Every number behind {name} is exact."
            )
            now = run.at(0)
            curve = _Curve(
                lambda n: now._replace(chance=run.at(n).chance),
                min(run.reach(), 1000),
                is_settled=True,
            )
        if posterior.priors.ordered:
            notes += space.solver.modules.remarks(space.solver.query({}, poll).time_error)

    def first(errors: float) -> int | None:
        def is_enough(count: int) -> bool:
            poll()
            point = curve.at(count)
            return point.credibility + errors * point.error >= demand.credibility

        return _first(is_enough, curve.reach)

    tests = first(0)
    end = curve.reach if tests is None else min(max(2 * tests, 10), curve.reach)
    steps = (
        np.geomspace(1, max(end, 1), _POINTS) if tests is None else np.linspace(0, end, _POINTS + 1)
    )
    counts = np.unique(np.minimum(np.round([0, tests or 0, *steps]), end).astype(np.intp))
    credibilities, errors, chances = np.transpose([curve.at(int(count)) for count in counts])
    return Demonstration(
        node=name,
        age=age,
        reliability=demand.reliability,
        credibility=demand.credibility,
        tests=tests,
        tests_range=None if curve.is_exact or tests is None else (first(2) or 0, first(-2)),
        is_never=tests is None and curve.is_settled,
        chance_of_passing=None if tests is None else curve.at(tests).chance,
        classical=math.ceil(math.log(remainder([demand.credibility])) / math.log1p(-limit) - 1e-9),
        counts=counts,
        credibilities=credibilities,
        errors=errors,
        chances=chances,
        is_exact=curve.is_exact,
        notes=tuple(filter(None, notes)),
    )


def _checked_node(posterior: Posterior, demand: Demand) -> str:
    check_ordinary(posterior, demand.target)
    for what, value in (("reliability", demand.reliability), ("credibility", demand.credibility)):
        if not (isinstance(value, Real) and 1e-9 <= float(value) < 1):
            raise ModelError(f"The required {what} must lie between 0 and 1, not {value!r}.")
    node = posterior.source.get_node(demand.target.node if demand.node is None else demand.node)
    if refusal := why_no_data(posterior.source, node.name):
        raise ModelError(refusal)
    if node.name != demand.target.node and not can_fail(node):
        raise ModelError(f"{node.name} needs a failure state and another one, to pass a test.")
    return node.name


def _first(is_enough: Callable[[int], bool], most: int) -> int | None:
    low, high = -1, 0
    while not is_enough(high):
        if high == most:
            return None
        low, high = high, min(max(high + 1, high * 3 // 2), most)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return high


def _beta_of(space: Space) -> tuple[float, float] | None:
    """The shapes of the target's probability, if it is one row with a conjugate prior."""
    parameters = space.solver.parameters
    if len(space.solver.network.tables) > 1 or parameters.sampled or not parameters.tables:
        return None
    table = parameters.tables[0]
    if len(table.sized):
        counts = table.counts()[0]
    else:
        ((key, unknown),) = parameters.unknowns.items()
        if isinstance(own := unknown.distribution, Beta) and own.is_conjugate:
            counts = table.filling(key, np.array([[own.b], [own.a]])).ravel()
        elif isinstance(own, Dirichlet):
            counts = table.filling(key, np.array(own.counts)[:, None]).ravel()
        else:
            return None
    a, b = space.sides(counts).tolist()
    return (a, b) if a and b else None


def _conjugate(a: float, b: float, limit: float, count: int) -> _Point:
    chance = math.exp(special.betaln(a, b + count) - special.betaln(a, b))
    return _Point(float(special.betainc(a, b + count, limit)), 0.0, chance)


class _Run:
    """The draws, each weighted by its chance of passing all the tests."""

    def __init__(
        self, draws: Draws, name: str, time: float, failing: list[bool], limit: float
    ) -> None:
        self._draws, self._key, self._failing, self._limit = (
            draws,
            (name, time),
            np.array(failing),
            limit,
        )
        self._read()

    def at(self, count: int) -> _Point:
        weights, chance = self._after(count)
        sums = by_chain(weights * (self._target <= self._limit * (1 + 1e-12)))
        return _Point(min(float(sums.sum()), 1), error_of_sum(sums, by_chain(weights)), chance)

    def reach(self, effective: float = _FEWEST_EFFECTIVE) -> int:
        """The most tests that leave so many effective draws."""
        if self._log_passing.max() < -600:  # it always fails
            return 0

        # A number that meets its bound at once, to the last digit, is beyond from the start.
        most = self._after(0)[0] @ self._is_beyond + _MOST_BEYOND

        def is_too_many(count: int) -> bool:
            weights = self._after(count)[0]
            return bool(effective_draws(weights) < effective or weights @ self._is_beyond > most)

        beyond = _first(is_too_many, MOST_TESTS)
        return MOST_TESTS if beyond is None else max(beyond - 1, 0)

    def extended(self, credibility: float) -> _Curve:
        """Draws follow the passed tests into the tail, until they are enough or change nothing."""
        draws, reach = self._draws, 0
        for number in range(1, _ROUNDS + 1):
            before, reach = reach, self.reach()
            tests = _first(lambda count: self.at(count).credibility >= credibility, reach)
            is_settled = tests is None and self._is_settled(reach, credibility)
            if tests is not None and number > 1:
                if effective_draws(self._after(tests)[0]) > _AMPLE_SHARE * draws.round:
                    break
            elif number > 1 and (is_settled or reach <= _WORTH_A_ROUND * before):
                break
            if number == _ROUNDS:
                break
            weights = self._after(reach if tests is None else tests)[0]
            plain = draws.z[:, : draws.round]
            shift = draws.z @ weights - plain.mean(axis=1)
            is_clear = np.abs(shift) > 3 * plain.std(axis=1) / math.sqrt(effective_draws(weights))
            draws.add([shift * is_clear])
            self._read()
        if is_settled:  # then the noisy end of the curve adds nothing
            reach = max(reach // 10, self.reach(10 * _FEWEST_EFFECTIVE))
        return _Curve(self.at, reach, is_settled=is_settled)

    def _is_settled(self, reach: int, credibility: float) -> bool:
        """The node is all but known, and nine tenths of the tests hardly moved the target."""
        now, earlier, last = (self._after(count)[0] for count in (0, reach // 10, reach))
        first_sd, last_sd = (
            math.sqrt(own @ (self._failure - own @ self._failure) ** 2) for own in (now, last)
        )
        if last_sd > _COLLAPSED * first_sd + 1e-14 * (now @ self._failure):
            return False
        one, other = self.at(reach // 10), self.at(reach)
        mean = float(last @ self._target)
        noise = error_of_sum(by_chain(last * self._target), by_chain(last))
        fall = float(earlier @ self._target) - mean
        is_steady = abs(fall) <= _SETTLED * mean + 2 * noise
        # Just above the limit, however slight a further fall may yet take the target across it.
        hoped = last @ (self._target - max(fall, 0) <= self._limit)
        rise = max(other.credibility - one.credibility, hoped - other.credibility, 0)
        return bool(is_steady and other.credibility + rise + 3 * other.error < credibility)

    def _read(self) -> None:
        beliefs = self._draws.beliefs[self._key]
        self._failure, passing = (
            beliefs[self._failing].sum(axis=0),
            beliefs[~self._failing].sum(axis=0),
        )
        self._target = self._draws.sides[0]
        self._is_beyond = self._draws.space.is_beyond(self._draws.z)
        with np.errstate(divide="ignore"):
            self._log_weights = np.log(self._draws.weights)
        self._log_passing: FloatArray = np.where(
            self._failure < 0.5, np.log1p(-np.minimum(self._failure, 0.5)), np.log(passing + 1e-300)
        )

    def _after(self, count: int) -> tuple[FloatArray, float]:
        self._draws.space.poll()
        logs = self._log_weights + count * self._log_passing
        weights = np.exp(np.maximum(logs - logs.max(), -300))
        chance = math.exp(logs.max()) * float(weights.sum()) if count else 1.0
        return weights / weights.sum(), min(chance, 1)
