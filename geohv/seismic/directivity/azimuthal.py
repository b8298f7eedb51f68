"""H/V along each azimuth, and Del Gaudio's criteria for a directional peak.

Del Gaudio, Wasowski & Muscillo (2013), doi:10.5194/nhess-13-2075-2013, section 3.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.axial import axial_sd
from geohv.seismic.directivity.axes import (
    anisotropy,
    axis_deg,
    beyond_chance,
    chance_of_mean,
    stands_out,
)
from geohv.seismic.directivity.crests import Crest, near
from geohv.seismic.directivity.packing import pack_ln, unpack_ln
from geohv.seismic.directivity.results import Direction
from geohv.seismic.smoothing import Smoother
from geohv.seismic.spectra import WindowBlock
from geohv.settings.directivity import DirectivitySettings

# Rotated amplitudes in one batch: a megabyte, which stays in the processor's cache.
_BATCH_VALUES = 250_000
# The axis is read over the top of the peak, this factor to each side.
_PEAK_TOP = 1.04
# Frequencies whose scatter shows what chance does near a peak.
_NEARBY = np.array([0.7, 0.8, 0.9, 1.1, 1.25, 1.4])


@dataclass(frozen=True)
class Windows:
    """The kept windows' H/V along each azimuth."""

    #: (windows, azimuths, frequencies), as packed logarithms.
    steps: NDArray[np.int16]
    azimuth_deg: NDArray[np.float64]
    frequency_hz: NDArray[np.float64]
    #: The share of the windows that count as independent.
    independent: float

    def anisotropy(self, f_hz: float) -> NDArray[Any]:
        """Each window's doubled-angle vector around a frequency."""
        top = self.steps[:, :, near(self.frequency_hz, f_hz, _PEAK_TOP)]
        return anisotropy(unpack_ln(top).mean(axis=2), self.azimuth_deg)

    def standard_error_ln(self, maximum: Crest) -> float:
        """Of the mean logarithm at a maximum."""
        values = unpack_ln(self.steps[:, maximum.row, maximum.column])
        return float(values.std() / np.sqrt(max(len(values) * self.independent - 1, 1)))


def rotated_amplitudes(
    north: NDArray[Any], east: NDArray[Any], azimuth_deg: NDArray[np.float64], smooth: Smoother
) -> NDArray[np.float32]:
    """Smoothed amplitude (windows, azimuths, frequencies) from spectra (windows, bins).

    |N cos a + E sin a|² is a sum of three real arrays, so no complex spectrum is turned.
    """
    cos, sin = np.cos(np.radians(azimuth_deg)), np.sin(np.radians(azimuth_deg))
    turn = np.column_stack([cos * cos, sin * sin, 2 * cos * sin]).astype(np.float32)
    smoothed = np.empty((len(north), len(turn), len(smooth.frequency_hz)), np.float32)
    batch = max(_BATCH_VALUES // (len(turn) * north.shape[1]), 1)
    for first in range(0, len(north), batch):
        n, e = north[first : first + batch], east[first : first + batch]
        terms = np.stack([(n * n.conj()).real, (e * e.conj()).real, (n * e.conj()).real], axis=1)
        power = turn @ terms
        # Rounding can leave the power across a straight line just under zero.
        np.abs(power, out=power)
        smoothed[first : first + batch] = smooth(np.sqrt(power, out=power))
    return smoothed


def scan_azimuths(block: WindowBlock, azimuth_deg: NDArray[np.float64]) -> NDArray[np.int16]:
    """Packed ln H/V, with the shape (windows, azimuths, frequencies)."""
    hv = rotated_amplitudes(block.spectra[1], block.spectra[2], azimuth_deg, block.smooth)
    hv /= block.vertical[:, None, :]
    return pack_ln(hv)


def describe_maximum(
    method: str,
    maximum: Crest,
    ln_surface: NDArray[np.float64],
    azimuth_deg: NDArray[np.float64],
    settings: DirectivitySettings,
) -> Direction:
    """A maximum of a mean surface, judged by the two published criteria alone."""
    around = ln_surface[:, maximum.column]
    amplitude, ratio = float(np.exp(around.max())), float(np.exp(np.ptp(around)))
    axis = float(axis_deg(anisotropy(around, azimuth_deg)))
    directional = stands_out(amplitude, ratio, settings)
    return Direction(method, maximum.f_hz, amplitude, axis, directional, ratio=ratio)


def judge_by_windows(peak: Direction, windows: Windows, settings: DirectivitySettings) -> Direction:
    """The same peak, directional only if its windows agree on the axis beyond chance."""
    vectors = windows.anisotropy(peak.f_hz)
    p_value = 1.0
    if len(vectors) > 1:
        nearby = [np.var(windows.anisotropy(f_hz), ddof=1) for f_hz in peak.f_hz * _NEARBY]
        p_value = chance_of_mean(vectors, windows.independent, float(np.mean(nearby)))
    return replace(
        peak,
        azimuth_deg=float(axis_deg(vectors.mean())),
        azimuth_sd_deg=axial_sd(axis_deg(vectors)) if len(vectors) > 1 else np.nan,
        p_value=p_value,
        directional=peak.directional and beyond_chance(p_value, settings),
    )
