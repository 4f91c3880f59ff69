"""The ways of asking about a single probability."""

from collections.abc import Sequence

from reliabn_gui.engine.elicitation import chips, fitting
from reliabn_gui.engine.elicitation.method import Field, Fit, Form, Method, Statement
from reliabn_gui.model import special
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.numbers import remainder
from reliabn_gui.model.priors.beta import Beta
from reliabn_gui.model.priors.lognormal import Lognormal

_MATCHING = Field("fit", "Fit by", "Exact quantiles", ("Exact quantiles", "Moments"))
_SHAPE = Field("shape", "Shape", "Beta", ("Beta", "Lognormal"))
START = Field(
    "start", "Added to each count", "Half (Jeffreys)", ("Half (Jeffreys)", "One (flat)", "Nothing")
)
START_COUNTS = (0.5, 1.0, 0.0)
IGNORANCE = Field("prior", "Use", "Flat", ("Flat", "Jeffreys"))
IGNORANCE_COUNTS = (1.0, 0.5)


def _value(key: str, label: str, default: str = "") -> Field:
    return Field(key, label, default, on_curve=True)


def _nothing(form: Form) -> Fit:
    count = IGNORANCE_COUNTS[form.choice("prior")]
    return Fit(
        Beta(count, count),
        remarks=("Its mean is 0.5, which is no neutral guess for a rare failure.",),
    )


def _bounds(form: Form) -> Fit:
    return Fit(Beta(1, 1, *form.increasing("low", "high", inside=False)))


def _interval(form: Form) -> Fit:
    by_moments = form.choice("fit")
    low, high = form.increasing("low", "high", inside=not by_moments)
    tail = remainder([form.confidence("confidence")]) / 2
    stated = (Statement(tail, low), Statement(1 - tail, high))
    if not by_moments:
        return Fit(fitting.beta_through((tail, low), (1 - tail, high)), stated)
    sd = (high - low) / 2 / float(special.ndtri(1 - tail))
    return Fit(fitting.beta_by_moments((low + high) / 2, sd), stated)


def _guess(form: Form) -> Fit:
    (guess,), (bound,) = form.increasing("guess"), form.increasing("bound")
    if guess == bound:
        raise ModelError("The bound must differ from the best guess.")
    confidence = form.confidence("confidence", above=0.5)
    at_bound = Statement(confidence if bound > guess else remainder([confidence]), bound)
    if form.choice("fit"):
        beta = fitting.beta_by_moments(guess, abs(bound - guess) / float(special.ndtri(confidence)))
        return Fit(beta, (at_bound,), ("The best guess is taken as the mean.",))
    stated = tuple(sorted([Statement(0.5, guess), at_bound]))
    beta = fitting.beta_through(stated[0][:2], stated[1][:2])
    return Fit(
        beta, stated, ("The best guess is taken as the median: as likely too high as too low.",)
    )


def _three_points(form: Form) -> Fit:
    low, high = form.increasing("low", "high", inside=False)
    share = (form.probability("likeliest") - low) / (high - low)
    if not 0 <= share <= 1:
        raise ModelError(
            "These contradict each other: the likeliest value must lie between the other two."
        )
    return Fit(
        Beta(1 + 4 * share, 1 + 4 * (1 - share), low, high),
        remarks=("The shape is the PERT distribution’s.",),
    )


def _through(form: Form, stated: Sequence[Statement], *remarks: str) -> Fit:
    nearest = (fitting.nearest_beta, fitting.nearest_lognormal)[form.choice("shape")]
    return Fit(nearest([each[:2] for each in stated]), tuple(stated), remarks)


def _three_quantiles(form: Form, tail: float) -> Fit:
    values = form.increasing("low", "median", "high")
    return _through(form, list(map(Statement, (tail, 0.5, 1 - tail), values)))


def _tests(form: Form) -> Fit:
    events, tests = form.number("k"), form.positive("n")
    if events > tests:
        raise ModelError(
            "These contradict each other: it cannot happen more often than it was tried."
        )
    start = START_COUNTS[form.choice("start")]
    if not start and events in (0, tests):
        raise ModelError("With none, or all, of the tests, something must be added to each count.")
    return Fit(Beta(events + start, tests - events + start))


def _lognormal(form: Form) -> Fit:
    (median,), factor = form.increasing("median"), form.positive("factor")
    stated = [Statement(0.5, median), *[Statement(0.95, median * factor)] * (median * factor < 1)]
    return Fit(Lognormal(median, factor), tuple(stated))


def _beta(form: Form) -> Fit:
    return Fit(
        Beta(form.positive("a"), form.positive("b"), *form.increasing("low", "high", inside=False))
    )


def _two_questions(form: Form) -> Fit:
    cases = form.positive("cases") * form.probability("share")
    chance = form.probability("chance")
    if not cases:
        raise ModelError(
            "A combination that never arises says nothing about its chance of failure."
        )
    if chance in (0, 1):
        raise ModelError(
            f"A chance of exactly {chance:g} leaves no doubt. Type it into the table instead."
        )
    return Fit(Beta(cases * chance, cases * remainder([chance])))


def _roulette(form: Form) -> Fit:
    stated, remarks = chips.statements(form)
    return _through(form, stated, *remarks)


INTERVAL = Method(
    "interval",
    "An interval, with a confidence",
    "Think of the plausible limits first. How sure are you that the true value lies between them?",
    (
        _value("low", "From"),
        _value("high", "To"),
        Field("confidence", "Confidence", "90%"),
        _MATCHING,
    ),
    _interval,
    "{low} to {high}, {confidence} sure",
)
ROULETTE = Method(
    "roulette",
    "Roulette: place chips",
    "Set a range that holds all plausible values. "
    "Then stack chips where you believe the true value to be.",
    (
        Field("low", "From", "0"),
        Field("high", "To", "1"),
        Field("scale", "Bins", "Equal", ("Equal", "Logarithmic")),
        _SHAPE,
    ),
    _roulette,
    "chips {chips} from {low} to {high}",
)
HANDLES = Method(
    "handles",
    "Drag the curve",
    "Drag the three handles beneath the curve, or type their values.",
    (
        _value("low", "5% below", "0.1"),
        _value("median", "Median", "0.3"),
        _value("high", "5% above", "0.6"),
        _SHAPE,
    ),
    lambda form: _three_quantiles(form, 0.05),
    "median {median}, 90% from {low} to {high}",
)
TWO_QUESTIONS = Method(
    "two-questions",
    "Two questions",
    "Of the cases that you remember, in what share does this combination of causes arise? "
    "How likely is the event then?",
    (
        Field("cases", "Cases remembered"),
        Field("share", "Share of the cases"),
        Field("chance", "Chance then"),
    ),
    _two_questions,
    "{chance}, in a share of {share} of {cases} cases",
)
LOGNORMAL = Method(
    "lognormal",
    "Median and error factor",
    "A lognormal, as in reliability data books. "
    "The error factor is the 95th percentile divided by the median.",
    (_value("median", "Median"), Field("factor", "Error factor", "3")),
    _lognormal,
    "median {median}, error factor {factor}",
)
BETA = Method(
    "beta",
    "A Beta distribution",
    "Its two shapes, and the range if that is less than 0 to 1.",
    (Field("a", "a"), Field("b", "b"), Field("low", "Lowest", "0"), Field("high", "Highest", "1")),
    _beta,
    "Beta({a}, {b}) from {low} to {high}",
)
METHODS = (
    INTERVAL,
    Method(
        "guess",
        "A best guess, with one bound",
        "Give a bound on either side first, then your best guess. "
        "How sure are you that the true value is not beyond the bound?",
        (
            _value("bound", "Bound"),
            _value("guess", "Best guess"),
            Field("confidence", "Confidence", "95%"),
            _MATCHING,
        ),
        _guess,
        "about {guess}, {confidence} sure of the bound {bound}",
    ),
    Method(
        "three-points",
        "Lowest, likeliest and highest",
        "The limits are taken as certain: nothing beyond them will ever be believed.",
        (_value("low", "Lowest"), _value("high", "Highest"), _value("likeliest", "Likeliest")),
        _three_points,
        "{low} to {high}, likeliest {likeliest}",
    ),
    Method(
        "quartiles",
        "Quartiles",
        "Give the median, then split each half. "
        "You should be as ready to bet on any of the four parts as on another.",
        (
            _value("median", "Median"),
            _value("low", "Lower quartile"),
            _value("high", "Upper quartile"),
            _SHAPE,
        ),
        lambda form: _three_quantiles(form, 0.25),
        "quartiles {low}, {median} and {high}",
    ),
    Method(
        "tests",
        "As if k in n tests",
        "Your knowledge is worth as much as having seen it happen k times in n tests.",
        (Field("k", "Times, k"), Field("n", "Tests, n"), START),
        _tests,
        "as if {k} in {n} tests",
    ),
    LOGNORMAL,
    ROULETTE,
    HANDLES,
    Method(
        "bounds",
        "Bounds only",
        "The true value certainly lies between these, and all values there are equally plausible.",
        (_value("low", "Lowest"), _value("high", "Highest")),
        _bounds,
        "between {low} and {high}",
    ),
    Method(
        "nothing",
        "Nothing known",
        "Flat holds all values equally plausible; Jeffreys favours those near 0 and 1.",
        (IGNORANCE,),
        _nothing,
        "nothing known ({prior})",
    ),
    TWO_QUESTIONS,
    BETA,
)
