"""What the headings of life data and of experts' rates say."""

import re

from reliabn_gui.formats.data import words
from reliabn_gui.formats.data.choices import Kind
from reliabn_gui.formats.data.sheets import ROWS_ABOVE_DATA, Sheet
from reliabn_gui.formats.data.statuses import SUSPENDED, status_of
from reliabn_gui.formats.data.time_units import SIZE_WORDS, SIZED_WORDS, UNIT_WORDS, is_unit
from reliabn_gui.formats.data.times import is_time
from reliabn_gui.formats.data.words import fold, word_set, words_of

_LIFE = word_set(
    "time times t life lives lifetime lifetimes survival duration durations ttf futime runtime "
    "distance odometer"
)
_AGE = word_set("age ages hour day week month year cycle mission")
_MEASURES = frozenset({*UNIT_WORDS, *SIZED_WORDS} - {"s", "d", "y"})
_FILLERS = frozenset({*SIZE_WORDS, *UNIT_WORDS}) | word_set(
    "to of in at or the failure failures fail failed event operating running service test "
    "observed state f suspension censoring number total elapsed exit inspection on until x end"
)
_BOUNDS: dict[Kind, frozenset[str]] = {
    "entry": word_set("entry entered enter truncation truncated trunc tl"),
    "lower": word_set("lower left low lo lb l from start begin tstart xl last after"),
    "upper": word_set("upper right high hi ub u r to end stop tstop xr max before"),
}
_BOUND_FILLERS = word_set("bound limit interval endpoint inspected inspection seen ok good working")
_STATUS = SUSPENDED | word_set(
    "status state censoring censorship event events failed failure fail kind type result outcome "
    "indicator delta observed dead death died condition"
)
_UNIT = word_set("unit serial serialnumber serialno sn id unitid unitno unitnumber specimen sample")
_COUNT = words.COUNT | word_set("numberinstate numberofunits noofunits numberofitems")
_EXPERT = word_set("expert experts assessor judge source who")
_RATE = word_set("rate rates lambda λ fit fpmh")


def time_rank(heading: str) -> int:
    """3 if it can only mean the lifetime, 2 for an age, 1 if it has other words too, else 0."""
    said = {word for word in words_of(heading) if not word.isdigit()}
    if not said & (_LIFE | _AGE | _MEASURES):
        return 0
    if said - _LIFE - _AGE - _MEASURES - _FILLERS:
        return 1
    return 3 if said & (_LIFE | (_MEASURES - _AGE)) else 2


def bound_of(heading: str) -> Kind | None:
    said = words_of(heading)
    if set(said) & _BOUNDS["entry"]:
        return "entry"
    if said[:1] == ["min"] and len(said) > 1 and time_rank(heading) > 1:
        return "lower"
    for kind in ("lower", "upper"):
        if set(said) & _BOUNDS[kind] & {"lower", "upper"}:
            return kind
        rest = [word for word in said if word not in _BOUNDS[kind]]
        is_plain = set(rest) <= _LIFE | _AGE | _BOUND_FILLERS | {*UNIT_WORDS, "in", "of", "at"}
        if len(rest) < len(said) and is_plain:
            return kind
    return None


def is_plainly_bound(heading: str) -> bool:
    """Beside a column of times, "Max" or "Upper temperature" is more likely something else."""
    said, plain = set(words_of(heading)), {"lower", "upper", "last"}
    return bool(said & plain) and said <= plain | _LIFE | _AGE | _BOUND_FILLERS | _FILLERS


def may_be_entry(heading: str) -> bool:
    """In "start, stop, event", the start is when watching began."""
    return bool(set(words_of(heading)) & {"start", "begin", "tstart", "from"})


def is_status_heading(heading: str) -> bool:
    return bool(set(words_of(heading)) & _STATUS) or fold(heading) in ("e", "c", "d", "fs", "fors")


def plain_kind(heading: str) -> Kind | None:
    word, said = fold(heading), set(words_of(heading))
    if word in _UNIT:
        return "unit"
    if word in _COUNT or (said & {"count", "quantity", "qty", "frequency"} and len(said) < 3):
        return "count"
    if word.removesuffix("name") in words.NODE - {"event"}:
        return "node"
    if word.removesuffix("name").removesuffix("id") in _EXPERT:
        return "expert"
    return "rate" if said & _RATE else None


def without_time_words(heading: str) -> str:
    """What is left of "Pump life (h)" may name a node."""
    parts = re.split(r"[\s_,]+", re.sub(r"[(\[].*[)\]]", "", heading).strip())
    while len(parts) > 1 and fold(parts[-1]) in _LIFE | _MEASURES | {"in", "to", "failure"}:
        parts.pop()
    return " ".join(parts)


def life_heading_row(sheet: Sheet, otherwise: int | None) -> int | None:
    """The row above the times that has the most headings of life data."""
    count = min(len(sheet.lines), ROWS_ABOVE_DATA)
    rows = [[text for text in sheet.row(index) if text] for index in range(count)]
    timed = [any(map(is_time, row)) for row in rows]
    best, best_score = None, (0, 0)
    for index, row in enumerate(rows):
        if timed[index] or not (any(timed[index + 1 : index + 3]) or count == 1):
            continue
        is_units = all(is_unit(text) or not words_of(text) for text in row)
        if is_units and index - 1 == best and best_score[1] == len(rows[index + 1]):
            continue
        kinds = {_kind(text) for text in row} - {None}
        if kinds & {"time", "lower", "upper", "rate"} and (len(kinds), len(row)) > best_score:
            best, best_score = index, (len(kinds), len(row))
    if best is None or otherwise is None:
        return otherwise if best is None else best
    is_data = timed[otherwise] or (any(map(status_of, rows[otherwise][:1])) and otherwise > best)
    is_title = otherwise < best and len(rows[otherwise]) < best_score[1] and best_score[0] > 1
    return best if is_title or (is_data and (best < otherwise or best_score[0] > 1)) else otherwise


def _kind(heading: str) -> Kind | None:
    timed: Kind | None = "time" if time_rank(heading) > 1 else None
    status: Kind | None = "status" if is_status_heading(heading) else None
    return plain_kind(heading) or bound_of(heading) or timed or status
