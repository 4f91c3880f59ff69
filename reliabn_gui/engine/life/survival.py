"""A node's lifetime, for each joint draw of the uncertain numbers."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.life.monotone import Motion
from reliabn_gui.engine.life.snapshot import with_placeholders
from reliabn_gui.engine.relevance import relevant_part
from reliabn_gui.engine.solver import Solver
from reliabn_gui.model import special
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.curves import Life
from reliabn_gui.model.life.forms import AGEING
from reliabn_gui.model.life.units import checked_time
from reliabn_gui.model.model import Settings
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray

_LEAST_LOG = -690.0
_ITEMS_AT_ONCE = 16_384
_MOST_UNFIT = 0.005
_EARLIEST, _LATEST_LOG = 1e-100, 690.0
_MOST_MARKS, _EVEN_MARKS, _NEGLIGIBLE_LOG = 30, 18, 22
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)


class Survival:
    """Each method gives a draw for each plausible value of the uncertain numbers, on the last axis.

    With nothing uncertain there is a single draw. Raises ModelError, with the reason, if the node
    has no lifetime.
    """

    def __init__(
        self,
        posterior: Posterior,
        name: str,
        settings: Settings,
        memory_limit: int,
        poll: Poll = keep_going,
    ) -> None:
        nodes, self._poll = relevant_part(posterior.nodes, [name]), poll
        self._failing = np.array(nodes[name].failing)
        if len(set(nodes[name].failing)) < 2:
            raise ModelError(f"{name} needs a failure state and another one, to have a lifetime.")
        if not nodes.timed:
            raise ModelError(f"{name} has no lifetime: no part behind it follows a law in time.")
        solver = Solver(with_placeholders(nodes), memory_limit, poll=poll, joint=posterior.joint)
        network, motion = solver.network, Motion(nodes, solver.network)
        if obstacle := motion.obstacle([name]):
            raise ModelError(f"{name} has no lifetime, because {obstacle}.")
        is_uncertain = solver.is_uncertain or any(p.parameters for p in nodes.timed.values())
        count = settings.draws if is_uncertain else 1
        tables = solver.sampler(settings).tables(poll) if solver.is_uncertain else {}
        values = {part: posterior.part_draws(part, count) for part in nodes.timed}
        unfit = {n: values[n][1] > 0 for n, part in nodes.timed.items() if part.kind == AGEING}
        for variable in tables.keys() & motion.drifts.keys():
            rows = tables[variable].reshape(-1, *tables[variable].shape[-2:])
            owner = network.sources[variable][0]
            unfit[owner] = unfit.get(owner, False) | ~motion.drifts[variable].is_kept(rows)
        kept = _kept(name, unfit, count)
        self.left_out = count - int(kept.sum())
        """The few draws in which a table is not monotone, or a part improves with age."""
        self._count, self._variable = int(kept.sum()), network.variables[name]
        self._back_end, self._tables = solver.back_end, {v: t[..., kept] for v, t in tables.items()}
        self._parts = {
            network.variables[part]: (
                timed,
                [each[kept] for each in values[part]],
                nodes[part].failing,
            )
            for part, timed in nodes.timed.items()
        }
        self._items = min(self._back_end.items_within(memory_limit), _ITEMS_AT_ONCE)

    def reliability(self, times: ArrayLike, survived: float = 0.0) -> FloatArray:
        """The probability of still working at each time, given survival to some age, if any."""
        logs = self._log_chances(self._each(times), False)
        if checked_time(survived, "The age"):
            before = self._log_chances(self._each(survived), False)
            # Beyond a double the ratio is lost, and so deep in a tail it is next to nothing.
            logs = np.where(before > _LEAST_LOG + 5, np.minimum(logs - before, 0), -np.inf)
            logs = np.where(self._each(times) <= survived, 0, logs)
        return _chances(logs)

    def unreliability(self, times: ArrayLike) -> FloatArray:
        """The probability of having failed, with full precision where it is small."""
        return _chances(self._log_chances(self._each(times), True))

    def density(self, times: ArrayLike) -> FloatArray:
        """It leaves out any share that has failed from the start."""
        return self.hazard(times) * self.reliability(times)

    def hazard(self, times: ArrayLike) -> FloatArray:
        each = np.maximum(self._each(times), _EARLIEST)
        (log_r, falling), (log_q, rising) = (self._log_slopes(each, side) for side in (False, True))
        with np.errstate(all="ignore"):  # of the two sides, the smaller keeps its digits
            found = np.where(log_r < log_q, -falling, rising * np.exp(log_q - log_r))
        return np.asarray(np.maximum(np.nan_to_num(found), 0))

    def life(self, share: float = 0.1) -> FloatArray:
        """When this share has failed: 0.1 gives the B10 life. It is infinite if that never is."""
        if not 0 < share < 1:
            raise ModelError(f"The share that has failed must lie between 0 and 1, not {share!r}.")
        is_early = share < 0.5

        def is_reached(log_times: FloatArray) -> BoolArray:
            found = self._log_chances(np.exp(log_times), is_early)
            return np.asarray(found >= np.log(share) if is_early else found <= np.log1p(-share))

        low, high = np.full((2, self._count), _LATEST_LOG) * [[-1], [1]]
        at_once, ever = is_reached(low), is_reached(high)
        for _ in range(48):
            middle = (low + high) / 2
            reached = is_reached(middle)
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        return np.where(at_once, 0, np.where(ever, np.exp(high), np.inf))

    def lasting(self) -> FloatArray:
        """The probability of never failing, which a table can leave although all parts fail."""
        return _chances(self._log_chances(np.full(self._count, np.inf), False))

    def mttf(self) -> FloatArray:
        """It is infinite where `lasting` is above 0."""
        lasts = self.lasting() > 0
        if lasts.all():
            return np.full(self._count, np.inf)
        marks = self._marks()
        heights = self._log_chances(np.exp(marks), False) + marks
        # R only falls, so between two marks t·R(t) stays below R at the first times the second.
        matters = heights[:-1] + np.diff(marks, axis=0) > heights.max(axis=0) - _NEGLIGIBLE_LOG
        end = np.where(matters, marks[1:], -np.inf).max(axis=0)
        start = np.minimum(heights.max(axis=0) - _NEGLIGIBLE_LOG, end)
        edges = np.vstack([np.clip(marks, start, end), np.linspace(start, end, _EVEN_MARKS)])
        edges.sort(axis=0)
        halves = np.diff(edges, axis=0)[:, None] / 2
        logs = edges[:-1, None] + halves * (1 + _GAUSS_POINTS[:, None])
        wanted = np.broadcast_to(halves > 0, logs.shape)
        areas = np.exp(self._log_chances(np.exp(logs), False, wanted) + logs) * halves
        return np.where(lasts, np.inf, np.einsum("mpd,p->d", areas, _GAUSS_WEIGHTS))

    def _marks(self) -> FloatArray:
        """Log times, as (mark, draw), that follow the parts' own quantiles."""
        shares = special.ndtr(
            [-5, -3.5, -2.5, -1.7, -1, -0.4, 0.2, 0.8, 1.5, 2.3, 3.2, 4.5, 6, 7.5]
        )
        with np.errstate(all="ignore"):
            lives = (self._life_of(variable, slice(None)) for variable in self._parts)
            marks = np.log(np.vstack([life.time_at(shares[:, None]) for life in lives]))
        marks = np.sort(np.clip(np.nan_to_num(marks), -_LATEST_LOG, _LATEST_LOG), axis=0)
        marks = marks[np.linspace(0, len(marks) - 1, min(len(marks), _MOST_MARKS)).astype(int)]
        return np.asarray(
            np.minimum(np.vstack([marks, marks[-1] + [[3], [10], [40]]]), _LATEST_LOG)
        )

    def _each(self, times: ArrayLike) -> FloatArray:
        given = np.asarray(times, float)
        if not (given >= 0).all():
            raise ModelError("A time must be a number from 0 up.")
        return np.broadcast_to(given[..., None], (*given.shape, self._count))

    def _life_of(self, variable: int, draws: slice | IntArray) -> Life:
        part, values, _ = self._parts[variable]
        life = part.curve(each[draws] for each in values)
        assert isinstance(life, Life)
        return life

    def _batches(
        self, times: FloatArray, has_failed: bool, wanted: BoolArray | None = None
    ) -> Iterator[tuple[IntArray, dict[int, FloatArray], dict[int, FloatArray]]]:
        """Some places among the times, their tables with the finding, and the parts' own logs."""
        flat = times.ravel()
        places = np.arange(len(flat)) if wanted is None else np.flatnonzero(wanted)
        for start in range(0, len(places), self._items):
            self._poll()
            items = places[start : start + self._items]
            draws, at, logs = items % self._count, flat[items], {}
            for variable, (_, _, failing) in self._parts.items():
                life = self._life_of(variable, draws)
                with np.errstate(all="ignore"):
                    both = np.array([life.log_working(at), life.log_failed(at)])
                both[:, at == np.inf] = np.array([[-np.inf], [0]])
                logs[variable] = both[np.array(failing, int)]
            tables = {variable: table[..., draws] for variable, table in self._tables.items()}
            for variable, own in logs.items():
                tables[variable] = np.exp(np.maximum(own, _LEAST_LOG)) * (
                    (own > -np.inf) | (at < np.inf)
                )
            table = tables.get(self._variable, self._back_end.tables[self._variable][..., None])
            tables[self._variable] = table * (self._failing == has_failed)[:, None]
            yield items, tables, logs

    def _log_chances(
        self, times: FloatArray, has_failed: bool, wanted: BoolArray | None = None
    ) -> FloatArray:
        found = np.full(times.size, -np.inf)
        for items, tables, _ in self._batches(times, has_failed, wanted):
            found[items] = self._back_end.log_z(tables)
        return np.asarray(np.minimum(found, 0)).reshape(times.shape)

    def _log_slopes(self, times: FloatArray, has_failed: bool) -> tuple[FloatArray, FloatArray]:
        """The log chances, and how fast they change with time."""
        log_chances, slopes = np.zeros((2, times.size))
        flat = times.ravel()
        for items, tables, logs in self._batches(times, has_failed):
            log_chances[items], shares = self._back_end.shares(tables, logs)
            for (variable, own), share in zip(logs.items(), shares, strict=True):
                life, signs = self._life_of(variable, items % self._count), self._parts[variable][2]
                with np.errstate(all="ignore"):
                    rates = np.exp(life.log_density(flat[items]) - own)
                    slopes[items] += np.where(signs, 1, -1) @ np.nan_to_num(share * rates)
        return log_chances.reshape(times.shape), slopes.reshape(times.shape)


def _chances(logs: FloatArray) -> FloatArray:
    """What rests on a table entry at its floor is 0."""
    return np.where(logs > _LEAST_LOG + 5, np.exp(logs), 0)


def _kept(name: str, unfit: dict[str, BoolArray], count: int) -> BoolArray:
    is_unfit = np.any([np.zeros(count, bool), *unfit.values()], axis=0)
    if (share := is_unfit.mean()) > _MOST_UNFIT:
        culprit = max(unfit, key=lambda each: unfit[each].sum())
        raise ModelError(
            f"{name} has no lifetime, because in {share:.0%} of the draws {culprit} can mend: by "
            "improving with age, or through a table that is not monotone. Narrow its priors."
        )
    return np.asarray(~is_unfit)
