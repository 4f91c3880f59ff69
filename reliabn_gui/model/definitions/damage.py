"""A damage index: a table whose states are in order, and never improve from slice to slice."""

from typing import Self

import numpy as np

from reliabn_gui.model.definitions.layouts import Steps
from reliabn_gui.model.definitions.table import Table, check_fits_table
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.slicing import earlier
from reliabn_gui.model.values import BoolArray
from reliabn_gui.model.variable import Family, Rewiring

DAMAGE = "damage"


class DamageIndex(Table):
    """A `Table` of a node that follows itself, with its states from best to worst."""

    @classmethod
    def blank(cls, family: Family) -> Self:
        """It starts undamaged."""
        check_fits_table(family)
        possible, first = _possible(family), family.in_first_slice.combinations
        possible[:first, 1:] = False
        choices = possible.sum(axis=1)
        return cls(Rows(possible / choices[:, None], choices > 1))

    @classmethod
    def like(cls, table: Table, family: Family) -> Self:
        """The table's rows, but for placeholders and those that would improve."""
        rows = table.rows
        kept = ~rows.unassessed & ~(rows.values * ~_possible(family)).any(axis=1)
        return cls(rows.taken(np.where(kept, np.arange(len(rows)), -1), cls.blank(family).rows))

    @property
    def kind(self) -> str:
        return DAMAGE

    def caption(self, family: Family) -> str:
        return DAMAGE

    def explanation(self, family: Family) -> str:
        return f"{super().explanation(family)} From one slice to the next it never improves."

    def possible(self, family: Family) -> BoolArray:
        return _possible(family)

    def placeholder_rows(self, family: Family) -> Rows:
        return Rows.placeholders(self.blank(family).rows.values)

    def check(self, family: Family) -> None:
        name, states = family.child.name, family.child.states
        if _own_position(family) is None:
            raise ModelError(f"As a damage index, {name} needs an arc from its previous slice.")
        super().check(family)
        for row, column in np.argwhere(self.rows.values * ~_possible(family))[:1].tolist():
            raise ModelError(
                f"The damage index {name} cannot improve, so {states[column]} must have the "
                f"probability 0 given {Steps(family).condition(row)}. To model a repair, force a "
                "state in that slice, or make the node a plain table."
            )

    def rewired(self, change: Rewiring) -> Table:
        if _own_position(change.new) is None:
            return Table(self.rows).rewired(change)
        rows = super().rewired(change).rows
        # Placeholders follow the order of the states.
        is_blank = rows.unassessed & ~rows.doubts.uncertain & ~rows.unapplied
        sources = np.where(is_blank, -1, np.arange(len(rows)))
        return self.with_rows(rows.taken(sources, self.placeholder_rows(change.new)))


def _own_position(family: Family) -> int | None:
    names, own = [each.name for each in family.parents], earlier(family.child.name)
    return names.index(own) if own in names[: family.lagged] else None


def _possible(family: Family) -> BoolArray:
    position, sizes = _own_position(family), family.parent_sizes
    if position is None:
        raise ModelError(f"{family.child.name} needs an arc from its own previous slice.")
    before = np.unravel_index(np.arange(family.combinations), sizes)[position]
    before = np.append(np.zeros(family.in_first_slice.combinations, np.intp), before)
    return np.asarray(np.arange(len(family.child.states)) >= before[:, None])
