"""The kinds of definition that a user can choose, and how one is turned into another."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reliabn_gui.model.definitions.base import Definition
from reliabn_gui.model.definitions.damage import DAMAGE, DamageIndex
from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.gridded import Chosen, Numeric
from reliabn_gui.model.definitions.house import House
from reliabn_gui.model.definitions.noisy import NoisyAnd, NoisyMax, NoisyOr
from reliabn_gui.model.definitions.ordered import (
    COLD,
    HOT,
    WARM,
    Dependency,
    InSequence,
    OrderDependent,
    PriorityAnd,
    Spare,
)
from reliabn_gui.model.definitions.ranked import BestOf, Extreme, WorstOf
from reliabn_gui.model.definitions.reforming import reformed
from reliabn_gui.model.definitions.table import Deterministic, Table
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.forms import AGEING, LIFETIME, REPAIRABLE
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.variable import Family

WORKING, DEGRADED, FAILED = "Working", "Degraded", "Failed"
TWO_STATES = (WORKING, FAILED)
THREE_STATES = (WORKING, DEGRADED, FAILED)
DAMAGE_STATES = ("None", "Minor", "Major", FAILED)


@dataclass(frozen=True)
class Kind:
    title: str
    blank: Callable[[Family], Definition]
    states: tuple[str, ...] = TWO_STATES
    """The states of a new node of this kind. The last is its failure."""


KINDS = {
    "table": Kind("Table", Table.blank),
    LIFETIME: Kind("Lifetime part", lambda _: Timed.blank(LIFETIME)),
    REPAIRABLE: Kind("Repairable part", lambda _: Timed.blank(REPAIRABLE)),
    AGEING: Kind("Ageing part", lambda _: Timed.blank(AGEING)),
    DAMAGE: Kind("Damage index", DamageIndex.blank, DAMAGE_STATES),
    "house": Kind("House event", lambda _: House(False), ("Off", "On")),
    "deterministic": Kind("Deterministic", Deterministic.blank),
    "and": Kind("AND gate", lambda _: Gate("and")),
    "or": Kind("OR gate", lambda _: Gate("or")),
    "k-of-n": Kind("k-of-n gate", lambda _: Gate("k-of-n", 2)),
    "not": Kind("NOT gate", lambda _: Gate("not")),
    "xor": Kind("XOR gate", lambda _: Gate("xor")),
    "pand": Kind("Priority-AND", lambda _: PriorityAnd()),
    COLD: Kind("Cold spare gate", lambda _: Spare(0)),
    WARM: Kind("Warm spare gate", lambda _: Spare(0.5)),
    HOT: Kind("Hot spare gate", lambda _: Spare(1)),
    "sequence": Kind("Sequence enforcer", lambda _: InSequence()),
    "dependency": Kind("Dependency", lambda _: Dependency()),
    "worst-of": Kind("Worst-of", WorstOf.blank, THREE_STATES),
    "best-of": Kind("Best-of", BestOf.blank, THREE_STATES),
    "noisy-or": Kind("Noisy-OR", NoisyOr.blank),
    "noisy-and": Kind("Noisy-AND", NoisyAnd.blank),
    "noisy-max": Kind("Noisy-MAX", NoisyMax.blank, THREE_STATES),
}


def converted(definition: Definition, family: Family, kind: str) -> tuple[Definition, bool]:
    """A definition of another kind, and whether something that the user entered is lost."""
    if family.lagged and isinstance(definition, Table) and kind in ("table", DAMAGE):
        new = DamageIndex.like(definition, family) if kind == DAMAGE else Table(definition.rows)
        changed = (new.rows.values != definition.rows.values).any(axis=1)
        return new, bool((changed & ~definition.rows.unassessed).any())
    if family.lagged:
        raise ModelError(f"{family.child.name} depends on the previous slice, so it needs a table.")
    if isinstance(definition, Timed):
        if isinstance(blank := KINDS[kind].blank(family), Timed):
            part, lost = reformed(definition, blank.form)
            return part, bool(lost)
        entered = len(definition.unassessed) < len(definition.values)
        return blank, entered or bool(definition.parameters)
    if isinstance(definition, OrderDependent):
        has_numbers = isinstance(definition, Spare) and bool(definition.each)
        return KINDS[kind].blank(family), has_numbers or kind in ("table", "deterministic")
    placeholders, entered = _progress(definition)
    # What a table of plain numbers cannot take over.
    extras = bool(definition.uncertainty) or (
        isinstance(definition, Numeric) and bool(definition.rows.unapplied.any())
    )
    if kind == "table":
        return Table(Rows(definition.expanded(family), placeholders)), extras
    if isinstance(definition, Extreme) and kind in ("worst-of", "best-of", "noisy-max"):
        return _with_same_levels(definition, family, kind), False
    if kind == "deterministic":
        table = definition.expanded(family)
        if np.isin(table, (0, 1)).all():
            outcomes = [family.child.states[state] for state in table.argmax(axis=1)]
            flagged = range(len(outcomes) if placeholders else 0)
            return Deterministic(()).with_choices(outcomes, flagged), extras
    return KINDS[kind].blank(family), entered or extras


def _with_same_levels(definition: Extreme, family: Family, kind: str) -> Definition:
    order, levels, flagged = definition.order, definition.choices, definition.unassessed
    if kind == "noisy-max":
        rows = np.eye(len(order))[[family.child.index(level) for level in (*levels, order[0])]]
        return NoisyMax(order, Rows(rows, [row in flagged for row in range(len(rows))]))
    blank = (WorstOf if kind == "worst-of" else BestOf).blank(family)
    return blank.with_order(order).with_choices(levels, flagged)


def _progress(definition: Definition) -> tuple[bool, bool]:
    """Whether some rows are placeholders, and whether some are not."""
    if isinstance(definition, Numeric):
        return bool(definition.rows.unassessed.any()), not definition.rows.unassessed.all()
    if isinstance(definition, Chosen):
        return bool(definition.unassessed), len(definition.unassessed) < len(definition.choices)
    return False, False
