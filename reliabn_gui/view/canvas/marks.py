"""What a panel has lit up or tinted on the canvas, and the colours for that."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPen, QPolygonF

from reliabn_gui.view.text import elided, text_width
from reliabn_gui.view.theme import Theme, color, font

HALO = 5
"""How far the glow of a lit node reaches beyond it."""
TAG_REACH = 8

_LEAST_TINT, _MOST_TINT = 0.06, 0.62
_MOST_SIGNED_TINT, _TAG_TEXT = 0.42, 11
_THINNEST, _THICKEST = 0.6, 7.0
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
    differences: Mapping[str, str] = field(default_factory=dict)
    """If there are any, `shares` has their signs and sizes, from -1 to 1."""
    strengths: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """Of arcs, from 0 to 1. They take the place of tints, and have the same key."""

    @property
    def has_key(self) -> bool:
        return bool(self.shares or self.strengths)

    def tinted(self, values: Mapping[str, float], caption: str) -> "Marks":
        shares = {n: min(max(float(v), 0.0), 1.0) for n, v in values.items() if not math.isnan(v)}
        return self._with_shares(shares, caption, {})

    def with_differences(self, values: Mapping[str, tuple[float, str]], caption: str) -> "Marks":
        shares = {name: share for name, (share, _) in values.items()}
        return self._with_shares(shares, caption, {n: text for n, (_, text) in values.items()})

    def widened(self, strengths: Mapping[tuple[str, str], float], caption: str) -> "Marks":
        if not strengths:
            return replace(self, strengths={}, caption=self.caption if self.shares else "")
        return replace(self, shares={}, differences={}, strengths=strengths, caption=caption)

    def _with_shares(
        self, shares: Mapping[str, float], caption: str, texts: Mapping[str, str]
    ) -> "Marks":
        if self.strengths and not shares:
            return self
        caption = caption if shares else ""
        return replace(self, shares=shares, caption=caption, differences=texts, strengths={})


def arc_width(strength: float) -> float:
    return _THINNEST + strength * (_THICKEST - _THINNEST)


def blend(under: str, over: str, share: float) -> QColor:
    one, other = color(under), color(over)
    return QColor.fromRgbF(
        one.redF() + share * (other.redF() - one.redF()),
        one.greenF() + share * (other.greenF() - one.greenF()),
        one.blueF() + share * (other.blueF() - one.blueF()),
    )


def tint_color(theme: Theme, share: float, is_signed: bool = False) -> QColor:
    """One hue that gains strength, which all colour vision can order, and text stays legible on."""
    if is_signed:
        strength = _LEAST_TINT + abs(share) * (_MOST_SIGNED_TINT - _LEAST_TINT)
        return blend(theme.surface, theme.curve_1 if share < 0 else theme.curve_2, strength)
    return blend(theme.surface, theme.curve_3, _LEAST_TINT + share * (_MOST_TINT - _LEAST_TINT))


def paint_halo(painter: QPainter, card: QRectF, radius: float, theme: Theme) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(blend(theme.canvas, theme.failed, 0.45))
    painter.drawRoundedRect(card.adjusted(-HALO, -HALO, HALO, HALO), radius + HALO, radius + HALO)


def paint_difference(
    painter: QPainter, middle: QPointF, text: str, share: float, theme: Theme
) -> None:
    """A tag on the edge of a card."""
    state, colon, number = text.rpartition(": ")
    text = elided(state, 48, _TAG_TEXT, True) + colon + number
    half = text_width(text, _TAG_TEXT, True) / 2 + 6
    box = QRectF(middle.x() - half, middle.y() - TAG_REACH, 2 * half, 2 * TAG_REACH)
    painter.setPen(QPen(color(theme.curve_1 if share < 0 else theme.curve_2), 1.2))
    painter.setBrush(color(theme.surface))
    painter.drawRoundedRect(box, TAG_REACH, TAG_REACH)
    painter.setPen(color(theme.text))
    painter.setFont(font(_TAG_TEXT, True))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def key_size(caption: str) -> QSizeF:
    width = min(max(text_width(caption, _KEY_TEXT) + 1, _KEY_LEAST), _KEY_MOST)
    return QSizeF(math.ceil(width) + 2 * _KEY_PADDING, _KEY_HEIGHT)


def paint_key(painter: QPainter, corner: QPointF, marks: Marks, theme: Theme) -> None:
    """The legend of the tints, or of the arcs' widths."""
    caption, is_signed = marks.caption, bool(marks.differences)
    ends = ("lower", "higher") if is_signed else ("0", "1")
    left, right = (text_width(text, _KEY_TEXT) + 5 for text in ends)
    box = QRectF(corner, key_size(caption))
    inner = box.adjusted(_KEY_PADDING, 0, -_KEY_PADDING, 0)
    painter.setPen(QPen(color(theme.outline)))
    painter.setBrush(color(theme.surface))
    painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
    ramp = QRectF(inner.left() + left, inner.top() + 26, inner.width() - left - right, 10)
    if marks.strengths:
        thin, thick = (QPointF(0, arc_width(end) / 2) for end in (0, 1))
        start, end = (QPointF(x, ramp.center().y()) for x in (ramp.left(), ramp.right()))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(color(theme.arc))
        painter.drawPolygon(QPolygonF([start - thin, end - thick, end + thick, start + thin]))
    else:
        shades = QLinearGradient(ramp.topLeft(), ramp.topRight())
        for at in (0, 0.499, 0.5, 1):
            shades.setColorAt(at, tint_color(theme, 2 * at - 1 if is_signed else at, is_signed))
        painter.setBrush(shades)
        painter.drawRect(ramp)
    painter.setFont(font(_KEY_TEXT))
    painter.setPen(color(theme.text))
    painter.drawText(inner.topLeft() + QPointF(0, 17), elided(caption, inner.width(), _KEY_TEXT))
    painter.drawText(QPointF(inner.left(), ramp.bottom() - 1), ends[0])
    painter.drawText(QPointF(ramp.right() + 5, ramp.bottom() - 1), ends[1])
