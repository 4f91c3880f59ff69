"""The numbers that a fit reports on, with their names."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.learning.atoms import Atoms, Real
from reliabn_gui.model.definitions.gridded import Numeric
from reliabn_gui.model.priors.alpha_factors import AlphaFactors
from reliabn_gui.model.priors.base import Scalar
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.wording import unused_name


class Quantity(NamedTuple):
    name: str
    meaning: str
    """As in 'P(Pump=Failed | Power=Working)'."""
    node: str
    row: int
    atom: int
    real: Real | None = None
    """None for a probability."""


def quantities_of(atoms: Atoms) -> dict[str, Quantity]:
    """Of two complements only one is listed: the one asked about, or the failure."""
    found: dict[str, Quantity] = {}
    seen: set[int] = set()
    for name in atoms.nodes.uncertain:
        for quantity in (_of_group if atoms.nodes[name].hidden_in else _of_node)(atoms, name):
            if quantity.atom not in seen:
                seen.add(quantity.atom)
                unique = unused_name(quantity.name, found)
                found[unique] = quantity._replace(name=unique)
    for atom, real in atoms.reals.items():
        node, row = atoms.unknowns[atoms.unknown_of[atom]][:2]
        unique = unused_name(real.parameter.name or real.meaning, found)
        found[unique] = Quantity(unique, real.meaning, node, row, atom, real)
    named_first = sorted(found.values(), key=lambda each: each.name == each.meaning)
    return {quantity.name: quantity for quantity in named_first}


def _of_group(atoms: Atoms, name: str) -> Iterator[Quantity]:
    """A hidden root holds one prior: that of its group's Q, or of a factor."""
    node = atoms.nodes[name]
    _, _, prior, own = atoms.unknowns[atoms.of_priors[name][0]]
    assert prior
    where = f"of the common-cause group {node.hidden_in}"
    if isinstance(alphas := prior.distribution, AlphaFactors):
        for place in np.flatnonzero(alphas.alphas.counts).tolist():
            meaning = f"Alpha {place + 1} {where}"
            yield Quantity(f"{prior.name}{place + 1}", meaning, name, 0, own[place])
    elif node.notes != "Q":
        yield Quantity(prior.name, f"{node.notes.title()} {where}", name, 0, own[1])
    elif (atom := int(atoms.of_rows[name][0, node.failing.index(True)])) != NONE:
        atom = own[1] if isinstance(prior.distribution, Scalar) else atom
        yield Quantity(prior.name, f"Q, the probability for each member {where}", name, 0, atom)


def _of_node(atoms: Atoms, name: str) -> Iterator[Quantity]:
    node, family = atoms.nodes[name], atoms.nodes.family(name)
    definition = node.definition
    assert isinstance(definition, Numeric)
    layout, states, table = (
        definition.layout(family),
        definition.columns(family),
        atoms.of_rows[name],
    )
    for row in np.flatnonzero((table != NONE).any(axis=1)).tolist():
        columns = np.flatnonzero(table[row] != NONE).tolist()
        prior = definition.rows.doubts.prior(row)
        if prior and isinstance(prior.distribution, Scalar):
            columns = [int(table[row].argmax())]
        elif len(columns) == 2:
            columns = [next((c for c in columns if states[c] in node.failure_states), columns[0])]
        condition = layout.condition(row).replace(" = ", "=")
        for column in columns:
            meaning = f"P({name}={states[column]}{condition and ' | '}{condition})"
            own = meaning
            if prior and prior.name and len(prior.distribution.means) <= len(states):
                own = prior.name if len(columns) == 1 else f"{prior.name}[{states[column]}]"
            yield Quantity(own, meaning, name, row, int(table[row, column]))
