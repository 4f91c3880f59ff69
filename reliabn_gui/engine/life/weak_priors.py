"""Priors that leave the word to the data. They are proper, and follow the unit of time."""

import math

from reliabn_gui.engine.life.own_rows import OwnRows
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.life.families import Z95
from reliabn_gui.model.life.parameter import Parameter, describe


def weak_part(rows: OwnRows, law: str) -> Timed:
    def vague(median: float, error_factor: float) -> Parameter:
        return Parameter.of("lognormal", median, error_factor)

    longest = float(rows.times[-1])
    exposure = float((rows.count * (rows.middles - rows.entry)).sum())
    at_constant_rate = exposure / max(rows.failures, 1)
    # Where few have failed, the typical life lies anywhere from the longest time seen to this.
    life = math.sqrt(longest * at_constant_rate)
    doubt = float(f"{1000 * max(life / longest, longest / life):.0e}")
    if law == "exponential":
        return Timed(law, rate=Parameter.of("gamma", 0.5, at_constant_rate / 1000))
    if law == "weibull":
        return Timed(law, shape=vague(3, 50), scale=vague(life, doubt))
    if law == "lognormal":
        mu = Parameter.of("normal", math.log(life), math.log(doubt) / Z95)
        return Timed(law, mu=mu, sigma=vague(0.5, 50))
    if law == "normal":
        return Timed(law, mean=vague(longest, 100), sd=vague(longest / 4, 100))
    return Timed(law, shape=vague(5, 1000), scale=vague(life / 5, 100 * doubt))


def describe_values(part: Timed) -> str:
    return "; ".join(
        f"{key} {'~' if isinstance(value, Parameter) else '='} {describe(value)}"
        for key, value in part.values.items()
    )
