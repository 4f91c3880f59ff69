"""The published cases of learning, built from the bundled examples."""

from dataclasses import replace

import reliabn_gui as rb
from reliabn_gui.model.edits.data import remove_data

SAMPLED = [
    "multilevel-1",
    "multilevel-1b",
    "multilevel-2",
    "multilevel-3",
    "sensors-2",
    "sensors-2-flat",
    "sensor-totals",
    "suspension",
    "suspension-flat",
]
OVER_TIME = [
    "multilevel-4",
    "censored-exponential",
    "censored-weibull",
    "censored-lognormal",
    "shared-component",
    "missile",
    "experts",
    "experts-none",
    "melding-prior",
    "melding-posterior",
]
EXACT_TIMES, SURVIVED = [35, 62, 88, 104, 131, 170, 215], [(150, None), (250, None), (250, None)]
CENSORED = [*EXACT_TIMES, *SURVIVED, (None, 40), (50, 100), (120, 180)]
_CENSORED_PRIORS = {
    "exponential": {"rate": ("gamma", 1, 100)},
    "weibull": {"shape": ("uniform", 0.5, 5), "scale": ("uniform", 50, 500)},
    "lognormal": {"mu": ("normal", 5, 1), "sigma": ("uniform", 0.1, 3)},
}


def one_part(part, times=(), **more):
    model = rb.add_node(rb.Model(), "X", part)
    return rb.add_lifetimes(model, [{"X": time} for time in times], **more) if times else model


def case_model(case):
    if case.startswith("censored-"):
        law = case.removeprefix("censored-")
        priors = {key: rb.uncertain(*p, name=key) for key, p in _CENSORED_PRIORS[law].items()}
        return one_part(rb.Timed(law, **priors), CENSORED)
    if case == "experts-none":
        return remove_data(rb.load("example:experts"), "Experts’ rates")
    if case == "melding-prior":
        model = rb.load("example:melding-posterior")
        return replace(model, data=model.prior_data)
    if case == "multilevel-1b":
        return remove_data(rb.load("example:multilevel-1"), "Component 1 tests")
    model = rb.load("example:" + case.removesuffix("-flat"))
    for name in model.nodes.uncertain if case.endswith("-flat") else ():
        doubts = model.nodes[name].definition.uncertainty
        for row in range(len(doubts.prior_of)):
            model = rb.set_prior(model, name, rb.Beta(1, 1), row=row, name=doubts.prior(row).name)
    return model
