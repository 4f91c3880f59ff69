"""Which nodes can be tested to any purpose, and how."""

from collections.abc import Collection, Iterable

from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.life.monotone import Motion
from reliabn_gui.engine.life.snapshot import with_placeholders
from reliabn_gui.engine.network import Network
from reliabn_gui.engine.ordered.lowering import Lowering
from reliabn_gui.engine.relevance import relevant_part


def related_to(posterior: Posterior, target: str) -> list[str]:
    """The user's nodes whose probabilities are not independent of the target's, in the posterior.

    Empty if the target's is exact.
    """
    nodes, atoms = posterior.priors, posterior.atoms
    unknowns = {n: set(atoms.unknown_of[atoms.behind(n)].tolist()) for n in nodes.with_doubt}
    behind = set[int]().union(*(unknowns.get(name, ()) for name in nodes.with_causes([target])))
    for group in posterior.sampled:
        if not behind.isdisjoint(own := atoms.unknown_of[group.atoms].tolist()):
            behind.update(own)
    holders = [name for name, own in unknowns.items() if not behind.isdisjoint(own)]
    reached = set(nodes.with_effects(holders))
    return [name for name in posterior.source if name in reached]


def with_lifetimes(posterior: Posterior, names: Collection[str]) -> Iterable[str]:
    """Those of these timed nodes whose failure never mends."""
    if not names:
        return []
    lowering = Lowering(relevant_part(posterior.nodes, names))
    motion = Motion(lowering.nodes, Network(with_placeholders(lowering.nodes)), lowering)
    can_fail = (name for name in names if len(set(posterior.source[name].failing)) == 2)
    return [name for name in can_fail if not motion.obstacle([name])]
