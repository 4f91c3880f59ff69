"""Wide gates as chains of two-input steps, so that their size grows with n and not with 2^n."""

from collections.abc import Callable, Sequence

import numpy as np

from reliabn_gui.model.definitions.base import Factor


def chain(
    inputs: Sequence[tuple[int, Sequence[int]]],
    *,
    start: int,
    combine: Callable[[int, int, int], int],
    outcome: Callable[[int], int],
    node: int,
    node_size: int,
    first_helper: int,
) -> list[Factor]:
    """Deterministic factors that fold the inputs, one at a time, into a running tally.

    Each input is a variable and the value of each of its states. `combine(tally, value, left)`
    gives the next tally when `left` inputs remain, and `outcome` turns the last tally into a
    state of the node. A helper variable has a state for each tally that can occur.
    """
    if not inputs:
        return [Factor((node,), np.eye(node_size)[outcome(start)])]
    factors = []
    tallies = [start]
    previous: tuple[int, ...] = ()
    for step, (variable, values) in enumerate(inputs):
        left = len(inputs) - step - 1
        results = [[combine(tally, value, left) for value in values] for tally in tallies]
        if left:
            tallies = sorted({tally for row in results for tally in row})
            target, table = (
                first_helper + step,
                np.eye(len(tallies))[np.searchsorted(tallies, results)],
            )
        else:
            target, table = node, np.eye(node_size)[[[outcome(t) for t in row] for row in results]]
        factors.append(Factor((*previous, variable, target), table if previous else table[0]))
        previous = (target,)
    return factors
