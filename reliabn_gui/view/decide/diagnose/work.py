"""Working out the four answers, with all that they can share. Free of Qt."""

from collections.abc import Callable, Mapping
from functools import partial

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.decide.diagnosis.case import Case, Symptoms
from reliabn_gui.engine.decide.diagnosis.explanation import explanations
from reliabn_gui.engine.decide.diagnosis.faults import ranked_faults
from reliabn_gui.engine.decide.diagnosis.information import information
from reliabn_gui.engine.decide.diagnosis.weights import weights
from reliabn_gui.engine.decide.target import Target
from reliabn_gui.engine.uncertainty.sampler import Progress
from reliabn_gui.view.decide.answer import Answer
from reliabn_gui.view.decide.diagnose.explanation import explanation_answer
from reliabn_gui.view.decide.diagnose.faults import faults_answer
from reliabn_gui.view.decide.diagnose.inspection import inspection_answer
from reliabn_gui.view.decide.diagnose.parts import Part
from reliabn_gui.view.decide.diagnose.weights import weights_answer

Priced = Callable[[Mapping[str, float]], Answer]
"""The answer for any costs of inspection, which need no further inference."""


class Work:
    """It keeps the last case, and with that the compiled network."""

    def __init__(self) -> None:
        self._case: Case | None = None

    def answer(
        self, symptoms: Symptoms, part: Part, target: Target | None, poll: Poll, progress: Progress
    ) -> Priced:
        case = self._case
        if case is None or case.symptoms != symptoms:
            case = self._case = Case(symptoms, case.solver if case else None, poll)
        if part is Part.INSPECT:
            return partial(inspection_answer, case, information(case, target, poll, progress))
        if part is Part.FAULTS:
            answer = faults_answer(case, ranked_faults(case, poll))
        elif part is Part.EXPLANATION:
            answer = explanation_answer(case, explanations(case, poll))
        else:
            assert target
            answer = weights_answer(case, weights(case, target, poll))
        return lambda _: answer
