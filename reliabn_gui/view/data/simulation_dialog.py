"""Simulate records: how many, from which seed, and with which nodes hidden."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QFormLayout, QSpinBox, QWidget

from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.learning.simulation import simulate_fitted
from reliabn_gui.model.data.base import DataSet
from reliabn_gui.model.errors import ReliaBNError
from reliabn_gui.model.life.units import format_time
from reliabn_gui.model.limits import MAX_DATA_ROWS
from reliabn_gui.model.wording import counted
from reliabn_gui.view.data.adding import add_sets
from reliabn_gui.view.dialogs.nodes import NodeTicks
from reliabn_gui.view.dialogs.questions import Question
from reliabn_gui.view.widgets import Part, label, named
from reliabn_gui.view.workspace import Message, Workspace

_EXPLANATION = (
    "Draws independent units, with every uncertain number at its present mean and no evidence. "
    "The same seed gives the same records."
)


class SimulationDialog(Question):
    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        posterior: Posterior,
        export: Callable[[DataSet], object],
    ) -> None:
        count = named(QSpinBox(minimum=1, maximum=MAX_DATA_ROWS, singleStep=100), "Records")
        count.setValue(100)
        seed = named(QSpinBox(maximum=2**31 - 1), "Seed")
        hidden = NodeTicks("Hidden nodes", list(workspace.model.nodes), ())
        form = QFormLayout()
        is_dynamic = workspace.model.nodes.is_dynamic
        for text, widget in (
            ("Units" if is_dynamic else "Records", count),
            ("Seed", seed),
            ("Hide", hidden),
        ):
            form.addRow(text, widget)
        settings, explanation = workspace.model.settings, _EXPLANATION
        if workspace.model.nodes.timed:
            time = format_time(settings.time, settings.unit)
            explanation += f" They hold for the mission time, {time}, and get that age."
        if is_dynamic:
            slices = counted(settings.slicing.count, settings.slicing.name)
            explanation += f" Each unit gets a history of {slices}."
        content: list[Part] = [label(explanation, "muted", wrap=True), form]
        answers = {
            "Add as Data": lambda: self._simulate(self._add),
            "Save as CSV…": lambda: self._simulate(export),
        }
        super().__init__(parent, "Simulate records", content, answers)
        self._workspace, self._posterior, self._settings = workspace, posterior, settings
        self.count, self.seed, self.hidden = count, seed, hidden
        count.selectAll()

    def _simulate(self, then: Callable[[DataSet], object]) -> None:
        try:
            seed = self.seed.value()
            records = simulate_fitted(
                self._posterior, self.count.value(), self.hidden.ticked(), seed, self._settings
            )
        except ReliaBNError as error:
            self._workspace.say(Message(str(error), "error"))
        else:
            then(replace(records, notes=f"Simulated with seed {seed}; not real data."))

    def _add(self, records: DataSet) -> None:
        add_sets(self._workspace, "Simulate Records", {"Simulated": records})
