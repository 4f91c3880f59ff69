"""The settings that belong to no model."""

from PySide6.QtWidgets import QFormLayout, QSpinBox, QWidget

from reliabn_gui.view.dialogs.questions import Question
from reliabn_gui.view.dialogs.workers import WorkerRows
from reliabn_gui.view.workspace import Workspace

_MEGABYTE = 10**6


def edit_settings(parent: QWidget, workspace: Workspace) -> None:
    preferences = workspace.preferences
    digits = QSpinBox(minimum=2, maximum=8, value=preferences.look.digits)
    memory = QSpinBox(minimum=1, maximum=2_000_000, singleStep=500, suffix=" MB")
    memory.setValue(preferences.memory_limit // _MEGABYTE)
    form = QFormLayout()
    form.addRow("Significant digits of beliefs", digits)
    form.addRow("Memory limit for inference", memory)
    rows = WorkerRows(form, preferences.workers)

    def apply() -> None:
        preferences.change_look(digits=digits.value())
        preferences.set_memory_limit(memory.value() * _MEGABYTE)
        preferences.set_workers(rows.workers)
        workspace.dismiss()
        workspace.results.recompute()

    dialog = Question(parent, "Settings", [form], {"Apply": apply})
    rows.completed.connect(dialog.buttons["Apply"].setEnabled)
    dialog.open()
