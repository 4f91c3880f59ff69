"""The Sources tab: every elicited number, with who said what and why."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTableWidgetItem, QWidget

from reliabn_gui.engine.elicitation import answers
from reliabn_gui.model.edits import priors
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.view.dialogs.questions import ask_text
from reliabn_gui.view.elicitation.calibration_dialog import CalibrationDialog
from reliabn_gui.view.elicitation.draft import component_states
from reliabn_gui.view.elicitation.opening import elicit
from reliabn_gui.view.widgets import STRETCH, button, column, label, list_grid, row, tooltip
from reliabn_gui.view.workspace import Workspace

_HEADINGS = ("Node", "Row", "Shared as", "Expert", "Weight", "Answer", "Date", "Reasoning")
_WIDEST_COLUMN = 260


class SourcesPanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._listed: Nodes | None = None
        self._places: list[tuple[str, int, str]] = []
        self.grid = list_grid("Sources")
        self.grid.setColumnCount(len(_HEADINGS))
        self.grid.setHorizontalHeaderLabels(_HEADINGS)
        self._hint = label("Answers given with Elicit… in a node’s table are listed here.", "muted")
        self.open = button("Open…", self._open)
        self.rename = button("Rename shared…", self._rename)
        self.calibrate = button(
            "Calibration questions…", lambda: CalibrationDialog(self.window(), workspace).open()
        )
        self._hint.setMinimumWidth(40)
        self.setLayout(
            column(
                self._hint,
                self.grid,
                row(self.calibrate, STRETCH, self.rename, self.open),
                margin=12,
            )
        )
        self.grid.activated.connect(self._open)
        self.grid.itemSelectionChanged.connect(self._enable)
        workspace.document.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        model = self._workspace.model
        if not self.isVisible() or model.nodes is self._listed:
            return
        self._listed, self._places, lines = model.nodes, [], []
        for name in model.nodes.uncertain:
            definition, family = priors.numeric_definition(model, name), model.nodes.family(name)
            doubts = definition.rows.doubts
            for number, prior in enumerate(doubts.priors):
                first, *more = doubts.rows_of(number).tolist()
                where = (
                    f"{len(more) + 1:,} rows"
                    if more
                    else definition.layout(family).condition(first)
                )
                states = component_states(definition.columns(family), doubts.components[first])
                for opinion, weight in zip(prior.opinions, prior.weights, strict=True):
                    share = f"{weight:.0%}" if len(prior.opinions) > 1 else ""
                    said = answers.in_words(opinion, states)
                    lines.append(
                        (
                            name,
                            where,
                            prior.name,
                            opinion.expert,
                            share,
                            said,
                            opinion.date,
                            opinion.reasoning,
                        )
                    )
                    self._places.append((name, first, prior.name))
        self.grid.setRowCount(len(lines))
        for number, texts in enumerate(lines):
            for place, text in enumerate(texts):
                item = QTableWidgetItem(" ".join(text.split()))
                item.setToolTip(tooltip(text))
                self.grid.setItem(number, place, item)
        for place in range(len(_HEADINGS) - 1):
            self.grid.resizeColumnToContents(place)
            self.grid.setColumnWidth(place, min(self.grid.columnWidth(place), _WIDEST_COLUMN))
        self._hint.setVisible(not lines)
        self.grid.setCurrentCell(max(self.grid.currentRow(), 0), 0)
        self._enable()

    def _current(self) -> tuple[str, int, str] | None:
        return (
            self._places[self.grid.currentRow()]
            if 0 <= self.grid.currentRow() < len(self._places)
            else None
        )

    def _enable(self) -> None:
        current = self._current()
        self.open.setEnabled(current is not None)
        self.rename.setEnabled(bool(current and current[2]))

    def _open(self) -> None:
        if current := self._current():
            elicit(self, self._workspace, *current[:2])

    def _rename(self) -> None:
        def rename(new_name: str) -> None:
            self._workspace.edit(
                "Rename Parameter", lambda m: priors.rename_parameter(m, name, new_name)
            )

        name = (self._current() or ("", 0, ""))[2]
        ask_text(self, "Rename the shared parameter", name, "Rename", rename)
