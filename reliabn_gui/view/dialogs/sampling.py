"""Switching between exact beliefs and sampled ones."""

from PySide6.QtWidgets import QFormLayout, QSpinBox, QWidget

from reliabn_gui.model.limits import USUAL_SAMPLES
from reliabn_gui.view.dialogs.questions import Question
from reliabn_gui.view.widgets import label
from reliabn_gui.view.workspace import Workspace

_EXPLANATION = (
    "For a network that is too large for exact inference. The beliefs then have standard errors "
    "and no whiskers, and rare states may be missed. Four times the samples halve the errors."
)


def edit_sampling(parent: QWidget, workspace: Workspace) -> None:
    count = QSpinBox(minimum=1000, maximum=10**8, singleStep=USUAL_SAMPLES)
    count.setGroupSeparatorShown(True)
    count.setValue(workspace.model.settings.samples or USUAL_SAMPLES)
    form = QFormLayout()
    form.addRow("Samples", count)
    answers = {
        "Sample": lambda: workspace.set_samples(count.value()),
        "Compute Exactly": lambda: workspace.set_samples(0),
    }
    Question(
        parent, "Approximate by sampling", [label(_EXPLANATION, "muted", wrap=True), form], answers
    ).open()
