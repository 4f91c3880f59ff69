"""How close the suggested arcs come to the network that 20,000 records were simulated from.

    RELIABN_CORPUS=folder python -m tests.benchmarks.structure

K2 is given a true order. An arc is misdirected if the two equivalence classes differ in it.
"""

import os
import time
import warnings
from pathlib import Path

import reliabn_gui as rb
from tests.support.structure import distance, in_true_order, unlinked_with_records

if __name__ == "__main__":
    warnings.simplefilter("ignore", rb.FileWarning)
    sources = {
        "car-starter": "example:car-starter",
        "alarm": Path(os.environ["RELIABN_CORPUS"], "bif", "alarm.bif"),
    }
    print("| Network | Method | Exactly right | Missing | Extra | Misdirected | Seconds |")
    for name, source in sources.items():
        true = rb.load(source)
        models = [unlinked_with_records(true, 20_000, seed) for seed in range(10)]
        for method in ("bdeu", "bic", "k2"):
            start = time.process_time()
            found = [rb.suggest_arcs(m, method=method, order=in_true_order(true)) for m in models]
            seconds = (time.process_time() - start) / len(models)
            misses = [distance(true, each.arcs) for each in found]
            means = " | ".join(f"{sum(own) / len(own):.1f}" for own in zip(*misses, strict=True))
            right = f"{misses.count((0, 0, 0))} of {len(misses)}"
            print(f"| {name} | {method} | {right} | {means} | {seconds:.2f} |", flush=True)
