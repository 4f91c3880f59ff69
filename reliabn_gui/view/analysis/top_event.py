"""Which node the cut sets and the importance are about. It is neither saved nor undone."""

from PySide6.QtCore import QObject, Qt, Signal

from reliabn_gui.engine.analysis.tops import usual_top
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.view.document import Document
from reliabn_gui.view.text import text_width
from reliabn_gui.view.widgets import DropDown, tooltip

_LEAST_WIDTH, _MOST_WIDTH, _PADDING, _WIDEST_LIST = 76, 220, 44, 600


def can_be_top(node: Node) -> bool:
    return bool(node.parents) and len(set(node.failing)) == 2


class TopEvent(QObject):
    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._chosen = document, ""
        self._nodes = Nodes()
        self._ends: list[str] = []
        self._inner: list[str] = []
        document.opened.connect(lambda: self.choose(""))

    @property
    def candidates(self) -> tuple[list[str], list[str]]:
        """Those that lie under no other, and the rest."""
        if (nodes := self._document.model.nodes) is not self._nodes:
            self._follow_renaming(nodes)
            names = [
                name for name, node in nodes.items() if can_be_top(node) and not nodes.is_dynamic
            ]
            first, others = usual_top(nodes) if names else ("", [])
            self._nodes = nodes
            self._ends = [name for name in (first, *others) if name and nodes[name].parents]
            self._inner = sorted(set(names).difference(self._ends), key=lambda n: (n.casefold(), n))
        return self._ends, self._inner

    @property
    def name(self) -> str | None:
        ends, _ = self.candidates
        if self._nodes.is_dynamic:
            return None
        if self._chosen in self._nodes and can_be_top(self._nodes[self._chosen]):
            return self._chosen
        return next(iter(ends), None)

    def choose(self, name: str) -> None:
        self._chosen = name
        self.changed.emit()

    def _follow_renaming(self, nodes: Nodes) -> None:
        if self._chosen not in nodes and len(nodes) == len(self._nodes):
            new = dict(zip(self._nodes, nodes, strict=True)).get(self._chosen)
            if new and new not in self._nodes:
                self._chosen = new


class TopChooser(DropDown):
    def __init__(self, top: TopEvent, document: Document) -> None:
        super().__init__()
        self._top, self._document = top, document
        self._listed: object = None
        self.setAccessibleName("Top event")
        self.setToolTip("The top event. Any gate can be chosen.")
        self.setSizeAdjustPolicy(DropDown.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumWidth(_LEAST_WIDTH)
        self.setMaxVisibleItems(18)
        self.textActivated.connect(top.choose)

    def refresh(self) -> None:
        ends, inner = self._top.candidates
        names, nodes = [*ends, *inner], self._document.model.nodes
        if (wanted := ([(name, nodes[name].label) for name in names], len(ends))) != self._listed:
            self._listed = wanted
            self.clear()
            self.addItems(names)
            for place, (_, label) in enumerate(wanted[0]):
                if label:
                    self.setItemData(place, tooltip(label), Qt.ItemDataRole.ToolTipRole)
            if inner:
                self.insertSeparator(len(ends))
            widest = int(text_width(max(names, key=len, default=""), 13)) + _PADDING
            self.view().setMinimumWidth(min(widest, _WIDEST_LIST))
            self.setMaximumWidth(min(max(widest, _LEAST_WIDTH), _MOST_WIDTH))
        self.setCurrentText(self._top.name or "")
