"""The unknowns of a network, and the tables that follow from given values of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from reliabn_gui.engine.network import Network
from reliabn_gui.engine.uncertainty.joint import Joint, JointTables
from reliabn_gui.model.definitions.gridded import Numeric
from reliabn_gui.model.priors.base import Distribution
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.values import FloatArray, IntArray


@dataclass
class Unknown:
    """One prior, with the tables in which it stands."""

    distribution: Distribution
    variables: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class UncertainTable:
    node: str
    rows: Rows
    sources: IntArray
    """For each distribution in the table, the row that it is; negative if none."""
    places: Mapping[str, IntArray]
    """The distributions that each unknown fills."""
    sized: IntArray
    """The distributions that have a sample size."""

    def counts(self) -> FloatArray:
        """Of each row with a sample size, once, however often it stands in the table."""
        rows = np.unique(self.sources[self.sized])
        return self.rows.doubts.sample_sizes[rows, None] * self.rows.values[rows]

    def spread_out(self, drawn: FloatArray) -> FloatArray:
        """From draws for the rows of `counts`, those of the distributions with a sample size."""
        if len(drawn) == len(self.sized):
            return drawn
        return drawn[np.unique(self.sources[self.sized], return_inverse=True)[1]]

    def filling(self, key: str, values: FloatArray) -> FloatArray:
        """As (distribution, state, item), from an unknown's (component, item)."""
        return self.rows.doubts.spread_over(self.sources[self.places[key]], values)


class Parameters:
    def __init__(self, network: Network, joint: Joint | None = None) -> None:
        self._means = network.tables
        self.sampled = (JointTables(network, joint) or None) if joint else None
        """The numbers that are known through the draws of a fit."""
        self.unknowns: dict[str, Unknown] = {}
        self.tables: dict[int, UncertainTable] = {}
        for variable, (node, sources) in network.sources.items():
            definition = network.nodes[node].definition
            if isinstance(definition, Numeric) and definition.uncertainty:
                self._add(variable, node, definition.rows, sources)

    @property
    def shared(self) -> dict[str, Unknown]:
        """The unknowns in more than one table. Z is linear in all others, so their means serve."""
        return {key: each for key, each in self.unknowns.items() if len(each.variables) > 1}

    def filled(
        self,
        items: int,
        values: Mapping[str, FloatArray],
        sized: Mapping[int, FloatArray],
        first: int,
    ) -> dict[int, FloatArray]:
        """Tables with a last axis over the items. What is not given stays at its mean.

        The sampled numbers take their draws from number `first` on.
        """
        result = {}
        for variable, table in self.tables.items():
            mean, given = self._means[variable], table.places.keys() & values.keys()
            if variable in sized and len(table.sized) == len(table.sources):
                result[variable] = table.spread_out(sized[variable]).reshape(*mean.shape, items)
            elif given or variable in sized:
                batch = np.repeat(mean.reshape(-1, mean.shape[-1], 1), items, axis=2)
                for key in given:
                    batch[table.places[key]] = table.filling(key, values[key])
                if variable in sized:
                    batch[table.sized] = table.spread_out(sized[variable])
                result[variable] = batch.reshape(*mean.shape, items)
        if self.sampled:
            drawn = self.sampled.joint.values(first + np.arange(items))
            return self.sampled.filled(result, self._means, drawn)
        return result

    def _add(self, variable: int, node: str, rows: Rows, sources: IntArray) -> None:
        doubts = rows.doubts
        prior_of = np.where(sources >= 0, doubts.prior_of[sources], NONE)
        places = {}
        for number in np.unique(prior_of[prior_of != NONE]).tolist():
            prior = doubts.priors[number]
            key = prior.name or f"{node}\t{number}"  # no name holds a tab
            self.unknowns.setdefault(key, Unknown(prior.distribution)).variables.append(variable)
            places[key] = np.flatnonzero(prior_of == number)
        sized = np.flatnonzero((sources >= 0) & (doubts.sample_sizes[sources] != np.inf))
        if places or len(sized):
            self.tables[variable] = UncertainTable(node, rows, sources, places, sized)
