"""Work for other processes, which find it by this module's name."""

import os
import signal
import time


def square(number, poll):
    if isinstance(number, Exception):
        raise number
    return number * number


def endless(flag, poll):
    flag.write_text("running")
    try:
        while True:
            poll()
            time.sleep(0.01)
    finally:
        flag.unlink()


def killed_once(flag, function, *arguments):
    if not flag.exists():
        flag.write_text("killed")
        os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
    return function(*arguments)
