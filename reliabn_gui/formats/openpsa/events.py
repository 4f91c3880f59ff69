"""Basic events and common-cause groups, from their expressions."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from reliabn_gui.formats.markup import Element
from reliabn_gui.formats.openpsa import laws
from reliabn_gui.formats.openpsa.deviates import Chance, Priors
from reliabn_gui.formats.openpsa.document import (
    Entry,
    Names,
    arguments,
    content,
    whole_number,
)
from reliabn_gui.formats.openpsa.expressions import Expressions
from reliabn_gui.formats.openpsa.terms import BuiltIn, Elapsed, Term
from reliabn_gui.formats.trees import Remarks, chance
from reliabn_gui.model.common_cause import CommonCause
from reliabn_gui.model.definitions.base import Definition
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.errors import ReliaBNError
from reliabn_gui.model.priors.prior import Prior
from reliabn_gui.model.priors.uncertainty import Uncertainty
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.wording import listed

METHODS = {"beta-factor": "beta", "MGL": "mgl", "alpha-factor": "alpha", "phi-factor": "phi"}
_UNASSESSED = "The file gives no probability for {}, so a placeholder of 0.5 stands there."


class Events:
    def __init__(self, parameters: Names, remarks: Remarks) -> None:
        self.expressions = Expressions(parameters, remarks)
        self._remarks, self._priors = remarks, Priors(remarks)
        self._tables: dict[float | Chance, Table] = {}

    def definitions(self, entries: list[tuple[Entry, Element | None]]) -> list[Definition]:
        terms = [
            None if body is None else self.expressions.value(entry, body) for entry, body in entries
        ]
        found: dict[int, Definition] = {}
        # An exponential can share any multiple of a prior, so the others choose the multiple.
        for place in sorted(range(len(terms)), key=lambda at: _is_exponential(terms[at])):
            with _blamed(entry := entries[place][0]):
                found[place] = self._definition(entry, terms[place])
        return [found[place] for place in range(len(terms))]

    def _definition(self, entry: Entry, term: Term | None) -> Definition:
        if term is None:
            self._remarks.add(_UNASSESSED, entry.name)
            return Table(Rows.placeholders([0.5, 0.5]))
        if (
            isinstance(term, BuiltIn)
            and not term.is_complement
            and (isinstance(term.time, Elapsed) or _is_exponential(term))
        ):
            if not isinstance(part := laws.part_of(term, entry.name, self._priors), float):
                return part
            term = part
        if isinstance(term, BuiltIn | Elapsed):
            term = self.expressions.fixed(entry, term)
        value = self._priors.probability(entry.name, term)
        if value not in self._tables:
            self._tables[value] = _uncertain(value) if isinstance(value, Chance) else chance(value)
        return self._tables[value]

    def group(self, entry: Entry, members: int) -> CommonCause:
        model = entry.element.required("model")
        if model not in METHODS:
            raise entry.element.error(
                f"The common-cause model {model!r} of {entry.name} is not supported; "
                f"{listed(METHODS)} are."
            )
        factors: list[float | Prior] = []
        for element in _factors(entry, METHODS[model]):
            term = self.expressions.value(entry, element)
            with _blamed(entry):
                if isinstance(term, BuiltIn | Elapsed) or METHODS[model] in ("alpha", "phi"):
                    term = self.expressions.fixed(entry, term)
                value = self._priors.probability(entry.name, term)
                if isinstance(value, Chance):
                    factors.append(
                        self.expressions.fixed(entry, term) if value.is_complement else value.prior
                    )
                else:
                    factors.append(value)
        with _blamed(entry):
            group = CommonCause(entry.name, METHODS[model], factors)
            group.check_size(members)
        return group


def distribution_of(group: Entry) -> Element:
    parts = content(group.element)
    for part in parts:
        if part.tag not in ("members", "distribution", "factors", "factor"):
            raise part.error(f"<{part.tag}> is not part of a common-cause group.")
    found = [part for part in parts if part.tag == "distribution"]
    if len(found) != 1:
        raise group.element.error(f"The group {group.name} needs one <distribution>.")
    return arguments(found[0], 1)[0]


def _factors(group: Entry, method: str) -> list[Element]:
    """In the order of their levels. One without a level follows the one before it."""
    given = [
        each
        for part in group.element.children
        for each in {"factors": part.children, "factor": [part]}.get(part.tag, [])
    ]
    level = first = 2 if method in ("beta", "mgl") else 1
    by_level = {}
    for factor in given:
        if factor.tag != "factor":
            raise factor.error(f"<factors> holds <{factor.tag}>, not <factor>.")
        if "level" in factor.attributes and method != "beta":
            level = whole_number(factor, "level")
        if level in by_level:
            raise factor.error(f"The group {group.name} has two factors for level {level}.")
        by_level[level] = arguments(factor, 1)[0]
        level += 1
    levels = range(first, first + len(by_level))
    for level in levels:
        if level not in by_level:
            raise group.element.error(f"The group {group.name} has no factor for level {level}.")
    return [by_level[level] for level in levels]


def _is_exponential(term: Term | None) -> bool:
    return isinstance(term, BuiltIn) and term.law == "exponential"


def _uncertain(value: Chance) -> Table:
    components = np.array([1, 0] if value.is_complement else [0, 1])
    doubts = Uncertainty.exact(1, 2).with_prior([0], value.prior, components)
    return Table(Rows([0.5, 0.5], uncertainty=doubts))


@contextmanager
def _blamed(entry: Entry) -> Iterator[None]:
    try:
        yield
    except ReliaBNError as error:
        raise entry.element.error(f"{entry.name}: {error}") from None
    except ArithmeticError:
        raise entry.element.error(f"{entry.name}: Its numbers are beyond computing.") from None
