"""The left of the window: the palette above the lists of data and findings."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QScrollArea, QSplitter, QWidget

from reliabn_gui.view.data.listing import DataList
from reliabn_gui.view.widgets import column, holding, label
from reliabn_gui.view.workspace import Workspace

_MOST_LISTED = 7
_LEAST_FOR_FINDINGS, _FINDING_HEIGHT = 76, 24


class SidePanel(QSplitter):
    """The palette scrolls to make room for findings, until the user moves the line between them."""

    def __init__(
        self, workspace: Workspace, palette: QWidget, data: DataList, findings: QWidget
    ) -> None:
        super().__init__(Qt.Orientation.Vertical, handleWidth=1, childrenCollapsible=False)
        self._workspace, self._palette, self._data = workspace, palette, data
        self._was_moved = False
        scrolled = QScrollArea(widgetResizable=True)
        scrolled.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scrolled.setWidget(palette)
        data.setProperty("role", "plain")
        data.setSelectionMode(DataList.SelectionMode.NoSelection)
        findings.setMinimumHeight(_LEAST_FOR_FINDINGS)
        self._data_summary = holding(column(label("TEST DATA", "heading"), data, spacing=4))
        lists = column(self._data_summary, findings, spacing=14)
        lists.setContentsMargins(12, 8, 12, 8)
        lists.setStretchFactor(findings, 1)
        self._lists = holding(lists)
        self.addWidget(scrolled)
        self.addWidget(self._lists)
        self.setStretchFactor(1, 1)
        self.setMinimumWidth(170)
        self.splitterMoved.connect(self._keep_share)
        workspace.document.changed.connect(self._refresh)
        workspace.preferences.look_changed.connect(self._refresh)
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share()

    def _keep_share(self) -> None:
        self._was_moved = True

    def _refresh(self) -> None:
        sets = len(self._workspace.model.data)
        self._data.setFixedHeight(min(sets, _MOST_LISTED) * self._data.sizeHintForRow(0) + 2)
        self._data_summary.setVisible(bool(sets))
        self._share()

    def _share(self) -> None:
        if self._was_moved:
            return
        height, least = self.height() - self.handleWidth(), self._lists.minimumSizeHint().height()
        more = max(len(self._workspace.model.evidence) - 2, 0) * _FINDING_HEIGHT
        wanted = max(least, min(least + more, height * 2 // 5))
        above = min(self._palette.sizeHint().height(), height - wanted)
        self.setSizes([above, height - above])
