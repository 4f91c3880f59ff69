"""Ranking the possible tests, and planning several, from one set of draws."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.decide.next_test import tails
from reliabn_gui.engine.decide.next_test.binomial import Binomial
from reliabn_gui.engine.decide.next_test.budget import MOST_UNITS, Price, allocated
from reliabn_gui.engine.decide.next_test.candidates import related_to, with_lifetimes
from reliabn_gui.engine.decide.next_test.draws import Draws, by_chain, error_of_sum
from reliabn_gui.engine.decide.next_test.linear import Linear
from reliabn_gui.engine.decide.next_test.results import NextTests, Plan, PlannedTest
from reliabn_gui.engine.decide.next_test.simulation import simulated
from reliabn_gui.engine.decide.next_test.space import Space
from reliabn_gui.engine.decide.target import Target
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.ordered.data import why_no_data
from reliabn_gui.engine.solver import Focus
from reliabn_gui.engine.uncertainty.predictive import Effort
from reliabn_gui.engine.uncertainty.spread import weighted_quantiles
from reliabn_gui.engine.uncertainty.streams import stream
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.units import checked_time, format_amount
from reliabn_gui.model.model import Settings
from reliabn_gui.model.testing import TestCost
from reliabn_gui.model.values import FloatArray
from reliabn_gui.model.wording import listed

LIFE_STEPS, _MOST_CHOICES = 6, 6
_MOST_IN_A_PLAN = 30
_RESULTS_FOR_ONE, _DRAWS_FOR_ONE, _RESULTS_FOR_A_PLAN = 192, 8192, 800
_NOTABLE_ERROR, _NOTABLE_SHORTFALL = 0.05, 0.1
# In a decision diagram, a gate that is cheap for one query is not for thousands of draws.
_SPARE = 0.005
_USUAL_COST = TestCost()


class Request(NamedTuple):
    target: Target
    settings: Settings
    costs: Mapping[str, TestCost]
    units: Sequence[int] = (1,)
    ages: Sequence[float] = ()
    """By default the mission time."""
    life: bool = False
    budget: float | None = None


class _Design(NamedTuple):
    """A test, but for its number of units."""

    node: str
    age: float | None
    is_life_test: bool

    def times(self, mission: float) -> list[float]:
        if self.age is None or not self.is_life_test:
            return [mission if self.age is None else self.age]
        return [*(self.age * step / LIFE_STEPS for step in range(1, LIFE_STEPS)), self.age]


def next_tests(
    posterior: Posterior, request: Request, memory_limit: int, poll: Poll = keep_going
) -> NextTests:
    _check(posterior, request)
    target, settings, nodes = request.target, request.settings, posterior.source
    if not (related := related_to(posterior, target.node)):
        raise ModelError(
            f"Every number behind {target.node} is exact, so no test can teach anything about it. "
            "Give its parts priors, or a sample size."
        )
    barred = [name for name in related if why_no_data(nodes, name)]
    names = [n for n in related if n not in barred and request.costs.get(n, _USUAL_COST).possible]
    if not names:
        cause = why_no_data(nodes, barred[0]) if barred else "Allow one under Costs."
        raise ModelError(f"No node that would tell about {target.node} can be tested. {cause}")
    designs, notes = _designs(posterior, request, names)
    times = [time for design in designs for time in design.times(settings.time)]
    space = Space(posterior, target, names, times, settings, memory_limit, poll, _SPARE)
    designs = [design for design in designs if design.node not in space.skipped]
    watched: dict[float, set[str]] = {}
    for design in designs:
        for time in design.times(settings.time):
            watched.setdefault(time, set()).add(design.node)
    draws = Draws(space, watched, tails.ROUNDS)
    tails.reach_for_variance(draws)
    judge = _Judge(draws, request)
    tests = [test for design in designs for test in judge.alone(design)]
    tests.sort(key=lambda test: -test.per_cost)
    plan = None if request.budget is None else judge.plan(designs, request.budget)

    own = space.solver.back_end.states_of([space.solver.network.variables[target.node]])
    effort, focus = Effort(wanted=tuple(own)), Focus((target.node,))
    solution = space.solver.query({}, poll, settings.seed, effort, focus)
    sides = space.sides(np.array(list(solution.beliefs[target.node].values())))
    if barred:
        notes.append(
            f"No data can be learnt from {listed(barred, 3)}, because of order-dependent gates."
        )
    if space.skipped:
        notes.append(
            f"In a tree this large, tests of {listed(space.skipped, 3)} are too costly to judge."
        )
    notes += [posterior.warning, solution.warning, judge.warning(sides)]
    if bounded := [test.node for test in tests if test.is_lower_bound and not plan]:
        notes.append(
            f"Tests of {listed(dict.fromkeys(bounded), 3)} would single out too few draws, so "
            "their reductions are lower bounds."
        )
    if plan and not plan.is_simulated:
        notes.append(
            "The plan’s results would single out too few draws to simulate them, so its variance "
            "is an upper bound, and the interval’s width is merely scaled by it."
        )
    return NextTests(
        probability=float(sides[0]),
        variance=judge.variance,
        variance_error=judge.variance_error,
        interval=judge.interval,
        tests=tuple(tests),
        plan=plan,
        unrelated=tuple(sorted(nodes.keys() - set(related))),
        notes=tuple(filter(None, notes)),
    )


def check_ordinary(posterior: Posterior, target: Target) -> None:
    if posterior.source.is_dynamic:
        raise ModelError("Planning tests needs an ordinary network: unroll this one first.")
    target.states(posterior.source)


def _check(posterior: Posterior, request: Request) -> None:
    check_ordinary(posterior, request.target)
    if not 0 < len(request.units) <= _MOST_CHOICES or len(request.ages) > _MOST_CHOICES:
        raise ModelError(f"Give from 1 to {_MOST_CHOICES} numbers of units, and as many ages.")
    for units in request.units:
        if not (isinstance(units, int | np.integer) and 1 <= units <= MOST_UNITS):
            raise ModelError(
                f"The number of units must be a whole number from 1 to {MOST_UNITS:,}, "
                f"not {units!r}."
            )
    for age in request.ages:
        checked_time(age, "The age")
    budget = request.budget
    if budget is not None and not (isinstance(budget, Real) and 0 < float(budget) < math.inf):
        raise ModelError(f"The budget must be a number above 0, not {budget!r}.")


def _designs(
    posterior: Posterior, request: Request, names: Sequence[str]
) -> tuple[list[_Design], list[str]]:
    timed = set(posterior.priors.with_effects(posterior.priors.timed)).intersection(names)
    lasting = set(with_lifetimes(posterior, timed) if request.life else ())
    ages: Iterable[float | None] = dict.fromkeys(
        map(float, request.ages or [request.settings.time])
    )
    designs = [
        _Design(name, age, name in lasting)
        for name in names
        for age in (ages if name in timed else [None])
    ]
    notes = []
    if request.life and (mending := [name for name in names if name in timed - lasting]):
        notes.append(
            f"With no lifetime, {listed(mending, 3)} can only be checked at the end of a test."
        )
    if not timed and (request.ages or request.life):
        notes.append(
            "No node that can be tested depends on time, so ages and durations play no part."
        )
    return designs, notes


class _Judge:
    def __init__(self, draws: Draws, request: Request) -> None:
        self._draws, self._request, self._poll = draws, request, draws.space.poll
        weights = self._weights = draws.weights
        side = self._side = tails.rarer_side(draws)
        values = draws.sides[side]
        self._mean = float(weights @ values)
        self._deviations = values - self._mean
        squares = by_chain(weights * self._deviations**2)
        self.variance = float(squares.sum())
        self.variance_error = error_of_sum(squares, by_chain(weights))
        if self.variance <= (1e-12 * self._mean) ** 2:
            raise ModelError(
                f"{request.target.title} is the same whatever the uncertain numbers are, so no "
                "test can teach anything about it."
            )
        level = request.settings.level
        ends = weighted_quantiles(values[None], weights, [(1 - level) / 2, (1 + level) / 2])[0]
        low, high = sorted((1 - ends if side else ends).tolist())
        self.interval, self._width = (low, high), float(ends[1] - ends[0])

    def warning(self, sides: FloatArray) -> str:
        """`sides` are a query's, which is exact or reaches into the tails in its own way."""
        if (share := self._mean / max(sides[self._side], 1e-300)) < 1 - _NOTABLE_SHORTFALL:
            return (
                f"The draws give only {share:.0%} of the target’s mean. They miss a tail, so the "
                "variance and its reductions may be far too low."
            )
        if (error := self.variance_error / self.variance) > _NOTABLE_ERROR:
            return (
                f"The variance rests on few of the {self._draws.count:,} draws. Its Monte Carlo "
                f"error is {error:.0%} or more, and it is more often too low than too high."
            )
        return ""

    def alone(self, design: _Design) -> Iterable[PlannedTest]:
        self._poll()
        outcomes, counts = self._outcomes(design), dict.fromkeys(map(int, self._request.units))
        if len(outcomes) <= 2:
            binomial = Binomial(self._weights, self._deviations, outcomes)
            return [self._test(design, units, *binomial.reduction(units)) for units in counts]
        linear, tests = Linear(self._weights, self._deviations, [outcomes]), []
        for units in counts:
            if units == 1:
                exact = linear.reduction({0: 1})
                tests.append(self._test(design, 1, exact.value, exact.error))
                continue
            rng, stride = (
                stream(self._request.settings.seed, "results"),
                self._draws.count // _DRAWS_FOR_ONE,
            )
            found = simulated(linear, {0: units}, rng, self._poll, _RESULTS_FOR_ONE, stride or 1)
            tests.append(
                self._test(design, units, found.reduction, found.error, found.is_lower_bound)
            )
        return tests

    def plan(self, designs: Sequence[_Design], budget: float) -> Plan:
        designs = self._promising(designs, budget)
        linear = Linear(self._weights, self._deviations, [self._outcomes(d) for d in designs])
        bought = allocated(linear.gain, [self._price(d) for d in designs], budget, self._poll)
        units: dict[int, int] = {}
        tests, before = [], 0.0
        while rest := [test for test in bought if test not in units]:
            test = max(rest, key=lambda t: linear.gain({**units, t: bought[t]}))
            units[test] = bought[test]
            now, error, _ = linear.reduction(units)
            tests.append(self._test(designs[test], units[test], max(now - before, 0), error))
            before = max(now, before)
        settings = self._request.settings
        rng = stream(settings.seed, "results of a plan")
        found = simulated(linear, units, rng, self._poll, _RESULTS_FOR_A_PLAN, 1, settings.level)
        reduction = min(found.reduction, self.variance)
        left = self.variance - reduction
        # What the linear estimate misses is shared out in proportion.
        factor = reduction / before if before else 0.0
        return Plan(
            budget=budget,
            tests=tuple(
                replace(t, variance_reduction=t.variance_reduction * factor) for t in tests
            ),
            variance=left,
            error=found.error_of_rest,
            width=self._width * math.sqrt(left / self.variance)
            if found.width is None
            else found.width,
            is_simulated=not found.is_lower_bound,
        )

    def _promising(self, designs: Sequence[_Design], budget: float) -> list[_Design]:
        """Those that do most alone with a tenth of the budget, unless that is lost in the noise."""
        if (least := min(sum(self._price(design)) for design in designs)) > budget * (1 + 1e-12):
            raise ModelError(
                f"The budget buys nothing: the cheapest test costs {format_amount(least)}."
            )
        rates = {}
        for design in designs:
            self._poll()
            if most := (price := self._price(design)).units_for(budget):
                linear = Linear(self._weights, self._deviations, [self._outcomes(design)])
                units = max(most // 10, 1)
                gain, error, _ = linear.reduction({0: units})
                if gain > error:
                    rates[design] = gain / (price.setup + units * price.unit)
        if not rates:
            raise ModelError("No test that the budget buys would narrow the target measurably.")
        return sorted(rates, key=lambda design: -rates[design])[:_MOST_IN_A_PLAN]

    def _outcomes(self, design: _Design) -> FloatArray:
        """As (outcome, draw). In a life test, a unit fails in one of its steps or survives."""
        times = design.times(self._request.settings.time)
        found = [self._draws.beliefs[design.node, time] for time in times]
        if not design.is_life_test:
            return found[0]
        failing = np.array(self._draws.space.solver.nodes[design.node].failing)
        failed = np.diff([each[failing].sum(axis=0) for each in found], axis=0, prepend=0)
        return np.vstack([np.maximum(failed, 0), found[-1][~failing].sum(axis=0)])

    def _price(self, design: _Design) -> Price:
        cost = self._request.costs.get(design.node, _USUAL_COST)
        return Price(cost.setup, cost.unit + cost.time * (design.age or 0))

    def _test(
        self, design: _Design, units: int, reduction: float, error: float, is_bound: bool = False
    ) -> PlannedTest:
        return PlannedTest(
            node=design.node,
            units=units,
            age=design.age,
            is_life_test=design.is_life_test,
            cost=self._request.costs.get(design.node, _USUAL_COST).of(units, design.age),
            variance_reduction=min(reduction, self.variance),
            error=error,
            is_lower_bound=is_bound,
        )
