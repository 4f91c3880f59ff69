"""A comparison as a sentence, a plot and a table. Free of Qt."""

from collections.abc import Callable
from functools import partial

from reliabn_gui.engine.decide.compare.comparison import Compared, Comparison, Interval, title_of
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.changes import in_words
from reliabn_gui.model.life.units import format_time
from reliabn_gui.model.model import Model
from reliabn_gui.model.numbers import (
    format_level,
    format_probability,
    format_rounded,
    telling_digits,
)
from reliabn_gui.model.wording import capitalised, listed
from reliabn_gui.view.decide.answer import Answer, Column
from reliabn_gui.view.plots.description import BarPlot, BarRow, Marker, Role
from reliabn_gui.view.plots.scale import Scale

PROBABILITY, DIFFERENCE, RATIO = MEASURES = ("Probability", "Difference", "Ratio")
_DIGITS, _LOG_FROM, _LONG = 3, 10, 28

Format = Callable[[float, int], str]


def _verdicts(found: Comparison) -> tuple[str, str]:
    return ("better", "worse") if found.is_judged else ("lower", "higher")


def signed(value: float, digits: int = _DIGITS) -> str:
    return ("+" if value > 0 else "−" if value else "") + format_rounded(abs(value), digits)


def best_of(found: Comparison, model: Model) -> str | None:
    """Designs come before scenarios that only have findings."""
    sign = 1 if found.lower_is_better else -1

    def rank(name: str | None) -> tuple[bool, bool, float]:
        is_design = name is None or bool(model.scenarios[name].changes)
        return name == found.baseline, not is_design, sign * found.scenarios[name].probability

    return min(found.scenarios, key=rank)


def answer_of(
    found: Comparison, model: Model, about: str | None, measure: str = PROBABILITY
) -> Answer:
    """The sentence is `about` one scenario."""
    rows, level = list(found.scenarios.items()), format_level(found.level)

    def versus(text: Callable[[Compared], str]) -> list[str]:
        return ["" if name == found.baseline else text(each) for name, each in rows]

    def interval_of(what: str) -> str:
        return f"The {level} credible interval of {what}."

    titles, (better, worse) = [title_of(name) for name, _ in rows], _verdicts(found)
    contents = [_content(model, name) for name, _ in rows]
    columns = [
        Column("Scenario", "The baseline comes first.", titles, max(map(len, titles)) > _LONG),
        Column(
            "Probability",
            found.target.title,
            [format_probability(each.probability, _DIGITS) for _, each in rows],
        ),
        Column(
            f"{level} interval",
            interval_of("the probability"),
            [_range(each.interval, format_probability) or "exact" for _, each in rows],
        ),
        Column("Difference", "Minus the baseline’s.", versus(lambda c: signed(c.difference))),
        Column(
            f"{level} interval",
            interval_of("the difference, from paired draws"),
            versus(lambda c: _range(c.difference_interval, signed) or "exact"),
        ),
        Column(
            "Ratio",
            "Over the baseline’s.",
            versus(lambda c: "" if c.ratio is None else _ratio(c.ratio, _DIGITS)),
        ),
        Column(
            f"{level} interval",
            interval_of("the ratio, from paired draws"),
            versus(lambda c: _range(c.ratio_interval, _ratio) or "exact" * (c.ratio is not None)),
        ),
        Column(
            better.title(),
            f"The probability that it is {better} than the baseline.",
            versus(lambda c: _better(c, found.draws)),
        ),
        Column("Changes and findings", "Its design changes and findings.", contents, True),
    ]
    numbers: list[list[Cell]] = [
        [
            "scenario",
            *(
                f"{what}{end}"
                for what in ("probability", "difference", "ratio")
                for end in ("", f" {level} from", f" {level} to")
            ),
            *(f"P({better})", f"P({worse})", "changes and findings"),
        ]
    ]
    for (name, each), content in zip(rows, contents, strict=True):
        cells: list[Cell] = [title_of(name)]
        for value, interval in (_measured(each, what) for what in MEASURES):
            cells += ["", "", ""] if value is None else [value, *(interval or (value, value))]
        numbers.append([*cells, each.better, each.worse, content])
    moment = ""
    if model.nodes.timed:
        moment = f" at {format_time(model.settings.time, model.settings.unit)}"
    return Answer(
        sentence=_sentence(found, about, moment),
        notes=found.notes,
        plot=partial(_plot, found, about, measure, moment, numbers),
        columns=columns,
        numbers=numbers,
    )


def _content(model: Model, name: str | None) -> str:
    if name is None:
        return ""
    scenario = model.scenarios[name]
    alike: dict[str, list[str]] = {}
    for node, change in scenario.changes.items():
        alike.setdefault(in_words(change, model.nodes, node), []).append(node)
    changes = [f"{listed(nodes, 4)}: {words}" for words, nodes in alike.items()]
    return "; ".join([*changes, *(each.describe(n) for n, each in scenario.evidence.items())])


def _ratio(value: float, digits: int) -> str:
    while digits < 6 and value != 1 and format_rounded(value, digits) == "1":
        digits += 1
    return "∞" if value > 1e290 else format_rounded(value, digits)


def _range(interval: Interval | None, text: Format) -> str:
    if interval is None:
        return ""
    return " to ".join(text(end, telling_digits(*interval, 2)) for end in interval)


def _with_range(value: float, interval: Interval | None, text: Format) -> str:
    return text(value, _DIGITS) + f" ({_range(interval, text)})" * bool(interval)


def _percent(share: float, draws: int) -> str:
    """Draws cannot show certainty: what none of n shows may yet have a chance of 3/n."""
    least = next((each for each in (0.001, 0.01, 0.05, 0.1) if each * draws >= 3), 0.5)
    if draws and not least < share < 1 - least:
        return f"over {format_level(1 - least)}" if share > 0.5 else f"under {format_level(least)}"
    return f"{share:.1%}" if 0 < min(share, 1 - share) < 0.01 else f"{share:.0%}"


def _better(each: Compared, draws: int) -> str:
    if not (each.better or each.worse):
        return "a tie"
    return _percent(each.better, draws * bool(each.difference_interval))


def _sentence(found: Comparison, about: str | None, moment: str) -> str:
    def named(name: str | None) -> str:
        return "the model as it stands" if name is None else f"“{name}”"

    own, base = found.scenarios[about], found.scenarios[found.baseline]
    what, before = found.target.title + moment, format_probability(base.probability, _DIGITS)
    if about == found.baseline:
        return f"{what} is {before} in {named(about)}, and there is nothing to compare it with."
    start = capitalised(named(about))
    if not (own.difference or own.difference_interval):
        return f"{start} makes no difference: {what} is {before}, as in {named(found.baseline)}."
    level = format_level(found.level)
    digits = _DIGITS
    if own.difference:
        low, high = sorted((base.probability, own.probability))
        digits = telling_digits(low, high, _DIGITS)
    text = (
        f"{start} takes {what} from {format_probability(base.probability, digits)} to "
        f"{format_probability(own.probability, digits)}: {signed(own.difference)}"
    )
    if own.difference_interval:
        text += f" ({level}: {_range(own.difference_interval, signed)})"
    if own.ratio is not None:
        text += f", or × {_with_range(own.ratio, own.ratio_interval, _ratio)}"
    better, worse = _verdicts(found)
    than = f" than {named(found.baseline)}" * (found.baseline is not None)
    if not own.difference_interval:
        return f"{text}. That is {better if own.better else worse}{than}."
    tie = 1 - own.better - own.worse
    ties = f", and the same with {_percent(tie, found.draws)}" * (tie > 0.005)
    return f"{text}. It is {better}{than} with probability {_better(own, found.draws)}{ties}."


def _measured(each: Compared, measure: str) -> tuple[float | None, Interval | None]:
    if measure == PROBABILITY:
        return each.probability, each.interval
    if measure == DIFFERENCE:
        return each.difference, each.difference_interval
    return each.ratio, each.ratio_interval


def _plot(
    found: Comparison,
    about: str | None,
    measure: str,
    moment: str,
    numbers: list[list[Cell]],
    room: int,
) -> BarPlot:
    base = found.scenarios[found.baseline]
    measure = DIFFERENCE if measure == RATIO and not base.probability else measure
    kept = list(dict.fromkeys([found.baseline, about, *found.scenarios]))[: max(room, 2)]
    formats: dict[str, Format] = {PROBABILITY: format_probability, DIFFERENCE: signed}
    rows = []
    for name, each in found.scenarios.items():
        value, interval = _measured(each, measure)
        if name in kept and value is not None:
            text = _with_range(value, interval, formats.get(measure, _ratio))
            role: Role = "working" if (each.difference < 0) == found.lower_is_better else "failed"
            role = role if each.difference else "muted"
            rows.append(BarRow(title_of(name), value, role, None, interval, text))
    reach = [end for row in rows for end in (row.value, *(row.whisker or ())) if end < 1e290]
    least = min((end for end in reach if end > 0), default=0.0)
    is_log = measure != DIFFERENCE and max(reach) > _LOG_FROM * least > 0
    low = least / (10 if min(reach) == 0 else 1) if is_log else min(reach)
    scale = Scale.for_values(low, max(reach), is_log)
    remarks = [
        f"Lines: {format_level(found.level)} credible intervals"
        f"{', from paired draws' * (measure != PROBABILITY)}." * any(r.whisker for r in rows),
        f"{len(rows)} of {len(found.scenarios)} are drawn." * (len(rows) < len(found.scenarios)),
    ]
    better, worse = _verdicts(found)
    axes = {DIFFERENCE: "Difference from the baseline", RATIO: "Ratio to the baseline"}
    return BarPlot(
        title=f"{found.target.title}{moment}, by scenario",
        subtitle=" ".join(filter(None, [*remarks, *found.notes])),
        axis=axes.get(measure, PROBABILITY),
        scale=scale,
        legend=((better.title(), "working"), (worse.title(), "failed")),
        markers=(Marker(rows[0].value, "baseline", "muted"),),
        numbers=numbers,
        rows=tuple(rows),
        as_dots=True,
    )
