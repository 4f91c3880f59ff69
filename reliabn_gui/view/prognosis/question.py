"""What a prognosis is about, and working it out. Free of Qt."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.analysis.tops import usual_top
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.slices.prognosis import (
    Course,
    RemainingLife,
    course_of,
    last_observed,
    remaining_life,
)
from reliabn_gui.engine.slices.solver import SliceSolver
from reliabn_gui.model.definitions.damage import DamageIndex
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.findings import Finding, Forced
from reliabn_gui.model.model import Model, Settings, locate
from reliabn_gui.model.nodes import Node, Nodes

MOST_DRAWN = 500
_MOST_JUMPS = 100


def has_life(node: Node) -> bool:
    return not node.is_static and len(set(node.failing)) == 2


def usual_node(nodes: Nodes) -> str:
    """The top event; but a table below a damage index is more likely its inspection."""
    mortal = [name for name, node in nodes.items() if has_life(node)]
    if not mortal:
        return next(name for name, node in nodes.items() if node.previous)
    top = usual_top(nodes)[0]
    if top in mortal and not isinstance(nodes[top].definition, Table):
        return top
    indices = [name for name in mortal if isinstance(nodes[name].definition, DamageIndex)]
    lasting = indices or [name for name in mortal if nodes[name].previous] or mortal
    return top if top in lasting else lasting[-1]


class Question(NamedTuple):
    node: str
    evidence: Mapping[str, Finding]
    settings: Settings

    @classmethod
    def about(cls, model: Model, name: str) -> "Question":
        """It is the same whichever slice is shown."""
        slicing = replace(model.settings.slicing, shown=0)
        return cls(name, model.evidence, replace(model.settings, slicing=slicing))

    def slices_with(self, nodes: Nodes, forced: bool) -> list[int]:
        """Those with a forced state, or else those with an observation."""
        keys = (key for key, each in self.evidence.items() if isinstance(each, Forced) == forced)
        numbers = {locate(nodes, self.settings.slicing, key)[1] for key in keys}
        return sorted(number for number in numbers if number is not None)

    def course(self, solver: SliceSolver, smoothed: bool, poll: Poll, thin: bool = True) -> Course:
        slices = self._drawn_slices(solver.nodes) if thin else None
        return course_of(solver, self.node, self.evidence, self.settings, smoothed, slices, poll)

    def life(self, solver: SliceSolver, start: int | None, poll: Poll) -> RemainingLife:
        return remaining_life(solver, self.node, self.evidence, self.settings, start, poll)

    def _drawn_slices(self, nodes: Nodes) -> list[int] | None:
        """An even spread, both sides of each jump, and more where a curve starts afresh."""
        last = self.settings.slicing.count - 1
        if last < MOST_DRAWN:
            return None
        now = max(last_observed(nodes, self.settings, self.evidence), 0)
        forced, seen = self.slices_with(nodes, True), self.slices_with(nodes, False)
        jumps = np.array([*forced[-_MOST_JUMPS:], *seen[-_MOST_JUMPS:]])
        fresh = np.add.outer([0, now, *forced[-3:]], np.geomspace(1, last / 10, 30))
        chosen = np.hstack([np.linspace(0, last, 251), jumps - 1, jumps, fresh.ravel()])
        return [int(each) for each in np.unique(chosen.round().clip(0, last))]
