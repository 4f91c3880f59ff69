"""A dynamic network after its data, which answers in the model's own names."""

from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.slices.draws import joint_of
from reliabn_gui.engine.slices.interface import Blocks, blocks_of
from reliabn_gui.engine.slices.query import Drawn, Query, mean_of, weights_of
from reliabn_gui.engine.slices.step import Step
from reliabn_gui.engine.solver import by_node
from reliabn_gui.engine.uncertainty.joint import Joint
from reliabn_gui.engine.uncertainty.sampler import Progress
from reliabn_gui.engine.uncertainty.spread import Spread
from reliabn_gui.model.findings import Finding
from reliabn_gui.model.limits import DEFAULT_MEMORY_BYTES
from reliabn_gui.model.model import Settings, locate
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.values import FloatArray

_NOTABLE_ERROR, _NOTABLE_BELIEF = 0.03, 0.01
_MOST_KEPT_PLANS = 16


def error_warning(means: FloatArray, errors: FloatArray) -> str:
    if (worst := errors.max(initial=0)) <= _NOTABLE_ERROR:
        return ""
    rest = errors[: len(means)][means >= _NOTABLE_BELIEF].max(initial=0)
    milder = f", and of up to {max(rest, 0.001):.1%} for those above {_NOTABLE_BELIEF}" * bool(
        0 < rest < worst
    )
    return f"The beliefs have a Monte Carlo error of up to {worst:.0%} of their value{milder}."


class SliceSolver:
    def __init__(self, posterior: Posterior, memory_limit: int = DEFAULT_MEMORY_BYTES) -> None:
        self.posterior, self.nodes, self.memory_limit = posterior, posterior.nodes, memory_limit
        self.is_uncertain = bool(self.nodes.uncertain or posterior.joint)
        self._steps: dict[tuple[tuple[str, ...], Blocks], tuple[Step, Step]] = {}
        self._joint: tuple[int, Joint | None] = (0, None)

    def ask(
        self,
        evidence: Mapping[str, Finding],
        asked: Iterable[str],
        settings: Settings,
        poll: Poll,
        observed: Iterable[str] = (),
        followed: Iterable[str] = (),
    ) -> Query:
        """About these nodes. More may be `observed`, and static ones `followed` over time."""
        observed = {*observed, *(locate(self.nodes, settings.slicing, k)[0].name for k in evidence)}
        relevant = tuple(self.nodes.with_ancestors([*asked, *observed]))
        part = Nodes(map(self.nodes.__getitem__, relevant))
        key = (relevant, blocks := blocks_of(part, observed, followed))
        if (steps := self._steps.get(key)) is None:
            first, later = (
                Step(part, blocks, each, self.memory_limit, poll) for each in (True, False)
            )
            if len(self._steps) >= _MOST_KEPT_PLANS:
                self._steps.clear()
            steps = self._steps[key] = (first, later)
        count, joint = self._joint
        if self.is_uncertain and count != settings.draws:
            joint = joint_of(self.posterior, settings.draws, poll)
            self._joint = (settings.draws, joint)
        return Query(self.nodes, steps, joint, evidence, settings, self.memory_limit, poll)

    def smoothed(
        self,
        evidence: Mapping[str, Finding],
        keys: Mapping[str, str],
        settings: Settings,
        poll: Poll = keep_going,
    ) -> "SlicedSolution":
        """`keys` has, for each name to answer under, the node and slice that it stands for."""
        places = {name: locate(self.nodes, settings.slicing, key) for name, key in keys.items()}
        order = sorted(places, key=lambda name: places[name][1] or 0)
        wanted: dict[int, list[str]] = {}
        for node, number in map(places.__getitem__, order):
            wanted.setdefault(number or 0, []).append(node.name)
        query = self.ask(evidence, {node.name for node, _ in places.values()}, settings, poll)
        nodes = {name: places[name][0] for name in order}
        return SlicedSolution(self, nodes, query.drawn(wanted), query.log_scale)


class SlicedSolution:
    """Like a `Solution`. Bars and whiskers come from the same draws."""

    time_error = 0.0
    skipped: frozenset[str] = frozenset()
    is_draft = False

    def __init__(
        self, solver: SliceSolver, nodes: Mapping[str, Node], drawn: Drawn, log_scale: float
    ) -> None:
        self.solver, self.nodes, self._drawn = solver, nodes, drawn
        logs = drawn.log_weights + drawn.log_z
        self._weights = weights_of(logs)
        self._means = mean_of(drawn.beliefs, self._weights)
        log_z = float(np.logaddexp.reduce(logs)) if drawn.log_z.any() else 0.0
        self.log_p_evidence = min(log_z, 0.0) + log_scale
        self.error = float(drawn.errors.max())
        self.warning = error_warning(self._means, drawn.errors)

    @cached_property
    def beliefs(self) -> dict[str, dict[str, float]]:
        return by_node(self.nodes, self._means.tolist())

    def spread(
        self, settings: Settings, poll: Poll = keep_going, progress: Progress | None = None
    ) -> Spread:
        return Spread(self._drawn.beliefs, self._weights, 1.0)

    def even_draws(self) -> dict[str, dict[str, FloatArray]]:
        """Taken in proportion to their weights, so that they need none."""
        levels = (np.arange(len(self._weights)) + 0.5) / len(self._weights)
        chosen = np.searchsorted(np.cumsum(self._weights)[:-1], levels)
        return by_node(self.nodes, list(self._drawn.beliefs[:, chosen]))
