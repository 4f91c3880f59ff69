"""What the fit says of a table's rows, whose cells go on holding the priors."""

from dataclasses import replace

from reliabn_gui.engine.learning.atoms import rows_of
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.learning.targets import Known, known_atom
from reliabn_gui.model.numbers import format_level, format_probability
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.wording import listed
from reliabn_gui.view.editors.sheets import AnySheet, NumberSheet
from reliabn_gui.view.plots.description import CurvePlot
from reliabn_gui.view.plots.learning import Named, curves_plot, summary
from reliabn_gui.view.workspace import Workspace


class LearntRows:
    def __init__(self, posterior: Posterior | None, sheet: NumberSheet, level: float) -> None:
        """Without a posterior, the fit is still to come."""
        self._posterior, self._sheet, self._level = posterior, sheet, level
        self._name = posterior.holder(sheet.family.child.name) if posterior else ""
        self._texts: dict[int, str] = {}

    def text(self, row: int) -> str:
        """Empty for an exact row."""
        if row not in self._texts:
            self._texts[row] = self._text(row) if self._sheet.is_uncertain(row) else ""
        return self._texts[row]

    def title(self, row: int) -> str:
        return self._sheet.describe(row, self._column(row))

    def plot(self, row: int) -> CurvePlot | None:
        """Prior against posterior for one state, by default the failure."""
        atom = self._atom(row)
        if self._posterior is None or atom == NONE or not self._posterior.is_taught(atom):
            return None
        prior, state = self._posterior.prior(atom), self._sheet.columns[self._column(row)].text
        entries = [
            Named("Prior", Known(prior.mean, prior), "muted"),
            Named(f"{state}, after data", known_atom(self._posterior, atom), "accent"),
        ]
        return replace(curves_plot(entries, self._level), axis="")

    def words(self, row: int) -> str:
        posterior, atom = self._posterior, self._atom(row)
        if posterior is None:
            return "The fit has not finished."
        if atom == NONE or not posterior.is_taught(atom):
            return "Data: none that bear on this row."
        atoms = posterior.atoms.of_rows[self._name][row].tolist()
        pairs = zip(self._sheet.columns, atoms, strict=True)
        seen = [
            f"{n:,.0f} {c.text}"
            for c, a in pairs
            if a != NONE and (n := posterior.counts([a])[0]) > 0
        ]
        data = listed(seen) if posterior.exact(atom) else "fitted together with other rows"
        state = self._sheet.columns[self._column(row)].text
        now = summary(known_atom(posterior, atom), self._level)
        doubt = ", not converged" * self._is_doubtful(atom)
        return f"Data: {data}.\nNow: {state} {now} at {format_level(self._level)}{doubt}."

    def _text(self, row: int) -> str:
        posterior, atom = self._posterior, self._atom(row)
        if posterior is None or atom == NONE:
            return "…" * (posterior is None)
        text = summary(known_atom(posterior, atom), self._level)
        if len(self._sheet.columns) > 2:
            means = rows_of(posterior.nodes, self._name).values[row].tolist()
            text = " / ".join(format_probability(mean, 2) for mean in means)
        return text + "?" * self._is_doubtful(atom)

    def _is_doubtful(self, atom: int) -> bool:
        return not (self._posterior and self._posterior.estimate(atom, ()).converged)

    def _column(self, row: int) -> int:
        means, asked = self._sheet.definition.rows.values[row], self._sheet.asked
        return asked if means[asked] > 0 else int(means.argmax())

    def _atom(self, row: int) -> int:
        if self._posterior is None:
            return NONE
        return int(self._posterior.atoms.of_rows[self._name][row, self._column(row)])


def learnt_rows(workspace: Workspace, sheet: AnySheet) -> LearntRows | None:
    """None if the sheet is not that of an uncertain node in a model with data."""
    model = workspace.model
    node = model.nodes.get(sheet.family.child.name)
    if not (isinstance(sheet, NumberSheet) and node and node.definition is sheet.definition):
        return None
    if not (sheet.definition.uncertainty and model.included_data):
        return None
    return LearntRows(workspace.results.fitting.current, sheet, model.settings.level)
