"""The toolbar's slider, which sets the time for which all bars and whiskers hold."""

import math

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider, QWidget

from reliabn_gui.model.edits.time import set_time
from reliabn_gui.model.life.units import UNITS
from reliabn_gui.model.numbers import format_unambiguously, parse_number
from reliabn_gui.view.dialogs.time import open_time_settings
from reliabn_gui.view.editors.fields import LineField
from reliabn_gui.view.widgets import button, fit_to_text, label, named, row
from reliabn_gui.view.workspace import Workspace

_MOST_STEPS = 250


def round_step(end: float) -> float:
    """Between the slider's stops, so that they are round times."""
    unit = 10.0 ** math.floor(math.log10(end / _MOST_STEPS))
    return next(
        unit * factor for factor in (1, 2, 5, 10) if end <= _MOST_STEPS * unit * factor * 1.001
    )


def nearest_stop(time: float, end: float) -> float:
    step = round_step(end)
    return min(float(f"{round(time / step) * step:.12g}"), end)


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # a passing scroll must not edit the model


class MissionTime(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._end, self._moves = workspace, 1.0, 0
        self.slider = named(_Slider(Qt.Orientation.Horizontal), "Mission time")
        self.slider.setFixedWidth(120)
        self.field = LineField("Mission time", self._type)
        fit_to_text(self.field, 66)
        self.field.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.unit = button(
            "",
            lambda: open_time_settings(self.window(), workspace),
            "link",
            "Change the unit of time, or where the slider ends.",
        )
        layout = row(label("Mission time", "muted"), self.slider, self.field, self.unit, spacing=6)
        layout.setContentsMargins(14, 0, 0, 0)
        self.setLayout(layout)
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderPressed.connect(self._begin_move)
        self.slider.sliderReleased.connect(self._begin_move)
        workspace.document.changed.connect(self._refresh)
        self._refresh()

    def _begin_move(self) -> None:
        """Each drag is one step to undo, as is each run of key presses."""
        self._moves += 1
        self._refresh()

    def _slide(self, stop: int) -> None:
        time = nearest_stop(stop * round_step(self._end), self._end)
        self._workspace.edit(
            "Set Mission Time", lambda m: set_time(m, time), run=("time", self._moves)
        )

    def _type(self, text: str) -> None:
        self._workspace.edit("Set Mission Time", lambda m: set_time(m, parse_number(text)))

    def _refresh(self) -> None:
        settings = self._workspace.model.settings
        self.field.show_value(format_unambiguously(float(f"{settings.time:.8g}")))
        self.unit.setText(UNITS[settings.unit].symbol)
        if not self.slider.isSliderDown():  # its range must not shrink under the mouse
            self._end, step = settings.end, round_step(settings.end)
            with QSignalBlocker(self.slider):
                self.slider.setRange(0, math.ceil(self._end / step - 1e-9))
                self.slider.setValue(round(settings.time / step))
