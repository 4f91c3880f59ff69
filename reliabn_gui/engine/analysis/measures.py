"""The measures of importance, from the top event's probability with each node forced."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.model.life.units import format_amount
from reliabn_gui.model.nodes import Node
from reliabn_gui.model.numbers import format_probability, telling_digits
from reliabn_gui.model.values import FloatArray


class Measure(NamedTuple):
    title: str
    meaning: str
    neutral: float = 0.0
    """Its value for a node that does not matter."""


MEASURES = {
    "birnbaum": Measure(
        "Birnbaum", "The top event’s probability with the node failed, less that with it working."
    ),
    "criticality": Measure(
        "Criticality", "The share of the top event’s probability that goes if the node never fails."
    ),
    "fussell_vesely": Measure(
        "Fussell–Vesely",
        "Given the top event, the probability that a minimal cut set with the node has occurred.",
    ),
    "raw": Measure(
        "RAW",
        "Risk achievement worth: by what factor the top event grows if the node has failed.",
        1,
    ),
    "rrw": Measure(
        "RRW",
        "Risk reduction worth: by what factor the top event shrinks if the node never fails.",
        1,
    ),
    "diagnostic": Measure(
        "Diagnostic", "Given the top event, the probability that the node has failed."
    ),
}
FUSSELL_VESELY = "fussell_vesely"
OWN = "probability"
"""Not a measure: the node's own probability of failure, given the evidence."""

_ROUNDING = 2e-14
_SHOWN = 1e4
"""A difference of less than this many times its rounding has fewer digits than are shown."""


def format_measure(key: str, value: float, digits: int) -> str:
    if 0 <= value <= 1 and not (key in MEASURES and MEASURES[key].neutral):
        # Rounding leaves a certainty a little short of 1.
        return format_probability(round(value, 12) if value > 0.5 else value, digits)
    return format_amount(value, digits)


def format_ends(key: str, low: float, high: float) -> str:
    """With more digits if the ends would otherwise look alike."""
    digits, link = telling_digits(low, high, 2), " to " if low < 0 else " – "
    return format_measure(key, low, digits) + link + format_measure(key, high, digits)


class Passes(NamedTuple):
    """Logs of probabilities with the evidence, as (top failed or working, node's state, item)."""

    joint: FloatArray
    """That the node is in the state."""
    forced: FloatArray
    """With the node forced to the state."""

    def averaged(self, log_weights: FloatArray) -> "Passes":
        with np.errstate(invalid="ignore"):
            return Passes(
                *(np.logaddexp.reduce(each + log_weights, -1)[..., None] for each in self)
            )


def measures(passes: Passes, nodes: Sequence[Node]) -> dict[str, FloatArray]:
    """As (node, item), for passes that have the states of these nodes. NaN where undefined."""
    failing = np.concatenate([node.failing for node in nodes])[:, None]
    starts = np.cumsum([0, *(len(node.states) for node in nodes[:-1])])
    owners = np.repeat(np.arange(len(nodes)), [len(node.states) for node in nodes])

    def total(values: FloatArray) -> FloatArray:
        return np.add.reduceat(values, starts, axis=-2)

    with np.errstate(all="ignore"):
        joint = np.exp(
            passes.joint
            - np.logaddexp.reduce(np.logaddexp.reduceat(passes.joint, starts, axis=1))[owners]
        )
        forced = np.exp(passes.forced - np.logaddexp.reduce(passes.forced))
        beliefs, top = joint.sum(axis=0), total(joint)

        def forced_to(states: FloatArray) -> FloatArray:
            """Several states count as they are believed, or else alike."""
            states = states & ~np.isnan(forced[0])
            weights = np.where(total(beliefs * states)[owners] > 0, beliefs, 1) * states
            return total(np.nan_to_num(forced) * weights) / total(weights)

        failed, working, own = forced_to(failing), forced_to(~failing), total(beliefs * failing)
        birnbaum, reduction = _difference(failed, working), _difference(top, working) / top[0]
        # For an independent event the two are equal, and the product keeps its digits.
        product = birnbaum * own / top[0]
        criticality = np.where(np.abs(product - reduction) < 10 * _ROUNDING, product, reduction)
        return {
            OWN: np.minimum(own, 1),
            "birnbaum": birnbaum,
            "criticality": np.where(top[0] > 0, criticality, np.nan),
            "raw": failed[0] / top[0],
            "rrw": top[0] / working[0],
            "diagnostic": total(joint[0] * failing) / top[0],
        }


def _difference(one: FloatArray, other: FloatArray) -> FloatArray:
    """Of probabilities that come with their complements, from the side that keeps its digits."""
    sizes = np.maximum(one, other)
    found = np.where(sizes[0] < sizes[1], one[0] - other[0], other[1] - one[1])
    noise = _ROUNDING * sizes.min(axis=0)
    # The digits that are rounding would otherwise be shown, and would rank equal nodes apart.
    unit = 10 ** np.floor(np.log10(np.maximum(noise, 1e-300)))
    found = np.where(np.abs(found) < _SHOWN * noise, np.round(found / unit) * unit, found)
    return np.where(np.abs(found) <= noise, 0, found)


def note_on_rounding(found: dict[str, FloatArray], probability: float) -> str:
    """If some node matters too little for a difference of probabilities to show it well."""
    noise, sizes = _ROUNDING * min(probability, 1 - probability), np.abs(found["birnbaum"])
    # With a certain event in the tree, a node in a cut set may truly not matter.
    is_lost = (sizes == 0) & (found[FUSSELL_VESELY] > 0) & (found[FUSSELL_VESELY] < _ROUNDING)
    if not (is_lost | ((sizes > 0) & (sizes < _SHOWN * noise))).any():
        return ""
    return (
        f"Birnbaum values below {format_probability(_SHOWN * noise, 1)} have few digits, and those "
        f"below {format_probability(noise, 1)} count as 0. Their criticality does likewise."
    )
