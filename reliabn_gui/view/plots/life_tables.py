"""The tables of one node's life data, as text, alike in the window and in the command."""

from reliabn_gui.engine.life.comparison import Comparison
from reliabn_gui.engine.life.one_part import INFINITE, UNRELIABLE, Line, Study
from reliabn_gui.model.life.units import format_amount
from reliabn_gui.model.numbers import format_level, format_probability
from reliabn_gui.model.wording import listed

NONE = "none"


def estimates_table(study: Study, lines: list[Line], digits: int) -> list[list[str]]:
    """Headings first. Without a posterior, its columns are left out."""

    def cells(line: Line) -> list[str]:
        shown = format_probability if line.key == "reliability" else format_amount
        likeliest = NONE if line.likeliest is None else shown(line.likeliest, digits)
        if line.fixed is not None:
            fixed = f"fixed at {format_amount(line.fixed, digits)}"
            return [line.label, "" if line.likeliest is None else likeliest, fixed, "", ""]
        if (found := line.believed) is None:
            return [line.label, likeliest, "", "", ""]
        median, low, high, mean = (shown(each, digits) for each in found[:4])
        return [
            line.label,
            likeliest,
            median,
            f"{low} – {high}" * (low != high),
            found.doubt or mean,
        ]

    interval = f"{format_level(study.settings.level)} interval"
    table = [["", "Max. likelihood", "Posterior median", interval, "Mean"], *map(cells, lines)]
    return table if study.log_working else [line[:2] for line in table]


def about_means(study: Study) -> list[str]:
    why = "the prior leaves lives of any spread possible" if study.part else "it may never fail"
    reasons = {
        INFINITE: f"is infinite, since {why}",
        UNRELIABLE: "hangs on a few extreme draws",
    }
    found = []
    for doubt, reason in reasons.items():
        lines = [line for line in study.lines if line.believed and line.believed.doubt == doubt]
        if names := listed(
            line.label if line.key in ("b10", "mttf") else line.label.lower() for line in lines
        ):
            found.append(f"The posterior mean of the {names} {reason}.")
    return found + ["Go by the median."] * bool(found and study.part)


def comparison_table(found: Comparison, digits: int) -> list[list[str]]:
    def fixed(value: float) -> str:
        return f"{value:z,.2f}".replace("-", "−")

    table = [["Distribution", "Weight", "ln L", "AIC", "BIC", "B10 life", "MTTF"]]
    for maximum, aic, bic, weight in found.ranked:
        table.append(
            [
                maximum.form.law.title(),
                f"{weight:.0%}" if 0.01 <= weight <= 0.99 else "<1%" if weight < 0.5 else ">99%",
                *map(fixed, (maximum.log_likelihood, aic, bic)),
                *(format_amount(value, digits) for value in (maximum.b10, maximum.mttf)),
            ]
        )
    if len(found.ranked) == 1:
        table[1][1] = ""
    return table + [[each.form.law.title(), "", NONE, *[""] * 4] for each in found.unranked]
