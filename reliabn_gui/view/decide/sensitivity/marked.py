"""An answer with what it puts on the canvas, and the words that all of sensitivity uses."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from reliabn_gui.engine.decide.sensitivity.response import Response
from reliabn_gui.engine.decide.target import Target
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.findings import describe
from reliabn_gui.model.life.units import format_time
from reliabn_gui.model.model import Model
from reliabn_gui.model.numbers import format_probability, format_rounded
from reliabn_gui.view.decide.answer import Answer

DIGITS = 4


@dataclass(frozen=True, kw_only=True, eq=False)
class Marked(Answer):
    sorted_on: Sequence[int] = ()
    """For each column, the place in `numbers` of what it sorts by."""
    tints: Mapping[str, float] = field(default_factory=dict)
    strengths: Mapping[tuple[str, str], float] = field(default_factory=dict)
    caption: str = ""

    def sorted_by(self, column: int, is_descending: bool) -> "Marked":
        """Rows without a value come last."""
        cells = [line[self.sorted_on[column]] for line in self.numbers[1:]]
        known = [row for row, cell in enumerate(cells) if cell != ""]
        known.sort(key=lambda row: _key(cells[row]), reverse=is_descending)
        order = known + [row for row, cell in enumerate(cells) if cell == ""]
        columns = [each._replace(texts=[each.texts[r] for r in order]) for each in self.columns]
        title = f"{columns[column].title} {'▾' if is_descending else '▴'}"
        columns[column] = columns[column]._replace(title=title)
        numbers = [self.numbers[0], *(self.numbers[1 + row] for row in order)]
        return replace(self, columns=columns, numbers=numbers, nodes=[self.nodes[r] for r in order])


def _key(cell: Cell) -> tuple[str, float]:
    return (cell.casefold(), 0) if isinstance(cell, str) else ("", cell or 0)


def cell(value: float | None) -> Cell:
    return "" if value is None or math.isnan(value) else value


def chance_text(value: float, digits: int = DIGITS) -> str:
    return "–" if math.isnan(value) else format_probability(value, digits)


def value_text(value: float, digits: int = DIGITS) -> str:
    return format_probability(value, digits) if 0 < value < 1 else format_rounded(value, digits)


def conditions(response: Response) -> str:
    """To follow other words, as in ' at 24 h, given Alarm = Ringing'."""
    settings, evidence = response.settings, response.evidence
    is_timed = response.posterior.source.depends_on_time([response.target.node, *evidence])
    time = f" at {format_time(settings.time, settings.unit)}" * is_timed
    return time + f"{',' * is_timed} given {describe(evidence, 3)}" * bool(evidence)


def subject(response: Response) -> str:
    return response.target.title + conditions(response)


def others(response: Response) -> str:
    if response.solver.is_uncertain:
        return "The others keep their uncertainty."
    return "The others keep their values."


def tints_of(sizes: Iterable[tuple[Sequence[str], float]]) -> dict[str, float]:
    """Each node's largest, over the largest of all."""
    found: dict[str, float] = {}
    for names, size in sizes:
        for name in names if size > 0 else ():
            found[name] = max(found.get(name, 0), size)
    most = max(found.values(), default=1)
    return {name: size / most for name, size in found.items()}


def required_state(model: Model, target: Target) -> str | None:
    """None for a failure of several states, since a model's requirement is on one."""
    failures = list(model.nodes[target.node].failure_states)
    return target.state or (failures[0] if len(failures) == 1 else None)


def saved_limit(model: Model, target: Target) -> float | None:
    saved = model.requirements.get(target.node)
    return saved.limit if saved and saved.state == required_state(model, target) else None
