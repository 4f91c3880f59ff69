"""The arcs by their strength of influence. Free of Qt."""

from collections.abc import Mapping

from reliabn_gui.engine.decide.influence import MOST_COMBINATIONS, Influence
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.wording import listed
from reliabn_gui.view.decide.answer import Column
from reliabn_gui.view.decide.sensitivity.marked import Marked, chance_text
from reliabn_gui.view.plots.description import BarPlot, BarRow
from reliabn_gui.view.plots.scale import Scale

MEASURES = ("average", "maximum")
_DISTANCE = (
    "total variation distance between the child’s distributions for two states of the parent"
)


def arcs_answer(
    posterior: Posterior,
    influences: Mapping[tuple[str, str], Influence],
    measure: str,
    is_tree: bool = False,
) -> Marked:
    ordered = list(posterior.source.ordered)
    without = "Arcs into order-dependent gates have no table, and so no strength."
    if not influences:
        raise ModelError(without if ordered else "There are no arcs.")
    place = MEASURES.index(measure)
    found = dict(sorted(influences.items(), key=lambda a: (-a[1][place], -a[1][1 - place])))
    strengths = {arc: float(each[place]) for arc, each in found.items()}
    (parent, child), most = next(iter(strengths.items()))
    ties = sum(each >= most * (1 - 1e-12) for each in strengths.values()) - 1
    notes = [*filter(None, [posterior.warning]), *[without] * bool(ordered)]
    notes += ["Switch Fault Tree off to see the arcs with their widths."] * is_tree
    if sampled := dict.fromkeys(head for (_, head), each in found.items() if each.is_sampled):
        notes.append(
            f"The arcs into {listed(sampled, 3)} are judged on {MOST_COMBINATIONS:,} random "
            "combinations of the other inputs, so their maximum may be larger."
        )
    numbers: list[list[Cell]] = [["parent", "child", "average distance", "maximum distance"]]
    numbers += [[*arc, each.average, each.maximum] for arc, each in found.items()]

    def plot(room: int) -> BarPlot:
        shown = list(strengths.items())[:room]
        return BarPlot(
            title="How far each parent moves its child’s distribution",
            subtitle=f"The {measure} over the parents’ states, however probable they are."
            + f" The strongest {len(shown)} of {len(found):,}." * (len(shown) < len(found)),
            axis=f"{measure.title()} total variation distance",
            scale=Scale(0, 1),
            rows=tuple(
                BarRow(" → ".join(arc), each, "accent", None, None, chance_text(each, 3))
                for arc, each in shown
            ),
            numbers=numbers,
        )

    return Marked(
        sentence=f"The strongest arc is {parent} → {child}, with {'an' if not place else 'a'} "
        f"{measure} distance of {chance_text(most, 3)}"
        + (f"; {ties:,} more {'is' if ties == 1 else 'are'} as strong." if ties else "."),
        notes=notes,
        plot=plot,
        columns=[
            Column("Parent", "Where the arc starts.", [tail for tail, _ in found], is_wide=True),
            Column("Child", "Where it ends.", [head for _, head in found], is_wide=True),
            *(
                Column(
                    each.title(),
                    f"The {each} {_DISTANCE}.",
                    [chance_text(own[at], 3) for own in found.values()],
                )
                for at, each in enumerate(MEASURES)
            ),
        ],
        numbers=numbers,
        sorted_on=(0, 1, 2, 3),
        nodes=list(found),
        strengths=strengths,
        caption=f"Arc width: {measure} strength of influence",
    )
