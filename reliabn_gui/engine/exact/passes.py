"""Running a plan forwards for Z = P(evidence), and backwards for its derivatives.

Darwiche (2003), "A differential approach to inference in Bayesian networks". Z is linear in every
tensor T of the plan, so T × ∂Z/∂T is the joint probability of T's variables and the evidence.
Nothing is divided on the way, so zeros need no care.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.exact.arithmetic import Arithmetic
from reliabn_gui.engine.exact.plan import Fold, Plan
from reliabn_gui.model.values import FloatArray

_SPENT = np.empty(0)


class Passes:
    def __init__(self, plan: Plan, arithmetic: Arithmetic) -> None:
        self._plan = plan
        self._arithmetic = arithmetic
        self._tail = (-1,) if arithmetic.batched else ()
        self._folds = tuple(map(Fold.batched, plan.folds)) if arithmetic.batched else plan.folds
        self._tables = len(plan.structure.scopes)
        self._ones = [
            self.fold(tensor, np.full(length, arithmetic.one))
            for tensor, length in enumerate(plan.ones, self._tables)
        ]

    def fold(self, tensor: int, values: FloatArray) -> FloatArray:
        axes, order, matrices, _, _ = self._folds[tensor]
        if order is not None:
            values = values.reshape(axes).transpose(order)
        return values.reshape(matrices)

    def forward(self, folded_tables: Iterable[FloatArray], poll: Poll) -> list[FloatArray]:
        """Every tensor of the plan, folded. The last is Z."""
        tensors = [*folded_tables, *self._ones]
        product, fold = self._arithmetic.product, self.fold
        for result, (left, right) in enumerate(self._plan.steps, len(tensors)):
            poll()
            tensors.append(fold(result, product(tensors[left], tensors[right])))
        return tensors

    def backward(
        self, tensors: list[FloatArray], gradients: bool, poll: Poll
    ) -> tuple[FloatArray, list[FloatArray]]:
        """P(state, evidence) for all nodes' states in one array, and ∂Z/∂table if asked for.

        Each tensor makes way for its derivative, so this takes no more memory than `forward`.
        """
        plan, folds, tail = self._plan, self._folds, self._tail
        one, _, product, times, total = self._arithmetic
        wanted: Sequence[bool] = [True] * len(tensors) if gradients else plan.leads_to_readout
        readouts = plan.readouts
        joint = np.empty((plan.offsets[-1], *tensors[-1].shape[3:]))

        def settle(tensor: int, derivative: FloatArray) -> FloatArray:
            if readouts[tensor]:
                both = times(tensors[tensor], derivative)
                for start, stop, shape in readouts[tensor]:
                    joint[start:stop] = total(both.reshape(shape + tail), (0, 2))
            _, order, _, moved_axes, inverse = folds[tensor]
            return (
                derivative if order is None else derivative.reshape(moved_axes).transpose(inverse)
            )

        result = len(tensors) - 1
        tensors[result] = settle(result, np.full_like(tensors[result], one))
        for left, right in reversed(plan.steps):
            if wanted[result]:
                poll()
                a, b = tensors[left], tensors[right]
                outer = tensors[result].reshape(a.shape[:2] + b.shape[2:3] + tail)
                tensors[result] = _SPENT
                if wanted[left]:
                    tensors[left] = settle(left, product(outer, b.swapaxes(1, 2)))
                if wanted[right]:
                    tensors[right] = settle(right, product(a.swapaxes(1, 2), outer))
            result -= 1
        return joint, tensors[: self._tables] if gradients else []
