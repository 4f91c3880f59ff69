"""Reading a row for each tally: a node, how often it was found in which state, and the trials."""

from collections.abc import Mapping

from reliabn_gui.formats.data import words
from reliabn_gui.formats.data.assignment import places
from reliabn_gui.formats.data.choices import COUNTED_KINDS, Outcome, Role, Unsettled
from reliabn_gui.formats.data.counts import CountReader
from reliabn_gui.formats.data.names import Names, is_unobserved, states_meaning
from reliabn_gui.formats.data.sheets import Poll
from reliabn_gui.formats.data.spellings import Spellings
from reliabn_gui.formats.data.table import Table
from reliabn_gui.model.data.tallies import Tally
from reliabn_gui.model.errors import FileError, ModelError
from reliabn_gui.model.variable import Variable
from reliabn_gui.model.wording import listed

_OUTCOMES: dict[str, Outcome] = {"failures": "failed", "successes": "working"}


def tested_node(roles: list[Role], names: Names, chosen: str | None, notes: list[str]) -> str:
    """For a table in which no column names it."""
    if chosen:
        return names.nodes.get_node(names.of_nodes.one(chosen) or chosen).name
    given = [role.name for role in roles if role.kind == "states"]
    fitting = [name for name, node in names.nodes.items() if set(node.parents) == set(given)]
    if not given or len(fitting) != 1:
        raise Unsettled("No column names the node that was tested.", "--tested NODE")
    notes.append(
        f"The tests are taken to be of {fitting[0]}, the only node that depends on just "
        f"{listed(given)}."
    )
    return fitting[0]


class TallyReader:
    def __init__(self, table: Table, roles: list[Role], spellings: Spellings, names: Names) -> None:
        self._table, self._roles, self._names = table, roles, names
        self._meanings = {p: {s.text: s.meaning for s in found} for p, found in spellings.items()}
        self._counted, self._trials = places(roles, *COUNTED_KINDS), places(roles, "trials")
        self._given, self._node = places(roles, "states"), places(roles, "node")
        texts = (text for p in (*self._counted, *self._trials) for text in table.distinct(p).texts)
        self._numbers = CountReader(texts, table.sheet.separator)
        self.notes = self._numbers.notes

    def read(self, tested: str | None, poll: Poll) -> list[Tally]:
        table, tallies = self._table, []
        known: dict[bytes, Tally] = {}
        used = table.cells[:, [*self._node, *self._given, *self._counted, *self._trials]]
        for row, cells in enumerate(used):
            if (key := cells.tobytes()) not in known:
                poll()
                try:
                    known[key] = self._tally(row, tested)
                except ModelError as error:
                    raise FileError(str(error), line=int(table.lines[row])) from None
            tallies.append(known[key])
        return tallies

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def _meaning(self, row: int, place: int) -> str:
        return self._meanings[place][self._table.text(row, place)] or ""

    def _tally(self, row: int, tested: str | None) -> Tally:
        node = self._names.nodes[tested or self._meaning(row, self._node[0])]
        given = {self._roles[p].name: s for p in self._given if (s := self._meaning(row, p))}
        numbers, trials = self._row_numbers(row)
        named: dict[str, int] = {}
        outcomes: dict[Outcome, int] = {}
        for place, count in numbers.items():
            role = self._roles[place]
            word = words.fold(role.name)
            state = self._names.state(node, role.name) if role.name else None
            outcome = _OUTCOMES.get(role.kind) or words.outcome_of(
                word, words.SUCCESSES, words.FAILURES
            )
            if state is not None and state not in named:
                named[state] = count
                if outcome and len(states_meaning(node, outcome)) > 1:
                    self._note(
                        f"Column {self._table.column_name(place)} counts only the state {state} "
                        f"of {node.name}, not all of its {outcome} states."
                    )
            elif state is None and outcome and outcome not in outcomes:
                outcomes[outcome] = count
            elif state is not None or outcome:
                raise self._table.error(row, place, "the same outcome is counted a second time.")
            elif count:
                raise self._table.error(row, place, f"{node.name} has no state {role.name!r}.")
        tally = _combined(node, named, outcomes, trials, given)
        tally.check(self._names.nodes)
        return tally

    def _row_numbers(self, row: int) -> tuple[dict[int, int], int | None]:
        table, numbers, stated = self._table, {}, set()
        filled = [p for p in self._counted if not is_unobserved(table.text(row, p))]
        # With nothing filled in, the first cell's error says what is missing.
        for place in (*(filled or self._counted[:1]), *self._trials):
            text = table.text(row, place)
            try:
                if place in self._counted:
                    numbers[place], trials = self._numbers.count_and_trials(text)
                    stated |= set() if trials is None else {trials}
                elif text or not stated:
                    stated.add(self._numbers.count(text))
            except ModelError as error:
                raise table.error(row, place, error) from None
        if len(stated) > 1:
            raise ModelError(f"The row gives {listed(map(str, sorted(stated)))} as its trials.")
        return numbers, stated.pop() if stated else None


def _combined(
    node: Variable,
    named: Mapping[str, int],
    outcomes: Mapping[Outcome, int],
    trials: int | None,
    given: Mapping[str, str],
) -> Tally:
    """A tally can leave one group of states undivided: the rest of its trials."""
    groups: list[tuple[list[str], int]] = [([state], count) for state, count in named.items()]
    overlaps = False
    for outcome, count in outcomes.items():
        meant = states_meaning(node, outcome)
        if not meant:
            raise ModelError(
                f"No state of {node.name} counts as {outcome}. Mark its failure states, or give "
                f"a column for each of {listed(node.states)}."
            )
        if states := [state for state in meant if state not in named]:
            groups.append((states, count))
            overlaps |= states != meant
        elif count not in (0, sum(named[state] for state in meant)):
            raise ModelError(f"The counts of {listed(meant)} do not add up to {count:,}.")
    counted = sum(count for _, count in groups)
    others = [s for s in node.states if not any(s in states for states, _ in groups)]
    if trials is None and others:
        raise ModelError(
            f"The row has neither the number of trials nor a count of {listed(others)} "
            f"for {node.name}."
        )
    trials = counted if trials is None else trials
    if counted > trials or (counted < trials and (overlaps or not others)):
        raise ModelError(
            f"The counts of {node.name} add up to {counted:,}, but the trials are {trials:,}."
        )
    if not outcomes:
        return Tally(node.name, named, trials, given)
    groups += [(others, trials - counted)] if others else []
    undivided = [states for states, count in groups if len(states) > 1 and count]
    if len(undivided) > 1:
        raise ModelError(
            f"{node.name} has several working and several failed states, so it needs a column "
            f"for each of {listed(node.states)}."
        )
    counts = {s: count for states, count in groups if states not in undivided for s in states}
    return Tally(node.name, {s: counts[s] for s in node.states if s in counts}, trials, given)
