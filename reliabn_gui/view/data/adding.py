"""Putting data sets into the open model, and seeing to it that they have something to teach."""

from collections.abc import Iterable, Mapping, Sequence

from reliabn_gui.engine.ordered.data import why_no_data
from reliabn_gui.model.data.base import DataSet
from reliabn_gui.model.edits.data import add_data, blank_tables, exact_parts, start_from
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.wording import listed
from reliabn_gui.view.workspace import Edit, Message, Workspace


def idle_advice(nodes: Nodes, observed: Iterable[str]) -> str:
    if not (parts := exact_parts(nodes, observed)):
        return ""
    return (
        f"The numbers of {listed(parts, 3)} are all exact, so data teach them nothing. Select "
        f"{'each' if parts[1:] else 'the'} part, and press Elicit… beside a number "
        "to give it a prior."
    )


def takes_data(workspace: Workspace, name: str) -> bool:
    """If not, it says why, before anything is typed in vain."""
    if refusal := why_no_data(workspace.model.nodes, name):
        workspace.say(Message(refusal, "error"))
    return not refusal


def edit_data(workspace: Workspace, label: str, edit: Edit, notes: Sequence[str] = ()) -> bool:
    """Placeholders behind newly observed nodes become "nothing known", in the same step."""
    before, said = workspace.model, list(notes)

    def with_priors(model: Model) -> Model:
        model = edit(model)
        changed = (data for name, data in model.data.items() if before.data.get(name) is not data)
        if blank := blank_tables(model, (name for data in changed for name in data.observed)):
            said.append(f"The rows not yet assessed in {listed(blank)} start from a uniform prior.")
        return start_from(model, blank, "uniform", blank_only=True)

    done = workspace.edit(label, with_priors)
    if done and said:
        workspace.say(Message("\n".join(said)))
    return done


def add_sets(
    workspace: Workspace, label: str, sets: Mapping[str, DataSet], notes: Sequence[str] = ()
) -> None:
    """And show the last of them."""
    twins = [
        f"The data set {name!r} is just the same as the new one; both are counted."
        for name, old in workspace.model.included_data.items()
        if old in sets.values()
    ]
    observed = (name for data in sets.values() for name in data.observed)
    said = [*twins, *filter(None, [idle_advice(workspace.model.nodes, observed)]), *notes]
    if edit_data(workspace, label, lambda model: add_data(model, sets), said):
        workspace.data_wanted.emit(list(workspace.model.data)[-1], 0)
