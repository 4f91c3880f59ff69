"""The answers for one row while they are being typed, free of Qt."""

import datetime
from dataclasses import dataclass, field, replace

import numpy as np

from reliabn_gui.engine.elicitation import answers, cooke
from reliabn_gui.engine.elicitation.method import Fit, Method, Unanswered
from reliabn_gui.model.definitions.gridded import Numeric
from reliabn_gui.model.edits import priors, sharing
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.model import Model
from reliabn_gui.model.numbers import format_unambiguously, parse_number
from reliabn_gui.model.priors.dirichlet import Dirichlet
from reliabn_gui.model.priors.prior import Answer, Opinion, Pool, Prior, Weighting
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.values import IntArray
from reliabn_gui.model.wording import counted, listed


def component_states(columns: tuple[str, ...], components: IntArray) -> tuple[str, ...]:
    """The state that each component of a row's prior stands for."""
    used = sorted(
        (c, state) for c, state in zip(components.tolist(), columns, strict=True) if c != NONE
    )
    return tuple(state for _, state in used)


def row_prior(rows: Rows, row: int, asked: int) -> tuple[Prior | None, IntArray]:
    """A row's prior and components. A sample size is spelt out; an exact row has no prior."""
    doubts, columns = rows.doubts, rows.values.shape[1]
    if prior := doubts.prior(row):
        return prior, doubts.components[row]
    components = priors.about_column(asked) if columns == 2 else np.arange(columns)
    if not doubts.uncertain[row]:
        return None, components
    counts = np.array(doubts.implied_dirichlet(rows.values, row).counts)[components.argsort()]
    return Prior((Opinion(Dirichlet(counts)),)), components


@dataclass
class OpinionDraft:
    method: Method
    expert: str = ""
    reasoning: str = ""
    weight: str = "1"
    typed: dict[str, dict[str, str]] = field(default_factory=dict)
    """By method, so that trying another way of asking loses nothing."""
    original: tuple[Answer, Opinion] | None = None
    handled: bool = False
    """Whether the way of answering, or a field, was chosen in this row."""
    _fitted: tuple[Answer, Fit] | None = None

    @property
    def fields(self) -> dict[str, str]:
        defaults = {each.key: each.default for each in self.method.fields}
        return self.typed.setdefault(self.method.key, defaults)

    @property
    def answer(self) -> Answer:
        return Answer(self.method.key, self.fields)

    @property
    def has_only_defaults(self) -> bool:
        """Whether the fields, settings aside, are as the form began. They are nobody's answer."""
        if self.original and self.original[0].method == self.method.key:
            return False
        defaults = {each.key: each.default for each in self.method.fields}
        settings = {each.key for each in self.method.fields if each.is_setting}
        return all(k in settings or text == defaults.get(k) for k, text in self.fields.items())

    @property
    def needs_numbers(self) -> bool:
        return not all(each.is_setting for each in self.method.fields)

    @property
    def is_untouched(self) -> bool:
        is_answer = self.handled and not self.needs_numbers
        return self.has_only_defaults and not (self.original or self.reasoning or is_answer)

    def following(self, method: Method) -> "OpinionDraft":
        """The same expert, with the same settings, before an empty form."""
        draft = OpinionDraft(method, self.expert, weight=self.weight)
        for each in method.fields:
            if each.is_setting and each in self.method.fields:
                draft.fields[each.key] = self.fields[each.key]
        return draft

    def fit(self) -> Fit:
        if self._fitted is None or self._fitted[0] != self.answer:
            self._fitted = (self.answer, self.method.fit(self.fields))
        return self._fitted[1]

    def opinion(self) -> Opinion:
        if self.original and self.original[0] == self.answer:
            opinion = self.original[1]
        else:
            opinion = Opinion(
                self.fit().distribution, self.answer, date=datetime.date.today().isoformat()
            )
        return replace(opinion, expert=self.expert.strip(), reasoning=self.reasoning)


class RowDraft:
    def __init__(self, model: Model, node: str, row: int) -> None:
        self.model, self.node, self.row = model, node, row
        definition, family = priors.numeric_definition(model, node), model.nodes.family(node)
        self.rows, self.columns, self._layout = (
            definition.rows,
            definition.columns(family),
            definition.layout(family),
        )
        self.saved, self.components = row_prior(self.rows, row, priors.asked_column(model, node))
        self._saved_components = self.components
        self.opinions: list[OpinionDraft] = []
        self.pool: Pool = "linear"
        self.weighting: Weighting = "equal"
        self.name = self.saved.name if self.saved else ""
        self._set_aside: tuple[list[OpinionDraft], IntArray, Pool, Weighting] | None = None
        self._asks_other_state = False
        self._take_answers(self.saved)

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
        """Which other rows these answers reach."""
        lines = []
        former = self.saved.name if self.saved else ""
        if former != self.name and (users := self.other_users(former)):
            lines.append(f"This row no longer shares {former} with {users}.")
        if users := self.other_users(self.name):
            lines.append(f"These answers hold for every use of {self.name}: also in {users}.")
            lines += self._counterparts()
        elif self.name:
            lines.append(f"No other row uses {self.name} yet.")
        if len(self.states) < len(self.columns):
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
        """Drop the answers. The name stays, and with it any sharing."""
        if len(self.states) != len(self.columns):
            self.components = np.arange(len(self.columns))
        self._take_answers(None)

    def adopt(self, parameter: str) -> None:
        """Take over a shared parameter's answers, about the states that they were given for."""
        self.name = parameter
        self.components = priors.shared_components(self.model, self.node, self.row, parameter)
        self._take_answers(self.model.nodes.parameters[parameter])

    def type_name(self, name: str) -> None:
        """An empty form shows a shared parameter, but only until its name grows into another."""
        if self._set_aside and not self.has_new_answers:
            self.opinions, self.components, self.pool, self.weighting = self._set_aside
            self._unchanged = self._contents()
        self.name, self._set_aside = name, None
        if self.is_untouched and name in self.shareable():
            self._set_aside = (self.opinions, self.components, self.pool, self.weighting)
            self.adopt(name)

    def settle_name(self) -> None:
        self._set_aside = None

    def add_expert(self) -> None:
        """A new expert is asked the same way, but sees none of the others' answers in the form."""
        self.opinions.append(
            OpinionDraft(
                self.opinions[-1].method if self.opinions else answers.methods_for(self.states)[0]
            )
        )

    @property
    def is_untouched(self) -> bool:
        """Whether nobody has typed an answer, so that leaving the row loses nothing."""
        return all(each.is_untouched for each in self.opinions)

    @property
    def has_new_answers(self) -> bool:
        """Whether the form holds work that the model does not."""
        return not self.is_untouched and self._contents() != self._unchanged

    @property
    def is_edited(self) -> bool:
        return self.has_new_answers or self.name != (self.saved.name if self.saved else "")

    @property
    def overwrites(self) -> bool:
        """Whether this row comes new to a shared parameter, and would change it for the others."""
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
            methods = answers.methods_for(draft.states)
            by_key = {method.key: method for method in methods}
            draft.opinions = [
                each.following(by_key.get(each.method.key, methods[0])) for each in self.opinions
            ]
            draft.pool, draft.weighting = self.pool, self.weighting
            draft._unchanged = draft._contents()
        return draft

    def shareable(self) -> list[str]:
        parameters = self.model.nodes.parameters.items()
        return [
            name for name, prior in parameters if len(prior.distribution.means) == len(self.columns)
        ]

    def title_of(self, place: int) -> str:
        return self.opinions[place].expert.strip() or f"Expert {place + 1}"

    def prior(self) -> Prior:
        opinions = []
        for place, draft in enumerate(self.opinions):
            try:
                opinions.append(self._weighted(draft))
            except ModelError as error:
                raise type(error)(
                    f"{self.title_of(place)}: {error}" if len(self.opinions) > 1 else str(error)
                ) from None
        names = [opinion.expert for opinion in opinions]
        # The parts of a mixture from a script or a file may be nobody's.
        needed = [
            name
            for name, draft in zip(names, self.opinions, strict=True)
            if name or not draft.original or draft.original[1].expert
        ]
        if len(names) > 1 and (not all(needed) or len(set(needed)) < len(needed)):
            raise Unanswered("Give each expert a name of their own.")
        if len(names) == 1:
            return Prior(tuple(opinions), name=self.name)
        if self.weighting == "calibrated":
            return priors.calibrated(
                Prior(tuple(opinions), self.pool, name=self.name),
                cooke.weights(self.model.calibration),
            )
        return Prior(tuple(opinions), self.pool, self.weighting, self.name)

    def applied(self, model: Model) -> Model:
        prior, rows = self.prior(), [self.row]
        if self.saved and np.array_equal(self.components, self._saved_components):
            if prior == self.saved and not self.rows.unassessed[self.row]:
                return model
            if (
                prior.distribution == self.saved.distribution
                and all(each.original for each in self.opinions)
                and prior.name not in model.nodes.parameters
                and (tied := self._tied_rows())
            ):
                # Only words have changed, which must not make one unknown into two.
                doubts = self.rows.doubts.with_prior(tied, prior, self.rows.doubts.components[tied])
                return priors.with_rows(
                    model, [self.node], lambda now: now.with_uncertainty(doubts, assessed=rows)
                )
        return priors.assign_prior(model, self.node, rows, prior, self.components)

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

    def _take_answers(self, prior: Prior | None) -> None:
        self.opinions = [self._draft_of(opinion) for opinion in prior.opinions] if prior else []
        if prior:
            self.pool, self.weighting = prior.pool, prior.weighting
        else:
            self.add_expert()
        self._unchanged = self._contents()

    def _contents(self) -> object:
        opinions = [(o.expert, o.reasoning, o.weight, o.answer) for o in self.opinions]
        return opinions, self.pool, self.weighting, self.components.tolist()

    def _weighted(self, draft: OpinionDraft) -> Opinion:
        if draft.has_only_defaults and draft.needs_numbers:
            draft.fit()  # an empty field has a more useful message
            raise Unanswered("These are only starting values. Drag a handle, or type your own.")
        is_typed = self.weighting == "typed" and len(self.opinions) > 1
        return replace(draft.opinion(), weight=parse_number(draft.weight) if is_typed else 1.0)

    def _draft_of(self, opinion: Opinion) -> OpinionDraft:
        answer = answers.answer_of(opinion, self.states)
        method = next(
            each for each in answers.methods_for(self.states) if each.key == answer.method
        )
        fields = {each.key: each.default for each in method.fields} | dict(answer.fields)
        weight = format_unambiguously(opinion.weight)
        return OpinionDraft(
            method,
            opinion.expert,
            opinion.reasoning,
            weight,
            {method.key: fields},
            (Answer(method.key, fields), opinion),
        )


def unassessed_neighbours(
    model: Model, node: str, row: int
) -> tuple[tuple[str, int] | None, tuple[str, int] | None, int]:
    """The rows not yet assessed before and after this one, going round, and how many there are."""
    earlier: list[tuple[str, int]] = []
    later: list[tuple[str, int]] = []
    passed, count = False, 0
    for name, each in model.nodes.items():
        if isinstance(each.definition, Numeric):
            rows = np.flatnonzero(each.definition.rows.unassessed & (len(each.states) > 1))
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
