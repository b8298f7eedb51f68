"""A lightly damped mode: its frequency and damping, from a resonator fitted to its spectrum."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.seismic.envelope import Origin
from geohv.seismic.windows import tukey

#: A wider peak is shaped by the layers and the sources as much as by damping.
MOST_DAMPING = 0.06
_LIGHT_DAMPING = 0.025

# Smoothing, and the vertical, move the H/V peak of a mode by up to this factor.
_SMOOTHED = 1.15
# The fit reaches this share of the frequency to each side, or this many half-widths or bins.
_SHARE, _HALF_WIDTHS, _LEAST_BINS = 0.06, 5, 5
_STEPS = 25
# Standard deviations of weak priors on the start values. They only steady what the data leave free.
_PRIOR_SD = np.array([4.0, 2.0, 3.0, 3.0, 0.5])
# A damping known no better than this, in logarithms, is not reported.
_MOST_ERROR_LN = 0.9


@dataclass(frozen=True)
class Mode:
    """A narrow peak of the horizontal motion that is not known to be a machine's."""

    f_hz: float
    #: Fraction of critical; None if the recording cannot fix it.
    damping: float | None
    #: Only a `mode` is shown to be driven by noise. Any other may yet be a machine.
    origin: Origin = "mode"

    @property
    def light(self) -> bool:
        """Whether it is less damped than layers of soil are, or too narrow to measure."""
        return (self.damping or 0) < _LIGHT_DAMPING


def mode_at(modes: Sequence[Mode], f_hz: float) -> Mode | None:
    """The mode that makes a peak of a smoothed curve, if one does."""
    nearest = min(modes, key=lambda mode: abs(np.log(mode.f_hz / f_hz)), default=None)
    return nearest if nearest and abs(np.log(nearest.f_hz / f_hz)) < np.log(_SMOOTHED) else None


def along_major_axis(
    horizontals: NDArray[np.complex64], centre: int, half_width: float
) -> NDArray[np.complex64]:
    """Spectra (windows, bins) along the axis that moves most around a bin."""
    bins = slice(max(centre - int(half_width), 0), centre + int(half_width) + 1)
    band = horizontals[..., bins].reshape(2, -1).astype(complex)
    north, east = np.linalg.eigh((band @ band.conj().T).real)[1][:, -1].tolist()
    return np.asarray(north * horizontals[0] + east * horizontals[1])


def fit_resonator(
    spectra: NDArray[np.complex64], centre: int, half_width: float, taper: float
) -> tuple[float, float | None]:
    """Frequency in bins and damping, by Whittle's likelihood on spectra (windows, bins).

    The model is a resonator over a floor, on a slope, as a window of this length and taper shows
    it. So a mode that is narrower than a bin is not widened to one.
    """
    side = round(max(_SHARE * centre, _HALF_WIDTHS * half_width, _LEAST_BINS))
    side = min(side, centre // 3, spectra.shape[1] - 1 - centre)
    offset = np.arange(-side, side + 1)
    # Loud windows are scaled to the usual background, or a few would make the whole spectrum.
    each = np.abs(spectra[:, centre - centre // 3 : centre + centre // 3 + 1].astype(complex)) ** 2
    level = np.maximum(np.median(each, axis=1, keepdims=True), 1e-30)
    power = np.mean(each[:, centre // 3 + offset] / np.maximum(level, np.median(level)), axis=0)
    power /= power.max()
    samples = scipy.fft.next_fast_len(16 * side)
    window, lag = tukey(samples, taper), np.arange(samples) / samples
    overlap = np.abs(scipy.fft.irfft(np.abs(scipy.fft.rfft(window, 2 * samples)) ** 2))[:samples]
    overlap *= np.where(lag > 0, 2, 1) / (overlap[0] * samples)

    def model(values: Floats) -> tuple[Floats, Floats]:
        """ln power, and its derivatives by shift, ln half-width, ln area, ln floor and slope."""
        shift, (half, area, floor) = values[0] * half_width, np.exp(values[1:4])
        ringing = area * overlap * np.exp(2 * np.pi * (1j * shift - half) * lag)
        turns = 2 * np.pi * lag * ringing
        parts = scipy.fft.fft([1j * half_width * turns, -half * turns, ringing])[:, offset].real
        total = np.maximum(parts[2], 0) + floor
        slopes = np.vstack([parts / total, floor / total, offset / side])
        return np.log(total) + values[4] * offset / side, slopes

    floor = max(float(power.min()) / 2, 1e-9)
    first = np.array([0, *np.log([half_width, np.pi * half_width, floor]), 0])
    values = first.copy()
    for _ in range(_STEPS):
        ln_power, slopes = model(values)
        information = len(spectra) * slopes @ slopes.T + np.diag(_PRIOR_SD**-2)
        score = len(spectra) * slopes @ (power / np.exp(ln_power) - 1)
        step = np.linalg.solve(information, score - (values - first) / _PRIOR_SD**2)
        values += step / max(2 * np.abs(step).max(), 1)
        if np.abs(step[:2]).max() < 0.003:
            break
    shift, damping = values[0] * half_width, float(np.exp(values[1]) / centre)
    error_ln = np.sqrt(np.linalg.inv(information)[1, 1])
    if abs(shift) > side / 2:
        return float(centre), None
    return float(centre + shift), damping if error_ln < _MOST_ERROR_LN else None
