"""The questions of the Decide tab and menu, in their order."""

from reliabn_gui.view.decide.arcs.panel import ArcsPanel
from reliabn_gui.view.decide.panel import DecisionPanel

PANELS: list[type[DecisionPanel]] = [
    # compare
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
