"""Cooke's classical model (Cooke, 1991): weights from questions with known answers."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from reliabn_gui.model import special
from reliabn_gui.model.calibration import Calibration, SeedQuestion
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.values import FloatArray

LEVELS = (0.05, 0.5, 0.95)
_EXPECTED_SHARES = np.diff([0, *LEVELS, 1])
_OVERSHOOT = 0.1


class Score(NamedTuple):
    bin_counts: tuple[int, ...]
    """How often the truth fell below, between and above the expert's quantiles."""
    calibration: float
    """The p-value of those counts, were the expert's quantiles right."""
    information: float
    """How much narrower than the questions' ranges the expert's distributions are."""
    weight: float


def scores(calibration: Calibration) -> dict[str, Score]:
    """Empty without a question whose answer is known."""
    seeds = [question for question in calibration.questions if question.truth is not None]
    found = {expert: _score(expert, seeds) for expert in calibration.experts} if seeds else {}
    merits = {
        e: s.calibration * s.information * (s.calibration >= calibration.cutoff)
        for e, s in found.items()
    }
    if found and not any(merits.values()):
        best = max(score.calibration for score in found.values())
        raise ModelError(
            f"No expert reaches the cut-off; the best calibration score is {best:.3g}."
        )
    return {
        e: score._replace(weight=merits[e] / sum(merits.values())) for e, score in found.items()
    }


def weights(calibration: Calibration) -> dict[str, float]:
    return {expert: score.weight for expert, score in scores(calibration).items()}


def pooled_quantiles(question: SeedQuestion, by_expert: Mapping[str, float]) -> list[float]:
    """Of the linear pool of the experts' distributions, each uniform within its four bins."""
    edges = {expert: _edges(question, expert) for expert in by_expert}
    points = np.unique(list(edges.values()))
    levels = sum(
        weight * np.interp(points, edges[e], [0, *LEVELS, 1]) for e, weight in by_expert.items()
    )
    quantiles: list[float] = np.interp(LEVELS, levels, points).tolist()
    return quantiles


def _edges(question: SeedQuestion, expert: str) -> FloatArray:
    values = [value for answer in question.answers.values() for value in answer]
    values += [] if question.truth is None else [question.truth]
    margin = _OVERSHOOT * (max(values) - min(values))
    return np.array([min(values) - margin, *question.answers[expert], max(values) + margin])


def _score(expert: str, seeds: list[SeedQuestion]) -> Score:
    counts, information = np.zeros(len(_EXPECTED_SHARES), int), 0.0
    for question in seeds:
        assert question.truth is not None
        counts[np.searchsorted(question.answers[expert], question.truth, side="left")] += 1
        widths = np.diff(_edges(question, expert))
        information += (
            _EXPECTED_SHARES @ np.log(_EXPECTED_SHARES * widths.sum() / widths) / len(seeds)
        )
    seen = counts > 0
    surprise = 2 * counts[seen] @ np.log(counts[seen] / len(seeds) / _EXPECTED_SHARES[seen])
    p_value = float(special.chdtrc(len(counts) - 1, max(surprise, 0)))
    return Score(tuple(counts.tolist()), p_value, float(information), 0.0)
