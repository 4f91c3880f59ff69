"""Reading the Bayesian Interchange Format, as bnlearn, pyAgrum and JavaBayes write it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from reliabn_gui.formats.rounding import Normaliser
from reliabn_gui.formats.scanner import Scanner
from reliabn_gui.model.definitions.layouts import Combinations
from reliabn_gui.model.definitions.table import Table, check_fits_table
from reliabn_gui.model.diagram import Diagram, Place
from reliabn_gui.model.edits.nodes import named_as_failure
from reliabn_gui.model.errors import FileError, ReliaBNError
from reliabn_gui.model.limits import MAX_NODES
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import LoopError, Node, Nodes
from reliabn_gui.model.values import FloatArray
from reliabn_gui.model.variable import Family, Variable
from reliabn_gui.model.wording import counted, listed

_START = re.compile(
    r"^\s*(network\b[^{}]{0,200}|variable\s[^{}]{1,200})\{", re.MULTILINE | re.IGNORECASE
)
_NAME = re.compile(r'"([^"\n]*)"|([^\s,|"]+)')
_ROW = re.compile(r'\s*\(((?:[^()";]|"[^"\n]*")*+)\)([^;{}()]*+);')
_NOT_NUMERIC = re.compile(r"[^\s0-9.,eE+-]")
_DECIMAL_COMMA = re.compile(r"(?<![0-9.])0,[0-9]")
_POSITION = re.compile(r"\(\s*(-?[0-9]+(?:\.[0-9]*)?)\s*,\s*(-?[0-9]+(?:\.[0-9]*)?)\s*\)")


@dataclass
class _Declaration:
    offset: int
    states: tuple[str, ...] = ()
    properties: dict[str, str] = field(default_factory=dict)


@dataclass
class _Block:
    """A probability block. Each entry is the text of its numbers, and where that stands."""

    offset: int
    parents: list[str]
    rows: list[tuple[str, str, int]] = field(default_factory=list)
    lists: dict[str, tuple[str, int]] = field(default_factory=dict)


def recognises(text: str) -> bool:
    return _START.search(text, 0, 100_000) is not None


def read(text: str) -> tuple[Model, list[str]]:
    return _Reader(text).read()


def _names(text: str) -> list[str]:
    if '"' not in text:
        return text.replace(",", " ").replace("|", " ").split()
    return [quoted or bare for quoted, bare in _NAME.findall(text)]


class _Reader:
    def __init__(self, text: str) -> None:
        self.scanner = Scanner(text)
        self.title = ""
        self.declarations: dict[str, _Declaration] = {}
        self.blocks: dict[str, _Block] = {}
        self.skipped: dict[str, None] = {}
        self.normaliser = Normaliser()

    def read(self) -> tuple[Model, list[str]]:
        parts = {
            "network": self.network,
            "variable": self.variable,
            "probability": self.probability,
        }
        while not self.scanner.at_end():
            parts[self.scanner.keyword(*parts)]()
        if not self.declarations:
            raise FileError("The file declares no variables.")
        variables = {name: self.as_variable(name) for name in self.declarations}
        for name, block in self.blocks.items():
            for member in (name, *block.parents):
                if member not in variables:
                    raise self.scanner.error(
                        f"The variable {member} is not declared.", block.offset
                    )
        try:
            nodes = Nodes([self.as_node(name, variables) for name in variables])
        except LoopError as error:
            raise self.scanner.error(str(error), self.blocks[error.loop[0]].offset) from None
        model = Model(title=self.title, nodes=nodes, diagram=Diagram(places=dict(self.places())))
        notes = self.normaliser.notes()
        if self.skipped:
            notes.append(f"Skipped properties that affect no result: {listed(self.skipped, 5)}.")
        return model, notes

    def network(self) -> None:
        title = self.scanner.until("{").strip().strip('"')
        self.title = "" if title == "unknown" else title
        while self.scanner.keyword("property", "}") == "property":
            self.skipped[self.property()[0]] = None

    def variable(self) -> None:
        declaration = _Declaration(self.scanner.offset)
        names = _names(self.scanner.until("{"))
        if len(names) != 1:
            raise self.scanner.error("A variable needs one name.", declaration.offset)
        if names[0] in self.declarations:
            raise self.scanner.error(f"The variable {names[0]} is declared twice.")
        if len(self.declarations) == MAX_NODES:
            raise self.scanner.error(f"A model can have at most {MAX_NODES:,} nodes.")
        self.declarations[names[0]] = declaration
        while (word := self.scanner.keyword("type", "property", "}")) != "}":
            if word == "property":
                key, value = self.property()
                if key in ("label", "failure") or (key == "position" and _POSITION.match(value)):
                    declaration.properties[key] = value
                else:
                    self.skipped[key] = None
            elif declaration.states:
                raise self.scanner.error(f"The variable {names[0]} has two types.")
            else:
                declaration.states = self.states(names[0])

    def states(self, name: str) -> tuple[str, ...]:
        self.scanner.keyword("discrete")
        self.scanner.keyword("[")
        count = self.scanner.until("]").strip()
        self.scanner.keyword("{")
        states = tuple(_names(self.scanner.until("}")))
        if count != str(len(states)):
            raise self.scanner.error(f"{name} announces {count} states but lists {len(states)}.")
        self.scanner.keyword(";")
        return states

    def property(self) -> tuple[str, str]:
        text = self.scanner.until(";", not_past="").strip()
        if text.startswith('"') and text.endswith('"'):
            text = text[1:-1]
        key, _, value = re.sub(r"\s*=\s*|\s+", " ", text, count=1).partition(" ")
        return key, value

    def probability(self) -> None:
        offset = self.scanner.offset
        self.scanner.keyword("(")
        name, *parents = _names(self.scanner.until(")")) or [""]
        if name in self.blocks:
            raise self.scanner.error(f"{name} has two probability blocks.")
        if len(set(parents)) < len(parents):
            raise self.scanner.error(f"{name} has the same parent twice.")
        block = self.blocks[name] = _Block(offset, parents)
        self.scanner.keyword("{")
        while True:
            block.rows += [(row[1], row[2], row.start(1)) for row in self.scanner.repeated(_ROW)]
            word = self.scanner.keyword("(", "table", "default", "property", "}")
            offset = self.scanner.offset
            if word == "}":
                return
            if word == "property":
                self.skipped[self.property()[0]] = None
            elif word == "(":
                block.rows.append(
                    (self.scanner.until(")"), self.scanner.until(";", "{}()"), offset)
                )
            elif word in block.lists:
                raise self.scanner.error(f"{name} has two {word!r} entries.")
            else:
                block.lists[word] = (self.scanner.until(";", "{}()"), offset)

    @contextmanager
    def blaming(self, offset: int) -> Iterator[None]:
        try:
            yield
        except FileError:
            raise
        except ReliaBNError as error:
            raise self.scanner.error(str(error), offset) from None

    def as_variable(self, name: str) -> Variable:
        declaration = self.declarations[name]
        stated = declaration.properties.get("failure")
        failures = named_as_failure(declaration.states) if stated is None else _names(stated)
        with self.blaming(declaration.offset):
            return Variable(
                name=name, states=declaration.states, failure_states=frozenset(failures)
            )

    def as_node(self, name: str, variables: dict[str, Variable]) -> Node:
        declaration, child = self.declarations[name], variables[name]
        if name not in self.blocks:
            raise self.scanner.error(f"{name} has no probability block.", declaration.offset)
        block = self.blocks[name]
        family = Family(child, tuple(variables[parent] for parent in block.parents))
        with self.blaming(block.offset):
            check_fits_table(family)
        return Node(
            name=name,
            states=child.states,
            failure_states=child.failure_states,
            parents=tuple(block.parents),
            definition=Table(self.table(family, block)),
            label=declaration.properties.get("label", "").strip('"'),
        )

    def table(self, family: Family, block: _Block) -> FloatArray:
        name, states, layout = family.child.name, len(family.child.states), Combinations(family)
        table = np.empty((len(layout), states))
        offsets = np.full(len(layout), -1)
        if "default" in block.lists:
            text, offsets[:] = block.lists["default"]
            table[:] = self.numbers(text, offsets[0], states, name)
        if "table" in block.lists:
            text, offsets[:] = block.lists["table"]
            if block.rows:
                raise self.scanner.error(f"{name} has both a table and single rows.", offsets[0])
            # In this form alone the node's own state changes slowest.
            table[:] = np.reshape(self.numbers(text, offsets[0], table.size, name), (states, -1)).T
        if block.rows:
            rows = self.row_numbers(family, block)
            table[rows] = [self.numbers(text, at, states, name) for _, text, at in block.rows]
            offsets[rows] = [at for _, _, at in block.rows]

        def row_name(row: int) -> str:
            labels = ", ".join(label.text for label in layout.labels(row))
            return f"The row ({labels})" if labels else "The table"

        for row in np.flatnonzero(offsets < 0)[:1].tolist():
            raise self.scanner.error(f"{row_name(row)} of {name} is missing.", block.offset)
        return self.normaliser.normalised(
            name, table, lambda row: (row_name(row), self.scanner.line(offsets[row]))
        )

    def row_numbers(self, family: Family, block: _Block) -> list[int]:
        """Rows are told by their labels: writers list them in different orders."""
        indices = [{state: i for i, state in enumerate(p.states)} for p in family.parents]
        rows: dict[int, None] = {}
        for text, _, offset in block.rows:
            labels, row = _names(text), 0
            if len(labels) != len(indices):
                cause = (
                    f"A row of {family.child.name} needs {counted(len(indices), 'parent state')}"
                )
                raise self.scanner.error(f"{cause}, not ({text.strip()}).", offset)
            for label, index, parent in zip(labels, indices, family.parents, strict=True):
                if label not in index:
                    with self.blaming(offset):
                        parent.index(label)
                row = row * len(index) + index[label]
            if row in rows:
                cause = f"The row ({text.strip()}) of {family.child.name} is given twice."
                raise self.scanner.error(cause, offset)
            rows[row] = None
        return list(rows)

    def numbers(self, text: str, offset: int, count: int, name: str) -> list[float]:
        words = text.replace(",", " ").split()
        try:
            if len(words) == count and not _NOT_NUMERIC.search(text):
                return list(map(float, words))
        except ValueError:
            pass
        for word in words:
            if not re.fullmatch(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?", word):
                raise self.scanner.error(f"{word[:40]!r}, in {name}, is not a number.", offset)
        hint = " BIF needs a decimal point, not a comma." if _DECIMAL_COMMA.search(text) else ""
        cause = f"{name} needs {counted(count, 'number')} here, not {len(words):,}.{hint}"
        raise self.scanner.error(cause, offset)

    def places(self) -> Iterator[tuple[str, Place]]:
        for name, declaration in self.declarations.items():
            if match := _POSITION.match(declaration.properties.get("position", "")):
                with self.blaming(declaration.offset):
                    place = Place(float(match[1]), float(match[2]))
                yield name, place
