"""Choosing the back end for a network, by what each would cost."""

import math
from collections.abc import Sequence

import numpy as np

from reliabn_gui.engine.back_end import BackEnd
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.exact.contraction import Contraction
from reliabn_gui.engine.exact.ordering import first_ordering
from reliabn_gui.engine.exact.plan import compile_plan
from reliabn_gui.engine.network import Structure
from reliabn_gui.model.errors import TooLargeError
from reliabn_gui.model.values import FloatArray

# A plan gives all beliefs under any evidence. A diagram needs more nodes for each gate and finding.
_ENTRIES_A_NODE = 30
_FEW_ENTRIES = 200_000
_EVENTS_A_VARIABLE, _FEW_EVENTS = 1.5, 200
_BYTES_PER_ENTRY = 8


def contraction_for(
    structure: Structure,
    tables: Sequence[FloatArray],
    memory_limit: int,
    poll: Poll,
    earlier: BackEnd | None = None,
) -> BackEnd:
    return _lent(earlier, structure, tables, memory_limit) or Contraction(
        compile_plan(structure, memory_limit, poll), tables, memory_limit
    )


def back_end_for(
    structure: Structure,
    tables: Sequence[FloatArray],
    memory_limit: int,
    poll: Poll,
    earlier: BackEnd | None = None,
) -> BackEnd:
    """`earlier` lends what it compiled, if only numbers have changed. Raises TooLargeError."""
    if found := _lent(earlier, structure, tables, memory_limit):
        return found
    if not _is_mostly_logic(tables):
        return contraction_for(structure, tables, memory_limit, poll)
    first = first_ordering(structure, memory_limit / _BYTES_PER_ENTRY, poll)
    if first is None:
        return decisions_for(structure, tables, memory_limit, poll)
    if first.entries > _FEW_ENTRIES:
        try:
            return decisions_for(
                structure, tables, memory_limit, poll, first.entries / _ENTRIES_A_NODE
            )
        except TooLargeError:
            pass
    try:
        return Contraction(compile_plan(structure, memory_limit, poll, first), tables, memory_limit)
    except TooLargeError:
        if first.entries <= _FEW_ENTRIES:
            raise
    return decisions_for(structure, tables, memory_limit, poll)


def decisions_for(
    structure: Structure,
    tables: Sequence[FloatArray],
    memory_limit: int,
    poll: Poll,
    budget: float = math.inf,
) -> BackEnd:
    from reliabn_gui.engine.bdd.decisions import Decisions

    return Decisions.compiled(structure, tables, budget, memory_limit, poll)


def _lent(
    earlier: BackEnd | None, structure: Structure, tables: Sequence[FloatArray], memory_limit: int
) -> BackEnd | None:
    fits = earlier is not None and earlier.structure == structure
    return earlier.with_tables(tables, memory_limit) if earlier and fits else None


def _is_mostly_logic(tables: Sequence[FloatArray]) -> bool:
    """Each choice that a row leaves to chance becomes an event of the diagram."""
    events = sum(int(np.count_nonzero(t)) - t.size // t.shape[-1] for t in tables)
    return events <= max(_EVENTS_A_VARIABLE * len(tables), _FEW_EVENTS)
