"""Long computations poll a callback, which stops them by raising Cancelled."""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar

Poll = Callable[[], None]


class Cancelled(Exception):
    """The caller no longer wants the result."""


def keep_going() -> None:
    """The callback of a computation that nobody will cancel."""


_CURRENT: ContextVar[Poll] = ContextVar("poll", default=keep_going)


@contextlib.contextmanager
def polling(poll: Poll) -> Iterator[None]:
    """For lazy results, which outlive the job that made them and so cannot keep its callback."""
    token = _CURRENT.set(poll)
    try:
        yield
    finally:
        _CURRENT.reset(token)


def poll_caller() -> None:
    """Polls the callback of the `polling` that this thread is in, if any."""
    _CURRENT.get()()
