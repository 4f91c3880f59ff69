"""A whole table from a predecessor's failure records."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QWidget

from reliabn_gui.engine.elicitation.failure_records import METHOD, from_records
from reliabn_gui.engine.elicitation.method import Field, Form
from reliabn_gui.model.edits import priors
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.model import Model
from reliabn_gui.model.numbers import format_interval, format_level, format_probability
from reliabn_gui.model.priors.prior import Answer, Opinion, Prior
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.wording import counted, listed
from reliabn_gui.view.elicitation.table_dialog import TableDialog
from reliabn_gui.view.workspace import Workspace

_OVERALL = {"life": "Life", "rate": "Failure rate"}
_NOTICEABLE_EXCESS = 0.001


def from_failure_records(rows: Rows, number: int) -> Opinion | None:
    prior = rows.doubts.prior(number)
    answer = prior.opinions[0].answer if prior else None
    return prior.opinions[0] if prior and answer and answer.method == METHOD else None


class FailureRecordsDialog(TableDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, name: str) -> None:
        model = workspace.model
        node = model.nodes[name]
        state = node.states[priors.asked_column(model, name)]
        super().__init__(
            parent,
            workspace,
            name,
            title=f"{node.title} from failure records",
            explanation=(
                "A predecessor’s failure log shows which causes were present when it failed. "
                "With the "
                "rate of failure and the rate at which each combination occurs, all in one "
                "unit of time, "
                "that gives the table. Few records leave it uncertain; the rates are taken "
                "as exact."
            ),
            overall=_OVERALL,
            typed=("Failures\nrecorded", "Rate of\noccurrence"),
            computed=(
                "Occurs within\nthe life",
                "From the\nraw share",
                f"Chance of\n{state} then",
                f"{format_level(model.settings.level)} interval",
            ),
        )

    def restore(self) -> None:
        sources = {
            number: opinion
            for number in range(len(self.rows))
            if (opinion := from_failure_records(self.rows, number))
        }
        entries = {
            number: int(self.rows.doubts.components[number, self.asked]) for number in sources
        }
        texts: dict[int, list[str]] = {}
        for opinion in list(sources.values())[:1]:
            assert opinion.answer is not None
            self.restore_source(opinion)
            fields, causes = opinion.answer.fields, len(opinion.distribution.means) // 2
            # Counts that are repeated, or are no longer all there, would give other shares.
            if (
                len(set(entries.values())) == len(entries)
                and causes <= len(self.rows)
                and all(entry % 2 for entry in entries.values())
            ):
                texts = {
                    number: [fields.get(f"{key} {entry // 2}", "") for key in ("count", "rate")]
                    for number, entry in entries.items()
                }
            else:
                counts = listed(fields.get(f"count {cause}", "?") for cause in range(causes))
                self.notice.setText(
                    f"The parents or states have changed since the records were entered ({counts} "
                    "failures). The table keeps the numbers that they gave. To replace those, "
                    "enter the records for the present combinations."
                )
        for number in range(len(self.rows)):
            count, rate = texts.get(number, ("", ""))
            self.set_typed(number, count, rate if self._has_cause(number) else None)

    def solve(self) -> tuple[Model, list[list[str]], list[str]]:
        numbers, level = range(len(self.rows)), self.model.settings.level
        if not self.is_open.all():
            raise ModelError(
                "This method gives every row a chance of working, which a damage index that has "
                "failed does not have. Use the two questions, or elicit row by row."
            )
        if sum(not self._has_cause(number) for number in numbers) != 1:
            raise ModelError(
                "This method needs exactly one combination without a cause. "
                "In each parent’s States "
                "tab, mark all states but one as failure."
            )
        texts = {key: field.text().strip() for key, field in self.fields.items()}
        fields = [Field(key, text) for key, text in _OVERALL.items()]
        for number in numbers:
            texts[f"count {number}"] = self.typed(number, 0)
            if self._has_cause(number):
                texts[f"rate {number}"] = self.typed(number, 1)
            fields += [
                Field(f"count {number}", "Failures recorded"),
                Field(f"rate {number}", "Rate of occurrence"),
            ]
        form = Form(fields, texts)
        found = from_records(
            form.positive("life"),
            form.positive("rate"),
            [self.in_row(n, partial(form.number, f"count {n}")) for n in numbers],
            [
                self.in_row(n, partial(form.positive, f"rate {n}")) if self._has_cause(n) else None
                for n in numbers
            ],
            [self.combinations.condition(number) for number in numbers],
        )
        shares = found.distribution
        prior = Prior(
            (self.opinion(shares, Answer(METHOD, texts), from_failure_records(self.rows, 0)),)
        )
        components = 2 * np.array(numbers)[:, None] + priors.about_column(self.asked)
        cells = [
            [
                format_probability(p, 3),
                format_probability(found.from_raw_shares[n], 3),
                format_probability(mean, 3),
                format_interval(*shares.marginal(2 * n + 1).interval(level)),
            ]
            for n, (p, mean) in enumerate(
                zip(found.p_causes, shares.means[1::2].tolist(), strict=True)
            )
        ]
        remarks = []
        if shares.excess > _NOTICEABLE_EXCESS:
            remarks.append(
                f"{shares.excess:.1%} of the possible shares would make a chance exceed 1, "
                "and are excluded."
            )
        if others := sum(
            bool(self.rows.doubts.prior(n) and not from_failure_records(self.rows, n))
            for n in numbers
        ):
            remarks.append(f"This replaces other answers in {counted(others, 'row')}.")
        return (
            priors.assign_prior(
                self.model, self.name, [self.start + n for n in numbers], prior, components
            ),
            cells,
            remarks,
        )

    def _has_cause(self, number: int) -> bool:
        return any(label.is_failure for label in self.combinations.labels(number))
