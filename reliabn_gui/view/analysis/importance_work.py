"""What the Importance tab has its worker do. Free of Qt."""

from typing import TYPE_CHECKING, NamedTuple

from reliabn_gui.engine import large_q
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.life.over_time import times_for
from reliabn_gui.engine.relevance import relevant_part
from reliabn_gui.engine.uncertainty.sampler import Progress
from reliabn_gui.view.analysis.importance_plots import CurveRequest, Curves
from reliabn_gui.view.analysis.subject import Subject

if TYPE_CHECKING:
    from reliabn_gui.engine.analysis.study import Study
    from reliabn_gui.view.analysis.worker import Finders


class Request(NamedTuple):
    subject: Subject
    asked: frozenset[str]
    """The nodes whose costly measures are wanted."""
    is_quick: bool
    """No costly measure is computed unasked."""


class Studied(NamedTuple):
    study: "Study"
    doubts: list[str]


def study(request: Request, finders: "Finders", poll: Poll) -> Studied:
    from reliabn_gui.engine.analysis.importance import Question

    posterior, top, evidence, settings, memory_limit = request.subject
    question = Question(top, evidence, settings, sorted(request.asked), float(not request.is_quick))
    found = finders.importance.study(posterior, question, memory_limit, poll)
    return Studied(found, request.subject.doubts())


def curves(request: CurveRequest, progress: Progress, finders: "Finders", poll: Poll) -> Curves:
    from reliabn_gui.engine.analysis.importance import Question
    from reliabn_gui.engine.analysis.over_time import importance_curves

    (posterior, top, evidence, settings, memory_limit), measure, names = request
    behind = relevant_part(posterior.priors, [top, *evidence])
    times, blurred = times_for(behind, settings.end, log=False)
    found, notes = importance_curves(
        finders.importance,
        posterior,
        Question(top, evidence, settings),
        measure,
        names,
        times,
        memory_limit,
        poll,
        progress,
    )
    notes = [*notes, blurred, large_q.in_time(behind, [top]), *request.subject.doubts()]
    return Curves(request, found, list(filter(None, notes)))
