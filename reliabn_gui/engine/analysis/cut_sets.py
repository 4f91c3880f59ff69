"""The minimal cut sets of a top event, with their probabilities."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from reliabn_gui.engine import large_q
from reliabn_gui.engine.analysis.tops import is_member
from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.relevance import solver_for
from reliabn_gui.engine.solver import Solution, Solver
from reliabn_gui.engine.uncertainty.joint import CHAINS
from reliabn_gui.engine.uncertainty.predictive import Effort
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.findings import RuledOut
from reliabn_gui.model.model import Settings
from reliabn_gui.model.wording import listed, suggestion

if TYPE_CHECKING:
    from reliabn_gui.engine.analysis.tree import Tree

MOST_LISTED = 100_000
_CANDIDATES = 3
_EFFORT_ON_EACH = Effort(256 * CHAINS, 5e4, ())
_NOTABLE_ERROR = 0.03


class CutSet(NamedTuple):
    events: tuple[str, ...]
    probability: float
    """That all its events occur."""
    share: float
    """Its probability over the top event's. Cut sets overlap, so the shares sum to more than 1."""


@dataclass(frozen=True)
class CutSets:
    top: str
    probability: float
    """Of the top event: exact, and not a sum over the cut sets."""
    by_order: Mapping[int, int]
    """How many there are with each number of events."""
    most_probable: list[CutSet]
    notes: list[str]

    @property
    def count(self) -> int:
        return sum(self.by_order.values())


class CutSetFinder:
    """Keeps the cut sets for as long as only numbers change. Use it from one thread at a time."""

    def __init__(self, earlier: Solver | None = None) -> None:
        self._tree: Tree | None = None
        self._solver = earlier

    def tree(self, posterior: Posterior, top: str, memory_limit: int, poll: Poll) -> "Tree":
        """Raises ModelError, with the reason, if the node is not the top of a fault tree."""
        from reliabn_gui.engine.analysis.tree import Tree, skeleton

        nodes, tree = skeleton(posterior.priors, top), self._tree
        if not tree or (tree.top, tree.memory_limit, tree.nodes) != (top, memory_limit, nodes):
            self._tree = None
            tree = self._tree = Tree(nodes, top, memory_limit, poll)
        return tree

    def cut_sets(
        self,
        posterior: Posterior,
        top: str,
        settings: Settings,
        limit: int,
        containing: Iterable[str],
        memory_limit: int,
        poll: Poll = keep_going,
    ) -> CutSets:
        """Those that hold all the events in `containing`, without regard to any evidence."""
        if not isinstance(limit, int) or not 0 <= limit <= MOST_LISTED:
            raise ModelError(f"From 0 to {MOST_LISTED:,} cut sets can be listed, not {limit!r}.")
        tree = self.tree(posterior, top, memory_limit, poll)
        family = tree.cut_sets
        for name in containing:
            if name not in tree.events:
                hint = suggestion(name, tree.events)
                if name in tree.nodes and is_member(
                    node := posterior.priors[name], posterior.priors
                ):
                    hint = (
                        f" It is in a common-cause group, and fails by {listed(node.parents, 4)}."
                    )
                raise ModelError(f"There is no basic event called {name!r} under {top}.{hint}")
            family = family.containing(name)
        by_order = family.by_size(memory_limit, poll)
        asked = [top, *tree.events]
        self._solver = solver_for(posterior, asked, settings.time, memory_limit, poll, self._solver)
        pricing = _Pricing(self._solver.query({}, poll, settings.seed), posterior, settings, poll)
        probability = pricing.of_one(top)
        means = np.array(list(map(pricing.of_one, tree.events)))
        places = {name: place for place, name in enumerate(tree.nodes)}
        tried = limit * (_CANDIDATES if pricing.are_linked(tree.events) else 1)
        found = []
        for events in itertools.islice(family.by_product(means), tried):
            poll()
            own = pricing.of_all(events)
            share = own / probability if probability else math.nan
            found.append(CutSet(tuple(sorted(events, key=places.__getitem__)), own, share))
        found.sort(
            key=lambda each: (
                -float(f"{each.probability:.12g}"),
                len(each.events),
                [*map(places.get, each.events)],
            )
        )
        notes = [
            *_notes_on_logic(tree, by_order),
            *pricing.notes(limit < tried < sum(by_order.values()), tried),
            *filter(None, [large_q.in_tables(self._solver.network)]),
        ]
        return CutSets(top, probability, by_order, found[:limit], notes)


def _notes_on_logic(tree: "Tree", by_order: Mapping[int, int]) -> list[str]:
    notes = []
    if tree.has_negations:
        notes.append(
            "The tree has negations. Negated events are dropped from the cut sets, which are then "
            "made minimal, so a cut set may be more probable than the failure that it causes. The "
            "top event’s probability is exact."
        )
    if 0 in by_order:
        notes.append(f"{tree.top} occurs when no event does, so its one cut set is empty.")
    if not tree.cut_sets.diagram.roots[0]:
        notes.append(f"{tree.top} cannot occur, so it has no cut sets.")
    return notes


class _Pricing:
    """Events that share an uncertain number occur together more often than their means say."""

    def __init__(
        self, solution: Solution, posterior: Posterior, settings: Settings, poll: Poll
    ) -> None:
        self._solution, self._posterior = solution, posterior
        self._settings, self._poll = settings, poll
        solver = solution.solver
        self._nodes, self._last = solver.nodes, solver
        self._worst, self._any_linked = solution.error, False
        self._links: dict[str, list[str]] = {}
        for key, unknown in solver.parameters.shared.items():
            for variable in unknown.variables:
                self._links.setdefault(solver.network.sources[variable][0], []).append(key)
        for name in sampled.joint.of_rows if (sampled := solver.parameters.sampled) else ():
            self._links.setdefault(name, []).append("")

    def of_one(self, name: str) -> float:
        beliefs = self._solution.beliefs[name]
        return min(math.fsum(beliefs[state] for state in self._nodes[name].failure_states), 1)

    def are_linked(self, events: Iterable[str]) -> bool:
        users = Counter(
            key
            for name in events
            for key in {
                k for n in (name, *self._nodes[name].parents) for k in self._links.get(n, ())
            }
        )
        return max(users.values(), default=0) > 1

    def of_all(self, events: list[str]) -> float:
        product = math.prod(map(self.of_one, events), start=1.0)
        if not product or not self.are_linked(events):
            return product
        limit, settings = self._last.memory_limit, self._settings
        self._last = solver_for(
            self._posterior, events, settings.time, limit, self._poll, self._last
        )
        nodes = map(self._nodes.__getitem__, events)
        failed = {n.name: RuledOut(*set(n.states) - n.failure_states) for n in nodes}
        solution = self._last.query(failed, self._poll, settings.seed, _EFFORT_ON_EACH)
        self._worst, self._any_linked = max(self._worst, solution.error), True
        return math.exp(solution.log_p_evidence)

    def notes(self, is_partial: bool, tried: int) -> list[str]:
        notes = []
        if self._any_linked:
            notes.append(
                "Events that share an uncertain number are averaged together, so their cut set is "
                "not the product of their means."
            )
        if is_partial:
            notes.append(
                f"The list is chosen from the {tried:,} sets with the largest product of means."
            )
        if self._worst > _NOTABLE_ERROR:
            notes.append(f"The probabilities have a Monte Carlo error of up to {self._worst:.0%}.")
        return notes
