"""Which event the questions are about. It is neither saved nor undone."""

from PySide6.QtCore import QObject, Signal

from reliabn_gui.engine.decide.target import Target, targets_of, usual_target
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.view.document import Document
from reliabn_gui.view.widgets import DropDown

_LEAST_WIDTH, _MOST_WIDTH, _LIST_WIDTH = 90, 220, 260


class TargetChoice(QObject):
    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._chosen: Target | None = None
        self._listed: tuple[Nodes, list[Target]] = (Nodes(), [])
        document.opened.connect(lambda: self.choose(None))

    @property
    def candidates(self) -> list[Target]:
        """The usual one, the other ends of the network, and the rest by name."""
        if (nodes := self._document.model.nodes) is not self._listed[0]:
            names = sorted(nodes, key=lambda name: (bool(nodes.children[name]), name.casefold()))
            found = [target for name in names for target in targets_of(nodes[name])]
            self._listed = (
                nodes,
                list(dict.fromkeys([usual_target(nodes), *found] if found else [])),
            )
        return self._listed[1]

    @property
    def target(self) -> Target | None:
        candidates = self.candidates
        return self._chosen if self._chosen in candidates else next(iter(candidates), None)

    def choose(self, target: Target | None) -> None:
        self._chosen = target
        self.changed.emit()


class TargetChooser(DropDown):
    def __init__(self, choice: TargetChoice) -> None:
        super().__init__()
        self._choice, self._listed = choice, list[Target]()
        self.setAccessibleName("Target")
        self.setToolTip("The event whose probability the question is about.")
        self.setSizeAdjustPolicy(DropDown.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(14)
        self.setMinimumWidth(_LEAST_WIDTH)
        self.setMaximumWidth(_MOST_WIDTH)
        self.setMaxVisibleItems(18)
        self.view().setMinimumWidth(_LIST_WIDTH)
        self.activated.connect(lambda place: choice.choose(self._listed[place]))

    def refresh(self) -> None:
        if (candidates := self._choice.candidates) != self._listed:
            self._listed = candidates
            self.clear()
            self.addItems([each.event for each in candidates])
        if target := self._choice.target:
            self.setCurrentIndex(candidates.index(target))
