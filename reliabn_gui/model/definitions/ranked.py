"""Worst-of and best-of over ordered states."""

from collections.abc import Iterable
from typing import Self

from reliabn_gui.model.definitions.base import Factor
from reliabn_gui.model.definitions.chain import chain
from reliabn_gui.model.definitions.gridded import Chosen, Gridded
from reliabn_gui.model.definitions.layouts import InputStates
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.limits import check_table_size
from reliabn_gui.model.variable import Family, Rewiring, StateChange


class Ordered(Gridded):
    """A definition that ranks the node's states.

    The ranking is its own, so that listing the states differently changes no result.
    """

    order: tuple[str, ...]

    def with_order(self, order: Iterable[str]) -> Self:
        return self._with(order=tuple(order))

    def check_order(self, family: Family) -> None:
        if sorted(self.order) != sorted(family.child.states):
            raise ModelError(
                f"The order of {family.child.name} must list each of its states once, best first."
            )
        check_table_size(
            family.child.name, len(self.order) ** 2 * max(len(self.order), *family.parent_sizes, 0)
        )

    def following_order(self, change: StateChange) -> Self:
        order = [new for state in self.order if (new := change.successor(state)) is not None]
        for state in change.new.states:
            if state not in order:  # a new state is no failure, and so is not worse than one
                failures = (
                    rank for rank, each in enumerate(order) if each in change.new.failure_states
                )
                order.insert(next(failures, len(order)), state)
        return self.with_order(order)

    def likely_levels(self, family: Family) -> tuple[tuple[str, ...], frozenset[int]]:
        """For each state of each input, the node's state that it most likely counts as.

        That is the state of the same name, else the worst failure state for a failure and the best
        state for the rest. Also gives the rows for which this is no more than a guess.
        """
        by_name = {state.casefold(): state for state in self.order}
        failures = [state for state in self.order if state in family.child.failure_states]
        worst = (failures or self.order)[-1]
        levels: list[str] = []
        guesses = set()
        for parent in family.parents:
            is_plain = len(parent.states) == 2 and len(parent.failure_states) == 1 == len(failures)
            for state, fails in zip(parent.states, parent.failing, strict=True):
                if state.casefold() not in by_name and not is_plain:
                    guesses.add(len(levels))
                levels.append(by_name.get(state.casefold(), worst if fails else self.order[0]))
        return tuple(levels), frozenset(guesses)


def ranked_order(family: Family) -> tuple[str, ...]:
    """The node's states as listed, but with its failure states last."""
    return tuple(
        sorted(family.child.states, key=lambda state: state in family.child.failure_states)
    )


class Extreme(Chosen, Ordered):
    choice_heading = "Counts as"
    _takes_worst: bool

    def __init__(self, order: Iterable[str], counts_as: Iterable[Iterable[str]]) -> None:
        self.order = tuple(order)
        groups = [tuple(states) for states in counts_as]
        self.choices = tuple(state for states in groups for state in states)
        self._group_sizes = tuple(map(len, groups))
        self.unassessed = frozenset()

    @classmethod
    def blank(cls, family: Family) -> Self:
        empty = cls(ranked_order(family), ())
        return empty.with_choices(*empty.placeholder_choices(family))._with(
            _group_sizes=family.parent_sizes
        )

    @property
    def kind(self) -> str:
        return "worst-of" if self._takes_worst else "best-of"

    def caption(self, family: Family) -> str:
        return self.kind.replace("-", " ")

    def explanation(self, family: Family) -> str:
        return (
            "Each input’s state counts as one of this node’s states, and the node takes "
            f"the {'worst' if self._takes_worst else 'best'} of them."
        )

    def layout(self, family: Family) -> InputStates:
        return InputStates(family, leak=False)

    def placeholder_choices(self, family: Family) -> tuple[tuple[str, ...], frozenset[int]]:
        return self.likely_levels(family)

    def check(self, family: Family) -> None:
        self.check_order(family)
        for parent, size in zip(family.parents, self._group_sizes, strict=False):
            if size != len(parent.states):
                raise ModelError(
                    f"{family.child.name} needs one level for each state of {parent.name}."
                )
        super().check(family)

    def rewired(self, change: Rewiring) -> Self:
        return super().rewired(change)._with(_group_sizes=change.new.parent_sizes)

    def warnings(self, family: Family) -> list[str]:
        if not family.parents:
            return [f"has no inputs, so it is always {self.order[0]}"]
        return super().warnings(family)

    def factors(self, family: Family) -> list[Factor]:
        count = len(family.parents)
        starts = self.layout(family).starts
        ranks = [self.order.index(state) for state in self.choices]
        pick = max if self._takes_worst else min
        return chain(
            [
                (position, ranks[starts[position] : starts[position + 1]])
                for position in range(count)
            ],
            start=0 if self._takes_worst or not count else len(self.order) - 1,
            combine=lambda so_far, rank, _left: pick(so_far, rank),
            outcome=lambda rank: family.child.index(self.order[rank]),
            node=count,
            node_size=len(self.order),
            first_helper=count + 1,
        )

    def restated(self, family: Family, change: StateChange) -> Self:
        return super().restated(family, change).following_order(change)


class WorstOf(Extreme):
    """The node takes the worst of the states that its inputs count as.

    `order` lists the node's states from best to worst. `counts_as` gives, for each parent, the
    node's state that each of the parent's states counts as.
    """

    _takes_worst = True


class BestOf(Extreme):
    """The node takes the best of the states that its inputs count as. Arguments as for WorstOf."""

    _takes_worst = False
