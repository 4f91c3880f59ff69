"""A model lowered to a plain Bayesian network over numbered variables."""

from dataclasses import dataclass

from reliabn_gui.model.definitions.base import Factor
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.values import FloatArray, IntArray


@dataclass(frozen=True)
class Structure:
    """All that a plan depends on. Table v is P(variable v | the rest of scopes[v]), v last.

    The first `nodes` variables are the model's nodes, in order; the rest are helpers.
    """

    sizes: tuple[int, ...]
    scopes: tuple[tuple[int, ...], ...]
    nodes: int


class Network:
    def __init__(self, nodes: Nodes, earlier: "Network | None" = None) -> None:
        """Lower the nodes, taking the factors of unchanged families from an earlier network."""
        if nodes.groups:
            raise ValueError("Common-cause groups must be expanded first.")
        self.nodes = nodes
        self.variables = {name: number for number, name in enumerate(nodes)}
        self.sources: dict[int, tuple[str, IntArray]] = {}
        """For each table that holds a user's numbers: the node, and its `Factor.rows`."""
        self.members: dict[str, list[int]] = {}
        """The variables of each node: its helpers, each before its user, and then itself."""
        self._factors: dict[str, list[Factor]] = {}
        placed: dict[int, tuple[tuple[int, ...], FloatArray]] = {}
        count = len(nodes)
        for name, node in nodes.items():
            family = (*node.parents, name)
            if earlier and all(earlier.nodes.get(member) is nodes[member] for member in family):
                factors = earlier._factors[name]
            else:
                factors = node.definition.factors(nodes.family(name))
            self._factors[name] = factors
            numbers = {local: self.variables[member] for local, member in enumerate(family)}
            for factor in factors:
                if factor.scope[-1] not in numbers:
                    numbers[factor.scope[-1]] = count
                    count += 1
                scope = tuple(numbers[local] for local in factor.scope)
                placed[scope[-1]] = (scope, factor.values)
                if factor.rows is not None:
                    self.sources[scope[-1]] = (name, factor.rows)
            self.members[name] = [numbers[factor.scope[-1]] for factor in factors]
        self.tables = [placed[variable][1] for variable in range(count)]
        self.structure = Structure(
            sizes=tuple(table.shape[-1] for table in self.tables),
            scopes=tuple(placed[variable][0] for variable in range(count)),
            nodes=len(nodes),
        )
