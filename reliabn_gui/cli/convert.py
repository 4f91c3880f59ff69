"""Write a model in another format."""

import argparse

from reliabn_gui.cli import common
from reliabn_gui.formats import registry
from reliabn_gui.model.edits.data import without_data


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_model_arguments(parser)
    parser.add_argument(
        "out", metavar="OUT", help="its extension chooses the format; .gz compresses"
    )
    common.add_fit_arguments(parser)
    parser.add_argument(
        "--json", action="store_true", help="also print the file's name and the losses as JSON"
    )


def run(options: argparse.Namespace) -> None:
    with common.noting() as notes:
        model = common.load(options, notes).model
        if registry.holds_data(options.out):
            losses = registry.save(without_data(model) if options.prior else model, options.out)
        else:
            losses = common.save(model, common.fitted(model, options, notes), options.out)
        notes += [f"{options.out}: {loss}" for loss in losses]
    if options.json:
        common.print_json({"file": options.out, "losses": losses})
