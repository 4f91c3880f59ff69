"""Copying part of a model, and pasting it into one."""

import re
from collections.abc import Collection
from dataclasses import replace

from reliabn_gui.model.edits.arcs import Resolve
from reliabn_gui.model.edits.diagram import add_notes, remove_notes
from reliabn_gui.model.edits.nodes import remove_nodes
from reliabn_gui.model.edits.priors import rename_parameter
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.wording import unused_name


def extract(
    model: Model, names: Collection[str], notes: Collection[int], resolve: Resolve
) -> Model:
    """A model of the chosen nodes and notes alone, with the arcs among them."""
    fragment = Model(nodes=model.nodes, diagram=model.diagram)
    fragment = remove_notes(fragment, set(range(len(model.diagram.notes))).difference(notes))
    return remove_nodes(fragment, model.nodes.keys() - set(names), resolve)


def insert(model: Model, fragment: Model, dx: float, dy: float) -> tuple[Model, list[str]]:
    """Add a fragment, shifted and under unused names. Also gives those names."""
    own = model.nodes.parameters
    for name, prior in fragment.nodes.parameters.items():
        if own.get(name, prior) != prior:  # a namesake from another model is another unknown
            fragment = rename_parameter(
                fragment, name, unused_name(name, own | fragment.nodes.parameters)
            )
    taken = set(model.nodes)
    names = {}
    for name in fragment.nodes:
        stem = re.sub(r"(?<=\S) \d+$", "", name)
        names[name] = unused_name(stem, taken | {stem}) if name in taken else name
        taken.add(names[name])
    titles = {node.title for node in model.nodes.values()}
    added = [
        replace(
            node,
            name=names[node.name],
            parents=tuple(names[parent] for parent in node.parents),
            label=node.label and unused_name(node.label, titles),
        )
        for node in fragment.nodes.values()
    ]
    places = {names[name]: place.moved(dx, dy) for name, place in fragment.diagram.places.items()}
    diagram = replace(
        model.diagram,
        places={**model.diagram.places, **places},
        compact=model.diagram.compact.union(names[name] for name in fragment.diagram.compact),
    )
    model = replace(model, nodes=Nodes([*model.nodes.values(), *added]), diagram=diagram)
    notes = (replace(note, place=note.place.moved(dx, dy)) for note in fragment.diagram.notes)
    return add_notes(model, *notes), list(names.values())
