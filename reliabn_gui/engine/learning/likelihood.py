"""All data as one log-likelihood, and the groups of unknowns that it links."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.learning.arrays import components, distinct
from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.learning.circuit import Circuit, suits_a_circuit
from reliabn_gui.engine.learning.coincidences import Coincidences
from reliabn_gui.engine.learning.patterns import Observations, Patterns, Sensors
from reliabn_gui.engine.learning.pieces import Cutter, Piece
from reliabn_gui.engine.learning.planned import Planned
from reliabn_gui.engine.learning.polynomial import Polynomials, Terms, multiplied_out
from reliabn_gui.engine.learning.terms import Counted, Probabilities, Term, Totalled
from reliabn_gui.engine.network import Network
from reliabn_gui.model.data.base import DataSet
from reliabn_gui.model.data.records import MISSING
from reliabn_gui.model.errors import ImpossibleDataError, TooLargeError
from reliabn_gui.model.limits import DEFAULT_MEMORY_BYTES
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray
from reliabn_gui.model.wording import listed


class _Part(NamedTuple):
    """Patterns whose probability is more than a plain product of atoms."""

    source: Terms | Planned
    counts: FloatArray
    ways: Coincidences | None = None


@dataclass
class Group:
    """Unknowns that must be sampled together."""

    unknowns: list[int]
    atoms: IntArray
    terms: list[Term] = field(default_factory=list)


class Likelihood:
    """constant + Σ counts × log atom + the groups' terms."""

    def __init__(
        self,
        atoms: Atoms,
        data: Mapping[str, DataSet],
        memory_limit: int = DEFAULT_MEMORY_BYTES,
        poll: Poll = keep_going,
    ) -> None:
        """Raises ImpossibleDataError."""
        self._atoms, self._memory_limit, self._poll = atoms, memory_limit, poll
        self.constant = 0.0
        self.counts = np.zeros(atoms.count)
        self.idle = set(data)
        """The data sets that involve no uncertain number."""
        self._parts: list[_Part] = []
        self._observations = Observations(atoms.nodes, data)
        self._network = Network(self._observations.nodes)
        self._cutter = Cutter(self._observations, self._network)
        settled = [each for s in self._observations.sensors for each in self._add_sensors(s)]
        self._impossible: list[tuple[Patterns, int]] = []
        for piece in self._cutter.pieces([*self._observations.patterns, *settled], poll):
            self._add_piece(piece)
        if self._impossible:
            order = list(data)
            raise self._refusal(
                *min(self._impossible, key=lambda f: (order.index(f[0].data_set), f[0].rows[f[1]]))
            )
        self.groups = self._grouped()

    def _source(self, piece: Piece) -> tuple[Terms | Planned, BoolArray]:
        """How the piece is evaluated, and which of its patterns are possible."""
        if (terms := multiplied_out(piece, self._network, self._atoms)) is not None:
            return terms, np.bincount(terms.patterns, minlength=len(piece.counts)) > 0
        source = Planned(piece, self._network, self._atoms, self._memory_limit, self._poll)
        return source, source.at_means() > -np.inf

    def _teaches(self, piece: Piece, source: Terms | Planned) -> bool:
        if teaches := bool((source.atoms != NONE).any()):
            self.idle -= {patterns.data_set for patterns, _ in piece.origins}
        return teaches

    def _add_piece(self, piece: Piece) -> None:
        source, possible = self._source(piece)
        if not possible.all():
            wrong = np.flatnonzero(~possible)
            self._impossible.append(piece.origin(wrong[piece.first[wrong].argmin()]))
            return
        teaches = self._teaches(piece, source)
        if isinstance(source, Planned):
            if teaches:
                self._parts.append(_Part(source, piece.counts))
            else:
                self.constant += float(piece.counts @ source.at_means())
            return
        is_product = np.bincount(source.patterns) == 1
        products, counts = source.of(is_product), piece.counts[is_product]
        self.constant += float(counts @ products.log_constants)
        terms, factors = np.nonzero(products.atoms != NONE)
        np.add.at(self.counts, products.atoms[terms, factors], counts[terms])
        if (rest := ~is_product & (piece.counts != 0)).any():
            self._parts.append(_Part(source.of(rest), piece.counts[rest]))

    def _add_sensors(self, sensors: Sensors) -> Iterator[Patterns]:
        """Yields ordinary patterns if the totals leave no doubt about what coincided."""
        name = sensors.patterns.data_set
        possible = np.flatnonzero(self._source(self._cutter.whole(sensors.patterns))[1])
        try:
            ways = Coincidences(sensors.outcomes[possible], sensors.totals, self._poll)
        except TooLargeError as error:
            raise TooLargeError(f"In the data set {name!r}, {error}") from None
        if not ways.is_possible:
            raise ImpossibleDataError(
                f"No trials of this model can give these totals for "
                f"{listed(sensors.patterns.columns)}.",
                name,
                int(sensors.patterns.rows[0]) + 1 or None,
            )
        if only := ways.only_way():
            self.constant += only[1]
            yield _chosen(sensors.patterns, possible[only[0] > 0], only[0][only[0] > 0])
            return
        piece = self._cutter.whole(_chosen(sensors.patterns, possible, np.ones(len(possible))))
        source = self._source(piece)[0]
        if self._teaches(piece, source):
            self._parts.append(_Part(source, piece.counts, ways))
        else:
            log_p = source.at_means() if isinstance(source, Planned) else source.log_constants
            self.constant += ways.evaluate(log_p[:, None], False)[0].item()

    def _refusal(self, patterns: Patterns, index: int) -> ImpossibleDataError:
        seen = {n: codes[index : index + 1] for n, codes in patterns.columns.items()}
        phrases = []
        for name, code in seen.items():
            if code[0] != MISSING and name in self._atoms.nodes:
                allowed = self._observations.allowed(name, code)[0]
                states = np.array(self._atoms.nodes[name].states)[allowed]
                verb = "set to" if name in patterns.forced else "="
                phrases.append(f"{name} {verb} {' or '.join(states)}")
        if any(code[0] != MISSING for n, code in seen.items() if n not in self._atoms.nodes):
            phrases.append("the failure for which units were logged")
        verdict = "cannot happen" if len(phrases) == 1 else "cannot hold together"
        row = int(patterns.rows[index]) + 1 or None
        cause = f"{listed(phrases, 12)} {verdict} in this model."
        return ImpossibleDataError(cause, patterns.data_set, row)

    def _grouped(self) -> list[Group]:
        unknown_of = np.append(self._atoms.unknown_of, NONE)
        links = [link for part in self._parts for link in _links(part, unknown_of)]
        labels = np.array(components(len(self._atoms.unknowns), links), np.intp)
        members: dict[int, list[_Part]] = {}
        for part in self._parts:
            source = part.source
            if isinstance(source, Planned) or part.ways:
                members.setdefault(labels[unknown_of[source.atoms.max()]], []).append(part)
                continue
            some_atom = np.full(len(part.counts), NONE)
            np.maximum.at(some_atom, source.patterns, source.atoms.max(axis=1))
            own = labels[unknown_of[some_atom]]
            for label in np.unique(own).tolist():
                chosen = own == label
                members.setdefault(label, []).append(_Part(source.of(chosen), part.counts[chosen]))
        return [
            self._group(np.flatnonzero(labels == label).tolist(), members[label])
            for label in sorted(members)
        ]

    def _group(self, unknowns: list[int], parts: list[_Part]) -> Group:
        group = Group(unknowns, np.concatenate([self._atoms.unknowns[u].atoms for u in unknowns]))
        local, size = np.full(self._atoms.count, NONE), len(group.atoms)
        local[group.atoms] = np.arange(size)
        together: dict[tuple[bool, int], list[_Part]] = {}
        for number, part in enumerate(parts):
            is_plan = isinstance(part.source, Planned)
            is_alone = isinstance(part.source, Planned) and not suits_a_circuit(part.source)
            together.setdefault((is_plan, number if part.ways or is_alone else -1), []).append(part)
        for own in together.values():
            source, ways = self._joined([part.source for part in own], local, size), own[0].ways
            counts = np.concatenate([part.counts for part in own])
            group.terms.append(Totalled(source, ways) if ways else Counted(source, counts))
        return group

    def _joined(self, sources: list[Terms | Planned], local: IntArray, size: int) -> Probabilities:
        """They are all of one kind."""
        if small := [source for source in sources if isinstance(source, Terms)]:
            return Polynomials(small, local, size)
        large = [source for source in sources if isinstance(source, Planned)]
        for source in large:
            source.localise(local, size)
        return Circuit(large, local, size, self._poll) if suits_a_circuit(large[0]) else large[0]


def _chosen(patterns: Patterns, chosen: IntArray, counts: FloatArray) -> Patterns:
    columns = {name: codes[chosen] for name, codes in patterns.columns.items()}
    return replace(patterns, columns=columns, counts=counts, rows=patterns.rows[chosen])


def _links(part: _Part, unknown_of: IntArray) -> list[list[int]]:
    source = part.source
    if isinstance(source, Planned) or part.ways:
        return [np.unique(unknown_of[source.atoms[source.atoms != NONE]]).tolist()]
    terms, factors = np.nonzero(source.atoms != NONE)
    patterns, unknowns = source.patterns[terms], unknown_of[source.atoms[terms, factors]]
    anchors = np.zeros(len(part.counts), np.intp)
    anchors[patterns] = unknowns
    pairs = np.column_stack([anchors[patterns], unknowns])
    links: list[list[int]] = pairs[distinct(pairs.T, len(pairs))[0]].tolist()
    return links
