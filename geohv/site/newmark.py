"""Newmark displacement of a rigid sliding block, by the regressions of Jibson (2007)."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

#: Standard deviations of log10 displacement, without and with magnitude.
SD_LOG10 = 0.510
SD_LOG10_WITH_MAGNITUDE = 0.454

#: What the equation with magnitude is meant for.
MAGNITUDES = (5.3, 7.6)
CRITICAL_G = (0.05, 0.40)


def newmark_cm(
    critical_g: ArrayLike, pga_g: ArrayLike, magnitude: float | None = None
) -> NDArray[np.float64]:
    """Median displacement. It is 0 where shaking never reaches the critical acceleration.

    >>> newmark_cm([0.3, 0.5], 0.4, magnitude=7).round(6).tolist()
    [0.108855, 0.0]
    """
    r = np.minimum(np.divide(critical_g, pga_g, dtype=float), 1)
    # A slope with no critical acceleration slides unshaken, which the equations do not cover.
    r = np.where(r > 0, r, np.nan)
    if magnitude is None:
        return np.asarray(10**0.215 * (1 - r) ** 2.341 * r**-1.438)
    return np.asarray(10 ** (-2.710 + 0.424 * magnitude) * (1 - r) ** 2.335 * r**-1.478)


def amplification_along(
    largest: ArrayLike, smallest: ArrayLike, angle_deg: ArrayLike
) -> NDArray[np.float64]:
    """Amplitude at an angle to the resonance axis, for unrelated motion along and across it.

    >>> amplification_along(4, 2, [0, 90]).tolist()
    [4.0, 2.0]
    """
    angle = np.radians(np.asarray(angle_deg, dtype=float))
    return np.asarray(
        np.hypot(np.multiply(largest, np.cos(angle)), np.multiply(smallest, np.sin(angle)))
    )
