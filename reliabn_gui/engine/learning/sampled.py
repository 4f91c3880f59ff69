"""One group after sampling: its draws, and whether they can be trusted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliabn_gui.engine.learning.diagnostics import LEAST_ESS
from reliabn_gui.engine.learning.humps import are_too_many
from reliabn_gui.engine.learning.sampling import Chains
from reliabn_gui.engine.uncertainty.joint import Block
from reliabn_gui.model.values import IntArray

_FEW_VISITS, _MUCH = 10, 0.2


@dataclass(frozen=True, eq=False)
class Sampled:
    atoms: IntArray
    block: Block
    chains: Chains
    judged_as: IntArray
    """For each of the atoms, its entry in the diagnostics."""

    @property
    def converged(self) -> bool:
        chains = self.chains
        return chains.diagnostics.shortfall(LEAST_ESS) <= 1 and not are_too_many(chains.humps)

    @cached_property
    def understated(self) -> list[int]:
        """The atoms whose mean owes much to humps too light for the chains to visit."""
        visits = self.chains.diagnostics.ess.min()
        light = [each for each in self.chains.humps if each.share * visits < _FEW_VISITS]
        if not light:
            return []
        values = self.block.density.values(np.transpose([each.peak for each in light]))
        owed = np.abs(values) @ [each.share for each in light]
        usual = np.abs(self.block.values).mean(axis=(1, 2))
        found: list[int] = self.atoms[owed > _MUCH * usual].tolist()
        return found
