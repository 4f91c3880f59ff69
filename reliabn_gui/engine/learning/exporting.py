"""What was learnt from the data, for a format that cannot hold them."""

from collections.abc import Callable

from reliabn_gui.engine.learning.carrying import as_prior, at_posterior_means
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.model.model import Model


def for_export(
    model: Model, fitted: Callable[[], Posterior], holds_priors: bool
) -> tuple[Model, list[str]]:
    """With notes on what that loses. The model is fitted only if need be."""
    if model.nodes.is_dynamic:
        return model, []  # no such format holds it
    if not model.included_data and (holds_priors or not model.nodes.timed):
        return model, []
    posterior = fitted()
    if not holds_priors:
        return at_posterior_means(model, posterior)
    if not posterior.data:
        return model, []
    carried, notes = as_prior(model, posterior)
    return carried, ["The posteriors after the data take the place of the priors.", *notes]
