"""The elicitation dialog for one row of a table or noisy gate."""

from collections.abc import Callable
from contextlib import suppress
from typing import get_args

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCompleter, QDialog, QScrollArea, QTabBar, QWidget

from reliabn_gui.engine.elicitation import answers, feedback
from reliabn_gui.engine.elicitation.method import Fit, Form, Unanswered
from reliabn_gui.engine.elicitation.one_probability import CHIPS, ROULETTE, chips_of, roulette_edges
from reliabn_gui.model.errors import ReliaBNError
from reliabn_gui.model.model import Model
from reliabn_gui.model.priors.base import Distribution
from reliabn_gui.model.priors.prior import Pool, Prior, Weighting
from reliabn_gui.model.wording import counted
from reliabn_gui.view.dialogs.questions import ask
from reliabn_gui.view.document import Selection
from reliabn_gui.view.elicitation.curve_editor import CurveEditor
from reliabn_gui.view.elicitation.draft import OpinionDraft, RowDraft, unassessed_neighbours
from reliabn_gui.view.elicitation.feedback_panel import FeedbackPanel
from reliabn_gui.view.elicitation.leaving import AskBeforeDiscarding
from reliabn_gui.view.elicitation.opinion_form import OpinionForm
from reliabn_gui.view.elicitation.roulette import Roulette
from reliabn_gui.view.plots.priors import entries_for, prior_plot
from reliabn_gui.view.widgets import (
    STRETCH,
    DropDown,
    button,
    column,
    fit_to_screen,
    holding,
    label,
    menu_text,
    named,
    row,
    set_role,
)
from reliabn_gui.view.workspace import Workspace

_POOLS: dict[Pool, str] = {"linear": "Linear pool", "logarithmic": "Logarithmic pool"}
_WEIGHTINGS: dict[Weighting, str] = {
    "equal": "Equal weights",
    "typed": "Typed weights",
    "calibrated": "Cooke’s weights",
}
_WIDEST_TAB_NAME = 170


class RowDialog(QDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, node: str, row_number: int) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Elicit")
        self._workspace = workspace
        self.draft = RowDraft(workspace.model, node, row_number)
        self._candidate: Model | None = None
        self.question = label(role="title", wrap=True)
        self.context = label(role="muted", wrap=True)
        self.asked = named(DropDown(), "State that is asked about")
        self.experts = named(
            QTabBar(drawBase=False, expanding=False, usesScrollButtons=True), "Experts"
        )
        self.experts.setElideMode(Qt.TextElideMode.ElideNone)
        # The theme's padding would leave the scroll arrows no room.
        self.experts.setStyleSheet("QToolButton { padding: 0; }")
        self.form = OpinionForm(workspace.model.experts())
        self.pool, self.weighting = named(DropDown(), "Pool"), named(DropDown(), "Weights")
        self.pool.addItems(list(_POOLS.values()))
        self.pool.setToolTip(
            "Linear keeps a disagreement as separate humps. "
            "Logarithmic keeps what all find plausible."
        )
        self.weighting.addItems(list(_WEIGHTINGS.values()))
        self.shared = named(DropDown(editable=True), "Shared parameter")
        self.shared.setCompleter(QCompleter(self.shared))  # an empty one: a name is never guessed
        self.shared.setInsertPolicy(DropDown.InsertPolicy.NoInsert)
        self.shared.setToolTip(
            "Rows with the same name here are one unknown number, as for two pumps of one type."
        )
        self.roulette = Roulette(workspace.look.theme)
        self.curve = CurveEditor()
        self.feedback = FeedbackPanel(workspace)
        self.remaining = label(role="muted")
        self.buttons = {
            text: button(text, run, role)
            for text, run, role in (
                ("Add expert", self._add_expert, "link"),
                ("Remove", self._remove_expert, "link"),
                ("Previous", lambda: self._leave(0), ""),
                ("Next", lambda: self._leave(1), ""),
                ("Start again", self._start_again, ""),
                ("Apply", lambda: self._apply(self.accept), ""),
                ("Cancel", self.reject, ""),
            )
        }
        self._lay_out()
        self._connect()
        self._show_row()

    def _lay_out(self) -> None:
        buttons = self.buttons
        self._pooling = holding(row(self.pool, self.weighting))
        self.form.name_row.addWidget(buttons["Remove"])
        self.shared.setSizePolicy(self.form.expert.sizePolicy())
        left = holding(
            column(
                self.form,
                self._pooling,
                row(label("Shared as", "muted"), self.shared, spacing=8),
                spacing=10,
            )
        )
        left.setFixedWidth(390)
        words = QScrollArea(widgetResizable=True)
        words.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        words.setWidget(self.feedback)
        self.feedback.setContentsMargins(16, 0, 0, 0)
        self.curve.setMinimumHeight(110)
        right = column(self.roulette, self.curve, words)
        right.setStretch(1, 5)
        right.setStretch(2, 4)
        head = row(self.question, self.asked, spacing=14)
        head.setStretch(0, 1)
        foot = row(
            buttons["Previous"],
            buttons["Next"],
            self.remaining,
            STRETCH,
            *(buttons[t] for t in ("Start again", "Apply", "Cancel")),
        )
        layout = column(
            column(head, self.context, spacing=4),
            row(self.experts, buttons["Add expert"], STRETCH),
            row(left, right, spacing=14),
            foot,
            spacing=12,
            margin=18,
        )
        layout.setStretch(2, 1)
        self.setLayout(layout)
        buttons["Apply"].setDefault(True)
        fit_to_screen(self, 1020, 700)

    def _connect(self) -> None:
        self.form.changed.connect(self._update)
        self.curve.dragged.connect(self.form.set_text)
        self.curve.released.connect(self._update)
        self.roulette.changed.connect(
            lambda: self.form.set_text(CHIPS, " ".join(map(str, self.roulette.chips)))
        )
        self.experts.currentChanged.connect(self._show_expert)
        self.asked.activated.connect(self._ask_about)
        self.pool.activated.connect(self._read_pooling)
        self.weighting.activated.connect(self._read_pooling)
        self.shared.activated.connect(self._use_shared)
        self.shared.editTextChanged.connect(self._name_typed)
        if name_field := self.shared.lineEdit():
            name_field.editingFinished.connect(lambda: self.draft.settle_name())
        AskBeforeDiscarding(self, lambda: self.draft.has_new_answers)

    @property
    def _opinion(self) -> OpinionDraft:
        return self.draft.opinions[self.experts.currentIndex()]

    def _show_row(self) -> None:
        draft = self.draft
        self.feedback.effect.watch_from(draft.node)
        with QSignalBlocker(self.shared):
            self.shared.clear()
            self.shared.addItems(draft.shareable())
            self.shared.setCurrentIndex(self.shared.findText(draft.name))
            self.shared.setEditText(draft.name)
        self._show_answers()
        self.form.focus_answers()

    def _show_answers(self) -> None:
        draft = self.draft
        self.asked.clear()
        self.asked.addItems([f"Ask about {state}" for state in draft.columns])
        self.asked.setCurrentIndex(draft.columns.index(draft.states[-1]))
        self.asked.setVisible(len(draft.columns) == 2)
        self.pool.setCurrentText(_POOLS[draft.pool])
        self.weighting.setCurrentText(_WEIGHTINGS[draft.weighting])
        count = unassessed_neighbours(draft.model, draft.node, draft.row)[2]
        self.remaining.setText(f"{counted(count, 'other row')} not yet assessed" if count else "")
        self._show_experts(0)

    def _show_experts(self, current: int) -> None:
        with QSignalBlocker(self.experts):
            while self.experts.count():
                self.experts.removeTab(0)
            for _ in self.draft.opinions:
                self.experts.addTab("")
            self.experts.setCurrentIndex(current)
        self._show_expert()

    def _show_expert(self) -> None:
        self.form.show_draft(self._opinion, answers.methods_for(self.draft.states))
        self._update()

    def _update(self) -> None:
        draft, several = self.draft, len(self.draft.opinions) > 1
        fit: Fit | None = None
        prior: Prior | None = None
        problem: ReliaBNError | None = None
        self._candidate = None
        try:
            with suppress(ReliaBNError):
                fit = self._opinion.fit()
            prior = draft.prior()
            self._candidate = draft.applied(draft.model)
        except ReliaBNError as error:
            problem = error

        self.question.setText(draft.question)
        self.context.setText(draft.context)
        self.context.setVisible(bool(self.context.text()))
        for place in range(self.experts.count()):
            share = f"  {prior.weights[place]:.0%}" if prior and several else ""
            title = self.experts.fontMetrics().elidedText(
                draft.title_of(place), Qt.TextElideMode.ElideRight, _WIDEST_TAB_NAME
            )
            self.experts.setTabText(place, menu_text(title) + share)
        self._pooling.setVisible(several)
        self.buttons["Remove"].setVisible(several)
        self.form.show_weight(several and draft.weighting == "typed")
        self.buttons["Apply"].setEnabled(problem is None)
        others = unassessed_neighbours(draft.model, draft.node, draft.row)[2]
        for text in ("Previous", "Next"):
            self.buttons[text].setEnabled(bool(others) and (problem is None or draft.is_untouched))
        # Starting values are no prior yet, but their curve is what the user drags.
        alone = fit.distribution if fit and not several else None
        self._show_curves(prior.distribution if prior else alone)
        self._show_feedback(fit, prior, problem)

    def _show_curves(self, pooled: Distribution | None) -> None:
        draft, opinion = self.draft, self._opinion
        form = Form(opinion.method.fields, opinion.fields)
        self.roulette.setVisible(opinion.method is ROULETTE)
        if opinion.method is ROULETTE:
            self.roulette.show_bins([], chips_of(form.text(CHIPS)))
            with suppress(ReliaBNError):
                self.roulette.show_bins(roulette_edges(form), self.roulette.chips)
        self.curve.handles = {}
        for field in opinion.method.fields:
            with suppress(ReliaBNError):
                if field.on_curve:
                    self.curve.handles[field.key] = form.probability(field.key)
        experts: list[tuple[str, Distribution]] = []
        for place, each in enumerate(draft.opinions if len(draft.opinions) > 1 else ()):
            with suppress(ReliaBNError):
                experts.append((draft.title_of(place), each.opinion().distribution))
        entries = entries_for(
            pooled,
            experts,
            draft.states,
            draft.model.nodes[draft.node].failure_states,
        )
        level, handles = draft.model.settings.level, list(self.curve.handles.values())
        self.curve.show_plot(
            prior_plot(entries, level, scale=self.curve.held_scale, also=handles),
            self._workspace.look.theme,
        )

    def _show_feedback(
        self, fit: Fit | None, prior: Prior | None, problem: ReliaBNError | None
    ) -> None:
        draft, panel = self.draft, self.feedback
        panel.problem.setText(str(problem or ""))
        panel.problem.setVisible(problem is not None)
        set_role(panel.problem, "muted" if isinstance(problem, Unanswered) else "error")
        level, summary = draft.model.settings.level, []
        if fit:
            summary = feedback.summary(fit.distribution, draft.states, level)
        if prior and len(prior.opinions) > 1:
            own = [f"{draft.title_of(self.experts.currentIndex())}: {line}" for line in summary[:1]]
            pooled = feedback.summary(prior.distribution, draft.states, level)
            summary = [*own, f"Pooled: {pooled[0]}", *pooled[1:]]
        cautions, compared = (
            (feedback.cautions(fit, draft.states), feedback.comparisons(fit, draft.states))
            if fit
            else ([], [])
        )
        panel.show_words(cautions, compared, summary)
        panel.effect.try_out(self._candidate)

    def _add_expert(self) -> None:
        self.draft.add_expert()
        self._show_experts(len(self.draft.opinions) - 1)
        self.form.expert.setFocus()

    def _remove_expert(self) -> None:
        del self.draft.opinions[self.experts.currentIndex()]
        self._show_experts(0)

    def _ask_about(self, column_number: int) -> None:
        self.draft.ask_about(column_number)
        self._update()

    def _read_pooling(self) -> None:
        self.draft.pool = get_args(Pool)[self.pool.currentIndex()]
        self.draft.weighting = get_args(Weighting)[self.weighting.currentIndex()]
        self._update()

    def _name_typed(self, text: str) -> None:
        # Unless its entry is current, leaving the field would count as choosing it from the list.
        if (entry := self.shared.findText(text)) >= 0 and (field := self.shared.lineEdit()):
            with QSignalBlocker(self.shared):
                cursor = field.cursorPosition()
                self.shared.setCurrentIndex(entry)
                field.setCursorPosition(cursor)
        shown = self.draft.opinions
        self.draft.type_name(text.strip())
        if self.draft.opinions is shown:
            self._update()
        else:
            self._show_answers()

    def _use_shared(self) -> None:
        """Answers just typed are kept, until applying asks which are to hold."""
        draft = self.draft
        draft.settle_name()
        if draft.name in draft.shareable() and not draft.has_new_answers:
            draft.adopt(draft.name)
            self._show_row()

    def _start_again(self) -> None:
        self.draft.settle_name()
        self.draft.start_again()
        self._show_row()

    def _apply(self, then: Callable[[], object]) -> None:
        draft = self.draft

        def commit() -> None:
            if self._candidate is not None:
                self._workspace.document.apply("Elicit", self._candidate, Selection((draft.node,)))
            then()

        def join() -> None:
            draft.adopt(draft.name)
            self._show_answers()
            commit()

        if self._candidate is not None and draft.overwrites:
            ask(
                self,
                f"{draft.name} has other answers",
                f"{draft.name} is used in {draft.other_users(draft.name)}. This row can take its "
                "answers, or replace them there with those in this form.",
                {"Take Its Answers": join, "Replace Everywhere": commit},
            )
        else:
            commit()

    def _leave(self, direction: int) -> None:
        """Passing through a row is no answer."""
        if self.draft.is_edited and not self.draft.is_untouched:
            self._apply(lambda: self._walk(direction))
        else:
            self._walk(direction)

    def _walk(self, direction: int) -> None:
        previous, following, _ = unassessed_neighbours(
            self._workspace.model, self.draft.node, self.draft.row
        )
        if target := (previous, following)[direction]:
            self.draft = self.draft.following(self._workspace.model, *target)
            self._workspace.document.select(Selection((target[0],)))
            self._show_row()
