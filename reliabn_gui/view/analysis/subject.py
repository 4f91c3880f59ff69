"""What an analysis is about, and the words that both tabs have for it. Free of Qt."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.model.findings import Finding, describe
from reliabn_gui.model.life.units import format_time
from reliabn_gui.model.model import Settings
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.numbers import format_probability
from reliabn_gui.model.wording import listed


class Subject(NamedTuple):
    posterior: Posterior
    top: str
    evidence: Mapping[str, Finding]
    settings: Settings
    memory_limit: int

    @property
    def nodes(self) -> Nodes:
        return self.posterior.source

    @property
    def is_timed(self) -> bool:
        return self.nodes.depends_on_time([self.top, *self.evidence])

    def at_any_time(self) -> "Subject":
        return self._replace(settings=replace(self.settings, time=0, horizon=self.settings.end))

    def conditions(self, with_time: bool = True) -> str:
        """To follow other words, as in ' at 24 h, given Alarm = Ringing'."""
        given = {name: finding for name, finding in self.evidence.items() if name != self.top}
        time = f" at {format_time(self.settings.time, self.settings.unit)}"
        return time * (with_time and self.is_timed) + f", given {describe(given, 3)}" * bool(given)

    def about_top(self, probability: float, digits: int) -> str:
        chance = format_probability(probability, digits)
        return f"{self.top} fails with probability {chance}{self.conditions()}."

    def doubts(self) -> list[str]:
        behind = self.nodes.with_causes([self.top, *self.evidence])
        unfinished = "The model has unfinished nodes." * any(map(self.nodes.warnings, behind))
        return list(filter(None, [self.posterior.warning, unfinished]))


def about_event(nodes: Nodes, name: str) -> str:
    if members := nodes.common_events.get(name):
        how = "fails by itself" if len(members) == 1 else "fail from one cause"
        return f"{name}: {listed(members)} {how}"
    return f"{name}: {nodes[name].label}" if nodes[name].label else name
