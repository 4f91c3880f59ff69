"""Open the ReliaBN window, empty or on a model."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager

from reliabn_gui.cli.common import MODEL_HELP
from reliabn_gui.formats import registry
from reliabn_gui.model.errors import ReliaBNError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", nargs="?", help=MODEL_HELP)


def run(options: argparse.Namespace) -> int:
    opening = None if options.model is None else (options.model, registry.load(options.model))
    with loading_qt():
        from reliabn_gui.view.application import run_window

    return run_window(opening)


@contextmanager
def loading_qt() -> Iterator[None]:
    from reliabn_gui.view.requirements import cannot_load

    try:
        yield
    except ImportError as error:
        raise ReliaBNError(cannot_load(error)) from None
