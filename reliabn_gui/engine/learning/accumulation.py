"""How an estimate develops as the data come in: record by record, and line by line of tests."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.fitting import Fitter
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.learning.targets import Target, known_after
from reliabn_gui.engine.uncertainty.sampler import Progress
from reliabn_gui.model.data.base import DataSet
from reliabn_gui.model.data.histories import Histories
from reliabn_gui.model.data.lifetimes import Lifetimes
from reliabn_gui.model.data.records import Records
from reliabn_gui.model.data.tallies import Tests
from reliabn_gui.model.model import Settings

MOST_FITS = 100


class Stage(NamedTuple):
    units: int
    mean: float
    low: float
    high: float
    data_set: str
    """The one that came in last."""
    converged: bool


class Course(NamedTuple):
    stages: list[Stage]
    steps: int
    """Into which the data fall. If they are many, only some have a stage."""


def _steps(data: DataSet) -> int:
    if isinstance(data, Lifetimes):
        return len(data.records)
    if isinstance(data, Histories):
        return data.units
    return len(data) if isinstance(data, Records | Tests) else int(not data.is_prior)


def _first(data: Mapping[str, DataSet], steps: int) -> dict[str, DataSet]:
    found: dict[str, DataSet] = {}
    for name, each in data.items():
        if each.is_prior or steps >= _steps(each):
            found[name] = each
        elif steps > 0 and isinstance(each, Records):
            found[name] = each.taken(slice(steps))
        elif steps > 0 and isinstance(each, Tests):
            found[name] = replace(each, lines=each.lines[:steps])
        elif steps > 0 and isinstance(each, Histories):
            found[name] = each.of_units(list(each.by_unit)[:steps])
        elif steps > 0 and isinstance(each, Lifetimes):
            rows = sorted(row for own in each.records[:steps] for row in own)
            found[name] = replace(each, lines=tuple(each.lines[row] for row in rows))
        steps -= _steps(each)
    return found


def course(
    target: Target,
    posterior: Posterior,
    settings: Settings,
    memory_limit: int,
    poll: Poll,
    progress: Progress,
) -> Course:
    """Each stage is a fit of its own. They lie closer at first, where the estimate moves most."""
    steps = sum(map(_steps, posterior.data.values()))
    order = np.arange(min(steps, MOST_FITS) + 1)
    chosen = order + np.rint((steps - order[-1]) * (order / max(order[-1], 1)) ** 2).astype(int)
    fitter, stages = Fitter(), []
    for done, count in enumerate(chosen.tolist()):
        progress(done / len(chosen))
        data, fitted = _first(posterior.data, count), posterior
        if count < steps:
            fitted = fitter.fit(posterior.priors, data, posterior.seed, memory_limit, poll)
        found = known_after(target, fitted, posterior, settings, memory_limit, poll)
        seen = {name: each for name, each in data.items() if not each.is_prior}
        units, last = sum(each.units for each in seen.values()), next(reversed(seen), "")
        stages.append(
            Stage(units, found.mean, *found.interval(settings.level), last, not found.warning)
        )
    return Course(stages, steps)
