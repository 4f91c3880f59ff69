"""Random systems that age, and units drawn from them by the generating rule.

The rule is written out here with SciPy's distributions, and uses nothing of the engine.
"""

import itertools
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import stats

import reliabn_gui as rb
from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.learning.likelihood import Likelihood
from reliabn_gui.engine.learning.quantities import quantities_of


class World(NamedTuple):
    model: rb.Model
    truth: rb.Model
    """With every number fixed."""
    values: dict[str, float]


def scipy_law(part):
    v = part.values
    return {
        "exponential": lambda: stats.expon(scale=v["mttf"] if "mttf" in v else 1 / v["rate"]),
        "weibull": lambda: stats.weibull_min(v["shape"], scale=v["scale"]),
        "lognormal": lambda: stats.lognorm(v["sigma"], scale=math.exp(v["mu"])),
        "normal": lambda: stats.norm(v["mean"], v["sd"]),
        "gamma": lambda: stats.gamma(v["shape"], scale=v["scale"]),
        "ageing": lambda: stats.logistic(-v["alpha"] / v["beta"], -1 / v["beta"]),
    }[part.form.law]()


_PRIORS = [
    ("exponential", {"rate": ("gamma", 3, 300)}),
    ("exponential", {"mttf": ("lognormal", 100, 3)}),
    ("weibull", {"shape": ("uniform", 0.7, 3), "scale": ("lognormal", 100, 2)}),
    ("lognormal", {"mu": ("normal", 4.4, 0.5), "sigma": ("gamma", 8, 10)}),
    ("normal", {"mean": ("normal", 100, 20), "sd": ("uniform", 25, 60)}),
    ("gamma", {"shape": ("uniform", 1, 4), "scale": ("gamma", 6, 0.15)}),
    ("ageing", {"alpha": ("normal", 3, 0.7), "beta": ("uniform", -0.05, -0.02)}),
]


def _drawn(rng, family, a, b):
    if family == "gamma":
        return rng.gamma(a, 1 / b)
    if family == "lognormal":
        return a * b ** (rng.normal() / stats.norm.ppf(0.95))
    return getattr(rng, family)(a, b)


def random_world(rng, parts=3):
    """Parts, a static cause, and monotone gates and tables over them, with parts in common."""
    model, truth, values = rb.Model(), rb.Model(), {}
    values["family"] = _drawn(rng, "gamma", 6, 0.02)
    family = rb.uncertain("gamma", 6, 0.02, name="family")
    for number in range(parts):
        name, (law, priors) = f"P{number}", _PRIORS[rng.integers(len(_PRIORS))]
        own = {key: _drawn(rng, *prior) for key, prior in priors.items()}
        given = {key: rb.uncertain(*prior) for key, prior in priors.items()}
        if rng.random() < 0.25:
            law, own = "exponential", {"rate": _drawn(rng, "gamma", 3, values["family"])}
            given = {"rate": rb.uncertain("gamma", 3, family)}
        values |= {f"{name}.{key}": value for key, value in own.items()}
        model = rb.add_node(model, name, rb.Timed(law, **given))
        truth = rb.add_node(truth, name, rb.Timed(law, **own))
    values["flaw"] = rng.beta(2, 12)
    model = rb.set_prior(rb.add_node(model, "Flaw"), "Flaw", rb.Beta(2, 12), name="flaw")
    truth = rb.add_node(truth, "Flaw", rb.Table([1 - values["flaw"], values["flaw"]]))
    for name in ("G1", "G2", "Top"):
        inputs = ["G1", "G2"] if name == "Top" else [f"P{rng.integers(parts)}"]
        others = [each for each in truth.nodes if each not in inputs]
        inputs += rng.choice(others, rng.integers(name != "Top", 3), replace=False).tolist()[
            : 3 - len(inputs)
        ]
        model, truth = _with_gate(rng, model, truth, values, name, inputs)
    return World(model, truth, values)


def _with_gate(rng, model, truth, values, name, inputs):
    kind = rng.choice(["or", "and", "k-of-n", "noisy", "table", "table"])
    priors = {}
    if kind == "noisy":
        priors = {row: rb.Beta(5, 2) for row in range(len(inputs))}
        chances = rng.beta(5, 2, len(inputs)).tolist()
        definition = rb.NoisyOr(chances, leak=0.05)
    elif kind == "table":
        failed = np.array(list(itertools.product((0, 1), repeat=len(inputs)))).sum(axis=1)
        bounds = np.array([failed, failed + 1]).T / (len(inputs) + 1)
        priors = {row: rb.Beta(1, 1, *each) for row, each in enumerate(bounds.tolist())}
        chances = rng.uniform(*bounds.T).tolist()
        definition = rb.Table([[1 - chance, chance] for chance in chances])
    else:
        definition = rb.Gate(kind, 2 if kind == "k-of-n" else None)
    model, truth = (rb.add_node(each, name, definition, parents=inputs) for each in (model, truth))
    for row, prior in priors.items():
        values[f"{name}.{row}"] = chances[row]
        model = rb.set_prior(model, name, prior, row=row, name=f"{name}.{row}")
    return model, truth


def failure_times(rng, truth, count):
    """Each node fails when its table's entry first reaches one uniform number of its own."""
    times = {}
    for name, node in truth.nodes.items():
        if name in truth.nodes.timed:
            times[name] = np.maximum(scipy_law(node.definition).rvs(count, rng), 0)
            continue
        chances = node.definition.expanded(truth.nodes.family(name))[:, 1]
        level, times[name] = rng.random(count), np.full(count, np.inf)
        for moment in (np.zeros(count), *(times[parent] for parent in node.parents)):
            rows = np.zeros(count, int)
            for parent in node.parents:
                rows = 2 * rows + ((times[parent] <= moment) & (moment < np.inf))
            times[name] = np.where(
                chances[rows] >= level, np.minimum(times[name], moment), times[name]
            )
    return times


def observed(rng, time, end=250.0):
    """By a plan that is drawn without a look at the time: watched, or inspected once or twice."""
    checks = np.sort(rng.uniform(10, end, rng.integers(1, 3))).round(-1).tolist()
    if rng.random() < 0.5:
        return float(time) if time <= checks[-1] else (checks[-1], None)
    return (
        max((check for check in checks if check < time), default=None),
        min((check for check in checks if check >= time), default=None),
    )


def with_data(rng, world, units=20):
    """Lifetimes at several levels of each unit, some of which enter late, and tests at an age."""
    model, times = world.model, failure_times(rng, world.truth, units + 30)
    names = [name for name in model.nodes if model.nodes.depends_on_time([name])]
    records, entries = [], []
    for unit in range(units):
        chosen = rng.choice(names, rng.integers(1, 4), replace=False).tolist()
        entry = {chosen[0]: 5.0} if rng.random() < 0.3 else {}
        if all(times[name][unit] > age for name, age in entry.items()):
            records.append({name: observed(rng, times[name][unit]) for name in chosen})
            entries.append(entry)
    model = rb.add_lifetimes(model, records, entries=entries)
    for age, own in ((30, slice(units, units + 15)), (90, slice(units + 15, None))):
        name = str(rng.choice(names))
        failed = int((times[name][own] <= age).sum())
        model = rb.add_tests(model, name, {"Failed": failed}, trials=15, age=age)
    return model


def log_likelihoods(model, values):
    """For arrays of values of the uncertain numbers, by name."""
    atoms = Atoms(model.nodes, model.included_data.values())
    found = Likelihood(atoms, model.included_data)
    logs = np.zeros((atoms.count, np.size(next(iter(values.values()), 0))))
    for name, quantity in quantities_of(atoms).items():
        own, is_signed = np.ravel(values[name]), quantity.real and quantity.real.parameter.signed
        if not quantity.real:
            logs[atoms.unknowns[atoms.unknown_of[quantity.atom]].atoms] = np.log1p(-own)
        logs[quantity.atom] = own if is_signed else np.log(own)
    with np.errstate(all="ignore"):
        terms = sum(term.value(logs[g.atoms]) for g in found.groups for term in g.terms)
    spent = found.exposures @ np.exp(logs * (found.exposures != 0)[:, None])
    return found.constant + found.counts @ logs - spent + terms


def log_likelihood(model, **values):
    return log_likelihoods(model, values).item()


def with_units(model, *units, **more):
    return rb.add_lifetimes(replace(model, data={}), units, **more)
