"""The model's records as one complete table, and what had to be left out for that."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.learning.arrays import distinct
from reliabn_gui.model.data.base import DataSet
from reliabn_gui.model.data.records import MISSING, Codes, Records
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.values import FloatArray, IntArray
from reliabn_gui.model.wording import counted, listed

_LEAST_COMPLETE = 0.5


class Complete(NamedTuple):
    names: list[str]
    sizes: list[int]
    codes: IntArray
    """As (node, distinct record)."""
    counts: FloatArray
    notes: list[str]


def complete_records(nodes: Nodes, data: Mapping[str, DataSet]) -> Complete:
    """The emptiest columns are dropped until at least half of the records are complete."""
    sets = {name: each for name, each in data.items() if isinstance(each, Records)}
    selected = [name for name, each in sets.items() if each.logged_if]
    usable = [each for each in sets.values() if not each.logged_if]
    notes = [
        f"Left out: {listed(map(repr, selected))}, since logging only failures makes independent "
        "causes look linked."
    ] * bool(selected)
    seen = {name for each in usable for name in each.observed}
    if len(names := [name for name in nodes if name in seen]) < 2:
        needed = "Suggesting arcs needs records of two or more nodes, seen on the same units."
        raise ModelError(" ".join([needed, *notes]))
    if len({each.age for each in usable}) > 1:
        notes.append("Records of different ages are pooled, which can make parts look linked.")
    codes = np.hstack([_codes(nodes, names, each) for each in usable])
    counts = np.concatenate([each.counts for each in usable]).astype(float)
    is_missing, total = codes == MISSING, counts.sum()
    kept, gaps = np.ones(len(names), bool), is_missing.sum(axis=0)
    for emptiest in np.argsort([-(counts @ own) for own in is_missing], kind="stable")[:-2]:
        if counts @ (gaps == 0) >= _LEAST_COMPLETE * total:
            break
        kept[emptiest] = False
        gaps -= is_missing[emptiest]
    if not (used := counts @ (gaps == 0)):
        raise ModelError("No two nodes were seen together often enough to suggest arcs.")
    if dropped := [name for name, is_kept in zip(names, kept, strict=True) if not is_kept]:
        notes.append(f"Left out for too many gaps: {listed(dropped)}.")
    if used < total:
        notes.append(
            f"{counted(int(total - used), 'incomplete record')} of {total:,.0f} were left out. "
            "That biases the arcs if a gap depends on the unit’s state."
        )
    codes, counts = codes[kept][:, gaps == 0], counts[gaps == 0]
    first, kinds = distinct(codes, len(counts))
    names = [name for name in names if name not in dropped]
    sizes = [len(nodes[name].states) for name in names]
    distinct_codes = np.ascontiguousarray(codes[:, first], np.intp)
    return Complete(names, sizes, distinct_codes, np.bincount(kinds, counts).astype(float), notes)


def _codes(nodes: Nodes, names: list[str], records: Records) -> Codes:
    codes = np.full((len(names), len(records)), MISSING, np.int16)
    for place, (name, states) in enumerate(records.columns):
        recoded = np.array([*map(nodes[name].index, states), MISSING], np.int16)
        codes[names.index(name)] = recoded[records.codes[:, place]]
    return codes
