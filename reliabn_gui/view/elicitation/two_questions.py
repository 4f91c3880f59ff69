"""A whole table from two questions for each combination of causes."""

import math
from functools import partial

from PySide6.QtWidgets import QWidget

from reliabn_gui.engine.elicitation.feedback import format_count
from reliabn_gui.engine.elicitation.method import Form
from reliabn_gui.engine.elicitation.one_probability import TWO_QUESTIONS
from reliabn_gui.model.edits import priors
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.model import Model
from reliabn_gui.model.numbers import format_interval, format_level
from reliabn_gui.model.priors.prior import Answer, Opinion, Prior
from reliabn_gui.model.wording import counted
from reliabn_gui.view.elicitation.table_dialog import TableDialog
from reliabn_gui.view.workspace import Workspace

_MOST_ROUNDING = 0.01 + 1e-12
_REPEATED = (
    "A parent was added since, and the earlier answers do not say how the cases divide among its "
    "states. Those rows are empty here, and keep their numbers unless you fill them in."
)


class TwoQuestionsDialog(TableDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, name: str) -> None:
        model = workspace.model
        node = model.nodes[name]
        state = node.states[priors.asked_column(model, name)]
        super().__init__(
            parent,
            workspace,
            name,
            title=f"Two questions about {node.title}",
            explanation=(
                "Think of the cases that you remember. How often does each combination of causes "
                f"arise, and how likely is {node.title} to be {state} then? "
                "A rare combination rests "
                "on few cases, and so stays uncertain. A row left empty stays as it is."
            ),
            overall={"cases": "Cases remembered"},
            typed=("How often\nit arises", f"Chance of\n{state} then"),
            computed=("Worth,\nin tests", f"{format_level(model.settings.level)} interval"),
        )

    def restore(self) -> None:
        for number in range(len(self.rows)):
            if (opinion := self._earlier(number)) and opinion.answer:
                self.restore_source(opinion)
                doubts = self.rows.doubts
                # The share was that of all the repeated rows together.
                if len(doubts.rows_of(doubts.prior_of[number])) > 1:
                    self.notice.setText(_REPEATED)
                else:
                    fields = opinion.answer.fields
                    self.set_typed(number, fields.get("share", ""), fields.get("chance", ""))

    def solve(self) -> tuple[Model, list[list[str]], list[str]]:
        model, cells, shares, replaced = self.model, [], [], 0
        cases = self.fields["cases"].text().strip()
        Form(TWO_QUESTIONS.fields, {"cases": cases}).positive("cases")
        for number in range(len(self.rows)):
            fields = {
                "cases": cases,
                "share": self.typed(number, 0),
                "chance": self.typed(number, 1),
            }
            if not fields["share"] and not fields["chance"]:
                cells.append(["", "unchanged"])
                continue
            beta = self.in_row(number, partial(TWO_QUESTIONS.fit, fields)).distribution.marginal(1)
            assert beta is not None
            shares.append(Form(TWO_QUESTIONS.fields, fields).probability("share"))
            cells.append(
                [format_count(beta.worth), format_interval(*beta.interval(model.settings.level))]
            )
            opinion = self.opinion(beta, Answer(TWO_QUESTIONS.key, fields), self._earlier(number))
            replaced += bool(self.rows.doubts.prior(number) and not self._earlier(number))
            model = priors.assign_prior(
                model,
                self.name,
                [self.start + number],
                Prior((opinion,)),
                priors.about_column(self.asked),
            )
        total, is_whole = math.fsum(shares), len(shares) == len(self.rows)
        if total > 1 + _MOST_ROUNDING or (is_whole and total < 1 - _MOST_ROUNDING):
            raise ModelError(
                "These contradict each other: the combinations exclude each other, but their "
                f"shares sum to {total:.4g}."
            )
        remarks = [f"This replaces other answers in {counted(replaced, 'row')}."] * bool(replaced)
        if not is_whole:
            remarks.append(f"The shares so far sum to {total:.4g}.")
        return model, cells, remarks

    def _earlier(self, number: int) -> Opinion | None:
        prior = self.rows.doubts.prior(number)
        if (
            prior is None
            or prior.name
            or len(prior.opinions) > 1
            or self.rows.doubts.components[number, self.asked] != 1
        ):
            return None
        answer = prior.opinions[0].answer
        return prior.opinions[0] if answer and answer.method == TWO_QUESTIONS.key else None
