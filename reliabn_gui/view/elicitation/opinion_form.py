"""One expert's name, way of answering, answers and reasoning."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QCompleter,
    QGridLayout,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QWidget,
)

from reliabn_gui.engine.elicitation.method import Field, Method
from reliabn_gui.view.elicitation.draft import OpinionDraft
from reliabn_gui.view.widgets import DropDown, column, holding, label, named, row


class OpinionForm(QWidget):
    changed = Signal()

    def __init__(self, known_experts: list[str]) -> None:
        super().__init__()
        self._draft: OpinionDraft | None = None
        self._methods: Sequence[Method] = ()
        self.inputs: dict[str, QLineEdit | DropDown] = {}
        self.expert = named(QLineEdit(placeholderText="Who is answering"), "Expert")
        # A list to choose from: completing in the field would turn Ann into Anna.
        completer = QCompleter(known_experts, self.expert)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.expert.setCompleter(completer)
        self.weight = named(QLineEdit(), "Weight")
        self.weight.setFixedWidth(64)
        self._weight_row = holding(row(label("Weight", "muted"), self.weight))
        self.method = named(DropDown(maxVisibleItems=20), "Way of answering")
        self.prompt = label(role="muted", wrap=True)
        self._fields = QScrollArea(widgetResizable=True)
        self._fields.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.reasoning = named(
            QPlainTextEdit(placeholderText="Reasoning: what this rests on"), "Reasoning"
        )
        self.reasoning.setTabChangesFocus(True)
        self.reasoning.setFixedHeight(74)
        self.name_row = row(self.expert, self._weight_row)
        self.setLayout(
            column(
                self.name_row,
                self.method,
                self.prompt,
                self._fields,
                self.reasoning,
                spacing=10,
            )
        )
        self.method.activated.connect(self._change_method)
        for text_changed in (
            self.expert.textChanged,
            self.weight.textChanged,
            self.reasoning.textChanged,
        ):
            text_changed.connect(self._read_details)

    def show_draft(self, draft: OpinionDraft, methods: Sequence[Method]) -> None:
        self._draft, self._methods = None, methods
        self.expert.setText(draft.expert)
        self.weight.setText(draft.weight)
        self.reasoning.setPlainText(draft.reasoning)
        self.method.clear()
        self.method.addItems([method.title for method in methods])
        self.method.setCurrentText(draft.method.title)
        self._draft = draft
        self._build_fields(draft)

    def show_weight(self, shown: bool) -> None:
        self._weight_row.setVisible(shown)

    def set_text(self, key: str, text: str) -> None:
        """From the curve or the roulette."""
        assert self._draft is not None
        self._draft.fields[key] = text
        if isinstance(field := self.inputs.get(key), QLineEdit):
            with QSignalBlocker(field):
                field.setText(text)
        self.changed.emit()

    def focus_answers(self) -> None:
        next(iter(self.inputs.values())).setFocus()

    def _build_fields(self, draft: OpinionDraft) -> None:
        self.prompt.setText(draft.method.prompt)
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        headings = list(dict.fromkeys(each.column for each in draft.method.fields if each.column))
        for place, heading in enumerate(headings, 1):
            grid.addWidget(label(heading.upper(), "heading"), 0, place)
        self.inputs, line = {}, 0
        for field in draft.method.fields:
            place = headings.index(field.column) + 1 if field.column else 1
            if place == 1:
                line += 1
                grid.addWidget(label(field.label), line, 0)
            self.inputs[field.key] = named(
                self._input(field, draft), f"{field.label} {field.column}"
            )
            grid.addWidget(
                self.inputs[field.key], line, place, 1, 1 if field.column else max(len(headings), 1)
            )
        grid.setRowStretch(line + 1, 1)
        if old := self._fields.takeWidget():
            old.deleteLater()
        self._fields.setWidget(holding(grid))
        for earlier, later in pairwise([self.method, *self.inputs.values(), self.reasoning]):
            QWidget.setTabOrder(earlier, later)

    def _input(self, field: Field, draft: OpinionDraft) -> QLineEdit | DropDown:
        if not field.choices:
            text = QLineEdit(draft.fields[field.key])
            text.setMinimumWidth(50)
            text.textChanged.connect(partial(self._typed, field.key))
            return text
        choice = DropDown()
        choice.addItems(field.choices)
        choice.setCurrentText(draft.fields[field.key])
        choice.currentTextChanged.connect(partial(self._typed, field.key))
        return choice

    def _typed(self, key: str, text: str) -> None:
        assert self._draft is not None
        self._draft.fields[key], self._draft.handled = text, True
        self.changed.emit()

    def _change_method(self, index: int) -> None:
        assert self._draft is not None
        self._draft.method, self._draft.handled = self._methods[index], True
        self._build_fields(self._draft)
        self.focus_answers()
        self.changed.emit()

    def _read_details(self) -> None:
        if draft := self._draft:
            draft.expert, draft.weight = self.expert.text(), self.weight.text()
            draft.reasoning = self.reasoning.toPlainText()
            self.changed.emit()
