"""The main window, which puts the panels together."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import (
    QCloseEvent,
    QDragEnterEvent,
    QDragMoveEvent,
    QDropEvent,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import (
    QApplication,
    QMainWindow,
    QMenu,
    QSplitter,
    QWidget,
)

from reliabn_gui.formats.data.importing import SUFFIXES
from reliabn_gui.view.analysis.cut_sets import CutSetsPanel
from reliabn_gui.view.analysis.importance import ImportancePanel
from reliabn_gui.view.analysis.top_event import TopEvent
from reliabn_gui.view.analysis.worker import Worker
from reliabn_gui.view.canvas.views import Views
from reliabn_gui.view.commands import data, files, popups, shared, table
from reliabn_gui.view.commands.actions import Actions
from reliabn_gui.view.commands.command import Command
from reliabn_gui.view.commands.context import Context
from reliabn_gui.view.commands.finding import candidates
from reliabn_gui.view.data.listing import DataList
from reliabn_gui.view.data.panel import DataPanel
from reliabn_gui.view.decide.tab import DecideTab
from reliabn_gui.view.dialogs.settings import edit_settings
from reliabn_gui.view.editors.inspector import Inspector
from reliabn_gui.view.panels.banner import Banner
from reliabn_gui.view.panels.finder import Finder
from reliabn_gui.view.panels.findings import FindingsPanel
from reliabn_gui.view.panels.learning import LearningPanel
from reliabn_gui.view.panels.learning_views import CHECKS, CONVERGENCE
from reliabn_gui.view.panels.legend import legend_line
from reliabn_gui.view.panels.life_data import LifeDataPanel
from reliabn_gui.view.panels.lower_tabs import LowerTabs
from reliabn_gui.view.panels.mission_time import MissionTime
from reliabn_gui.view.panels.over_time import OverTimePanel
from reliabn_gui.view.panels.palette import Palette
from reliabn_gui.view.panels.posterior import PosteriorPanel
from reliabn_gui.view.panels.scenarios import ScenarioChooser, ScenariosPanel
from reliabn_gui.view.panels.side import SidePanel
from reliabn_gui.view.panels.sources import SourcesPanel
from reliabn_gui.view.panels.status import StatusBar
from reliabn_gui.view.panels.toolbar import Toolbar
from reliabn_gui.view.prognosis.inspections import InspectionsPanel
from reliabn_gui.view.prognosis.panel import PrognosisPanel
from reliabn_gui.view.slices.commands import UNROLL
from reliabn_gui.view.slices.slider import SliceSlider
from reliabn_gui.view.theme import apply_theme
from reliabn_gui.view.widgets import button, column, fit_to_screen, holding
from reliabn_gui.view.workspace import Message, Workspace


class MainWindow(QMainWindow):
    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        workspace = self.workspace = Workspace(settings, self)
        self._apply_theme()
        self._may_close = False
        self._sides_follow = True
        """The side panels follow the window's width until the user drags one."""
        self.views = Views(workspace)
        self.canvas, self.tree = self.views.network, self.views.tree
        self.legend = legend_line(workspace)
        self._drawing = holding(column(self.views, self.legend, spacing=0))
        self.banner = Banner(workspace, self._drawing)
        self.tools = Palette(self.views)
        self.findings = FindingsPanel(workspace)
        self.inspector = Inspector(workspace)
        self.posterior = PosteriorPanel(workspace)
        self.over_time = OverTimePanel(workspace)
        self.prognosis, self.inspections = PrognosisPanel(workspace), InspectionsPanel(workspace)
        top, worker = TopEvent(workspace.document, self), Worker(workspace, self)
        self.importance = ImportancePanel(workspace, top, worker)
        self.cut_sets = CutSetsPanel(workspace, top, worker)
        self.decide = DecideTab(workspace)
        self.life_data = LifeDataPanel(workspace)
        self.mission_time = MissionTime(workspace)
        self.slices = SliceSlider(workspace)
        self.data = DataPanel(workspace)
        self.data_list = DataList(workspace)
        self.learning = LearningPanel(workspace)
        self.scenarios = ScenariosPanel(workspace)
        self.sources = SourcesPanel(workspace)
        self.scenario_chooser = ScenarioChooser(workspace)
        self.finder = Finder(self, lambda: candidates(self.context, self.commands))
        self.status = StatusBar(workspace)
        self._analyses = (self.importance, self.cut_sets)
        self._plots = (
            self.posterior,
            self.over_time,
            self.prognosis,
            self.learning,
            self.life_data,
            self.decide,
            *self._analyses,
        )
        self.context = Context(
            self,
            workspace,
            self.views,
            self._plots,
            self.data,
            self.inspector.definition.table,
            self.finder,
            *self._analyses,
            self.decide,
        )
        self.commands = Actions(self.context)

        for menu in table.MENU_BAR:
            self.commands.fill(self.menuBar().addMenu(menu.title), menu.entries)
        self.commands.fill(self.data.add_menu, shared.NEW_DATA)
        fit_to_screen(self, 1440, 900)
        self._bar = Toolbar(
            self.commands, self.scenario_chooser, self.mission_time, self.slices, self.finder
        )
        self.addToolBar(self._bar)
        self.setCentralWidget(self._panels())
        self.setStatusBar(self.status)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setAcceptDrops(True)

        for sheet in self.views.sheets:
            sheet.menu_wanted.connect(partial(popups.pop_up, self.context, self.commands))
            sheet.details_wanted.connect(self.inspector.focus_table)
        self.findings.node_picked.connect(self.views.reveal)
        self.importance.table.node_picked.connect(self.views.reveal)
        for panel in self._analyses:
            panel.wanted.connect(partial(self.tabs.setCurrentWidget, panel))
        self.decide.wanted.connect(self._show_decide)
        self.inspector.overview.node_picked.connect(self.views.reveal)
        self.data_list.opened.connect(lambda name: self._show_data(name, 0))
        workspace.settings_wanted.connect(lambda: edit_settings(self, workspace))
        workspace.unroll_wanted.connect(self.commands.of[UNROLL].trigger)
        workspace.data_wanted.connect(self._show_data)
        self.status.fit.convergence_wanted.connect(lambda: self._show_learning(CONVERGENCE))
        self.status.fit.conflicts_wanted.connect(lambda: self._show_learning(CHECKS))
        self.finder.left.connect(lambda: self.views.shown.setFocus())
        workspace.document.changed.connect(self._show_tabs)
        workspace.document.opened.connect(self._show_prognosis)
        workspace.document.changed.connect(self._show_captions)
        workspace.document.file_changed.connect(self._show_captions)
        workspace.preferences.look_changed.connect(self._show_captions)
        workspace.preferences.look_changed.connect(self._apply_theme)
        self._show_captions()
        self.canvas.setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():  # on a small screen the panels leave the canvas its share
            height = self._middle.height()
            below = min(300, height * 4 // 9)
            self._share_width()
            self._middle.setSizes([height - below, below])
            self._make_room_below()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._bar.fit()
        if self.isVisible() and self._sides_follow:
            self._share_width()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.context.commit_typing()
        if self.workspace.document.modified and not self._may_close:
            event.ignore()
            files.when_safe_to_discard(self.context, self.close_without_asking)
        else:
            self.workspace.results.shut_down()

    def close_without_asking(self) -> None:
        self._may_close = True
        self.close()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        self.dragMoveEvent(event)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        # Never a move, after which a file manager would delete the file.
        event.setDropAction(Qt.DropAction.CopyAction)
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        if (
            len(paths) == 1
            and Path(paths[0]).suffix.lower() in SUFFIXES
            and self.workspace.model.nodes
        ):
            data.import_file(self.context, Path(paths[0]))
        elif len(paths) == 1:
            files.open_source(self.context, paths[0])
        else:
            self.workspace.say(Message("Drop one file at a time.", "error"))

    def _panels(self) -> QSplitter:
        side = self.side = SidePanel(self.workspace, self.tools, self.data_list, self.findings)
        self.tabs, self._either = LowerTabs(), QMenu(self)
        self.copy_plot = button(
            "Copy",
            partial(self._take, shared.COPY_PLOT, shared.COPY_TABLE),
            "link",
            "Copy a plot as an image, or a table as text.",
        )
        self.export_plot = button(
            "Export…",
            partial(self._take, shared.EXPORT_PLOT, shared.EXPORT_TABLE),
            "link",
            "Save a plot as PNG, SVG, PDF or CSV, or a table as CSV.",
        )
        self.tabs.offer([self.copy_plot, self.export_plot], self._plots)
        self._show_tabs()
        self._middle = _splitter(Qt.Orientation.Vertical, [self._drawing, self.tabs], stretching=0)
        self._across = _splitter(
            Qt.Orientation.Horizontal, [side, self._middle, self.inspector], stretching=1
        )
        self._across.splitterMoved.connect(self._keep_sides)
        return self._across

    def _share_width(self) -> None:
        width = self.width()
        left = max(min(190, width // 7), self.side.minimumWidth())
        right = max(min(430, width * 5 // 16), self.inspector.minimumWidth())
        self._across.setSizes([left, width - left - right, right])

    def _keep_sides(self) -> None:
        self._sides_follow = False

    def _show_tabs(self) -> None:
        pages = {
            "Posterior": self.posterior,
            "Over time": self.over_time,
            "Prognosis": self.prognosis,
            "Inspections": self.inspections,
            "Decide": self.decide,
            "Importance": self.importance,
            "Cut sets": self.cut_sets,
            "Data": self.data,
            "Learning": self.learning,
            "Life data": self.life_data,
            "Scenarios": self.scenarios,
            "Sources": self.sources,
        }
        of_time, of_slices = (self.over_time, self.life_data), (self.prognosis, self.inspections)
        self.tabs.show_pages(pages, of_time if self.workspace.model.nodes.is_dynamic else of_slices)

    def _show_prognosis(self) -> None:
        if self.workspace.model.nodes.is_dynamic:
            self.tabs.setCurrentWidget(self.prognosis)
            if self.isVisible() and self._make_room_below():
                self.views.shown.show_first()

    def _show_decide(self) -> None:
        sheet = self.views.shown
        was_whole = sheet.visible_area().contains(sheet.bounds())
        self.tabs.setCurrentWidget(self.decide)
        self._make_room_below()
        if was_whole and not sheet.visible_area().contains(sheet.bounds()):
            sheet.fit_all()
            self.views.place_key()

    def _make_room_below(self) -> bool:
        """For the tabs that have much to say."""
        height = self._middle.height()
        below = min(370, height * 4 // 7)
        if (
            is_short := self.tabs.currentWidget() in (self.prognosis, self.decide)
            and self._middle.sizes()[1] < below
        ):
            self._middle.setSizes([height - below, below])
        return is_short

    def _take(self, of_plot: Command, of_table: Command) -> None:
        shows_table = self.cut_sets.isVisible() or self.importance.table.isVisible()
        if panel := self.decide.on_view:
            if panel.current is None:
                self.workspace.say(Message("There is no up-to-date answer.", "error"))
                return
            shows_table = not panel.view.isVisible()
            if panel.view.isVisible() and panel.table.isVisible():
                self._either.clear()
                self._either.addActions([self.commands.of[of_plot], self.commands.of[of_table]])
                link = self.copy_plot if of_plot is shared.COPY_PLOT else self.export_plot
                self._either.popup(link.mapToGlobal(link.rect().bottomLeft()))
                return
        self.commands.of[of_table if shows_table else of_plot].trigger()

    def _show_data(self, name: str, line: int) -> None:
        self.tabs.setCurrentWidget(self.data)
        self.data.reveal(name, line)

    def _show_learning(self, view: str) -> None:
        self.learning.show_view(view)
        self.tabs.setCurrentWidget(self.learning)

    def _apply_theme(self) -> None:
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        apply_theme(application, self.workspace.look.theme)

    def _show_captions(self) -> None:
        document = self.workspace.document
        self.setWindowTitle(f"{document.name}[*] – ReliaBN")
        if self.isWindowModified() != document.modified:
            self.setWindowModified(document.modified)
        nodes, slicing = document.model.nodes, document.model.settings.slicing
        self._bar.show_time(bool(nodes.timed), slicing if nodes.is_dynamic else None)
        self.export_plot.setEnabled(bool(document.model.nodes))
        self.copy_plot.setEnabled(bool(document.model.nodes))


def _splitter(orientation: Qt.Orientation, parts: list[QWidget], stretching: int) -> QSplitter:
    splitter = QSplitter(orientation, handleWidth=1, childrenCollapsible=False)
    for part in parts:
        splitter.addWidget(part)
    splitter.setStretchFactor(stretching, 1)
    return splitter
