"""Axes as complex numbers of twice the angle, and tests of their agreement against chance."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geohv.axial import wrap_axis
from geohv.settings.directivity import DirectivitySettings

# Four methods each look at some fifty independent frequencies, and any one may raise an alarm.
_TRIALS = 200


def azimuths(step_deg: float) -> NDArray[np.float64]:
    """From 0 up to 180 degrees."""
    return np.linspace(0, 180, round(180 / step_deg), endpoint=False, dtype=np.float64)


def azimuth_bin(azimuth_deg: NDArray[Any], count: int) -> NDArray[np.intp]:
    """The nearest of `count` evenly spaced azimuths.

    >>> azimuth_bin(np.array([14.0, 176.0, -12.0]), 18).tolist()
    [1, 0, 17]
    """
    return np.asarray(np.rint(azimuth_deg * (count / 180)).astype(np.intp) % count)


def doubled(azimuth_deg: ArrayLike) -> NDArray[np.complex128]:
    """Unit vectors that are the same for both ends of an axis."""
    return np.asarray(np.exp(2j * np.radians(azimuth_deg)))


def axis_deg(vector: ArrayLike) -> NDArray[np.float64]:
    """The axis of a doubled-angle vector."""
    return wrap_axis(np.angle(np.asarray(vector), deg=True) / 2)


def anisotropy(ln_values: NDArray[Any], azimuth_deg: NDArray[np.float64]) -> NDArray[Any]:
    """The part of a pattern (azimuths on the last axis) that goes as cos 2(azimuth - axis).

    It points along the maximum, wherever that falls between the azimuths.

    >>> azimuth = azimuths(10)
    >>> round(float(axis_deg(anisotropy(np.cos(2 * np.radians(azimuth - 177)), azimuth))))
    177
    """
    level = ln_values.mean(axis=-1, keepdims=True)
    return np.asarray((ln_values - level) @ doubled(azimuth_deg) * 2 / len(azimuth_deg))


def ratio_of(degree: ArrayLike) -> NDArray[np.float64]:
    """Greatest over least amplitude, where power goes as 1 + degree × cos 2(azimuth - axis).

    >>> float(ratio_of(0.6))
    2.0
    """
    degree = np.minimum(degree, 0.9999)
    return np.asarray(np.sqrt((1 + degree) / (1 - degree)))


def chance_of_mean(
    vectors: NDArray[Any], independent: float, variance_nearby: float | None = None
) -> float:
    """Chance that vectors with no preferred axis have so long a mean: an F test.

    `independent` is the share of the vectors that count, under 1 where windows overlap.
    The variance at nearby frequencies, if given, is a floor that doubles the degrees of freedom.
    """
    count = len(vectors) * independent
    if count <= 1:
        return 1.0
    variance, freedom = float(np.var(vectors, ddof=1)), count - 1
    if variance_nearby is not None:
        variance, freedom = max(variance, variance_nearby), 2 * freedom
    statistic = count * abs(vectors.mean()) ** 2 / max(variance, 1e-12)
    return float((1 + statistic / freedom) ** -freedom)


def chance_of_agreement(resultant: float, count: float) -> float:
    """Rayleigh's test: chance that `count` random axes have a mean vector this long.

    >>> round(chance_of_agreement(0.5, 20), 3)
    0.005
    """
    spread = 1 + 4 * count + 4 * count**2 * (1 - min(resultant, 1) ** 2)
    return float(np.exp(np.sqrt(spread) - 1 - 2 * count))


def beyond_chance(p_value: float, settings: DirectivitySettings) -> bool:
    """Whether one test is significant, given how many are made on a recording."""
    return p_value <= settings.false_alarm / _TRIALS or settings.false_alarm == 1


def stands_out(amplitude: float, ratio: float, settings: DirectivitySettings) -> bool:
    """The two criteria of Del Gaudio et al. (2008)."""
    return bool(amplitude > settings.min_amplitude and ratio > settings.min_ratio)
