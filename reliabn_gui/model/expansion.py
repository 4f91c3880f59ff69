"""Common-cause groups as an ordinary network, which is all that the engine sees.

Each member is an OR of independent events, one for each subset that it is in. An event has the
probability multiplier × Q. Unless both are plain numbers it is an AND of roots of its own, one for
each term of that product, and these share their priors with the other events' roots. A root's
notes say which term it is.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from reliabn_gui.model.common_cause import CommonCause, Multiplier
from reliabn_gui.model.definitions.base import Definition
from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.parameter import Parameter
from reliabn_gui.model.priors.prior import Opinion, Prior
from reliabn_gui.model.priors.uncertainty import Uncertainty
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.wording import unused_name

if TYPE_CHECKING:
    from reliabn_gui.model.nodes import Node, Nodes

_MOST_NAMED = 8


def check_member(node: "Node", group: str) -> None:
    if node.parents:
        raise ModelError(
            f"As a member of the common-cause group {group}, {node.name} cannot have inputs."
        )
    if not isinstance(node.definition, Table | Timed):
        raise ModelError(
            f"As a member of the common-cause group {group}, {node.name} must be a component "
            "with a probability or a law in time."
        )
    if len(node.states) != 2 or len(node.failure_states) != 1:
        raise ModelError(
            f"As a member of the common-cause group {group}, {node.name} needs exactly two "
            "states, one of them marked as failure."
        )


def check_group(group: CommonCause, members: Sequence["Node"]) -> None:
    group.check_size(len(members))
    first = members[0]
    for node in members:
        check_member(node, group.name)
        if node.group != group:
            raise ModelError(f"Two different common-cause groups are both called {group.name!r}.")
        if node.failing != first.failing or node.definition != first.definition:
            raise ModelError(
                f"{first.name} and {node.name} are in the common-cause group {group.name}, so "
                "they must have the same probability or law, and their states in the same order."
            )


class Expansion:
    def __init__(self, nodes: "Nodes") -> None:
        self.nodes = dict(nodes.items())
        """The user's, in their order, and then the hidden ones."""
        self.events: dict[str, tuple[str, ...]] = {}
        self.names: dict[tuple[str, str], str] = {}
        """What each unnamed number is called here, by its group and "Q", "beta", "rate" or such."""
        self._taken = {*nodes.parameters, *nodes.life_parameters}
        for members in nodes.groups.values():
            self._expand([nodes[name] for name in members])

    def _expand(self, members: Sequence["Node"]) -> None:
        first, group = members[0], members[0].group
        assert group
        like = replace(first, label="", notes="", group=None, hidden_in=group.name)
        total = self._shared(like)
        causes: dict[str, list[str]] = {node.name: [] for node in members}
        for size, multiplier in group.multipliers(len(members)).items():
            parts = dict(self._parts(like, total, multiplier))
            for subset in itertools.combinations(causes, size):
                inside = ", ".join(subset) if size <= _MOST_NAMED else f"all {size}"
                event = self._add_event(like, f"{group.name}[{inside}]", parts)
                self.events[event] = subset
                for name in subset:
                    causes[name].append(event)
        for node in members:
            parents = tuple(causes[node.name])
            self.nodes[node.name] = replace(
                node, definition=Gate("or"), parents=parents, group=None
            )

    def _parts(
        self, like: "Node", total: Definition, multiplier: Multiplier
    ) -> Iterator[tuple[str, Definition]]:
        """Roots whose probabilities multiply to that of one event."""
        columns, constant = np.array([like.failing], np.intp), multiplier.constant
        if isinstance(total, Table) and not total.uncertainty:
            constant *= total.rows.values[0, like.failing.index(True)]
        else:
            yield "Q", total
        for key, prior, components in multiplier.terms:
            named = replace(prior, name=prior.name or self._name(like.hidden_in, key))
            doubts = Uncertainty.exact(1, 2).with_prior([0], named, np.array(components)[columns])
            yield key, Table(Rows([0.5, 0.5], uncertainty=doubts))
        is_alone = not multiplier.terms and isinstance(total, Table) and not total.uncertainty
        if constant != 1 or is_alone:
            yield "share", Table(np.array([1 - constant, constant])[columns])

    def _add_event(self, like: "Node", name: str, parts: dict[str, Definition]) -> str:
        if len(parts) == 1:
            return self._add(replace(like, notes=next(iter(parts))), name, *parts.values())
        roots = tuple(
            self._add(replace(like, notes=key), f"{name}.{key}", part)
            for key, part in parts.items()
        )
        return self._add(replace(like, parents=roots), name, Gate("and"))

    def _add(self, like: "Node", wanted: str, definition: Definition) -> str:
        name = unused_name(wanted, self.nodes)
        self.nodes[name] = replace(like, name=name, definition=definition)
        return name

    def _shared(self, like: "Node") -> Definition:
        """With a name for all that is uncertain, so that its copies are one unknown."""
        total, group = like.definition, like.hidden_in
        if isinstance(total, Timed):
            named = {
                key: replace(value, name=self._name(group, key))
                for key, value in total.values.items()
                if isinstance(value, Parameter) and not value.name
            }
            return total.with_values(named)
        assert isinstance(total, Table)
        rows, doubts = total.rows, total.uncertainty
        if doubts is None:
            return total
        prior, components = doubts.prior(0), doubts.components[0]
        if prior is None:
            if (implied := doubts.marginal(rows.values, 0, like.failing.index(True))) is None:
                return Table(rows.values)
            prior, components = Prior((Opinion(implied),)), np.array(like.failing, np.intp)
        prior = replace(prior, name=prior.name or self._name(group, "Q"))
        doubts = Uncertainty.exact(1, 2).with_prior([0], prior, components)
        return Table(Rows(rows.values, uncertainty=doubts))

    def _name(self, group: str, key: str) -> str:
        if (group, key) not in self.names:
            self.names[group, key] = unused_name(f"{group}.{key}", self._taken)
            self._taken.add(self.names[group, key])
        return self.names[group, key]
