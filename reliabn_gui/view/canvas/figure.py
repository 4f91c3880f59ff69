"""The diagram as a figure to export: light, without selection, and captioned with its evidence."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from reliabn_gui.engine.beliefs import Beliefs
from reliabn_gui.model.findings import describe
from reliabn_gui.model.model import Model
from reliabn_gui.model.numbers import format_level, format_log_probability
from reliabn_gui.view.canvas.node_item import LOG_DECADES
from reliabn_gui.view.canvas.scene import DiagramScene
from reliabn_gui.view.export import Figure
from reliabn_gui.view.plots.posterior import belief_numbers
from reliabn_gui.view.preferences import Look
from reliabn_gui.view.text import metrics
from reliabn_gui.view.theme import color, font

_MARGIN, _LEAST_WIDTH, _CAPTION_SIZE = 20, 420, 12
_WRAPPED = int(Qt.TextFlag.TextWordWrap)


def legend(look: Look, level: float | None, compared: bool = True, moment: str = "") -> str:
    scale = f", on a log scale from 1e-{LOG_DECADES} to 1" if look.log_scale else ""
    whisker = f"   Whisker: {format_level(level)} credible interval." if level else ""
    when = moment and f" at {moment}"
    return f"Bar: belief{when}{scale}.{whisker}" + ("   ▲ before evidence." if compared else "")


def diagram_figure(model: Model, beliefs: Beliefs | None, look: Look) -> Figure:
    look = look.for_export()
    scene = DiagramScene(look)
    scene.show_model(model)
    scene.show_beliefs(beliefs)
    level = beliefs.whiskers.level if beliefs and beliefs.whiskers else None
    lines = (
        [legend(look, level, bool(model.evidence)), *beliefs.warnings]
        if beliefs
        else ["No beliefs are shown."]
    )
    if beliefs and beliefs.moment:
        lines.append(f"At the mission time of {beliefs.moment}.")
    if beliefs and model.evidence:
        probability = format_log_probability(beliefs.log_p_evidence, look.digits)
        lines.append(f"Given {describe(model.evidence, 30)}.   P(evidence) = {probability}")
    if any(item.face.unfinished for item in scene.nodes.values()):
        lines.append("Nodes marked ? are unfinished, and the results rest on their placeholders.")
    caption = "\n".join(lines)

    area = scene.bounds().adjusted(-_MARGIN, -_MARGIN, _MARGIN, _MARGIN)
    area.setWidth(max(area.width(), _LEAST_WIDTH))
    room = QRectF(_MARGIN, area.height(), area.width() - 2 * _MARGIN, 1e4)
    area.adjust(
        0, 0, 0, metrics(_CAPTION_SIZE).boundingRect(room, _WRAPPED, caption).height() + _MARGIN
    )
    source = area.toAlignedRect()

    def paint(painter: QPainter, target: QRectF) -> None:
        scene.render(painter, target, QRectF(source))
        painter.setFont(font(_CAPTION_SIZE))
        painter.setPen(color(look.theme.muted))
        painter.drawText(room, _WRAPPED, caption)

    numbers = belief_numbers(beliefs, list(model.nodes)) if beliefs else []
    return Figure(model.title or "Network", source.size(), paint, numbers)
