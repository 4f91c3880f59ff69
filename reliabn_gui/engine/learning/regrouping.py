"""From numbers that were learnt in an expanded network back to the user's common-cause groups."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.model.common_cause import GREEK, CommonCause
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.life.parameter import Parameter
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.priors.prior import Prior

P = TypeVar("P", Prior, Parameter)


def regrouped(
    posterior: Posterior,
    changed: Callable[[str], Node],
    factor: Callable[[Prior, int], float | Prior],
    alphas: Callable[[CommonCause, int], CommonCause],
) -> Nodes:
    """The user's nodes, each as `changed` has it. A member takes the Q of its hidden events.

    The other two give the uncertain factors their new values, from the number of their unknown.
    """
    source = posterior.source
    if not source.groups:
        return Nodes(map(changed, source))
    given = source.expansion.names
    made_up = set(given.values())
    numbers = {u.prior.name: number for number, u in enumerate(posterior.atoms.unknowns) if u.prior}

    def unnamed(each: P) -> P:
        return replace(each, name="") if each.name in made_up else each

    def factors(group: CommonCause) -> Iterator[float | Prior]:
        for place, old in enumerate(group.factors):
            if isinstance(old, Prior):
                new = factor(old, numbers[old.name or given[group.name, GREEK[place]]])
                yield unnamed(new) if isinstance(new, Prior) else new
            else:
                yield old

    found: dict[str, Node] = {}
    for name, members in source.groups.items():
        group, total = source.get_group(name), source[members[0]].definition
        group = replace(group, factors=tuple(factors(group)))
        if (name, "alpha") in given:
            group = alphas(group, numbers[given[name, "alpha"]])
        holder = posterior.priors[posterior.holder(members[0])]
        is_held = isinstance(total, Timed) or (total.uncertainty and holder.definition.uncertainty)
        if is_held and changed(holder.name) is not holder:
            total = changed(holder.name).definition
            if isinstance(total, Timed):
                total = total.mapped(unnamed)
            elif isinstance(total, Table) and (doubts := total.uncertainty):
                total = Table(total.rows.with_uncertainty(doubts.with_priors_changed(unnamed)))
        found |= {m: replace(source[m], definition=total, group=group) for m in members}
    return Nodes(found.get(name) or changed(name) for name in source)
