"""The kinds of value that an expression can have, and the arithmetic that keeps them exact."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

TINY = 1e-99
"""A floor this low only tells another tool that a deviate is positive."""


@dataclass(eq=False)
class Deviate:
    """One unknown number, however many expressions use it."""

    family: str
    arguments: "list[Amount]"
    mean: float
    shared_as: str
    """The parameter that it is part of, if any."""
    names: dict[tuple[float, float], str] = field(default_factory=dict)
    """The parameters that are a multiple of it plus an offset."""
    capped: set[float] = field(default_factory=set)
    """The multiples of it that a `min` keeps below 1, which is left to the prior's own cut."""


class Uncertain(NamedTuple):
    """factor × deviate + offset."""

    deviate: Deviate
    factor: float = 1.0
    offset: float = 0.0
    named_factor: float | None = None
    """The factor that it had when it last was the value of a parameter."""


class Inverse(NamedTuple):
    """1 over an uncertain number, as a rate is of a mean time."""

    of: Uncertain


Amount: TypeAlias = float | Uncertain | Inverse


class Elapsed(NamedTuple):
    """A multiple of the mission time."""

    factor: Amount


@dataclass(frozen=True)
class BuiltIn:
    """The probability of a law, or its complement."""

    law: str
    arguments: tuple[Amount, ...]
    time: Amount | Elapsed
    is_complement: bool = False


Term: TypeAlias = Amount | Elapsed | BuiltIn


def mean_of(amount: Amount) -> float:
    """With the deviate at its mean, as tools for point values have it."""
    if isinstance(amount, Uncertain):
        return amount.factor * amount.deviate.mean + amount.offset
    return 1 / mean_of(amount.of) if isinstance(amount, Inverse) else amount


def scaled(amount: Amount, factor: float) -> Amount:
    if not factor:
        return 0.0
    if isinstance(amount, Inverse):
        return Inverse(_times(amount.of, 1 / factor))
    return _times(amount, factor) if isinstance(amount, Uncertain) else amount * factor


def _times(amount: Uncertain, factor: float) -> Uncertain:
    return amount._replace(factor=amount.factor * factor, offset=amount.offset * factor)


def exactly(operator: str, terms: list[Term]) -> Term | None:
    """None if no kind of value holds the result."""
    numbers = [each for each in terms if isinstance(each, float)]
    others = [each for each in terms if not isinstance(each, float)]
    first, is_first = others[0], others[0] is terms[0]
    if operator == "mul":
        return _product(others, math.prod(numbers))
    if len(others) > 1:
        return None
    if operator == "neg":
        return _product(others, -1.0)
    if operator == "div" and is_first:
        return _product(others, 1 / math.prod(numbers))
    if operator == "div" and isinstance(first, Uncertain):
        return scaled(Inverse(first), numbers[0] / math.prod(numbers[1:]))
    if operator == "add":
        return _sum(first, 1.0, math.fsum(numbers))
    if operator == "sub" and is_first:
        return _sum(first, 1.0, -math.fsum(numbers))
    if operator == "sub":
        return _sum(first, -1.0, numbers[0] - math.fsum(numbers[1:]))
    if operator == "exp" and isinstance(first, Elapsed) and mean_of(first.factor) < 0:
        return BuiltIn("exponential", (scaled(first.factor, -1),), Elapsed(1.0), True)
    if operator == "exp" and isinstance(first, Uncertain) and first.factor < 0 == first.offset:
        decay = BuiltIn("exponential", (scaled(first, -1),), 1.0, True)
        return decay if first.deviate.mean > 0 else None
    if operator == "max" and isinstance(first, Uncertain) and numbers in ([0.0], [TINY]):
        return first if mean_of(first) > 0 and _is_cut_at_zero(first) else None
    if operator == "min" and isinstance(first, Uncertain) and numbers == [1.0]:
        first.deviate.capped.add(first.factor)
        return first if mean_of(first) < 1 and _is_cut_at_one(first) else None
    return None


def _is_cut_at_zero(amount: Uncertain) -> bool:
    is_bounded = amount.deviate.family in ("uniform", "histogram")
    lowest = mean_of(amount.deviate.arguments[0]) if is_bounded else 0.0
    return amount.factor > 0 <= amount.offset + amount.factor * lowest


def _is_cut_at_one(amount: Uncertain) -> bool:
    if amount.deviate.family == "beta":
        return amount.factor + amount.offset <= 1
    return amount.deviate.family.startswith("lognormal")


def _product(terms: Sequence[Term], factor: float) -> Term | None:
    times = [each for each in terms if isinstance(each, Elapsed)]
    rest = [each.factor if isinstance(each, Elapsed) else each for each in terms]
    factor *= math.prod(each for each in rest if isinstance(each, float))
    rest = [each for each in rest if not isinstance(each, float)] or [1.0]
    if len(times) > 1 or len(rest) > 1 or isinstance(only := rest[0], Elapsed):
        return None
    if isinstance(only, BuiltIn):
        return only if factor == 1 and not times else None if factor else 0.0
    return Elapsed(scaled(only, factor)) if times and factor else scaled(only, factor)


def _sum(term: Term, sign: float, offset: float) -> Term | None:
    if not offset:
        return _product([term], sign)
    if isinstance(term, Uncertain):
        return Uncertain(term.deviate, sign * term.factor, sign * term.offset + offset)
    if isinstance(term, BuiltIn) and (sign, offset) == (-1, 1):
        return replace(term, is_complement=not term.is_complement)
    return None
