"""Long computations poll a callback, which stops them by raising Cancelled."""

from collections.abc import Callable

Poll = Callable[[], None]


class Cancelled(Exception):
    """The caller no longer wants the result."""


def keep_going() -> None:
    """The callback of a computation that nobody will cancel."""
