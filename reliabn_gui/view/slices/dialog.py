"""How many slices there are, and what one stands for."""

from dataclasses import replace

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from reliabn_gui.model.edits.slices import set_slicing
from reliabn_gui.model.errors import ModelError, ReliaBNError
from reliabn_gui.model.model import Model
from reliabn_gui.model.numbers import format_unambiguously, parse_number
from reliabn_gui.model.slicing import Slicing
from reliabn_gui.view.dialogs.questions import Question
from reliabn_gui.view.widgets import label, named, row, set_role
from reliabn_gui.view.workspace import Workspace


def whole_number(text: str, what: str) -> int:
    if not text.strip().isdecimal() or len(text) > 12:
        raise ModelError(f"{what} must be a whole number, in digits alone.")
    return int(text)


class SlicesDialog(Question):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        self._model, settings = workspace.model, workspace.model.settings
        slicing = settings.slicing
        self.count = named(QLineEdit(str(slicing.count)), "Number of slices")
        self.name = named(QLineEdit(slicing.name), "What a slice is called")
        length = format_unambiguously(slicing.length) if slicing.length else ""
        self.length = named(QLineEdit(length, placeholderText="optional"), "Length of a slice")
        self.status = label(wrap=True)
        self.status.setMinimumHeight(4 * self.status.fontMetrics().lineSpacing())
        form = QFormLayout()
        form.addRow("Number of slices", self.count)
        form.addRow("A slice is one", self.name)
        form.addRow("It lasts", row(self.length, label(settings.unit, "muted")))
        answers = {"Apply": lambda: workspace.edit("Change Slices", self._changed)}
        super().__init__(parent, "Slices", [form, self.status], answers)
        for field in (self.count, self.name, self.length):
            field.textChanged.connect(self._show_effect)
        self.count.selectAll()
        self._show_effect()

    def _changed(self, model: Model) -> Model:
        length = self.length.text().strip()
        slicing = Slicing(
            count=whole_number(self.count.text(), "The number of slices"),
            name=self.name.text().strip(),
            length=parse_number(length) if length else None,
        )
        shown = min(model.settings.slicing.shown, slicing.count - 1)
        return set_slicing(model, replace(slicing, shown=shown))

    def _show_effect(self) -> None:
        try:
            settings = self._changed(self._model).settings
            slicing, role = settings.slicing, "muted"
            last = slicing.describe(slicing.count - 1, settings.unit)
            text = f"They run from {slicing.name} 0, the start, to {last}."
            if slicing.length:
                text += " The length labels the slices, and changes no table."
            if not self._model.nodes.is_dynamic:
                text += " This matters once an arc comes from the previous slice."
        except ReliaBNError as error:
            text, role = str(error), "error"
        self.status.setText(text)
        set_role(self.status, role)
        self.buttons["Apply"].setEnabled(role != "error")
