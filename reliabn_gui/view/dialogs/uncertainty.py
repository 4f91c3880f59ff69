"""The equivalent sample size, and the model's settings for intervals."""

import math
from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QFormLayout, QLineEdit, QSpinBox, QWidget

from reliabn_gui.engine.elicitation.feedback import format_count
from reliabn_gui.engine.elicitation.method import Field, Form
from reliabn_gui.model.definitions.gridded import Numeric
from reliabn_gui.model.edits.priors import set_sample_size
from reliabn_gui.model.errors import ReliaBNError
from reliabn_gui.model.model import Model
from reliabn_gui.model.numbers import format_interval, format_level, format_probability
from reliabn_gui.model.priors.beta import LEAST_SHAPE, Beta
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.wording import listed
from reliabn_gui.view.dialogs.questions import Question
from reliabn_gui.view.widgets import DropDown, Part, label, named, set_role
from reliabn_gui.view.workspace import Workspace

_EXPLANATION = (
    "Makes each row as uncertain as if its numbers came from this many tests. {} "
    "Rows that were elicited keep their own answers, and zeros stay impossible."
)
_MEANS_STAY = "No belief moves."
_MEANS_MOVE = "The rows keep their means, but beliefs can move."
_EXAMPLES = (0.1, 0.001)
_FEWEST_EVENTS = 0.1


def _too_rare(model: Model, names: list[str] | None, size: float) -> str:
    """A warning if so few tests would hardly ever show the rarest state that they are to cover."""
    rarest: dict[str, float] = {}
    for name in model.nodes if names is None else names:
        if isinstance(definition := model.nodes[name].definition, Numeric):
            values = definition.rows.values[definition.rows.doubts.prior_of == NONE]
            p = float(np.min(values, where=values > 0, initial=1))
            if p <= 0.5 and size * p < _FEWEST_EVENTS:
                rarest[name] = p
    if not rarest:
        return ""
    p = min(rarest.values())
    low, high = Beta(max(size * p, LEAST_SHAPE), size * (1 - p)).interval(model.settings.level)
    return (
        f"Too few tests for the rare states of {listed(rarest, 3)}: {format_probability(p, 3)} "
        f"would mean {format_interval(low, high)}"
        f"{', a whisker wholly below its bar' if high < p else ''}. "
        f"Elicit such rows, or give them about {format_count(1 / max(p, 1e-300))} tests or more."
    )


class SampleSizeDialog(Question):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        nodes = workspace.model.nodes
        selected = [
            name
            for name in workspace.selection.nodes
            if isinstance(nodes[name].definition, Numeric)
        ]
        scope, size, status = named(DropDown(), "Apply to"), QLineEdit("100"), label(wrap=True)
        scope.addItems([listed(selected, 3)] * bool(selected) + ["The whole network"])
        caution = label(role="warning", wrap=True)
        # One draw serves all slices, and data teach the rows that become uncertain.
        may_move = nodes.is_dynamic or workspace.model.included_data
        form = QFormLayout()
        form.addRow("Worth, in tests", size)
        form.addRow("Apply to", scope)
        answers = {
            "Apply": lambda: self._apply(self._size()),
            "Make Exact Again": lambda: self._apply(math.inf),
        }
        super().__init__(
            parent,
            "Equivalent sample size",
            [
                label(
                    _EXPLANATION.format(_MEANS_MOVE if may_move else _MEANS_STAY),
                    "muted",
                    wrap=True,
                ),
                form,
                status,
                caution,
            ],
            answers,
        )
        self._workspace, self._selected = workspace, selected
        self.scope, self.tests, self.status, self.caution = scope, size, status, caution
        caution.setMinimumHeight(4 * caution.fontMetrics().height())
        scope.currentIndexChanged.connect(self._update)
        status.setMinimumHeight(3 * status.fontMetrics().height())
        size.textChanged.connect(self._update)
        size.selectAll()
        self._update()

    def _size(self) -> float:
        return Form([Field("n", "Worth, in tests")], {"n": self.tests.text()}).positive("n")

    def _update(self) -> None:
        level, role = self._workspace.model.settings.level, ""
        self.caution.clear()
        try:
            size = self._size()
            ranges = (
                f"{p:g} means {format_interval(*Beta(size * p, size * (1 - p)).interval(level))}"
                for p in _EXAMPLES
            )
            text = f"With {format_level(level)} credibility:\n" + "\n".join(ranges)
            self.caution.setText(_too_rare(self._workspace.model, self._names(), size))
        except ReliaBNError as error:
            text, role = str(error), "error"
        self.status.setText(text)
        set_role(self.status, role)
        self.buttons["Apply"].setEnabled(not role)

    def _names(self) -> list[str] | None:
        return self._selected if self.scope.currentIndex() < self.scope.count() - 1 else None

    def _apply(self, size: float) -> None:
        names = self._names()
        self._workspace.edit("Set Sample Size", lambda model: set_sample_size(model, size, names))


def edit_interval_settings(parent: QWidget, workspace: Workspace) -> None:
    settings = workspace.model.settings
    level = QLineEdit(format_level(settings.level))
    draws = QSpinBox(minimum=100, maximum=1_000_000, singleStep=1000, value=settings.draws)
    seed = QSpinBox(maximum=2**31 - 1, value=min(settings.seed, 2**31 - 1))
    form = QFormLayout()
    for text, widget in (("Level", level), ("Draws", draws), ("Seed", seed)):
        form.addRow(text, widget)
    level.selectAll()

    def changed(model: Model) -> Model:
        chosen = Form([Field("level", "Level")], {"level": level.text()}).confidence("level")
        return replace(
            model,
            settings=replace(model.settings, level=chosen, draws=draws.value(), seed=seed.value()),
        )

    text = "These are saved with the model, so that it always shows the same whiskers."
    content: list[Part] = [label(text, "muted", wrap=True), form]
    Question(
        parent,
        "Credible intervals",
        content,
        {"Apply": lambda: workspace.edit("Change Intervals", changed)},
    ).open()
