"""Print beliefs, given findings."""

import argparse
from collections.abc import Iterator

from reliabn_gui.cli import common
from reliabn_gui.engine.beliefs import Whiskers
from reliabn_gui.engine.relevance import relevant_part
from reliabn_gui.engine.solver import Solution, Solver
from reliabn_gui.engine.uncertainty.spread import effective_draws
from reliabn_gui.model.findings import describe
from reliabn_gui.model.numbers import (
    format_distribution,
    format_interval,
    format_level,
    format_log_probability,
)

_DIGITS = 6


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_question_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON, at full precision")


def run(options: argparse.Namespace) -> None:
    with common.noting() as notes:
        model = common.asked_model(common.load(options.model, notes).model, options, notes)
        names = options.node or list(model.nodes)
        nodes = relevant_part(model.nodes, [*names, *model.evidence])
        solution = Solver(nodes, options.memory_limit).query(
            model.evidence, seed=model.settings.seed
        )
        whiskers = Whiskers.of(solution, model.settings) if nodes.uncertain else None
        notes += filter(None, [solution.warning, whiskers.spread.warning if whiskers else ""])
    if options.json:
        common.print_json(_content(names, solution, whiskers))
        return
    if model.evidence:
        print(f"Given {describe(model.evidence, 20)}")
        print(f"P(evidence) = {format_log_probability(solution.log_p_evidence, _DIGITS)}\n")
    headings = [
        "Node",
        "State",
        "Belief",
        *([f"{format_level(whiskers.level)} interval"] if whiskers else []),
    ]
    common.print_table(
        headings, (row for name in names for row in _rows(name, solution, whiskers)), 2
    )


def _content(names: list[str], solution: Solution, whiskers: Whiskers | None) -> dict[str, object]:
    content: dict[str, object] = {
        "log_p_evidence": solution.log_p_evidence,
        "beliefs": {name: solution.beliefs[name] for name in names},
    }
    if whiskers:
        content["intervals"] = {name: whiskers.intervals[name] for name in names}
        content["level"] = whiskers.level
        content["effective_draws"] = round(effective_draws(whiskers.spread.weights))
        content["belief_error"] = solution.error
    return content


def _rows(name: str, solution: Solution, whiskers: Whiskers | None) -> Iterator[list[str]]:
    beliefs = solution.beliefs[name]
    texts = format_distribution(list(beliefs.values()), _DIGITS)
    for place, (state, text) in enumerate(zip(beliefs, texts, strict=True)):
        cells = ["" if place else name, state, text]
        if whiskers:
            interval = whiskers.interval(name, state)
            cells.append(format_interval(*interval, digits=3) if interval else "exact")
        yield cells
