"""Entering findings, and keeping sets of them as scenarios.

In a dynamic network, a node's name stands for it in the slice that is shown.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

from reliabn_gui.model.edits.changes import lost_change
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.findings import Finding, FindingLike, Forced, RuledOut, as_finding
from reliabn_gui.model.model import Model, Scenario


def set_finding(model: Model, name: str, finding: Finding) -> Model:
    is_checked = isinstance(finding, Forced) and model.nodes.ordered
    if is_checked and (refusal := model.nodes.ordering.why_not_forced(name)):
        raise ModelError(refusal)
    return replace(model, evidence={**model.evidence, model.key(name): finding})


def retract(model: Model, names: Collection[str]) -> Model:
    gone = set(map(model.key, names))
    kept = {key: finding for key, finding in model.evidence.items() if key not in gone}
    return replace(model, evidence=kept)


def toggle_finding(model: Model, name: str, finding: Finding) -> Model:
    if model.evidence.get(model.key(name)) == finding:
        return retract(model, [name])
    return set_finding(model, name, finding)


def toggle_ruled_out(model: Model, name: str, state: str) -> Model:
    current = model.evidence.get(model.key(name))
    states = {state} ^ (current.states if isinstance(current, RuledOut) else set())
    return set_finding(model, name, RuledOut(*states)) if states else retract(model, [name])


def set_scenario(model: Model, name: str, evidence: Mapping[str, FindingLike]) -> Model:
    """Keep findings under a name, in place of any that it had. Its design changes stay."""
    findings = {node: as_finding(finding) for node, finding in evidence.items()}
    old = model.scenarios.get(name, Scenario(evidence={}))
    lost = tuple(each for each in old.lost if each.startswith(lost_change("")))
    scenario = Scenario(evidence=findings, changes=old.changes, lost=lost)
    return replace(model, scenarios={**model.scenarios, name: scenario})


def apply_scenario(model: Model, name: str) -> Model:
    return replace(model, evidence=model.get_scenario(name).evidence)


def rename_scenario(model: Model, name: str, new_name: str) -> Model:
    if new_name != name and new_name in model.scenarios:
        raise ModelError(f"Another scenario is already called {new_name!r}.")
    renamed = {new_name if key == name else key: each for key, each in model.scenarios.items()}
    return replace(model, scenarios=renamed)


def remove_scenario(model: Model, name: str) -> Model:
    kept = {key: scenario for key, scenario in model.scenarios.items() if key != name}
    return replace(model, scenarios=kept)
