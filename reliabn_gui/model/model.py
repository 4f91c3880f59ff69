"""The one immutable value that holds everything the user has said."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from reliabn_gui.model.diagram import Diagram
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.findings import Finding
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.values import FrozenMap
from reliabn_gui.model.variable import check_name
from reliabn_gui.model.wording import listed


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A named set of findings."""

    evidence: Mapping[str, Finding]
    lost: tuple[str, ...] = ()
    """Findings that it had, in words, until their node or state was removed."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "evidence", FrozenMap(self.evidence))

    def warning(self, name: str) -> str:
        if not self.lost:
            return ""
        return f"The scenario {name!r} is incomplete: an edit took away {listed(self.lost)}."


@dataclass(frozen=True, kw_only=True)
class Model:
    """A network with its findings, scenarios and diagram. `Model()` is an empty one."""

    title: str = ""
    description: str = ""
    nodes: Nodes = field(default_factory=Nodes)
    evidence: Mapping[str, Finding] = field(default_factory=FrozenMap)
    """The findings now entered in the window."""
    scenarios: Mapping[str, Scenario] = field(default_factory=FrozenMap)
    diagram: Diagram = field(default_factory=Diagram)

    def __post_init__(self) -> None:
        object.__setattr__(self, "evidence", FrozenMap(self.evidence))
        object.__setattr__(self, "scenarios", FrozenMap(self.scenarios))
        for name in self.scenarios:
            check_name(name, "A scenario")
        for evidence in (self.evidence, *(each.evidence for each in self.scenarios.values())):
            for node, finding in evidence.items():
                finding.weights(self.nodes.get_node(node))

    def get_scenario(self, name: str) -> Scenario:
        if name not in self.scenarios:
            known = (
                f"it has {listed(map(repr, self.scenarios))}" if self.scenarios else "it has none"
            )
            raise ModelError(f"The model has no scenario called {name!r}; {known}.")
        return self.scenarios[name]

    def warnings(self) -> list[str]:
        """What is legal but probably unfinished."""
        return [warning for name in self.nodes for warning in self.nodes.warnings(name)]
