"""Worker processes on this computer."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor
from multiprocessing.connection import Connection, wait

from reliabn_gui.engine.parallel import stop_when


class Cores(ProcessPoolExecutor):
    """They start with the first work. They are spawned, since a fork of Qt's threads can hang."""

    def __init__(self, jobs: int) -> None:
        context = multiprocessing.get_context("spawn")
        self._leash = context.Pipe(duplex=False)
        super().__init__(jobs, context, _start, (self._leash[0],))
        self.width = jobs

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if cancel_futures:
            self._leash[1].close()
        super().shutdown(wait, cancel_futures=cancel_futures)


def _start(leash: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl+C for all
    unwanted = threading.Event()
    stop_when(unwanted.is_set)

    def watch() -> None:
        wait([leash])
        unwanted.set()
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
