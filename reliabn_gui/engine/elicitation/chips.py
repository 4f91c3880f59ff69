"""Roulette: what chips in bins say about a number."""

from reliabn_gui.engine.elicitation.method import Form, Statement, Unanswered
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.numbers import format_level, format_rounded

BINS = 10
CHIPS = "chips"
_BEYOND_ONE_BIN = 0.05


def roulette_edges(form: Form) -> list[float]:
    logarithmic = form.choice("scale")
    low, high = form.increasing("low", "high", inside=False)
    if logarithmic and low <= 0:
        raise ModelError("Logarithmic bins cannot start at 0 or below.")
    steps = [place / BINS for place in range(BINS + 1)]
    edges = (low * (high / low) ** s if logarithmic else low + (high - low) * s for s in steps)
    return [float(f"{edge:.14g}") for edge in edges]


def chips_of(text: str) -> list[int]:
    words = text.split()
    return (
        [int(word) for word in words]
        if len(words) == BINS and all(w.isdecimal() and len(w) < 4 for w in words)
        else [0] * BINS
    )


def statements(form: Form) -> tuple[list[Statement], tuple[str, ...]]:
    """What the chips say, and any rule that had to be added."""
    edges, chips = roulette_edges(form), chips_of(form.text(CHIPS))
    filled, total = [place for place, count in enumerate(chips) if count], sum(chips)
    if not filled:
        raise Unanswered("Click above the bins to stack about 20 chips.")
    first, last = filled[0], filled[-1]
    stated = [
        Statement(sum(chips[:place]) / total, edges[place]) for place in range(first + 1, last + 1)
    ]
    if len({each.level for each in stated}) >= 2:
        return stated, ()
    # Fewer than three stacks fix no width, so the outer edges must say something too.
    beyond = _BEYOND_ONE_BIN if first == last else min(0.5 / total, _BEYOND_ONE_BIN)
    stated = [Statement(beyond, edges[first]), *stated, Statement(1 - beyond, edges[last + 1])]
    stated = [each for each in stated if each.value not in form.ends]
    if len({each.level for each in stated}) < 2:
        raise ModelError(
            "All chips lie in one bin at the end of the scale. "
            "Narrow the range, or use logarithmic bins."
        )
    where = "All chips lie in one bin" if first == last else "The chips lie in only two bins"
    rule = (
        f"{where}, so {format_level(float(format_rounded(beyond, 2)))} is assumed beyond each "
        "outer edge."
    )
    return stated, (f"{rule} A narrower range would say more.",)
