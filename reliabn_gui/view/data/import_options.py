"""The settings of an import. Each shows the guess until the user changes it."""

from typing import Any

from PySide6.QtCore import QObject, QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QListWidget, QSpinBox, QWidget

from reliabn_gui.formats.data.choices import NO_HEADINGS, Choices, Layout, Outcome
from reliabn_gui.formats.data.delimited import SEPARATORS
from reliabn_gui.formats.data.preview import Preview
from reliabn_gui.model.life.units import UNITS
from reliabn_gui.model.limits import MAX_DATA_ROWS
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.view.data.import_grid import chooser
from reliabn_gui.view.widgets import DropDown, column, holding, label, named, row

_LAYOUTS: dict[Layout, str] = {
    "records": "Records: a row for each unit",
    "tests": "Separate tests of each node",
    "totals": "Sensor totals: the same trials",
    "lifetimes": "Lifetimes, exact or censored",
    "rates": "Experts’ failure rates",
    "histories": "Histories: units slice by slice",
}
_ONE_MEANS: dict[Outcome, str] = {"working": "Working", "failed": "Failed"}


class ImportOptions(QObject):
    """`of_table` goes above the preview, and `questions` beside it."""

    changed = Signal(object)
    """New values for fields of `Choices`."""

    def __init__(self, name: str, nodes: Nodes) -> None:
        super().__init__()
        self._fields: dict[QWidget, QWidget] = {}
        self.name = named(QLineEdit(name), "Name")
        layouts = {k: text for k, text in _LAYOUTS.items() if k != "histories" or nodes.is_dynamic}
        self.layout = self._chooser("Layout", "layout", layouts)
        self.layout.setMinimumWidth(240)
        self.sheet = chooser("Sheet")
        self.sheet.setMinimumWidth(150)
        self.sheet.textActivated.connect(
            lambda text: self._change(sheet=text, heading_line=None, roles={})
        )
        self.separator = self._chooser("Separator", "separator", SEPARATORS, roles={})
        self.heading_line = named(QSpinBox(), "Headings in line")
        self.heading_line.setRange(NO_HEADINGS, MAX_DATA_ROWS)
        self.heading_line.setSpecialValueText("None")
        self.heading_line.valueChanged.connect(lambda line: self._change(heading_line=line))
        self.one_means = self._chooser("1, yes and true mean", "one_means", _ONE_MEANS)
        self.tested = self._chooser("Node that was tested", "node", {n: n for n in nodes})
        self.time_unit = self._chooser(
            "The file’s unit of time", "file_unit", {u: u for u in UNITS}
        )
        self.first_slice = named(QSpinBox(), "The file’s number for the first slice (new unit)")
        self.first_slice.setRange(0, 10**9)
        self.first_slice.valueChanged.connect(lambda number: self._change(first_slice=number))
        self.selected = QCheckBox("Logged only because something failed")
        self.causes = named(QListWidget(), "At least one of these had failed")
        self.causes.setUniformItemSizes(True)
        self.causes.setFixedHeight(112)
        self._failing = [name for name, node in nodes.items() if node.failure_states]
        self.selected.toggled.connect(self._select)
        self.causes.itemChanged.connect(self._select)

        above = (self.name, self.layout, self.sheet, self.separator, self.heading_line)
        self.of_table = row(*map(self._field, above), spacing=12)
        self.of_table.setStretch(0, 1)
        self.name.ensurePolished()
        for field in above:
            field.setFixedHeight(self.name.sizeHint().height())
        self.questions = column(
            self._field(self.one_means),
            self._field(self.tested),
            self._field(self.time_unit),
            self._field(self.first_slice),
            self.selected,
            self._field(self.causes),
            spacing=10,
        )
        asked = (self.one_means, self.tested, self.time_unit, self.first_slice, self.causes)
        for widget in (self.sheet, self.separator, *asked):
            self._fields[widget].hide()
        self.selected.hide()

    @property
    def awaits_cause(self) -> bool:
        return not self.selected.isHidden() and self.selected.isChecked() and not self._causes()

    def show_preview(self, preview: Preview, choices: Choices) -> None:
        table = preview.table
        if self.sheet.count() != len(preview.sheet_names):
            self.sheet.addItems(preview.sheet_names)
        self.sheet.setCurrentIndex(self.sheet.findText(table.sheet.name) if table else -1)
        separator = table.sheet.separator if table else choices.separator
        _show(self.separator, separator)
        _show(self.layout, preview.layout)
        _show(self.tested, preview.tested or choices.node)
        if choices.heading_line is None:
            with QSignalBlocker(self.heading_line):
                self.heading_line.setValue((table and table.heading_line) or NO_HEADINGS)
        if preview.clock:
            _show(self.time_unit, preview.clock.file_unit or choices.model_unit)
        working = "Censored (still working)" if preview.layout == "lifetimes" else "Working"
        self.one_means.setItemText(self.one_means.findData("working"), working)
        are_records = preview.layout == "records"
        for widget, wanted in (
            (self.sheet, bool(preview.sheet_names)),
            (self.separator, not preview.sheet_names),
            (self.one_means, any(each.is_binary for each in preview.spellings)),
            (self.tested, preview.needs_node),
            (self.time_unit, preview.clock is not None),
            (self.first_slice, preview.layout == "histories"),
            (self.causes, are_records and self.selected.isChecked()),
        ):
            self._fields[widget].setVisible(wanted)
        self.selected.setVisible(are_records)

    def _field(self, widget: QWidget) -> QWidget:
        caption = label(widget.accessibleName(), "muted")
        self._fields[widget] = holding(column(caption, widget, spacing=3))
        return self._fields[widget]

    def _chooser(self, name: str, field: str, options: dict[Any, str], **also: object) -> DropDown:
        box = chooser(name)
        for value, text in options.items():
            box.addItem(text, value)
        box.activated.connect(lambda index: self._change(**{field: box.itemData(index)}, **also))
        return box

    def _change(self, **fields: object) -> None:
        self.changed.emit(fields)

    def _causes(self) -> tuple[str, ...]:
        items = map(self.causes.item, range(self.causes.count()))
        return tuple(item.text() for item in items if item.checkState() == Qt.CheckState.Checked)

    def _select(self) -> None:
        if not self.causes.count():
            with QSignalBlocker(self.causes):
                self.causes.addItems(self._failing)
                for index in range(self.causes.count()):
                    self.causes.item(index).setCheckState(Qt.CheckState.Unchecked)
        self._change(logged_if=self._causes() if self.selected.isChecked() else ())


def _show(box: DropDown, value: str | None) -> None:
    box.setCurrentIndex(-1 if value is None else box.findData(value))
