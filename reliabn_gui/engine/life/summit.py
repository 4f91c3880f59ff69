"""Climbing a smooth function of a few numbers, and proving that a peak was reached."""

from collections.abc import Callable

import numpy as np

from reliabn_gui.model.values import FloatArray

Height = Callable[[FloatArray], float]
_STEP, _CHECKING_STEP = 1e-3, 3e-3
_MOST_ROUNDS, _LONGEST_MOVE, _MOST_HALVINGS = 150, 3.0, 25
_SETTLED, _ROUNDING = 1e-6, 1e-11


def climb(height: Height, start: FloatArray, least_curvature: float) -> tuple[FloatArray, bool]:
    """Where Newton's method ends, and whether that is a peak. In the coordinates, 1 is far.

    SciPy's optimisers report success wherever the slope is small, and so also far out on a ridge
    that rises for ever. There Newton's step stays long, or the curvature is mere rounding noise.
    """
    point, level = start, height(start)
    for _ in range(_MOST_ROUNDS):
        slope, bend = _derivatives(height, point, level, _STEP)
        if not np.isfinite(bend).all() or not np.isfinite(slope).all():
            break
        curvatures, axes = np.linalg.eigh(bend)
        move = axes @ (slope @ axes / np.maximum(np.abs(curvatures), least_curvature / 100))
        if (length := np.abs(move).max()) < _SETTLED:
            again = np.linalg.eigvalsh(_derivatives(height, point, level, _CHECKING_STEP)[1])
            is_peak = curvatures[0] > least_curvature and np.allclose(again, curvatures, 0.1, 0)
            return point + move, bool(is_peak)
        move *= min(1, _LONGEST_MOVE / length)
        # Close to the peak, rounding hides the gain of a good step.
        slack = _ROUNDING * (1 + abs(level)) * (length < _STEP)
        for _ in range(_MOST_HALVINGS):
            if (higher := height(point + move)) > level - slack:
                break
            move /= 2
        else:
            break
        point, level = point + move, higher
    return point, False


def _derivatives(
    height: Height, point: FloatArray, level: float, step: float
) -> tuple[FloatArray, FloatArray]:
    """The slopes, and minus the second derivatives."""
    moves = step * np.eye(len(point))
    far_back, back, on, far_on = (
        np.array([height(point + times * move) for move in moves]) for times in (-2, -1, 1, 2)
    )
    with np.errstate(all="ignore"):
        slope = (8 * (on - back) - (far_on - far_back)) / (12 * step)
        bend = np.diag(2 * level - on - back)
        for first, second in zip(*np.triu_indices(len(point), 1), strict=True):
            both = moves[first] + moves[second]
            along = 2 * level - height(point + both) - height(point - both)
            bend[first, second] = bend[second, first] = (
                along - bend[first, first] - bend[second, second]
            ) / 2
    return slope, bend / step**2
