"""The elicitation dialog for a rate, life, shape or weight, or for an argument of its prior."""

import itertools
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from reliabn_gui.engine.elicitation import number_feedback
from reliabn_gui.engine.elicitation.number_feedback import shape_of
from reliabn_gui.engine.elicitation.subject import LawFit
from reliabn_gui.model.edits.parameters import Spot
from reliabn_gui.model.life.parameter import Judgement, Law, Parameter
from reliabn_gui.model.model import Model
from reliabn_gui.view.document import Selection
from reliabn_gui.view.elicitation.interview_dialog import InterviewDialog, Words, finish_typing
from reliabn_gui.view.elicitation.parameter_draft import ParameterDraft, unassessed_spots
from reliabn_gui.view.plots.description import CurvePlot, Role
from reliabn_gui.view.plots.number_priors import Density, density_plot
from reliabn_gui.view.widgets import add_item, clear_menu
from reliabn_gui.view.workspace import Workspace

_EXPERTS: tuple[Role, ...] = ("failed", "working", "forced", "observed", "muted")


class ParameterDialog(InterviewDialog[ParameterDraft]):
    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        draft: ParameterDraft,
        hand_back: Callable[[], None] | None = None,
    ) -> None:
        """With `hand_back`, Apply leaves the model to the dialog that opened this one."""
        super().__init__(parent, workspace, draft)
        self._hand_back = hand_back
        self._menu = QMenu(self)
        self.form.argument_wanted.connect(self._offer_arguments)
        if draft.subject.part is None:
            self._stand_alone()
        if hand_back:
            self.resize(self.size() * 0.92)  # the dialog behind stays in sight
        self._show_draft()

    def _plot(self, fit: LawFit | None, prior: Parameter | None) -> CurvePlot | None:
        entries = [
            Density(name, shape, role, is_main=False)
            for (name, law), role in zip(self._several_experts(), itertools.cycle(_EXPERTS))
            if (shape := shape_of(_alone(law))) is not None
        ]
        several = len(self.draft.opinions) > 1
        # Starting values are no prior yet, but their curve is what the user drags.
        if shown := prior or (_alone(fit.distribution) if fit and not several else None):
            if (shape := shape_of(shown)) is None:
                return None
            entries.append(Density("Pooled" * several, shape, "accent"))
        return density_plot(
            entries,
            self.draft.model.settings.level,
            self.draft.subject.unit,
            self.curve.held_scale,
            list(self.curve.handles.values()),
        )

    def _words(self, fit: LawFit | None, prior: Parameter | None) -> Words:
        subject, settings = self.draft.subject, self.draft.model.settings
        own = _alone(fit.distribution) if fit else None
        if prior and len(prior.opinions) > 1:
            summary = self._with_pool(
                [number_feedback.heading(own, subject)] if own else [],
                number_feedback.summary(prior, subject, settings),
            )
        else:
            summary = number_feedback.summary(own, subject, settings) if own else []
        if fit is None:
            return Words([], [], summary)
        return Words(number_feedback.cautions(fit), number_feedback.comparisons(fit), summary)

    def _offer_arguments(self, key: str) -> None:
        draft, opinion, menu = self.draft, self._opinion, self._menu
        held, choices = draft.held_by(opinion, key), draft.choices_for(opinion, key)
        if not (held or choices):
            self._elicit_argument(key, is_new=True)
            return
        clear_menu(menu)
        if held:
            add_item(menu, "Edit Its Prior…", partial(self._elicit_argument, key, is_new=False))
        add_item(menu, "New Uncertain Number…", partial(self._elicit_argument, key, is_new=True))
        menu.addSeparator()
        for name in choices:
            chosen = held is not None and held.name == name
            add_item(menu, name, partial(self.form.set_text, key, name), checked=chosen)
        button = self.form.argument_buttons[key]
        menu.popup(button.mapToGlobal(button.rect().bottomLeft()))

    def _elicit_argument(self, key: str, is_new: bool) -> None:
        opinion = self._opinion
        inner = self.draft.draft_for(opinion, key, is_new)

        def hand_back() -> None:
            self.form.set_text(key, self.draft.take_argument(opinion, inner))

        ParameterDialog(self, self._workspace, inner, hand_back).open()

    def _commit(self, model: Model) -> None:
        if self._hand_back:
            self._hand_back()
        elif self.draft.subject.part:
            super()._commit(model)
        else:
            self._workspace.document.apply("Elicit", model)

    def _others_left(self) -> int:
        draft = self.draft
        return len(unassessed_spots(draft.model, draft.spot)) if draft.subject.part else 0

    def _walk(self, direction: int) -> None:
        model = self._workspace.model
        if spots := unassessed_spots(model, self.draft.spot):
            spot = (spots[-1], spots[0])[direction]
            self.draft = self.draft.following(model, spot)
            self._workspace.document.select(Selection((spot.owner,)))
            self._show_draft()


def _alone(law: Law) -> Parameter:
    return Parameter((Judgement(law),))


def open_parameter(parent: QWidget, workspace: Workspace, spot: Spot) -> None:
    finish_typing(parent)
    ParameterDialog(parent.window(), workspace, ParameterDraft.at(workspace.model, spot)).open()


def open_expert_weight(parent: QWidget, workspace: Workspace, data_set: str, expert: str) -> None:
    open_parameter(parent, workspace, Spot(data_set, expert, is_weight=True))
