"""How a cell says that a state was set, as by a repair, and not seen."""

import re

from reliabn_gui.model.data.histories import Cell
from reliabn_gui.model.findings import Forced
from reliabn_gui.model.variable import Variable

_FORCED = re.compile(
    r"(?:forced?|(?:re)?set|repair(?:ed)?)(?: to |\s*[:=]\s*| )(.+)|(.+?)\s*\((?:forced|set)\)",
    re.IGNORECASE,
)


def forced_part(text: str) -> str | None:
    """The state's text in 'forced to none', 'set none' or 'none (forced)'."""
    found = _FORCED.fullmatch(" ".join(text.split())) if len(text) < 1000 else None
    return found[1] or found[2] if found else None


def forced_states(node: Variable) -> dict[str, Forced]:
    """By how they are written."""
    return {cell_text(Forced(state)): Forced(state) for state in node.states}


def cell_text(cell: Cell) -> str:
    return cell.summary() if isinstance(cell, Forced) else cell or ""
