"""The canvas: it turns mouse and key events into gestures and edits."""

from dataclasses import dataclass

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QToolTip

from reliabn_gui.model.diagram import Place
from reliabn_gui.model.edits import arcs, diagram
from reliabn_gui.model.edits.diagram import Key
from reliabn_gui.view import editing
from reliabn_gui.view.canvas.arrange import GRID, snapped
from reliabn_gui.view.canvas.creation import Tool
from reliabn_gui.view.canvas.gestures import Connect, Drop, Gesture, Move, RubberBand
from reliabn_gui.view.canvas.hover import Hit, Hover, explanation
from reliabn_gui.view.canvas.inline_editor import InlineEditor
from reliabn_gui.view.canvas.scene import DiagramScene
from reliabn_gui.view.canvas.viewport import Viewport
from reliabn_gui.view.document import Selection
from reliabn_gui.view.widgets import label, tooltip
from reliabn_gui.view.workspace import Workspace

_LEFT = Qt.MouseButton.LeftButton
_EXTENDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
_NUDGES = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_SCROLL_STEP = 14


@dataclass(frozen=True)
class _Press:
    """A press that has yet to prove a click or a drag."""

    hit: Hit
    pixel: QPoint
    extend: bool


class Canvas(Viewport):
    menu_wanted = Signal(QPoint, QPointF)
    """A context menu for the selection: where on the screen, and where in the scene."""
    details_wanted = Signal()
    tool_released = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.look.theme)
        self.workspace = workspace
        self.diagram = DiagramScene(workspace.look, self, cached=True)
        self.setScene(self.diagram)
        self.setAccessibleName("Canvas")
        self.setAcceptDrops(False)  # dropped files are the window's business
        self.viewport().setMouseTracking(True)
        self.hover = Hover(self.diagram)
        self.editor = InlineEditor(self)
        self.refusal = label(role="refusal", wrap=True)
        self.refusal.setParent(self)
        self.refusal.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.refusal.hide()
        self._gesture: Gesture | None = None
        self._press: _Press | None = None
        self._panning_from: QPoint | None = None
        self._space_held = False
        self._series: Tool | None = None
        self.moved.connect(self.editor.end)
        self.moved.connect(lambda: self.diagram.set_zoom(self.zoom))
        workspace.document.changed.connect(self._show_model)
        workspace.document.selection_changed.connect(self._show_selection)
        workspace.document.opened.connect(self.fit_all)
        workspace.results.changed.connect(self._show_beliefs)
        workspace.preferences.look_changed.connect(self._show_look)
        workspace.message_changed.connect(self._show_culprits)

    def fit_all(self) -> None:
        self.fit(self.diagram.bounds())

    def reveal(self, key: Key) -> None:
        self.workspace.document.select(Selection((key,)))
        self.zoom_to(max(self.zoom, 0.8))
        self.centerOn(self.diagram.box(key).card().center())
        self.setFocus()

    def pick_up(self, tool: Tool, series: bool = False) -> None:
        """Carry a new node under the pointer until a click puts it down."""
        self.cancel()
        self._gesture = Drop(self.diagram, tool, self.put)
        self._series = tool if series else None
        self.setFocus()

    def carry(self, screen_point: QPoint, release: bool) -> None:
        """Follow a drag that began outside the canvas, and so sends it no events."""
        pixel = self.viewport().mapFromGlobal(screen_point)
        if self._gesture is not None:
            self._gesture.move(self.mapToScene(pixel))
            if release and self.viewport().rect().contains(pixel):
                self._finish(pixel)
            elif release:
                self.cancel()

    def put(self, tool: Tool, corner: Place | None = None) -> None:
        """Add a node or note, by default at a free spot near the middle."""
        if corner is None:
            centre = self.visible_area().center()
            corner = Place(snapped(centre.x() - 100), snapped(centre.y() - 40))
            while corner in self.workspace.model.diagram.places.values():
                corner = corner.moved(3 * GRID, 4 * GRID)
        if editing.add(self.workspace, tool, corner) and tool.kind is None:
            self.edit_in_place()

    def edit_in_place(self) -> None:
        key, model = self.workspace.selection.keys[-1], self.workspace.model
        self.ensureVisible(self.diagram.box(key).card(), 10, 10)
        box = self.mapFromScene(self.diagram.box(key).card()).boundingRect()
        text = model.nodes[key].title if isinstance(key, str) else model.diagram.notes[key].text
        self.editor.begin(
            box, text, isinstance(key, int), lambda new: editing.retitle(self.workspace, key, new)
        )

    def cancel(self) -> None:
        gesture, self._gesture, self._press, self._series = self._gesture, None, None, None
        self.refusal.hide()
        self.hover.follow(Hit())
        if gesture is not None:
            gesture.clean_up()
            self.tool_released.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        pixel = event.position().toPoint()
        self.setFocus()
        if event.button() == Qt.MouseButton.MiddleButton or (
            event.button() == _LEFT and self._space_held
        ):
            self._panning_from = pixel
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
        elif event.button() == _LEFT and self._gesture is None:
            self._press = _Press(self._hit(pixel), pixel, bool(event.modifiers() & _EXTENDING))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel, press = event.position().toPoint(), self._press
        if self._panning_from is not None:
            self.pan(pixel - self._panning_from)
            self._panning_from = pixel
            return
        if (
            press
            and (pixel - press.pixel).manhattanLength() >= QApplication.startDragDistance() // 2
        ):
            self._press, self._gesture = None, self._drag_from(press)
            self.hover.follow(Hit())
        if self._gesture is not None:
            self._scroll_towards(pixel)
            self._gesture.move(self.mapToScene(pixel))
            self._show_refusal(self._gesture.refusal, pixel)
        elif self._press is None:
            self._hover_at(pixel)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pixel, press, self._press = event.position().toPoint(), self._press, None
        if self._panning_from is not None:
            self._panning_from = None
        elif event.button() != _LEFT:
            return
        elif self._gesture is not None:
            self._finish(pixel)
        elif press is not None:
            self._click(press)
        if self._gesture is None:
            self._hover_at(pixel)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        hit = self._hit(event.position().toPoint())
        if event.button() != _LEFT or self._gesture or event.modifiers() & _EXTENDING:
            self.mousePressEvent(event)
        elif hit.key is not None and hit.state is None:
            self.workspace.document.select(hit.as_selection())
            self.edit_in_place()
        # On a state the first click has set the finding, and the second must not take it back.

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self._gesture is not None:
            self.cancel()
            return
        hit = self._hit(event.pos())
        if event.reason() == QContextMenuEvent.Reason.Mouse and not hit.is_in(
            self.workspace.selection
        ):
            self.workspace.document.select(hit.as_selection())
        self.menu_wanted.emit(event.globalPos(), self.mapToScene(event.pos()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, keys = Qt.Key(event.key()), self.workspace.selection.keys
        if key == Qt.Key.Key_Escape:
            if self._gesture is None:
                self.workspace.document.select(Selection())
                self.workspace.dismiss()
            self.cancel()
        elif key == Qt.Key.Key_Space:
            self._space_held = True
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.details_wanted.emit()
        elif key in _NUDGES and keys:
            step = 1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else GRID
            dx, dy = (step * direction for direction in _NUDGES[key])
            self.workspace.edit(
                "Move", lambda m: diagram.move(m, keys, dx, dy), run=("nudge", keys)
            )
        elif key in _NUDGES:
            self.pan(QPoint(*_NUDGES[key]) * -60)
        else:
            event.ignore()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._space_held = False

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._space_held = False
        self.cancel()

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave and self._press is None:
            self.hover.follow(Hit())
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            hit = Hit() if self._gesture else self._hit(event.pos())
            text = explanation(hit, self.workspace.model, self.workspace.results.current)
            QToolTip.showText(event.globalPos(), tooltip(text), self)
            return True
        return super().viewportEvent(event)

    def _hit(self, pixel: QPoint) -> Hit:
        return self.hover.hit(self.mapToScene(pixel), self.zoom)

    def _hover_at(self, pixel: QPoint) -> None:
        hit, shapes = self._hit(pixel), Qt.CursorShape
        self.hover.follow(hit)
        shape = shapes.PointingHandCursor if hit.state else shapes.ArrowCursor
        self.viewport().setCursor(shapes.CrossCursor if hit.on_handle else shape)

    def _click(self, press: _Press) -> None:
        hit, document = press.hit, self.workspace.document
        if press.extend:
            document.select(document.selection.toggled(hit.as_selection()))
        elif hit.on_handle:
            self._gesture = self._drag_from(press)
        elif hit.node is not None and hit.state is not None:
            editing.observe(self.workspace, hit.node, hit.state)
        else:
            document.select(hit.as_selection())

    def _drag_from(self, press: _Press) -> Gesture:
        hit, workspace, start = press.hit, self.workspace, self.mapToScene(press.pixel)
        if hit.on_handle and (parent := hit.node) is not None:
            return Connect(
                self.diagram,
                parent,
                True,
                lambda child: arcs.add_arc(workspace.model, parent, child),
                lambda child: editing.connect(workspace, [parent], child),
            )
        if hit.key is not None:
            return Move(workspace, self.diagram, hit.key, start)
        if hit.arc is not None:
            old, child = hit.arc
            return Connect(
                self.diagram,
                child,
                False,
                lambda new: arcs.replace_parent(workspace.model, child, old, new),
                lambda new: workspace.edit(
                    "Move Arc", lambda m: arcs.replace_parent(m, child, old, new)
                ),
            )
        return RubberBand(workspace, self.diagram, start, press.extend)

    def _finish(self, pixel: QPoint) -> None:
        gesture, series, point = self._gesture, self._series, self.mapToScene(pixel)
        assert gesture is not None
        gesture.move(point)
        self._gesture = None
        self.refusal.hide()
        gesture.clean_up()
        gesture.finish(point)
        if series is not None and series.kind is not None:
            self.pick_up(series, series=True)
        else:
            self.tool_released.emit()

    def _scroll_towards(self, pixel: QPoint) -> None:
        """Dragging past an edge brings more of the sheet into view."""
        area = self.viewport().rect()
        dx = (pixel.x() < area.left()) - (pixel.x() > area.right())
        dy = (pixel.y() < area.top()) - (pixel.y() > area.bottom())
        if dx or dy:
            self.pan(QPoint(dx, dy) * _SCROLL_STEP)

    def _show_refusal(self, text: str, pixel: QPoint) -> None:
        self.refusal.setVisible(bool(text))
        if text:
            self.refusal.setText(text)
            width = min(self.refusal.fontMetrics().horizontalAdvance(text) + 30, 380)
            height = self.refusal.heightForWidth(width)
            x = min(pixel.x() + 16, self.width() - width - 4)
            self.refusal.setGeometry(
                x, min(pixel.y() + 18, self.height() - height - 4), width, height
            )

    def _show_model(self) -> None:
        self.cancel()
        self.editor.end(keep=False)
        self.diagram.show_model(self.workspace.model)
        if self.workspace.results.current or self.workspace.results.looks_stale:
            self._show_beliefs()  # otherwise they are about to arrive

    def _show_selection(self) -> None:
        self.diagram.show_selection(self.workspace.selection)

    def _show_beliefs(self) -> None:
        results = self.workspace.results
        self.diagram.show_beliefs(results.latest, results.looks_stale)

    def _show_culprits(self) -> None:
        message = self.workspace.message
        self.diagram.light_up(message.culprits if message else ())

    def _show_look(self) -> None:
        self.set_theme(self.workspace.look.theme)
        self.diagram.set_look(self.workspace.look)
