"""Placing nodes: layered layout, alignment and even spacing."""

import graphlib
import itertools
import math
from collections.abc import Mapping
from typing import Literal

import numpy as np
from PySide6.QtCore import QRectF

from reliabn_gui.model.diagram import Place
from reliabn_gui.model.edits.diagram import Key, place, place_of, set_folded, set_view
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.view.canvas.face import face_of
from reliabn_gui.view.canvas.note_item import note_size
from reliabn_gui.view.tree.outline import Outline, is_fault_tree

Size = tuple[float, float]
Edge = Literal["left", "centre", "right", "top", "middle", "bottom"]

GRID = 10
_GAP_ACROSS, _GAP_DOWN, _GAP_BETWEEN_PARTS = 30, 56, 60
_MOST_SPREAD, _MOST_TO_FIT_IN = 4, 50
# Swapping neighbours to save crossings is quadratic, and takes minutes on large networks.
_MOST_ARCS_TO_POLISH = 150
# So does routing arcs through more layers than this in all, as in a large fault tree.
_MOST_LAYERS_CROSSED = 5000


def snapped(value: float) -> float:
    return float(GRID * round(value / GRID))


def size_of(model: Model, key: Key) -> Size:
    if isinstance(key, int):
        return note_size(model.diagram.notes[key].text)
    face = face_of(model, key)
    return face.width, face.height


def box_of(model: Model, key: Key) -> QRectF:
    corner = place_of(model, key)
    return QRectF(corner.x, corner.y, *size_of(model, key))


def arranged(model: Model) -> Model:
    """Lay all nodes out in layers, causes above effects, with the notes beside them."""
    sizes = {name: size_of(model, name) for name in model.nodes}
    parts = sorted(_layered_parts(model, sizes), key=len, reverse=True)
    extents = [_extent(part, sizes) for part in parts]
    area = sum((w + _GAP_BETWEEN_PARTS) * (h + _GAP_BETWEEN_PARTS) for w, h in extents)
    shelf = max([math.sqrt(2 * area), *(width for width, _ in extents)])
    places: dict[Key, Place] = {}
    x = y = bottom = right = 0.0
    for part, (width, height) in zip(parts, extents, strict=True):
        if x + width > shelf:
            x, y = 0.0, bottom + _GAP_BETWEEN_PARTS
        places |= {name: Place(snapped(x + at.x), snapped(y + at.y)) for name, at in part.items()}
        x, bottom = x + width + _GAP_BETWEEN_PARTS, max(bottom, y + height)
        right = max(right, x)
    y = 0.0
    for index in range(len(model.diagram.notes)):
        places[index] = Place(snapped(right), snapped(y))
        y += size_of(model, index)[1] + _GAP_ACROSS
    return place(model, places)


def ready_to_draw(model: Model, foreign: bool) -> tuple[Model, list[str]]:
    """Prepare the view that a model opens in: the tree, if it is all gates and has no layout."""
    diagram = model.diagram
    if diagram.is_tree or (not (diagram.view or diagram.places) and is_fault_tree(model.nodes)):
        return as_tree(model), []
    return with_places(model, foreign)


def as_tree(model: Model) -> Model:
    if model.diagram.folded is None:
        model = set_folded(model, Outline(model.nodes, model.diagram.top).first_folds())
    return set_view(model, "tree")


def as_network(model: Model) -> Model:
    """Nodes that were added in the tree get free places, and the others keep theirs."""
    model, places = set_view(model, "network"), model.diagram.places
    missing = [name for name in model.nodes if name not in places]
    if len(missing) > min(len(places), _MOST_TO_FIT_IN):
        return arranged(model)
    taken = [box_of(model, key) for key in (*places, *range(len(model.diagram.notes)))]
    for name in missing:
        box = QRectF(0, 0, *size_of(model, name))
        if gates := [each for each in model.nodes.children[name] if each in model.diagram.places]:
            below = model.diagram.places[gates[0]]
            box.moveTo(snapped(below.x), snapped(below.y - box.height() - _GAP_DOWN))
        while any(map(box.adjusted(-GRID, -GRID, GRID, GRID).intersects, taken)):
            box.translate(_GAP_ACROSS, 0)
        taken.append(box)
        model = place(model, {name: Place(box.x(), box.y())})
    return model


def with_places(model: Model, foreign: bool) -> tuple[Model, list[str]]:
    """Give every node a place. Positions made for another tool's smaller nodes are spread out."""
    places = model.diagram.places
    if any(name not in places for name in model.nodes):
        partly = ["Only some nodes had positions, so all were laid out afresh."] if places else []
        return arranged(model), partly
    spread = _spread_needed(model) if foreign else 1
    if spread > _MOST_SPREAD:
        return arranged(model), [
            "The nodes overlapped at their positions, and were laid out afresh."
        ]
    if spread > 1:
        model = place(
            model,
            {n: Place(snapped(p.x * spread), snapped(p.y * spread)) for n, p in places.items()},
        )
    return model, []


def aligned(model: Model, keys: tuple[Key, ...], edge: Edge) -> Model:
    across = edge in ("left", "centre", "right")
    share = {"left": 0, "top": 0, "centre": 0.5, "middle": 0.5, "right": 1, "bottom": 1}[edge]
    spans = _spans(model, keys, across)
    low = min(start for start, _ in spans.values())
    high = max(start + length for start, length in spans.values())
    line = low + share * (high - low)
    return _moved_to(model, {key: line - share * size for key, (_, size) in spans.items()}, across)


def distributed(model: Model, keys: tuple[Key, ...], across: bool) -> Model:
    """Make the gaps equal, between the first and the last if there is room."""
    spans = dict(sorted(_spans(model, keys, across).items(), key=lambda item: item[1]))
    position = min(start for start, _ in spans.values())
    room = max(start + length for start, length in spans.values()) - position
    gap = max((room - sum(length for _, length in spans.values())) / (len(keys) - 1), GRID)
    starts = {}
    for key, (_, length) in spans.items():
        starts[key] = position
        position += length + gap
    return _moved_to(model, starts, across)


def _spans(model: Model, keys: tuple[Key, ...], across: bool) -> dict[Key, tuple[float, float]]:
    boxes = {key: box_of(model, key) for key in keys}
    return {k: (b.x(), b.width()) if across else (b.y(), b.height()) for k, b in boxes.items()}


def _moved_to(model: Model, starts: Mapping[Key, float], across: bool) -> Model:
    old = {key: place_of(model, key) for key in starts}
    return place(
        model, {k: Place(s, old[k].y) if across else Place(old[k].x, s) for k, s in starts.items()}
    )


def _spread_needed(model: Model) -> float:
    """The factor on all positions at which no two nodes overlap."""
    boxes = np.array([box_of(model, name).getRect() for name in model.nodes]).reshape(-1, 4)
    needed = 0.0
    for index, box in enumerate(boxes):
        others = boxes[:index]
        offsets = others[:, :2] - box[:2]
        sizes = np.where(offsets > 0, box[2:], others[:, 2:])
        with np.errstate(divide="ignore"):
            needed = max(needed, (sizes / np.abs(offsets)).min(axis=1).max(initial=0))
    return 1 if needed <= 1 else 1.25 * needed


def _layered_parts(model: Model, sizes: Mapping[str, Size]) -> list[dict[str, Place]]:
    """Each connected part, with its top left corner at the origin."""
    from fast_sugiyama import from_edges

    names = list(model.nodes)
    number = {name: index for index, name in enumerate(names)}
    arcs = [(number[parent], number[child]) for parent, child in model.nodes.arcs()]
    parts = []
    if arcs:
        spacing = float(np.median([width for width, _ in sizes.values()])) + _GAP_ACROSS
        heights = _heights(model.nodes)
        if sum(heights[p] - heights[c] for p, c in model.nodes.arcs()) > _MOST_LAYERS_CROSSED:
            return [_stacked(_plain_layers(model.nodes, heights, spacing), sizes)]
        layouts = from_edges(
            arcs,
            vertex_spacing=int(spacing),
            dummy_vertices=True,
            dummy_size=0.15,
            transpose=len(arcs) <= _MOST_ARCS_TO_POLISH,
        )
        linked = {end for arc in arcs for end in arc}
        for positions, *_ in layouts:
            centres = {names[int(n)]: at for n, at in positions if n in linked}
            parts.append(_stacked(centres, sizes))
    placed = {name for part in parts for name in part}
    return parts + [{name: Place(0, 0)} for name in names if name not in placed]


def _heights(nodes: Nodes) -> dict[str, int]:
    """The longest way from each node to one without children."""
    heights: dict[str, int] = {}
    for name in graphlib.TopologicalSorter(nodes.children).static_order():
        heights[name] = max((heights[child] + 1 for child in nodes.children[name]), default=0)
    return heights


def _plain_layers(
    nodes: Nodes, heights: Mapping[str, int], spacing: float
) -> dict[str, tuple[float, float]]:
    """Evenly filled layers, each in the order of its nodes' children."""
    centres: dict[str, tuple[float, float]] = {}

    def wanted(name: str) -> float:
        children = nodes.children[name]
        return sum(centres[child][0] for child in children) / max(len(children), 1)

    for height, names in itertools.groupby(
        sorted(nodes, key=heights.__getitem__), heights.__getitem__
    ):
        layer = sorted(names, key=wanted)
        centres |= {n: ((i - len(layer) / 2) * spacing, height) for i, n in enumerate(layer)}
    return centres


def _stacked(
    centres: Mapping[str, tuple[float, float]], sizes: Mapping[str, Size]
) -> dict[str, Place]:
    """Turn points in layers into places for boxes of unequal size."""
    ordered = sorted(centres, key=lambda name: (-centres[name][1], centres[name][0]))
    layers = [list(layer) for _, layer in itertools.groupby(ordered, lambda name: centres[name][1])]
    # Arcs across a wide layer would otherwise run nearly flat.
    gap = _GAP_DOWN + min(6 * max(0, max(map(len, layers)) - 5), 200)
    corners: dict[str, tuple[float, float]] = {}
    y = 0.0
    for layer in layers:
        wanted = [centres[name][0] - sizes[name][0] / 2 for name in layer]
        lefts, free = [], -math.inf
        for name, left in zip(layer, wanted, strict=True):
            lefts.append(max(left, free))
            free = lefts[-1] + sizes[name][0] + _GAP_ACROSS
        drift = (sum(lefts) - sum(wanted)) / len(layer)
        corners |= {name: (left - drift, y) for name, left in zip(layer, lefts, strict=True)}
        y += max(sizes[name][1] for name in layer) + gap
    origin = min(x for x, _ in corners.values())
    return {name: Place(x - origin, y) for name, (x, y) in corners.items()}


def _extent(part: Mapping[str, Place], sizes: Mapping[str, Size]) -> Size:
    return (
        max(at.x + sizes[name][0] for name, at in part.items()),
        max(at.y + sizes[name][1] for name, at in part.items()),
    )
