"""The plot of beliefs before against after the evidence."""

from collections.abc import Sequence

from reliabn_gui.engine.beliefs import Beliefs
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.findings import describe
from reliabn_gui.model.numbers import format_distribution, format_log_probability
from reliabn_gui.model.wording import counted, listed
from reliabn_gui.view.plots.description import BarPlot, BarRow, Role

_MOST_BARS = 200


def belief_numbers(beliefs: Beliefs, names: Sequence[str]) -> list[list[Cell]]:
    return _numbers(beliefs, _all_states(beliefs, names))


def posterior_plot(
    beliefs: Beliefs, names: Sequence[str], digits: int, log_scale: bool, room: int = 20
) -> BarPlot:
    """Every state of the named nodes or, with none named, one state each of `room` notable ones."""
    remarks = []
    if names:
        pairs = _all_states(beliefs, names)
        title = f"Probability of each state of {listed((beliefs.nodes[n].title for n in names), 3)}"
    else:
        pairs, title = _overview(beliefs)
        del pairs[room:]
        if len(pairs) < len(beliefs.nodes):
            remarks.append(f"{len(pairs)} of {counted(len(beliefs.nodes), 'node')} are shown.")
    if len(pairs) > _MOST_BARS:
        remarks.append(f"The first {_MOST_BARS} of {len(pairs):,} states are drawn.")
    if beliefs.evidence:
        probability = format_log_probability(beliefs.log_p_evidence, digits)
        remarks.insert(0, f"Given {describe(beliefs.evidence)}; P(evidence) = {probability}.")
    else:
        remarks.insert(0, "No evidence.")
    if any(map(beliefs.nodes.warnings, beliefs.nodes)):
        remarks.append("The model has unfinished nodes.")

    rows = []
    for index, (name, state) in enumerate(pairs[:_MOST_BARS]):
        node = beliefs.nodes[name]
        before, after = (
            format_distribution(list(each[name].values()), digits)[node.index(state)]
            for each in (beliefs.before, beliefs.after)
        )
        rows.append(
            BarRow(
                label=state if len(names) == 1 else f"{node.title}: {state}",
                value=beliefs.after[name][state],
                role="failed" if state in node.failure_states else "working",
                reference=beliefs.before[name][state] if beliefs.evidence else None,
                text=f"{before} → {after}" if beliefs.evidence else after,
                starts_group=bool(names) and index > 0 and pairs[index - 1][0] != name,
            )
        )
    legend = _legend({row.role for row in rows}) if beliefs.evidence else ()
    return BarPlot(
        title,
        " ".join(remarks),
        "Probability",
        tuple(rows),
        legend,
        log_scale,
        _numbers(beliefs, pairs),
    )


def _legend(roles: set[Role]) -> tuple[tuple[str, Role], ...]:
    if len(roles) == 1:
        return (("Before evidence", "faint"), ("After", next(iter(roles))))
    return (("Before evidence", "faint"), ("After", "working"), ("After, failure state", "failed"))


def _all_states(beliefs: Beliefs, names: Sequence[str]) -> list[tuple[str, str]]:
    return [(name, state) for name in names for state in beliefs.nodes[name].states]


def _numbers(beliefs: Beliefs, pairs: list[tuple[str, str]]) -> list[list[Cell]]:
    given = describe(beliefs.evidence, most=len(beliefs.evidence)) or "none"
    table: list[list[Cell]] = [["node", "state", "before evidence", "after evidence", "evidence"]]
    for name, state in pairs:
        table.append([name, state, beliefs.before[name][state], beliefs.after[name][state], given])
    return table


def _overview(beliefs: Beliefs) -> tuple[list[tuple[str, str]], str]:
    def score(pair: tuple[str, str]) -> float:
        name, state = pair
        baseline = beliefs.before[name][state] if beliefs.evidence else 0
        return (
            round(abs(beliefs.after[name][state] - baseline), 12) or beliefs.after[name][state] - 1
        )

    nodes = [node for node in beliefs.nodes.values() if node.name not in beliefs.evidence]
    nodes = nodes or list(beliefs.nodes.values())
    title = "What the evidence moved most"
    if not beliefs.evidence:
        with_failures = [node for node in nodes if node.failure_states]
        title = (
            "The most probable failures"
            if with_failures
            else "The likeliest states of the final nodes"
        )
        nodes = with_failures or [node for node in nodes if not beliefs.nodes.children[node.name]]
    pairs = [
        max(((n.name, s) for s in n.states if s in (n.failure_states or n.states)), key=score)
        for n in nodes
    ]
    return sorted(pairs, key=score, reverse=True), title
