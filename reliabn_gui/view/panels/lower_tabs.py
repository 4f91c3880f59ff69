"""The tabs below the canvas, which move closer together before any is pushed out of view."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QTabWidget, QWidget

from reliabn_gui.view.widgets import holding, row, set_role

_LEAST_WIDTH, _MARGIN = 420, 10


class LowerTabs(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self._buttons: Sequence[QWidget] = ()
        self._pages: Sequence[QWidget] = ()
        # Otherwise pages not yet shown, with all their controls at once, would widen the window.
        self.setMinimumWidth(_LEAST_WIDTH)
        self.currentChanged.connect(self._fit)

    def offer(self, buttons: Sequence[QWidget], pages: Sequence[QWidget]) -> None:
        """Show the buttons with these pages. Short of room, the first ones go."""
        self._buttons, self._pages = buttons, pages
        corner = row(*buttons, spacing=0)
        corner.setContentsMargins(0, 0, _MARGIN, 0)
        self.setCornerWidget(holding(corner))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
        super().resizeEvent(event)

    def _fit(self) -> None:
        bar, widths = self.tabBar(), [each.sizeHint().width() for each in self._buttons]
        for role in ("", "tight"):
            set_role(bar, role)
            QApplication.sendEvent(bar, QEvent(QEvent.Type.StyleChange))  # to measure them again
            if (room := self.width() - bar.sizeHint().width() - _MARGIN) >= sum(widths):
                break
        is_wanted = any(self.currentWidget() is page for page in self._pages)
        for place, each in enumerate(self._buttons):
            each.setVisible(is_wanted and sum(widths[place:]) <= room)
