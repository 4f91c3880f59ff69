"""The standard shapes of a fault tree. Each hangs from the origin, and is `HEIGHT` tall."""

import functools
from typing import Literal, NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainterPath, QPolygonF

from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.house import House
from reliabn_gui.model.definitions.ordered import COLD, HOT, WARM, OrderDependent
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.wording import counted

HEIGHT = 34
_HALF = 19
_OR_HOLLOW = 6

Shape = Literal[
    "and", "or", "xor", "not", "event", "house", "transfer", "other", "pand", "spare", "seq", "fdep"
]


class Symbol(NamedTuple):
    shape: Shape
    text: str
    meaning: str


TRANSFER = Symbol("transfer", "", "Transfer: the gate’s inputs are drawn elsewhere.")
_GATE_SHAPES: dict[str, Shape] = {"and": "and", "xor": "xor", "not": "not"}
_ORDERED: dict[str, tuple[Shape, str]] = {
    "pand": ("pand", "PAND"),
    COLD: ("spare", "CSP"),
    WARM: ("spare", "WSP"),
    HOT: ("spare", "HSP"),
    "sequence": ("seq", "SEQ"),
    "dependency": ("fdep", "FDEP"),
}


def symbol_of(nodes: Nodes, name: str) -> Symbol:
    node = nodes[name]
    definition = node.definition
    if isinstance(definition, Gate):
        text = f"{definition.k}/{len(node.parents)}" if definition.k else definition.logic.upper()
        shape = _GATE_SHAPES.get(definition.logic, "or")
        return Symbol(shape, text, definition.explanation(nodes.family(name)))
    if isinstance(definition, OrderDependent):
        return Symbol(*_ORDERED[definition.kind], definition.explanation(nodes.family(name)))
    if isinstance(definition, House):
        text = "true" if definition.occurs else "false"
        return Symbol("house", text, f"House event, set to {text}.")
    if node.parents:
        caption = definition.caption(nodes.family(name))
        return Symbol("other", caption, f"Not a fault-tree gate: {caption}.")
    if sorted(node.failing) != [False, True]:
        meaning = "Not a basic event, which has one working and one failure state."
        return Symbol("other", counted(len(node.states), "state"), meaning)
    uses = len(nodes.children[name])
    if uses > 1:
        return Symbol("event", f"×{uses}", f"Repeated event: one event, under {uses} gates.")
    return Symbol("event", "", "Basic event.")


class Drawing(NamedTuple):
    path: QPainterPath
    text_at: float
    """The height of the text's middle."""
    text_width: float
    foot: float
    """Where the line to the inputs leaves."""
    text_shift: float = 0.0


@functools.cache
def drawing_of(shape: Shape) -> Drawing:
    path = QPainterPath()
    match shape:
        case "and":
            path.moveTo(-_HALF, HEIGHT)
            path.arcTo(QRectF(-_HALF, 0, 2 * _HALF, 2 * _HALF), 180, -180)
            path.lineTo(_HALF, HEIGHT)
            path.closeSubpath()
            return Drawing(path, 20, 32, HEIGHT)
        case "pand":
            path = QPainterPath(drawing_of("and").path)
            _stroke(path, (-_HALF, HEIGHT - 6), (_HALF, HEIGHT - 6))
            return Drawing(path, 18.5, 31, HEIGHT)
        case "spare":  # the primary's bay, and a rack of spares
            path.addRect(QRectF(-22, 0, 44, HEIGHT))
            _stroke(path, (-22, 21), (22, 21))
            for x in (-4, 5, 14):
                _stroke(path, (x, 21), (x, HEIGHT))
            return Drawing(path, 11, 38, HEIGHT)
        case "seq":
            path.addRect(QRectF(-22, 0, 44, HEIGHT))
            _stroke(path, (-14, 25), (14, 25))
            _stroke(path, (9, 21), (14, 25), (9, 29))
            return Drawing(path, 11, 38, HEIGHT)
        case "fdep":  # the trigger enters at the point
            path = _polygon((-14, 0), (24, 0), (24, HEIGHT), (-14, HEIGHT), (-26, HEIGHT / 2))
            _stroke(path, (-14, 0), (-14, HEIGHT))
            return Drawing(path, HEIGHT / 2, 33, HEIGHT, 5)
        case "or":
            return Drawing(_shield(HEIGHT), 18, 27, HEIGHT - _OR_HOLLOW)
        case "xor":
            path = _shield(HEIGHT - 4)
            path.moveTo(-_HALF, HEIGHT + 1)
            # There and back, so that it encloses nothing to fill.
            for end in (_HALF, -_HALF):
                path.quadTo(0, HEIGHT + 1 - 2 * _OR_HOLLOW, end, HEIGHT + 1)
            return Drawing(path, 16.5, 26, HEIGHT + 1 - _OR_HOLLOW)
        case "not":
            path = _polygon((0, 8), (23, HEIGHT), (-23, HEIGHT))
            path.addEllipse(QPointF(0, 4), 4, 4)
            return Drawing(path, 27.5, 22, HEIGHT)
        case "event":
            path.addEllipse(QPointF(0, HEIGHT / 2), HEIGHT / 2, HEIGHT / 2)
            return Drawing(path, HEIGHT / 2, 28, HEIGHT)
        case "house":
            path = _polygon((0, 0), (17, 13), (17, HEIGHT), (-17, HEIGHT), (-17, 13))
            return Drawing(path, 22, 30, HEIGHT)
        case "transfer":
            return Drawing(_polygon((0, 0), (_HALF, HEIGHT), (-_HALF, HEIGHT)), 24, 20, HEIGHT)
    path.addRoundedRect(QRectF(-34, 0, 68, HEIGHT - 6), 7, 7)
    return Drawing(path, HEIGHT / 2 - 3, 62, HEIGHT - 6)


@functools.cache
def transfer_out() -> QPainterPath:
    """The small triangle beside a gate that transfers lead to."""
    path = _polygon((-32, -5), (-25, 7), (-39, 7))
    path.moveTo(-31, -3.5)
    path.lineTo(0, -3.5)
    return path


def _shield(height: float) -> QPainterPath:
    path = QPainterPath(QPointF(-_HALF, height))
    path.cubicTo(-_HALF, height * 0.5, -_HALF + 2, height * 0.22, 0, 0)
    path.cubicTo(_HALF - 2, height * 0.22, _HALF, height * 0.5, _HALF, height)
    path.quadTo(0, height - 2 * _OR_HOLLOW, -_HALF, height)
    path.closeSubpath()
    return path


def _stroke(path: QPainterPath, *points: tuple[float, float]) -> None:
    """There and back, so that it encloses nothing to fill."""
    path.moveTo(*points[0])
    for point in (*points[1:], *points[-2::-1]):
        path.lineTo(*point)


def _polygon(*corners: tuple[float, float]) -> QPainterPath:
    path = QPainterPath()
    path.addPolygon(QPolygonF([QPointF(x, y) for x, y in corners]))
    path.closeSubpath()
    return path
