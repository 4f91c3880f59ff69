"""The ranked tests, and the plan for a budget, as answers."""

import math
from collections.abc import Sequence
from functools import partial

from reliabn_gui.engine.decide.next_test.results import NextTests, Plan, PlannedTest
from reliabn_gui.engine.decide.target import Target
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.life.units import format_amount, format_time
from reliabn_gui.model.model import Settings
from reliabn_gui.model.numbers import format_level, format_rounded, telling_digits
from reliabn_gui.model.wording import counted, listed
from reliabn_gui.view.decide.answer import Answer, Column
from reliabn_gui.view.decide.next_test.proposals import Proposal, Proposals
from reliabn_gui.view.plots.description import BarPlot, BarRow
from reliabn_gui.view.plots.scale import Scale

_MOST_DIGITS = 4


def answer_of(found: NextTests, target: Target, settings: Settings) -> Answer:
    if found.plan:
        return _planned(found, found.plan, target, settings)
    tests, unit = found.tests, settings.unit
    best = next((test for test in tests if _is_clear(test)), None)
    sentence = f"No such test would narrow {target.title} by more than the Monte Carlo error."
    if best:
        sd = math.sqrt(found.variance)
        sentence = (
            f"Test {best.node} next: {_extent(best, unit)}, costing {format_amount(best.cost)}, "
            f"should remove {'at least ' * best.is_lower_bound}"
            f"{percent(best.variance_reduction / found.variance)} of the variance of "
            f"{target.title}, whose sd is {format_rounded(sd, 3)}."
        )
        rivals = [t.node for t in tests if t.node != best.node and _are_tied(t, best)]
        if rivals:
            sentence += f" That is a tie with {listed(dict.fromkeys(rivals), 2)}."
    numbers = _numbers(found, tests, unit)
    per_cost = [format_rounded(test.per_cost, 3) for test in tests]
    return Proposals(
        sentence=sentence,
        notes=found.notes,
        plot=partial(_ranking_plot, found, target, unit, numbers),
        columns=[
            *_columns(found, tests, unit, "The expected drop in variance, from this test alone."),
            Column("Per cost", "The reduction divided by the cost.", per_cost),
        ],
        numbers=numbers,
        nodes=[[test.node] for test in tests],
        proposals=[Proposal(t.node, t.units, t.age, t.is_life_test) for t in tests],
    )


def percent(share: float) -> str:
    return f"{format_rounded(100 * share, 3 if 0.995 <= share < 1 else 2)}%"


def _planned(found: NextTests, plan: Plan, target: Target, settings: Settings) -> Answer:
    tests, unit = plan.tests, settings.unit
    named = [f"{test.units:,} of {test.node}" for test in tests]
    bought = listed(
        [*named[:3], f"{sum(t.units for t in tests[3:]):,} of other nodes"] if named[4:] else named
    )
    width = found.interval[1] - found.interval[0]
    digits = min(telling_digits(plan.variance, found.variance, 2), _MOST_DIGITS)
    before, after = (format_rounded(each.variance, digits) for each in (found, plan))
    sentence = (
        f"For {format_amount(plan.cost, 6)}, test {bought}. Expect the variance of {target.title} "
        f"to fall from {before} to {after}"
        f"{'' if plan.is_simulated else ' or less'}, and the width of its "
        f"{format_level(settings.level)} interval from {format_rounded(width, 2)} to "
        f"{'' if plan.is_simulated else 'roughly '}{format_rounded(plan.width, 2)}."
    )
    numbers = _numbers(found, tests, unit)
    meaning = "The expected drop in variance that it adds to the tests above it."
    return Proposals(
        sentence=sentence,
        notes=found.notes,
        plot=partial(_plan_plot, found, plan, target, unit, numbers),
        columns=_columns(found, tests, unit, meaning),
        numbers=numbers,
        nodes=[[test.node] for test in tests],
        proposals=[Proposal(t.node, t.units, t.age, t.is_life_test) for t in tests],
    )


def _is_clear(test: PlannedTest) -> bool:
    return test.variance_reduction > 2 * test.error


def _are_tied(one: PlannedTest, other: PlannedTest) -> bool:
    error = math.hypot(one.error / one.cost, other.error / other.cost)
    return _is_clear(one) and abs(one.per_cost - other.per_cost) <= 2 * error


def _when(test: PlannedTest, unit: str) -> str:
    if test.age is None:
        return ""
    return f"{'run for' if test.is_life_test else 'at'} {format_time(test.age, unit)}"


def _extent(test: PlannedTest, unit: str) -> str:
    return f"{counted(test.units, 'unit')} {_when(test, unit)}".strip()


def _columns(
    found: NextTests, tests: Sequence[PlannedTest], unit: str, meaning: str
) -> list[Column]:
    ages = [_when(test, unit) for test in tests]
    drops = ["≥ " * t.is_lower_bound + format_rounded(t.variance_reduction, 3) for t in tests]
    shares = [percent(test.variance_reduction / found.variance) for test in tests]
    whose = "the reductions down to this one" if found.plan else "the reduction"
    errors = [format_rounded(test.error, 1) for test in tests]
    return [
        Column("Node", "It alone is observed, on fresh units.", [t.node for t in tests], True),
        Column("Units", "How many are tested.", [f"{test.units:,}" for test in tests]),
        *[Column("Age", "Of a check, or the end of a life test.", ages)] * any(ages),
        Column("Cost", "Of the whole test.", [format_amount(test.cost, 6) for test in tests]),
        Column("Share", "Of the present variance, which it is expected to remove.", shares),
        Column("Reduction", meaning, drops),
        Column("±", f"The Monte Carlo standard error of {whose}.", errors),
    ]


def _numbers(found: NextTests, tests: Sequence[PlannedTest], unit: str) -> list[list[Cell]]:
    headings = ["node", "units", f"age in {unit}", "kind", "cost", "share of variance"]
    headings += ["variance reduction", "Monte Carlo error", "reduction per cost", "lower bound"]
    rows: list[list[Cell]] = [
        [
            test.node,
            test.units,
            "" if test.age is None else test.age,
            "life test" if test.is_life_test else "pass/fail",
            test.cost,
            test.variance_reduction / found.variance,
            test.variance_reduction,
            test.error,
            test.per_cost,
            "yes" if test.is_lower_bound else "no",
        ]
        for test in tests
    ]
    return [[*headings], *rows]


def _ranking_plot(
    found: NextTests, target: Target, unit: str, numbers: list[list[Cell]], room: int
) -> BarPlot:
    tests = found.tests[: max(room, 1)]
    scaled = [100 / found.variance / test.cost for test in tests]
    rows = tuple(
        BarRow(
            label=f"{test.node} · {_extent(test, unit)}",
            value=factor * test.variance_reduction,
            role="accent" if _is_clear(test) else "faint",
            reference=None,
            whisker=(
                factor * max(test.variance_reduction - 2 * test.error, 0),
                factor * (test.variance_reduction + 2 * test.error),
            ),
            text=f"{'≥ ' * test.is_lower_bound}{percent(test.variance_reduction / found.variance)} "
            f"for {format_amount(test.cost)}"
            if _is_clear(test)
            else "within error",
        )
        for test, factor in zip(tests, scaled, strict=True)
    )
    cut = f"The best {len(tests)} of {len(found.tests):,}. " * (len(tests) < len(found.tests))
    return BarPlot(
        title=f"Which test narrows {target.title} most for its cost",
        subtitle=f"{cut}Whiskers: two Monte Carlo errors.",
        axis="Variance removed, in % for each unit of cost",
        scale=Scale.for_values(0, max(row.whisker[1] for row in rows if row.whisker)),
        rows=rows,
        numbers=numbers,
    )


def _plan_plot(
    found: NextTests, plan: Plan, target: Target, unit: str, numbers: list[list[Cell]], room: int
) -> BarPlot:
    rows, left, spent = [BarRow("Now", 100, "muted", None, None, "100%")], found.variance, 0.0
    shown = len(plan.tests) if len(plan.tests) < room else max(room - 2, 0)
    for place, test in enumerate(plan.tests, 1):
        left, spent = left - test.variance_reduction, spent + test.cost
        label = f"+ {test.node} · {_extent(test, unit)}"
        if place > shown:
            if place < len(plan.tests):
                continue
            label = f"+ {counted(place - shown, 'further test')}"
        share = max(left / found.variance, 0)
        text = f"{percent(share)} for {format_amount(spent, 6)}"
        rows.append(BarRow(label, 100 * share, "accent", None, None, text))
    return BarPlot(
        title=f"A budget of {format_amount(plan.budget, 6)} for tests of {target.title}",
        subtitle="Each bar counts the tests above it too.",
        axis="Expected variance, in % of the present one",
        scale=Scale.for_values(0, 100),
        rows=tuple(rows),
        numbers=numbers,
    )
