"""A probability whose distribution has no closed form, and is known through a fine rule."""

from abc import abstractmethod
from functools import cached_property

from reliabn_gui.model.priors.base import Rule, Scalar
from reliabn_gui.model.priors.quadrature import thinned
from reliabn_gui.model.values import FloatArray


class Tabulated(Scalar):
    @abstractmethod
    def fine_rule(self) -> Rule: ...

    @cached_property
    def means(self) -> FloatArray:
        points, weights = self.fine_rule()
        return points @ weights

    @property
    def variance(self) -> float:
        (points, weights), rare = self.fine_rule(), int(self.means.argmin())
        return float((points[rare] - self.means[rare]) ** 2 @ weights)

    def rule(self, degree: int) -> Rule:
        return thinned(self.fine_rule(), degree)
