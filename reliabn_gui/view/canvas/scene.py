"""The drawing of a model. It compares snapshots, and touches only the items that changed."""

from collections.abc import Collection, Iterable, Mapping

from PySide6.QtCore import QObject, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QGraphicsItem, QGraphicsScene

from reliabn_gui.engine.beliefs import Beliefs
from reliabn_gui.model.diagram import Place
from reliabn_gui.model.edits.diagram import Key
from reliabn_gui.model.model import Model
from reliabn_gui.view.canvas.arc_item import ArcItem
from reliabn_gui.view.canvas.face import face_of, reading_of
from reliabn_gui.view.canvas.marks import Marks
from reliabn_gui.view.canvas.node_item import Emphasis, NodeItem
from reliabn_gui.view.canvas.note_item import NoteItem
from reliabn_gui.view.canvas.proposals import drawn_proposals
from reliabn_gui.view.document import Arc, Selection
from reliabn_gui.view.preferences import Look
from reliabn_gui.view.roles import role_marks

_FAR_ZOOM = 0.6


class DiagramScene(QGraphicsScene):
    def __init__(self, look: Look, parent: QObject | None = None, cached: bool = False) -> None:
        """`cached` keeps each card as a bitmap, which suits a screen but not an export."""
        super().__init__(parent)
        self.setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.look = look
        self.model = Model()
        self.far = False
        self.nodes: dict[str, NodeItem] = {}
        self.notes: list[NoteItem] = []
        self.arcs: dict[Arc, ArcItem] = {}
        self._ends: dict[Arc, tuple[str, str]] = {}
        """The nodes that each arc joins, whatever their slices."""
        # Arcs are slow to paint and seldom change, so they belong to the view's cached background.
        self._arc_layer = QGraphicsScene(self)
        self._arc_layer.setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self._cached = cached
        self._selection = Selection()
        self._culprits: Collection[str] = ()
        self._culprit_arcs: Collection[Arc] = ()
        self._target: str | None = None
        self._marks = Marks()
        self.proposals: list[ArcItem] = []

    def show_model(self, model: Model) -> None:
        old, self.model = self.model, model
        reshaped = set()
        if old.nodes is not model.nodes or old.diagram is not model.diagram:
            reshaped = self._sync_nodes(old)
            self._sync_notes()
        if old.nodes is not model.nodes:
            self._sync_arcs()
            self._emphasise()
        self._route(reshaped)
        if old.nodes is not model.nodes or reshaped:
            self._part_marks()

    def show_beliefs(self, beliefs: Beliefs | None, stale: bool = False) -> None:
        """Findings appear along with their beliefs, which spares a repaint at every click."""
        for name, item in self.nodes.items():
            item.set_finding(self.model.shown_evidence.get(name))
            item.set_reading(reading_of(beliefs, name, item.face.states, stale))

    def show_selection(self, selection: Selection) -> None:
        self._selection = selection
        self._emphasise()

    def show_marks(self, marks: Marks) -> None:
        self._marks = marks
        self._sync_proposals()
        self._emphasise()

    def light_up(
        self, culprits: Collection[str] = (), arcs: Collection[Arc] = (), target: str | None = None
    ) -> None:
        if (culprits, arcs, target) != (self._culprits, self._culprit_arcs, self._target):
            self._culprits, self._culprit_arcs, self._target = culprits, arcs, target
            self._emphasise()

    def set_look(self, look: Look) -> None:
        self.look = look
        for item in self.boxes():
            item.set_look(look)
        self._emphasise()
        self._part_marks()

    def set_zoom(self, zoom: float) -> None:
        if self.far != (zoom < _FAR_ZOOM):
            self.far = zoom < _FAR_ZOOM
            self._emphasise()

    def preview_places(self, places: Mapping[Key, Place]) -> None:
        """Move items without editing the model, as during a drag."""
        for key, place in places.items():
            self.box(key).setPos(place.x, place.y)
        self._route(places.keys())

    def box(self, key: Key) -> NodeItem | NoteItem:
        return self.nodes[key] if isinstance(key, str) else self.notes[key]

    def boxes(self) -> list[NodeItem | NoteItem]:
        return [*self.nodes.values(), *self.notes]

    def bounds(self, keys: Iterable[Key] | None = None) -> QRectF:
        united = QRectF()
        for item in self.boxes() if keys is None else map(self.box, keys):
            united = united.united(item.card())
        for arc in self.arcs.values() if keys is None else ():
            if arc.is_lagged:
                united = united.united(arc.path().boundingRect())
        return united

    def keys_in(self, area: QRectF) -> list[Key]:
        """The nodes and notes that touch an area, topmost first."""
        return [
            item.name if isinstance(item, NodeItem) else item.index
            for item in self.items(area, Qt.ItemSelectionMode.IntersectsItemBoundingRect)
            if isinstance(item, NodeItem | NoteItem) and item.card().intersects(area)
        ]

    def key_at(self, point: QPointF) -> Key | None:
        return next(iter(self.keys_in(QRectF(point.x(), point.y(), 0.01, 0.01))), None)

    def arc_at(self, point: QPointF, scale: float) -> Arc | None:
        return next((arc for arc, item in self.arcs.items() if item.is_near(point, scale)), None)

    def _sync_nodes(self, old: Model) -> set[str]:
        """Gives the nodes whose arcs must be drawn anew."""
        model, reshaped = self.model, set()
        for name in self.nodes.keys() - model.nodes.keys():
            self.removeItem(self.nodes.pop(name))
        for name, node in model.nodes.items():
            if name not in self.nodes:
                self.nodes[name] = NodeItem(name, face_of(model, name), self.look)
                self.nodes[name].bars.is_on_screen = self._cached
                self._add_box(self.nodes[name])
                reshaped.add(name)
            item, place = self.nodes[name], model.diagram.places[name]
            if name not in reshaped and (
                old.nodes[name] is not node or item.face.compact != (name in model.diagram.compact)
            ):
                item.set_face(face_of(model, name))
                reshaped.add(name)
            if name in reshaped or old.diagram.places[name] != place:
                item.setPos(place.x, place.y)
                reshaped.add(name)
        return reshaped

    def _sync_notes(self) -> None:
        notes = self.model.diagram.notes
        if [note.text for note in notes] != [item.text for item in self.notes]:
            while self.notes:
                self.removeItem(self.notes.pop())
            for index, note in enumerate(notes):
                self.notes.append(NoteItem(index, note.text, self.look))
                self.notes[-1].set_selected(index in self._selection.keys)
                self._add_box(self.notes[-1])
        for item, note in zip(self.notes, notes, strict=True):
            item.setPos(note.place.x, note.place.y)

    def _add_box(self, item: QGraphicsItem) -> None:
        if self._cached:
            item.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        self.addItem(item)

    def _sync_arcs(self) -> None:
        nodes = self.model.nodes
        self._ends = {arc: arc for arc in nodes.arcs()} | {
            (key, child): (nodes.tail(key)[0].name, child)
            for key, child in nodes.arcs_between_slices()
        }
        for arc, item in list(self.arcs.items()):
            if arc not in self._ends or item.is_lagged != (arc != self._ends[arc]):
                self._repaint_arcs([item])
                item.set_mark("", self.look.theme)
                self._arc_layer.removeItem(self.arcs.pop(arc))
        for arc, ends in self._ends.items():
            if arc not in self.arcs:
                self.arcs[arc] = ArcItem(arc != ends)
                self._arc_layer.addItem(self.arcs[arc])

    def _route(self, moved: Collection[Key]) -> None:
        arcs = [
            (self.arcs[arc], p, c) for arc, (p, c) in self._ends.items() if p in moved or c in moved
        ]
        self._repaint_arcs(item for item, _, _ in arcs)
        for item, parent, child in arcs:
            if parent == child:
                item.loop(self.nodes[child].card())
            else:
                item.join(self.nodes[parent].card(), self.nodes[child].card())
        self._repaint_arcs(item for item, _, _ in arcs)
        if moved:
            self._sync_proposals()

    def _sync_proposals(self) -> None:
        old, layer = self.proposals, self._arc_layer
        self.proposals = drawn_proposals(layer, self._marks.proposals, self.nodes, self.look.theme)
        self._repaint_arcs([*old, *self.proposals])
        for item in old:
            layer.removeItem(item)

    def _part_marks(self) -> None:
        """A mark that covered another would seem to belong to that one's arc."""
        taken: set[tuple[int, int]] = set()
        self._repaint_arcs(item for item in self.arcs.values() if item.move_mark_clear_of(taken))

    def _repaint_arcs(self, items: Iterable[ArcItem]) -> None:
        area = QRectF()
        for item in items:
            area = area.united(item.extent)
        if not area.isEmpty():
            self.invalidate(area, QGraphicsScene.SceneLayer.BackgroundLayer)

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._arc_layer.render(painter, QRectF(rect), QRectF(rect))

    def _emphasise(self) -> None:
        theme, selected, arcs = (
            self.look.theme,
            set(self._selection.keys),
            set(self._selection.arcs),
        )
        for name, node in self.nodes.items():
            emphasis: Emphasis = "selected" if name in selected else ""
            if name == self._target:
                emphasis = "target"
            node.set_emphasis("culprit" if name in self._culprits else emphasis)
            marks = self._marks
            node.set_marks(
                name in marks.lit, marks.shares.get(name), marks.differences.get(name, "")
            )
        for note in self.notes:
            note.set_selected(note.index in selected)
        focus = self._selection.single_node
        restyled = []
        roles = {name: role_marks(self.model.nodes[name]) for name in self.model.nodes.ordered}
        for arc, item in self.arcs.items():
            mark = "t−1" if item.is_lagged else roles.get(arc[1], {}).get(arc[0], "")
            if item.set_mark(mark, theme):
                restyled.append(item)
            is_culprit, is_selected = arc in self._culprit_arcs, arc in arcs
            shade = theme.accent if is_selected or focus in arc else theme.arc
            if item.is_lagged and not is_selected:
                shade = theme.curve_3
            shade, strength = theme.error if is_culprit else shade, self._marks.strengths.get(arc)
            if item.set_style(shade, is_culprit or is_selected, self.far, strength):
                restyled.append(item)
        self._repaint_arcs(restyled)
