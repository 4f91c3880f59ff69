"""Each parameter's first-order share of the target's variance: Var E[target | it] / Var target.

For a parameter that is independent of the others, E[target | it] is its one-way curve. Its variance
then comes from quadrature where it can, which also corrects the draws' total for the tails that
they miss. For any other, E[target | it] is a regression on the draws.
"""

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.decide.sensitivity.draws import Batch, Draws, Reader, draws_of
from reliabn_gui.engine.decide.sensitivity.knobs import Knob, RowKnob, SlotKnob
from reliabn_gui.engine.decide.sensitivity.mixture import chance
from reliabn_gui.engine.decide.sensitivity.response import Place, Response
from reliabn_gui.engine.decide.sensitivity.tornado import inside
from reliabn_gui.engine.life.failure_at import FailureAt
from reliabn_gui.engine.uncertainty.joint import CHAINS
from reliabn_gui.engine.uncertainty.sampler import Progress
from reliabn_gui.engine.uncertainty.spread import effective_draws
from reliabn_gui.model import special
from reliabn_gui.model.definitions.gridded import Numeric
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.priors.alpha_factors import AlphaFactors
from reliabn_gui.model.priors.cause_shares import CauseShares
from reliabn_gui.model.values import FloatArray
from reliabn_gui.model.wording import unused_name

_SCORES = np.linspace(-8, 8, 513)
_KNOTS = np.array([-2.3, -1.7, -1.1, -0.4, 0.4, 1.1, 1.7, 2.3])
_MOST_PRODUCTS, _LEAST_DEVIATION = 8, 1e-10


class Share(NamedTuple):
    nodes: tuple[str, ...]
    share: float
    error: float
    """The standard error of the share."""
    is_correlated: bool
    """It was fitted together with other numbers, whose shares its own may overlap."""


class Shares(NamedTuple):
    sd: float
    parameters: dict[str, Share]
    """The largest first."""
    rest: float
    """What is left for interactions; below 0 if shares overlap."""
    rest_error: float
    effective_draws: float


class _Source(NamedTuple):
    """An uncertain number, or a whole row of them."""

    name: str
    knob: Knob
    read: Reader
    """Its numbers, as (number, draw)."""
    numbers: int
    is_drawn: bool
    curve: Callable[[FloatArray], FloatArray] | None = None
    """E[target | its numbers], if that is known."""
    variance: float | None = None


def shares(response: Response, poll: Poll, progress: Progress | None = None) -> Shares:
    sources = list(_Sources(response, poll).all())
    if not sources:
        raise ModelError(
            f"No uncertain number bears on {response.target.title}, so it has no variance to "
            "share. Give some numbers a prior, or a sample size."
        )
    draws = draws_of(response, [s.read for s in sources], sum(s.numbers for s in sources), poll)
    mean, weights = response.probability, draws.weights

    def by_chain(values: FloatArray) -> FloatArray:
        """What each chain adds to their weighted mean."""
        return np.asarray((weights * values).reshape(-1, CHAINS).sum(axis=0))

    masses, total, parts = by_chain(np.ones(1)), by_chain((draws.target - mean) ** 2), []
    for source, numbers in zip(sources, draws.read, strict=True):
        poll()
        if source.curve is None:
            parts.append(by_chain(_explained(numbers, draws)))
        else:
            parts.append(by_chain(np.nan_to_num(source.curve(numbers) - mean) ** 2))
        if source.variance is not None:
            total += source.variance * masses - parts[-1]
            parts[-1] = source.variance * masses
        if progress:
            progress(len(parts) / len(sources))
    variance = max(float(total.sum()), *(float(part.sum()) for part in parts))
    if variance**0.5 <= _LEAST_DEVIATION * mean:
        raise ModelError(
            f"{response.target.title} is the same whatever the uncertain numbers are"
            f"{', given the findings' * bool(response.evidence)}, so it has no variance to share."
        )

    def estimate(part: FloatArray) -> tuple[float, float]:
        share = float(part.sum()) / variance
        return share, float((part - share * total).std(ddof=1)) * CHAINS**0.5 / variance

    found: dict[str, Share] = {}
    for source, part in zip(sources, parts, strict=True):
        share, error = estimate(part)
        own = Share(source.knob.nodes, max(share, 0.0), error, source.is_drawn)
        found[unused_name(source.name, found)] = own
    ranked = dict(sorted(found.items(), key=lambda each: -each[1].share))
    rest, error = 1 - sum(s.share for s in found.values()), estimate(np.sum(parts, axis=0))[1]
    return Shares(variance**0.5, ranked, rest, error, effective_draws(weights))


def _explained(numbers: FloatArray, draws: Draws) -> FloatArray:
    """For each draw, the square of the target's deviation less that of its residual.

    The fit comes from the other chains, so that it cannot explain a draw by learning it.
    """
    weights, numbers = draws.weights, np.nan_to_num(numbers)
    deviations = draws.target - weights @ draws.target
    columns = [np.ones(len(weights))]
    for own in numbers:
        knots = np.unique([own.min(), *np.quantile(own, special.ndtr(_KNOTS)), own.max()])
        columns += [np.interp(own, knots, hat) for hat in np.eye(len(knots))[1:]]
    columns += [a * b for a, b in itertools.combinations(numbers[:_MOST_PRODUCTS], 2)]
    basis = np.array(columns)
    basis /= np.maximum(np.sqrt(basis**2 @ weights), 1e-300)[:, None]
    fitted, folds = np.empty(len(weights)), np.arange(len(weights)) % 4
    for fold in range(4):
        weighted = basis * np.where(folds == fold, 0, weights)
        found = np.linalg.lstsq(weighted @ basis.T, weighted @ deviations, rcond=1e-10)[0]
        fitted[folds == fold] = found @ basis[:, folds == fold]
    fitted = np.clip(fitted, deviations.min(), deviations.max())
    return np.asarray(fitted * (2 * deviations - fitted))


class _Sources:
    def __init__(self, response: Response, poll: Poll) -> None:
        self._response, self._posterior, self._poll = response, response.posterior, poll

    def all(self) -> Iterator[_Source]:
        atoms, rows = self._posterior.atoms, dict[object, list[RowKnob]]()
        for knob in self._response.knobs.values():
            self._poll()
            if isinstance(knob, SlotKnob) and knob.atom is not None:
                yield self._real(knob, knob.atom)
            elif isinstance(knob, RowKnob) and knob.atom is not None:
                rows.setdefault((atoms.unknown_of[knob.atom], knob.uses), []).append(knob)
        for knobs in rows.values():
            self._poll()
            if places := [own[0] for own in self._response.places(knobs[0]) if own]:
                yield self._row(knobs, places)

    def _row(self, knobs: list[RowKnob], places: list[Place]) -> _Source:
        knob, response, atoms = knobs[0], self._response, self._posterior.atoms
        assert knob.atom is not None
        prior = atoms.unknowns[atoms.unknown_of[knob.atom]].prior
        law, exact = prior and prior.distribution, self._posterior.exact(knob.atom)
        is_tied, is_alpha = (
            exact is None or isinstance(law, CauseShares),
            isinstance(law, AlphaFactors),
        )
        places, name = places if is_alpha else places[:1], knob.name
        if is_alpha or len(knobs) > 1:
            name = prior.name if prior and prior.name else self._row_name(*knob.uses[0])

        def read(batch: Batch) -> FloatArray:
            tables = ((batch.tables[variable], own[0]) for variable, own in places)
            return np.vstack([t.reshape(-1, *t.shape[-2:])[row] for t, row in tables])

        size = sum(response.solver.network.tables[variable].shape[-1] for variable, _ in places)
        source = _Source(name, knob, read, size, is_tied)
        if is_tied or is_alpha or exact is None:
            return source
        if len(knobs) == 1 and prior and response.is_cheap(knob):
            use = next(at for at, own in enumerate(response.places(knob)) if own)
            column = int(knob.fill(np.ones(1))[use].argmax())
            source = source._replace(read=lambda batch: read(batch)[[column]], numbers=1)
            return self._by_quadrature(source, exact.at_scores(_SCORES)[1])
        if (line := response.line(knob)) is None:
            return source
        return source._replace(
            read=lambda batch: chance(line @ read(batch))[None], numbers=1, curve=lambda f: f[0]
        )

    def _row_name(self, node: str, row: int) -> str:
        nodes = self._posterior.nodes
        definition = nodes[node].definition
        assert isinstance(definition, Numeric)
        condition = definition.layout(nodes.family(node)).condition(row).replace(" = ", "=")
        return f"P({node}{condition and ' | '}{condition})"

    def _real(self, knob: SlotKnob, atom: int) -> _Source:
        reals, solver = self._posterior.reals, self._response.solver
        if (place := reals.places.get(atom)) is not None:
            is_tied = reals.marginal(atom) is None
            return _Source(knob.name, knob, lambda batch: batch.drawn[[place]], 1, is_tied)
        variable = solver.network.variables[reals.snapshots.lowering.table_of(knob.uses[0][0])]
        (key,) = solver.parameters.tables[variable].places
        law, axis = solver.parameters.unknowns[key].distribution, self._axis(atom)
        assert isinstance(law, FailureAt)
        source = _Source(knob.name, knob, lambda b: law.values(b.scores[key])[[axis]], 1, False)
        if not self._response.is_cheap(knob):
            return source
        return self._by_quadrature(source, law.marginals[axis].at_scores(_SCORES))

    def _axis(self, atom: int) -> int:
        return self._response.clusters[atom][0].index(atom)

    def _by_quadrature(self, source: _Source, values: FloatArray) -> _Source:
        """`values` are those at the scores."""
        knob, values = source.knob, inside(source.knob, values)
        pairs = self._response.pairs(knob, values, self._poll)
        assert pairs is not None
        weights, reached = (
            np.exp(-(_SCORES**2) / 2) * pairs.sum(axis=0),
            np.nan_to_num(chance(pairs)),
        )
        variance = weights @ (reached - self._response.probability) ** 2 / weights.sum()
        return source._replace(
            curve=lambda own: np.interp(own[0], values, reached), variance=float(variance)
        )
