"""Suggested arcs in words, as a plot and as a table. Free of Qt."""

from collections import Counter
from collections.abc import Sequence

from reliabn_gui.engine.structure.scores import Score
from reliabn_gui.engine.structure.suggestions import METHODS, SuggestedArcs, Suggestion
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.life.units import format_amount
from reliabn_gui.model.wording import counted, listed
from reliabn_gui.view.decide.answer import Answer, Column
from reliabn_gui.view.plots.description import BarPlot, BarRow, Role
from reliabn_gui.view.plots.scale import Scale

ROLES: dict[str, Role] = {"add": "accent", "reverse": "forced", "remove": "failed"}
_DOING = {"add": "adding", "reverse": "reversing", "remove": "removing"}
_BEYOND_CHANCE = 3
_SUPPORT = (
    "The log score that the suggested network loses without this change. Above 3 the records speak "
    "clearly for it, and above 5 strongly."
)
_DIRECTION = (
    "“Either way” means that the arc, perhaps with others, could be turned round and fit any "
    "records equally well. Records show dependence, and do not prove a cause."
)


def arcs_answer(found: SuggestedArcs, method: Score) -> Answer:
    changes, how = found.suggestions, f"From {counted(found.records, 'record')}, {METHODS[method]}"
    kinds = Counter[str](each.action for each in changes)
    what = listed(f"{_DOING[kind]} {counted(kinds[kind], 'arc')}" for kind in _DOING if kinds[kind])
    sentence = f"{how} suggests {what or 'no change to the arcs'}."
    if loose := sum(not each.is_oriented for each in changes):
        sentence += f" The direction of {loose:,} is not settled by the records."
    numbers: list[list[Cell]] = [["parent", "child", "change", "support", "direction"]]
    numbers += [[s.parent, s.child, s.action, s.support, _direction(s)] for s in changes]

    def plot(room: int) -> BarPlot:
        rows = tuple(
            BarRow(
                f"{s.parent} {'→' if s.is_oriented else '↔'} {s.child}",
                max(s.support, 0),
                ROLES[s.action],
                None,
                None,
                format_amount(s.support, 3),
            )
            for s in changes[:room]
        )
        shown = f" The best {room} of {len(changes):,} are shown." * (len(changes) > room)
        values = [row.value for row in rows]
        return BarPlot(
            title="How strongly the records support each change",
            subtitle=f"{how}.{shown}" + " ↔ could point either way." * bool(loose),
            axis="Gain in log score",
            scale=Scale.for_values(1, max([10, *values]), log=True),
            legend=tuple((kind, role) for kind, role in ROLES.items() if kinds[kind]),
            rows=rows,
            numbers=numbers,
        )

    return Answer(
        sentence=sentence,
        notes=[*found.notes, *_chance(changes)],
        plot=plot,
        columns=[
            Column("Arc", "", [f"{s.parent} → {s.child}" for s in changes], is_wide=True),
            Column("Change", "", [s.action for s in changes]),
            Column("Support", _SUPPORT, [format_amount(s.support, 3) for s in changes]),
            Column("Direction", _DIRECTION, list(map(_direction, changes))),
        ],
        numbers=numbers,
        nodes=[(s.parent, s.child) for s in changes],
    )


def _chance(changes: Sequence[Suggestion]) -> list[str]:
    weak = sum(each.action == "add" and each.support < _BEYOND_CHANCE for each in changes)
    text = (
        f"The support is under {_BEYOND_CHANCE} for {counted(weak, 'new arc')}, which chance alone "
        "can give."
    )
    return [text] * bool(weak)


def _direction(suggestion: Suggestion) -> str:
    return (
        ""
        if suggestion.action == "remove"
        else "settled"
        if suggestion.is_oriented
        else "either way"
    )
