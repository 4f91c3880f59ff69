"""A common-cause group: how its members' probability of failure is split among shared events."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from reliabn_gui.model.errors import ModelError, TooLargeError
from reliabn_gui.model.priors.alpha_factors import AlphaFactors
from reliabn_gui.model.priors.base import Scalar, check_number
from reliabn_gui.model.priors.dirichlet import Dirichlet
from reliabn_gui.model.priors.prior import Opinion, Prior
from reliabn_gui.model.priors.uncertainty import MOST_SAMPLE_SIZE
from reliabn_gui.model.variable import check_name
from reliabn_gui.model.wording import counted, listed

METHODS = {
    "beta": "beta factor",
    "mgl": "multiple Greek letter",
    "alpha": "alpha factor, non-staggered testing",
    "alpha-staggered": "alpha factor, staggered testing",
    "phi": "phi factor",
}
ALPHAS = ("alpha", "alpha-staggered")
MOST_MEMBERS = 8
"""Of any method but the beta factor, since each subset of the members is an event."""
LEAST_EVENTS = 0.01
GREEK = ("beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta")
_SUM_TOLERANCE = 1e-4


class Term(NamedTuple):
    """An uncertain multiplier."""

    key: str
    prior: Prior
    components: tuple[int, int]
    """Those of the prior that are 1 - the multiplier, and the multiplier."""


class Multiplier(NamedTuple):
    """What turns Q into the probability of one event: a constant times independent terms."""

    constant: float
    terms: tuple[Term, ...] = ()

    @property
    def mean(self) -> float:
        means = (term.prior.distribution.means[term.components[1]] for term in self.terms)
        return float(self.constant * math.prod(means))


def symbols(method: str, count: int) -> list[str]:
    if method in ("beta", "mgl"):
        return list("βγδεζηθ"[:count])
    return [f"{'φ' if method == 'phi' else 'α'}{size + 1}" for size in range(count)]


def factor_count(method: str, members: int) -> int:
    """A group may have fewer. It then has no events of the larger sizes."""
    return {"beta": 1, "mgl": members - 1}.get(method, members)


@dataclass(frozen=True)
class CommonCause:
    """`factors` are (β,), (β, γ, …), (α1, α2, …) or (φ1, φ2, …), as `method` asks.

    A Greek letter may be a prior. The alphas are Dirichlet(sample_size × alphas), if that is given.
    """

    name: str
    method: str
    factors: Sequence[float | Prior]
    sample_size: float | None = None

    def __post_init__(self) -> None:
        check_name(self.name, "A common-cause group")
        if self.method not in METHODS:
            raise ModelError(
                f"There is no common-cause method {self.method!r}; there are {listed(METHODS)}."
            )
        if not self.factors:
            raise ModelError(f"The group {self.name} needs its factors.")
        object.__setattr__(self, "factors", tuple(map(self._checked, self.factors)))
        if self.sample_size is not None:
            if self.method not in ALPHAS:
                raise ModelError(f"Only alpha factors take a sample size, unlike {self.name}’s.")
            what = f"The number of events behind the factors of {self.name}"
            check_number(self.sample_size, what, LEAST_EVENTS, MOST_SAMPLE_SIZE)
            object.__setattr__(self, "sample_size", float(self.sample_size))
        total = math.fsum(self.means)
        # The non-staggered formula divides by the sum, so other tools never check it.
        if (self.method == "alpha" and not total) or (
            self.method in ("alpha-staggered", "phi") and abs(total - 1) > _SUM_TOLERANCE
        ):
            raise ModelError(f"The factors of {self.name} sum to {total:.6g}, not to 1.")

    @property
    def means(self) -> list[float]:
        return [float(f.distribution.means[1]) if isinstance(f, Prior) else f for f in self.factors]

    @property
    def priors(self) -> list[Prior]:
        return [factor for factor in self.factors if isinstance(factor, Prior)]

    @property
    def is_uncertain(self) -> bool:
        return bool(self.priors or self.alphas)

    def with_priors_changed(self, change: Callable[[Prior], float | Prior]) -> "CommonCause":
        return replace(
            self, factors=[change(f) if isinstance(f, Prior) else f for f in self.factors]
        )

    def check_size(self, members: int) -> None:
        if members < 2:
            raise ModelError(f"The common-cause group {self.name} needs at least two members.")
        if members > MOST_MEMBERS and self.method != "beta":
            raise TooLargeError(
                f"The group {self.name} has {members} members, and its method makes an event of "
                f"every subset of them. The limit is {MOST_MEMBERS}; the beta factor has none."
            )
        if len(self.factors) > (most := factor_count(self.method, members)):
            raise ModelError(
                f"With {members} members, the group {self.name} takes {counted(most, 'factor')}, "
                f"not {len(self.factors)}."
            )

    def multipliers(self, members: int) -> dict[int, Multiplier]:
        """By the number of members that an event fails."""
        self.check_size(members)
        if self.method == "beta":
            return {1: self._greek(1, 1), members: self._greek(2, 1)}
        if self.method == "phi":
            return {size: Multiplier(phi) for size, phi in enumerate(self.means, 1)}
        share = self._greek if self.method == "mgl" else self._alpha
        sizes = range(1, len(self.factors) + 1 + (self.method == "mgl"))
        return {size: share(size, math.comb(members - 1, size - 1)) for size in sizes}

    def _greek(self, size: int, ways: int) -> Multiplier:
        """All the letters that lead to this size, and the complement of the next."""
        constant, terms = 1 / ways, []
        for place, factor in enumerate(self.factors[:size]):
            goes_on = place < size - 1
            if isinstance(factor, Prior):
                terms.append(Term(GREEK[place], factor, (0, 1) if goes_on else (1, 0)))
            else:
                constant *= factor if goes_on else 1 - factor
        return Multiplier(constant, tuple(terms))

    def _alpha(self, size: int, ways: int) -> Multiplier:
        if (alphas := self.alphas) and self.means[size - 1]:
            term = Term("alpha", Prior((Opinion(alphas),)), alphas.pair(size))
            return Multiplier(1 / ways, (term,))
        weighted = [a * (k if self.method == "alpha" else 1) for k, a in enumerate(self.means, 1)]
        return Multiplier(weighted[size - 1] / math.fsum(weighted) / ways)

    @cached_property
    def alphas(self) -> AlphaFactors | None:
        if self.sample_size is None or sum(map(bool, self.means)) < 2:
            return None
        scale = self.sample_size / math.fsum(self.means)
        return AlphaFactors(Dirichlet(scale * a for a in self.means), self.method != "alpha")

    def _checked(self, factor: float | Prior) -> float | Prior:
        if not isinstance(factor, Prior):
            check_number(factor, f"Each factor of {self.name}", 0, 1)
            return float(factor)
        if self.method not in ("beta", "mgl"):
            raise ModelError(
                f"The factors of {self.name} belong together, so none can have a prior of its own."
            )
        if not isinstance(factor.distribution, Scalar):
            raise ModelError(f"A factor of {self.name} needs the prior of a single probability.")
        return factor
