"""Suggested arcs, dotted over the real ones."""

from collections.abc import Iterable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGraphicsScene

from reliabn_gui.view.canvas.arc_item import ArcItem
from reliabn_gui.view.canvas.marks import Proposal
from reliabn_gui.view.canvas.node_item import NodeItem
from reliabn_gui.view.theme import Theme


def drawn_proposals(
    layer: QGraphicsScene,
    proposals: Iterable[Proposal],
    nodes: Mapping[str, NodeItem],
    theme: Theme,
) -> list[ArcItem]:
    items = []
    for parent, child, role, is_picked in proposals:
        if parent in nodes and child in nodes:
            layer.addItem(item := ArcItem())
            item.join(nodes[parent].card(), nodes[child].card())
            item.set_style(getattr(theme, role), strong=True, far=False)
            pen = item.pen()
            pen.setStyle(Qt.PenStyle.SolidLine if is_picked else Qt.PenStyle.DotLine)
            pen.setCosmetic(True)  # to be seen from afar
            pen.setWidthF(2.5 if is_picked else 1.6)
            item.setPen(pen)
            items.append(item)
    return items
