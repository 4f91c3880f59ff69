"""Add tests: k of n, or a count for each state, for any node."""

from collections.abc import Mapping

from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QScrollArea, QWidget

from reliabn_gui.model.data.tallies import Tally, Tests
from reliabn_gui.model.definitions.gridded import Numeric
from reliabn_gui.model.edits.data import Start, add_tally, exact_rows, name_to_append_to, start_from
from reliabn_gui.model.errors import ModelError, ReliaBNError
from reliabn_gui.model.model import Model
from reliabn_gui.model.numbers import format_unambiguously
from reliabn_gui.model.wording import counted, listed
from reliabn_gui.view.data.adding import edit_data, idle_advice
from reliabn_gui.view.data.sheets import parse_count, parse_time
from reliabn_gui.view.dialogs.questions import Question
from reliabn_gui.view.widgets import (
    STRETCH,
    DropDown,
    Part,
    fit_to_text,
    holding,
    label,
    named,
    row,
    set_role,
)
from reliabn_gui.view.workspace import Workspace

_STARTS: dict[str, Start | None] = {
    "Nothing is known (uniform)": "uniform",
    "Jeffreys’ prior": "jeffreys",
    "The present numbers, as a weak prior": "present",
    "Keep the numbers exact": None,
}
_LEFT_TO_CHANCE = "(left to chance)"


class TestsDialog(Question):
    __test__ = False  # for pytest, which goes by the name

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        name: str,
        given: Mapping[str, str] | None = None,
    ) -> None:
        """`given` has states for the parents, if the counts are for one row."""
        model = workspace.model
        node, form = model.nodes[name], QFormLayout()
        form.setVerticalSpacing(8)
        fields = [_number_field(each) for each in ("k", "n")]
        state = named(DropDown(), "State counted")
        if len(node.states) == 2:
            state.addItems(sorted(node.states, key=lambda each: each not in node.failure_states))
            form.addRow(row(fields[0], label("of"), fields[1], label("were"), state, STRETCH))
        else:
            fields = [_number_field(each) for each in node.states]
            for each, field in zip(node.states, fields, strict=True):
                field.setPlaceholderText("0")
                form.addRow(label(each), field)
        age = _number_field("Age")
        if is_timed := model.nodes.depends_on_time([name]):
            age.setText(format_unambiguously(model.settings.time))
            form.addRow(
                row(label("Tested at the age of"), age, label(model.settings.unit), STRETCH)
            )
        controlled = QCheckBox("The parents were set to given states")
        parents, settings = _parent_choices(model, name, given or {})
        if parents:
            form.addRow(controlled)
            form.addRow(settings)
        start, exact = named(DropDown(), "Prior"), _exact_nodes(model, name)
        if exact:
            start.addItems(list(_STARTS))
            start.setCurrentIndex(_usual_start(model, name, False))
            form.addRow(label(f"Prior for {listed(exact, 2)}", wrap=False), start)
        status = label(wrap=True)
        content: list[Part] = [form, status]
        if not exact and (advice := idle_advice(model.nodes, [name])):
            content.append(label(advice, "warning", wrap=True))
        super().__init__(parent, f"Add tests of {node.title}", content, {"Add": self._add})
        self._workspace, self._node, self._exact = workspace, node, exact
        self.fields, self.state, self.start, self.status = fields, state, start, status
        self.age = age if is_timed else None
        self.controlled, self.parents, self._settings = controlled, parents, settings
        controlled.toggled.connect(self._propose_start)
        controlled.setChecked(given is not None)
        status.setMinimumHeight(2 * status.fontMetrics().height())
        for signal in (
            controlled.toggled,
            state.activated,
            *(field.textChanged for field in (*fields, age)),
            *(choice.activated for choice in parents.values()),
        ):
            signal.connect(lambda *_: self._update())
        self._update()
        fields[0].setFocus()

    def _propose_start(self, controlled: bool) -> None:
        model, name = self._workspace.model, self._node.name
        if self.start.currentIndex() == _usual_start(model, name, not controlled):
            self.start.setCurrentIndex(_usual_start(model, name, controlled))

    def _tally(self) -> Tally:
        texts, given = [field.text().strip() for field in self.fields], {}
        if self.controlled.isChecked():
            given = {n: c.currentText() for n, c in self.parents.items() if c.currentIndex()}
        if len(self._node.states) != 2:
            numbers = [parse_count(text or "0") for text in texts]
            counts, trials = dict(zip(self._node.states, numbers, strict=True)), sum(numbers)
        else:
            if "/" in texts[0] and not texts[1]:
                texts = [each.strip() for each in texts[0].split("/", 1)]
            if not all(texts):
                raise _Unfinished
            counts, trials = (
                {self.state.currentText(): parse_count(texts[0])},
                parse_count(texts[1]),
            )
        if not trials:
            raise _Unfinished
        age = None
        if self.age is not None:
            if not self.age.text().strip():
                raise ModelError(f"{self._node.name} depends on time, so the tests need an age.")
            age = parse_time(self.age.text(), self._workspace.model.settings.unit)
        return Tally(self._node.name, counts, trials, given, age).completed(self._node)

    def _update(self) -> None:
        self._settings.setVisible(bool(self.parents) and self.controlled.isChecked())
        try:
            tally = self._tally()
            found = listed(f"{count:,} {state}" for state, count in tally.counts.items())
            text, role = f"{tally.describe()}: {found}.", ""
            if tally.given:
                text += f" They say nothing about {counted(len(tally.given), 'set parent')}."
        except _Unfinished:
            text, role = (
                "Each test is of a fresh unit, on which only this node was observed.",
                "muted",
            )
        except ReliaBNError as error:
            text, role = str(error), "error"
        self.status.setText(text)
        set_role(self.status, role)
        self.buttons["Add"].setEnabled(not role)

    def _add(self) -> None:
        tally, start = self._tally(), _STARTS.get(self.start.currentText())

        def added(model: Model) -> Model:
            model = add_tally(model, name_to_append_to(model, f"{tally.node} tests", Tests), tally)
            return start_from(model, self._exact, start) if start else model

        edit_data(self._workspace, "Add Tests", added)


class _Unfinished(ModelError):
    """Nothing is wrong yet."""


def _number_field(name: str) -> QLineEdit:
    field = named(QLineEdit(), name)
    field.setPlaceholderText(name)
    fit_to_text(field, 90)
    return field


def _parent_choices(
    model: Model, name: str, given: Mapping[str, str]
) -> tuple[dict[str, DropDown], QScrollArea]:
    choices, form = {}, QFormLayout()
    form.setContentsMargins(22, 0, 0, 0)
    for parent in model.nodes.family(name).parents:
        choice = choices[parent.name] = named(DropDown(), parent.name)
        choice.addItems([_LEFT_TO_CHANCE, *parent.states])
        choice.setCurrentIndex(1 + parent.index(given.get(parent.name, parent.states[0])))
        form.addRow(label(parent.title), choice)
    area = QScrollArea(widgetResizable=True)
    area.setWidget(holding(form))
    area.setFixedHeight(min(form.sizeHint().height() + 4, 220))
    return choices, area


def _exact_nodes(model: Model, name: str) -> list[str]:
    """What needs a prior: the node's own exact rows, or with nothing uncertain, all behind it."""
    behind = model.nodes.with_ancestors([name])
    is_idle = not set(behind).intersection(model.nodes.with_doubt)
    return [
        each
        for each in (behind if is_idle else [name])
        if isinstance(own := model.nodes[each].definition, Numeric) and exact_rows(own.rows).any()
    ]


def _usual_start(model: Model, name: str, controlled: bool) -> int:
    """Typed numbers stay exact, unless the tests would then have nothing to teach."""
    exact = [model.nodes[each].definition for each in _exact_nodes(model, name)]
    blank = [
        own.rows.unassessed[exact_rows(own.rows)].all() for own in exact if isinstance(own, Numeric)
    ]
    is_idle = not set(model.nodes.with_ancestors([name])).intersection(model.nodes.with_doubt)
    wanted: Start | None = "uniform" if all(blank) else "present" if is_idle or controlled else None
    return list(_STARTS.values()).index(wanted)
