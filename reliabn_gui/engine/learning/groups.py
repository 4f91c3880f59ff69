"""The groups of unknowns that the data link, each with the terms of its log-likelihood."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.arrays import components, distinct
from reliabn_gui.engine.learning.bracketed import Bracketed
from reliabn_gui.engine.learning.circuit import Circuit, suits_a_circuit
from reliabn_gui.engine.learning.derivation import Deriving, Wall, in_order
from reliabn_gui.engine.learning.derived import Cell, Derived, Jump
from reliabn_gui.engine.learning.experts import PseudoData, Statement
from reliabn_gui.engine.learning.planned import Planned
from reliabn_gui.engine.learning.polynomial import Polynomials, Terms
from reliabn_gui.engine.learning.terms import Combining, Counted, Probabilities, Term, Totalled
from reliabn_gui.engine.learning.traced import Traced
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import FloatArray, IntArray

Source = Terms | Planned | Traced | Bracketed


class Part(NamedTuple):
    """Patterns whose probability is more than a plain product of atoms."""

    source: Source
    counts: FloatArray
    ways: Combining | None = None

    @property
    def atoms(self) -> IntArray:
        return np.unique(self.source.atoms[self.source.atoms != NONE])


@dataclass
class Contents:
    """All of a log-likelihood that is not a count of an ordinary atom."""

    parts: list[Part] = field(default_factory=list)
    counts: dict[int, float] = field(default_factory=dict)
    """Of derived atoms."""
    statements: list[Statement] = field(default_factory=list)
    jumps: list[Jump] = field(default_factory=list)
    slopes: list[int] = field(default_factory=list)
    """These two are for the wall."""


@dataclass
class Group:
    """Unknowns that must be sampled together."""

    unknowns: list[int]
    atoms: IntArray
    terms: list[Term] = field(default_factory=list)
    used: set[int] = field(default_factory=set)
    """The reals on which the terms depend."""


class Grouper:
    def __init__(self, derived: Derived, poll: Poll) -> None:
        self._derived, self._atoms, self._poll = derived, derived.atoms, poll
        self._unknown_of, self._meanings = derived.unknown_of(), list(derived.numbers)

    def groups(self, contents: Contents, also: Iterable[int] = ()) -> list[Group]:
        """`also` has atoms that must be in a group in any case."""
        unknown_of, atoms = self._unknown_of, self._atoms
        ties = [*atoms.clusters, *(s.atoms for s in contents.statements)]
        ties += [j.atoms for j in (*contents.jumps, *self._meanings) if isinstance(j, Jump)]
        links = [link for part in contents.parts for link in _links(part, unknown_of)]
        links += [unknown_of[tie].tolist() for tie in ties]
        labels = np.array(components(len(atoms.unknowns), links), np.intp)
        members: dict[int, Contents] = {}

        def around(atom: int) -> Contents:
            label = int(labels[unknown_of[atom]])
            return members.get(label) or members.setdefault(label, Contents())

        for part in contents.parts:
            if not isinstance(source := part.source, Terms) or part.ways:
                around(source.atoms.max()).parts.append(part)
                continue
            some_atom = np.full(len(part.counts), NONE)
            np.maximum.at(some_atom, source.patterns, source.atoms.max(axis=1))
            own = labels[unknown_of[some_atom]]
            for label in np.unique(own).tolist():
                chosen = own == label
                around(some_atom[chosen][0]).parts.append(
                    Part(source.of(chosen), part.counts[chosen])
                )
        for atom, count in contents.counts.items():
            around(atom).counts[atom] = count
        for statement in contents.statements:
            around(statement.atoms[0]).statements.append(statement)
        for jump in contents.jumps:
            around(jump.atoms[0]).jumps.append(jump)
        for atom in contents.slopes:
            around(atom).slopes.append(atom)
        for atom in also:
            around(atom)
        return [
            self._group(np.flatnonzero(labels == label).tolist(), members[label])
            for label in sorted(members)
        ]

    def _group(self, unknowns: list[int], contents: Contents) -> Group:
        atoms = self._atoms
        group = Group(unknowns, np.concatenate([atoms.unknowns[u].atoms for u in unknowns]))
        used = set(contents.counts).union(*(part.atoms.tolist() for part in contents.parts))
        derived = in_order(
            {self._meanings[a - atoms.count]: a for a in sorted(used) if a >= atoms.count}
        )
        local, size = np.full(self._derived.count, NONE), len(group.atoms) + len(derived)
        local[[*group.atoms, *derived.values()]] = np.arange(size)
        group.terms = self._terms(contents.parts, local, size)
        if derived or (group.terms and group.atoms[-1] in atoms.reals):
            counts = np.array([contents.counts.get(atom, 0.0) for atom in derived.values()])
            group.terms = [Deriving(list(derived), counts, group.terms, atoms, local)]
        if contents.statements:
            group.terms.append(PseudoData(contents.statements, local))
        if contents.jumps or contents.slopes:
            group.terms.append(Wall(contents.jumps, contents.slopes, local))
        parts = {each.node for each in derived if isinstance(each, Cell)}
        group.used.update(contents.slopes, *(s.atoms for s in contents.statements))
        group.used.update(*(atoms.of_parts[name].values() for name in parts))
        return group

    def _terms(self, parts: Sequence[Part], local: IntArray, size: int) -> list[Term]:
        together: dict[tuple[type, int], list[Part]] = {}
        for number, (source, _, ways) in enumerate(parts):
            can_join = (
                suits_a_circuit(source)
                if isinstance(source, Planned)
                else isinstance(source, Terms)
            )
            key = (type(source), -1 if can_join and not ways else number)
            together.setdefault(key, []).append(parts[number])
        terms: list[Term] = []
        for own in together.values():
            joined, ways = self._joined([part.source for part in own], local, size), own[0].ways
            counts = np.concatenate([part.counts for part in own])
            terms.append(Totalled(joined, ways) if ways else Counted(joined, counts))
        return terms

    def _joined(self, sources: list[Source], local: IntArray, size: int) -> Probabilities:
        """They are all of one kind."""
        if small := [source for source in sources if isinstance(source, Terms)]:
            return Polynomials(small, local, size)
        large = [source for source in sources if not isinstance(source, Terms)]
        for source in large:
            source.localise(local, size)
        plans = [each for each in large if isinstance(each, Planned) and suits_a_circuit(each)]
        return Circuit(plans, local, size, self._poll) if plans else large[0]


def _links(part: Part, unknown_of: IntArray) -> list[list[int]]:
    source = part.source
    if not isinstance(source, Terms) or part.ways:
        return [np.unique(unknown_of[part.atoms]).tolist()]
    terms, factors = np.nonzero(source.atoms != NONE)
    patterns, unknowns = source.patterns[terms], unknown_of[source.atoms[terms, factors]]
    anchors = np.zeros(len(part.counts), np.intp)
    anchors[patterns] = unknowns
    pairs = np.column_stack([anchors[patterns], unknowns])
    links: list[list[int]] = pairs[distinct(pairs.T, len(pairs))[0]].tolist()
    return links
