"""The functions of the Python interface that join several layers."""

import os
import warnings
from collections.abc import Mapping

from reliabn_gui.engine.relevance import prior_of
from reliabn_gui.formats import registry
from reliabn_gui.model.edits import arcs, nodes
from reliabn_gui.model.model import Model


class FileWarning(UserWarning):
    """Reading or writing a file skipped, normalised or lost something."""


def load(source: str | os.PathLike[str]) -> Model:
    """Read a model from a file of any supported format, gzipped or not, or from "example:NAME"."""
    loaded = registry.load(source)
    for note in loaded.notes:
        warnings.warn(f"{source}: {note}", FileWarning, stacklevel=2)
    return loaded.model


def save(model: Model, path: str | os.PathLike[str]) -> None:
    """Write a model, atomically, in the format that the file's extension names."""
    for loss in registry.save(model, path):
        warnings.warn(f"{path}: {loss}", FileWarning, stacklevel=2)


def remove_arc(model: Model, parent: str, child: str, *, keep: str | None = None) -> Model:
    """Remove an arc.

    The child's table keeps its rows for the parent's state `keep`, or else is averaged with the
    parent's probabilities before evidence. A gate just loses the input.
    """
    return arcs.remove_arc(model, parent, child, _resolver(model, {parent: keep}))


def remove_node(model: Model, name: str, *, keep: str | None = None) -> Model:
    """Remove a node. Its children are treated as by `remove_arc`."""
    return nodes.remove_nodes(model, [name], _resolver(model, {name: keep}))


def _resolver(model: Model, kept: Mapping[str, str | None]) -> arcs.Resolve:
    return lambda parent: kept[parent] or prior_of(model.nodes, parent)
