"""What the dialogs that fill a whole table have in common."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

import numpy as np
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from reliabn_gui.engine.elicitation.method import Unanswered
from reliabn_gui.model.definitions.layouts import Combinations
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.edits import priors
from reliabn_gui.model.errors import ModelError, ReliaBNError
from reliabn_gui.model.model import Model
from reliabn_gui.model.priors.base import Distribution
from reliabn_gui.model.priors.prior import Answer, Opinion
from reliabn_gui.view.dialogs.questions import Question
from reliabn_gui.view.elicitation.entry_grid import EntryGrid
from reliabn_gui.view.elicitation.feedback_panel import SystemEffect
from reliabn_gui.view.elicitation.leaving import AskBeforeDiscarding
from reliabn_gui.view.widgets import STRETCH, Part, fit_to_screen, label, named, row, set_role
from reliabn_gui.view.workspace import Workspace

MOST_ROWS = 256
_LATER_SLICES = "This fills the table of the later slices; the first slice keeps its own."
T = TypeVar("T")


def suits_table_dialog(model: Model, name: str) -> bool:
    node = model.nodes[name]
    return (
        isinstance(node.definition, Table)
        and len(node.states) == 2
        and 2 <= len(node.definition.rows) <= MOST_ROWS
    )


class TableDialog(Question):
    """Some numbers for the whole table, two typed columns, and computed columns beside them."""

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        name: str,
        *,
        title: str,
        explanation: str,
        overall: Mapping[str, str],
        typed: tuple[str, str],
        computed: Sequence[str],
    ) -> None:
        fields = {key: named(QLineEdit(), text) for key, text in overall.items()}
        expert = named(QLineEdit(placeholderText="Who is answering"), "Expert")
        reasoning = named(
            QPlainTextEdit(placeholderText="Reasoning: what this rests on"), "Reasoning"
        )
        reasoning.setTabChangesFocus(True)
        reasoning.setFixedHeight(56)
        grid, status, effect = (
            EntryGrid(title, workspace.look.theme),
            label(wrap=True),
            SystemEffect(workspace),
        )
        line = row(
            *(w for key, text in overall.items() for w in (label(text), fields[key])),
            STRETCH,
            expert,
            spacing=8,
        )
        notice = label(role="warning", wrap=True)
        content: list[Part] = [
            label(explanation, "muted", wrap=True),
            notice,
            line,
            grid,
            status,
            effect,
            reasoning,
        ]
        super().__init__(parent, title, content, {"Apply": self._apply})

        self.workspace, self.model, self.name = workspace, workspace.model, name
        self.fields, self.expert, self.reasoning = fields, expert, reasoning
        self.grid, self.status, self.effect, self.notice = grid, status, effect, notice
        definition, family = (
            priors.numeric_definition(self.model, name),
            self.model.nodes.family(name),
        )
        self.combinations = Combinations(family.in_later_slices)
        self.start = len(definition.rows) - len(self.combinations)
        """The rows of the first slice, if it has its own, are left alone."""
        own = range(self.start, len(definition.rows))
        self.rows = definition.rows.part(own) if self.start else definition.rows
        self.is_open = definition.possible(family)[self.start :].all(axis=1)
        self.asked = priors.asked_column(self.model, name)
        self._first_typed = len(self.combinations.headings)
        self._computed = len(computed)
        self._candidate: Model | None = None
        grid.set_headings([*self.combinations.headings, *typed, *computed])
        grid.setRowCount(len(self.rows))
        for number in range(len(self.rows)):
            for place, each in enumerate(self.combinations.labels(number)):
                grid.put(number, place, each.text, editable=False, failure=each.is_failure)
            self.set_typed(number, "", "")
        for field in fields.values():
            field.setFixedWidth(90)
        self.restore()
        for number in np.flatnonzero(~self.is_open).tolist():
            for place in (0, 1):
                grid.put(number, self._first_typed + place, "", editable=False)
        if self.start:
            closed = " A damage index that has failed stays so." * (not self.is_open.all())
            notice.setText(f"{_LATER_SLICES}{closed} {notice.text()}".strip())
        notice.setVisible(bool(notice.text()))
        restored = self._contents()
        AskBeforeDiscarding(self, lambda: self._contents() != restored)
        effect.watch_from(name)
        grid.refused.connect(lambda text: self._say(text, "error"))
        for signal in (
            grid.edited,
            expert.textChanged,
            reasoning.textChanged,
            *(f.textChanged for f in fields.values()),
        ):
            signal.connect(self._update)
        self._update()
        grid.fit_columns(96)
        grid.setCurrentCell(0, self._first_typed)
        fit_to_screen(self, 940, min(400 + 28 * len(self.rows), 760))

    def restore(self) -> None:
        """Fill in the answers that the table holds."""
        raise NotImplementedError

    def solve(self) -> tuple[Model, list[list[str]], list[str]]:
        """The model with the answers, the computed cells of each row, and any remarks."""
        raise NotImplementedError

    def restore_source(self, opinion: Opinion) -> None:
        assert opinion.answer is not None
        self.expert.setText(opinion.expert)
        self.reasoning.setPlainText(opinion.reasoning)
        for key, field in self.fields.items():
            field.setText(opinion.answer.fields.get(key, ""))

    def set_typed(self, number: int, first: str, second: str | None) -> None:
        """None closes the second cell."""
        self.grid.put(number, self._first_typed, first)
        self.grid.put(
            number,
            self._first_typed + 1,
            "the rest" if second is None else second,
            second is not None,
        )

    def typed(self, number: int, place: int) -> str:
        return self.grid.text(number, self._first_typed + place)

    def in_row(self, number: int, read: Callable[[], T]) -> T:
        try:
            return read()
        except ModelError as error:
            raise type(error)(f"For {self.combinations.condition(number)}: {error}") from None

    def opinion(
        self, distribution: Distribution, answer: Answer, earlier: Opinion | None
    ) -> Opinion:
        date = (
            earlier.date
            if earlier and earlier.answer == answer
            else datetime.date.today().isoformat()
        )
        return Opinion(
            distribution, answer, self.expert.text().strip(), self.reasoning.toPlainText(), date
        )

    def _contents(self) -> list[str]:
        return [
            *(field.text() for field in (self.expert, *self.fields.values())),
            self.reasoning.toPlainText(),
            *(self.typed(number, place) for number in range(len(self.rows)) for place in (0, 1)),
        ]

    def _update(self) -> None:
        cells = [[""] * self._computed] * len(self.rows)
        try:
            self._candidate, cells, remarks = self.solve()
            self._say("\n".join(remarks), "warning")
        except ReliaBNError as error:
            self._candidate = None
            self._say(str(error), "muted" if isinstance(error, Unanswered) else "error")
        for number, texts in enumerate(cells):
            for place, text in enumerate(texts, self._first_typed + 2):
                self.grid.put(number, place, text, editable=False)
        self.buttons["Apply"].setEnabled(self._candidate is not None)
        self.effect.try_out(self._candidate)

    def _say(self, text: str, role: str) -> None:
        self.status.setText(text)
        set_role(self.status, role)

    def _apply(self) -> None:
        if self._candidate is not None:
            self.workspace.document.apply("Elicit Table", self._candidate)
