"""The shares of the target's variance. Free of Qt."""

from functools import partial

from reliabn_gui.engine.decide.sensitivity.response import Response
from reliabn_gui.engine.decide.sensitivity.shares import Shares
from reliabn_gui.engine.uncertainty.spread import FEW_DRAWS
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.wording import listed
from reliabn_gui.view.decide.answer import Column
from reliabn_gui.view.decide.sensitivity.marked import Marked, chance_text, subject
from reliabn_gui.view.plots.description import BarPlot, BarRow
from reliabn_gui.view.plots.scale import Scale

_ROUGH = 0.05


def variance_answer(response: Response, shares: Shares) -> Marked:
    found, rest = shares.parameters, _percent(abs(shares.rest), shares.rest_error)
    (name, first), rows = next(iter(found.items())), list(found.values())
    if abs(shares.rest) <= 2 * shares.rest_error + 5e-4:
        remainder = "Within the sampling error, nothing is left for interactions."
    elif shares.rest > 0:
        remainder = f"{rest} is left for interactions."
    else:
        remainder = f"The shares overlap, and exceed the whole by {rest}."
    notes = list(response.warnings)
    if tied := [name for name, each in found.items() if each.is_correlated]:
        notes.append(f"The shares of {listed(tied, 3)} can overlap, as they may be correlated.")
    if response.evidence and len(found) > 1:
        notes.append("Evidence can correlate parameters, and so make their shares overlap.")
    if max(each.error for each in rows) > _ROUGH or shares.effective_draws < FEW_DRAWS:
        notes.append("A few draws carry most of the variance, so shares and errors are rough.")
    numbers: list[list[Cell]] = [["parameter", "share of the variance", "standard error"]]
    numbers += [[name, each.share, each.error] for name, each in found.items()]
    tints: dict[str, float] = {}
    for each in rows:
        tints |= {node: tints.get(node, 0) + each.share for node in each.nodes}
    return Marked(
        sentence=(
            f"{name} accounts for {_percent(first.share, first.error)} of the variance of "
            f"{subject(response)}, whose sd is {chance_text(shares.sd, 2)}. {remainder}"
        ),
        notes=notes,
        plot=partial(_plot, response, shares, numbers),
        columns=[
            Column("Parameter", "An uncertain number, or a whole row.", list(found), is_wide=True),
            Column(
                "Share",
                "Of the variance: what knowing it exactly would remove, on average.",
                [f"{each.share:.1%}" for each in rows],
            ),
            Column("Standard error", "From sampling.", [f"{each.error:.1%}" for each in rows]),
        ],
        numbers=numbers,
        sorted_on=(0, 1, 2),
        nodes=[each.nodes for each in rows],
        tints=tints,
        caption="Share of the variance",
    )


def _percent(share: float, error: float) -> str:
    return f"{share:.1%} ± {error:.1%}"


def _plot(response: Response, shares: Shares, numbers: list[list[Cell]], room: int) -> BarPlot:
    shown = list(shares.parameters.items())[:room]
    rows = tuple(
        BarRow(
            name,
            share,
            "accent",
            None,
            (max(share - 2 * error, 0), min(share + 2 * error, 1)),
            _percent(share, error),
        )
        for name, (_, share, error, _) in shown
    )
    count = len(shares.parameters)
    return BarPlot(
        title=f"Where the uncertainty of {subject(response)} comes from",
        subtitle="First-order shares. Whiskers: two standard errors of sampling."
        + f" The largest {len(shown)} of {count:,}." * (len(shown) < count),
        axis="Share of the variance",
        scale=Scale.for_bars([min(s.share + 2 * s.error, 1) for _, s in shown], log=False),
        rows=rows,
        numbers=numbers,
    )
