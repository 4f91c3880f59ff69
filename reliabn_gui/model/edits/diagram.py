"""Edits that change only the drawing."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from reliabn_gui.model.diagram import Note, Place, View
from reliabn_gui.model.model import Model

Key = str | int
"""A node's name, or a note's position in the diagram's list."""


def place_of(model: Model, key: Key) -> Place:
    return model.diagram.places[key] if isinstance(key, str) else model.diagram.notes[key].place


def place(model: Model, places: Mapping[Key, Place]) -> Model:
    nodes = {key: new for key, new in places.items() if isinstance(key, str)}
    notes = tuple(
        replace(note, place=places.get(index, note.place))
        for index, note in enumerate(model.diagram.notes)
    )
    diagram = replace(model.diagram, places={**model.diagram.places, **nodes}, notes=notes)
    return replace(model, diagram=diagram)


def move(model: Model, keys: Collection[Key], dx: float, dy: float) -> Model:
    return place(model, {key: place_of(model, key).moved(dx, dy) for key in keys})


def set_compact(model: Model, names: Collection[str], compact: bool) -> Model:
    now = model.diagram.compact
    chosen = now.union(names) if compact else now.difference(names)
    return replace(model, diagram=replace(model.diagram, compact=chosen))


def set_view(model: Model, view: View) -> Model:
    return replace(model, diagram=replace(model.diagram, view=view))


def set_folded(model: Model, names: Collection[str]) -> Model:
    return replace(model, diagram=replace(model.diagram, folded=frozenset(names)))


def set_top(model: Model, name: str | None) -> Model:
    """Have the tree show only what lies below a node, or with None everything."""
    return replace(model, diagram=replace(model.diagram, top=name))


def add_notes(model: Model, *notes: Note) -> Model:
    return _with_notes(model, [*model.diagram.notes, *notes])


def set_note_text(model: Model, index: int, text: str) -> Model:
    notes = list(model.diagram.notes)
    notes[index] = replace(notes[index], text=text)
    return _with_notes(model, notes)


def remove_notes(model: Model, indices: Collection[int]) -> Model:
    notes = enumerate(model.diagram.notes)
    return _with_notes(model, [note for index, note in notes if index not in indices])


def _with_notes(model: Model, notes: list[Note]) -> Model:
    return replace(model, diagram=replace(model.diagram, notes=tuple(notes)))
