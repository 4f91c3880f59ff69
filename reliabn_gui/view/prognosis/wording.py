"""A prognosis in words, for its plots and the command line."""

from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.slices.prognosis import Course, RemainingLife
from reliabn_gui.model.findings import Forced, describe
from reliabn_gui.model.life.units import format_amount, format_time
from reliabn_gui.model.model import Settings, locate
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.numbers import format_level, format_probability
from reliabn_gui.model.slicing import Slicing
from reliabn_gui.model.wording import counted
from reliabn_gui.view.prognosis.question import Question

FILTERING, SMOOTHING, PREDICTION = "Filtering", "Smoothing", "Prediction"
_WORTH_TELLING = 1e-6


def method_at(course: Course, number: int) -> str:
    return PREDICTION if number > course.now else SMOOTHING if course.is_smoothed else FILTERING


def explanation(course: Course, slicing: Slicing) -> str:
    name = slicing.name
    if course.now < 0:
        return f"{PREDICTION}: no {name} has an observation yet."
    used = "all findings, later ones too" if course.is_smoothed else "only the findings so far"
    ahead = f" {PREDICTION} lies past the last one." * (course.now < slicing.count - 1)
    return f"{method_at(course, 0)} uses {used}.{ahead}"


def doubts(posterior: Posterior, question: Question) -> list[str]:
    nodes, slicing = posterior.source, question.settings.slicing
    named = {question.node, *(locate(nodes, slicing, key)[0].name for key in question.evidence)}
    is_unfinished = any(map(nodes.warnings, nodes.with_ancestors(named)))
    return list(
        filter(None, [posterior.warning, "The model has unfinished nodes." * is_unfinished])
    )


def span(slices: float, settings: Settings) -> str:
    """As in '6 missions (2,016 h)'."""
    name, length = settings.slicing.name, settings.slicing.length
    is_whole = isinstance(slices, int)
    text = counted(int(slices), name) if is_whole else f"{format_amount(slices, 3)} {name}s"
    time = format_time(slices * length, settings.unit, 8 if is_whole else 3) if length else ""
    return f"{text} ({time})" if time else text


def life_quantiles(life: RemainingLife, level: float) -> tuple[int | None, int | None, int | None]:
    """The median between the ends of the prediction interval."""
    return life.quantile((1 - level) / 2), life.quantile(0.5), life.quantile((1 + level) / 2)


def life_sentences(life: RemainingLife, question: Question, nodes: Nodes) -> list[str]:
    settings, slicing = question.settings, question.settings.slicing
    low, median, high = life_quantiles(life, settings.level)
    end = span(len(life.failed) - 1, settings)
    if low is None or high is None:
        interval = f"beyond {end}" if low is None else f"from {span(low, settings)} to beyond {end}"
    else:
        interval = f"{low:,} to {counted(high, slicing.name)}"
        if length := slicing.length:
            first, last = (
                format_amount(low * length, 8),
                format_time(high * length, settings.unit, 8),
            )
            interval += f" ({first} to {last})"
    middle = f"beyond {end}" if median is None else span(median, settings)
    mean = (
        "mean infinite or too far out to tell"
        if life.mean is None
        else f"mean {span(life.mean, settings)}"
    )
    said = [
        f"Median {middle}; {format_level(settings.level)} prediction interval {interval}; {mean}."
    ]
    if already := float(life.probabilities[0]):
        said.append(
            f"Failed already, which counts as 0: probability {format_probability(already, 3)}."
        )
    if life.beyond >= _WORTH_TELLING:
        said.append(f"Lasts beyond {end}: probability {format_probability(life.beyond, 3)}.")
    if plan := {
        key: finding
        for key, finding in question.evidence.items()
        if isinstance(finding, Forced) and (locate(nodes, slicing, key)[1] or 0) > life.start
    }:
        said.append(f"It assumes the plan {describe(plan, 3)}.")
    return said
