"""How a cell says that a state was set, as by a repair, and not seen."""

import re

_FORCED = re.compile(
    r"(?:forced?|(?:re)?set|repair(?:ed)?)(?: to |\s*[:=]\s*| )(.+)|(.+?)\s*\((?:forced|set)\)",
    re.IGNORECASE,
)


def forced_part(text: str) -> str | None:
    """The state's text in 'forced to none', 'set none' or 'none (forced)'."""
    found = _FORCED.fullmatch(" ".join(text.split())) if len(text) < 1000 else None
    return found[1] or found[2] if found else None
