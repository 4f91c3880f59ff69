"""Leaky noisy gates: independent influences that are combined by a plain gate.

Each input has a helper variable for its own effect, and so has the leak. The user's numbers are
then entries of ordinary tables, and never include the leak.
"""

from collections.abc import Iterable, Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model.definitions.base import Factor
from reliabn_gui.model.definitions.chain import chain
from reliabn_gui.model.definitions.gate import check_failure_logic, working_and_failed
from reliabn_gui.model.definitions.gridded import Numeric
from reliabn_gui.model.definitions.layouts import Inputs, InputStates
from reliabn_gui.model.definitions.ranked import Ordered, ranked_order
from reliabn_gui.model.numbers import remainder
from reliabn_gui.model.priors.base import check_number
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.values import FloatArray, IntArray
from reliabn_gui.model.variable import Family, StateChange


def _strongest_effect(
    values: FloatArray, rows: Sequence[IntArray], ranks: Sequence[int], states: Sequence[int]
) -> list[Factor]:
    """Factors for a node that takes the effect of highest rank.

    `rows[i]` says which row of `values` is the effect of each state of parent i, or is negative
    for no effect. The last row is the leak. Column c has rank `ranks[c]`, and rank r is the node's
    state `states[r]`.
    """
    node, leak = len(rows), np.array([len(values) - 1])
    effects = np.vstack([values, np.equal(ranks, 0)])
    sources = [Factor((p, node + 1 + p), effects[own], own) for p, own in enumerate(rows)]
    sources.append(Factor((2 * node + 1,), values[-1], leak))
    return sources + chain(
        [(source.scope[-1], ranks) for source in sources],
        start=0,
        combine=lambda so_far, rank, _left: max(so_far, rank),
        outcome=states.__getitem__,
        node=node,
        node_size=len(states),
        first_helper=2 * node + 2,
    )


class _Noisy(Numeric):
    def warnings(self, family: Family) -> list[str]:
        return super().warnings(family) + ([] if family.parents else ["has no inputs"])


class NoisyGate(_Noisy):
    """Rows are (working, failed), whatever the order of the node's states."""

    _effect: int
    """The column that an acting input or the leak brings about."""

    def __init__(self, strengths: Iterable[float], leak: float = 0.0) -> None:
        given = [*strengths, leak]
        for p in given:
            check_number(p, "Each strength, and the leak,", 0, 1)
        pairs = np.array([(remainder([p]), p) for p in given])
        self.rows = Rows(pairs if self._effect else pairs[:, ::-1])

    @classmethod
    def blank(cls, family: Family) -> Self:
        return cls(()).with_rows(cls(()).placeholder_rows(family))

    def layout(self, family: Family) -> Inputs:
        return Inputs(family, "failed" if self._effect else "working")

    def columns(self, family: Family) -> tuple[str, ...]:
        return tuple(family.child.states[state] for state in working_and_failed(family))

    def placeholder_rows(self, family: Family) -> Rows:
        """Until it is assessed, an input acts as it would in the plain gate."""
        count = len(family.parents)
        return Rows(type(self)([1.0] * count).rows.values, [True] * count + [False])

    def check(self, family: Family) -> None:
        check_failure_logic(family)
        super().check(family)

    def factors(self, family: Family) -> list[Factor]:
        rows = [
            np.where(np.equal(parent.failing, self._effect), position, -1)
            for position, parent in enumerate(family.parents)
        ]
        ranks = [1 - self._effect, self._effect]
        states = [working_and_failed(family)[column] for column in ranks]
        return _strongest_effect(self.rows.values, rows, ranks, states)

    def restated(self, family: Family, change: StateChange) -> Self:
        return self


class NoisyOr(NoisyGate):
    """P(working) = (1 - leak) × the product of (1 - strength) over the failed inputs."""

    _effect = 1

    @property
    def kind(self) -> str:
        return "noisy-or"

    def caption(self, family: Family) -> str:
        return "noisy-OR"

    def explanation(self, family: Family) -> str:
        return (
            "Each failed input may cause the failure by itself, and so may the leak, which stands "
            "for all that is not modelled. The inputs’ numbers do not include the leak."
        )


class NoisyAnd(NoisyGate):
    """P(failed) = (1 - leak) × the product of (1 - strength) over the working inputs."""

    _effect = 0

    @property
    def kind(self) -> str:
        return "noisy-and"

    def caption(self, family: Family) -> str:
        return "noisy-AND"

    def explanation(self, family: Family) -> str:
        return (
            "Each working input may keep this node working by itself, and so may the leak, which "
            "stands for all that is not modelled. The inputs’ numbers do not include the leak."
        )


class NoisyMax(_Noisy, Ordered):
    """Each input, and the leak, brings about a state by chance; the node takes the worst.

    `order` lists the node's states from best to worst. `rows` has a distribution over the node's
    states for each state of each parent, then one for the leak.
    """

    def __init__(self, order: Iterable[str], rows: ArrayLike | Rows) -> None:
        self.order = tuple(order)
        self.rows = rows if isinstance(rows, Rows) else Rows(rows)

    @classmethod
    def blank(cls, family: Family) -> Self:
        empty = cls(ranked_order(family), [1])
        empty.check_order(family)
        return empty.with_rows(empty.placeholder_rows(family))

    @property
    def kind(self) -> str:
        return "noisy-max"

    def caption(self, family: Family) -> str:
        return "noisy-MAX"

    def explanation(self, family: Family) -> str:
        return (
            "Each input by itself brings about a state with these probabilities, as does the leak, "
            "and the node takes the worst. The inputs’ numbers do not include the leak."
        )

    def layout(self, family: Family) -> InputStates:
        return InputStates(family, leak=True)

    def placeholder_rows(self, family: Family) -> Rows:
        """Until it is assessed, an input acts as it would in worst-of."""
        levels, guesses = self.likely_levels(family)
        levels = (*levels, self.order[0])
        values = np.eye(len(self.order))[[family.child.index(level) for level in levels]]
        flags = [level != self.order[0] or row in guesses for row, level in enumerate(levels)]
        return Rows(values, flags)

    def check(self, family: Family) -> None:
        self.check_order(family)
        super().check(family)

    def factors(self, family: Family) -> list[Factor]:
        rows = np.split(np.arange(len(self.rows)), self.layout(family).starts[1:])[:-1]
        ranks = [self.order.index(state) for state in family.child.states]
        return _strongest_effect(
            self.rows.values, rows, ranks, [family.child.index(s) for s in self.order]
        )

    def restated(self, family: Family, change: StateChange) -> Self:
        return super().restated(family, change).following_order(change)
