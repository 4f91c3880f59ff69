"""The answers for one rate, life, shape or weight while they are being typed, free of Qt."""

from collections.abc import Mapping, Sequence

import numpy as np

from reliabn_gui.engine.elicitation import one_number, outright, share_failed
from reliabn_gui.engine.elicitation.method import Way
from reliabn_gui.engine.elicitation.subject import Subject, title_of
from reliabn_gui.model.data.judgements import StatedRates
from reliabn_gui.model.edits.parameters import Range, Spot, Use, put, use_at, uses, with_shared
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.parameter import Judgement, Law, Parameter, by_name, within
from reliabn_gui.model.model import Model
from reliabn_gui.model.numbers import format_unambiguously, parse_number
from reliabn_gui.model.priors.prior import Answer, Pool, Stated, Weighting
from reliabn_gui.model.wording import listed, unused_name
from reliabn_gui.view.elicitation.interview import Interview, OpinionDraft

Known = dict[str, tuple[Parameter, Range]]
"""Uncertain numbers, by the text that stands for them in a field."""


class ParameterDraft(Interview[Law, Parameter]):
    def __init__(
        self,
        model: Model,
        subject: Subject,
        saved: Parameter | None,
        spot: Spot | None,
        pending: Mapping[str, tuple[Parameter, Range]] | None = None,
    ) -> None:
        """Without a spot it is an argument of another draft, which brings the `pending` ones."""
        self.subject, self.spot = subject, spot
        self._named = [u for u in uses(model) if isinstance(u.value, Parameter) and u.value.name]
        self._brought: Known = dict(pending or {})
        self._pending = dict(self._brought)
        self._ways: list[Way[Law]] = list(one_number.ways_for(subject, self._lookup))
        self._is_reworked = False
        super().__init__(model, saved)

    @classmethod
    def at(cls, model: Model, spot: Spot) -> "ParameterDraft":
        use = use_at(model, spot)
        saved = use.value if isinstance(use.value, Parameter) else None
        return cls(model, Subject.of(model, use), saved, spot)

    @property
    def methods(self) -> Sequence[Way[Law]]:
        return self._ways

    @property
    def watched(self) -> str | None:
        if self.spot is None or not self.spot.is_weight:
            return self.spot.owner if self.spot else None
        data = self.model.data[self.spot.owner]
        assert isinstance(data, StatedRates)
        return next(line.node for line in data.lines if line.expert == self.spot.key)

    @property
    def question(self) -> str:
        subject = self.subject
        unit = {"time": f", in {subject.unit}", "rate": f", {subject.unit}"}
        if subject.range.dimension == "log time":
            return f"What is {subject.title}, with the life in {subject.time_unit}?"
        return f"What is {subject.title}{unit.get(subject.range.dimension, '')}?"

    @property
    def context(self) -> str:
        spot, lines = self.spot, []
        if part := self.subject.part:
            lines.append(part.form.meaning)
        elif spot and spot.is_weight and not spot.path:
            lines.append(
                f"Each rate that {spot.key} states counts as the mean of so many lifetimes."
            )
        else:
            lines.append(
                "Parts whose priors use it under one name are a family, and learn it together."
            )
        if self._is_reworked:
            lines.append(
                "The part’s other number is not what it was for this answer. "
                "Apply puts the prior shown here in place of the saved one."
            )
        return " ".join([*lines, *self._sharing()])

    def start_again(self) -> None:
        self._pending = dict(self._brought)
        super().start_again()

    def other_users(self, parameter: str) -> str:
        others = (u.spot for u in self._uses_of(parameter) if u.spot != self.spot)
        return listed(dict.fromkeys(title_of(self.model, s._replace(path=())) for s in others), 4)

    def shareable(self) -> dict[str, Parameter]:
        return {name: p for name, p in self.known(self.subject.range).items() if p.name}

    def known(self, wanted: Range) -> dict[str, Parameter]:
        """The uncertain numbers of that range, by their texts."""
        found = {
            use.value.name: (use.value, use.range)
            for use in self._named
            if isinstance(use.value, Parameter) and use.range == wanted
        }
        return {text: p for text, (p, own) in (found | self._pending).items() if own == wanted}

    def choices_for(self, opinion: OpinionDraft[Law], key: str) -> list[str]:
        """The shared parameters that can be this argument, without a loop."""
        return [
            name
            for name, each in self.known(self._argument(opinion, key).range).items()
            if each.name and self.name not in by_name(within([each]))
        ]

    def draft_for(self, opinion: OpinionDraft[Law], key: str, is_new: bool) -> "ParameterDraft":
        subject = self._argument(opinion, key)
        saved = None if is_new else self.held_by(opinion, key)
        draft = ParameterDraft(self.model, subject, saved, None, self._pending)
        if saved is None:
            stem = f"{self.watched} family" if self.subject.part else "Family"
            taken = {
                *self._pending,
                *by_name(self.model.life_parameters()),
                *self.model.nodes.parameters,
            }
            draft.name = unused_name(f"{stem} {key.replace('_', ' ')}", taken)
        return draft

    def held_by(self, opinion: OpinionDraft[Law], key: str) -> Parameter | None:
        return self._lookup(opinion.fields[key].strip(), self._argument(opinion, key).range)

    def take_argument(self, opinion: OpinionDraft[Law], inner: "ParameterDraft") -> str:
        """Keep what an argument's own draft has made, and give the text that stands for it."""
        self._pending |= inner._pending
        opinion.refit()
        return self._text_for(inner.prior(), inner.subject.range)

    def applied(self, model: Model) -> Model:
        parameter = self.prior()
        if self.name != self._saved_name and self.name not in self.shareable():
            if users := self.other_users(self.name):
                raise ModelError(
                    f"{self.name} is another kind of number, used in {users}. Choose another name."
                )
            if self.name in model.nodes.parameters:
                raise ModelError(f"{self.name} is a shared probability. Choose another name.")
        if self.spot:
            return put(model, self.spot, parameter)
        if _is_number(self.name):
            raise ModelError("This name would be read as a number. Choose another.")
        return with_shared(model, parameter)

    def following(self, model: Model, spot: Spot) -> "ParameterDraft":
        draft = ParameterDraft.at(model, spot)
        if draft.saved is None:
            draft._carry_on_from(self)
        return draft

    def _argument(self, opinion: OpinionDraft[Law], key: str) -> Subject:
        family = outright.family_of(opinion.method.key, self.subject)
        is_like_it = key in ("median", "mean", "low", "high")
        return self.subject.argument(family, key, self.subject.about if is_like_it else 1.0)

    def _uses_of(self, name: str) -> list[Use]:
        return [u for u in self._named if isinstance(u.value, Parameter) and u.value.name == name]

    def _lookup(self, text: str, wanted: Range) -> Parameter | None:
        return self.known(wanted).get(text)

    def _text_for(self, parameter: Parameter, own: Range) -> str:
        text = parameter.name or unused_name(parameter.describe(), self._pending)
        self._pending[text] = parameter, own
        return text

    def _answer_of(self, opinion: Stated[Law]) -> Answer:
        law, answer = opinion.distribution, opinion.answer
        if answer and answer.method not in (way.key for way in self._ways):
            answer = None
        # Such an answer may have been given for another use, and must not be read for this one.
        if answer and self._has_moved(opinion) and not self._can_rework(answer):
            answer = None
        if answer and law.plain:
            return answer
        key = answer.method if answer else outright.way_of(law)
        if outright.family_of(key, self.subject) != outright.way_of(law):
            key, answer = outright.way_of(law), None
        if key not in (way.key for way in self._ways):  # a script can give any family
            self._ways += [w for w in outright.ways_for(self.subject, self._lookup) if w.key == key]
        typed, fields = answer.fields if answer else {}, {}
        # A parameter may have been renamed since, so names come from the law.
        for wanted, given in zip(law.formulas.arguments, law.arguments, strict=True):
            fields[wanted.key] = (
                self._text_for(given, self.subject.range.of_argument(law.family, wanted.key))
                if isinstance(given, Parameter)
                else typed.get(wanted.key) or format_unambiguously(given)
            )
        return Answer(key, fields)

    def _draft_of(self, opinion: Stated[Law]) -> OpinionDraft[Law]:
        draft = super()._draft_of(opinion)
        if draft.method.key == share_failed.KEY and self._has_moved(opinion):
            draft.refit()
            self._is_reworked = True
        return draft

    def _can_rework(self, answer: Answer) -> bool:
        return answer.method == share_failed.KEY and not self.other_users(self.name)

    def _has_moved(self, opinion: Stated[Law]) -> bool:
        """Whether an answer whose meaning depends on the part gives another prior here and now."""
        answer, saved = opinion.answer, opinion.distribution.plain
        if not (answer and saved and answer.method in (share_failed.KEY, one_number.NOTHING)):
            return False
        try:
            way = next(each for each in self._ways if each.key == answer.method)
            now = way.fit(answer.fields).distribution.plain
        except ModelError:
            return True
        return not (
            now and now.family is saved.family and np.allclose(now.given, saved.given, 1e-6, 0)
        )

    def _take_answers(self, prior: Parameter | None) -> None:
        self._is_reworked = False
        super()._take_answers(prior)

    def _pooled(
        self, opinions: Sequence[Stated[Law]], pool: Pool, weighting: Weighting
    ) -> Parameter:
        judgements = tuple(Judgement(**vars(each)) for each in opinions)
        return Parameter(judgements, pool, weighting, self.name)

    def _opinions_of(self, prior: Parameter) -> Sequence[Judgement]:
        return prior.opinions

    def _contents(self) -> object:
        return super()._contents(), dict(self._pending)


def _is_number(text: str) -> bool:
    try:
        parse_number(text)
    except ModelError:
        return False
    return True


def unassessed_spots(model: Model, after: Spot | None = None) -> list[Spot]:
    """The other numbers of timed parts that are not yet assessed, going round from one."""
    spots = [Spot(name, key) for name, part in model.nodes.timed.items() for key in part.values]
    if after in spots:
        place = spots.index(after)
        spots = spots[place + 1 :] + spots[:place]
    return [spot for spot in spots if spot.key in model.nodes.timed[spot.owner].unassessed]
