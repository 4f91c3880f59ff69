"""Priors that are stated by their arguments, each of which may be an uncertain number itself."""

from collections.abc import Callable, Sequence
from functools import partial

from reliabn_gui.engine.elicitation.method import Field, Form, Unanswered
from reliabn_gui.engine.elicitation.subject import ARGUMENTS, LawFit, NumberWay, Subject
from reliabn_gui.model.edits.parameters import Range
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.families import FAMILIES, POSITIVE_NORMAL
from reliabn_gui.model.life.parameter import Law, Parameter, Value

Lookup = Callable[[str, Range], Parameter | None]
"""The uncertain number of that range that a text stands for."""

FAMILY = "family"
_ALIKE = (
    "Similar parts each have a value of their own, spread around that of their family. "
    "Make the {centre} uncertain, and choose it by name in the other parts too: "
    "data on one part then teach all."
)


def no_names(text: str, wanted: Range) -> None:
    return None


def family_of(way: str, subject: Subject) -> str:
    return way if way != FAMILY else "normal" if subject.range.signed else "lognormal"


def way_of(law: Law) -> str:
    return "normal" if law.family == POSITIVE_NORMAL else law.family


def _solve(subject: Subject, lookup: Lookup, way: str, form: Form) -> LawFit:
    family = family_of(way, subject)

    def argument(key: str) -> Value:
        text = form.text(key)
        if found := lookup(text, subject.range.of_argument(family, key)):
            return found
        if text[:1].isalpha():
            raise ModelError(
                f"{form.name(key)}: {text!r} is neither a number nor a shared parameter that fits "
                "here. Click Uncertain… to make or choose one."
            )
        return form.signed(key)

    law = Law(family, tuple(argument(each.key) for each in FAMILIES[family].arguments))
    if way == FAMILY and law.plain:
        raise Unanswered(
            "With fixed numbers the parts learn nothing from each other. Click Uncertain…."
        )
    return LawFit(law)


def ways_for(subject: Subject, lookup: Lookup) -> list[NumberWay]:
    def way(
        key: str, title: str, prompt: str, saying: str, labels: Sequence[str] = ()
    ) -> NumberWay:
        family = family_of(key, subject)
        keys = [each.key for each in FAMILIES[family].arguments]
        fields = tuple(
            Field(
                each,
                label,
                "3" if each == "error_factor" else "",
                on_curve=each in ("low", "high", "median"),
                unit=subject.argument(family, each).unit,
                is_argument=True,
            )
            for each, label in zip(keys, labels or [ARGUMENTS[k] for k in keys], strict=True)
        )
        solve = partial(_solve, subject, lookup, key)
        return NumberWay(key, title, prompt, fields, solve, saying, subject)

    signed, unit = subject.range.signed, f" {subject.unit}".rstrip()
    centre, spread = ("mean", "Their SD") if signed else ("median", "Error factor")
    least = f" It must lie above {subject.range.least:g}." * (subject.range.least > 0)
    return [
        way(
            "lognormal",
            "Median and error factor",
            "A lognormal, as in reliability data books. "
            "The error factor is the 95th percentile divided by the median.",
            f"median {{median}}{unit}, error factor {{error_factor}}",
        ),
        way(
            "uniform",
            "Bounds only",
            "A uniform distribution: the true value certainly lies between these, "
            f"and all values there are equally plausible.{least}",
            f"between {{low}} and {{high}}{unit}",
            ("Lowest", "Highest"),
        ),
        way(
            FAMILY,
            "One of a family of similar parts",
            _ALIKE.format(centre=f"family’s {centre}"),
            "one of a family",
            (f"Family’s {centre}", spread),
        ),
        way(
            "gamma",
            "A gamma distribution",
            "Its mean is the shape divided by the rate.",
            "Gamma({shape}, {rate})",
        ),
        way(
            "normal",
            "A normal distribution",
            "Its mean and standard deviation."
            + " This number is positive, so the curve is cut off at 0." * (not signed),
            "Normal({mean}, {sd})" + ", cut off at 0" * (not signed),
            ("Mean", "SD"),
        ),
        way(
            "exponential",
            "An exponential distribution",
            "Its mean is 1 divided by the rate, and its likeliest value is 0.",
            "Exponential({rate})",
        ),
    ]
