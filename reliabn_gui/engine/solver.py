"""A compiled network, which answers in the model's own names."""

import contextlib
import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from reliabn_gui.engine.back_end import BackEnd, Findings
from reliabn_gui.engine.cancel import Poll, keep_going, polling
from reliabn_gui.engine.choice import back_end_for, contraction_for
from reliabn_gui.engine.conflicts import impossible
from reliabn_gui.engine.exact.contraction import Contraction
from reliabn_gui.engine.network import Network
from reliabn_gui.engine.ordered.accuracy import Modules, on_draws
from reliabn_gui.engine.ordered.lowering import Follower
from reliabn_gui.engine.uncertainty import sharing
from reliabn_gui.engine.uncertainty.joint import Joint
from reliabn_gui.engine.uncertainty.parameters import Parameters
from reliabn_gui.engine.uncertainty.predictive import FULL, QUICK, Effort, predictive
from reliabn_gui.engine.uncertainty.sampler import Progress, Sampler
from reliabn_gui.engine.uncertainty.spread import Spread
from reliabn_gui.model.errors import ModelError, TooLargeError
from reliabn_gui.model.findings import Finding, Forced
from reliabn_gui.model.limits import DEFAULT_MEMORY_BYTES
from reliabn_gui.model.model import Settings
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.values import FloatArray

T = TypeVar("T")

_NOTABLE_ERROR = 0.03


def by_node(nodes: Mapping[str, Node], flat: list[T]) -> dict[str, dict[str, T]]:
    """Name the entries of a list that has one for each state of each node."""
    values = iter(flat)
    return {name: dict(zip(node.states, values, strict=False)) for name, node in nodes.items()}


class Focus(NamedTuple):
    """The nodes that are asked about. In a large tree, other gates may be left out."""

    names: tuple[str, ...]
    spare: float = 0.0
    """How much of the usual allowance may be spent on those other gates."""


class Solution:
    """The beliefs for one set of findings, averaged over all uncertain numbers."""

    def __init__(
        self,
        solver: "Solver",
        findings: Findings,
        average: sharing.Average,
        log_p: float,
        is_draft: bool,
        time_error: float = 0.0,
    ) -> None:
        self.solver, self._findings, self._average = solver, findings, average
        self.log_p_evidence = log_p
        self.is_draft = is_draft
        """It is averaged over few draws, to be shown until there is time for more."""
        self.time_error = time_error
        """The estimated relative error from cutting time into steps; 0 if it is not."""

    @property
    def nodes(self) -> Mapping[str, Node]:
        return self.solver.nodes

    @cached_property
    def beliefs(self) -> dict[str, dict[str, float]]:
        """NaN for the nodes that are `skipped`."""
        beliefs = self._average.beliefs.copy()
        beliefs[self.solver.back_end.states_of(self._findings.skipped)] = np.nan
        return by_node(self.solver.nodes, beliefs.tolist())

    @cached_property
    def skipped(self) -> frozenset[str]:
        """The gates that nobody asked about, and that were too costly to compute in passing."""
        names = list(self.solver.nodes)
        return frozenset(names[variable] for variable in self._findings.skipped)

    @property
    def error(self) -> float:
        """The relative Monte Carlo error of the beliefs; 0 if they are exact."""
        return self._average.error

    @property
    def warning(self) -> str:
        found = [self.on_sampling, *self.solver.modules.remarks(self.time_error)]
        return " ".join(filter(None, found))

    @property
    def on_sampling(self) -> str:
        if self.solver.parameters.sampled:
            rough = (
                f"The beliefs have a Monte Carlo error of up to {self.error:.0%} of their value."
            )
            return rough if self.error > _NOTABLE_ERROR else ""
        if not self.error:
            return ""
        return (
            "The shared parameters are too entangled to average exactly, so the beliefs are "
            f"sampled, with a relative standard error of up to {self.error:.1%}."
        )

    def spread(
        self, settings: Settings, poll: Poll = keep_going, progress: Progress | None = None
    ) -> Spread:
        sampler = self.solver.sampler(settings)
        with polling(poll):
            spread = sampler.spread(self._findings, self._average.log_z, poll, progress)
        spread.values[self.solver.back_end.states_of(self._findings.skipped)] = np.nan
        is_cut = sampler.count < settings.draws
        return replace(spread, remark=on_draws(sampler.count)) if is_cut else spread


class Solver:
    """Raises TooLargeError if a query would not fit the memory limit."""

    def __init__(
        self,
        nodes: Nodes,
        memory_limit: int = DEFAULT_MEMORY_BYTES,
        earlier: "Solver | None" = None,
        poll: Poll = keep_going,
        joint: Joint | None = None,
        focus: Focus | None = None,
    ) -> None:
        """`earlier` lends its plans if only numbers or names have changed since.

        `joint` has the draws of the numbers that a fit sampled. Without a `focus`, here or in a
        query, all nodes are asked about.
        """
        self.nodes, self._focus = nodes, focus
        self.memory_limit = memory_limit
        self.network: Network = Network(nodes, earlier.network if earlier else None)
        self.modules = Modules(self.network)
        self.parameters = Parameters(self.network, joint)
        self.is_uncertain = bool(nodes.uncertain or self.parameters.sampled)
        self._sampler: Sampler | None = None
        with polling(poll):
            self._rules = sharing.rules_of(self.parameters)
        structure, tables = self.network.structure, self.network.tables
        self.back_end: BackEnd = back_end_for(
            structure, tables, memory_limit, poll, earlier.back_end if earlier else None
        )
        """With every uncertain number at its mean."""
        self.averaging: BackEnd | None = None if self._rules else self.back_end
        """Exact over the shared parameters; None if they have to be averaged item by item."""
        if self._rules and isinstance(self.back_end, Contraction):
            wider = sharing.with_shared_as_variables(self.network, self.parameters, self._rules)
            with contextlib.suppress(TooLargeError):
                self.averaging = wider and contraction_for(
                    *wider, memory_limit, poll, earlier.averaging if earlier else None
                )

    def query(
        self,
        evidence: Mapping[str, Finding],
        poll: Poll = keep_going,
        seed: int = 0,
        effort: Effort = FULL,
        focus: Focus | None = None,
    ) -> Solution:
        findings, log_scale = self.lowered(evidence)
        findings = self.focused(findings, focus, poll)
        if self.averaging is not None and (sampled := self.parameters.sampled):
            own = effort._replace(
                draws=min(effort.draws, self.modules.most_draws or effort.draws),
                wanted=effort.wanted or self.modules.shown_states(self.back_end),
            )
            with polling(poll):
                average = predictive(self.averaging, sampled, findings, poll, own)
        elif self.averaging is not None:
            average = sharing.Average(*self.averaging.query(findings, poll))
        elif grid := self.grid:
            average = sharing.average_on_grid(self.back_end, self.parameters, grid, findings, poll)
        else:
            average = sharing.sampled_average(
                self.back_end, self.parameters, self._rules, findings, seed, poll
            )
        if average.log_z == -math.inf:
            if self.back_end.is_possible(findings, poll):
                raise TooLargeError("The evidence is so improbable that no draw makes it possible.")
            raise impossible(
                evidence, lambda some: self.back_end.is_possible(self.lowered(some)[0], poll)
            )
        log_p = min(average.log_z, 0.0) + log_scale if evidence else 0.0
        is_draft = effort is QUICK and bool(self.averaging and self.parameters.sampled)
        time_error = self.modules.time_error(self.back_end, findings, poll)
        return Solution(self, findings, average, log_p, is_draft, time_error)

    @cached_property
    def grid(self) -> sharing.Grid | None:
        """The points at which to run `back_end`, to average the shared parameters exactly."""
        return sharing.grid_of(self.parameters, self._rules) if self._rules else None

    def sampled_grid(self, count: int, seed: int) -> sharing.Grid:
        """For when there is no exact `grid`, and no number was sampled by a fit."""
        return sharing.sampled_grid(self.parameters, self._rules, count, seed)

    def focused(
        self, findings: Findings, focus: Focus | None, poll: Poll, forcing: bool = False
    ) -> Findings:
        if (focus := focus or self._focus) is None:
            return findings
        asked = [self.network.variables[name] for name in focus.names if name in self.nodes]
        asked += [] if forcing else findings.weights
        skipped = self.back_end.worth_skipping(findings, asked, focus.spare, forcing, poll)
        return replace(findings, skipped=skipped)

    def place_of(self, node: str, state: str) -> int:
        """Among the beliefs of all states."""
        return self.back_end.offsets[self.network.variables[node]] + self.nodes[node].index(state)

    def drawn(
        self, evidence: Mapping[str, Finding], settings: Settings, poll: Poll = keep_going
    ) -> dict[str, dict[str, FloatArray]]:
        """The beliefs for plain draws of the uncertain numbers, not weighted by the evidence."""
        findings = self.focused(self.lowered(evidence)[0], None, poll)
        beliefs = self.sampler(settings).unweighted(findings, poll)
        beliefs[self.back_end.states_of(findings.skipped)] = np.nan
        return by_node(self.nodes, list(beliefs))

    def sampler(self, settings: Settings) -> Sampler:
        sampler, count = (
            self._sampler,
            min(settings.draws, self.modules.most_draws or settings.draws),
        )
        if sampler is None or (sampler.count, sampler.seed) != (count, settings.seed):
            sampler = Sampler(
                self.back_end, self.parameters, count, settings.seed, self.memory_limit
            )
            self._sampler = sampler
        return sampler

    def why_not_forced(self, name: str) -> str:
        own = self.nodes.get_node(name).definition
        return own.why_not_forced if isinstance(own, Follower) else ""

    def lowered(self, evidence: Mapping[str, Finding]) -> tuple[Findings, float]:
        for name, finding in evidence.items():
            if type(finding) is Forced and (refusal := self.why_not_forced(name)):
                raise ModelError(refusal)
        return lowered(self.network, evidence)


def lowered(network: Network, evidence: Mapping[str, Finding]) -> tuple[Findings, float]:
    """The findings with each largest weight scaled to 1, and the log of what that took."""
    weights, forced, log_scale = {}, [], 0.0
    for name, finding in evidence.items():
        given = finding.weights(network.nodes.get_node(name))
        variable = network.variables[name]
        weights[variable] = np.array(given)
        if (peak := max(given)) != 1:
            weights[variable] /= peak
            log_scale += math.log(peak)
        if type(finding) is Forced:
            forced.append(variable)
    return Findings(weights, frozenset(forced)), log_scale
