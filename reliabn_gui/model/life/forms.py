"""The ways of saying how a part fails in time, each with its numbers in an engineer's terms."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from numbers import Real
from typing import Literal, NamedTuple

import numpy as np

from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life import curves
from reliabn_gui.model.life.inspection import Inspected
from reliabn_gui.model.life.parameter import Parameter, Value, above
from reliabn_gui.model.wording import listed

Dimension = Literal["none", "time", "rate", "log time"]
LIFETIME, REPAIRABLE, AGEING = "lifetime", "repairable", "ageing"


class Slot(NamedTuple):
    key: str
    """Saved in files, and the keyword in scripts."""
    label: str
    dimension: Dimension
    default: float
    signed: bool = False
    may_be_zero: bool = False
    is_fixed: bool = False
    """It takes no prior."""
    most: float = math.inf
    is_switch: bool = False

    def checked(self, value: object) -> Value:
        what = f"The {self.key}"
        if self.is_fixed and isinstance(value, Parameter):
            raise ModelError(f"{what} must be a fixed number.")
        if self.may_be_zero and isinstance(value, Real) and float(value) <= 0:
            if value:
                raise ModelError(f"{what} cannot be negative.")
            return 0.0
        value = above(value, -math.inf if self.signed else 0, what)
        if self.is_switch and value != 1:
            raise ModelError(f"{what} must be 1 for yes or 0 for no.")
        if isinstance(value, float) and value > self.most:
            raise ModelError(f"{what} cannot lie above {self.most:g}.")
        return value


@dataclass(frozen=True)
class Form:
    law: str
    """Saved in files. Forms of one law differ in their slots."""
    title: str
    slots: tuple[Slot, ...]
    curve: Callable[..., curves.Curve]
    """From arrays of values, in the order of the slots."""
    meaning: str
    kind: str = LIFETIME

    @property
    def keys(self) -> list[str]:
        return [slot.key for slot in self.slots]

    @property
    def is_memoryless(self) -> bool:
        return self.law in ("exponential", "scaled-exponential")


def _probability(key: str, label: str, default: float) -> Slot:
    return Slot(key, label, "none", default, may_be_zero=True, is_fixed=True, most=1)


_RATE = Slot("rate", "Failure rate", "rate", 1e-4)
_SHAPE = Slot("shape", "Shape", "none", 2.0)
_SIGMA = Slot("sigma", "Sigma of ln(life)", "none", 1.0)
_SCALE = Slot("scale", "Characteristic life", "time", 1e4)
_REPAIR_RATE = Slot("repair_rate", "Repair rate", "rate", 0.1)
_INTERVAL = Slot("interval", "Test interval", "time", 720.0)
_FIRST_TEST = Slot("first_test", "First test at", "time", 720.0, may_be_zero=True)
_CONSTANT = "It fails at a constant rate, and is never repaired."
_WEIBULL = "A shape above 1 means wear-out, and one below 1 early failures."
_LOGNORMAL = "The logarithm of its life is normally distributed."

FORMS = (
    Form("exponential", "Exponential, by rate", (_RATE,), curves.Exponential, _CONSTANT),
    Form(
        "exponential",
        "Exponential, by MTTF",
        (Slot("mttf", "MTTF", "time", 1e4),),
        lambda mttf: curves.Exponential(1 / mttf),
        _CONSTANT,
    ),
    Form(
        "weibull",
        "Weibull, by characteristic life",
        (_SHAPE, _SCALE),
        lambda shape, scale: curves.Weibull(shape, np.log(scale)),
        f"63% have failed by the characteristic life. {_WEIBULL}",
    ),
    Form(
        "weibull",
        "Weibull, by B10 life",
        (_SHAPE, Slot("b10", "B10 life", "time", 3e3)),
        lambda shape, b10: curves.Weibull(shape, np.log(b10) - np.log(-np.log(0.9)) / shape),
        f"10% have failed by the B10 life. {_WEIBULL}",
    ),
    Form(
        "lognormal",
        "Lognormal, by median life",
        (Slot("median", "Median life", "time", 1e4), _SIGMA),
        lambda median, sigma: curves.Lognormal(np.log(median), sigma),
        _LOGNORMAL,
    ),
    Form(
        "lognormal",
        "Lognormal, by mu and sigma",
        (Slot("mu", "Mu of ln(life)", "log time", 9.0, signed=True), _SIGMA),
        curves.Lognormal,
        _LOGNORMAL,
    ),
    Form(
        "normal",
        "Normal",
        (Slot("mean", "Mean life", "time", 1e4), Slot("sd", "Standard deviation", "time", 2e3)),
        curves.Normal,
        "Its life is normally distributed. Any share below 0 has failed from the start.",
    ),
    Form(
        "gamma",
        "Gamma",
        (_SHAPE, Slot("scale", "Scale", "time", 5e3)),
        curves.Gamma,
        "Its mean life is the shape times the scale.",
    ),
    Form(
        "repairable",
        "By repair rate",
        (_RATE, _REPAIR_RATE),
        curves.Repaired,
        "It starts out working, and fails and is repaired at constant rates.",
        REPAIRABLE,
    ),
    Form(
        "repairable",
        "By mean time to repair",
        (_RATE, Slot("mttr", "Mean time to repair", "time", 10.0)),
        lambda rate, mttr: curves.Repaired(rate, 1 / mttr),
        "It starts out working, and fails and is repaired at constant rates.",
        REPAIRABLE,
    ),
    Form(
        "periodic-test",
        "By periodic test",
        (_RATE, _INTERVAL, _FIRST_TEST),
        curves.Tested,
        "A failure stays hidden until the next test, which renews the part at once.",
        REPAIRABLE,
    ),
    Form(
        "ageing",
        "Logistic in age",
        (
            Slot("alpha", "Log-odds of passing when new", "none", 4.0, signed=True),
            Slot("beta", "Change in log-odds with age", "rate", -1e-3, signed=True),
        ),
        curves.Logistic,
        "It passes with probability 1 / (1 + exp(−alpha − beta × age)).",
        AGEING,
    ),
    # The rarer forms come last in the editor's lists.
    Form(
        "scaled-exponential",
        "Exponential, by rate × factor",
        (_RATE, Slot("factor", "Factor", "none", 1.0)),
        lambda rate, factor: curves.Exponential(rate * factor),
        "It fails at the rate times the factor, so parts under different stress can share a rate.",
    ),
    Form(
        "shifted-weibull",
        "Weibull, after a failure-free time",
        (
            _SHAPE,
            _SCALE,
            Slot("shift", "Failure-free time", "time", 100.0, may_be_zero=True, is_fixed=True),
        ),
        lambda shape, scale, shift: curves.Shifted(curves.Weibull(shape, np.log(scale)), shift),
        f"Its life starts to run when the failure-free time ends. {_WEIBULL}",
    ),
    Form(
        "exposure",
        "Constant rate, for a fixed time",
        (_RATE, Slot("exposure", "Time at risk", "time", 24.0)),
        curves.Exposed,
        "It is at risk for a time of its own, so the mission time does not change its probability.",
    ),
    Form(
        "repairable",
        "With failure on demand",
        (
            _RATE,
            _REPAIR_RATE._replace(may_be_zero=True),
            _probability("on_demand", "Probability of failing on demand", 1e-3),
        ),
        curves.Demanded,
        "It may fail to start, and from then on fails and is repaired at constant rates.",
        REPAIRABLE,
    ),
    Form(
        "periodic-test",
        "By periodic test, then repair",
        (_RATE, _REPAIR_RATE, _INTERVAL, _FIRST_TEST),
        Inspected,
        "A failure stays hidden until the next test, and is then repaired at a constant rate.",
        REPAIRABLE,
    ),
    Form(
        "periodic-test",
        "By imperfect periodic test",
        (
            _RATE,
            _REPAIR_RATE._replace(may_be_zero=True),
            _INTERVAL,
            _FIRST_TEST,
            Slot("duration", "Duration of a test", "time", 1.0, may_be_zero=True, is_fixed=True),
            Slot("test_rate", "Failure rate under test", "rate", 1e-4, may_be_zero=True),
            _probability("available", "Available under test (1 or 0)", 1.0)._replace(
                is_switch=True
            ),
            _probability("coverage", "Probability that a test finds a failure", 1.0),
            _probability("test_damage", "Probability that a test breaks it", 0.0),
            _probability("bad_restart", "Probability that a repair fails", 0.0),
        ),
        Inspected,
        "Tests take time, and can miss or cause a failure. What they find is repaired at a "
        "constant rate.",
        REPAIRABLE,
    ),
)
LAWS = tuple(dict.fromkeys(form.law for form in FORMS))


def form_of(law: str, keys: Collection[str]) -> Form:
    candidates = [form for form in FORMS if form.law == law]
    if not candidates:
        raise ModelError(f"There is no law called {law!r}; there are {listed(LAWS)}.")
    for form in candidates:
        if set(form.keys) == set(keys):
            return form
    wanted = ", or else ".join(listed(form.keys) for form in candidates)
    raise ModelError(f"The law {law!r} takes {wanted}.")
