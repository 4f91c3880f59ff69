"""The answers for one row while they are being typed, free of Qt."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from reliabn_gui.model.definitions.gridded import Numeric
from reliabn_gui.model.edits import priors, sharing
from reliabn_gui.model.model import Model
from reliabn_gui.model.priors.dirichlet import Dirichlet
from reliabn_gui.model.priors.prior import Opinion, Prior
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.values import BoolArray, IntArray
from reliabn_gui.model.wording import counted, listed
from reliabn_gui.view.elicitation.interview import ProbabilityInterview


def component_states(columns: tuple[str, ...], components: IntArray) -> tuple[str, ...]:
    """The state that each component of a row's prior stands for."""
    used = sorted(
        (c, state) for c, state in zip(components.tolist(), columns, strict=True) if c != NONE
    )
    return tuple(state for _, state in used)


def _among(possible: BoolArray) -> IntArray:
    return np.where(possible, possible.cumsum() - 1, NONE)


def open_rows(model: Model, name: str) -> IntArray:
    """Those not yet assessed, unless they leave only one state possible."""
    definition = model.nodes[name].definition
    if not (isinstance(definition, Numeric) and definition.rows.unassessed.any()):
        return np.zeros(0, np.intp)
    choices = definition.possible(model.nodes.family(name)).sum(axis=1)
    return np.flatnonzero(definition.rows.unassessed & (choices > 1))


def row_prior(
    rows: Rows, row: int, asked: int, possible: BoolArray | None = None
) -> tuple[Prior | None, IntArray]:
    """A row's prior and components. A sample size is spelt out; an exact row has no prior."""
    doubts, columns = rows.doubts, rows.values.shape[1]
    if prior := doubts.prior(row):
        return prior, doubts.components[row]
    components = priors.about_column(asked) if columns == 2 else np.arange(columns)
    if possible is not None and not possible.all():
        components = _among(possible)
    if not doubts.uncertain[row]:
        return None, components
    order = [column for column in components.argsort() if components[column] != NONE]
    counts = np.array(doubts.implied_dirichlet(rows.values, row).counts)[order]
    return Prior((Opinion(Dirichlet(counts)),)), components


class RowDraft(ProbabilityInterview):
    noun = "row"

    def __init__(self, model: Model, node: str, row: int) -> None:
        self.node, self.row = node, row
        definition, family = priors.numeric_definition(model, node), model.nodes.family(node)
        self.rows, self.columns, self._layout = (
            definition.rows,
            definition.columns(family),
            definition.layout(family),
        )
        self._possible = definition.possible(family)[row]
        asked = priors.asked_column(model, node)
        saved, self.components = row_prior(self.rows, row, asked, self._possible)
        self._is_narrowed = False
        if saved and (narrowed := self._narrowed(saved)):
            saved, self.components, self._is_narrowed = narrowed, _among(self._possible), True
        self._saved_components = self.components
        self._asks_other_state = False
        super().__init__(model, saved)

    @property
    def states(self) -> tuple[str, ...]:
        return component_states(self.columns, self.components)

    @property
    def question(self) -> str:
        title, when = self.model.nodes[self.node].title, self._layout.circumstances(self.row)
        asked = (
            f"is {title} to be {self.states[1]}"
            if len(self.states) == 2
            else f"is each state of {title}"
        )
        return f"How likely {asked}{when and ' '}{when}?"

    @property
    def context(self) -> str:
        lines = self._sharing()
        if self.other_users(self.name):
            lines += self._counterparts()
        if better := [s for s, can in zip(self.columns, self._possible, strict=True) if not can]:
            names = listed(f"“{state}”" for state in better)
            lines.append(f"A damage index cannot improve, so it cannot go back to {names}.")
        if len(self.states) < self._possible.sum():
            lines.append(
                "The states added since are impossible here. Start again to assess them too."
            )
        if tied := len(self._tied_rows()[1:]):
            lines.append(
                f"This row is one unknown with {counted(tied, 'other row')}. "
                "New numbers hold for this row alone, and make it independent."
            )
        return " ".join(lines)

    def other_users(self, parameter: str) -> str:
        """The nodes in which other rows use a shared parameter, in words."""
        return listed(
            dict.fromkeys(
                use.node if use.node != self.node else f"other rows of {use.node}"
                for use in sharing.uses(self.model, parameter)
                if (use.node, use.rows) != (self.node, [self.row])
            )
        )

    def ask_about(self, column: int) -> None:
        self.components = priors.about_column(column)

    def start_again(self) -> None:
        if len(self.states) != self._possible.sum():
            self.components = _among(self._possible)
        super().start_again()

    def adopt(self, parameter: str) -> None:
        """Take over a shared parameter's answers, about the states that they were given for."""
        self.components = priors.shared_components(self.model, self.node, self.row, parameter)
        super().adopt(parameter)

    @property
    def overwrites(self) -> bool:
        shared = self.model.nodes.parameters.get(self.name)
        if shared is None or (self.saved and self.saved.name == self.name):
            return False
        usual = priors.shared_components(self.model, self.node, self.row, self.name)
        return self.prior() != shared or not np.array_equal(self.components, usual)

    def following(self, model: Model, node: str, row: int) -> "RowDraft":
        """The draft of another row, to be answered by the same experts in the same way."""
        draft = RowDraft(model, node, row)
        draft._asks_other_state = (
            self.components[priors.asked_column(self.model, self.node)] != 1
            if len(self.columns) == 2
            else self._asks_other_state
        )
        if draft.rows.doubts.prior(row) is None:
            if draft._asks_other_state and len(draft.columns) == 2:
                draft.ask_about(1 - priors.asked_column(model, node))
            draft._carry_on_from(self)
        return draft

    def shareable(self) -> dict[str, Prior]:
        parameters = self.model.nodes.parameters.items()
        sizes = (len(self.columns), self._possible.sum())
        return {n: p for n, p in parameters if len(p.distribution.means) in sizes}

    def applied(self, model: Model) -> Model:
        prior, rows = self.prior(), [self.row]
        if self.saved and np.array_equal(self.components, self._saved_components):
            if prior == self.saved and not self.rows.unassessed[self.row]:
                return model
            if (
                prior.distribution == self.saved.distribution
                and all(each.original for each in self.opinions)
                and prior.name not in model.nodes.parameters
                and not self._is_narrowed
                and (tied := self._tied_rows())
            ):
                # Only words have changed, which must not make one unknown into two.
                doubts = self.rows.doubts.with_prior(tied, prior, self.rows.doubts.components[tied])
                return priors.with_rows(
                    model, [self.node], lambda now: now.with_uncertainty(doubts, assessed=rows)
                )
        return priors.assign_prior(model, self.node, rows, prior, self.components)

    def _narrowed(self, saved: Prior) -> Prior | None:
        """A bare Dirichlet, as scripts give it, without its zeros for what is impossible."""
        opinion, components = saved.opinions[0], self.components
        is_bare = len(saved.opinions) == 1 and not (saved.name or opinion.answer)
        if self._possible.all() or NONE in components or len(self._tied_rows()) > 1:
            return None
        if not (is_bare and isinstance(opinion.distribution, Dirichlet)):
            return None
        counts = np.array(opinion.distribution.counts)[components[self._possible]]
        return replace(saved, opinions=(replace(opinion, distribution=Dirichlet(counts)),))

    def _tied_rows(self) -> list[int]:
        """The rows, this one among them, that have its prior without a name to share it by."""
        doubts = self.rows.doubts
        prior = doubts.prior(self.row)
        return (
            doubts.rows_of(doubts.prior_of[self.row]).tolist() if prior and not prior.name else []
        )

    def _counterparts(self) -> list[str]:
        """How the states pair up with those of another user, where their names do not tell."""
        use = sharing.nearest_use(self.model, self.name, self.node, self.row)
        own = component_states(self.columns, sharing.components_like(self.model, use, self.node))
        others = (each for each in sharing.uses(self.model, self.name) if each.node != self.node)
        for other in others:
            if len(own) == len(other.states) and own != other.states:
                pairs = (f"{a} for {b}" for a, b in zip(own, other.states, strict=True) if a != b)
                return [f"Beside {other.node}, read {listed(pairs)}."]
        return []

    def _set_aside(self) -> Callable[[], None]:
        components, the_rest = self.components, super()._set_aside()

        def bring_back() -> None:
            self.components = components
            the_rest()

        return bring_back

    def _contents(self) -> object:
        return super()._contents(), self.components.tolist()


def unassessed_neighbours(
    model: Model, node: str, row: int
) -> tuple[tuple[str, int] | None, tuple[str, int] | None, int]:
    """The rows not yet assessed before and after this one, going round, and how many there are."""
    earlier: list[tuple[str, int]] = []
    later: list[tuple[str, int]] = []
    passed, count = False, 0
    for name, each in model.nodes.items():
        if isinstance(each.definition, Numeric):
            rows = open_rows(model, name)
            before, after = (
                (rows[rows < row], rows[rows > row])
                if name == node
                else (rows[:0], rows)
                if passed
                else (rows, rows[:0])
            )
            count += len(before) + len(after)
            for found, side in ((before, earlier), (after, later)):
                side += [(name, int(found[end])) for end in (0, -1) if len(found)]
        passed |= name == node
    onward = later + earlier
    return (onward[-1], onward[0], count) if onward else (None, None, 0)
