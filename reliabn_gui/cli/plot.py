"""Draw beliefs before and after the findings, or the diagram, to a file."""

import argparse
from dataclasses import replace
from pathlib import Path

from reliabn_gui.cli import common
from reliabn_gui.cli.window import loading_qt
from reliabn_gui.engine.beliefs import BeliefUpdater
from reliabn_gui.engine.relevance import relevant_part
from reliabn_gui.formats import registry
from reliabn_gui.model.errors import FileError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_question_arguments(parser)
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        type=Path,
        metavar="FILE",
        help="a .png, .svg, .pdf or .csv file",
    )
    parser.add_argument("--diagram", action="store_true", help="draw the network with its bars")
    parser.add_argument("--log", action="store_true", help="use a logarithmic scale")
    parser.add_argument("--json", action="store_true", help="also print the file's name as JSON")


def run(options: argparse.Namespace) -> None:
    with loading_qt():
        from reliabn_gui.view import application
        from reliabn_gui.view.canvas.arrange import ready_to_draw
        from reliabn_gui.view.canvas.figure import diagram_figure
        from reliabn_gui.view.export import check_file_type, save_figure
        from reliabn_gui.view.plots.posterior import posterior_plot
        from reliabn_gui.view.plots.renderer import plot_figure
        from reliabn_gui.view.preferences import Look

    check_file_type(options.output)
    with common.noting() as notes:
        loaded = common.load(options.model, notes)
        model = common.asked_model(loaded.model, options, notes)
        if not model.nodes:
            raise FileError("The model has no nodes to draw.", options.model)
        if options.node:
            nodes = relevant_part(model.nodes, [*options.node, *model.evidence])
            model = replace(model, nodes=nodes, scenarios={})
        beliefs = BeliefUpdater().beliefs(model, options.memory_limit)
        application.start(headless=True)
        look = Look(log_scale=options.log)
        if options.diagram:
            model, layout_notes = ready_to_draw(model, foreign=loaded.format is not registry.NATIVE)
            notes += layout_notes
            figure = diagram_figure(model, beliefs, look)
        else:
            names = list(dict.fromkeys(options.node))
            figure = plot_figure(posterior_plot(beliefs, names, look.digits, look.log_scale))
        notes += save_figure(figure, options.output)
    if options.json:
        common.print_json({"file": str(options.output)})
