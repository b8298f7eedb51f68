"""Peaks of curves and of frequency-azimuth surfaces."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.seismic.maxima import summit

#: A peak stands this many times over the troughs on both sides. Less is a ripple or a shoulder.
MIN_PROMINENCE = 1.3

#: Peaks of one recording within this factor in frequency are one peak.
SAME_PEAK = 1.12


@dataclass(frozen=True)
class Crest:
    """A maximum of a surface of logarithms."""

    #: Indices of its azimuth and frequency.
    row: int
    column: int
    #: Between the columns.
    f_hz: float
    #: Rise over the higher of its two troughs along its own azimuth, in logarithms.
    prominence_ln: float


def is_summit(values: NDArray[Any]) -> NDArray[np.bool_]:
    """Where the last axis has a local maximum. Its ends and the neighbours of NaN never do."""
    tops = np.zeros(values.shape, bool)
    middle = values[..., 1:-1]
    tops[..., 1:-1] = (middle > values[..., :-2]) & (middle >= values[..., 2:])
    return tops


def find_crests(
    ln_surface: NDArray[np.float64], frequency_hz: NDArray[np.float64], min_prominence: float
) -> list[Crest]:
    """The prominent maxima of a surface (azimuths, frequencies), by rising frequency.

    >>> curve = np.log([[1.0, 4, 1, 1.1, 1, 9]])
    >>> [peak.column for peak in find_crests(curve, np.arange(1.0, 7), 1.3)]
    [1]
    """
    crest = ln_surface.max(axis=0)
    columns = np.flatnonzero(is_summit(crest))
    rows = ln_surface[:, columns].argmax(axis=0)
    prominence_ln = _prominence(ln_surface[rows], columns)
    maxima: list[Crest] = []
    for i in np.argsort(-crest[columns]):
        if prominence_ln[i] >= np.log(min_prominence):
            f_hz, _ = summit(frequency_hz, crest, columns[i])
            if all(abs(np.log(f_hz / other.f_hz)) > np.log(SAME_PEAK) for other in maxima):
                maxima.append(Crest(int(rows[i]), int(columns[i]), f_hz, prominence_ln[i]))
    return sorted(maxima, key=lambda maximum: maximum.f_hz)


def near(frequency_hz: NDArray[np.float64], f_hz: float, factor: float) -> slice:
    """The frequencies within a factor of one, and at least the nearest."""
    nearest = int(np.argmin(np.abs(np.log(frequency_hz / f_hz))))
    low, high = np.searchsorted(frequency_hz, [f_hz / factor, f_hz * factor])
    return slice(min(int(low), nearest), max(int(high), nearest + 1))


def _prominence(curves: NDArray[np.float64], columns: NDArray[np.intp]) -> NDArray[np.float64]:
    """For each curve, the drop from its column before a higher point or the end, on both sides."""
    height = curves[np.arange(len(curves)), columns][:, None]
    offset = np.arange(curves.shape[1]) - columns[:, None]
    higher = curves > height
    end = curves.shape[1]
    left = np.where(higher & (offset < 0), offset, -end).max(axis=1, keepdims=True)
    right = np.where(higher & (offset > 0), offset, end).min(axis=1, keepdims=True)
    drop = height - curves
    drop_left = np.where((offset > left) & (offset < 0), drop, 0).max(axis=1)
    drop_right = np.where((offset < right) & (offset > 0), drop, 0).max(axis=1)
    return np.asarray(np.minimum(drop_left, drop_right))
