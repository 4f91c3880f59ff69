"""The answers for one row while they are being typed, free of Qt."""

import datetime
from dataclasses import dataclass, field, replace

import numpy as np

from reliabn_gui.engine.elicitation import answers, cooke
from reliabn_gui.engine.elicitation.method import Fit, Method, Unanswered
from reliabn_gui.model.definitions.gridded import Numeric
from reliabn_gui.model.edits import priors
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.model import Model
from reliabn_gui.model.numbers import format_unambiguously, parse_number
from reliabn_gui.model.priors.dirichlet import Dirichlet
from reliabn_gui.model.priors.prior import Answer, Opinion, Pool, Prior, Weighting
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.values import IntArray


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
    _fitted: tuple[Answer, Fit] | None = None

    @property
    def fields(self) -> dict[str, str]:
        defaults = {each.key: each.default for each in self.method.fields}
        return self.typed.setdefault(self.method.key, defaults)

    @property
    def answer(self) -> Answer:
        return Answer(self.method.key, self.fields)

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
        self.name = ""
        self.adopt(self.saved)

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

    def adopt(self, prior: Prior | None) -> None:
        """Take over a prior's answers, or start afresh."""
        size = len(prior.distribution.means) if prior else len(self.columns)
        if size != len(self.states):
            asked = priors.asked_column(self.model, self.node)
            self.components = priors.about_column(asked) if size == 2 else np.arange(size)
        self.opinions = [self._draft_of(opinion) for opinion in prior.opinions] if prior else []
        if prior:
            self.pool, self.weighting = prior.pool, prior.weighting
        else:
            self.add_expert()
        self.name = prior.name if prior else ""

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
        return all(
            not each.original
            and not each.reasoning
            and each.fields == {f.key: f.default for f in each.method.fields}
            for each in self.opinions
        )

    def following(self, model: Model, node: str, row: int) -> "RowDraft":
        """The draft of another row, to be answered by the same experts in the same way."""
        draft = RowDraft(model, node, row)
        if draft.saved is None:
            methods = {method.key: method for method in answers.methods_for(draft.states)}
            usual = draft.opinions[0].method
            draft.opinions = [
                OpinionDraft(methods.get(o.method.key, usual), o.expert, weight=o.weight)
                for o in self.opinions
            ]
            draft.pool, draft.weighting = self.pool, self.weighting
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
        if len(names) > 1 and (not all(names) or len(set(names)) < len(names)):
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
        prior = self.prior()
        if (
            prior == self.saved
            and np.array_equal(self.components, self._saved_components)
            and not self.rows.unassessed[self.row]
        ):
            return model
        return priors.assign_prior(model, self.node, [self.row], prior, self.components)

    def _weighted(self, draft: OpinionDraft) -> Opinion:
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
