"""What a prior for a rate, life or shape says, in plain words, so that the expert can object."""

import math
from contextlib import suppress

import numpy as np

from reliabn_gui.engine.elicitation import feedback, part_facts
from reliabn_gui.engine.elicitation.feedback import Comparison, format_count
from reliabn_gui.engine.elicitation.law_fitting import nearest_law
from reliabn_gui.engine.elicitation.one_number import events_of
from reliabn_gui.engine.elicitation.part_facts import Fact, format_range, is_proper, prior_draws
from reliabn_gui.engine.elicitation.subject import LawFit, Subject
from reliabn_gui.model import special
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.families import POSITIVE_NORMAL
from reliabn_gui.model.life.marginals import Marginal, Plain
from reliabn_gui.model.life.parameter import Parameter, typical_value
from reliabn_gui.model.life.units import UNITS, format_amount, format_time
from reliabn_gui.model.model import Settings
from reliabn_gui.model.numbers import format_level
from reliabn_gui.model.values import FloatArray

Shape = Marginal | FloatArray
"""A distribution, or else draws from it."""

IMPROPER = "This prior is improper: it gives no result until there are data on the part."
_NOTICEABLE_CUT = 0.001
_DRAWS = 16_000


def shape_of(parameter: Parameter) -> Shape | None:
    """None if it is improper."""
    if not is_proper([parameter]):
        return None
    return parameter.marginal or prior_draws([parameter], _DRAWS)[0]


def quantiles(shape: Shape, *levels: float) -> list[float]:
    if isinstance(shape, Marginal):
        return list(map(shape.quantile, levels))
    return [float(each) for each in np.quantile(shape, levels)]


def interval(shape: Shape, level: float) -> tuple[float, float]:
    low, high = quantiles(shape, (1 - level) / 2, (1 + level) / 2)
    return low, high


def comparisons(fit: LawFit) -> list[Comparison]:
    found, plain = [], fit.distribution.plain
    for level, value, _ in fit.stated if plain else ():
        assert plain is not None
        fitted = plain.quantile(level)
        reached = float(plain.cdf(np.array(value if plain.signed else math.log(value))))
        is_far = not plain.signed and feedback.far_apart(value, fitted)
        found.append(
            Comparison(
                feedback.percentile(level),
                format_amount(value, 3),
                format_amount(fitted, 3),
                is_far or feedback.misses_level(level, reached),
            )
        )
    return found


def cautions(fit: LawFit) -> list[str]:
    """Every way in which the distribution is not just what was said."""
    found, law = list(fit.remarks), fit.distribution
    if any(each.misses for each in comparisons(fit)):
        found.append(feedback.MISSES)
    if law.is_improper:
        found.append(IMPROPER)
    if law.family == POSITIVE_NORMAL:
        mean, sd = map(typical_value, law.arguments)
        if (cut := float(special.ndtr(-mean / sd))) > _NOTICEABLE_CUT:
            found.append(
                f"{cut:.1%} of this normal lies below 0 and is cut off, which raises its mean."
            )
    return found


def worth(shape: Shape, subject: Subject) -> str:
    """For a constant rate or its mean time: the gamma with the same 90% interval, as a test."""
    if events_of(subject) == "events":
        return ""
    is_rate = subject.range.dimension == "rate"
    found = shape.as_gamma if is_rate and isinstance(shape, Plain) else None
    with suppress(ModelError, ZeroDivisionError):
        if found is None:
            rates = sorted(end if is_rate else 1 / end for end in interval(shape, 0.9))
            law = nearest_law("gamma", list(zip((0.05, 0.95), rates, strict=True)))
            found = tuple(map(typical_value, law.arguments))
    if found is None:
        return ""
    count = format_count(found[0])
    events = events_of(subject).removesuffix("s" * (count == "1"))
    return f"worth about {count} {events} in {format_time(found[1], subject.time_unit, 2)}"


def heading(parameter: Parameter, subject: Subject) -> str:
    shape = shape_of(parameter)
    words = [parameter.describe(), "" if shape is None else worth(shape, subject)]
    return ", ".join(filter(None, words)) + "."


def summary(parameter: Parameter, subject: Subject, settings: Settings) -> list[str]:
    lines, shape = [heading(parameter, subject)], shape_of(parameter)
    if shape is None:
        return lines
    low, high = (format_amount(q, 3 if parameter.marginal else 2) for q in interval(shape, 0.98))
    median = format_amount(quantiles(shape, 0.5)[0], 3)
    # With uncertain arguments a mean need not exist, and draws would not show that.
    mean = (
        f", mean {format_amount(shape.mean, 3)}" if isinstance(shape, Marginal) else ", from draws"
    )
    return [
        *lines,
        f"Median {f'{median} {subject.unit}'.strip()}{mean}. {format_level(settings.level)} "
        f"interval {format_range(*interval(shape, settings.level))}.",
        f"One chance in 100 that it is below {low}, and one in 100 that it is above {high}.",
        *_for_the_part(parameter, subject, settings),
    ]


def _for_the_part(parameter: Parameter, subject: Subject, settings: Settings) -> list[str]:
    if (part := subject.part) is None:
        return []
    values = {**part.values, subject.key: parameter}.values()
    if not is_proper(values):
        return []
    curve, symbol = part.curve(prior_draws(values)), UNITS[settings.unit].symbol
    when = f"P(failed at {format_time(settings.time, settings.unit)})"
    failed = Fact(when, part_facts.failed_by(curve, settings.time), False)
    shown = part_facts.facts(curve)[0], failed
    said = " ".join(f"{each.title}: {each.in_words(settings.level, symbol)}." for each in shown)
    rests = " They rest on a placeholder." * bool(part.unassessed - {subject.key})
    return [f"{said} These are medians, before any data.{rests}"]
