"""The toolbar's slider, which picks the slice that the window shows and takes findings for."""

from PySide6.QtCore import QPointF, QSignalBlocker, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QSlider, QWidget

from reliabn_gui.model.edits.slices import show_slice
from reliabn_gui.model.findings import Forced
from reliabn_gui.view import editing
from reliabn_gui.view.editors.fields import LineField
from reliabn_gui.view.slices.dialog import SlicesDialog, whole_number
from reliabn_gui.view.theme import color
from reliabn_gui.view.widgets import button, label, named, row
from reliabn_gui.view.workspace import Workspace

_HANDLE, _MARK, _WIDEST_NAME = 16, 2.2, 80


class _MarkedSlider(QSlider):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.marks: dict[int, str] = {}
        """The colour of each slice that has findings."""
        self.setFixedSize(150, 28)

    def x_of(self, number: int) -> float:
        return _HANDLE / 2 + (self.width() - _HANDLE) * number / self.maximum()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            for x, shade in {round(self.x_of(n)): each for n, each in self.marks.items()}.items():
                painter.setBrush(color(shade))
                painter.drawEllipse(QPointF(x, self.height() - _MARK - 0.5), _MARK, _MARK)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # a passing scroll must not move the findings' slice


class SliceSlider(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._moves = workspace, 0
        self._marked: object = None
        self.caption = label(role="muted")
        self.slider = named(_MarkedSlider(), "Slice")
        self.slider.setToolTip("The slice that is shown. Dots mark those with findings.")
        self.field = LineField("Slice", self._type)
        self.field.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.last = button(
            "",
            lambda: SlicesDialog(self.window(), workspace).open(),
            "link",
            "Change the number of slices, or what one stands for.",
        )
        layout = row(self.caption, self.slider, self.field, self.last, spacing=6)
        layout.setContentsMargins(14, 0, 0, 0)
        self.setLayout(layout)
        self.slider.valueChanged.connect(
            lambda number: editing.show_slice(workspace, number, ("slice", self._moves))
        )
        self.slider.sliderPressed.connect(self._begin_move)
        self.slider.sliderReleased.connect(self._begin_move)
        workspace.document.changed.connect(self._refresh)
        workspace.preferences.look_changed.connect(self._refresh)
        self._refresh()

    def _begin_move(self) -> None:
        """Each drag is one step to undo, as is each run of key presses."""
        self._moves += 1

    def _type(self, text: str) -> None:
        self._workspace.change_view(
            "Show Slice", lambda model: show_slice(model, whole_number(text, "A slice’s number"))
        )

    def _refresh(self) -> None:
        model, theme = self._workspace.model, self._workspace.look.theme
        if not model.nodes.is_dynamic:
            return
        slicing, metrics = model.settings.slicing, self.field.fontMetrics()
        name = slicing.name[0].upper() + slicing.name[1:]
        self.caption.setText(metrics.elidedText(name, Qt.TextElideMode.ElideRight, _WIDEST_NAME))
        self.field.show_value(str(slicing.shown))
        self.field.setFixedWidth(metrics.horizontalAdvance(f"{slicing.count}0") + 18)
        self.last.setText(f"of {slicing.count - 1:,}")
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, slicing.count - 1)
            self.slider.setPageStep(max(slicing.count // 20, 1))
            self.slider.setValue(slicing.shown)
        if (model.evidence, theme) != self._marked:
            self._marked, marks = (model.evidence, theme), dict[int, str]()
            for key, finding in model.evidence.items():
                if (number := model.locate(key)[1]) is not None:
                    usual = marks.get(number, theme.observed)
                    marks[number] = theme.forced if isinstance(finding, Forced) else usual
            self.slider.marks = marks
            self.slider.update()
