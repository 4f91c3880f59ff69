"""The spreadsheet-like grid: selection, keys, cell editors and sizes."""

from PySide6.QtCore import QAbstractItemModel, QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QComboBox,
    QLineEdit,
    QSizePolicy,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from reliabn_gui.view.editors.grid_headers import (
    PADDING,
    ROW_HEIGHT,
    TEXT_SIZE,
    Corner,
    LabelHeader,
)
from reliabn_gui.view.editors.grid_model import GridModel, Index
from reliabn_gui.view.editors.sheets import Area, ChoiceSheet
from reliabn_gui.view.text import text_width
from reliabn_gui.view.theme import font

_SAMPLED_ROWS = 64
_LEAST_CELL, _MOST_CELL, _LEAST_SUM = 62, 160, 42
_MOST_LABEL = 150
_STACKED_LABEL_HEIGHT = 20


class _CellEditor(QStyledItemDelegate):
    def __init__(self, grid: GridModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._grid = grid

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        if not isinstance(self._grid.sheet, ChoiceSheet):
            return QLineEdit(parent, alignment=Qt.AlignmentFlag.AlignRight)
        choice = QComboBox(parent)
        choice.addItems(self._grid.sheet.family.child.states)
        choice.activated.connect(lambda: self._chosen(choice))
        QTimer.singleShot(0, choice, choice.showPopup)
        return choice

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        """Opening and closing an editor changes nothing."""
        if isinstance(editor, QLineEdit) and editor.isModified():
            editor.setModified(False)
            model.setData(index, editor.text())
        elif isinstance(editor, QComboBox) and editor.property("chosen"):
            model.setData(index, editor.currentText())

    def _chosen(self, choice: QComboBox) -> None:
        choice.setProperty("chosen", True)
        self.commitData.emit(choice)
        self.closeEditor.emit(choice)


class GridView(QTableView):
    copy_wanted = Signal()
    paste_wanted = Signal()

    def __init__(self, grid: GridModel) -> None:
        super().__init__()
        self.grid = grid
        self.entry_refused = False
        """Set by the owner, so that Enter and Tab stay on a cell whose text was not accepted."""
        self._side = LabelHeader(Qt.Orientation.Vertical, grid, self)
        self._corner = Corner(grid, self._side, self)
        self.setVerticalHeader(self._side)
        self.setHorizontalHeader(LabelHeader(Qt.Orientation.Horizontal, grid, self))
        self.setModel(grid)
        self.setItemDelegate(_CellEditor(grid, self))
        self.setAccessibleName("Table")
        self.setFont(font(TEXT_SIZE))
        self.setWordWrap(False)
        # Cut at the end, 1.23456789e-9 would read as 1.23.
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setEditTriggers(self.editTriggers() | QTableView.EditTrigger.SelectedClicked)
        self._side.setSectionResizeMode(LabelHeader.ResizeMode.Fixed)
        self._side.setDefaultSectionSize(ROW_HEIGHT)
        self.horizontalHeader().setMinimumSectionSize(_LEAST_SUM)

    def areas(self) -> list[Area]:
        grid, areas = self.grid, []
        columns = len(grid.sheet.columns) if grid.sheet else 0
        for block in self.selectionModel().selection():  # type: ignore[attr-defined]
            (top, left), (bottom, right) = (
                grid.position(block.topLeft()),
                grid.position(block.bottomRight()),
            )
            if left < columns:
                areas.append(
                    Area(grid.rows[top : bottom + 1], range(left, min(right + 1, columns)))
                )
        return areas

    def fit_sections(self) -> None:
        """Size the headers and columns from a sample of the rows."""
        grid, top = self.grid, self.horizontalHeader()
        if grid.sheet is None:
            return
        step = (
            max(len(grid.rows) // _SAMPLED_ROWS, 1) | 1
        )  # odd, to meet every state of a binary parent
        places = [*range(0, len(grid.rows), step)[: 2 * _SAMPLED_ROWS], *range(len(grid.rows))[-1:]]
        rows = range(grid.rowCount()) if grid.transposed else places
        room = (
            self.width()
            - 2 * self.frameWidth()
            - self.verticalScrollBar().sizeHint().width() * self.verticalScrollBar().isVisible()
        )

        def needed(columns: list[int]) -> int:
            texts = [str(grid.index(row, column).data()) for row in rows for column in columns]
            texts += [
                label.text for c in columns for label in grid.labels(Qt.Orientation.Horizontal, c)
            ]
            widest = max((text_width(text, TEXT_SIZE, True) for text in texts), default=0)
            return min(int(widest) + 2 * PADDING, _MOST_CELL)

        if grid.transposed:
            top.setDefaultSectionSize(max(needed(places), _LEAST_CELL))
            self._fit_side(list(rows), room / 2)
        else:
            count = len(grid.sheet.columns)
            widths = [max(needed([column]), _LEAST_CELL) for column in range(count)]
            sums = [max(needed([count]), _LEAST_SUM)] if grid.sheet.has_sums else []
            self._fit_side(places, max(room - sum(widths + sums), room * 0.55))
            spare = max(room - self._side.maximumWidth() - sum(widths + sums), 0)
            for column, width in enumerate([width + spare // count for width in widths] + sums):
                top.resizeSection(column, width + (spare % count if column == 0 else 0))
        stacked = len(grid.sheet.layout.headings) if grid.transposed else 1
        top.setFixedHeight(max(stacked * _STACKED_LABEL_HEIGHT, ROW_HEIGHT))
        self.updateGeometries()
        for part in (self._corner, self._side.viewport(), top.viewport()):
            part.update()

    def updateGeometries(self) -> None:
        super().updateGeometries()
        edge, top = self.frameWidth(), self.horizontalHeader()
        self._corner.setGeometry(edge, edge, self._side.width(), top.height())
        self._corner.raise_()
        overflow = self.horizontalScrollBar().sizeHint().height() * (
            top.length() > self.viewport().width()
        )
        whole = top.height() + self._side.length() + 2 * edge + overflow
        self.setMaximumHeight(min(whole, 10_000))
        self.setMinimumHeight(min(whole, 110))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.fit_sections()

    def event(self, event: QEvent) -> bool:
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.ShortcutOverride
            and self._is_own(event)
        ):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_editing = self.state() == QTableView.State.EditingState
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_wanted.emit()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste_wanted.emit()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not is_editing:
            self.edit(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """As in a spreadsheet, Enter moves down and Tab right, without opening the next cell."""
        hints, moves = QAbstractItemDelegate.EndEditHint, QTableView.CursorAction
        super().closeEditor(editor, hints.NoHint)
        move = {
            hints.SubmitModelCache: moves.MoveDown,
            hints.EditNextItem: moves.MoveNext,
            hints.EditPreviousItem: moves.MovePrevious,
        }.get(hint)
        if move is not None and not self.entry_refused:
            following = self.moveCursor(move, Qt.KeyboardModifier.NoModifier)
            if following.isValid():
                self.setCurrentIndex(following)

    def _is_own(self, event: QKeyEvent) -> bool:
        keys = QKeySequence.StandardKey
        return any(map(event.matches, (keys.Copy, keys.Paste, keys.SelectAll)))

    def _fit_side(self, sections: list[int], room: float) -> None:
        grid = self.grid
        assert grid.sheet is not None
        headings = grid.sheet.layout.headings
        lines = [
            [label.text for label in grid.labels(Qt.Orientation.Vertical, s)] for s in sections
        ]
        lines += [[heading] for heading in headings] if grid.transposed else [list(headings)]
        widths = [
            min(max(text_width(text, TEXT_SIZE, True) for text in texts) + PADDING + 4, _MOST_LABEL)
            for texts in zip(*lines, strict=True)
        ]
        squeeze = min(1, room / max(sum(widths) + 3, 1))
        self._side.widths = [width * squeeze for width in widths]
        self._side.setFixedWidth(int(sum(self._side.widths)) + 3 * bool(widths))
