"""Reading the failure rates that experts state: a row for each."""

from collections.abc import Sequence

from reliabn_gui.formats.data.assignment import Assignment, places
from reliabn_gui.formats.data.choices import Choices, Kind, Role
from reliabn_gui.formats.data.clock import Clock
from reliabn_gui.formats.data.headings import IGNORE
from reliabn_gui.formats.data.life_headings import plain_kind
from reliabn_gui.formats.data.names import Names
from reliabn_gui.formats.data.table import Table
from reliabn_gui.formats.data.times import is_blank, is_time
from reliabn_gui.formats.data.words import fold
from reliabn_gui.model.data.judgements import StatedRate, StatedRates
from reliabn_gui.model.errors import FileError, ModelError

_OWN: tuple[Kind, ...] = ("expert", "rate", "node")


class RateColumns(Assignment):
    named_node = None

    def __init__(self, table: Table, names: Names, choices: Choices) -> None:
        super().__init__(table, names, choices)
        self.roles = [role if role.kind in _OWN else IGNORE for role in self.roles]
        taken = {role.kind for role in self.roles}
        for place in self._open("ignore"):
            cells = table.sample(place)
            is_naming = cells and all(names.of_nodes.all(c) and not is_time(c) for c in cells)
            kind = plain_kind(table.headings[place]) or ("node" if is_naming else None)
            if kind in _OWN and kind not in taken:
                self.roles[place] = Role(kind)
                taken |= {kind} - {"rate"}

    @property
    def fit(self) -> bool:
        """A rate may also stand beside counts of tests, with their source."""
        if any(role.kind in ("expert", "rate") for role in self._chosen.values()):
            return True
        experts = [fold(self._table.headings[place]) for place in places(self.roles, "expert")]
        others = [p for p in self._open("ignore") if any(map(is_time, self._table.sample(p)))]
        is_plain = experts and (experts != ["source"] or not others)
        return bool(places(self.roles, "rate") and is_plain)

    def check(self) -> None:
        super().check()
        for kind in ("expert", "rate"):
            if not places(self.roles, kind):
                raise FileError(f"No column is headed {kind!r}.", line=self._table.heading_line)

    def notes(self) -> list[str]:
        table = self._table
        ignored = (place for place in places(self.roles, "ignore") if not table.is_empty(place))
        return [f"Column {table.column_name(place)} is ignored." for place in ignored]


def read_rates(table: Table, roles: list[Role], clock: Clock, nodes: Sequence[str]) -> StatedRates:
    (expert,), (rate,), lines = places(roles, "expert"), places(roles, "rate"), []
    for row, node in enumerate(nodes):
        if not (name := " ".join(table.text(row, expert).split())):
            raise table.error(row, expert, "the expert is missing.")
        if is_blank(text := table.text(row, rate)):
            raise table.error(row, rate, "the rate is missing.")
        if not is_time(text) or text.startswith(("-", "−")) or text[-1].isalpha():
            raise table.error(row, rate, f"{text!r} is not a rate such as 0.002 or 2e-6.")
        try:
            lines.append(StatedRate(name, node, clock.number(table, row, rate)))
        except ModelError as error:
            raise FileError(str(error), line=int(table.lines[row])) from None
    return StatedRates(lines=tuple(lines))
