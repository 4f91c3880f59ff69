"""Answers in words, and answers for distributions that came without one."""

from collections import defaultdict
from collections.abc import Sequence

from reliabn_gui.engine.elicitation import one_probability, several_states
from reliabn_gui.engine.elicitation.method import Method
from reliabn_gui.model.numbers import format_unambiguously
from reliabn_gui.model.priors.base import Distribution
from reliabn_gui.model.priors.beta import Beta
from reliabn_gui.model.priors.dirichlet import Dirichlet
from reliabn_gui.model.priors.lognormal import Lognormal
from reliabn_gui.model.priors.prior import Answer, Opinion, Stated


def methods_for(states: Sequence[str]) -> Sequence[Method]:
    """`states` names the components. Of two, the second is the state that is asked about."""
    return one_probability.METHODS if len(states) == 2 else several_states.methods_for(states)


def answer_of(opinion: Stated[Distribution], states: Sequence[str]) -> Answer:
    """The answer as given, or else one that states the opinion's distribution outright."""
    if opinion.answer and any(each.key == opinion.answer.method for each in methods_for(states)):
        return opinion.answer
    numbers: dict[str, float]
    match opinion.distribution:
        case Beta(a, b, low, high):
            method, numbers = one_probability.BETA.key, {"a": a, "b": b, "low": low, "high": high}
        case Lognormal(median, factor):
            method, numbers = one_probability.LOGNORMAL.key, {"median": median, "factor": factor}
        case Dirichlet(counts) if len(counts) == 2:
            method, numbers = one_probability.BETA.key, {"a": counts[1], "b": counts[0]}
        case Dirichlet(counts):
            method, numbers = (
                several_states.DIRICHLET,
                {f"count {n}": c for n, c in enumerate(counts)},
            )
        case _:
            return Answer(methods_for(states)[0].key)
    return Answer(method, {key: format_unambiguously(value) for key, value in numbers.items()})


def in_words(opinion: Opinion, states: Sequence[str]) -> str:
    answer = opinion.answer
    method = next(
        (each for each in methods_for(states) if answer and each.key == answer.method), None
    )
    if answer is None or method is None:
        return opinion.distribution.describe()
    return method.saying.format_map(defaultdict(str, answer.fields))
