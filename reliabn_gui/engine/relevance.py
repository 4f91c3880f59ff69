"""Answering about a few nodes without paying for the whole network."""

from collections.abc import Iterable

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.ordered.merging import merged
from reliabn_gui.engine.slices.solver import SlicedSolution, SliceSolver
from reliabn_gui.engine.solver import Focus, Solution, Solver
from reliabn_gui.model.limits import DEFAULT_MEMORY_BYTES
from reliabn_gui.model.model import Model, Settings
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.slicing import in_slice


def relevant_part(nodes: Nodes, names: Iterable[str]) -> Nodes:
    """The nodes that matter when `names` are all those that are asked about or observed."""
    nodes = nodes.expanded
    return Nodes(nodes[name] for name in nodes.with_causes(names))


def part_at(posterior: Posterior, nodes: Nodes, names: Iterable[str]) -> Nodes:
    """The same for the nodes at some time, in which order-dependent gates have lost their arcs."""
    priors = posterior.priors
    return relevant_part(nodes, priors.with_causes(names) if priors.ordered else names)


def solver_for(
    posterior: Posterior,
    names: Iterable[str],
    time: float,
    memory_limit: int = DEFAULT_MEMORY_BYTES,
    poll: Poll = keep_going,
    earlier: Solver | None = None,
    with_causes: bool = True,
) -> Solver:
    """Without `with_causes`, it lacks the members of a module that are not named."""
    nodes, joint = posterior.at(time, poll)
    focus = Focus(tuple(names))
    if with_causes:
        part = part_at(posterior, nodes, focus.names)
    else:
        part, joint = merged(relevant_part(nodes, focus.names), joint)
    return Solver(part, memory_limit, earlier, poll, joint, focus)


def without_evidence(
    posterior: Posterior,
    names: Iterable[str],
    settings: Settings,
    memory_limit: int = DEFAULT_MEMORY_BYTES,
    poll: Poll = keep_going,
) -> Solution | SlicedSolution:
    """At the mission time, or in the slice that is shown."""
    nodes, shown = posterior.priors, settings.slicing.shown
    if nodes.is_dynamic:
        keys = {name: in_slice(name, shown) if nodes.is_sliced(name) else name for name in names}
        return SliceSolver(posterior, memory_limit).smoothed({}, keys, settings, poll)
    solver = solver_for(posterior, names, settings.time, memory_limit, poll)
    return solver.query({}, poll, settings.seed)


def prior_of(model: Model, name: str) -> list[float]:
    """A node's probabilities before any data or evidence."""
    unfitted = Posterior(relevant_part(model.nodes, [name]), {}, model.settings.seed)
    return list(without_evidence(unfitted, [name], model.settings).beliefs[name].values())
