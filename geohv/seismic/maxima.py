"""Local maxima of curves: where they are, and how far they stand over their troughs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Maximum:
    """A local maximum. Each side runs from it to higher ground, or to the end of the curve."""

    index: int
    low_side: slice
    high_side: slice
    #: How far the curve falls on each side, in the curve's own (logarithmic) unit.
    low_fall: float
    high_fall: float


def find_maxima(curve: NDArray[np.float64], least_height: float = -np.inf) -> list[Maximum]:
    """All local maxima from `least_height` up, in order.

    >>> [(m.index, m.low_fall, m.high_fall) for m in find_maxima(np.array([0., 2, 1, 5, 3]))]
    [(1, 2.0, 1.0), (3, 5.0, 2.0)]
    """
    inner = curve[1:-1]
    tops = np.flatnonzero((inner > curve[:-2]) & (inner >= curve[2:]) & (inner >= least_height)) + 1
    maxima = []
    for top in tops.tolist():
        below = np.flatnonzero(curve[:top] >= curve[top])
        above = np.flatnonzero(curve[top:] > curve[top])
        low_side = slice(int(below[-1]) + 1 if len(below) else 0, top)
        high_side = slice(top + 1, top + int(above[0]) if len(above) else len(curve))
        falls = (float(curve[top] - curve[side].min()) for side in (low_side, high_side))
        maxima.append(Maximum(top, low_side, high_side, *falls))
    return maxima


def summit(
    frequency_hz: NDArray[np.float64], ln_hv: NDArray[np.float64], index: int
) -> tuple[float, float]:
    """Frequency and H/V at the top of the parabola through a maximum and its neighbours."""
    before, top, after = ln_hv[index - 1 : index + 2]
    shift = (before - after) / (2 * (before - 2 * top + after))
    ln_f = np.interp(shift, (-1, 0, 1), np.log(frequency_hz[index - 1 : index + 2]))
    return float(np.exp(ln_f)), float(np.exp(top - (before - after) * shift / 4))


def width_ratio(
    frequency_hz: NDArray[np.float64], ln_hv: NDArray[np.float64], top: Maximum
) -> float:
    """Upper over lower frequency halfway from a maximum down to the higher of its troughs."""
    index = top.index
    # A trough under 1 is the vertical's doing, and no part of the peak.
    base = max(np.exp(-min(top.low_fall, top.high_fall)), min(np.exp(-ln_hv[index]), 0.9))
    level = ln_hv[index] + np.log((1 + base) / 2)
    ends = []
    for side in (slice(index, None, -1), slice(index, None)):
        heights, ln_f = ln_hv[side], np.log(frequency_hz[side])
        under = np.flatnonzero(heights < level)
        pair = [under[0], under[0] - 1] if len(under) else [-1, -1]
        ends.append(np.interp(level, heights[pair], ln_f[pair]))
    return float(np.exp(ends[1] - ends[0]))


def highest_maxima_hz(
    frequency_hz: NDArray[np.float64], curves: NDArray[np.floating], band_hz: tuple[float, float]
) -> NDArray[np.float64]:
    """For each row of `curves`, its highest local maximum within a band; NaN if it has none."""
    inside = np.flatnonzero((frequency_hz[1:-1] >= band_hz[0]) & (frequency_hz[1:-1] <= band_hz[1]))
    if not len(inside):
        return np.full(len(curves), np.nan)
    part = curves[:, inside[0] : inside[-1] + 3]
    tops = (part[:, 1:-1] > part[:, :-2]) & (part[:, 1:-1] >= part[:, 2:])
    best = np.where(tops, part[:, 1:-1], -np.inf).argmax(axis=1)
    return np.where(tops.any(axis=1), frequency_hz[inside[best] + 1], np.nan)
