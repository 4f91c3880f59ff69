"""The published cases of learning, built from the bundled examples."""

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


def case_model(case):
    if case == "multilevel-1b":
        return remove_data(rb.load("example:multilevel-1"), "Component 1 tests")
    model = rb.load("example:" + case.removesuffix("-flat"))
    for name in model.nodes.uncertain if case.endswith("-flat") else ():
        doubts = model.nodes[name].definition.uncertainty
        for row in range(len(doubts.prior_of)):
            model = rb.set_prior(model, name, rb.Beta(1, 1), row=row, name=doubts.prior(row).name)
    return model
