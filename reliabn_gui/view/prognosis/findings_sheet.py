"""The findings as a spreadsheet, with a row for each node and a column for each slice."""

import re
from collections.abc import Mapping
from dataclasses import replace

from reliabn_gui.formats.data.names import Names
from reliabn_gui.formats.data.words import fold
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.findings import Finding, Likelihood, RuledOut, as_finding
from reliabn_gui.model.life.units import format_time
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import Node
from reliabn_gui.model.numbers import parse_number
from reliabn_gui.model.wording import capitalised
from reliabn_gui.view.data.sheets import Entries, meant, parse_count, seen_or_forced

Place = tuple[int, int]


def parse_finding(text: str, node: Node) -> Finding:
    """The inverse of `Finding.summary`. The start of a state's name will do."""
    if not any(state.casefold().startswith(text.casefold()) for state in node.states):
        if text.casefold().startswith("not "):
            parts = [text[4:]] if text[4:] in node.states else text[4:].split(" or ")
            return RuledOut(
                *(meant(p.strip(), node.states, f"state of {node.name}") for p in parts)
            )
        if found := re.fullmatch(r"likelihood \((.*)\)", text):
            pairs = (each.rpartition(" ") for each in found[1].split(", "))
            return Likelihood({state: parse_number(weight) for state, _, weight in pairs})
    return as_finding(seen_or_forced(text, node))


class FindingsSheet:
    """Static nodes, if there are any, have a first column to themselves."""

    def __init__(self, model: Model) -> None:
        self.model, self.slicing = model, model.settings.slicing
        self.nodes = list(model.nodes.values()) if model.nodes.is_dynamic else []
        self.first = int(any(node.is_static for node in self.nodes))
        """The column of slice 0."""
        self.columns = self.first + self.slicing.count if self.nodes else 0

    def heading(self, column: int) -> str:
        if (number := column - self.first) < 0:
            return "Static"
        length, unit = self.slicing.length, self.model.settings.unit
        time = f"\n{format_time(number * length, unit, 8)}" if length else ""
        return f"{capitalised(self.slicing.name)} {number:,}{time}"

    def key(self, row: int, column: int) -> str | None:
        """None for a cell that takes no finding."""
        node = self.nodes[row]
        if node.is_static != (column < self.first):
            return None
        return self.model.key(node.name, column - self.first)

    def finding(self, row: int, column: int) -> Finding | None:
        return self.model.evidence.get(self.key(row, column) or "")

    def text(self, row: int, column: int) -> str:
        return found.summary() if (found := self.finding(row, column)) else ""

    def parsed(self, entries: Entries) -> dict[Place, Finding | None]:
        """Raises if any of the text does not fit, so that a paste is all or nothing."""
        found: dict[Place, Finding | None] = {}
        for (row, column), text in entries.items():
            if row >= len(self.nodes) or column >= self.columns:
                raise ModelError(
                    f"The cells do not fit here. To paste a row for each {self.slicing.name}, "
                    "copy the nodes’ names above the columns too."
                )
            if text == self.text(row, column):
                continue
            node, key = self.nodes[row], self.key(row, column)
            if key is None:
                kind = "static, so it has one cell" if node.is_static else "not static"
                raise ModelError(f"{node.name} is {kind}.")
            try:
                found[row, column] = parse_finding(text, node) if text else None
            except ModelError as error:
                raise ModelError(f"At {key}: {error}") from None
        return found

    def with_findings(self, findings: Mapping[Place, Finding | None]) -> Model:
        evidence = dict(self.model.evidence)
        for place, finding in findings.items():
            if (key := self.key(*place)) and finding:
                evidence[key] = finding
            elif key:
                evidence.pop(key, None)
        return replace(self.model, evidence=evidence)

    def from_log(self, block: list[list[str]], left: int) -> dict[Place, str] | None:
        """For cells headed by nodes, with a row for each slice; None for any others.

        A further column may number the slices. Otherwise they start at the column `left`.
        """
        (headings, *lines), names = block, Names(self.model.nodes)
        named = [names.of_nodes.one(text) for text in headings]
        others = [place for place, name in enumerate(named) if name is None]
        words = ("slice", fold(self.slicing.name))
        if not (lines and any(named)) or any(map(names.is_state, headings)):
            return None
        if len(others) > 1 or any(fold(headings[place]) not in words for place in others):
            strange = next((p for p in others if fold(headings[p]) not in words), others[-1])
            raise ModelError(
                f"The heading {headings[strange]!r} is neither a node nor {self.slicing.name!r}."
            )
        rows, entries = list(self.model.nodes), dict[Place, str]()
        for number, line in enumerate(lines, max(left - self.first, 0)):
            cells = [*line, *[""] * len(headings)]
            if not any(line):
                continue
            self.slicing.check(at := parse_count(cells[others[0]]) if others else number)
            for name, text in zip(named, cells, strict=False):
                if name is None or (self.model.nodes[name].is_static and not text):
                    continue
                column = 0 if self.model.nodes[name].is_static else self.first + at
                if entries.setdefault((rows.index(name), column), text) != text:
                    raise ModelError(f"Two rows differ about {self.model.key(name, at)}.")
        return entries
