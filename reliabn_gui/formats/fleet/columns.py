"""Which columns of a fleet's table hold findings, the id and the age."""

from collections.abc import Collection

from reliabn_gui.formats.data.assignment import places
from reliabn_gui.formats.data.choices import Choices, Role
from reliabn_gui.formats.data.headings import IGNORE, role_of
from reliabn_gui.formats.data.names import Names
from reliabn_gui.formats.data.roles import Columns
from reliabn_gui.formats.data.sheets import ROWS_ABOVE_DATA, Sheet
from reliabn_gui.formats.data.table import Table
from reliabn_gui.formats.data.words import fold, word_set, words_of

_SURELY_ID = word_set("id serial sn tail registration vin tag")
_PERHAPS_ID = word_set("unit asset name vehicle aircraft machine equipment number no nr")


def heading_row(sheet: Sheet, names: Names, choices: Choices) -> int | None:
    """The first row that names many nodes: a title or an id may happen to name one."""
    chosen = {fold(setting.rpartition("=")[0]) for setting in choices.columns}
    rows = [set(filter(None, sheet.row(at))) for at in range(len(sheet.lines[:ROWS_ABOVE_DATA]))]
    counts = [
        sum(fold(t) in chosen or role_of(t, names).kind in ("states", "unsure") for t in row)
        for row in rows
    ]
    fitting = [at for at, count in enumerate(counts) if count and 2 * count >= max(counts)]
    return min(fitting, key=lambda at: len(rows[at]) == 1, default=None)


class FleetColumns(Columns):
    """The importer's guesses for records, but a row is always one unit."""

    def __init__(
        self, table: Table, names: Names, choices: Choices, asked: Collection[str]
    ) -> None:
        self._asked = asked
        super().__init__(table, names, choices)
        for place in places(self.roles, "age") if not self.depend_on_time else ():
            self.roles[place] = IGNORE
            self._idle_ages.append(place)
        for place in [p for p, role in self._chosen.items() if role.kind == "unit"] or self._ids():
            self.roles[place] = Role("unit")

    def _depend_on_time(self, tested: str | None) -> bool:
        seen = [role.name for role in self.roles if role.kind == "states"]
        return self._names.nodes.depends_on_time([*seen, *self._asked])

    def _look_like_tallies(self) -> bool:
        return False

    def _fit_records(self) -> None:
        self.roles = [r if r.kind in ("states", "age", "unsure") else IGNORE for r in self.roles]

    def _ids(self) -> list[int]:
        """By its heading, or else the first column if its cells all differ."""
        table, free = self._table, [p for p in self._open("ignore") if p not in self._idle_ages]
        for known in (_SURELY_ID, _PERHAPS_ID):
            for place in free:
                if known.intersection(words_of(table.headings[place])):
                    return [place]
        cells = table.sample(0)
        is_first = 0 in free and 0 < len(cells) == len(set(cells)) and not self._has_states(0)
        return [0] * is_first
