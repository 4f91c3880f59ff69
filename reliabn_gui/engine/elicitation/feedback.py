"""What a fitted distribution says, in plain words, so that the expert can object."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from reliabn_gui.engine.elicitation.method import Fit
from reliabn_gui.model.numbers import (
    format_interval,
    format_level,
    format_probability,
    format_rounded,
)
from reliabn_gui.model.priors.base import Distribution, Scalar
from reliabn_gui.model.priors.lognormal import Lognormal

MISSES = "The curve misses the marked answers. Revise them, or accept the fitted values."
_NOTICEABLE_MISS = 0.03
_NOTICEABLE_RATIO = 1.25
_NOTICEABLE_CUT = 0.001


class Comparison(NamedTuple):
    """One thing that the expert said, beside what the fit says."""

    what: str
    stated: str
    fitted: str
    misses: bool


def one_in(probability: float) -> str:
    return f"1 in {format_count(1 / probability)}"


def format_count(count: float) -> str:
    rounded = float(f"{count:.1e}")
    return f"{rounded:,.0f}" if 10 <= rounded < 1e10 else format_rounded(rounded, 2)


def percentile(level: float) -> str:
    return format_level(round(level, 2 if 0.1 < level < 0.9 else 3) or level)


def misses_level(stated: float, fitted: float) -> bool:
    return abs(fitted - stated) > min(_NOTICEABLE_MISS, stated / 2, (1 - stated) / 2)


def far_apart(stated: float, fitted: float) -> bool:
    """In a long tail, a value can be several times off at nearly the right level."""
    return max(stated, fitted) > _NOTICEABLE_RATIO * min(stated, fitted)


def comparisons(fit: Fit, states: Sequence[str]) -> list[Comparison]:
    found = []
    for level, value, component in fit.stated:
        if marginal := fit.distribution.marginal(component):
            what = percentile(level)
            fitted = marginal.quantile(level)
            is_far = far_apart(value, fitted) or far_apart(1 - value, 1 - fitted)
            found.append(
                Comparison(
                    what if len(states) == 2 else f"{states[component]}: {what}",
                    format_probability(value, 3),
                    format_probability(fitted, 3),
                    is_far or misses_level(level, float(marginal.cdf(value))),
                )
            )
    return found


def cautions(fit: Fit, states: Sequence[str]) -> list[str]:
    """Every way in which the distribution is not just what was said."""
    found = list(fit.remarks)
    if any(each.misses for each in comparisons(fit, states)):
        found.append(MISSES)
    if isinstance(fit.distribution, Lognormal) and fit.distribution.cut_off > _NOTICEABLE_CUT:
        found.append(
            f"{fit.distribution.cut_off:.1%} of this lognormal lies above 1 and is cut off, "
            "which lowers its mean."
        )
    return found


def worth(distribution: Distribution) -> str:
    marginals = [each for c in range(len(distribution.means)) if (each := distribution.marginal(c))]
    if not marginals:
        return "certain"
    least = min(marginal.worth for marginal in marginals)
    if least == math.inf:
        return "as good as certain"
    tests = format_count(max(least, 0))
    return f"worth about {tests} test{'' if tests == '1' else 's'}"


def summary(distribution: Distribution, states: Sequence[str], level: float) -> list[str]:
    heading = f"{distribution.describe()}, {worth(distribution)}."
    if len(states) == 2 and (asked := distribution.marginal(1)):
        return [heading, *_single(asked, level)]
    lines = [heading]
    for component, (state, mean) in enumerate(
        zip(states, distribution.means.tolist(), strict=True)
    ):
        marginal = distribution.marginal(component)
        spread = (
            f"{format_level(level)}: {format_interval(*marginal.interval(level))}"
            if marginal
            else "certain"
            if mean
            else "impossible"
        )
        lines.append(f"{state}: {format_probability(mean, 3)} ({spread}).")
    return lines


def _single(prior: Scalar, level: float) -> list[str]:
    rest, mean = prior.means.tolist()
    odds = f"about {one_in(mean)}" if mean <= 0.5 else f"all but {one_in(rest)}"
    low, high = (format_probability(prior.quantile(tail), 2) for tail in (0.01, 0.99))
    return [
        f"Mean {format_probability(mean, 3, rest)}, {odds}. "
        f"{format_level(level)} interval {format_interval(*prior.interval(level))}.",
        f"One chance in 100 that it is below {low}, and one in 100 that it is above {high}.",
    ]
