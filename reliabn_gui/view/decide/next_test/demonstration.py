"""A demonstration as an answer."""

from dataclasses import replace

import numpy as np

from reliabn_gui.engine.decide.next_test.results import Demonstration
from reliabn_gui.engine.decide.target import Target
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.life.units import format_time
from reliabn_gui.model.numbers import format_exact, format_level, format_probability, remainder
from reliabn_gui.model.wording import counted
from reliabn_gui.view.decide.answer import Answer, Column
from reliabn_gui.view.decide.next_test.proposals import Proposal, Proposals
from reliabn_gui.view.decide.next_test.ranking import percent
from reliabn_gui.view.plots.description import Band, Marker, Reference, Series, XYPlot
from reliabn_gui.view.plots.scale import Scale

_NOTABLE_RANGE, _UNLIKELY, _SLIGHT, _ROOMY = 0.05, 0.05, 0.001, 5


def demonstration_answer(found: Demonstration, target: Target, unit: str) -> Answer:
    counts, notes = found.counts.tolist(), list(found.notes)
    both = zip(counts, found.credibilities, found.errors, found.chances, strict=True)
    numbers: list[list[Cell]] = [["tests", "credibility", "Monte Carlo error", "chance to pass"]]
    numbers += [[count, *map(float, rest)] for count, *rest in both]
    if found.tests and found.tests_range:
        low, high = found.tests_range
        if high is None or high - low > max(_NOTABLE_RANGE * found.tests, 1):
            end = "more than the draws reach" if high is None else f"{high:,}"
            notes.append(
                f"Within the Monte Carlo error, the number lies between {low:,} and {end}."
            )
    if found.chance_of_passing is not None and found.chance_of_passing < _UNLIKELY:
        notes.append("As far as is known now, such a run will very probably not pass.")
    claim = f"{target.title} ≤ {format_probability(remainder([found.reliability]), 8)}"
    tested = found.node + ("" if found.age is None else f" at {format_time(found.age, unit)}")
    state = _avoided(found, target)
    columns = [
        Column("Tests", f"All without {state or 'a failure'}.", [f"{count:,}" for count in counts]),
        Column(
            "Credibility",
            f"That {claim}, after them.",
            [*map(format_probability, found.credibilities)],
        ),
        Column("±", "Its Monte Carlo error.", [format_probability(e, 1) for e in found.errors]),
        Column(
            "Chance to pass", "That so many all pass.", [*map(format_probability, found.chances)]
        ),
    ]
    plot = _plot(
        found, claim, f"{'Passed' if state else 'Failure-free'} tests of {tested}", numbers
    )
    return Proposals(
        sentence=_sentence(found, target, claim, tested),
        notes=notes,
        plot=lambda room: plot if room >= _ROOMY else replace(plot, subtitle=""),
        columns=[each for each in columns if each.title != "±" or not found.is_exact],
        numbers=numbers,
        nodes=[[found.node]] * len(counts),
        proposals=[Proposal(found.node, n or found.tests or 0, found.age) for n in counts],
    )


def _avoided(found: Demonstration, target: Target) -> str | None:
    """The one state that no test may find, if it is not simply a failure."""
    return target.state if found.node == target.node else None


def _share(share: float, is_exact: bool) -> str:
    """Draws cannot tell how near to certain something is."""
    if is_exact or _SLIGHT <= share <= 1 - _SLIGHT:
        return percent(share)
    return f"under {percent(_SLIGHT)}" if share < _SLIGHT else f"over {percent(1 - _SLIGHT)}"


def _sentence(found: Demonstration, target: Target, claim: str, tested: str) -> str:
    aim = claim if target.state else f"a reliability of {format_exact(found.reliability)}"
    aim += f" for {target.node}" * (target.state is None and found.node != target.node)
    aim += f" with {format_level(found.credibility)} credibility"
    now, last = (_share(float(found.credibilities[at]), found.is_exact) for at in (0, -1))
    if found.is_never:
        last = "about " * last[0].isdigit() + last
        said = f"Never: tests of {tested} cannot show {aim}. It levels off at {last}."
    elif found.tests is None:
        said = (
            f"More than {counted(int(found.counts[-1]), 'test')} of {tested}, if any, would show "
            f"{aim}. So many give {last}, and the draws reach no further."
        )
    elif not found.tests:
        said = f"No test is needed to show {aim}: it is {now} already."
    else:
        run = f"{counted(found.tests, 'failure-free test')} of {tested}"
        if state := _avoided(found, target):
            run = f"{counted(found.tests, 'test')} of {tested}, with none found {state},"
        said = (
            f"{'' if found.is_exact else 'About '}{run} would show {aim} (now {now}). The chance "
            f"that all pass is {_share(found.chance_of_passing or 0, found.is_exact)}."
        )
    whose = f" of {target.node}" * (found.node != target.node)
    return f"{said} A classical success run{whose} takes {found.classical:,}."


def _plot(found: Demonstration, claim: str, axis: str, numbers: list[list[Cell]]) -> XYPlot:
    counts, credibilities = found.counts.astype(float), found.credibilities
    end = max(float(counts[-1]), 1)
    scale = Scale.for_values(1, end, log=True)
    if found.tests is not None or not scale.log:
        scale = Scale.for_values(0, end)
        scale = replace(scale, labels=tuple(t for t in scale.labels if t[0].is_integer()))
    scale = replace(scale, high=end, labels=tuple(t for t in scale.labels if t[0] <= end))
    markers = [Marker(found.tests, counted(found.tests, "test"), "accent")] if found.tests else []
    if scale.low <= found.classical <= end:
        markers.append(Marker(found.classical, "classical", "muted"))
    low, high = (np.clip(credibilities + side * found.errors, 0, 1) for side in (-2, 2))

    def readout(x: float) -> list[str]:
        at = int(np.abs(counts - x).argmin())
        return [
            counted(int(counts[at]), "test"),
            f"Credibility: {format_probability(credibilities[at])}",
            f"Chance to pass: {format_probability(found.chances[at])}",
        ]

    return XYPlot(
        title=f"Demonstrating that {claim}",
        subtitle="" if found.is_exact else "Band: two Monte Carlo errors.",
        axis=axis,
        scale=scale,
        upright="Probability",
        upright_scale=Scale.for_values(0, 1),
        legend=(("Credibility", "accent"), ("Chance that all pass", "muted")),
        series=(
            Series(counts, found.chances, "muted", 1.5, dashed=True),
            Series(counts, credibilities, "accent", 2),
        ),
        bands=() if found.is_exact else (Band(counts, low, high, "accent"),),
        references=(Reference(found.credibility, "required"),),
        markers=tuple(markers),
        readout=readout,
        numbers=numbers,
    )
