"""Finding the row of headings, and what each heading says about its column."""

import re

from reliabn_gui.formats.data import words
from reliabn_gui.formats.data.choices import COUNTED_KINDS, Role
from reliabn_gui.formats.data.counts import is_fraction, is_number
from reliabn_gui.formats.data.names import Names
from reliabn_gui.formats.data.sheets import ROWS_ABOVE_DATA, Sheet
from reliabn_gui.formats.data.words import fold, words_of

IGNORE = Role("ignore")
_FILLERS = {"number", "no", "nr", "num", "n", "of", "count", "total", "totals", "units", "observed"}
_TRIALS = words.TRIALS | {fold(words.SEPARATE_TESTS), fold(words.SENSOR_TRIALS)}
_OUT_OF_TRIALS = re.compile(
    r"(.+?)(?: ?/ ?| out of | of )(?:trials|tests|tested|total|demands|attempts|n)", re.IGNORECASE
)
_AFTER_A_NODE = re.compile(r"(.+?)[\W_]+(state|status|result|failed|working|works|ok)\W*", re.I)


def role_of(heading: str, names: Names) -> Role:
    """Going by the heading alone. A node's name wins over any other meaning."""
    if name := names.of_nodes.one(heading):
        return Role("states", name)
    if names.of_nodes.all(heading):
        return Role("unsure")
    if heading.startswith(words.COUNT_OF) and names.is_state(heading[len(words.COUNT_OF) :]):
        return Role("tally", heading[len(words.COUNT_OF) :])
    if (role := _keyword_role(heading, names)) != IGNORE:
        return role
    if (match := _AFTER_A_NODE.fullmatch(heading)) and (name := names.of_nodes.one(match[1])):
        return Role("states", name, words.outcome_of(fold(match[2])))
    if match := _OUT_OF_TRIALS.fullmatch(heading):
        role = _keyword_role(match[1], names)
        return role if role.kind in COUNTED_KINDS else IGNORE
    return IGNORE


def _keyword_role(heading: str, names: Names) -> Role:
    bare = " ".join(word for word in words_of(heading) if word not in _FILLERS)
    for text in (heading, bare):
        word = fold(text)
        if names.is_state(text) and word not in words.COUNT | words.BOOKKEEPING:
            return Role("tally", text)
        if word in words.FAILURES:
            return Role("failures")
        if word in words.SUCCESSES:
            return Role("successes")
        if word in _TRIALS:
            return Role("trials")
        if word in words.COUNT:
            return Role("count")
    if fold(heading) in ("numberofunits", "noofunits", "totalunits", "totalcount"):
        return Role("count")
    if fold(heading).removesuffix("name") in words.NODE:
        return Role("node")
    return Role("run") if fold(bare).removesuffix("id") in words.RUN else IGNORE


def find_heading_row(sheet: Sheet, names: Names) -> int | None:
    """The first of the rows that look most like headings."""
    rows = [
        [text for text in sheet.row(index) if text]
        for index in range(min(len(sheet.lines), ROWS_ABOVE_DATA))
    ]
    numeric = [any(is_number(text) or is_fraction(text) for text in row) for row in rows]
    best, best_score = None, (False, 0)
    for index, row in enumerate(rows):
        roles = {role_of(text, names) for text in row}
        counted = sum(role.kind in COUNTED_KINDS for role in roles)
        score = sum(role.kind in ("trials", "count", "node") for role in roles)
        # A row of data names a node beside its numbers, or has states with no numbers below.
        if not numeric[index]:
            score += sum(role.kind in ("states", "unsure") for role in roles)
            if score or (not best_score[0] and any(numeric[index + 1 : index + 3])):
                score += counted
        if score and (len(row) > 1, score) > best_score:
            best, best_score = index, (len(row) > 1, score)
    return best
