"""The two operations of a plan, for single queries, for batches, and in logarithms.

Operands are stacks of matrices. In a batch they have a fourth, last axis, whose length is 1 for
a tensor that is the same throughout the batch.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reliabn_gui.model.values import FloatArray

# From this many multiplications a matrix, BLAS pays for moving the batch axis to the front.
_BLAS_FROM = 2048
# Products of scaled terms stay normal doubles while their logarithms span less than this.
_SAFE_SPAN = 680.0
_FEW_PAIRS = 1024


class Arithmetic(NamedTuple):
    one: float
    batched: bool
    product: Callable[[FloatArray, FloatArray], FloatArray]
    times: Callable[[FloatArray, FloatArray], FloatArray]
    total: Callable[[FloatArray, tuple[int, int]], FloatArray]


def _single_product(left: FloatArray, right: FloatArray) -> FloatArray:
    return left * right if left.shape[2] == 1 else left @ right


def _batch_product(left: FloatArray, right: FloatArray) -> FloatArray:
    stack, rows, inner, left_batch = left.shape
    columns, right_batch = right.shape[2:]
    if inner == 1:
        return left * right
    if left_batch == 1:
        return (left[..., 0] @ right.reshape(stack, inner, -1)).reshape(stack, rows, columns, -1)
    if right_batch == 1:
        return right[:, np.newaxis, :, :, 0].swapaxes(2, 3) @ left
    if rows * inner * columns >= _BLAS_FROM:
        left, right = (np.ascontiguousarray(each.transpose(3, 0, 1, 2)) for each in (left, right))
        return (left @ right).transpose(1, 2, 3, 0)
    product: FloatArray = np.einsum("srib,sicb->srcb", left, right)
    return product


def _log_product(left: FloatArray, right: FloatArray) -> FloatArray:
    """log(exp(left) @ exp(right)), with no entry lost however far apart they lie."""
    inner = left.shape[2]
    if inner == 1:
        return left + right
    if left.size * right.size <= _FEW_PAIRS:
        return np.asarray(np.logaddexp.reduce(left[:, :, :, None] + right[:, None], axis=2))
    left_peak, right_peak = _peak(left, 2), _peak(right, 1)
    if _span(left, left_peak) + _span(right, right_peak) < _SAFE_SPAN:
        product = _batch_product(_scaled(left, left_peak), _scaled(right, right_peak))
        np.log(product, out=product)
        product += left_peak
        product += right_peak
        return product
    product = left[:, :, :1] + right[:, :1]
    for term in range(1, inner):
        np.logaddexp(product, left[:, :, term : term + 1] + right[:, term : term + 1], out=product)
    return product


def _peak(logs: FloatArray, axis: int) -> FloatArray:
    peak: FloatArray = logs.max(axis=axis, keepdims=True)
    peak[np.isneginf(peak)] = 0
    return peak


def _span(logs: FloatArray, peak: FloatArray) -> float:
    return float(np.max(peak - logs, where=logs > -np.inf, initial=0))


def _scaled(logs: FloatArray, peak: FloatArray) -> FloatArray:
    scaled = logs - peak
    return np.exp(scaled, out=scaled)


SINGLE = Arithmetic(1.0, False, _single_product, np.multiply, np.add.reduce)
BATCH = Arithmetic(1.0, True, _batch_product, np.multiply, np.add.reduce)
LOGARITHMS = Arithmetic(0.0, True, _log_product, np.add, np.logaddexp.reduce)
