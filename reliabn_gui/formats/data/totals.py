"""Telling sensor totals from separate tests: the tables look alike, the likelihoods differ."""

from collections.abc import Sequence
from typing import Literal

from reliabn_gui.formats.data import words
from reliabn_gui.formats.data.ages import at_age
from reliabn_gui.formats.data.assignment import places
from reliabn_gui.formats.data.choices import COUNTED_KINDS, Role, Unsettled
from reliabn_gui.formats.data.table import Table
from reliabn_gui.formats.data.words import fold, words_of
from reliabn_gui.model.data.tallies import Tally, Totals
from reliabn_gui.model.errors import FileError

TallyLayout = Literal["tests", "totals"]


def tests_or_totals(
    table: Table, roles: list[Role], tallies: Sequence[Tally], name: str, notes: list[str]
) -> TallyLayout:
    said = _said(table, roles, name)
    if list(said) == ["totals"]:
        notes.append(f"Read as sensor totals over the same trials, because of {said['totals']!r}.")
        return "totals"
    groupings = [None, *places(roles, "run", "ignore")]
    if any(tally.given for tally in tallies) or not any(
        _share_trials(tallies, _groups(table, place, tallies)) for place in groupings
    ):
        if "totals" not in said:
            return "tests"
    elif list(said) == ["tests"]:
        notes.append(f"Read as separate tests, not sensor totals, because of {said['tests']!r}.")
        return "tests"
    raise Unsettled(
        "These could be separate tests of each node, or sensor totals over the same trials. "
        "The two give different results.",
        "--layout tests or --layout totals",
    )


def run_column(table: Table, roles: list[Role], tallies: Sequence[Tally]) -> int | None:
    """Of the columns that may name a run, the first that splits the rows into valid runs."""
    runs = places(roles, "run")
    for place in runs:
        groups = _groups(table, place, tallies).values()
        if all(len({tallies[row].node for row in rows}) == len(rows) for rows in groups):
            return place
    return runs[0] if runs else None


def split_into_runs(
    table: Table, place: int | None, tallies: Sequence[Tally]
) -> dict[str, tuple[Totals, list[int]]]:
    """Each run's totals, with their lines."""
    runs, groups = {}, _groups(table, place, tallies)
    if place is not None and "" in (named := _runs(table, place)) and len(named) > 1:
        raise table.error(named[""][0], place, "the run is missing.")
    for run, rows in groups.items():
        first, seen = tallies[rows[0]], set()
        for row in rows:
            tally, line = tallies[row], int(table.lines[row])
            if tally.given:
                raise FileError("Sensor totals cannot have nodes set to a state.", line=line)
            if tally.node in seen or tally.trials != first.trials:
                fault = (
                    f"{tally.node} has a second total"
                    if tally.node in seen
                    else f"{first.node} has {first.trials:,} and {tally.node} {tally.trials:,}"
                )
                raise FileError(
                    f"Sensor totals cover the same trials, but {fault}. "
                    "Several runs need a column headed 'run'.",
                    line=line,
                )
            seen.add(tally.node)
        runs[run] = (Totals(lines=tuple(tallies[row] for row in rows)), table.lines[rows].tolist())
    if place is not None:
        _check_no_stray_row(table, place, groups, tallies)
    return runs


def _check_no_stray_row(
    table: Table, place: int, groups: dict[str, list[int]], tallies: Sequence[Tally]
) -> None:
    """A slip in a run's name would count its trials twice."""
    by_trials: dict[tuple[int, float | None], list[str]] = {}
    for run, rows in groups.items():
        by_trials.setdefault((tallies[rows[0]].trials, tallies[rows[0]].age), []).append(run)
    watched = {run: {tallies[row].node for row in rows} for run, rows in groups.items()}
    for run, (row, *others) in groups.items():
        alike = () if others else by_trials[tallies[row].trials, tallies[row].age]
        for other in (each for each in alike if tallies[row].node not in watched[each]):
            raise table.error(
                row,
                place,
                f"the run {run!r} has only this row, which would fit the run {other!r}. If it "
                "belongs there, spell both alike; if not, import it as separate tests.",
            )


def _groups(table: Table, place: int | None, tallies: Sequence[Tally]) -> dict[str, list[int]]:
    """The rows of each run, or of each of its ages if it has several."""
    groups: dict[str, list[int]] = {}
    for run, rows in _runs(table, place).items():
        has_one_age = len({tallies[row].age for row in rows}) == 1
        for row in rows:
            name = run if has_one_age else f"{run} {at_age(tallies[row].age)}".strip()
            groups.setdefault(name, []).append(row)
    return groups


def _runs(table: Table, place: int | None) -> dict[str, list[int]]:
    if place is None:
        return {"": list(range(len(table)))}
    texts, _, of_row = table.distinct(place)
    spelt: dict[str, str] = {}
    runs = [spelt.setdefault(words.plain(t).rstrip("."), " ".join(t.split())) for t in texts]
    groups: dict[str, list[int]] = {}
    for row, each in enumerate(of_row.tolist()):
        groups.setdefault(runs[each], []).append(row)
    return groups


def _share_trials(tallies: Sequence[Tally], groups: dict[str, list[int]]) -> bool:
    runs = [[tallies[row] for row in rows] for rows in groups.values()]
    return all(len({tally.trials for tally in run}) == 1 for run in runs) and any(
        len({tally.node for tally in run}) > 1 for run in runs
    )


def _said(table: Table, roles: list[Role], name: str) -> dict[TallyLayout, str]:
    """The layouts that the table's own words point to, each with those words."""
    headings = [table.headings[p] for p in places(roles, "node", "trials", *COUNTED_KINDS)]
    for heading in headings:
        if fold(heading) == fold(words.SENSOR_TRIALS):
            return {"totals": heading}
        if fold(heading) == fold(words.SEPARATE_TESTS):
            return {"tests": heading}
    said: dict[TallyLayout, str] = {}
    for text in (*headings, *table.titles):
        found = set(words_of(text))
        if found & {"tests", "tested"}:
            said["tests"] = text
        if found & {"sensor", "sensors"} and found & {"total", "totals"}:
            said["totals"] = text
    # Files are named loosely, so a name counts only if it is explicit.
    for text in (name, table.sheet.name):
        if "sensortotals" in fold(text):
            said["totals"] = text
        if "separatetests" in fold(text) or "componenttests" in fold(text):
            said["tests"] = text
    return said
