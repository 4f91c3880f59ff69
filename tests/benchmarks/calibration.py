"""Simulation-based calibration: draw parameters, simulate data, fit, and rank the truth.

    python -m tests.benchmarks.calibration [NETWORKS] [static|lifetimes]

If the posterior is right, the true value's rank among its draws is uniform, and 90% intervals cover
90%. The networks are small and random, with every kind of node, prior and data. A fit that ignored
the data would rank parameters rightly too, so the likelihood of the data is ranked as well.

In the second half, units drawn by the generating rule give lifetimes at several levels.
"""

import sys
import warnings
from typing import NamedTuple

import numpy as np
from scipy import stats

import reliabn_gui as rb
from reliabn_gui.engine.learning.fitting import Fitter
from reliabn_gui.engine.learning.likelihood import Likelihood
from tests.support import lifetimes
from tests.support.learning import DATA_KINDS, random_world, true_value, with_data


class Ranks(NamedTuple):
    """Each from 0 to 1, for one network."""

    parameters: list[float]
    special: list[float]
    likelihood: float
    converged: bool
    sampled: bool


def log_likelihoods(likelihood, logs):
    used = np.flatnonzero(likelihood.counts)
    return likelihood.counts[used] @ logs[used] + sum(
        term.value(logs[group.atoms]) for group in likelihood.groups for term in group.terms
    )


def ranks(seed):
    rng = np.random.default_rng(seed)
    world = random_world(rng)
    model = with_data(rng, world, [kind for kind in DATA_KINDS if rng.random() < 0.6] or ["tests"])
    posterior = Fitter().fit(model.nodes, model.included_data, seed)
    atoms, found = posterior.atoms, {}
    for quantity in posterior.quantities.values():
        if posterior.is_taught(quantity.atom):
            found[quantity] = (
                posterior.draws(quantity.atom) < true_value(world, quantity, atoms)
            ).mean()
    values = np.ones((atoms.count + 1, 501))
    for name, table in atoms.of_rows.items():
        values[table, 0] = world.truth.nodes[name].definition.rows.values
    for atom in range(atoms.count):
        draws = posterior.draws(atom).ravel()
        values[atom, 1:] = draws[:: len(draws) // 500][:500]
    logs = np.log(np.maximum(values, 1e-300))
    true, *drawn = log_likelihoods(Likelihood(atoms, model.included_data), logs)
    ties = np.isclose(drawn, true, rtol=1e-12)
    return Ranks(
        list(found.values()),
        [rank for q, rank in found.items() if len(model.nodes[q.node].states) > 2],
        (np.less(drawn, true) & ~ties).mean() + rng.random() * ties.mean(),
        posterior.converged,
        bool(posterior.sampled),
    )


def life_ranks(seed):
    rng = np.random.default_rng(seed)
    world = lifetimes.random_world(rng)
    model = lifetimes.with_data(rng, world)
    posterior = Fitter().fit(model.nodes, model.included_data, seed)
    draws = {
        name: posterior.draws(each.atom).ravel() for name, each in posterior.quantities.items()
    }
    found = {
        name: (draws[name] < world.values[name]).mean()
        for name, each in posterior.quantities.items()
        if posterior.is_taught(each.atom)
    }
    values = {n: np.append(world.values[n], d[:: len(d) // 500][:500]) for n, d in draws.items()}
    true, *drawn = lifetimes.log_likelihoods(model, values)
    return Ranks(
        list(found.values()),
        [rank for name, rank in found.items() if not posterior.quantities[name].real],
        np.less(drawn, true).mean(),
        posterior.converged,
        bool(posterior.sampled),
    )


def coverage(groups):
    """Of 90% intervals, with a standard error that allows for dependence within a network."""
    covered = np.array([sum(0.05 <= rank <= 0.95 for rank in own) for own in groups])
    counts = np.array([len(own) for own in groups])
    share = covered.sum() / counts.sum()
    return share, np.sqrt(((covered - share * counts) ** 2).sum()) / counts.sum(), counts.sum()


def main(networks, rank, special):
    warnings.simplefilter("ignore", rb.AccuracyWarning)
    results = list(map(rank, range(networks)))
    print("| Quantity | Ranked | Covered | Standard error | Uniform, p |\n|---|--:|--:|--:|--:|")
    for title, groups in {
        "All parameters": [each.parameters for each in results],
        special: [each.special for each in results],
        "Likelihood of the data": [[each.likelihood] for each in results],
    }.items():
        share, error, count = coverage(groups)
        one_each = [own[number % len(own)] for number, own in enumerate(groups) if own]
        uniform = stats.kstest(one_each, "uniform").pvalue
        print(f"| {title} | {count:,} | {share:.1%} | {error:.1%} | {uniform:.2f} |")
    failed = [seed for seed, each in enumerate(results) if not each.converged]
    print(f"\n{sum(each.sampled for each in results)} fits were sampled. Not converged: {failed}")


if __name__ == "__main__":
    kinds = {
        "static": (ranks, "Those of nodes with 3 or 4 states"),
        "lifetimes": (life_ranks, "Those of tables and noisy gates"),
    }
    for kind in sys.argv[2:] or kinds:
        main(int(sys.argv[1]) if sys.argv[1:] else 1000, *kinds[kind])
