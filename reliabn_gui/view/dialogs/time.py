"""The unit of time, and where the time axis ends."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QWidget

from reliabn_gui.model.edits.time import set_time_unit
from reliabn_gui.model.errors import ReliaBNError
from reliabn_gui.model.life.units import UNITS, format_time
from reliabn_gui.model.model import Model
from reliabn_gui.model.numbers import format_unambiguously, parse_number
from reliabn_gui.view.dialogs.questions import Question
from reliabn_gui.view.widgets import DropDown, label, named, row, set_role
from reliabn_gui.view.workspace import Workspace


class TimeDialog(Question):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        self._model, settings = workspace.model, workspace.model.settings
        self.horizon = named(
            QLineEdit(format_unambiguously(settings.horizon)), "End of the time axis"
        )
        self.unit = named(DropDown(maxVisibleItems=len(UNITS)), "Unit of time")
        self.unit.addItems(list(UNITS))
        self.unit.setCurrentText(settings.unit)
        self.convert = QCheckBox("Convert all times, rates, priors and data")
        self.convert.setChecked(True)
        self.status = label(wrap=True)
        self.status.setMinimumHeight(3 * self.status.fontMetrics().lineSpacing())
        form = QFormLayout()
        form.addRow("Slider and curves end at", row(self.horizon, label(settings.unit, "muted")))
        form.addRow("Unit of time", self.unit)
        form.addRow("", self.convert)
        answers = {"Apply": lambda: workspace.edit("Change Time", self._changed)}
        super().__init__(parent, "Time", [form, self.status], answers)
        for signal in (
            self.horizon.textChanged,
            self.unit.currentIndexChanged,
            self.convert.toggled,
        ):
            signal.connect(self._show_effect)
        self.horizon.selectAll()
        self._show_effect()

    def _changed(self, model: Model) -> Model:
        settings = replace(model.settings, horizon=parse_number(self.horizon.text()))
        unit, convert = self.unit.currentText(), self.convert.isChecked()
        return set_time_unit(replace(model, settings=settings), unit, convert=convert)

    def _show_effect(self) -> None:
        before, role = self._model.settings, "muted"
        self.convert.setEnabled(self.unit.currentText() != before.unit)
        try:
            after = self._changed(self._model).settings
            text = "Every time, rate and age in the model is in this one unit."
            if after.unit != before.unit and self.convert.isChecked():
                times = (format_time(each.time, each.unit) for each in (before, after))
                text = f"The mission time goes from {' to '.join(times)}. No result changes."
            elif after.unit != before.unit:
                text, role = f"All numbers stay as they are, and now mean {after.unit}.", "warning"
        except ReliaBNError as error:
            text, role = str(error), "error"
        self.status.setText(text)
        set_role(self.status, role)
        self.buttons["Apply"].setEnabled(role != "error")


def open_time_settings(parent: QWidget, workspace: Workspace) -> None:
    TimeDialog(parent, workspace).open()
