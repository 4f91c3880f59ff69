"""The public face of sensitivity."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.decide.sensitivity.knobs import Knob
from reliabn_gui.engine.decide.sensitivity.needs import Need, needs
from reliabn_gui.engine.decide.sensitivity.response import Response
from reliabn_gui.engine.decide.sensitivity.shares import Shares, shares
from reliabn_gui.engine.decide.sensitivity.tornado import USUAL_SPREAD, Swing, tornado
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.values import FloatArray
from reliabn_gui.model.wording import suggestion

_NOTABLE_ERROR = 0.002


def knob_named(response: Response, name: str) -> Knob:
    if name not in response.knobs:
        raise ModelError(
            f"No parameter called {name!r} bears on {response.target.title}."
            + suggestion(name, response.knobs)
        )
    return response.knobs[name]


def remarks(response: Response) -> list[str]:
    """On the one-way results."""
    found = list(response.warnings)
    if (error := response.mixture.error) > _NOTABLE_ERROR:
        found.append(f"Averages over draws have a Monte Carlo error of about {error:.1%}.")
    if response.posterior.sampled and response.solver.parameters.sampled:
        found.append("Numbers that were fitted together do not follow the one that is varied.")
    return found


class Sensitivity:
    """How one target follows each parameter, while the others stay uncertain."""

    def __init__(self, response: Response, poll: Poll = keep_going) -> None:
        self._response, self._poll = response, poll
        self.probability = response.probability

    @cached_property
    def parameters(self) -> dict[str, float]:
        """The present value of each."""
        return {name: knob.value for name, knob in self._response.knobs.items()}

    def tornado(self, spread: float = USUAL_SPREAD) -> dict[str, Swing]:
        """Each over its credible interval, or by this share of itself if it is fixed."""
        return tornado(self._response, spread, self._poll)

    def curve(self, parameter: str, values: ArrayLike) -> FloatArray:
        """The target's probability with the parameter set to each of these values."""
        knob, given = knob_named(self._response, parameter), np.array(values, float, ndmin=1)
        least = -np.inf if knob.is_signed else 0
        for value in given[~((given > least) & (given < knob.most))][:1]:
            raise ModelError(
                f"{parameter} must lie above {least:g} and below {knob.most:g}, not be {value:g}."
            )
        return self._response.at(knob, given.ravel(), self._poll).reshape(given.shape)

    def shares(self) -> Shares:
        """Of the target's variance. Raises ModelError if it has none."""
        return shares(self._response, self._poll)

    def needed(self, limit: float) -> dict[str, Need]:
        """What each parameter alone must be for the target's probability not to exceed this."""
        return needs(self._response, limit, self._poll)
