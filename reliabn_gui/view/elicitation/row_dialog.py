"""The elicitation dialog for one row of a table or noisy gate."""

from contextlib import suppress
from typing import get_args

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCompleter, QDialog, QScrollArea, QTabBar, QWidget

from reliabn_gui.engine.elicitation import answers, feedback
from reliabn_gui.engine.elicitation.method import Fit, Form, Unanswered
from reliabn_gui.engine.elicitation.one_probability import CHIPS, ROULETTE, chips_of, roulette_edges
from reliabn_gui.model.edits import priors
from reliabn_gui.model.errors import ReliaBNError
from reliabn_gui.model.model import Model
from reliabn_gui.model.priors.base import Distribution
from reliabn_gui.model.priors.prior import Pool, Prior, Weighting
from reliabn_gui.model.wording import counted, listed
from reliabn_gui.view.document import Selection
from reliabn_gui.view.elicitation.curve_editor import CurveEditor
from reliabn_gui.view.elicitation.draft import OpinionDraft, RowDraft, unassessed_neighbours
from reliabn_gui.view.elicitation.feedback_panel import FeedbackPanel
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
            QTabBar(drawBase=False, expanding=False, usesScrollButtons=False), "Experts"
        )
        self.experts.setElideMode(Qt.TextElideMode.ElideMiddle)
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
                ("Previous", lambda: self._walk(0), ""),
                ("Next", lambda: self._walk(1), ""),
                ("Start again", self._start_again, ""),
                ("Apply", self._finish, ""),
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
                row(self.experts, STRETCH, buttons["Add expert"], spacing=0),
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
            row(left, right, spacing=14),
            foot,
            spacing=12,
            margin=18,
        )
        layout.setStretch(1, 1)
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
        self.asked.clear()
        self.asked.addItems([f"Ask about {state}" for state in draft.columns])
        self.asked.setCurrentIndex(draft.columns.index(draft.states[-1]))
        self.asked.setVisible(len(draft.columns) == 2)
        self.pool.setCurrentText(_POOLS[draft.pool])
        self.weighting.setCurrentText(_WEIGHTINGS[draft.weighting])
        count = unassessed_neighbours(draft.model, draft.node, draft.row)[2]
        self.remaining.setText(f"{counted(count, 'other row')} not yet assessed" if count else "")
        self._show_experts(0)
        self.form.focus_answers()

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
        self.context.setText(self._context())
        self.context.setVisible(bool(self.context.text()))
        for place in range(self.experts.count()):
            share = f"  {prior.weights[place]:.0%}" if prior and several else ""
            self.experts.setTabText(place, menu_text(draft.title_of(place)) + share)
        self._pooling.setVisible(several)
        self.buttons["Remove"].setVisible(several)
        self.form.show_weight(several and draft.weighting == "typed")
        self.buttons["Apply"].setEnabled(problem is None)
        others = unassessed_neighbours(draft.model, draft.node, draft.row)[2]
        for text in ("Previous", "Next"):
            self.buttons[text].setEnabled(bool(others) and (problem is None or draft.is_untouched))
        self._show_curves(prior)
        self._show_feedback(fit, prior, problem)

    def _show_curves(self, prior: Prior | None) -> None:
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
            prior.distribution if prior else None,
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

    def _context(self) -> str:
        draft, doubts = self.draft, self.draft.rows.doubts
        if draft.name in draft.model.nodes.parameters:
            users = [node for node, prior in draft.model.nodes.priors() if prior.name == draft.name]
            return f"These answers hold for every use of {draft.name}: now in {listed(users)}."
        if len(draft.states) < len(draft.columns):
            return "The states added since are impossible here. Start again to assess them too."
        if (
            draft.saved
            and (number := doubts.prior_of[draft.row]) >= 0
            and (tied := len(doubts.rows_of(number)) - 1)
        ):
            return (
                f"This answer also serves {counted(tied, 'other row')}. "
                "A change holds for this row alone."
            )
        return ""

    def _add_expert(self) -> None:
        self.draft.add_expert()
        self._show_experts(len(self.draft.opinions) - 1)
        self.form.expert.setFocus()

    def _remove_expert(self) -> None:
        del self.draft.opinions[self.experts.currentIndex()]
        self._show_experts(0)

    def _ask_about(self, column_number: int) -> None:
        self.draft.components = priors.about_column(column_number)
        self._update()

    def _read_pooling(self) -> None:
        self.draft.pool = get_args(Pool)[self.pool.currentIndex()]
        self.draft.weighting = get_args(Weighting)[self.weighting.currentIndex()]
        self._update()

    def _name_typed(self, text: str) -> None:
        self.draft.name = text.strip()
        if self.draft.is_untouched and self.draft.name in self.draft.shareable():
            self._use_shared()
        else:
            self._update()

    def _use_shared(self) -> None:
        if prior := self.draft.model.nodes.parameters.get(self.shared.currentText().strip()):
            self.draft.adopt(prior)
            self._show_row()

    def _start_again(self) -> None:
        self.draft.adopt(None)
        self._show_row()

    def _apply(self) -> None:
        if self._candidate is not None:
            self._workspace.document.apply("Elicit", self._candidate, Selection((self.draft.node,)))

    def _finish(self) -> None:
        self._apply()
        self.accept()

    def _walk(self, direction: int) -> None:
        self._apply()
        previous, following, _ = unassessed_neighbours(
            self._workspace.model, self.draft.node, self.draft.row
        )
        if target := (previous, following)[direction]:
            self.draft = self.draft.following(self._workspace.model, *target)
            self._workspace.document.select(Selection((target[0],)))
            self._show_row()
