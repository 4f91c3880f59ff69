"""The Inspections tab: the findings of every slice in one grid."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QModelIndex, QPoint
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from reliabn_gui.model.errors import ReliaBNError
from reliabn_gui.model.findings import Finding, Forced, Observed, RuledOut
from reliabn_gui.view import editing
from reliabn_gui.view.document import Selection
from reliabn_gui.view.prognosis.findings_grid import FindingsGrid
from reliabn_gui.view.widgets import (
    STRETCH,
    add_item,
    button,
    clear_menu,
    column,
    label,
    row,
    set_role,
)
from reliabn_gui.view.workspace import Workspace

_OBSERVE, _FORCE, _RULE_OUT = "Observe", "Force", "Rule Out"
_TIPS = {
    _OBSERVE: "The state that was seen.",
    _FORCE: "A state that was set, as by a repair. It says nothing about earlier slices.",
    _RULE_OUT: "A state that the node was not in.",
}
_HINT = "Type a state, or double-click. “set” before it is a repair; “not” rules it out."


class InspectionsPanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.grid, self.status = FindingsGrid(workspace), label(_HINT, "muted", wrap=True)
        self.buttons: dict[str, QPushButton] = {}
        for way, tip in _TIPS.items():
            menu, self.buttons[way] = QMenu(self), QPushButton(f"{way}…")
            self.buttons[way].setToolTip(tip)
            menu.aboutToShow.connect(partial(self._refill, menu, way))
            self.buttons[way].setMenu(menu)
        self.clear = button("Clear", self._clear, tip="Retract the findings in the selected cells.")
        self._menu = QMenu(self)
        layout = column(
            row(*self.buttons.values(), self.clear, STRETCH), self.grid, self.status, spacing=6
        )
        layout.setContentsMargins(12, 8, 12, 8)
        self.setLayout(layout)

        self.grid.refused.connect(self._say)
        self.grid.customContextMenuRequested.connect(self._pop_up)
        self.grid.doubleClicked.connect(self._pop_up_below)
        self.grid.selectionModel().currentChanged.connect(self._enable)
        self.grid.horizontalHeader().sectionClicked.connect(self._show_slice)
        self.grid.verticalHeader().sectionClicked.connect(self._select_node)
        workspace.document.changed.connect(self._refresh)
        workspace.preferences.look_changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if self.isVisible():
            self.grid.follow()
            self._say("")
            self._enable()

    def _say(self, refusal: str) -> None:
        self.status.setText(refusal or _HINT)
        set_role(self.status, "error" if refusal else "muted")

    def _current(self) -> tuple[int, int] | None:
        index = self.grid.currentIndex()
        cell = (index.row(), index.column())
        return cell if index.isValid() and self.grid.is_editable(*cell) else None

    def _enable(self) -> None:
        for each in self.buttons.values():
            each.setEnabled(self._current() is not None)

    def _refill(self, menu: QMenu, way: str) -> None:
        clear_menu(menu)
        self._add_states(menu, way)

    def _add_states(self, menu: QMenu, way: str) -> None:
        """Choosing what is ticked takes it back."""
        if (cell := self._current()) is None:
            return
        now = self.grid.sheet.finding(*cell)
        excluded = now.states if isinstance(now, RuledOut) else frozenset()
        for state in self.grid.sheet.nodes[cell[0]].states:
            finding: Finding | None = Observed(state) if way == _OBSERVE else Forced(state)
            is_ticked = state in excluded if way == _RULE_OUT else finding == now
            if way == _RULE_OUT:
                finding = RuledOut(*rest) if (rest := excluded ^ {state}) else None
            elif is_ticked:
                finding = None
            add_item(menu, state, partial(self._set, way, cell, finding), is_ticked)

    def _set(self, way: str, current: tuple[int, int], finding: Finding | None) -> None:
        """In every selected cell of the current row."""

        def enter() -> None:
            cells = [cell for cell in self.grid.selected_cells() if cell[0] == current[0]]
            self.grid.set_findings(way, dict.fromkeys([current, *cells], finding))

        self._attempt(enter)

    def _clear(self) -> None:
        self._attempt(self.grid.delete)

    def _attempt(self, act: Callable[[], None]) -> None:
        try:
            act()
        except ReliaBNError as error:
            self._say(str(error))
        self.grid.setFocus()

    def _pop_up_below(self, index: QModelIndex) -> None:
        self._offer(self.grid.visualRect(index).bottomLeft())

    def _pop_up(self, point: QPoint) -> None:
        if self.grid.indexAt(point).isValid():
            self._offer(point)

    def _offer(self, point: QPoint) -> None:
        if self._current() is None:
            return
        self._refill(self._menu, _OBSERVE)
        self._menu.addSeparator()
        for way in (_FORCE, _RULE_OUT):
            self._add_states(self._menu.addMenu(way), way)
        add_item(self._menu, "Clear", self._clear)
        self._menu.popup(self.grid.viewport().mapToGlobal(point))

    def _show_slice(self, section: int) -> None:
        if (number := section - self.grid.sheet.first) >= 0:
            editing.show_slice(self._workspace, number, "picked slice")

    def _select_node(self, section: int) -> None:
        self._workspace.document.select(Selection((self.grid.sheet.nodes[section].name,)))
