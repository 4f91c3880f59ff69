"""Random deviates as priors, shared wherever the file shares them."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from reliabn_gui.formats.openpsa.terms import Amount, Deviate, Inverse, Uncertain, mean_of, scaled
from reliabn_gui.formats.trees import Remarks
from reliabn_gui.model import special
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.families import POSITIVE_NORMAL, Z95
from reliabn_gui.model.life.parameter import MOST_LEVELS, Judgement, Law, Parameter, Value
from reliabn_gui.model.numbers import remainder
from reliabn_gui.model.priors.base import Scalar
from reliabn_gui.model.priors.beta import Beta
from reliabn_gui.model.priors.lognormal import Lognormal
from reliabn_gui.model.priors.prior import Opinion, Prior, Weighting
from reliabn_gui.model.wording import unused_name

COUNTS = {
    "uniform-deviate": (2,),
    "normal-deviate": (2,),
    "lognormal-deviate": (2, 3),
    "gamma-deviate": (2,),
    "beta-deviate": (2,),
}
AT_MEAN = "No prior holds the expression exactly, so deviates stand at their means in {}."
_AS_BETA = (
    "A normal or gamma deviate for a probability became the Beta with the same mean and "
    "variance in {}."
)
_AS_GAMMA = (
    "A beta deviate for a rate or time became the gamma with the same mean and variance in {}."
)
_CUT = (
    "A deviate reaches beyond what is possible, and is cut off there, which moves its mean by "
    "over 0.1% in {}. Tools for point values use the uncut mean."
)
_UNCAPPED = (
    "A min of 1 and a lognormal deviate holds only where it is a whole probability. It is left "
    "out, which raises the mean, in {}."
)
_NOTABLE_CUT = 1e-3


def checked(tag: str, given: Sequence[float]) -> tuple[str, float]:
    """The family and the mean. There is no family if the deviate has no spread."""
    family, (first, second, *_) = tag.removesuffix("-deviate"), given
    if family == "histogram":
        bins = _bins(given)
        return family, math.fsum((low + high) / 2 * share for low, high, share in bins)
    if family == "uniform":
        _require(first <= second, "A uniform deviate needs its lower bound first.")
        return family * (first < second), (first + second) / 2
    if family in ("gamma", "beta"):
        _require(min(given) > 0, f"Both arguments of a {family} deviate must lie above 0.")
        return family, first * second if family == "gamma" else first / (first + second)
    if len(given) == 3:
        _require(first > 0, "The mean of a lognormal deviate must lie above 0.")
        _require(second >= 1, "The error factor of a lognormal deviate cannot lie below 1.")
        _require(0.5 < given[2] < 1, "The level of a lognormal deviate lies between 0.5 and 1.")
        return family * (second > 1), first
    _require(second >= 0, f"The sigma of a {family} deviate cannot be negative.")
    return family * (second > 0), first if family == "normal" else math.exp(first + second**2 / 2)


def _require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise ModelError(otherwise)


def _bins(given: Sequence[float]) -> list[tuple[float, float, float]]:
    """The bounds and the share of each bin that has any."""
    bounds, weights = list(itertools.pairwise([given[0], *given[1::2]])), given[2::2]
    _require(all(a < b for a, b in bounds), "The bounds of a histogram must increase.")
    _require(min(weights) >= 0 < max(weights), "A histogram needs weights, and none below 0.")
    total = math.fsum(weights)
    return [(*each, w / total) for each, w in zip(bounds, weights, strict=True) if w]


def _sigma(given: Sequence[float]) -> float:
    if len(given) == 2:
        return given[1]
    return math.log(given[1]) / (Z95 if given[2] == 0.95 else float(special.ndtri(given[2])))


def _is_notably_cut(mean: float, sigma: float) -> bool:
    """By the share of a lognormal's mean that lies beyond 1."""
    return math.erfc((-math.log(mean) / sigma - sigma / 2) / math.sqrt(2)) / 2 > _NOTABLE_CUT


def _variance(family: str, first: float, second: float) -> float:
    if family == "beta":
        return first * second / (first + second) ** 2 / (first + second + 1)
    return second**2 * (first if family == "gamma" else 1)


class Chance(NamedTuple):
    prior: Prior
    is_complement: bool


class Priors:
    """A deviate becomes one prior, at its first use. A use that cannot share it gets the mean."""

    def __init__(self, remarks: Remarks) -> None:
        self._remarks = remarks
        self._held: dict[Deviate, tuple[Uncertain, Prior | Parameter]] = {}
        self._names: set[str] = set()
        self._made: dict[tuple[object, ...], Prior] = {}

    def at_mean(self, owner: str, amount: Amount) -> float:
        if not isinstance(amount, float):
            self._remarks.add(AT_MEAN, owner)
        return mean_of(amount)

    def probability(self, owner: str, amount: Amount) -> float | Chance:
        if not 0 <= (mean := mean_of(amount)) <= 1:
            raise ModelError(f"{mean:g} is not a probability.")
        if isinstance(amount, Uncertain):
            is_complement = amount.factor < 0
            own = amount
            if is_complement:
                own = Uncertain(amount.deviate, -amount.factor, 1 - amount.offset)
            if own.deviate not in self._held and (prior := self._prior(owner, own)):
                self._held[own.deviate] = own, prior
            first, held = self._held.get(own.deviate, (own, None))
            if isinstance(held, Prior) and _are_alike(first, own):
                self._note_caps(owner, own.deviate, own.deviate.capped - {own.factor})
                return Chance(held, is_complement)
        return self.at_mean(owner, amount)

    def number(self, owner: str, amount: Amount, level: int = 1) -> Value:
        """A rate, time or shape."""
        if isinstance(amount, Uncertain) and amount.factor > 0 and level <= MOST_LEVELS:
            if amount.deviate not in self._held and (new := self._parameter(owner, amount, level)):
                self._held[amount.deviate] = amount, new
            first, held = self._held.get(amount.deviate, (amount, None))
            if isinstance(held, Parameter) and _are_alike(first, amount):
                self._note_caps(owner, amount.deviate, amount.deviate.capped)
                return held
        return self.at_mean(owner, amount)

    def multiple(self, owner: str, amount: Amount) -> tuple[Value, float]:
        """A number and a factor, for a law that can take them apart."""
        if not isinstance(amount, Uncertain) or amount.offset or not amount.deviate.shared_as:
            return self.number(owner, amount), 1.0
        base = amount._replace(factor=amount.named_factor or amount.factor)
        base = self._held.get(amount.deviate, (base,))[0]
        if base.offset or base.factor * amount.factor <= 0:
            return self.number(owner, amount), 1.0
        return self.number(owner, base), float(f"{amount.factor / base.factor:.15g}")

    def _note_caps(self, owner: str, deviate: Deviate, lost: set[float]) -> None:
        if deviate.family == "lognormal" and (factor := max(lost, default=0)) > 0:
            sigma = _sigma(list(map(mean_of, deviate.arguments)))
            if _is_notably_cut(factor * deviate.mean, sigma):
                self._remarks.add(_UNCAPPED, owner)

    def _name(self, amount: Uncertain) -> str:
        deviate = amount.deviate
        if not deviate.shared_as:
            return ""
        name = deviate.names.get((amount.factor, amount.offset)) or f"from {deviate.shared_as}"
        self._names.add(name := unused_name(name, self._names))
        return name

    def _prior(self, owner: str, amount: Uncertain) -> Prior | None:
        deviate, factor, offset, _ = amount
        given = [self.at_mean(owner, each) for each in deviate.arguments]
        family, mean = deviate.family, mean_of(amount)
        parts: list[tuple[Scalar, float]]
        if family == "lognormal":
            sigma = _sigma(given)
            try:
                found = Lognormal(mean * math.exp(-(sigma**2) / 2), _error_factor(given))
            except (ModelError, OverflowError):
                return None
            if offset:
                return None
            if _is_notably_cut(mean, sigma):
                self._remarks.add(_CUT, owner)
            parts = [(found, 1.0)]
        elif family in ("normal", "gamma"):
            size = mean * remainder([mean]) / (factor**2 * _variance(family, *given)) - 1
            if size <= 0:
                return None
            self._remarks.add(_AS_BETA, owner)
            parts = [(Beta(size * mean, size * remainder([mean])), 1.0)]
        else:
            shapes = given if family == "beta" else [1.0, 1.0]
            whole = (0.0, 1.0, 1.0) if family == "beta" else (given[0], given[1], 1.0)
            bins = _bins(given) if family == "histogram" else [whole]
            if factor * bins[0][0] + offset < 0 or factor * bins[-1][1] + offset > 1 + 1e-15:
                raise ModelError(f"Its {family} deviate reaches beyond 0 to 1.")
            parts = [
                (
                    Beta(shapes[0], shapes[1], factor * a + offset, min(factor * b + offset, 1)),
                    share,
                )
                for a, b, share in bins
            ]
        key = (name := self._name(amount), *parts)
        if key not in self._made:
            opinions = tuple(Opinion(part, weight=share) for part, share in parts)
            weighting: Weighting = "typed" if len(parts) > 1 else "equal"
            self._made[key] = Prior(opinions, weighting=weighting, name=name)
        return self._made[key]

    def _parameter(self, owner: str, amount: Uncertain, level: int) -> Parameter | None:
        deviate, factor, offset, _ = amount
        family, given = deviate.family, list(map(mean_of, deviate.arguments))
        first, second = deviate.arguments[:2]
        if offset and family in ("lognormal", "gamma"):
            return None

        def argument(each: Amount, times: float, plus: float = 0.0) -> Value:
            if plus:
                return self.at_mean(owner, each) * times + plus
            return self.number(owner, scaled(each, times), level + 1)

        def fixed(*amounts: Amount) -> None:
            for each in amounts:
                self.at_mean(owner, each)

        laws: list[tuple[Law, float]]
        if family == "histogram":
            fixed(*deviate.arguments)
            laws = [
                (Law("uniform", (factor * low + offset, factor * high + offset)), share)
                for low, high, share in _bins(given)
            ]
        else:
            if family == "lognormal":
                is_by_mean = len(given) == 3
                fixed(*deviate.arguments[is_by_mean:])
                shrunk = factor * math.exp(-(_sigma(given) ** 2) / 2)
                median = argument(first if is_by_mean else deviate.mean, shrunk)
                law = Law(family, (median, _error_factor(given)))
            elif family == "gamma":
                per_unit = (
                    second.of if isinstance(second, Inverse) else 1 / self.at_mean(owner, second)
                )
                law = Law(family, (argument(first, 1), argument(per_unit, 1 / factor)))
            elif family == "uniform":
                law = Law(
                    family, (argument(first, factor, offset), argument(second, factor, offset))
                )
            elif family == "normal":
                law = Law(
                    POSITIVE_NORMAL, (argument(first, factor, offset), argument(second, factor))
                )
                if law.plain and law.plain.mean > mean_of(amount) * (1 + _NOTABLE_CUT):
                    self._remarks.add(_CUT, owner)
            else:
                fixed(first, second)
                self._remarks.add(_AS_GAMMA, owner)
                rate = mean_of(amount) / (factor**2 * _variance(family, *given))
                law = Law("gamma", (mean_of(amount) * rate, rate))
            laws = [(law, 1.0)]
        opinions = tuple(Judgement(law, weight=share) for law, share in laws)
        return Parameter(
            opinions, weighting="typed" if len(laws) > 1 else "equal", name=self._name(amount)
        )


def _error_factor(given: Sequence[float]) -> float:
    return given[1] if list(given[2:]) == [0.95] else math.exp(_sigma(given) * Z95)


def _are_alike(one: Uncertain, other: Uncertain) -> bool:
    return math.isclose(one.factor, other.factor, rel_tol=1e-14) and math.isclose(
        one.offset, other.offset, abs_tol=1e-16
    )
