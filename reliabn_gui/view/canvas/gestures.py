"""What the mouse is in the middle of. A gesture owns its preview and makes at most one edit."""

import itertools
from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QGraphicsRectItem

from reliabn_gui.model.diagram import Place
from reliabn_gui.model.edits import diagram
from reliabn_gui.model.edits.diagram import Key
from reliabn_gui.model.errors import ReliaBNError
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import LoopError
from reliabn_gui.view.canvas.arc_item import ArcItem
from reliabn_gui.view.canvas.arrange import snapped
from reliabn_gui.view.canvas.creation import Tool
from reliabn_gui.view.canvas.face import HEADER, face_of
from reliabn_gui.view.canvas.node_item import NodeItem
from reliabn_gui.view.canvas.note_item import NoteItem
from reliabn_gui.view.canvas.scene import DiagramScene
from reliabn_gui.view.document import Selection
from reliabn_gui.view.workspace import Workspace


class Gesture:
    """Points are in scene coordinates. `clean_up` always comes before `finish`."""

    refusal = ""
    """Why releasing here would do nothing, to show beside the pointer."""

    def move(self, point: QPointF) -> None:
        """Follow the pointer."""

    def paint(self, painter: QPainter) -> None:
        """Draw a preview that is no item of a scene."""

    def clean_up(self) -> None:
        """Remove the preview."""

    def finish(self, point: QPointF) -> None:
        """Make the edit."""


class Move(Gesture):
    def __init__(
        self, workspace: Workspace, scene: DiagramScene, grabbed: Key, start: QPointF
    ) -> None:
        self._workspace, self._scene, self._start = workspace, scene, start
        if grabbed not in workspace.selection.keys:
            workspace.document.select(Selection((grabbed,)))
        self._home = {
            key: diagram.place_of(workspace.model, key) for key in workspace.selection.keys
        }
        self._grabbed = self._home[grabbed]

    def move(self, point: QPointF) -> None:
        self._scene.preview_places(self._places(point))

    def clean_up(self) -> None:
        self._scene.preview_places(self._home)

    def finish(self, point: QPointF) -> None:
        self._workspace.edit("Move", lambda model: diagram.place(model, self._places(point)))

    def _places(self, point: QPointF) -> dict[Key, Place]:
        offset, grabbed = point - self._start, self._grabbed
        dx = snapped(grabbed.x + offset.x()) - grabbed.x
        dy = snapped(grabbed.y + offset.y()) - grabbed.y
        return {key: place.moved(dx, dy) for key, place in self._home.items()}


class RubberBand(Gesture):
    def __init__(
        self, workspace: Workspace, scene: DiagramScene, start: QPointF, extend: bool
    ) -> None:
        self._document, self._scene, self._start = workspace.document, scene, start
        self._kept = workspace.selection if extend else Selection()
        self._band = QGraphicsRectItem()
        wash = QColor(scene.look.theme.accent)
        self._band.setPen(QPen(wash, 0))
        wash.setAlpha(30)
        self._band.setBrush(wash)
        self._band.setZValue(2)
        scene.addItem(self._band)

    def move(self, point: QPointF) -> None:
        self._band.setRect(QRectF(self._start, point).normalized())
        self._scene.show_selection(self._caught())

    def clean_up(self) -> None:
        self._scene.removeItem(self._band)
        self._scene.show_selection(self._document.selection)

    def finish(self, point: QPointF) -> None:
        self._document.select(self._caught())

    def _caught(self) -> Selection:
        keys = (*self._kept.keys, *reversed(self._scene.keys_in(self._band.rect())))
        return Selection(tuple(dict.fromkeys(keys)), self._kept.arcs)


class Connect(Gesture):
    """Drag one end of an arc to a node. The edit is tried on the way, so a refusal shows early."""

    def __init__(
        self,
        scene: DiagramScene,
        anchor: str,
        anchor_is_parent: bool,
        attempt: Callable[[str], Model],
        commit: Callable[[str], object],
    ) -> None:
        self._scene, self._anchor, self._anchor_is_parent = scene, anchor, anchor_is_parent
        self._attempt, self._commit = attempt, commit
        self._target: str | None = None
        self._has_left_anchor = False
        self._preview = ArcItem()
        scene.addItem(self._preview)

    def move(self, point: QPointF) -> None:
        scene, theme = self._scene, self._scene.look.theme
        key = scene.key_at(point)
        target = key if isinstance(key, str) else None
        self._has_left_anchor |= target != self._anchor
        if target != self._target and self._has_left_anchor:
            self._aim_at(target)
        loose = QRectF(point, QSizeF(0, 0))
        if target is not None and not self.refusal and target != self._anchor:
            loose = scene.nodes[target].card()
        ends = (scene.nodes[self._anchor].card(), loose)
        self._preview.join(*(ends if self._anchor_is_parent else ends[::-1]))
        self._preview.set_style(theme.error if self.refusal else theme.accent, True, scene.far)

    def clean_up(self) -> None:
        self._scene.removeItem(self._preview)
        self._scene.light_up()

    def finish(self, point: QPointF) -> None:
        if self._target is not None:
            self._commit(self._target)

    def _aim_at(self, target: str | None) -> None:
        self._target, self.refusal = target, ""
        self._scene.light_up(target=target)
        if target is not None:
            try:
                self._attempt(target)
            except ReliaBNError as error:
                self.refusal = str(error)
                loop = error.loop if isinstance(error, LoopError) else (target,)
                self._scene.light_up(loop, list(itertools.pairwise(loop)))


class Drop(Gesture):
    """Carry a new node or note to its place."""

    def __init__(self, scene: DiagramScene, tool: Tool, put: Callable[[Tool, Place], None]) -> None:
        self._scene, self._tool, self._put = scene, tool, put
        sample, key = tool.add(Model(), Place(0, 0))
        self._ghost: NodeItem | NoteItem
        if isinstance(key, str):
            self._ghost = NodeItem(key, face_of(sample, key), scene.look)
        else:
            self._ghost = NoteItem(key, sample.diagram.notes[key].text, scene.look)
        self._ghost.setOpacity(0.7)
        self._ghost.setZValue(2)
        self._ghost.hide()
        scene.addItem(self._ghost)

    def move(self, point: QPointF) -> None:
        corner = self._corner(point)
        self._ghost.setPos(corner.x, corner.y)
        self._ghost.show()

    def clean_up(self) -> None:
        self._scene.removeItem(self._ghost)

    def finish(self, point: QPointF) -> None:
        self._put(self._tool, self._corner(point))

    def _corner(self, point: QPointF) -> Place:
        """The pointer holds it by the title, so that a click next does not set evidence."""
        width = self._ghost.card().width()
        return Place(snapped(point.x() - width / 2), snapped(point.y() - HEADER / 2))
