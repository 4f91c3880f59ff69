"""Questions put to a model, in the model's own names."""

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.conflicts import smallest_clash
from reliabn_gui.engine.exact.contraction import Contraction, Findings
from reliabn_gui.engine.exact.plan import compile_plan
from reliabn_gui.engine.network import Network
from reliabn_gui.model.errors import ImpossibleEvidenceError
from reliabn_gui.model.findings import Finding, FindingLike, Forced, as_finding, describe
from reliabn_gui.model.limits import DEFAULT_MEMORY_BYTES
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.values import FloatArray


class Result:
    """The answer to one query."""

    def __init__(self, nodes: Nodes, log_p_evidence: float, beliefs: FloatArray) -> None:
        self._nodes = nodes
        self._flat = beliefs
        self.log_p_evidence = log_p_evidence
        """The natural logarithm of the probability of the findings, given any forced states."""

    @cached_property
    def beliefs(self) -> dict[str, dict[str, float]]:
        """beliefs[node][state] is the probability of that state, given the findings."""
        values = iter(self._flat.tolist())
        return {
            name: dict(zip(node.states, values, strict=False)) for name, node in self._nodes.items()
        }


class Solver:
    """A compiled network. Raises TooLargeError if a query would not fit the memory limit."""

    def __init__(
        self,
        nodes: Nodes,
        memory_limit: int = DEFAULT_MEMORY_BYTES,
        earlier: "Solver | None" = None,
        poll: Poll = keep_going,
    ) -> None:
        """`earlier` lends its plan if only numbers or names have changed since."""
        self.nodes = nodes
        self.memory_limit = memory_limit
        self.network: Network = Network(nodes, earlier.network if earlier else None)
        plan = earlier.back_end.plan if earlier else None
        if plan is None or plan.structure != self.network.structure or plan.memory > memory_limit:
            plan = compile_plan(self.network.structure, memory_limit, poll)
        self.back_end: Contraction = Contraction(plan, self.network.tables, memory_limit)

    def query(self, evidence: Mapping[str, Finding], poll: Poll = keep_going) -> Result:
        findings, log_scale = self.lowered(evidence)
        log_z, beliefs = self.back_end.query(findings, poll)
        if log_z == -math.inf:
            raise self._impossible(evidence, poll)
        return Result(self.nodes, min(log_z, 0.0) + log_scale if evidence else 0.0, beliefs)

    def lowered(self, evidence: Mapping[str, Finding]) -> tuple[Findings, float]:
        """The findings with each largest weight scaled to 1, and the log of what that took."""
        weights, forced, log_scale = {}, [], 0.0
        for name, finding in evidence.items():
            given = finding.weights(self.nodes.get_node(name))
            variable = self.network.variables[name]
            weights[variable] = np.array(given)
            if (peak := max(given)) != 1:
                weights[variable] /= peak
                log_scale += math.log(peak)
            if type(finding) is Forced:
                forced.append(variable)
        return Findings(weights, frozenset(forced)), log_scale

    def _impossible(self, evidence: Mapping[str, Finding], poll: Poll) -> ImpossibleEvidenceError:
        forced = [name for name, finding in evidence.items() if isinstance(finding, Forced)]
        seen = [name for name in evidence if name not in forced]

        def is_possible(names: list[str]) -> bool:
            findings, _ = self.lowered({name: evidence[name] for name in names})
            return self.back_end.is_possible(findings, poll)

        # Forcing can make the impossible possible, so it stays on while the clash is sought.
        clash = smallest_clash(seen, lambda names: is_possible(forced + names))
        for name in forced.copy():
            others = [other for other in forced if other != name]
            if not is_possible(others + clash):
                forced = others
        culprits = {name: evidence[name] for name in evidence if name in forced or name in clash}
        verdict = "cannot happen in this model" if len(culprits) == 1 else "cannot hold together"
        message = f"Impossible evidence: {describe(culprits, most=20)} {verdict}."
        return ImpossibleEvidenceError(message, culprits)


class Inference:
    """A model compiled once for any number of exact queries.

    Raises TooLargeError, before taking the memory, if a query would need more than
    `memory_limit` bytes.
    """

    def __init__(self, model: Model, *, memory_limit: int = DEFAULT_MEMORY_BYTES) -> None:
        self._solver = Solver(model.nodes, memory_limit)

    def query(self, evidence: Mapping[str, FindingLike] | None = None) -> Result:
        """All beliefs given these findings and no others; those saved in the model do not apply.

        A finding is a state's name, a dict of likelihood weights by state, Forced or RuledOut.
        Raises ImpossibleEvidenceError if the findings have probability zero.
        """
        findings = {name: as_finding(given) for name, given in (evidence or {}).items()}
        return self._solver.query(findings)
