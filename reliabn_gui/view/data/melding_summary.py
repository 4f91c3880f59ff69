"""A system prior in the Data tab, where other data sets have a grid."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from reliabn_gui.model.data.judgements import Melding
from reliabn_gui.model.life.units import format_time
from reliabn_gui.model.numbers import format_interval, format_level, format_probability
from reliabn_gui.model.wording import listed
from reliabn_gui.view.widgets import STRETCH, button, column, label, row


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
