"""What the Learning tab can show. Each view is worked out on a worker, free of Qt."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.accumulation import course
from reliabn_gui.engine.learning.atoms import Real
from reliabn_gui.engine.learning.checks import Check, unchecked
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.learning.targets import Target, compare
from reliabn_gui.engine.life.expert_pools import compare_ways, stated_nodes
from reliabn_gui.engine.uncertainty.sampler import Progress
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.errors import ReliaBNError
from reliabn_gui.model.life.units import format_time
from reliabn_gui.model.model import Settings
from reliabn_gui.view.plots import learning, overviews, reals
from reliabn_gui.view.plots.description import Plot
from reliabn_gui.view.plots.melding import melding_plot

_CONVERGENCE_COLUMNS = (0, 7, 6)


class Request(NamedTuple):
    posterior: Posterior
    checks: list[Check]
    target: Target
    second: str
    settings: Settings
    log_scale: bool
    memory_limit: int


class Shown(NamedTuple):
    plot: Plot
    table: list[list[Cell]] | None = None
    """Headings first; each row starts with a parameter's name."""


class View(NamedTuple):
    work: Callable[[Request, Poll, Progress], Shown]
    choices: int = 0
    """How many numbers the user picks."""
    for_nodes: bool = False
    needs_checks: bool = False
    subjects: Callable[[Posterior], list[str]] | None = None
    """What it can be about, in place of the parameters. With nothing, the view is not offered."""

    def shown(self, asked: Request, poll: Poll, progress: Progress) -> Shown:
        """A doubt about the fit goes with the exported numbers too."""
        found, doubt = self.work(asked, poll, progress), asked.posterior.warning
        if not doubt:
            return found
        return found._replace(plot=replace(found.plot, numbers=[*found.plot.numbers, [doubt]]))


def _comparison(asked: Request, poll: Poll, _: Progress) -> Shown:
    target, posterior = asked.target, asked.posterior
    found = compare(target, posterior, asked.settings, asked.memory_limit, poll)
    meaning = target.title if target.state else posterior.quantities[target.name].meaning
    title = " = ".join(dict.fromkeys([target.title, meaning]))
    real, settings = _real_of(asked), asked.settings
    axis = reals.axis_of(real, settings.unit) if real else ""
    plot = learning.comparison_plot(title, found, settings.level, asked.log_scale, axis)
    return Shown(_dated(plot, asked))


def _real_of(asked: Request) -> Real | None:
    return None if asked.target.state else asked.posterior.quantities[asked.target.name].real


def _dated(plot: Plot, asked: Request) -> Plot:
    if asked.target.state and asked.posterior.source.is_sliced(asked.target.name):
        slicing = asked.settings.slicing
        return replace(plot, title=f"{plot.title}, in {slicing.name} {slicing.shown:,}")
    if not (asked.target.state and asked.posterior.priors.depends_on_time([asked.target.name])):
        return plot
    return replace(
        plot, title=f"{plot.title}, at {format_time(asked.settings.time, asked.settings.unit, 8)}"
    )


def _parameters(asked: Request, poll: Poll, _: Progress) -> Shown:
    level = asked.settings.level
    found = overviews.learnt(asked.posterior, level, poll)
    plot = overviews.parameters_plot(asked.posterior, found, level, asked.log_scale)
    if asked.posterior.priors.timed:
        plot = replace(plot, subtitle=f"{plot.subtitle} Time is in {asked.settings.unit}.")
    return Shown(plot, plot.numbers)


def _pair(asked: Request, _poll: Poll, _: Progress) -> Shown:
    if asked.target.name == asked.second:
        raise ReliaBNError("Choose two different parameters.")
    posterior = asked.posterior
    return Shown(learning.pair_plot(posterior, asked.target.name, asked.second, asked.log_scale))


def _course(asked: Request, poll: Poll, progress: Progress) -> Shown:
    target, settings = asked.target, asked.settings
    found = course(target, asked.posterior, settings, asked.memory_limit, poll, progress)
    return Shown(
        _dated(
            learning.course_plot(target, found, settings.level, asked.log_scale, _real_of(asked)),
            asked,
        )
    )


def _checks(asked: Request, _poll: Poll, _: Progress) -> Shown:
    if not asked.checks:
        raise ReliaBNError(
            unchecked(asked.posterior)
            or "The data sets hold no pass/fail observations. For lifetimes, see the Life data tab."
        )
    level = asked.settings.level
    return Shown(overviews.checks_plot(asked.posterior, asked.checks, level, asked.log_scale))


def _convergence(asked: Request, poll: Poll, _: Progress) -> Shown:
    level = asked.settings.level
    found = overviews.learnt(asked.posterior, level, poll)
    found.sort(key=lambda each: -(each.after.rhat or 0))
    table = overviews.estimates_table(found, level)
    return Shown(
        learning.trace_plot(asked.posterior, asked.target.name, asked.log_scale),
        [[line[column] for column in _CONVERGENCE_COLUMNS] for line in table],
    )


def _weights(asked: Request, _poll: Poll, _: Progress) -> Shown:
    return Shown(reals.weights_plot(asked.posterior, asked.settings.level, asked.log_scale))


def _ways(asked: Request, poll: Poll, _: Progress) -> Shown:
    ways = compare_ways(asked.posterior, asked.target.name, asked.memory_limit, poll)
    return Shown(reals.ways_plot(asked.target.name, ways, asked.settings, asked.log_scale))


def _melding(asked: Request, _poll: Poll, _: Progress) -> Shown:
    melded, warning = asked.posterior.meldings[asked.target.name], asked.posterior.warning
    return Shown(melding_plot(melded, asked.settings, asked.log_scale, warning))


COMPARISON, CHECKS, CONVERGENCE = "Prior and posterior", "Observed and predicted", "Convergence"
VIEWS = {
    "All parameters": View(_parameters),
    COMPARISON: View(_comparison, 1, for_nodes=True),
    "Two parameters": View(_pair, 2),
    "As data accumulate": View(_course, 1, for_nodes=True),
    CHECKS: View(_checks, needs_checks=True),
    "Experts’ weights": View(_weights, subjects=lambda fit: list(fit.atoms.of_experts)),
    "Ways of using experts": View(_ways, 1, subjects=stated_nodes),
    "Melded prior": View(_melding, 1, subjects=lambda fit: list(fit.meldings)),
    CONVERGENCE: View(_convergence, 1),
}
