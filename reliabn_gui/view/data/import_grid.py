"""The first rows of a table to be imported, with a choice of role above each column."""

from functools import partial

import numpy as np
from PySide6.QtCore import QSize, QStringListModel, Qt, QTimer, Signal
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableWidget, QTableWidgetItem

from reliabn_gui.formats.data.choices import Role
from reliabn_gui.formats.data.headings import role_of
from reliabn_gui.formats.data.names import Names
from reliabn_gui.formats.data.preview import Preview
from reliabn_gui.formats.data.table import Table
from reliabn_gui.view.theme import Theme, color
from reliabn_gui.view.widgets import DropDown, named

_FIRST_ROWS = 100
_MOST_COLUMNS = 200
_LONGEST_TEXT = 200
_COLUMN_WIDTH = 146
_CHOOSER_HEIGHT = 28
_MARGIN = 4
_OUTCOMES = {Role("failures"): "Failures", Role("successes"): "Successes"}
_FOR_RECORDS = {Role("count"): "Count", Role("age"): "Age", **_OUTCOMES}
_FOR_TALLIES = {
    Role("node"): "Node",
    Role("trials"): "Trials",
    **_OUTCOMES,
    Role("age"): "Age",
    Role("run"): "Run",
}
_FOR_LIFETIMES = {
    Role("time"): "Time",
    Role("status"): "Status",
    Role("count"): "Count",
    Role("lower"): "Lower bound",
    Role("upper"): "Upper bound",
    Role("entry"): "Age at entry",
    Role("node"): "Node",
    Role("unit"): "Name of unit",
    Role("failures"): "Failures",
    Role("suspensions"): "Suspensions",
    Role("time-unit"): "Unit of time",
}
_FOR_RATES = {Role("expert"): "Expert", Role("node"): "Node", Role("rate"): "Rate"}


def chooser(name: str) -> DropDown:
    """A drop-down list that long names do not widen."""
    box = named(DropDown(placeholderText="Choose…"), name)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(8)
    box.setMaxVisibleItems(16)
    box.view().setMinimumWidth(190)
    return box


def chooser_style(theme: Theme, margin: int = 0) -> str:
    """Within a table, the theme would frame choosers as the cell that is being edited."""
    return (
        f"QComboBox {{ border: 1px solid {theme.outline}; border-radius: 6px;"
        f" margin: {margin}px 0; padding: 0 7px; }}"
        f"QComboBox:focus {{ border-color: {theme.accent}; }}"
    )


class _RoleHeader(QHeaderView):
    """Has room for a chooser below each heading."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.choosers: list[DropDown] = []
        self.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self.setDefaultSectionSize(_COLUMN_WIDTH)
        self.setMinimumSectionSize(70)
        self.setTextElideMode(Qt.TextElideMode.ElideRight)
        self.sectionResized.connect(self.place_choosers)
        self.geometriesChanged.connect(self.place_choosers)

    def sizeHint(self) -> QSize:
        return super().sizeHint() + QSize(0, _CHOOSER_HEIGHT + _MARGIN + 2)

    def place_choosers(self) -> None:
        top = self.sizeHint().height() - _CHOOSER_HEIGHT - _MARGIN - 2
        for place, box in enumerate(self.choosers):
            left, width = self.sectionViewportPosition(place), self.sectionSize(place)
            box.setGeometry(left + _MARGIN, top, width - 2 * _MARGIN, _CHOOSER_HEIGHT)


class PreviewGrid(QTableWidget):
    role_chosen = Signal(int, object)

    def __init__(self, names: Names, theme: Theme) -> None:
        super().__init__()
        self._names, self._theme = names, theme
        self._header = _RoleHeader()
        self._offered: list[Role] = []
        self._headings: object = None
        self._texts = QStringListModel(self)
        self.choosers = self._header.choosers
        self.setAccessibleName("Preview")
        self.setHorizontalHeader(self._header)
        self.setStyleSheet(chooser_style(theme))
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(26)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultAlignment(
            Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        )
        self.horizontalScrollBar().valueChanged.connect(self._header.place_choosers)

    def show_preview(self, preview: Preview) -> None:
        table = preview.table
        self.setColumnCount(min(len(table.headings), _MOST_COLUMNS) if table else 0)
        self._match_choosers()
        if table is None:
            self.setRowCount(0)
            return
        shown = range(self.columnCount())
        self.setHorizontalHeaderLabels([table.headings[p] or f"Column {p + 1}" for p in shown])
        self._show_roles(preview, table)
        self._show_rows(preview, table)
        self._header.place_choosers()
        used = [p for p, role in zip(shown, preview.roles, strict=False) if role.kind != "ignore"]
        if used and table.headings != self._headings:
            self._headings = table.headings
            QTimer.singleShot(0, self, lambda: self._bring_into_view(used[0]))

    def _bring_into_view(self, place: int) -> None:
        """Otherwise a wide file may open on nothing but columns that are ignored."""
        left = self._header.sectionPosition(place)
        if left + self.columnWidth(place) > self.viewport().width():
            self.horizontalScrollBar().setValue(left)

    def _match_choosers(self) -> None:
        while len(self.choosers) > self.columnCount():
            self.choosers.pop().deleteLater()
        for place in range(len(self.choosers), self.columnCount()):
            box = chooser(f"Role of column {place + 1}")
            box.setParent(self._header.viewport())
            box.setModel(self._texts)
            box.activated.connect(partial(self._choose, place))
            box.show()
            self.choosers.append(box)

    def _choose(self, place: int, index: int) -> None:
        self.role_chosen.emit(place, self._offered[index])

    def _show_roles(self, preview: Preview, table: Table) -> None:
        offered = {Role("ignore"): "Ignore"}
        if preview.layout == "lifetimes":
            offered |= _FOR_LIFETIMES
            offered |= {Role("life", name): f"Life of {name}" for name in self._names.nodes}
        elif preview.layout == "rates":
            offered |= _FOR_RATES
        elif preview.layout == "histories":
            offered |= {Role("unit"): "Name of unit", Role("slice"): "Number of slice"}
            offered |= {Role("states", name): f"State of {name}" for name in self._names.nodes}
            guesses = (role_of(heading, self._names) for heading in table.headings)
            numbered = (
                r for r in map(self._listed, [*guesses, *preview.roles]) if r.number is not None
            )
            offered |= {role: f"{role.name}@{role.number}" for role in numbered}
        elif preview.holds_tallies:
            offered |= _FOR_TALLIES
            offered |= {Role("tally", state): f"Count of {state}" for state in self._names.states}
            offered |= {Role("states", name): f"{name} set to" for name in self._names.nodes}
        else:
            offered |= _FOR_RECORDS
            offered |= {Role("states", name): f"State of {name}" for name in self._names.nodes}
        roles = [self._listed(role) for role in preview.roles[: self.columnCount()]]
        offered |= {r: f"Count of {r.name}" for r in roles if r.kind == "tally"}
        if list(offered) != self._offered:
            self._offered = list(offered)
            self._texts.setStringList(list(offered.values()))
        for box, role in zip(self.choosers, roles, strict=False):
            box.setCurrentIndex(self._offered.index(role) if role in offered else -1)

    def _listed(self, role: Role) -> Role:
        """The entry of the list that stands for it."""
        if role.kind == "tally":
            same = (s for s in self._names.states if s.casefold() == role.name.casefold())
            return Role("tally", next(same, role.name))
        return role._replace(yes_means=None)

    def _show_rows(self, preview: Preview, table: Table) -> None:
        sheet, theme = table.sheet, self._theme
        rows = [r for r in range(min(len(sheet.lines), _FIRST_ROWS)) if r != table.heading_row]
        faulty = preview.problem.line if preview.problem else None
        rows += [int(row) for row in np.flatnonzero(sheet.lines == faulty) if row >= _FIRST_ROWS]
        lines = sheet.lines[rows].tolist()
        kept = np.isin(lines, (table if preview.rows is None else preview.rows).lines)
        ignored = {place for place, role in enumerate(preview.roles) if role.kind == "ignore"}
        self.setRowCount(len(rows))
        self.setVerticalHeaderLabels([str(line) for line in lines])
        for number, row in enumerate(rows):
            for place, text in enumerate(sheet.row(row)[: self.columnCount()]):
                item = QTableWidgetItem(text[:_LONGEST_TEXT])
                if place in ignored or not kept[number]:
                    item.setForeground(color(theme.arc))
                if lines[number] == faulty:
                    item.setBackground(color(theme.error_fill))
                elif not kept[number]:
                    item.setBackground(color(theme.raised))
                self.setItem(number, place, item)
        if faulty in lines:
            self.scrollTo(self.model().index(lines.index(faulty), max(self.columnAt(0), 0)))
