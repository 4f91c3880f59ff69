"""Measuring and shortening text in the program's own font."""

import functools

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetricsF

from reliabn_gui.view.theme import font


@functools.cache
def metrics(pixels: int, bold: bool = False) -> QFontMetricsF:
    return QFontMetricsF(font(pixels, bold))


@functools.lru_cache(maxsize=20_000)
def text_width(text: str, pixels: int, bold: bool = False) -> float:
    return metrics(pixels, bold).horizontalAdvance(text)


def elided(text: str, width: float, pixels: int, bold: bool = False) -> str:
    if text_width(text, pixels, bold) <= width:
        return text
    return metrics(pixels, bold).elidedText(text, Qt.TextElideMode.ElideMiddle, width)
