"""The toolbar, which gives up words before anything is pushed off its end."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import (
    QAction,
)
from PySide6.QtWidgets import (
    QSizePolicy,
    QToolBar,
    QWidget,
)

from reliabn_gui.model.slicing import Slicing
from reliabn_gui.view.commands import shared, table
from reliabn_gui.view.commands.actions import Actions
from reliabn_gui.view.panels.finder import Finder
from reliabn_gui.view.panels.mission_time import MissionTime
from reliabn_gui.view.widgets import holding, label, row


class Toolbar(QToolBar):
    def __init__(
        self,
        commands: Actions,
        scenario: QWidget,
        time: MissionTime,
        slices: QWidget,
        finder: Finder,
    ) -> None:
        super().__init__("Toolbar", movable=False, iconSize=QSize(16, 16))
        self._commands, self._time, self._finder = commands, time, finder
        self._fitted_to: object = None
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for command in table.TOOLBAR:
            if command is None:
                self.addSeparator()
            else:
                self.addAction(commands.of[command])
        self.addWidget(holding(row(label("Scenario", "muted"), scenario, spacing=8)))
        self._time_action = self.addWidget(time)
        self._slices_action = self.addWidget(slices)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        self.addWidget(finder)

    def show_time(self, is_timed: bool, slicing: Slicing | None) -> None:
        slices = slicing and (slicing.count, slicing.name)
        wanted = (is_timed, self._time.field.width(), self._time.unit.text(), slices)
        if wanted != self._fitted_to and not self._time.slider.isSliderDown():
            self._fitted_to = wanted
            self._time_action.setVisible(is_timed)
            self._slices_action.setVisible(slicing is not None)
            self.fit()

    def fit(self) -> None:
        levels, width = QAction.Priority, self.window().width()
        self._finder.narrow_by(0)
        for worded in (table.TOOLBAR, (shared.TREE,), ()):
            for command in filter(None, table.TOOLBAR):
                priority = levels.NormalPriority if command in worded else levels.LowPriority
                self._commands.of[command].setPriority(priority)
            if self.sizeHint().width() <= width:
                break
        self._finder.narrow_by(self.sizeHint().width() - width)
