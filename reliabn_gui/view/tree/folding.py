"""Which gates are folded: those that the model says, less those opened to show something."""

from collections.abc import Collection, Iterable

from reliabn_gui.model.model import Model
from reliabn_gui.view.tree.outline import Outline, failing_with


class Folding:
    """Selecting and lighting unfold gates without an edit, so they never cost a Redo."""

    def __init__(self, model: Model, events: frozenset[str] = frozenset()) -> None:
        self._model, self._events = model, events
        self._for_selection: set[str] = set()
        self._read()

    def follow(self, model: Model, events: frozenset[str]) -> None:
        old, self._model = self._model, model
        was_lit, self._events = self._events, events
        if old.nodes is not model.nodes or (old.diagram.top, was_lit) != (
            model.diagram.top,
            events,
        ):
            self._read()

    @property
    def folded(self) -> frozenset[str]:
        return self._saved - self._for_selection - self._for_light

    def open_to(self, names: Iterable[str]) -> None:
        self._for_selection |= self.outline.above(names) & self._saved

    def settled(self, gates: Collection[str], fold: bool) -> frozenset[str]:
        """What to save when the user folds or unfolds gates, with all else staying as it looks."""
        kept, self._for_selection = self._saved - self._for_selection, set()
        if not fold:
            return kept.difference(gates)
        self._for_light.difference_update(gates)
        return kept.union(gates)

    @property
    def _saved(self) -> frozenset[str]:
        return self._model.diagram.folded or frozenset()

    def _read(self) -> None:
        self.lit = failing_with(self._model.nodes, self._events)
        self.outline = Outline(self._model.nodes, self._model.diagram.top, self.lit)
        self._for_light = self.outline.above(self._events)
