"""Which arcs to add, remove or reverse, in the model's own names."""

import graphlib
import heapq
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.structure import search
from reliabn_gui.engine.structure.records import complete_records
from reliabn_gui.engine.structure.scores import Score, Scorer
from reliabn_gui.engine.uncertainty.streams import stream
from reliabn_gui.model.arc_rules import Arc
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.errors import ModelError, TooLargeError
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import LoopError, Nodes
from reliabn_gui.model.values import BoolArray
from reliabn_gui.model.wording import listed

METHODS: dict[Score, str] = {
    "bdeu": "hill climbing (BDeu)",
    "bic": "hill climbing (BIC)",
    "k2": "K2",
}
Action = Literal["add", "remove", "reverse"]
_MOST_NODES = 500


class Suggestion(NamedTuple):
    action: Action
    parent: str
    child: str
    """For a reversal, as they should be."""
    support: float
    """What the suggested network's log score loses without this change.

    Where the old direction of a reversed arc would close a loop, what it loses if the arc goes.
    """
    is_oriented: bool
    """False if the arc, perhaps with others, could point the other way and fit equally well."""


class SuggestedArcs(NamedTuple):
    suggestions: list[Suggestion]
    """The best supported first."""
    arcs: list[Arc]
    """All those among the recorded nodes, once every suggestion is taken."""
    records: int
    notes: list[str]


def suggested_arcs(
    model: Model,
    method: Score = "bdeu",
    keep: bool = True,
    order: Sequence[str] = (),
    poll: Poll = keep_going,
    progress: Callable[[float], None] = lambda _: None,
) -> SuggestedArcs:
    """Unless told to `keep` the present arcs, it may remove or reverse them. `order` is K2's."""
    if method not in METHODS:
        raise ModelError(f"There is no method {method!r}; there are {listed(METHODS)}.")
    nodes = model.nodes
    if nodes.is_dynamic:
        raise ModelError("Arcs cannot be suggested for a dynamic network. Unroll it first.")
    records = complete_records(nodes, model.included_data)
    names, notes = records.names, list(records.notes)
    if len(names) > _MOST_NODES:
        raise TooLargeError(f"Arcs can be suggested among at most {_MOST_NODES} nodes.")
    present, varies = _marked(names, nodes.arcs()), np.ptp(records.codes, axis=1) > 0
    room = _room(model, names, varies, keep, notes)
    score = Scorer(records, method, poll)
    scored = np.flatnonzero(room.allowed.any(axis=0) | (room.fixed != present).any(axis=0)).tolist()
    for child in (c for c in scored if score(c, search.parents_in(room.fixed, c)) == -np.inf):
        raise TooLargeError(f"The table of {names[child]} is too large to be scored.")
    if method == "k2":
        ranked = _in_order(names, room, list(order) or _as_drawn(model), nodes)
        in_order = listed(map(names.__getitem__, ranked), 12)
        notes.append(f"K2 takes parents from earlier in this order: {in_order}.")
        arcs = search.k2(score, room, ranked)
    else:
        rng = stream(model.settings.seed, "arcs")
        arcs = search.Climb(score, room).best(room.fixed, rng, progress)
        arcs = _turned_like(arcs, present, room)
    oriented, found = search.compelled(arcs), []
    for parent, child in np.argwhere((arcs & ~present) | (present & ~arcs & ~arcs.T)).tolist():
        parents = search.parents_in(arcs, child)
        support = score(child, parents) - score(child, parents ^ {parent})
        action: Action = (
            "remove" if present[parent, child] else "reverse" if present[child, parent] else "add"
        )
        if action == "reverse" and not _loops_if_turned(arcs | room.leads, parent, child):
            others = search.parents_in(arcs, parent)
            if (turned := score(parent, others | {child})) > -np.inf:
                support = round(support - turned + score(parent, others), 6) + 0.0
        is_oriented = bool(oriented[parent, child]) or action == "remove"
        found.append(Suggestion(action, names[parent], names[child], support, is_oriented))
    return SuggestedArcs(
        sorted(found, key=lambda each: -each.support),
        [(names[parent], names[child]) for parent, child in np.argwhere(arcs).tolist()],
        int(records.counts.sum()),
        notes,
    )


def _loops_if_turned(arcs: BoolArray, parent: int, child: int) -> bool:
    without = arcs.copy()
    without[parent, child] = False
    return bool(search.closure(without)[parent, child])


def _marked(names: list[str], arcs: Sequence[Arc]) -> BoolArray:
    places, marks = {name: at for at, name in enumerate(names)}, np.zeros((len(names),) * 2, bool)
    for parent, child in arcs:
        if parent in places and child in places:
            marks[places[parent], places[child]] = True
    return marks


def _room(
    model: Model, names: list[str], varies: BoolArray, keep: bool, notes: list[str]
) -> search.Room:
    nodes, rules = model.nodes, model.arc_rules
    is_open = np.array(
        [isinstance(nodes[n].definition, Table) and not nodes[n].group for n in names]
    )
    if closed := [name for name, own in zip(names, is_open, strict=True) if not own]:
        notes.append(f"Only tables get other parents, so these keep theirs: {listed(closed, 4)}.")
    if hidden := [name for name in nodes.with_ancestors(names) if name not in names]:
        notes.append(
            f"The effects of {listed(hidden, 4)}, which lack records, can show as false arcs."
        )
    if constant := [name for name, own in zip(names, varies, strict=True) if not own]:
        notes.append(
            f"The records show only one state of {listed(constant, 4)}, so they say nothing of "
            "the arcs there."
        )
    is_told = np.outer(varies, varies)
    present, required, forbidden = (
        _marked(names, own) for own in (nodes.arcs(), rules.required, rules.forbidden)
    )
    for parent, child in rules.required:
        if parent not in nodes[child].parents and not (
            parent in names and child in names and child not in closed
        ):
            raise ModelError(
                f"The required arc {parent} → {child} needs records of both nodes, "
                "and a table at its end."
            )
    fixed = (
        required | (present & ~is_open) | (present & (keep | ~is_told) & ~forbidden & ~required.T)
    )
    room = search.Room(
        fixed,
        ~fixed & ~fixed.T & ~forbidden & is_open & is_told & ~np.eye(len(names), dtype=bool),
        _marked(names, _through_others(nodes, set(names))),
    )
    try:
        search.closure(room.fixed | room.leads)
    except graphlib.CycleError as error:
        loop = LoopError(map(names.__getitem__, error.args[1]))
        raise ModelError(f"The arcs that are required or kept do not fit. {loop}") from None
    return room


def _through_others(nodes: Nodes, recorded: set[str]) -> list[Arc]:
    behind: dict[str, set[str]] = {}
    found = []
    for name in graphlib.TopologicalSorter({n: nodes[n].parents for n in nodes}).static_order():
        parents = nodes[name].parents
        own = set[str]().union(*(behind[p] for p in parents if p not in recorded))
        if name in recorded:
            found += [(start, name) for start in own]
        else:
            behind[name] = own | recorded.intersection(parents)
    return found


def _as_drawn(model: Model) -> list[str]:
    places = model.diagram.places
    if not places.keys() >= model.nodes.keys():
        return list(model.nodes)
    return sorted(model.nodes, key=lambda name: (places[name].y, places[name].x))


def _in_order(names: list[str], room: search.Room, wanted: list[str], nodes: Nodes) -> list[int]:
    """As near to the wanted order as the arcs that stay allow."""
    listed_first = dict.fromkeys([*(nodes.get_node(name).name for name in wanted), *names])
    ranks = {name: rank for rank, name in enumerate(listed_first)}
    arcs = room.fixed | room.leads
    sorter = graphlib.TopologicalSorter({c: search.parents_in(arcs, c) for c in range(len(names))})
    sorter.prepare()
    ready, order = list[tuple[int, int]](), []
    while sorter.is_active():
        for place in sorter.get_ready():
            heapq.heappush(ready, (ranks[names[place]], place))
        order.append(heapq.heappop(ready)[1])
        sorter.done(order[-1])
    return order


def _turned_like(arcs: BoolArray, present: BoolArray, room: search.Room) -> BoolArray:
    """Where the records cannot tell the direction, an arc keeps the one that it has."""
    arcs = arcs.copy()
    while True:
        for parent, child in np.argwhere(arcs & present.T & room.allowed & room.allowed.T).tolist():
            is_covered = search.parents_in(arcs, child) == search.parents_in(arcs, parent) | {
                parent
            }
            arcs[parent, child] = False
            if is_covered and not search.closure(arcs | room.leads)[parent, child]:
                arcs[child, parent] = True
                break
            arcs[parent, child] = True
        else:
            return arcs
