"""SciPy's special functions, typed, and loaded on first use: many models need none of them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model.values import FloatArray


def _lazy(name: str) -> Callable[..., FloatArray]:
    def call(*arguments: ArrayLike) -> FloatArray:
        from scipy import special

        return np.asarray(getattr(special, name)(*arguments))

    return call


betainc, betaincc = _lazy("betainc"), _lazy("betaincc")
betaincinv, betainccinv = _lazy("betaincinv"), _lazy("betainccinv")
betaln, gammaln, chdtrc = _lazy("betaln"), _lazy("gammaln"), _lazy("chdtrc")
expit, log_expit, logit = _lazy("expit"), _lazy("log_expit"), _lazy("logit")
ndtr, log_ndtr = _lazy("ndtr"), _lazy("log_ndtr")
ndtri, ndtri_exp = _lazy("ndtri"), _lazy("ndtri_exp")
softmax = _lazy("softmax")
xlogy, xlog1py = _lazy("xlogy"), _lazy("xlog1py")
gammainc, gammaincc = _lazy("gammainc"), _lazy("gammaincc")
gammaincinv, gammainccinv = _lazy("gammaincinv"), _lazy("gammainccinv")
digamma = _lazy("digamma")
