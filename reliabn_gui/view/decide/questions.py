"""The questions of the Decide tab and menu, in their order."""

from reliabn_gui.view.decide.arcs.panel import ArcsPanel
from reliabn_gui.view.decide.compare.panel import ComparePanel
from reliabn_gui.view.decide.panel import DecisionPanel

PANELS: list[type[DecisionPanel]] = [
    ComparePanel,
    #
    # sensitivity
    #
    # diagnose
    #
    # next test
    #
    ArcsPanel,
    #
    # fleet
]
