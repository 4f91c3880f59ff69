"""Independent pieces of work, done here, on this computer's cores, or on a Dask cluster."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from reliabn_gui.engine.cancel import Cancelled, Poll, keep_going
from reliabn_gui.model.errors import ModelError, ReliaBNError

Item = TypeVar("Item")
Result = TypeVar("Result")

MOST_JOBS = 61  # all that Windows can wait for
_POLL_SECONDS = 0.05
_on_worker = threading.local()


@dataclass(frozen=True)
class Workers:
    """Where big batches run. By default, in this process."""

    jobs: int = 1
    scheduler: str = ""
    """The address of a Dask scheduler, which takes the place of `jobs`."""

    def __post_init__(self) -> None:
        if not 1 <= self.jobs <= MOST_JOBS:
            raise ModelError(f"The number of jobs must be from 1 to {MOST_JOBS}.")

    @contextmanager
    def opened(self, lazily: bool = False) -> Iterator[Executor | None]:
        """Leaving it stops what still runs. `lazily` connects only when there is work to send."""
        executor: Executor
        if self.scheduler:
            from reliabn_gui.engine.cluster import Cluster

            executor = Cluster(self.scheduler, lazily)
        elif self.jobs > 1:
            from reliabn_gui.engine.cores import Cores

            executor = Cores(self.jobs)
        else:
            yield None
            return
        try:
            yield executor
        finally:
            executor.shutdown(cancel_futures=True)


def mapped(
    work: Callable[[Item, Poll], Result],
    items: Iterable[Item],
    executor: Executor | None = None,
    poll: Poll = keep_going,
) -> Generator[Result, None, None]:
    """`work(item, poll)` for each item, in order, with only a few items taken ahead.

    With an executor, the work, the items and the results must survive pickling, and the work may
    be done twice: so it is a module's function or a `partial` of one, and has no side effects.
    """
    if executor is None:
        for item in items:
            poll()
            yield work(item, poll)
        return
    pending: deque[Future[Result]] = deque()
    try:
        for item in items:
            poll()
            pending.append(executor.submit(_done_elsewhere, work, item))
            if len(pending) >= 2 * getattr(executor, "width", os.cpu_count() or 1):
                yield _first(pending, poll)
        while pending:
            yield _first(pending, poll)
    except (BrokenExecutor, CancelledError) as error:
        raise ReliaBNError(
            "A worker was lost before it had finished; it may have run out of memory. "
            "Try again with fewer jobs."
        ) from error
    finally:
        for future in pending:
            future.cancel()


def stop_when(is_unwanted: Callable[[], bool]) -> None:
    """On a worker: how the work of this thread learns that it was cancelled."""
    _on_worker.is_unwanted = is_unwanted


def _done_elsewhere(work: Callable[[Item, Poll], Result], item: Item) -> Result:
    is_unwanted = getattr(_on_worker, "is_unwanted", bool)

    def poll() -> None:
        if is_unwanted():
            raise Cancelled

    poll()
    return work(item, poll)


def _first(pending: deque[Future[Result]], poll: Poll) -> Result:
    while not pending[0].done():
        poll()
        wait([pending[0]], _POLL_SECONDS)
    return pending.popleft().result()
