"""Measures of importance as curves over time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reliabn_gui.engine.analysis.importance import Question
from reliabn_gui.engine.analysis.measures import FUSSELL_VESELY
from reliabn_gui.engine.analysis.study import ImportanceFinder
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.life.over_time import Banded
from reliabn_gui.engine.uncertainty.joint import CHAINS
from reliabn_gui.engine.uncertainty.predictive import Effort
from reliabn_gui.engine.uncertainty.sampler import Progress
from reliabn_gui.model.errors import ImpossibleEvidenceError
from reliabn_gui.model.values import FloatArray

_DRAWS_AT_EACH_TIME, _EFFORT_AT_EACH_TIME = 1000, Effort(128 * CHAINS, 5e4)


def importance_curves(
    finder: ImportanceFinder,
    posterior: Posterior,
    question: Question,
    measure: str,
    names: Sequence[str],
    times: FloatArray,
    memory_limit: int,
    poll: Poll,
    progress: Progress,
) -> tuple[list[Banded], list[str]]:
    """A curve for each name, NaN where it is not defined, and the notes of the roughest time."""
    found, notes = np.full((len(names), 3, len(times)), np.nan), dict[str, None]()
    worst, remarks = 0.0, list[str]()
    draws = min(question.settings.draws, _DRAWS_AT_EACH_TIME)
    for place, time in enumerate(times.tolist()):
        progress(place / len(times))
        settings = replace(question.settings, time=time, draws=draws)
        asked = Question(
            question.top,
            question.evidence,
            settings,
            names,
            0,
            measure == FUSSELL_VESELY,
            _EFFORT_AT_EACH_TIME,
        )
        try:
            result = finder.study(posterior, asked, memory_limit, poll).with_intervals(poll)
        except ImpossibleEvidenceError:
            notes["The curves have gaps where the evidence is impossible."] = None
            continue
        for own, name in zip(found, names, strict=True):
            if (value := result.nodes.get(name, {}).get(measure)) is not None:
                own[:, place] = (
                    value,
                    *(result.intervals.get(name, {}).get(measure) or (value, value)),
                )
        if result.error >= worst:
            worst, remarks = result.error, result.notes
    return [Banded(times, *own) for own in found], [*notes, *remarks]
