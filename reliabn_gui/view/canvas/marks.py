"""What a panel has lit up or tinted on the canvas, and the colours for that."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPen

from reliabn_gui.view.text import elided, text_width
from reliabn_gui.view.theme import Theme, color, font

HALO = 5
"""How far the glow of a lit node reaches beyond it."""

_LEAST_TINT, _MOST_TINT = 0.06, 0.62
_KEY_TEXT, _KEY_LEAST, _KEY_MOST, _KEY_HEIGHT, _KEY_PADDING = 11, 130, 300, 44, 8


class Proposal(NamedTuple):
    """An arc that is only suggested, or whose removal is."""

    parent: str
    child: str
    role: str
    """The name of a colour of the theme."""
    is_picked: bool


@dataclass(frozen=True)
class Marks:
    lit: frozenset[str] = frozenset()
    shares: Mapping[str, float] = field(default_factory=dict)
    caption: str = ""
    proposals: tuple[Proposal, ...] = ()

    def tinted(self, values: Mapping[str, float], caption: str) -> "Marks":
        shares = {n: min(max(float(v), 0.0), 1.0) for n, v in values.items() if not math.isnan(v)}
        return replace(self, shares=shares, caption=caption if shares else "")


def blend(under: str, over: str, share: float) -> QColor:
    one, other = color(under), color(over)
    return QColor.fromRgbF(
        one.redF() + share * (other.redF() - one.redF()),
        one.greenF() + share * (other.greenF() - one.greenF()),
        one.blueF() + share * (other.blueF() - one.blueF()),
    )


def tint_color(theme: Theme, share: float) -> QColor:
    """One hue that gains strength, which all colour vision can order, and text stays legible on."""
    return blend(theme.surface, theme.curve_3, _LEAST_TINT + share * (_MOST_TINT - _LEAST_TINT))


def paint_halo(painter: QPainter, card: QRectF, radius: float, theme: Theme) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(blend(theme.canvas, theme.failed, 0.45))
    painter.drawRoundedRect(card.adjusted(-HALO, -HALO, HALO, HALO), radius + HALO, radius + HALO)


def key_size(caption: str) -> QSizeF:
    width = min(max(text_width(caption, _KEY_TEXT) + 1, _KEY_LEAST), _KEY_MOST)
    return QSizeF(math.ceil(width) + 2 * _KEY_PADDING, _KEY_HEIGHT)


def paint_key(painter: QPainter, corner: QPointF, caption: str, theme: Theme) -> None:
    """The legend of the tints."""
    box = QRectF(corner, key_size(caption))
    inner = box.adjusted(_KEY_PADDING, 0, -_KEY_PADDING, 0)
    painter.setPen(QPen(color(theme.outline)))
    painter.setBrush(color(theme.surface))
    painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
    ramp = QRectF(inner.left() + 12, inner.top() + 26, inner.width() - 24, 10)
    shades = QLinearGradient(ramp.topLeft(), ramp.topRight())
    for share in (0, 1):
        shades.setColorAt(share, tint_color(theme, share))
    painter.setBrush(shades)
    painter.drawRect(ramp)
    painter.setFont(font(_KEY_TEXT))
    painter.setPen(color(theme.text))
    painter.drawText(inner.topLeft() + QPointF(0, 17), elided(caption, inner.width(), _KEY_TEXT))
    painter.drawText(QPointF(inner.left(), ramp.bottom() - 1), "0")
    painter.drawText(QPointF(ramp.right() + 5, ramp.bottom() - 1), "1")
