"""All data as one log-likelihood, and the groups of unknowns that it links."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.learning.atoms import Atoms, Entries
from reliabn_gui.engine.learning.coincidences import Coincidences
from reliabn_gui.engine.learning.derived import AtAge, Cell, Derived
from reliabn_gui.engine.learning.exact import is_conjugate
from reliabn_gui.engine.learning.experts import Statement, series_parts
from reliabn_gui.engine.learning.groups import Contents, Grouper, Part, Source
from reliabn_gui.engine.learning.histories import HistoryPieces
from reliabn_gui.engine.learning.life_data import LifeData
from reliabn_gui.engine.learning.melding import Melded, implied_prior
from reliabn_gui.engine.learning.patterns import Observations, Patterns, Sensors
from reliabn_gui.engine.learning.pieces import Cutter, Piece
from reliabn_gui.engine.learning.planned import Planned
from reliabn_gui.engine.learning.polynomial import Terms, multiplied_out
from reliabn_gui.engine.life.snapshot import with_placeholders
from reliabn_gui.engine.network import Network
from reliabn_gui.engine.ordered.data import check_uninfluenced
from reliabn_gui.engine.uncertainty.streams import stream
from reliabn_gui.model.data.base import DataSet
from reliabn_gui.model.data.histories import Histories
from reliabn_gui.model.data.judgements import Melding, StatedRates
from reliabn_gui.model.data.lifetimes import Lifetimes
from reliabn_gui.model.data.records import MISSING
from reliabn_gui.model.errors import ImpossibleDataError, ModelError, TooLargeError
from reliabn_gui.model.limits import DEFAULT_MEMORY_BYTES
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.unrolling import in_first_slice
from reliabn_gui.model.values import BoolArray, FloatArray, FrozenMap, IntArray
from reliabn_gui.model.wording import listed


class Summary(NamedTuple):
    """What a posterior needs of a likelihood, beside the draws."""

    counts: FloatArray
    exposures: FloatArray
    idle: Collection[str] = ()
    notes: Sequence[str] = ()
    meldings: Mapping[str, Melded] = FrozenMap()


class Likelihood:
    """constant + Σ counts × log atom - Σ exposures × atom + the groups' terms."""

    def __init__(
        self,
        atoms: Atoms,
        data: Mapping[str, DataSet],
        memory_limit: int = DEFAULT_MEMORY_BYTES,
        poll: Poll = keep_going,
        seed: int = 0,
    ) -> None:
        """Raises ImpossibleDataError."""
        self._atoms, self._memory_limit, self._poll = atoms, memory_limit, poll
        self.constant = 0.0
        self.counts, self.exposures = np.zeros(atoms.count), np.zeros(atoms.count)
        """An exposure is the time on test of an exponential part's rate."""
        self.idle = set(data)
        """The data sets that involve no uncertain number."""
        self.notes: list[str] = []
        self.meldings: dict[str, Melded] = {}
        self._contents, self._derived = Contents(), Derived(atoms)
        check_uninfluenced(atoms.nodes, data)
        self._observations = Observations(atoms.nodes, data)
        self._network = Network(with_placeholders(in_first_slice(self._observations.nodes)))
        self._cutter = Cutter(self._observations, self._network)
        self._add_patterns(list(data))
        if lifetimes := {name: each for name, each in data.items() if isinstance(each, Lifetimes)}:
            self._add_lifetimes(lifetimes)
        for name, each in data.items():
            if isinstance(each, Histories):
                self._add_histories(name, each)
            elif isinstance(each, StatedRates):
                self._add_statements(name, each)
            elif isinstance(each, Melding):
                self._add_melding(name, each, seed)
        self._gather_exposures()
        taught = np.flatnonzero((self.counts != 0) | (self.exposures != 0)).tolist()
        inexact = [
            a for a in taught if a in atoms.reals and not is_conjugate(atoms.reals[a].parameter)
        ]
        self.groups = Grouper(self._derived, poll).groups(self._contents, inexact)

    def summary(self) -> Summary:
        return Summary(self.counts, self.exposures, self.idle, self.notes, self.meldings)

    def _add_patterns(self, order: list[str]) -> None:
        settled = [each for s in self._observations.sensors for each in self._add_sensors(s)]
        impossible: list[tuple[Patterns, int]] = []
        for piece in self._cutter.pieces([*self._observations.patterns, *settled], self._poll):
            source, possible = self._source(piece)
            if possible.all():
                self._add(source, piece.counts, {each.data_set for each, _ in piece.origins})
            else:
                wrong = np.flatnonzero(~possible)
                impossible.append(piece.origin(wrong[piece.first[wrong].argmin()]))
        if impossible:
            raise self._refusal(
                *min(impossible, key=lambda f: (order.index(f[0].data_set), f[0].rows[f[1]]))
            )

    def _add_histories(self, name: str, data: Histories) -> None:
        histories = HistoryPieces(self._atoms.nodes, name, data, self._poll)
        for piece in histories.pieces():
            source, possible = self._evaluated(piece, histories.network, self._atoms)
            if not possible.all():
                patterns, index = piece.origin(int(possible.argmin()))
                raise histories.refusal(int(patterns.rows[index]))
            self._add(source, piece.counts, {name})

    def _source(self, piece: Piece) -> tuple[Terms | Planned, BoolArray]:
        network, entries = self._network, cast(Entries, self._atoms)
        if lagged := [name for name in piece.families if self._observations.nodes[name].previous]:
            patterns, members = piece.origins[0]
            raise ImpossibleDataError(
                f"This depends on earlier slices, through {listed(lagged, 3)}, so it must be "
                "entered as histories.",
                patterns.data_set,
                int(patterns.rows[members[0]]) + 1 or None,
            )
        if parts := [name for name in piece.families if name in self._atoms.nodes.timed]:
            patterns, members = piece.origins[0]
            if patterns.age is None:
                cause = f"This depends on time, through {listed(parts, 3)}, so it needs an age."
                raise ImpossibleDataError(
                    cause, patterns.data_set, int(patterns.rows[members[0]]) + 1 or None
                )
            entries = at_age = AtAge(network, self._derived, parts, patterns.age)
            network = at_age.network
        return self._evaluated(piece, network, entries)

    def _evaluated(
        self, piece: Piece, network: Network, entries: Entries
    ) -> tuple[Terms | Planned, BoolArray]:
        """How the piece is evaluated, and which of its patterns are possible."""
        if (terms := multiplied_out(piece, network, entries)) is not None:
            return terms, np.bincount(terms.patterns, minlength=len(piece.counts)) > 0
        source = Planned(piece, network, entries, self._memory_limit, self._poll)
        return source, source.at_means() > -np.inf

    def _teaches(self, source: Source, data_sets: set[str]) -> bool:
        if teaches := bool((source.atoms != NONE).any()):
            self.idle -= data_sets
        return teaches

    def _add(self, source: Source, counts: FloatArray, data_sets: set[str]) -> None:
        teaches = self._teaches(source, data_sets)
        if not isinstance(source, Terms):
            if teaches:
                self._contents.parts.append(Part(source, counts))
            else:
                self.constant += float(counts @ source.at_means())
            return
        source = source.with_constants_added()
        is_product = np.bincount(source.patterns) == 1
        products, own = source.of(is_product), counts[is_product]
        self.constant += float(own @ products.log_constants)
        terms, factors = np.nonzero(products.atoms != NONE)
        atoms, own = products.atoms[terms, factors], own[terms]
        is_plain, derived = atoms < self._atoms.count, self._contents.counts
        np.add.at(self.counts, atoms[is_plain], own[is_plain])
        for atom, count in zip(atoms[~is_plain].tolist(), own[~is_plain].tolist(), strict=True):
            derived[atom] = derived.get(atom, 0) + count
        if (rest := ~is_product & (counts != 0)).any():
            self._contents.parts.append(Part(source.of(rest), counts[rest]))

    def _add_lifetimes(self, data: Mapping[str, Lifetimes]) -> None:
        found = LifeData(data, self._network, self._derived, self._memory_limit, self._poll)
        for piece in found.pieces:
            self._add(*piece)
        self._contents.jumps += [jump for own in found.jumps.values() for jump in own]
        self._contents.slopes += found.slopes.values()
        self.notes += found.notes

    def _gather_exposures(self) -> None:
        """However many failures and survivals an exponential part has, they come to two numbers."""
        counts, timed = self._contents.counts, self._atoms.nodes.timed
        for cell, atom in self._derived.numbers.items():
            if isinstance(cell, Cell) and cell.kind in ("working", "density") and atom in counts:
                own = self._atoms.of_parts[cell.node]
                if timed[cell.node].form.law == "exponential" and "rate" in own:
                    self.counts[own["rate"]] += counts[atom] * (cell.kind == "density")
                    self.exposures[own["rate"]] += counts.pop(atom) * cell.time
        self._contents.counts = {atom: count for atom, count in counts.items() if count}

    def _add_statements(self, name: str, data: StatedRates) -> None:
        atoms = self._atoms
        for row, line in enumerate(data.lines, 1):
            try:
                parts = series_parts(atoms.nodes, line.node)
            except ModelError as error:
                raise ImpossibleDataError(str(error), name, row) from None
            powers, fixed, weight = {}, 0.0, data.weights[line.expert]
            for part in parts:
                ((key, value),) = atoms.nodes.timed[part].values.items()
                power = 1 if key == "rate" else -1
                if isinstance(value, float):
                    fixed += value**power
                else:
                    powers[part] = (atoms.of_parts[part][key], power)
            as_given = (
                (NONE, weight)
                if isinstance(weight, float)
                else (atoms.of_experts[line.expert], 1.0)
            )
            if (statement := Statement(line.rate, *as_given, powers, fixed)).atoms:
                self._contents.statements.append(statement)
                self.idle.discard(name)

    def _add_melding(self, name: str, data: Melding, seed: int) -> None:
        assert data.claim is not None
        piece = self._cutter.whole(self._observations.either_way(name, data.claim))
        source, possible = self._source(piece)
        if not possible.all() or not self._teaches(source, {name}):
            self.idle.add(name)
            return
        # The same patterns, counted 1 and -1, give the log-odds that the priors imply.
        measuring = Contents([Part(self._source(piece)[0], np.array([1.0, -1.0]))])
        groups = Grouper(self._derived, self._poll).groups(measuring)
        unknowns = {unknown for group in groups for unknown in group.unknowns}
        for other, earlier in self.meldings.items():
            if unknowns & earlier.unknowns:
                raise ImpossibleDataError(
                    f"It rests on the same uncertain numbers as {other!r}, and only one prior can "
                    "be melded with them. Pool the experts in one of the two, or leave one out.",
                    name,
                )
        implied = implied_prior(self._atoms, groups, stream(seed, "melding"), self._poll)
        self.meldings[name] = Melded(data.claim, data.implied_weight, implied, unknowns)
        self._contents.parts.append(Part(source, piece.counts, self.meldings[name]))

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
        if self._teaches(source, {name}):
            self._contents.parts.append(Part(source, piece.counts, ways))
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


def _chosen(patterns: Patterns, chosen: IntArray, counts: FloatArray) -> Patterns:
    columns = {name: codes[chosen] for name, codes in patterns.columns.items()}
    return replace(patterns, columns=columns, counts=counts, rows=patterns.rows[chosen])
