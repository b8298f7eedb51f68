"""Arithmetic on axes: directions for which 175° and 5° are 10° apart."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def wrap_axis(azimuth_deg: ArrayLike) -> NDArray[np.float64]:
    """The same axis, in [0, 180).

    >>> float(wrap_axis(-10)), float(wrap_axis(-1e-20))
    (170.0, 0.0)
    """
    # The remainder of a tiny negative number rounds to 180 itself, so take it twice.
    return np.asarray(np.asarray(azimuth_deg, dtype=float) % 180 % 180)


def axial_difference(a_deg: ArrayLike, b_deg: ArrayLike) -> NDArray[np.float64]:
    """Angle between two axes, from 0 to 90 degrees.

    >>> float(axial_difference(175, 5))
    10.0
    """
    turn_deg = wrap_axis(np.subtract(a_deg, b_deg, dtype=float))
    return np.asarray(np.minimum(turn_deg, 180 - turn_deg))


def axial_resultant(azimuth_deg: ArrayLike, weights: ArrayLike | None = None) -> complex:
    """Mean unit vector of the doubled angles. Its length is 1 where all axes agree."""
    doubled = np.exp(2j * np.radians(np.asarray(azimuth_deg, dtype=float)))
    return complex(np.average(doubled, weights=None if weights is None else np.asarray(weights)))


def axial_mean(azimuth_deg: ArrayLike, weights: ArrayLike | None = None) -> float:
    """Mean axis, in [0, 180).

    >>> round(axial_mean([170, 20]))
    5
    """
    return float(wrap_axis(np.angle(axial_resultant(azimuth_deg, weights), deg=True) / 2))


def axial_sd(azimuth_deg: ArrayLike, weights: ArrayLike | None = None) -> float:
    """Circular standard deviation of axes in degrees, 90 at most.

    >>> round(axial_sd([175, 5]))
    5
    """
    length = np.clip(abs(axial_resultant(azimuth_deg, weights)), 1e-12, 1)
    return float(min(np.degrees(np.sqrt(abs(2 * np.log(length)))) / 2, 90))
