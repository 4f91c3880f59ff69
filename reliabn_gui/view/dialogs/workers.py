"""The rows of the settings that say where big batches run."""

import os

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QSpinBox

from reliabn_gui.engine.parallel import MOST_JOBS, Workers
from reliabn_gui.view.widgets import label, named

_PLACES = ("In this program", "On this computer’s cores", "On a Dask cluster")
_HERE, _CORES, _CLUSTER = range(3)
_TRUST = (
    "Your model and data are sent to the cluster, and what it sends back can run code on this "
    "computer. Use only a cluster that you trust."
)


class WorkerRows(QObject):
    completed = Signal(bool)

    def __init__(self, form: QFormLayout, workers: Workers) -> None:
        super().__init__(form)
        self._form = form
        self._place = named(QComboBox(), "Where big batches run")
        self._place.addItems(_PLACES)
        self._place.setCurrentIndex(_CLUSTER if workers.scheduler else int(workers.jobs > 1))
        self._jobs = named(QSpinBox(minimum=2, maximum=MOST_JOBS), "Processes")
        self._jobs.setValue(workers.jobs if workers.jobs > 1 else os.cpu_count() or 2)
        self._address = named(QLineEdit(workers.scheduler), "Scheduler’s address")
        self._address.setPlaceholderText("tcp://HOST:8786")
        self._trust = label(_TRUST, "muted", wrap=True)
        form.addRow("Run fleets, scenarios and fits", self._place)
        form.addRow("Processes", self._jobs)
        form.addRow("Scheduler’s address", self._address)
        form.addRow(self._trust)
        self._place.currentIndexChanged.connect(self._follow)
        self._address.textChanged.connect(self._follow)
        self._follow()

    @property
    def workers(self) -> Workers:
        place = self._place.currentIndex()
        if place == _CLUSTER:
            return Workers(scheduler=self._address.text().strip())
        return Workers(self._jobs.value() if place == _CORES else 1)

    def _follow(self) -> None:
        place = self._place.currentIndex()
        self._form.setRowVisible(self._jobs, place == _CORES)
        self._form.setRowVisible(self._address, place == _CLUSTER)
        self._form.setRowVisible(self._trust, place == _CLUSTER)
        self.completed.emit(place != _CLUSTER or bool(self.workers.scheduler))
