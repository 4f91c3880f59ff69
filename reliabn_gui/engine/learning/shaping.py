"""A group's density, in coordinates that a first look at its posterior has shaped.

With little data of its own, a member of a family is pinched wherever the family is narrow, and
chains miss that neck although they agree with each other. With much, it must not follow the family.
Any hint is exact, because it only changes the coordinates; a poor one costs time.
"""

from collections.abc import Sequence

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.learning.density import Density
from reliabn_gui.engine.learning.groups import Group
from reliabn_gui.engine.learning.humps import climbed
from reliabn_gui.engine.learning.real_priors import Coordinate, Pull
from reliabn_gui.model.life.marginals import value_at
from reliabn_gui.model.values import FloatArray

_STEP, _FAR, _LEAST_DROP = 1e-3, 5.0, 1.5


def density_of(
    atoms: Atoms, group: Group, counts: FloatArray, exposures: FloatArray, poll: Poll = keep_going
) -> Density:
    """`counts` and `exposures` are those of all atoms."""
    reals = [atom for atom in group.atoms.tolist() if atom in atoms.reals]
    counted = (atom for atom in reals if counts[atom] or exposures[atom])
    taught = set(atoms.with_parents(group.used.union(counted)))
    coordinates = [
        Coordinate(
            real.parameter,
            {key: reals.index(parent) for key, parent in real.parents.items()},
            atom not in taught,
            counts[atom],
            exposures[atom],
            real.dimension in ("time", "log time"),
        )
        for atom, real in ((atom, atoms.reals[atom]) for atom in reals)
    ]
    priors = list(map(atoms.distribution, group.unknowns[: len(group.unknowns) - len(reals)]))
    density = Density(priors, counts[group.atoms], group.terms, coordinates)
    if not any(_is_member(each) or _is_adrift(each) for each in coordinates):
        return density
    z = climbed(density, climbed(density, np.zeros((density.size, 1)), poll)[0], poll)[0]
    with np.errstate(all="ignore"):
        hinted = _hinted(coordinates, density, density.logs(z), poll)
    return Density(priors, counts[group.atoms], group.terms, hinted)


def _is_member(coordinate: Coordinate) -> bool:
    is_bounded = coordinate.parameter.laws[0].family == "uniform"
    return bool(coordinate.parents) and not coordinate.is_free and not is_bounded


def _is_adrift(coordinate: Coordinate) -> bool:
    """Nothing says where in a hundred decades it lies."""
    is_improper = coordinate.parameter.laws[0].is_improper
    return is_improper and not (coordinate.is_free or coordinate.parents or coordinate.exposure > 0)


def _hinted(
    coordinates: Sequence[Coordinate], density: Density, peak: FloatArray, poll: Poll
) -> list[Coordinate]:
    found = []
    for atom, each in enumerate(coordinates, len(peak) - len(coordinates)):
        poll()
        if _is_member(each):
            each = each._replace(pull=_pull(each, density, peak, atom))
        elif _is_adrift(each):
            each = each._replace(near=peak[atom].item())
        found.append(each)
    return found


def _pull(coordinate: Coordinate, density: Density, peak: FloatArray, atom: int) -> Pull:
    """From the curvature of the likelihood; none if that bounds the member on one side only."""
    u, own = peak[atom].item(), coordinate.parameter

    def around(step: float) -> FloatArray:
        logs = np.repeat(peak, 3, axis=1)
        logs[atom] += (-step, 0, step)
        return density.log_likelihood(logs) - coordinate.exposure * value_at(logs[atom], False)

    step = _STEP * (float(np.ptp(own.typical.interval(0.5))) if own.signed else 1)
    below, middle, above = around(step).tolist()
    precision, slope = (2 * middle - below - above) / step**2, (above - below) / (2 * step)
    if 0 < precision < np.inf and (around(_FAR / precision**0.5)[::2] < middle - _LEAST_DROP).all():
        return Pull(precision, slope + precision * u)
    return Pull(0, 0)
