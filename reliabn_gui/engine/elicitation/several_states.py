"""The ways of asking about the shares of more than two states. Each gives one Dirichlet."""

import math
from collections.abc import Sequence

import numpy as np

from reliabn_gui.engine.elicitation import fitting
from reliabn_gui.engine.elicitation.method import Field, Fit, Form, Method, Statement
from reliabn_gui.engine.elicitation.one_probability import (
    IGNORANCE,
    IGNORANCE_COUNTS,
    START,
    START_COUNTS,
)
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.numbers import format_rounded
from reliabn_gui.model.priors.dirichlet import Dirichlet
from reliabn_gui.model.rows import SUM_TOLERANCE

DIRICHLET = "dirichlet"
_MOST_ROUNDING = 0.01 + SUM_TOLERANCE


def _shares(form: Form) -> Fit:
    """The means are the shares.

    Each range implies a sample size, and their geometric mean serves.
    """
    tail = (1 - form.confidence("confidence")) / 2
    shares = [form.probability(f"share {place}") for place in range(len(form.states))]
    total = math.fsum(shares)
    if abs(total - 1) > _MOST_ROUNDING:
        raise ModelError(f"These contradict each other: the shares sum to {total:.6g}, not to 1.")
    if np.count_nonzero(shares) < 2:
        raise ModelError(
            "Only one state is possible, which leaves no doubt. Type that into the table instead."
        )
    stated, sizes = [], []
    for place in np.flatnonzero(shares).tolist():
        low, _, high = form.increasing(f"low {place}", f"share {place}", f"high {place}")
        stated += [Statement(tail, low, place), Statement(1 - tail, high, place)]
        sizes.append(fitting.beta_through((tail, low), (1 - tail, high)).worth)
    remarks = [f"The shares sum to {total:.6g}, and were scaled to 1."] * (
        abs(total - 1) > SUM_TOLERANCE
    )
    if max(sizes) > 2 * min(sizes):
        remarks.append(
            f"The ranges are worth from {format_rounded(min(sizes), 2)} to "
            f"{format_rounded(max(sizes), 2)} "
            "tests, but a Dirichlet has one certainty for all states."
        )
    size = math.exp(np.mean(np.log(sizes)))
    return Fit(Dirichlet(size * share / total for share in shares), tuple(stated), tuple(remarks))


def _counts(form: Form, start: float) -> Fit:
    return Fit(
        Dirichlet(form.number(f"count {place}") + start for place in range(len(form.states)))
    )


def methods_for(states: Sequence[str]) -> tuple[Method, ...]:
    def each(pattern: str) -> str:
        return ", ".join(map(pattern.format, range(len(states))))

    columns = (("low", "From"), ("share", "Share"), ("high", "To"))
    shares = [
        Field(f"{key} {place}", state, column=heading)
        for place, state in enumerate(states)
        for key, heading in columns
    ]
    counts = [Field(f"count {place}", state) for place, state in enumerate(states)]
    return (
        Method(
            "shares",
            "Each share, with its range",
            "Give each state’s expected share, and a plausible range. "
            "A share of 0 makes a state impossible.",
            (*shares, Field("confidence", "Confidence", "90%")),
            _shares,
            "shares " + each("{{share {0}}} ({{low {0}}} to {{high {0}}})"),
            states,
        ),
        Method(
            "counts",
            "As if counted in tests",
            "Your knowledge is worth as much as having seen each state this often.",
            (*counts, START),
            lambda form: _counts(form, START_COUNTS[form.choice("start")]),
            "as if counted " + each("{{count {0}}}"),
            states,
        ),
        Method(
            "nothing",
            "Nothing known",
            "Flat holds all sets of shares equally plausible; Jeffreys favours lopsided ones.",
            (IGNORANCE,),
            lambda form: Fit(Dirichlet([IGNORANCE_COUNTS[form.choice("prior")]] * len(states))),
            "nothing known ({prior})",
        ),
        Method(
            DIRICHLET,
            "A Dirichlet distribution",
            "Its count for each state. A count of 0 makes a state impossible.",
            counts,
            lambda form: _counts(form, 0),
            "Dirichlet with " + each("{{count {0}}}"),
            states,
        ),
    )
