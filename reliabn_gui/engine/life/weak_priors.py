"""Priors that leave the word to the data. They are proper, and follow the unit of time."""

import math

from reliabn_gui.engine.life.own_rows import OwnRows
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.life.families import Z95
from reliabn_gui.model.life.parameter import Parameter, describe

# Single checks fit lives of any great spread, and those go with so many more values of the typical
# life that they would outweigh the data. For an error factor of 50, this shift just cancels that.
_NARROWING = 300


def weak_part(rows: OwnRows, law: str) -> Timed:
    def vague(median: float, error_factor: float) -> Parameter:
        return Parameter.of("lognormal", median, error_factor)

    longest = float(rows.times[-1])
    exposure = float((rows.count * (rows.middles - rows.entry)).sum())
    at_constant_rate = exposure / max(rows.failures, 1)
    # Where few have failed, the typical life lies anywhere from the longest time seen to this.
    life = math.sqrt(longest * at_constant_rate)
    doubt = float(f"{1000 * max(life / longest, longest / life):.0e}")
    narrowing = _NARROWING if _are_single_checks(rows) else 1
    if law == "exponential":
        return Timed(law, rate=Parameter.of("gamma", 0.5, at_constant_rate / 1000))
    if law == "weibull":
        return Timed(law, shape=vague(3 * narrowing, 50), scale=vague(life, doubt))
    if law == "lognormal":
        mu = Parameter.of("normal", math.log(life), math.log(doubt) / Z95)
        return Timed(law, mu=mu, sigma=vague(0.5 / narrowing, 50))
    if law == "normal":
        return Timed(law, mean=vague(longest, 100), sd=vague(longest / 4 / narrowing, 50))
    return Timed(law, shape=vague(5 * narrowing**2, 1000), scale=vague(life / 5, 100 * doubt))


def _are_single_checks(rows: OwnRows) -> bool:
    """No failure has a time before it, and some unit outlived another."""
    is_left = rows.lower == rows.entry
    return bool(is_left[rows.failed].all() and rows.lower.max() > rows.upper.min())


def describe_values(part: Timed) -> str:
    return "; ".join(
        f"{key} {'~' if isinstance(value, Parameter) else '='} {describe(value)}"
        for key, value in part.values.items()
    )
