"""How well a node's parents explain its records, as a log marginal likelihood or the like."""

import math
from typing import Literal

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.structure.records import Complete
from reliabn_gui.model import special

Score = Literal["bdeu", "bic", "k2"]
Parents = frozenset[int]
MOST_ENTRIES = 2**20
BDEU_SIZE = 1.0


class Scorer:
    def __init__(self, records: Complete, score: Score, poll: Poll) -> None:
        self._records, self._score, self._poll = records, score, poll
        # Among many pairs of nodes some look linked by chance, so an arc is as unlikely beforehand.
        self._arc_cost = math.log(math.comb(len(records.names), 2))
        self._known: dict[tuple[int, Parents], float] = {}

    def __call__(self, child: int, parents: Parents) -> float:
        """-inf if the table would be too large."""
        if (found := self._known.get((child, parents))) is None:
            self._poll()
            found = self._of(child, sorted(parents)) - self._arc_cost * len(parents)
            self._known[child, parents] = found
        return found

    def _of(self, child: int, parents: list[int]) -> float:
        _, sizes, codes, weights, _ = self._records
        states, rows = sizes[child], math.prod(sizes[parent] for parent in parents)
        if rows * states > MOST_ENTRIES:
            return -math.inf
        cells, stride = codes[child].copy(), states
        for parent in parents:
            cells += codes[parent] * stride
            stride *= sizes[parent]
        table = np.bincount(cells, weights, rows * states).reshape(rows, states)
        totals = table.sum(axis=1)
        counts, totals = table[table > 0], totals[totals > 0]
        if self._score == "bic":
            fit = counts @ np.log(counts) - totals @ np.log(totals)
            return float(fit - math.log(totals.sum()) / 2 * rows * (states - 1))
        prior = 1.0 if self._score == "k2" else BDEU_SIZE / (rows * states)
        of_cells = special.gammaln(counts + prior).sum() - len(counts) * math.lgamma(prior)
        of_rows = special.gammaln(totals + prior * states).sum()
        return float(of_cells - of_rows + len(totals) * math.lgamma(prior * states))
