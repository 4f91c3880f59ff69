"""The questions of the Decide tab and menu, in their order."""

from reliabn_gui.view.decide.arcs.panel import ArcsPanel
from reliabn_gui.view.decide.compare.panel import ComparePanel
from reliabn_gui.view.decide.diagnose.panel import DiagnosePanel
from reliabn_gui.view.decide.fleet.panel import FleetPanel
from reliabn_gui.view.decide.next_test.panel import NextTestPanel
from reliabn_gui.view.decide.panel import DecisionPanel
from reliabn_gui.view.decide.sensitivity.panel import SensitivityPanel

PANELS: list[type[DecisionPanel]] = [
    ComparePanel,
    SensitivityPanel,
    DiagnosePanel,
    NextTestPanel,
    ArcsPanel,
    FleetPanel,
]
