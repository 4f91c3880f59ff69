"""One node's inspection: what it costs, and what was found."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QMenu, QPushButton, QWidget

from reliabn_gui.model.inspection_costs import OUT_OF_REACH, USUAL_COST
from reliabn_gui.model.model import Model
from reliabn_gui.model.numbers import format_unambiguously, parse_number
from reliabn_gui.view import editing
from reliabn_gui.view.editors.fields import LineField
from reliabn_gui.view.widgets import (
    STRETCH,
    DropDown,
    add_item,
    button,
    clear_menu,
    fit_to_text,
    label,
    menu_text,
    named,
    row,
    tooltip,
)
from reliabn_gui.view.workspace import Workspace

_MOST_BUTTONS, _MOST_LETTERS = 3, 24
_COST_WIDTH, _LEAST_NAME, _LIST_WIDTH = 52, 70, 240


class InspectionStrip(QWidget):
    chosen = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._names = workspace, list[str]()
        self.node = named(DropDown(), "Node to inspect")
        self.node.setSizeAdjustPolicy(
            DropDown.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.node.setMinimumContentsLength(12)
        self.node.setMinimumWidth(_LEAST_NAME)
        self.node.view().setMinimumWidth(_LIST_WIDTH)
        self.node.activated.connect(lambda place: self.chosen.emit(self._names[place]))
        self.cost = LineField("Cost", self._set_cost)
        self.cost.setToolTip("Of inspecting this node, in any one unit. It is 1 unless you say.")
        fit_to_text(self.cost, _COST_WIDTH)
        self.no_access = QCheckBox("No access")
        self.no_access.setToolTip("This node cannot be inspected.")
        self.no_access.clicked.connect(lambda is_on: self._set_cost(None if is_on else ""))
        self.results = [button("", partial(self._enter, place)) for place in range(_MOST_BUTTONS)]
        self.other_results = QPushButton("State…")
        self.other_results.setMenu(QMenu(self.other_results))
        found = (label("Found:", "muted"), *self.results, self.other_results)
        self.setLayout(
            row(self.node, label("Cost:", "muted"), self.cost, self.no_access, STRETCH, *found)
        )

    def show_node(self, name: str, names: Sequence[str]) -> None:
        model, is_other = self._workspace.model, name != self.node.currentText()
        if names != self._names:
            self._names = list(names)
            self.node.clear()
            self.node.addItems(self._names)
        self.node.setCurrentIndex(self._names.index(name))
        cost, states = model.inspection_costs.get(name, USUAL_COST), model.nodes[name].states
        self.no_access.setChecked(math.isinf(cost))
        self.cost.setEnabled(math.isfinite(cost))
        if is_other or not self.cost.isModified():
            self.cost.show_value(format_unambiguously(cost) if math.isfinite(cost) else "")
        do_fit = len(states) <= _MOST_BUTTONS and sum(map(len, states)) <= _MOST_LETTERS
        for place, each in enumerate(self.results):
            each.setVisible(do_fit and place < len(states))
            if place < len(states):
                each.setText(menu_text(states[place]))
                each.setToolTip(tooltip(f"Observe {name} = {states[place]}."))
        self.other_results.setVisible(not do_fit)
        clear_menu(menu := self.other_results.menu())
        for place, state in enumerate(states):
            add_item(menu, state, partial(self._enter, place))

    def _enter(self, place: int) -> None:
        name = self.node.currentText()
        if node := self._workspace.model.nodes.get(name):
            editing.observe(self._workspace, name, node.states[place])

    def _set_cost(self, text: str | None) -> None:
        """None puts the node out of reach."""
        name = self.node.currentText()

        def edit(model: Model) -> Model:
            cost = OUT_OF_REACH if text is None else parse_number(text) if text else USUAL_COST
            return replace(model, inspection_costs={**model.inspection_costs, name: cost})

        self.chosen.emit(name)
        self._workspace.edit("Inspection Cost", edit)
