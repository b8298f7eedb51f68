"""Smoothing of amplitude spectra, as a matrix that is built once and serves every window."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from geohv.errors import RecordingError
from geohv.settings.hv import HvSettings

# Konno-Ohmachi weights are cut here, just short of their first zero at pi.
_KONNO_OHMACHI_CUT = 3.0
# The matrix is a narrow band. Dense strips this wide multiply faster than it does whole or sparse.
_STRIP_POINTS = 32

_Weights = tuple[int, NDArray[np.float64]]


@dataclass(frozen=True, eq=False)
class Smoother:
    """Takes spectra with at least `bins` FFT bins on their last axis to `frequency_hz`."""

    frequency_hz: NDArray[np.float64]
    step_hz: float
    bins: int
    #: The number of independent bins that each point averages.
    effective_bins: NDArray[np.float64]
    _strips: tuple[tuple[slice, slice, NDArray[np.float32]], ...]

    def __call__(self, amplitude: NDArray[np.floating]) -> NDArray[np.float32]:
        rows = amplitude.reshape(-1, amplitude.shape[-1]).astype(np.float32, copy=False)
        smoothed = np.empty((len(rows), len(self.frequency_hz)), np.float32)
        for bins, points, weights in self._strips:
            np.matmul(rows[:, bins], weights, out=smoothed[:, points])
        return smoothed.reshape(*amplitude.shape[:-1], -1)


@lru_cache(maxsize=32)
def smoother(settings: HvSettings, length: int, rate_hz: float) -> Smoother:
    """The smoother for windows of `length` samples.

    Its frequencies are those of `settings`, less any that such a window cannot hold: under one
    cycle a window, or over the Nyquist frequency.
    """
    step_hz = rate_hz / length
    last_bin = length // 2
    frequency_hz = np.geomspace(settings.fmin, settings.fmax, settings.points)
    frequency_hz = frequency_hz[(frequency_hz >= step_hz) & (frequency_hz <= last_bin * step_hz)]
    if len(frequency_hz) < 3:
        raise RecordingError(
            f"{length / rate_hz:g} s at {rate_hz:g} samples a second holds nothing between "
            f"{settings.fmin:g} and {settings.fmax:g} Hz. Check `rate`, `hv.fmin` and `hv.fmax`."
        )
    rows = [_weights(settings, centre, last_bin) for centre in frequency_hz / step_hz]
    strips = tuple(_strip(rows, first) for first in range(0, len(rows), _STRIP_POINTS))
    effective_bins = np.array([1 / np.sum(weights**2) for _, weights in rows])
    bins = max(strip[0].stop for strip in strips)
    frequency_hz.flags.writeable = False
    return Smoother(frequency_hz, step_hz, bins, effective_bins, strips)


def _weights(settings: HvSettings, centre: float, last_bin: int) -> _Weights:
    """First bin, and weights that sum to one, around a frequency counted in bins."""
    if settings.smoothing == "three-point":
        first, weights = _three_point(centre, round(settings.bandwidth))
    elif settings.smoothing == "triangular":
        # Never under one bin, so that a short window interpolates and leaves no hole.
        reach = max(centre * settings.bandwidth / 100, 1.0)
        bins = _bins_between(centre - reach, centre + reach, last_bin)
        first, weights = int(bins[0]), 1 - np.abs(bins - centre) / reach
    else:
        first, weights = _konno_ohmachi(centre, settings.bandwidth, last_bin)
    # Bin 0 is the removed mean, and says nothing.
    weights = weights[max(1 - first, 0) : last_bin + 1 - first]
    return max(first, 1), weights / weights.sum()


def _bins_between(low: float, high: float, last_bin: int) -> NDArray[np.int64]:
    return np.arange(max(int(np.ceil(low)), 1), min(int(high), last_bin) + 1)


def _konno_ohmachi(centre: float, b: float, last_bin: int) -> _Weights:
    reach = 10 ** (_KONNO_OHMACHI_CUT / b)
    bins = _bins_between(centre / reach, centre * reach, last_bin)
    if not len(bins):
        return _three_point(centre, passes=0)
    return int(bins[0]), np.sinc(b * np.log10(bins / centre) / np.pi) ** 4


def _three_point(centre: float, passes: int) -> _Weights:
    """Repeated running means of three bins, read off between the two bins around `centre`."""
    below = int(centre)
    weights = np.array([below + 1 - centre, centre - below])
    for _ in range(passes):
        weights = np.convolve(weights, np.full(3, 1 / 3))
    return below - passes, weights


def _strip(rows: list[_Weights], start: int) -> tuple[slice, slice, NDArray[np.float32]]:
    rows = rows[start : start + _STRIP_POINTS]
    low = min(first for first, _ in rows)
    high = max(first + len(weights) for first, weights in rows)
    matrix = np.zeros((high - low, len(rows)), np.float32)
    for column, (first, weights) in enumerate(rows):
        matrix[first - low : first - low + len(weights), column] = weights
    return slice(low, high), slice(start, start + len(rows)), matrix
