"""The scratch model in which a design change is edited, and the changes read back from it."""

from dataclasses import replace

from reliabn_gui.model.changes import Change, Defined, Reassessed, Redesigned, shared_in
from reliabn_gui.model.edits.changes import with_names
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.wording import listed, unused_name


def changes_of(model: Model, scenario: str) -> dict[str, Change]:
    return dict(model.scenarios[scenario].changes) if scenario in model.scenarios else {}


def scratch_for(model: Model, scenario: str, name: str, kind: type[Defined]) -> Model:
    """With the scenario's changes of this kind. A new part starts as the old one, unshared."""
    own = {n: c.definition for n, c in changes_of(model, scenario).items() if isinstance(c, kind)}
    nodes = dict(model.nodes.items())
    if kind is Redesigned:
        old = nodes[name].definition
        own.setdefault(name, with_names(old, {each.name: "" for each in shared_in(old)}))
        nodes = {n: replace(node, group=None) if node.group else node for n, node in nodes.items()}
        for node in [nodes[each] for each in own if any(shared_in(nodes[each].definition))]:
            kept = unused_name(f"Old {node.name}", nodes)  # so that its parameters are on offer
            nodes[kept] = replace(node, name=kept)
    changed = Nodes(nodes.values()).replaced(*(replace(nodes[n], definition=own[n]) for n in own))
    return Model(nodes=changed, settings=model.settings, calibration=model.calibration)


def drafted(
    model: Model, scenario: str, names: list[str], kind: type[Defined], start: Nodes, now: Nodes
) -> dict[str, Change | None]:
    """`names` are the node that was edited, and any that take its definition too."""
    name = names[0]
    if now.keys() != start.keys() or any(
        replace(now[n], definition=node.definition) != node for n, node in start.items()
    ):
        raise ModelError("A design change keeps the inputs of a node, and their order.")
    edited = [n for n in start if now[n].definition != start[n].definition]
    earlier = changes_of(model, scenario)
    if foreign := [
        n
        for n in edited
        if n != name
        and not isinstance(earlier.get(n), kind)
        and (kind is Redesigned or n in earlier)
    ]:
        raise ModelError(
            "A new part can use a shared parameter as it is, but not change it. Give it another "
            "name, or none."
            if kind is Redesigned
            else f"This also changes {listed(foreign, 4)}, which has another change here."
        )
    if kind is Redesigned:
        found: dict[str, Change | None] = {n: Redesigned(now[n].definition) for n in edited}
        return found | dict.fromkeys(names, Redesigned(now[name].definition))
    if not edited and not isinstance(earlier.get(name), Reassessed):
        raise ModelError(f"Nothing has changed yet: edit the numbers or the prior of {name}.")
    return {
        n: Reassessed(now[n].definition) if now[n].definition != model.nodes[n].definition else None
        for n in edited
    }
