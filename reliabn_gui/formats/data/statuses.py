"""The words that tell a failure from a unit that was still working."""

from dataclasses import replace

from reliabn_gui.formats.data import words
from reliabn_gui.formats.data.assignment import places
from reliabn_gui.formats.data.choices import STATUS, Choices, Role, Unsettled
from reliabn_gui.formats.data.spellings import MOST_UNKNOWN, Spelling
from reliabn_gui.formats.data.table import Table
from reliabn_gui.formats.data.times import is_blank
from reliabn_gui.formats.data.words import fold, words_of

FAILED, WORKING = "failed", "still working"
EXACT, LEFT, INTERVAL = "failed at", "failed by", "failed between"
STATUSES = (FAILED, WORKING, EXACT, LEFT, INTERVAL)
SUSPENDED = words.word_set("censored censor cens suspended suspension suspensions rightcensored")
_WORDS = {
    word: status
    for status, said in {
        FAILED: [*words.FAILED, "f event dead died death uncensored notcensored complete"],
        WORKING: [
            *words.WORKING,
            *SUSPENDED,
            "s c r rc right stillworking running stillrunning operating alive inservice runout",
            "unfailed notfailed nofailure survivor surviving withdrawn",
        ],
        EXACT: ["exact failedat"],
        LEFT: ["l lc left leftcensored failedby failedbefore foundfailed"],
        INTERVAL: ["i ic interval intervalcensored failedbetween"],
    }.items()
    for word in " ".join(said).split()
}
_ONE, _ZERO = words.YES | {"1", "t"}, words.NO | {"0"}


def status_of(text: str) -> str | None:
    return _WORDS.get(fold(text))


def is_binary(text: str) -> bool:
    return fold(text) in _ONE | _ZERO


def read_statuses(table: Table, roles: list[Role], choices: Choices) -> list[Spelling]:
    return [each for place in places(roles, "status") for each in _read(table, place, choices)]


def _read(table: Table, place: int, choices: Choices) -> list[Spelling]:
    texts, first_rows, _ = table.distinct(place)
    used = set(map(fold, texts))
    asks = set(words_of(table.headings[place])) & {"failed", "failure", "event", "observed"}
    f_is_false = "t" in used or (used == {"f"} and bool(asks))
    found, unknown = [], 0
    for text, row in zip(texts, first_rows, strict=True):
        spelling = Spelling(STATUS, text, int(table.lines[row]))
        if (STATUS, text) in choices.spellings:
            spelling = replace(spelling, meaning=choices.spellings[STATUS, text])
        elif is_binary(text) or (f_is_false and fold(text) == "f"):
            spelling = _binary(spelling, table.column_name(place), choices)
        elif status := status_of(text):
            spelling = replace(spelling, meaning=status)
        elif not is_blank(text):
            cause = f"{text!r} is not a status such as failed, censored, left or interval."
            spelling = replace(spelling, problem=table.error(row, place, cause))
        found.append(spelling)
        if (unknown := unknown + bool(spelling.problem)) >= MOST_UNKNOWN:
            break
    return found


def _binary(spelling: Spelling, column: str, choices: Choices) -> Spelling:
    """Never guessed: files headed "Censored" or "Status" use 1 in either sense."""
    if choices.one_means is None:
        question = Unsettled(
            f"In column {column}, {spelling.text!r} could mean failed or censored (still working).",
            "--one-means failed or --one-means censored (for 1, yes and true)",
            spelling.line,
        )
        return replace(spelling, problem=question, is_binary=True)
    has_failed = (fold(spelling.text) in _ONE) == (choices.one_means == "failed")
    return replace(spelling, meaning=FAILED if has_failed else WORKING, is_binary=True)
