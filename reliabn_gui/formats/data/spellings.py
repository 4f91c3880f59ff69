"""How the texts in a column are read as states, or as nodes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from reliabn_gui.formats.data import words
from reliabn_gui.formats.data.choices import STATUS, Choices, Outcome, Role, Unsettled
from reliabn_gui.formats.data.forcing import forced_part, forced_states
from reliabn_gui.formats.data.names import Names, is_unobserved, states_meaning, truth_named
from reliabn_gui.formats.data.table import Table
from reliabn_gui.formats.data.words import fold, plain
from reliabn_gui.model.errors import FileError, ModelError
from reliabn_gui.model.findings import Forced
from reliabn_gui.model.variable import Variable
from reliabn_gui.model.wording import listed, suggestion

MOST_UNKNOWN = 40


@dataclass(frozen=True)
class Spelling:
    node: str
    """Empty in the column that names nodes."""
    text: str
    line: int
    meaning: str | None = None
    """A state or a node; None for "not observed", or if there is a problem."""
    problem: FileError | None = None
    is_binary: bool = False
    """Whether it depends on what 1 means."""


Spellings = Mapping[int, list[Spelling]]
"""For each column of states or nodes, in the order of its distinct texts."""


def read_spellings(
    table: Table, roles: list[Role], names: Names, choices: Choices, may_force: bool = False
) -> Spellings:
    return {
        place: _of_column(table, place, role, names, choices, may_force)
        for place, role in enumerate(roles)
        if role.kind in ("states", "node")
    }


def spelling_notes(spellings: Iterable[Spelling]) -> list[str]:
    found: dict[tuple[str, str | None], list[str]] = {}
    for each in spellings:
        if each.text and plain(each.text) != plain(each.meaning or ""):
            found.setdefault((each.text, each.meaning), []).append(each.node)
    return [
        f"{text!r} is read as {meaning or 'not observed'}"
        + (f" for {listed(dict.fromkeys(nodes), 4)}." if set(nodes) - {"", STATUS} else ".")
        for (text, meaning), nodes in found.items()
    ]


def _of_column(
    table: Table, place: int, role: Role, names: Names, choices: Choices, may_force: bool
) -> list[Spelling]:
    found, unknown = [], 0
    texts, first_rows, _ = table.distinct(place)
    for text, row in zip(texts, first_rows, strict=True):
        spelling = Spelling(role.name, text, int(table.lines[row]))
        try:
            if role.kind == "states":
                read = _read_seen_or_forced if may_force else read_state
                spelling = read(spelling, role, names, choices)
            else:
                spelling = replace(spelling, meaning=_read_node(text, names, choices))
        except ModelError as error:
            spelling = replace(spelling, problem=table.error(row, place, error))
        if spelling.is_binary and spelling.meaning is None:
            question = Unsettled(
                f"In column {table.column_name(place)}, {text!r} could mean working or failed.",
                "--one-means working or --one-means failed (for 1, yes and true)",
                spelling.line,
            )
            spelling = replace(spelling, problem=question)
        found.append(spelling)
        if (unknown := unknown + bool(spelling.problem)) >= MOST_UNKNOWN:
            break  # the column holds something else, perhaps a million serial numbers
    return found


def _read_node(text: str, names: Names, choices: Choices) -> str:
    if name := choices.spellings.get(("", text)) or names.of_nodes.one(text):
        return names.nodes.get_node(name).name
    if not text:
        raise ModelError("the node is missing.")
    if several := names.of_nodes.all(text):
        raise ModelError(f"{text!r} fits several nodes: {listed(several)}.")
    raise ModelError(f"{text!r} is not a node of the model.{suggestion(text, names.nodes)}")


def _read_seen_or_forced(
    spelling: Spelling, role: Role, names: Names, choices: Choices
) -> Spelling:
    """The meaning of a forced state is the summary of that finding."""
    node, text = names.nodes[role.name], spelling.text
    if (chosen := choices.spellings.get((node.name, text))) in forced_states(node):
        return replace(spelling, meaning=chosen)
    is_settled = (node.name, text) in choices.spellings or names.state(node, text)
    if is_settled or (part := forced_part(text)) is None:
        return read_state(spelling, role, names, choices)
    found = read_state(replace(spelling, text=part), role, names, choices)
    if found.meaning is None and not found.is_binary:
        raise _no_state(node, part)
    return replace(found, text=text, meaning=found.meaning and Forced(found.meaning).summary())


def read_state(spelling: Spelling, role: Role, names: Names, choices: Choices) -> Spelling:
    node, text, word = names.nodes[role.name], spelling.text, fold(spelling.text)
    if (node.name, text) in choices.spellings:
        chosen = choices.spellings[node.name, text]
        return replace(spelling, meaning=chosen and node.states[node.index(chosen)])
    truth = True if word in words.YES | {"1"} else False if word in words.NO | {"0"} else None
    if role.yes_means and truth is not None:
        return replace(spelling, meaning=_only(node, text, _outcome(role.yes_means, truth)))
    state = names.state(node, text)
    if is_unobserved(text):
        if state is not None and plain(state) != plain(text):
            raise ModelError(f"{text!r} could be the state {state!r}, or mean not observed.")
        return replace(spelling, meaning=state)
    if state is not None:
        return replace(spelling, meaning=state)
    if outcome := words.outcome_of(word):
        return replace(spelling, meaning=_only(node, text, outcome))
    if truth is not None and not any(fold(each).isdigit() for each in node.states):
        if not node.failure_states and (state := truth_named(node, truth)):
            return replace(spelling, meaning=state)
        if len(node.states) == 2 and states_meaning(node, "failed"):
            means = choices.one_outcome
            state = _only(node, text, _outcome(means, truth)) if means else None
            return replace(spelling, meaning=state, is_binary=True)
    raise _no_state(node, text)


def _outcome(yes_means: Outcome, truth: bool) -> Outcome:
    return "failed" if (yes_means == "failed") == truth else "working"


def _only(node: Variable, text: str, outcome: Outcome) -> str:
    states = states_meaning(node, outcome)
    if len(states) > 1:
        raise ModelError(f"{text!r} fits several states of {node.name}: {listed(states)}.")
    if not states:
        raise _no_state(node, text)
    return states[0]


def _no_state(node: Variable, text: str) -> ModelError:
    return ModelError(
        f"{text!r} is not a state of {node.name}, whose states are {listed(node.states)}."
        + suggestion(text, node.states)
    )
