"""A number to follow through several fits: a parameter, or the probability of a node's state."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.fitting import Fitter
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.relevance import without_evidence
from reliabn_gui.engine.slices.solver import SlicedSolution
from reliabn_gui.model.data.base import DataSet, priors_among
from reliabn_gui.model.data.histories import Histories
from reliabn_gui.model.data.lifetimes import Lifetimes
from reliabn_gui.model.data.records import Records
from reliabn_gui.model.data.tallies import Tallies, Tests
from reliabn_gui.model.life.marginals import Marginal
from reliabn_gui.model.model import Settings
from reliabn_gui.model.priors.base import Scalar
from reliabn_gui.model.values import FloatArray


class Target(NamedTuple):
    name: str
    state: str | None = None
    """None if the name is a parameter's."""

    @property
    def title(self) -> str:
        return self.name if self.state is None else f"P({self.name}={self.state})"


class Known(NamedTuple):
    """What one fit says of a target."""

    mean: float
    shape: Scalar | Marginal | FloatArray
    """The distribution if it is exact, else draws."""
    warning: str = ""

    def quantiles(self, *levels: float) -> list[float]:
        if isinstance(self.shape, Scalar | Marginal):
            return list(map(self.shape.quantile, levels))
        return [float(each) for each in np.quantile(self.shape, levels)]

    def interval(self, level: float) -> tuple[float, float]:
        low, high = self.quantiles((1 - level) / 2, (1 + level) / 2)
        return low, high


def known_atom(posterior: Posterior, atom: int) -> Known:
    is_real = atom in posterior.atoms.reals
    if exact := posterior.reals.marginal(atom) if is_real else posterior.exact(atom):
        return Known(exact.mean, exact)
    draws = posterior.draws(atom).ravel()
    return Known(posterior.estimate(atom, ()).mean, draws, posterior.warning)


def known(
    target: Target, posterior: Posterior, settings: Settings, memory_limit: int, poll: Poll
) -> Known:
    if target.state is None:
        return known_atom(posterior, posterior.quantities[target.name].atom)
    solution = without_evidence(posterior, [target.name], settings, memory_limit, poll)
    draws = (
        solution.even_draws()
        if isinstance(solution, SlicedSolution)
        else solution.solver.drawn({}, settings, poll)
    )
    name, state = target.name, target.state
    return Known(solution.beliefs[name][state], draws[name][state], posterior.warning)


def known_after(
    target: Target,
    fitted: Posterior,
    whole: Posterior,
    settings: Settings,
    memory_limit: int,
    poll: Poll,
) -> Known:
    """After some of the data of a whole fit. An expert's weight exists only with the statements."""
    if target.state is None and target.name not in fitted.quantities:
        fitted = whole.unfitted()
    return known(target, fitted, settings, memory_limit, poll)


def own_data(target: Target, posterior: Posterior) -> dict[str, DataSet]:
    """What was seen of the target's node itself; for a parameter, with the parents beside it."""
    if target.state is None:
        atom = posterior.quantities[target.name].atom
        own = {name for name in posterior.priors.with_doubt if atom in posterior.atoms.behind(name)}
        beside = {parent for name in own for parent in posterior.priors[name].parents}
        groups = {posterior.priors[name].hidden_in for name in own}
        own.update(*(posterior.source.groups.get(group, ()) for group in groups))
    else:
        own, beside = {target.name}, set()
    found = priors_among(posterior.data)
    for name, data in posterior.data.items():
        if not own.intersection(data.observed):
            continue
        if isinstance(data, Records):
            found[name] = data.with_columns([c for c in data.columns if c.node in own | beside])
        elif isinstance(data, Histories):
            # A repair must stay, or else the history would be impossible.
            found[name] = data.with_columns(
                [c for c in data.columns if c in own | beside | data.forced]
            )
        elif isinstance(data, Tallies):
            lines = tuple(line for line in data.lines if line.node in own)
            found[name] = replace(data, lines=lines) if len(lines) > 1 else Tests(lines=lines)
        elif isinstance(data, Lifetimes):
            # A unit that was chosen by another node's survival must keep that row.
            found[name] = replace(
                data, lines=tuple(e for e in data.lines if e.node in own or (e.entry and e.unit))
            )
    return found


class Comparison(NamedTuple):
    prior: Known
    own: Known | None
    """From the node's own data alone. None if it has none, or if there are no others."""
    all: Known


def compare(
    target: Target, posterior: Posterior, settings: Settings, memory_limit: int, poll: Poll
) -> Comparison:
    def given(data: Mapping[str, DataSet]) -> Known:
        fitted = Fitter().fit(posterior.priors, data, posterior.seed, memory_limit, poll)
        return known_after(target, fitted, posterior, settings, memory_limit, poll)

    own, before = own_data(target, posterior), priors_among(posterior.data)
    return Comparison(
        given(before),
        given(own) if own not in (before, posterior.data) else None,
        known(target, posterior, settings, memory_limit, poll),
    )
