"""The ways of asking about a rate, a life, a shape or another number that is no probability."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial

from reliabn_gui.engine.elicitation import chips, one_probability, outright, share_failed
from reliabn_gui.engine.elicitation.law_fitting import nearest_law
from reliabn_gui.engine.elicitation.method import Field, Form, Statement
from reliabn_gui.engine.elicitation.one_probability import START, START_COUNTS
from reliabn_gui.engine.elicitation.subject import LawFit, NumberWay, Subject
from reliabn_gui.model.edits.parameters import Range
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.families import Z95
from reliabn_gui.model.life.parameter import Judgement, Law
from reliabn_gui.model.numbers import format_unambiguously, remainder

NOTHING = "nothing"
_CURVE = Field("family", "Curve", "Lognormal", ("Lognormal", "Gamma"))
_WIDE_FACTOR, _WIDE_SD = 100.0, 10.0
_WIDE_LAWS = {"shape": Law("lognormal", (1.5, 4)), "sigma": Law("lognormal", (1, 4))}
_SHARED_WORDS = {method.key: method for method in one_probability.METHODS}


def _through(subject: Subject, form: Form, stated: Sequence[Statement], *remarks: str) -> LawFit:
    family = "normal" if subject.range.signed else _CURVE.choices[form.choice("family")].lower()
    return LawFit(nearest_law(family, [each[:2] for each in stated]), tuple(stated), remarks)


def _interval(subject: Subject, form: Form) -> LawFit:
    values, tail = form.increasing("low", "high"), remainder([form.confidence("confidence")]) / 2
    return _through(subject, form, list(map(Statement, (tail, 1 - tail), values)))


def _guess(subject: Subject, form: Form) -> LawFit:
    (bound,), (guess,) = form.increasing("bound"), form.increasing("guess")
    if guess == bound:
        raise ModelError("The bound must differ from the best guess.")
    confidence = form.confidence("confidence", above=0.5)
    at_bound = Statement(confidence if bound > guess else remainder([confidence]), bound)
    remark = "The best guess is taken as the median: as likely too high as too low."
    return _through(subject, form, sorted([Statement(0.5, guess), at_bound]), remark)


def _three_quantiles(subject: Subject, form: Form, tail: float) -> LawFit:
    values = form.increasing("low", "median", "high")
    return _through(subject, form, list(map(Statement, (tail, 0.5, 1 - tail), values)))


def _roulette(subject: Subject, form: Form) -> LawFit:
    stated, remarks = chips.statements(form)
    return _through(subject, form, stated, *remarks)


def _events(form: Form) -> LawFit:
    shape = form.number("k") + START_COUNTS[form.choice("start")]
    if not shape:
        raise ModelError("With a count of 0, something must be added to it.")
    return LawFit(Law("gamma", (shape, form.positive("exposure"))))


def _events_way(subject: Subject) -> NumberWay:
    events, unit = events_of(subject), subject.time_unit
    return NumberWay(
        "events",
        f"As if k {events} in T {unit}",
        f"Your knowledge is worth as much as having seen k {events} in a total of T {unit}, "
        "summed over all units.",
        (
            Field("k", f"{events.title()}, k"),
            Field("exposure", "Total time, T", unit=unit),
            Field(START.key, "Added to k", START.default, START.choices),
        ),
        _events,
        f"as if {{k}} {events} in {{exposure}} {unit}",
        subject,
    )


def events_of(subject: Subject) -> str:
    """What a rate counts."""
    return {"rate": "failures", "mttf": "failures"}.get(
        subject.key, "repairs" if subject.key in ("repair_rate", "mttr") else "events"
    )


def _nothing_way(subject: Subject) -> NumberWay:
    def way(prompt: str, fields: Sequence[Field], law: Callable[[Form], Law]) -> NumberWay:
        saying = "nothing known" + " but its order of magnitude, {about}" * bool(fields)
        return NumberWay(
            NOTHING, "Nothing known", prompt, fields, lambda f: LawFit(law(f)), saying, subject
        )

    dimension, signed = subject.range.dimension, subject.range.signed
    if subject.part and (subject.part.form.law, subject.key) == ("exponential", "rate"):
        prompt = "Jeffreys’ prior, Gamma(0.5, 0): half a failure in no time. The data decide."
        return way(prompt, (), lambda _: Law("gamma", (0.5, 0)))
    start = "A prior that says nothing is not possible here, so this is a wide one:"
    if dimension == "none":
        wide = Law("normal", (0, _WIDE_SD)) if signed else Law("lognormal", (1, 10))
        law = _WIDE_LAWS.get(subject.key, wide)
        return way(f"{start} {law.describe()}.", (), lambda _: law)
    # Only a value from the user makes it the same prior in every unit.
    about = Field("about", "Order of magnitude", unit=subject.unit)
    either_way = f"90% sure to be within a factor of {_WIDE_FACTOR:g} of"
    if dimension == "log time":
        sd = math.log(_WIDE_FACTOR) / Z95
        return way(
            f"{start} the median life is {either_way} this.",
            (Field("about", "Life of the order of", unit=subject.time_unit),),
            lambda form: Law("normal", (math.log(form.positive("about")), sd)),
        )
    if signed:
        return way(
            f"{start} a normal around 0, with {_WIDE_SD:g} times this as its standard deviation.",
            (about,),
            lambda form: Law("normal", (0, _WIDE_SD * form.positive("about"))),
        )
    return way(
        f"{start} a lognormal, {either_way} this.",
        (about,),
        lambda form: Law("lognormal", (form.positive("about"), _WIDE_FACTOR)),
    )


def _starting_values(subject: Subject) -> list[str]:
    about = subject.about
    if subject.range.signed:
        step = 1.0 if subject.range.dimension == "log time" else abs(about) / 2 or 1.0
        values = [about - step, about, about + step]
    else:
        values = [about / 2, about, about * 2]
    return [format_unambiguously(float(f"{value:.2e}")) for value in values]


def ways_for(subject: Subject, lookup: outright.Lookup = outright.no_names) -> list[NumberWay]:
    value, signed = subject.value_field, subject.range.signed
    stated = {way.key: way for way in outright.ways_for(subject, lookup)}
    if subject.range.least > 0:  # no other curve keeps off the values below that
        return [stated["uniform"]]

    def way(key: str, solve: Callable[[Subject, Form], LawFit], *fields: Field) -> NumberWay:
        """Worded as for a probability."""
        like, unit = _SHARED_WORDS[key], f" {subject.unit}".rstrip()
        last = "{bound}" if key == "guess" else "{high}"
        return NumberWay(
            key,
            like.title,
            like.prompt,
            (*fields, *[_CURVE] * (not signed)),
            partial(solve, subject),
            like.saying.replace(last, last + unit),
            subject,
        )

    low, middle, high = _starting_values(subject)
    ways = [
        way(
            "interval",
            _interval,
            value("low", "From"),
            value("high", "To"),
            Field("confidence", "Confidence", "90%"),
        ),
        way(
            "guess",
            _guess,
            value("bound", "Bound"),
            value("guess", "Best guess"),
            Field("confidence", "Confidence", "95%"),
        ),
        *share_failed.ways_for(subject),
        *[stated["lognormal"]] * (not signed),
        *([_events_way(subject)] if subject.range == Range("rate") else []),
        way(
            "quartiles",
            partial(_three_quantiles, tail=0.25),
            value("median", "Median"),
            value("low", "Lower quartile"),
            value("high", "Upper quartile"),
        ),
        way(
            "roulette",
            _roulette,
            Field("low", "From", unit=subject.unit),
            Field("high", "To", unit=subject.unit),
            Field("scale", "Bins", "Equal" if signed else "Logarithmic", ("Equal", "Logarithmic")),
        ),
        way(
            "handles",
            partial(_three_quantiles, tail=0.05),
            value("low", "5% below", low),
            value("median", "Median", middle),
            value("high", "5% above", high),
        ),
        stated["uniform"],
        _nothing_way(subject),
        *[stated[outright.FAMILY]] * (subject.part is not None),
    ]
    by_name = ("normal",) if signed else ("gamma", "normal", "exponential")
    return ways + [stated[key] for key in by_name]


def in_words(opinion: Judgement, subject: Subject) -> str:
    law, answer = opinion.distribution, opinion.answer
    way = next((each for each in ways_for(subject) if answer and each.key == answer.method), None)
    if answer is None or way is None or law.plain is None:
        return law.describe()
    return way.saying.format_map(defaultdict(str, answer.fields))
