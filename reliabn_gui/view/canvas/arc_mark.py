"""A few letters on an arc, such as the place of an input in its gate."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainterPath
from PySide6.QtWidgets import QGraphicsPathItem, QGraphicsSimpleTextItem

from reliabn_gui.view.theme import Theme, color, font

_SIZE, _HEIGHT, _PADDING = 11, 16, 6
_ABOVE_ARCS = 4


class ArcMark(QGraphicsPathItem):
    """Centred on its position."""

    def __init__(self, text: str, theme: Theme) -> None:
        super().__init__()
        self.setZValue(_ABOVE_ARCS)
        self.text, self.theme = text, theme
        letters = QGraphicsSimpleTextItem(text, self)
        letters.setFont(font(_SIZE))
        letters.setBrush(color(theme.text))
        letters.setPos(-letters.boundingRect().center())
        width = letters.boundingRect().width() + 2 * _PADDING
        pill = QPainterPath()
        pill.addRoundedRect(QRectF(-width / 2, -_HEIGHT / 2, width, _HEIGHT), 8, 8)
        self.setPath(pill)
        self.setPen(color(theme.arc))
        self.setBrush(color(theme.surface))
