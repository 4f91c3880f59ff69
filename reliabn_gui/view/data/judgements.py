"""What the Data tab shows of experts: their weights, and a system prior."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTableWidgetItem, QWidget

from reliabn_gui.model.data.judgements import Melding, StatedRates
from reliabn_gui.model.life.parameter import describe
from reliabn_gui.model.life.units import format_time
from reliabn_gui.model.numbers import format_interval, format_level, format_probability
from reliabn_gui.model.wording import listed
from reliabn_gui.view.widgets import STRETCH, button, column, label, list_grid, row, tooltip


class ExpertWeights(QWidget):
    edit_wanted = Signal(str)
    """With the expert's name."""

    def __init__(self) -> None:
        super().__init__()
        self._experts: list[str] = []
        self.grid = list_grid("Weights of the experts")
        self.grid.setColumnCount(2)
        self.grid.setHorizontalHeaderLabels(["Expert", "Prior weight"])
        self.grid.verticalHeader().setDefaultSectionSize(25)
        self.grid.setTabKeyNavigation(False)
        tip = "How many lifetimes this expert’s rates are worth, before the data."
        self.edit = button("Edit Weight…", self._edit, tip=tip)
        self.grid.activated.connect(self._edit)
        self.setLayout(column(self.grid, row(STRETCH, self.edit), spacing=6))
        self.setFixedWidth(250)

    def show_weights(self, data: StatedRates) -> None:
        self._experts, current = list(data.weights), max(self.grid.currentRow(), 0)
        self.grid.setRowCount(len(self._experts))
        for place, (expert, weight) in enumerate(data.weights.items()):
            for side, text in enumerate((expert, describe(weight))):
                item = QTableWidgetItem(text)
                item.setToolTip(tooltip(text))
                self.grid.setItem(place, side, item)
        self.grid.setCurrentCell(min(current, len(self._experts) - 1), 0)
        self.edit.setEnabled(bool(self._experts))

    def _edit(self) -> None:
        self.edit_wanted.emit(self._experts[self.grid.currentRow()])


class MeldingSummary(QWidget):
    edit_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.text = label(wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.edit = button("Edit…", self.edit_wanted.emit)
        self.setLayout(column(self.text, row(self.edit, STRETCH), STRETCH, spacing=10, margin=4))

    def show_melding(self, data: Melding, unit: str, level: float) -> None:
        self.edit.setVisible(data.claim is not None)
        if (claim := data.claim) is None:
            self.text.setText("Its node or state has been removed, so it says nothing.")
            return
        age = "" if claim.age is None else f" at {format_time(claim.age, unit)}"
        experts = listed(filter(None, data.experts))
        stated = claim.distribution
        interval = format_interval(*stated.interval(level))
        self.text.setText(
            f"P({claim.node} = {claim.state}){age}, as stated{f' by {experts}' * bool(experts)}: "
            f"{format_probability(stated.mean)} ({format_level(level)}: {interval}), "
            f"{stated.describe()}.\nIt has the weight {1 - data.implied_weight:.4g}, and the prior "
            f"that the parts imply has {data.implied_weight:.4g}."
        )
