"""Draw beliefs before and after the findings, or the diagram, to a file."""

import argparse
from pathlib import Path

from reliabn_gui.cli import common
from reliabn_gui.cli.window import loading_qt
from reliabn_gui.engine.beliefs import Beliefs
from reliabn_gui.engine.elicitation.effect import state_of_interest
from reliabn_gui.formats import registry
from reliabn_gui.model.edits.references import following_nodes
from reliabn_gui.model.errors import FileError, ModelError
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.view.plots.description import Plot
from reliabn_gui.view.plots.distribution import STYLES, Wish, distribution_plot
from reliabn_gui.view.plots.posterior import posterior_plot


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
    parser.add_argument(
        "--style",
        choices=[*STYLES, "bars"],
        help="default: density for a single uncertain --node, else bars",
    )
    parser.add_argument("--state", help="whose distribution to draw (default: the failure state)")
    parser.add_argument(
        "--requirement",
        type=common.probability,
        metavar="P",
        help="say how probable it is that the probability is below this",
    )
    parser.add_argument("--log", action="store_true", help="use a logarithmic scale")
    parser.add_argument("--json", action="store_true", help="also print the file's name as JSON")


def run(options: argparse.Namespace) -> None:
    with loading_qt():
        from reliabn_gui.view import application
        from reliabn_gui.view.canvas.arrange import ready_to_draw
        from reliabn_gui.view.canvas.figure import diagram_figure
        from reliabn_gui.view.export import check_file_type, save_figure
        from reliabn_gui.view.plots.renderer import plot_figure
        from reliabn_gui.view.preferences import Look

    check_file_type(options.output)
    with common.noting() as notes:
        loaded = common.load(options.model, notes)
        model = common.asked_model(loaded.model, options, notes)
        if not model.nodes:
            raise FileError("The model has no nodes to draw.", options.model)
        beliefs = common.asked_beliefs(model, options, notes)
        if beliefs.lacks_whiskers:
            beliefs = beliefs.with_more_whiskers()
        application.start(headless=True)
        look = Look(log_scale=options.log)
        if options.diagram:
            shown = Nodes(model.nodes[name] for name in beliefs.nodes)
            model = following_nodes(model, shown, {})
            model, layout_notes = ready_to_draw(model, foreign=loaded.format is not registry.NATIVE)
            notes += layout_notes
            figure = diagram_figure(model, beliefs, look)
        else:
            figure = plot_figure(_plot(model, beliefs, options, look.digits))
        notes += save_figure(figure, options.output)
    if options.json:
        common.print_json({"file": str(options.output)})


def _plot(model: Model, beliefs: Beliefs, options: argparse.Namespace, digits: int) -> Plot:
    names = list(dict.fromkeys(options.node))
    if len(names) == 1 and options.style != "bars":
        node, saved = model.nodes[names[0]], model.requirements.get(names[0])
        state = options.state or (saved.state if saved else state_of_interest(node))
        node.index(state)
        limit = options.requirement or (saved.limit if saved and saved.state == state else None)
        wish = Wish(node.name, state, options.style or "density", requirement=limit)
        if curves := distribution_plot(beliefs, wish, digits, options.log):
            return curves
    if options.style in STYLES or options.state or options.requirement:
        raise ModelError("A distribution needs exactly one --node, whose probability is uncertain.")
    return posterior_plot(beliefs, names, digits, options.log)
