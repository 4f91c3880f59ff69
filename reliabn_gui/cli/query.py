"""Print beliefs, given findings."""

import argparse

from reliabn_gui.cli import common
from reliabn_gui.engine.inference import Solver
from reliabn_gui.engine.relevance import relevant_part
from reliabn_gui.model.findings import describe
from reliabn_gui.model.numbers import format_distribution, format_log_probability

_DIGITS = 6


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_question_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON, at full precision")


def run(options: argparse.Namespace) -> None:
    with common.noting() as notes:
        model = common.asked_model(common.load(options.model, notes).model, options, notes)
        names = options.node or list(model.nodes)
        nodes = relevant_part(model.nodes, [*names, *model.evidence])
        result = Solver(nodes, options.memory_limit).query(model.evidence)
    beliefs = {name: result.beliefs[name] for name in names}
    if options.json:
        common.print_json({"log_p_evidence": result.log_p_evidence, "beliefs": beliefs})
        return
    if model.evidence:
        print(f"Given {describe(model.evidence, 20)}")
        print(f"P(evidence) = {format_log_probability(result.log_p_evidence, _DIGITS)}\n")
    rows = []
    for name, by_state in beliefs.items():
        texts = format_distribution(list(by_state.values()), _DIGITS)
        for place, (state, text) in enumerate(zip(by_state, texts, strict=True)):
            rows.append(["" if place else name, state, text])
    common.print_table(["Node", "State", "Belief"], rows, numeric_from=2)
