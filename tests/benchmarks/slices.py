"""How a dynamic network's cost grows with its slices, compilation included, on one thread.

    python -m tests.benchmarks.slices

Every slice of the damage model is inspected, and every belief of every slice is asked for. Times
are the processor's, and the best of three. Memory is the peak that Python and NumPy take, in a
further run.
"""

import math
import os
import time
import tracemalloc

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import numpy as np

import reliabn_gui as rb
from tests.support.slices import HARSH, NORMAL, SEEN, damage_index

SIGNALS = ("quiet", "warning", "alarm")


def signal(number, slices):
    """Quiet with a false warning now and then, and alarms at the end."""
    return 2 if number > 0.9 * slices else int(number % 7 == 6)


def solved(slices):
    evidence = {f"Y@{k}": SIGNALS[signal(k, slices)] for k in range(slices)}
    result = rb.Inference(damage_index(slices)).query(evidence)
    assert all(math.isclose(sum(own.values()), 1) for own in result.beliefs.values())
    return result.log_p_evidence


def by_hand(slices):
    with np.errstate(divide="ignore"):
        step, seen = np.log(0.7 * np.array(NORMAL) + 0.3 * np.array(HARSH)), np.log(SEEN)
        logs = np.log([0.9, 0.1, 0, 0])
    for k in range(slices):
        logs = np.logaddexp.reduce(logs[:, None] + step) if k else logs
        logs = logs + seen[:, signal(k, slices)]
    return np.logaddexp.reduce(logs)


def measured(slices):
    seconds = []
    for _ in range(3):
        start = time.process_time()
        log_p = solved(slices)
        seconds.append(time.process_time() - start)
    assert math.isclose(log_p, by_hand(slices), rel_tol=1e-10)
    tracemalloc.start()
    solved(slices)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(f"| {slices:,} | {min(seconds):.2f} | {peak / 1e6:.1f} | {log_p:.1f} |")
    return min(seconds), peak


if __name__ == "__main__":
    solved(10)
    print("| Slices | Seconds | Peak, MB | log P(evidence) |\n|--:|--:|--:|--:|")
    few, many = measured(1000), measured(10_000)
    print(f"| Ratio | {many[0] / few[0]:.1f} | {many[1] / few[1]:.1f} | |")
