"""What else to score, and how to read a file that is ambiguous."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QWidget

from reliabn_gui.engine.decide.target import Target
from reliabn_gui.formats.data.choices import Choices, Outcome
from reliabn_gui.model.life.units import UNITS
from reliabn_gui.view.dialogs.nodes import NodeTicks
from reliabn_gui.view.dialogs.questions import Question
from reliabn_gui.view.widgets import DropDown, Part, label, named

_ONE_MEANS: dict[str, Outcome | None] = {
    "Not settled": None,
    "Failed": "failed",
    "Working": "working",
}
_AS_HEADED = "As the heading says"
_LIST_HEIGHT = 130


class Options(NamedTuple):
    also: tuple[Target, ...] = ()
    intervals: bool = False
    choices: Choices = Choices()


def ask_options(
    parent: QWidget, targets: list[Target], options: Options, then: Callable[[Options], object]
) -> None:
    choices = options.choices
    ticks = NodeTicks("Also score", [t.event for t in targets], [t.event for t in options.also])
    ticks.setFixedHeight(_LIST_HEIGHT)
    intervals = named(QCheckBox("With credible intervals, which is much slower"), "Intervals")
    intervals.setChecked(options.intervals)
    one_means, unit = named(DropDown(), "1 means"), named(DropDown(), "Unit of the ages")
    one_means.addItems(list(_ONE_MEANS))
    one_means.setCurrentIndex(list(_ONE_MEANS.values()).index(choices.one_outcome))
    unit.addItems([_AS_HEADED, *UNITS])
    unit.setCurrentText(choices.file_unit or _AS_HEADED)
    sheet = named(QLineEdit(choices.sheet or ""), "Sheet")
    sheet.setPlaceholderText("The one whose headings name nodes")
    columns = named(QLineEdit("; ".join(choices.columns)), "Columns")
    columns.setPlaceholderText("Tail=unit; Hours=age; P1=Pump")
    form = QFormLayout()
    form.addRow("1, yes and true mean", one_means)
    form.addRow("Unit of the ages", unit)
    form.addRow("Sheet", sheet)
    form.addRow("Columns", columns)

    def apply() -> None:
        chosen = Choices(
            one_means=_ONE_MEANS[one_means.currentText()],
            file_unit=unit.currentText() if unit.currentIndex() else None,
            sheet=sheet.text().strip() or None,
            columns=tuple(filter(None, map(str.strip, columns.text().split(";")))),
        )
        ticked = set(ticks.ticked())
        then(Options(tuple(t for t in targets if t.event in ticked), intervals.isChecked(), chosen))

    content: list[Part] = [label("Beside the target, also score:"), ticks, intervals, form]
    Question(parent, "Scoring a fleet", content, {"Apply": apply}).open()
