"""DHVPOR: how often single windows show a directional H/V peak, by azimuth and frequency.

Del Gaudio, Wasowski & Muscillo (2013), doi:10.5194/nhess-13-2075-2013, section 3.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geohv.axial import axial_difference, axial_mean, axial_resultant, axial_sd
from geohv.seismic.directivity.axes import (
    anisotropy,
    axis_deg,
    azimuth_bin,
    beyond_chance,
    chance_of_agreement,
    doubled,
)
from geohv.seismic.directivity.azimuthal import Windows
from geohv.seismic.directivity.crests import SAME_PEAK, is_summit
from geohv.seismic.directivity.packing import STEPS, unpack_ln
from geohv.seismic.directivity.results import Direction, Occurrence
from geohv.settings.directivity import DirectivitySettings

# Least mean vector of the peaks' axes: a spread of 29°. In a long recording a slight bias of the
# sources is significant too, so significance alone is not enough.
_MIN_AGREEMENT = 0.6


@dataclass(frozen=True)
class WindowPeaks:
    """Every directional peak of every window, one to an element."""

    window: NDArray[np.intp]
    f_hz: NDArray[np.float64]
    azimuth_deg: NDArray[np.float64]
    amplitude: NDArray[np.float64]
    ratio: NDArray[np.float64]


def window_peaks(windows: Windows, settings: DirectivitySettings) -> WindowPeaks:
    """The maxima of each window's surface that meet the two criteria."""
    crest = windows.steps.max(axis=1)
    high = crest > STEPS * np.log(max(settings.min_amplitude, 1e-6))
    window, column = np.nonzero(is_summit(crest) & high)
    around = unpack_ln(windows.steps[window, :, column])
    ratio = np.exp(np.ptp(around, axis=1), dtype=float)
    chosen = ratio > settings.min_ratio
    return WindowPeaks(
        window=window[chosen],
        f_hz=windows.frequency_hz[column[chosen]],
        azimuth_deg=axis_deg(anisotropy(around[chosen], windows.azimuth_deg)),
        amplitude=np.exp(unpack_ln(crest[window, column][chosen]), dtype=float),
        ratio=ratio[chosen],
    )


def recurrence(
    peaks: WindowPeaks, f_hz: float, windows: Windows, settings: DirectivitySettings
) -> Direction | None:
    """How the windows' peaks recur near a peak of the mean. None if no window has one.

    The band is centred on the peak, so that no bin's edge splits it.
    """
    inside = np.flatnonzero(np.abs(np.log(peaks.f_hz / f_hz)) <= np.log(SAME_PEAK))
    if not len(inside):
        return None
    # One peak to a window, its highest: peaks of one window are not independent.
    inside = inside[np.argsort(-peaks.amplitude[inside])]
    chosen = inside[np.unique(peaks.window[inside], return_index=True)[1]]
    azimuth_deg, amplitude = peaks.azimuth_deg[chosen], peaks.amplitude[chosen]
    axis = axial_mean(azimuth_deg)
    agreement = abs(axial_resultant(azimuth_deg))
    p_value = chance_of_agreement(agreement, len(chosen) * windows.independent)
    along = axial_difference(azimuth_deg, axis) <= settings.tolerance / 2
    share = np.count_nonzero(along) / len(windows.steps)
    several = len(chosen) > 1
    return Direction(
        method="dhvpor",
        f_hz=float(peaks.f_hz[chosen].mean()),
        amplitude=float(amplitude.mean()),
        azimuth_deg=axis,
        directional=bool(
            agreement >= _MIN_AGREEMENT
            and share >= settings.dhvpor_min_occurrence
            and beyond_chance(p_value, settings)
        ),
        azimuth_sd_deg=axial_sd(azimuth_deg) if several else np.nan,
        f_sd_hz=float(peaks.f_hz[chosen].std(ddof=1)) if several else np.nan,
        amplitude_sd=float(amplitude.std(ddof=1)) if several else np.nan,
        ratio=float(np.median(peaks.ratio[chosen])),
        p_value=p_value,
        share=float(share),
    )


def occurrence(
    peaks: WindowPeaks, windows: Windows, axis: float | None, settings: DirectivitySettings
) -> Occurrence:
    """The histogram, and the mean peaks along `axis`, or along the commonest axis if None."""
    count, rows = len(windows.steps), len(windows.azimuth_deg)
    columns = int(windows.frequency_hz[-1] / settings.dhvpor_bin) + 1
    column = (peaks.f_hz / settings.dhvpor_bin).astype(np.intp)
    cell = azimuth_bin(peaks.azimuth_deg, rows) * columns + column
    # A window with two peaks in one bin still counts once.
    occupied = np.unique(cell * count + peaks.window) // count
    rate = np.bincount(occupied, minlength=rows * columns).reshape(rows, columns) / count
    if axis is None:
        axis = float(axis_deg(rate.sum(axis=1) @ doubled(windows.azimuth_deg)))
    along = axial_difference(peaks.azimuth_deg, axis) <= settings.tolerance / 2
    return Occurrence(
        edges_hz=np.linspace(0, columns * settings.dhvpor_bin, columns + 1, dtype=np.float64),
        azimuth_deg=windows.azimuth_deg,
        rate=rate,
        mean_peak=_means(cell, peaks.amplitude, rows * columns).reshape(rows, columns),
        axis_deg=axis if len(cell) else np.nan,
        along_axis=_means(column[along], peaks.amplitude[along], columns),
    )


def _means(group: NDArray[np.intp], values: NDArray[np.float64], size: int) -> NDArray[np.float64]:
    count = np.bincount(group, minlength=size)
    return np.asarray(np.bincount(group, values, size) / np.where(count, count, np.nan))
