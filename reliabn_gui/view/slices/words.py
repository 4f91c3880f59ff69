"""What the beliefs of one slice rest on, and what an edit did to the slices."""

from collections.abc import Iterable

from reliabn_gui.engine.beliefs import Beliefs
from reliabn_gui.engine.slices.prognosis import last_observed
from reliabn_gui.model.definitions.damage import DAMAGE
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.model import Model
from reliabn_gui.model.wording import listed


def outlook(beliefs: Beliefs) -> str:
    """Smoothed, filtered or predicted. A forced state is no observation, and does not count."""
    slicing = beliefs.settings.slicing
    last = last_observed(beliefs.posterior.priors, beliefs.settings, beliefs.evidence)
    if last > slicing.shown:
        return "smoothed: later findings count too"
    if last == slicing.shown:
        return "filtered: given the findings so far"
    return "predicted from earlier findings" if last >= 0 else "predicted"


def slice_caption(beliefs: Beliefs) -> str:
    """Empty for an ordinary network."""
    is_dynamic = beliefs.posterior.priors.is_dynamic
    return f"At {beliefs.moment}, {outlook(beliefs)}." if is_dynamic else ""


def arc_key(model: Model) -> str:
    name = model.settings.slicing.name
    if model.diagram.is_tree:
        return f"Arcs from the previous {name} are not drawn."
    return f"t−1: the previous {name}."


def in_order(model: Model, keys: Iterable[str]) -> list[str]:
    """The keys, slice by slice with the static nodes first."""
    numbers = {key: model.locate(key)[1] for key in keys}
    return sorted(numbers, key=lambda key: -1 if numbers[key] is None else numbers[key] or 0)


def lost_findings(before: Model, after: Model) -> list[str]:
    """In words, those that an edit took from nodes which are still there."""
    lost = []
    for key, finding in before.evidence.items():
        name = before.locate(key)[0].name
        has_moved = key == before.key(name) and name in after.shown_evidence
        if name in after.nodes and key not in after.evidence and not has_moved:
            lost.append(finding.describe(key))
    return lost


def slice_changes(before: Model, after: Model) -> list[str]:
    """Sentences on the nodes that gained their first arc between slices, or lost their last."""
    slicing, told, single = after.settings.slicing, [], []
    if after.nodes.is_dynamic and not before.nodes.is_dynamic:
        told.append(
            f"The network now repeats for each {slicing.name}, from 0 to {slicing.count - 1:,}: "
            "the toolbar’s slider picks the one that is shown."
        )
        if before.evidence.keys() - after.evidence.keys():
            told.append(f"The findings are now those of {slicing.name} {slicing.shown:,}.")
    for name, old in before.nodes.items():
        if (new := after.nodes.get(name)) is None:
            continue
        if new.previous and not isinstance(old.definition, Table):
            told.append(
                f"{name} has become a table, as only a table can depend on the previous slice. "
                "Its later slices take the new arc as a further input."
            )
        elif new.previous and not old.previous:
            told.append(f"{name} now has one table for the first slice, and one for the rest.")
        elif old.previous and not new.previous:
            single.append(name)
        if old.definition.kind == DAMAGE and name not in new.previous:
            told.append(f"{name} is no longer a damage index.")
    if single:
        told.append(
            f"The first slice’s table of {listed(single, 5)} went with the last arc from the "
            "previous slice; that of the later slices stays."
        )
    if single and not after.nodes.is_dynamic:
        told.append("The network is an ordinary one again.")
    return told
