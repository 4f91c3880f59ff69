"""What each parameter would need to be for a requirement. Free of Qt."""

import decimal
import math
from collections.abc import Mapping
from functools import partial

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.decide.sensitivity.needs import Need
from reliabn_gui.engine.decide.sensitivity.response import Response
from reliabn_gui.engine.decide.sensitivity.study import remarks
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.numbers import format_exact, format_rounded, telling_digits
from reliabn_gui.view.decide.answer import Column
from reliabn_gui.view.decide.sensitivity.marked import (
    DIGITS,
    Marked,
    cell,
    chance_text,
    others,
    subject,
    tints_of,
    value_text,
)
from reliabn_gui.view.plots.description import BarPlot, BarRow, Marker
from reliabn_gui.view.plots.scale import Scale

_WORDS = {"any": "any value will do", "none": "no value will do", "unknown": "not found"}


def safely_rounded(need: Need) -> float:
    """Towards the side that meets the requirement."""
    assert need.needed is not None
    low, high = sorted([need.needed, need.value])
    nines = -math.floor(math.log10(1 - need.needed)) - 1 if 0 < need.needed < 1 else 0
    way = decimal.ROUND_FLOOR if need.verdict == "at most" else decimal.ROUND_CEILING
    context = decimal.Context(
        prec=max(telling_digits(low, high, DIGITS), DIGITS + nines), rounding=way
    )
    return float(context.create_decimal(f"{need.needed:.14e}"))


def bound_text(need: Need) -> str:
    if need.needed is None:
        return _WORDS[need.verdict]
    return f"{need.verdict} {format_exact(safely_rounded(need))}"


def needed_answer(
    response: Response, needs: Mapping[str, Need], limit: float, poll: Poll
) -> Marked:
    rows, title = list(needs.values()), response.target.title
    numbers: list[list[Cell]] = [
        ["parameter", "now", "verdict", "needed", "needed / now", f"lowest {title}"]
    ]
    for name, n in needs.items():
        numbers.append([name, n.value, n.verdict, cell(n.needed), cell(_factor(n)), cell(n.best)])
    lost = sum(n.verdict == "unknown" for n in rows)
    return Marked(
        sentence=_sentence(response, needs, limit, poll),
        notes=remarks(response)
        + [f"For {lost:,} of them, the search met values that cannot be solved."] * bool(lost),
        plot=partial(_plot, response, needs, limit, numbers),
        columns=[
            Column("Parameter", "The one number that is changed.", list(needs), is_wide=True),
            Column("Now", "Its present value.", [value_text(n.value) for n in rows]),
            Column("Needed", f"Known exactly. {others(response)}", list(map(bound_text, rows))),
            Column("Factor", "That, over its present value.", list(map(_factor_text, rows))),
            Column(
                "At best",
                f"If no value will do, the lowest {title} that it can bring about.",
                ["" if n.best is None else chance_text(n.best) for n in rows],
            ),
        ],
        numbers=numbers,
        sorted_on=(0, 1, 3, 4, 5),
        nodes=[n.nodes for n in rows],
        tints=tints_of((n.nodes, math.exp(-n.distance)) for n in rows),
        caption="The smaller the change, the stronger",
    )


def _factor(need: Need) -> float | None:
    return None if need.needed is None or not need.value else need.needed / need.value


def _factor_text(need: Need) -> str:
    return "" if (factor := _factor(need)) is None else f"× {format_rounded(factor, 3)}"


def _sentence(response: Response, needs: Mapping[str, Need], limit: float, poll: Poll) -> str:
    is_met, (name, first) = response.probability <= limit, next(iter(needs.items()))
    mean = ", averaged over all uncertainty," * response.solver.is_uncertain
    now = (
        f"{subject(response)}{mean} is {chance_text(response.probability)}, which "
        f"{'meets' if is_met else 'misses'} {chance_text(limit, 12)}."
    )
    if first.needed is not None:
        reached = response.queried(response.knobs[name], safely_rounded(first), poll)
        is_within = (first.value <= first.needed) == (first.verdict == "at most")
        if is_within != is_met and response.knobs[name].interval:
            now += (
                f" With {name} known to be exactly its present value, it would "
                f"{'meet' if is_within else 'miss'} it."
            )
        return (
            f"{now} The {'narrowest margin' if is_met else 'smallest change'}: {name}, now "
            f"{value_text(first.value)}, must {'stay' if is_met else 'be'} {bound_text(first)}. "
            f"Set to that, it gives {chance_text(reached)}"
            + (": the bound has a Monte Carlo error." if reached > limit * (1 + 1e-6) else ".")
        )
    verdicts = {each.verdict: name for name, each in reversed(list(needs.items()))}
    if "unknown" in verdicts:
        return f"{now} No value of a single parameter was found to change that."
    if is_met:
        return f"{now} No single parameter can spoil that."
    if "any" in verdicts:
        return f"{now} Knowing {verdicts['any']} exactly would meet it, whatever its value."
    if (first.best or 0.0) >= response.probability * (1 - 1e-9):
        return f"{now} No single parameter lowers it."
    best = chance_text(first.best or 0.0)
    return f"{now} No single parameter will do: {name} comes nearest, with {best}."


def _plot(
    response: Response,
    needs: Mapping[str, Need],
    limit: float,
    numbers: list[list[Cell]],
    room: int,
) -> BarPlot:
    bounded = [(n, each, f) for n, each in needs.items() if (f := _factor(each)) and f > 0]
    if not bounded:
        return _plot_without_bounds(response, needs, limit, numbers, room)
    shown = bounded[:room]
    reach = [1.0, *(factor for _, _, factor in shown)]
    return BarPlot(
        title=f"What one parameter needs for {subject(response)} ≤ {chance_text(limit, 12)}",
        subtitle=f"{len(bounded):,} of {len(needs):,} have such a bound. {others(response)}",
        axis="Needed value, over the present one",
        scale=Scale.for_values(min(reach), max(reach), log=True),
        markers=(Marker(1, "now", "text"),),
        rows=tuple(
            BarRow(name, factor, "accent", None, (min(factor, 1), max(factor, 1)), bound_text(each))
            for name, each, factor in shown
        ),
        as_dots=True,
        numbers=numbers,
    )


def _plot_without_bounds(
    response: Response,
    needs: Mapping[str, Need],
    limit: float,
    numbers: list[list[Cell]],
    room: int,
) -> BarPlot:
    now = response.probability
    shown = [(n, each, now if each.best is None else each.best) for n, each in needs.items()][:room]
    is_met = now <= limit
    return BarPlot(
        title=f"{subject(response)}: {'now' if is_met else 'the lowest that one parameter allows'}",
        subtitle=others(response),
        axis=response.target.title,
        scale=Scale.for_bars([limit, now, *(best for _, _, best in shown)], now > 50 * limit),
        markers=(Marker(limit, f"requirement {chance_text(limit)}", "error"),),
        rows=tuple(
            BarRow(name, best, "working" if is_met else "failed", None, None, bound_text(each))
            for name, each, best in shown
        ),
        numbers=numbers,
    )
