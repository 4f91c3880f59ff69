"""The likelihood of lifetimes: what it refuses and why, and what it must keep monotone."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.choice import back_end_for
from reliabn_gui.engine.exact.ordering import first_ordering
from reliabn_gui.engine.learning.bracketed import Bracketed, Compiled, is_of_one_node
from reliabn_gui.engine.learning.derived import Derived, Jump
from reliabn_gui.engine.learning.lives import Instances, LifeCutter, Origin, Shape
from reliabn_gui.engine.learning.polynomial import Terms
from reliabn_gui.engine.learning.traced import Traced, for_times
from reliabn_gui.engine.learning.trajectories import Tracer
from reliabn_gui.engine.life.monotone import Motion
from reliabn_gui.engine.network import Network
from reliabn_gui.model.data.lifetimes import Lifetimes
from reliabn_gui.model.errors import ImpossibleDataError, TooLargeError
from reliabn_gui.model.life.forms import AGEING
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import FloatArray
from reliabn_gui.model.wording import listed

_FAR_OUT = 1 - 2e-4
_MOST_TRACED_ENTRIES = 50_000


class LifePiece(NamedTuple):
    source: Terms | Traced | Bracketed
    counts: FloatArray
    data_sets: set[str]


class LifeData:
    def __init__(
        self,
        data: Mapping[str, Lifetimes],
        network: Network,
        derived: Derived,
        memory_limit: int,
        poll: Poll,
    ) -> None:
        """Raises ImpossibleDataError."""
        self._data, self._network, self._derived = data, network, derived
        self._atoms, self._nodes = derived.atoms, derived.atoms.nodes
        self._memory_limit, self._poll = memory_limit, poll
        self._compiled: dict[str, Compiled] = {}
        self._motion = Motion(self._nodes, network)
        self._tracer = Tracer(network, self._atoms, self._motion, poll)
        cutter = LifeCutter(self._nodes)
        for name, each in data.items():
            self._check_nodes(name, each)
            cutter.add(name, each, poll)
        self._impossible = list(cutter.coincident)
        self.pieces = [self._piece(*each) for each in cutter.pieces.items()]
        if self._impossible:
            order = list(data)
            first = min(self._impossible, key=lambda e: (order.index(e.data_set), e.rows[0]))
            raise self._refusal(first, first in cutter.coincident)
        followed = {n for s in cutter.pieces for n, instants, _ in s.families if len(instants) > 1}
        followed.update(self._nodes.with_ancestors(cutter.entered))
        self.jumps = {name: own for name in sorted(followed) if (own := list(self._jumps_of(name)))}
        """By node, those that must not be negative."""
        self.slopes = {
            name: atom
            for name in sorted(followed)
            if name in self._nodes.timed and self._nodes.timed[name].kind == AGEING
            if (atom := self._atoms.of_parts.get(name, {}).get("beta")) is not None
        }
        """By ageing part, the atom that must not be positive."""

    @property
    def notes(self) -> list[str]:
        reals = self._atoms.reals
        cut = [n for n, jumps in self.jumps.items() if any(map(self._may_be_negative, jumps))]
        cut += [
            n
            for n, a in self.slopes.items()
            if reals[a].parameter.typical.interval(_FAR_OUT)[1] > 0
        ]
        if not cut:
            return []
        return [
            f"Lifetimes need failures that stay, so the priors of {listed(cut)} are confined to "
            "the values with which a further failure, or age, never helps."
        ]

    def _may_be_negative(self, jump: Jump) -> bool:
        ends = []
        for atom, value in jump:
            own = None if atom == NONE else self._atoms.marginal(atom)
            ends.append(own.interval(_FAR_OUT) if own else (value, value))
        return ends[0][0] < ends[1][1]

    def _jumps_of(self, name: str) -> Iterator[Jump]:
        for variable in self._network.members[name]:
            if drift := self._motion.drifts.get(variable):
                pairs = zip(drift.before.tolist(), drift.after.tolist(), strict=True)
                found = (self._tracer.jump(variable, *pair) for pair in pairs)
                yield from dict.fromkeys(each for each in found if isinstance(each, Jump))

    def _check_nodes(self, name: str, data: Lifetimes) -> None:
        for node in data.observed:
            if cause := self._obstacle(node):
                row = next(row for row, line in enumerate(data.lines, 1) if line.node == node)
                raise ImpossibleDataError(cause, name, row)

    def _obstacle(self, name: str) -> str:
        node, network = self._nodes[name], self._network
        if len(set(node.failing)) < 2:
            return f"{name} needs a failure state and another one, to have a lifetime."
        if not self._nodes.depends_on_time([name]):
            return f"{name} has no lifetime, because no part behind it follows a law in time."
        clause = self._motion.obstacle([name])
        for each in self._nodes.with_ancestors([name]):
            drifts = filter(None, map(self._motion.drifts.get, network.members[each]))
            if not clause and any(len(drift.order) > 2 for drift in drifts):
                clause = f"{each} moves by chance among more than two states"
        return clause and (
            f"Lifetimes of {name} cannot be used, because {clause}. "
            "What was found at one time can be entered as tests at that age."
        )

    def _source(self, shape: Shape, instances: Instances) -> Terms | Traced | Bracketed:
        times, name = np.array(list(instances.counts)), shape.families[-1][0]
        if not is_of_one_node(shape) or not self._is_entangled(shape):
            try:
                return for_times(self._tracer.trace(shape), times, self._derived)
            except TooLargeError as error:
                if not is_of_one_node(shape):
                    data_set, rows = instances.origins[0]
                    raise TooLargeError(
                        f"The unit in row {rows[0] + 1:,} of {data_set!r} is too intricate: {error}"
                    ) from None
        if name not in self._compiled:
            network = self._behind(shape)
            back_end = back_end_for(
                network.structure, network.tables, self._memory_limit, self._poll
            )
            self._compiled[name] = Compiled(network, back_end)
        return Bracketed(shape, times, self._compiled[name], self._derived, self._poll)

    def _behind(self, shape: Shape) -> Network:
        return Network(Nodes(self._network.nodes[n] for n, _, _ in shape.families), self._network)

    def _is_entangled(self, shape: Shape) -> bool:
        return (
            first_ordering(self._behind(shape).structure, _MOST_TRACED_ENTRIES, self._poll) is None
        )

    def _piece(self, shape: Shape, instances: Instances) -> LifePiece:
        source = self._source(shape, instances)
        if isinstance(source, Terms):
            possible = np.bincount(source.patterns, minlength=len(instances.counts)) > 0
        else:
            possible = source.at_means() > -np.inf
        self._impossible += [instances.origins[place] for place in np.flatnonzero(~possible)[:1]]
        return LifePiece(
            source, np.array(list(instances.counts.values()), float), instances.data_sets
        )

    def _refusal(self, origin: Origin, is_coincident: bool) -> ImpossibleDataError:
        lines = [self._data[origin.data_set].lines[row] for row in origin.rows]
        verdict = "cannot happen" if len(lines) == 1 else "cannot hold together"
        cause = f"{listed((line.describe() for line in lines), 12)} {verdict} in this model."
        if is_coincident:
            cause += (
                " Nodes with no part in common fail at one instant only by rounding: enter their "
                "times as intervals."
            )
        elif any(line.upper == 0 for line in lines):
            cause += (
                " A lifetime law gives no probability to the time 0. Enter it as failed by the "
                "first check, or model a unit that is dead on arrival as a further cause."
            )
        return ImpossibleDataError(cause, origin.data_set, origin.rows[0] + 1)
