"""Scoring a fleet from file to file, for the window, the command and scripts."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.decide.fleet.batches import scored
from reliabn_gui.engine.decide.fleet.scorer import Question, Scorer, Scores
from reliabn_gui.engine.decide.fleet.summary import FleetScores
from reliabn_gui.engine.decide.target import Target
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.ordered.accuracy import in_percent
from reliabn_gui.formats.data.choices import Choices
from reliabn_gui.formats.data.names import Names
from reliabn_gui.formats.files import writing
from reliabn_gui.formats.fleet import writer
from reliabn_gui.formats.fleet.reader import FleetReader
from reliabn_gui.formats.fleet.stream import streamed
from reliabn_gui.model.errors import FileError, ModelError
from reliabn_gui.model.fleet import Units
from reliabn_gui.model.life.units import format_time
from reliabn_gui.model.model import Settings
from reliabn_gui.model.numbers import format_level
from reliabn_gui.model.values import FloatArray
from reliabn_gui.model.wording import counted

_PROBLEMS_TOLD = 2


class Request(NamedTuple):
    source: Path
    targets: tuple[Target, ...]
    """The units are ranked by the first."""
    settings: Settings
    choices: Choices
    intervals: bool
    memory_limit: int


def score_file(
    posterior: Posterior,
    request: Request,
    output: Path | None = None,
    executor: Executor | None = None,
    poll: Poll = keep_going,
    progress: Callable[[float], object] = bool,
) -> FleetScores:
    nodes, settings, targets = posterior.source, request.settings, request.targets
    _check(posterior, request, output)
    separator, notes = writer.separator_for(output) if output else "", list[str]()
    names, choices = Names(nodes), replace(request.choices, model_unit=settings.unit)
    with _naming(request.source), ExitStack() as stack:
        file = stack.enter_context(writing(output)) if output else None
        stream = stack.enter_context(streamed(request.source, names, choices, notes, poll))
        reader = FleetReader(stream, names, choices, [t.node for t in targets], notes, poll)
        question = Question(
            targets, reader.observed, settings, request.intervals, request.memory_limit
        )
        scorer, summary = Scorer(posterior, question, poll), FleetScores(question, nodes)
        has_errors = not scorer.is_exact
        batches = reader.batches(scorer.batch_size(reader.has_ages))
        for units, scores in stack.enter_context(closing(scored(scorer, batches, executor, poll))):
            if file:
                titles, columns = zip(*_columns(question, units, scores, has_errors), strict=True)
                file.write(b"" if summary.units else writer.heading_line(titles, separator))
                file.write(writer.score_lines(units, columns, scores.problems, separator))
            summary.add(units, scores)
            progress(units.share)
        if summary.unscored == summary.units:
            line, cause = next(iter(summary.problems.items()))
            raise FileError(f"{cause} No unit could be scored.", line=line)
        poll()
    summary.uses_mission_time = reader.depends_on_time and not reader.has_ages
    summary.notes = [*_doubts(summary, question), *summary.notes, *dict.fromkeys(notes)]
    return summary


def _check(posterior: Posterior, request: Request, output: Path | None) -> None:
    if posterior.priors.is_dynamic:
        raise ModelError(
            "Scoring needs an ordinary network, and this one has arcs from the previous slice. "
            "Unroll it first."
        )
    for target in request.targets:
        target.states(posterior.source)
    if output and output.exists() and request.source.exists() and output.samefile(request.source):
        raise FileError("The scores would replace the units: choose another name.", str(output))


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except FileError as error:
        error.path = error.path or str(path)
        raise


def _columns(
    question: Question, units: Units, scores: Scores, has_errors: bool
) -> Iterator[tuple[str, FloatArray]]:
    if units.seen.ages is not None:
        yield f"Age ({question.settings.unit})", units.seen.ages
    level = format_level(question.settings.level)
    for target, (chances, lows, highs) in zip(question.targets, scores.values, strict=True):
        yield target.title, chances
        if question.intervals:
            yield f"{target.title}, {level} low", lows
            yield f"{target.title}, {level} high", highs
    yield "log P(findings)", scores.log_p
    if has_errors:
        yield "Relative error", scores.errors.sum(axis=0)


def _doubts(summary: FleetScores, question: Question) -> Iterator[str]:
    if summary.unscored:
        told = list(summary.problems.items())[:_PROBLEMS_TOLD]
        causes = " ".join(f"Line {line}: {cause}" for line, cause in told)
        more = " The written scores give every cause." * (summary.unscored > len(told))
        yield f"{counted(summary.unscored, 'unit')} could not be scored. {causes}{more}"
    if summary.uses_mission_time:
        time = format_time(question.settings.time, question.settings.unit)
        yield f"No column holds ages, so every unit is taken at the mission time, {time}."
    if summary.error:
        yield (
            "The scores are averages over draws, with a Monte Carlo error of up to "
            f"{in_percent(summary.error)} of their value."
        )
    if summary.time_error:
        yield (
            "Time is cut into steps for the order-dependent gates: the estimated error is up to "
            f"{in_percent(summary.time_error)} of each score."
        )
    if summary.rough:
        yield f"The intervals of {counted(summary.rough, 'unit')} rest on few draws, and are rough."
    if (node := question.targets[0].node) in question.observed:
        yield f"{node} has a column of its own: where that is filled in, the score is 0 or 1."
