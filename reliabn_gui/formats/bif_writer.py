"""Writing the Bayesian Interchange Format, in the subset that every reader accepts."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

from reliabn_gui.formats.identifiers import substitutes
from reliabn_gui.formats.losses import beside_the_network
from reliabn_gui.model.definitions.base import Factor
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.edits.groups import at_means
from reliabn_gui.model.edits.nodes import named_as_failure
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import Node
from reliabn_gui.model.values import FloatArray
from reliabn_gui.model.wording import listed, unused_name

_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_STATE = re.compile(r"[A-Za-z_][A-Za-z0-9_]*|0|[1-9][0-9]{0,8}")
_KEYWORDS = {
    "network",
    "variable",
    "probability",
    "property",
    "type",
    "discrete",
    "default",
    "table",
}
_MOST_EXPANDED_ROWS = 4096


def write(model: Model) -> tuple[str, list[str]]:
    if not model.nodes.groups:
        return _Writer(model).write()
    text, losses = _Writer(replace(model, nodes=at_means(model.nodes).expanded)).write()
    doubtful = [
        g for g, members in model.nodes.groups.items() if members[0] in model.nodes.with_doubt
    ]
    groups = {
        "These common-cause groups become an extra node for each of their events": list(
            model.nodes.groups
        ),
        "Probabilities may change, because only the means remain in the groups": doubtful,
    }
    return text, [*(f"{kind}: {listed(x, 200)}." for kind, x in groups.items() if x), *losses]


def _quoted(text: str) -> str:
    return '"' + re.sub(r'[";\\\s]', " ", text).strip() + '"'


class _Writer:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.names = substitutes(model.nodes, _IDENTIFIER, _KEYWORDS)
        self.state_names = {
            n.name: substitutes(n.states, _STATE, _KEYWORDS) for n in model.nodes.values()
        }
        self.states = {self.names[n]: list(s.values()) for n, s in self.state_names.items()}
        self.variables: list[str] = []
        self.blocks: list[str] = []
        self.expanded: list[str] = []
        self.chained: list[str] = []

    def write(self) -> tuple[str, list[str]]:
        for node in self.model.nodes.values():
            self.declare(self.names[node.name], self.properties(node))
            self.define(node)
        header = f"network {_quoted(self.model.title or 'unknown')} {{\n}}\n"
        return "".join([header, *self.variables, *self.blocks]), self.losses()

    def properties(self, node: Node) -> list[str]:
        properties = []
        if node.title != self.names[node.name]:
            properties.append(f"label = {_quoted(node.title)}")
        states = self.state_names[node.name]
        failures = [new for old, new in states.items() if old in node.failure_states]
        if set(failures) != named_as_failure(states.values()):
            properties.append(f"failure = {' '.join(failures)}")
        if place := self.model.diagram.places.get(node.name):
            properties.append(f"position = ({place.x:.0f}, {place.y:.0f})")
        return properties

    def declare(self, name: str, properties: Sequence[str] = ()) -> None:
        states = self.states[name]
        lines = [f"type discrete [ {len(states)} ] {{ {', '.join(states)} }}"]
        lines += [f"property {text}" for text in properties]
        self.variables.append(f"variable {name} {{\n" + "".join(f"  {x};\n" for x in lines) + "}\n")

    def define(self, node: Node) -> None:
        family = self.model.nodes.family(node.name)
        members = [self.names[name] for name in (*node.parents, node.name)]
        factors = node.definition.factors(family)
        if len(factors) > 1 and family.combinations > _MOST_EXPANDED_ROWS:
            self.chained.append(node.name)
            self.define_in_steps(factors, dict(enumerate(members)), members[-1])
            return
        if not isinstance(node.definition, Table):
            self.expanded.append(node.name)
        self.block(members, node.definition.expanded(family))

    def define_in_steps(self, factors: list[Factor], names: dict[int, str], node: str) -> None:
        for step, factor in enumerate(factors, 1):
            if factor.scope[-1] not in names:
                helper = names[factor.scope[-1]] = unused_name(
                    f"{node}_step{step}", self.states, "_"
                )
                self.states[helper] = [f"s{state}" for state in range(factor.values.shape[-1])]
                self.declare(helper)
            self.block([names[variable] for variable in factor.scope], factor.values)

    def block(self, members: list[str], table: FloatArray) -> None:
        *parents, name = members
        rows = (", ".join(map(repr, row)) for row in table.reshape(-1, table.shape[-1]).tolist())
        if not parents:
            self.blocks.append(f"probability ( {name} ) {{\n  table {next(rows)};\n}}\n")
            return
        labels = itertools.product(*(self.states[parent] for parent in parents))
        lines = (
            f"  ({', '.join(label)}) {row};\n" for label, row in zip(labels, rows, strict=True)
        )
        self.blocks.append(
            f"probability ( {name} | {', '.join(parents)} ) {{\n{''.join(lines)}}}\n"
        )

    def losses(self) -> list[str]:
        model = self.model
        renamed = [f"{old!r} as {new}" for old, new in self.names.items() if old != new]
        renamed += [
            f"{old!r} of {node} as {new}"
            for node, states in self.state_names.items()
            for old, new in states.items()
            if old != new
        ]
        titles = [model.title, *(node.title for node in model.nodes.values())]
        altered = [repr(title) for title in titles if _quoted(title) != f'"{title}"']
        left_out = {
            "the description": model.description,
            "notes": model.diagram.notes or any(n.notes for n in model.nodes.visible.values()),
            "which nodes are compact": model.diagram.compact,
            "the marks on unfinished nodes": any(map(model.nodes.warnings, model.nodes)),
        }
        losses = {
            "Names that BIF cannot hold are replaced": renamed,
            "Quotes, semicolons, backslashes and line breaks become spaces in": altered,
            "These become plain tables, with the same probabilities": self.expanded,
            "These wide gates become equivalent chains of extra nodes": self.chained,
            "Only the means remain of the uncertain numbers in": model.nodes.uncertain,
            "Probabilities may change, because these are no longer shared": list(
                model.nodes.parameters
            ),
            "BIF has no place for": beside_the_network(model)
            + [what for what, present in left_out.items() if present],
        }
        return [f"{kind}: {listed(items, 200)}." for kind, items in losses.items() if items]
