"""The options that spread a command's work over cores or a cluster."""

import argparse
from concurrent.futures import Executor
from contextlib import AbstractContextManager

from reliabn_gui.engine.parallel import Workers


def add_arguments(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--jobs", type=int, default=1, metavar="N", help="work in N processes on this computer"
    )
    where.add_argument(
        "--scheduler",
        type=_address,
        metavar="ADDRESS",
        help="work on a Dask cluster that you trust, as in tcp://HOST:8786",
    )


def opened(options: argparse.Namespace) -> AbstractContextManager[Executor | None]:
    return Workers(options.jobs, options.scheduler or "").opened()


def _address(text: str) -> str:
    if not text.strip():
        raise argparse.ArgumentTypeError("the address is empty")
    return text.strip()
