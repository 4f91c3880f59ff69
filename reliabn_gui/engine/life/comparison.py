"""Which life distribution fits one node's lifetimes best, and whether the data can tell."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.life.maximum import USUAL_FORMS, Maximum, NoMaximum, law_title, maximise
from reliabn_gui.engine.life.own_rows import OwnRows
from reliabn_gui.model.wording import listed

_ALIKE, _CLEAR = 4, 10
"""Differences in AIC."""


class Ranked(NamedTuple):
    maximum: Maximum
    aic: float
    bic: float
    weight: float


@dataclass(frozen=True)
class Comparison:
    ranked: list[Ranked]
    """The best first."""
    unranked: list[NoMaximum]

    @property
    def verdict(self) -> str:
        if len(self.ranked) < 2:
            return "The data are too few to compare distributions."
        best, *others = self.ranked
        name = law_title(best.maximum.form.law)
        rivals = [law_title(o.maximum.form.law) for o in others if o.aic - best.aic < _ALIKE]
        if rivals:
            found = (
                f"The {name} fits best, but the data cannot tell it from the {listed(rivals)}; "
                "beyond the data they may differ widely."
            )
        elif others[0].aic - best.aic < _CLEAR:
            second = law_title(others[0].maximum.form.law)
            found = f"The data favour the {name}, but do not rule out the {second}."
        else:
            found = f"The {name} fits clearly best; its probability plot shows how well."
        missing = listed(law_title(each.form.law) for each in self.unranked)
        return found + f" No maximum was found for the {missing}." * bool(missing)


def compare_laws(rows: OwnRows, poll: Poll = keep_going) -> Comparison:
    found = [maximise(rows, form, poll=poll) for form in USUAL_FORMS.values()]
    maxima, units = [each for each in found if isinstance(each, Maximum)], rows.count.sum()

    def aic(each: Maximum) -> float:
        """Uncorrected: AICc would have a handful of units speak clearly for the exponential."""
        return 2 * (each.free - each.log_likelihood)

    maxima.sort(key=aic)
    odds = [math.exp((aic(maxima[0]) - aic(each)) / 2) for each in maxima]
    return Comparison(
        [
            Ranked(m, aic(m), m.free * math.log(units) - 2 * m.log_likelihood, own / sum(odds))
            for m, own in zip(maxima, odds, strict=True)
        ],
        [each for each in found if isinstance(each, NoMaximum)],
    )
