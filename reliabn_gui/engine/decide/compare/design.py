"""The posterior of a scenario: changed priors go in before the fit, and new parts after it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.decide.compare.swapping import Swap
from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.learning.fitting import Fitter
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.model.changes import Change, Reassessed, shared_by_name, shared_in
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.limits import DEFAULT_MEMORY_BYTES
from reliabn_gui.model.model import Model
from reliabn_gui.model.values import IntArray
from reliabn_gui.model.wording import listed


@dataclass(frozen=True, eq=False)
class Design:
    fitted: Posterior
    """Of the parts that the data are about."""
    posterior: Posterior
    """With the new parts."""
    moved: IntArray | None = None
    """For each atom of `fitted`, the same in `posterior`; None if those two are one."""
    notes: list[str] = field(default_factory=list)


def design_of(
    present: Posterior,
    changes: Mapping[str, Change],
    memory_limit: int = DEFAULT_MEMORY_BYTES,
    poll: Poll = keep_going,
) -> Design:
    fitted, notes = _refitted(present, changes, memory_limit, poll), list[str]()
    if fitted is not present:
        notes += filter(None, [fitted.warning, *fitted.notes, *fitted.remarks])
        notes += _on_groups(present, changes)
    swapped = {name: each for name, each in changes.items() if not isinstance(each, Reassessed)}
    if not swapped:
        return Design(fitted, fitted, None, notes)
    if fitted.priors.is_dynamic:
        raise ModelError("In a dynamic network only priors can change. Unroll the model first.")
    swap = Swap(fitted.source, swapped)
    atoms = Atoms(swap.nodes, fitted.data.values())
    moved = _moved(fitted.atoms, atoms, swap.old)
    old = set(moved.tolist())
    for atom, real in atoms.reals.items():
        if atom not in old and not old.isdisjoint(real.parents.values()):
            raise ModelError(
                f"The prior of the new {real.meaning} has an argument that the old parts share. "
                "A new part can share a number with them, but not an argument of its prior."
            )
        if atom not in old and real.parameter.laws[0].is_improper:
            raise ModelError(f"The new {real.meaning} has no data, so it needs a proper prior.")
    posterior = fitted.moved_to(swap.nodes, atoms, moved)
    return Design(fitted, posterior, moved, [*notes, *swap.notes])


def _on_groups(present: Posterior, changes: Mapping[str, Change]) -> Iterator[str]:
    source = present.source
    for group, members in source.groups.items():
        own = [changes.get(name) for name in members]
        new = [each for each in own if isinstance(each, Reassessed)]
        new = [each for each in new if each.definition != source[members[0]].definition]
        if 0 < len(new) < len(members):
            yield f"The changed prior holds for all of the group {group}: {listed(members, 4)}."


def _refitted(
    present: Posterior, changes: Mapping[str, Change], memory_limit: int, poll: Poll
) -> Posterior:
    source = present.source
    changed = [
        replace(source.get_node(name), definition=change.definition)
        for name, change in changes.items()
        if isinstance(change, Reassessed) and change.definition != source[name].definition
    ]
    if not changed:
        return present
    known, names = shared_by_name(source), {node.name for node in changed}
    for each in (each for node in changed for each in shared_in(node.definition)):
        users = (
            n for n in source if each.name in {p.name for p in shared_in(source[n].definition)}
        )
        others = [name for name in users if name not in names and not source[name].group]
        if others and known[each.name] != each:
            raise ModelError(
                f"It changes the prior of {each.name}, but not in {listed(others, 4)}, where that "
                "parameter is used too."
            )
    model = Model(nodes=source.replaced(*changed), data=present.data)
    return Fitter().fit(model.nodes, model.data, present.seed, memory_limit, poll)


def _moved(old: Atoms, new: Atoms, holders: Mapping[str, str]) -> IntArray:
    moved = np.full(old.count, -1, np.intp)
    sized = {(each.node, each.row): each for each in new.unknowns if not each.prior}
    for name, numbers in old.of_priors.items():
        for before, after in zip(numbers, new.of_priors[holders.get(name, name)], strict=True):
            moved[old.unknowns[before].atoms] = new.unknowns[after].atoms
    for each in old.unknowns:
        if not each.prior and each.row >= 0:
            moved[each.atoms] = sized[holders.get(each.node, each.node), each.row].atoms

    def follow(before: Mapping[str, int], after: Mapping[str, int]) -> None:
        for key, atom in before.items():
            moved[atom] = after[key]
            follow(old.reals[atom].parents, new.reals[after[key]].parents)

    for name, slots in old.of_parts.items():
        follow(slots, new.of_parts[holders.get(name, name)])
    follow(old.of_experts, new.of_experts)
    return moved
