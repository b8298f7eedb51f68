"""A curve as picking sees it: without machines or jaggedness, and with its errors."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.seismic.curve import Curve

# In steady noise, one window's ln H/V scatters by this over the root of the bins averaged.
_STEADY_SD_LN = 0.66
# Smoothing narrower than this share of the frequency leaves spikes that would pass for peaks.
_JAGGED_UNDER = 0.08
_EXTRA_SMOOTHING_LN = 0.04
# For a finished curve: Konno-Ohmachi 40, and windows that are short, so as to doubt little.
_ASSUMED_SMOOTHING = 0.15
_ASSUMED_WINDOW_S = 25.0
_GUST_SMOOTHING_LN = 0.12
_GUST_BAND_LN = 0.25
_BLOWS_FROM_SD = 4.0


@dataclass(frozen=True)
class Evidence:
    """What the recording tells beyond its mean curve. A finished curve comes with none."""

    effective_bins: NDArray[np.float64] | None = None
    #: Machine lines, the strongest first, and how much they raise the curve.
    line_hz: NDArray[np.float64] = field(default_factory=lambda: np.empty(0))
    line_gain_ln: NDArray[np.float64] | None = None
    #: Rows of frequency and `steady_share` there.
    steadiness: NDArray[np.float64] = field(default_factory=lambda: np.empty((0, 2)))
    #: See `gustiness`.
    gust_ln: NDArray[np.float64] | None = None
    nyquist_hz: float = np.inf


@dataclass(frozen=True)
class GroundCurve:
    """All arrays are at `frequency_hz`."""

    frequency_hz: NDArray[np.float64]
    ln_hv: NDArray[np.float64]
    #: The standard error of `ln_hv`; zero where the number of windows is unknown.
    error_ln: NDArray[np.float64]
    #: The scatter between windows that steady noise does not explain.
    gust_ln: NDArray[np.float64]
    windows: int | None


def ground_curve(curve: Curve, evidence: Evidence) -> GroundCurve:
    """Take the machines out of a curve, and work out how well each point is known."""
    f = curve.frequency_hz
    ln_hv = np.log(curve.hv)
    if evidence.line_gain_ln is not None:
        ln_hv = ln_hv - evidence.line_gain_ln
    cycles = f * (curve.window_s or _ASSUMED_WINDOW_S)
    bins = evidence.effective_bins
    if bins is None:
        bins = np.maximum(_ASSUMED_SMOOTHING * cycles, 1)
    jagged = np.clip(2 - 2 * bins / cycles / _JAGGED_UNDER, 0, 1)
    if jagged.any():
        ln_hv = ln_hv + jagged * (_blurred(f, ln_hv, _EXTRA_SMOOTHING_LN) - ln_hv)
    steady = _STEADY_SD_LN / np.sqrt(bins)
    sd = steady if curve.sd_ln is None else curve.sd_ln
    error = np.maximum(sd, steady) / np.sqrt(curve.windows or np.inf)
    gust_ln = evidence.gust_ln
    if gust_ln is None:
        gust_ln = _unexplained(f, sd, steady, curve.windows)
    return GroundCurve(f, ln_hv, error, gust_ln, curve.windows)


def gustiness(
    frequency_hz: NDArray[np.float64],
    ln_hv: NDArray[np.float32],
    keep: NDArray[np.bool_],
    window_s: float,
    line_gain_ln: NDArray[np.float64],
) -> NDArray[np.float64]:
    """The scatter between windows that steady noise does not explain.

    Pass rejected windows too, since rejection hides the gusts; `keep` marks the others. Gusts
    move a wide band at once, so averaging over one keeps them and quietens the steady noise.
    """
    at = np.arange(0, len(frequency_hz), max(len(frequency_hz) // 64, 1))
    distance = np.abs(np.log(frequency_hz[:, None] / frequency_hz[at]))
    # A machine that is switched on and off is no gust.
    weights = (distance <= _GUST_BAND_LN) * np.where(np.abs(line_gain_ln) > 0.1, 1e-6, 1)[:, None]
    band_ln = weights.sum(axis=0) * np.log(frequency_hz[1] / frequency_hz[0])
    bands = ln_hv @ (weights / weights.sum(axis=0)).astype(np.float32)
    steady = _STEADY_SD_LN / np.sqrt(np.maximum(band_ln * frequency_hz[at] * window_s, 1))
    middle, kept_sd = _middle_and_sd(bands[keep])
    # Gusts come in every strength. Rejected windows far over all the kept ones hold blows instead.
    blows = ~keep[:, None] & (bands > middle + _BLOWS_FROM_SD * np.maximum(kept_sd, steady))
    _, sd = _middle_and_sd(np.where(blows, np.nan, bands))
    gust_ln = _unexplained(frequency_hz[at], sd, steady, len(bands))
    return np.interp(frequency_hz, frequency_hz[at], gust_ln)


def _middle_and_sd(values: NDArray[np.floating]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Of each column, less its NaN. Half the range of the middle two thirds ignores a few blows."""
    count = np.isfinite(values).sum(axis=0)
    outer = count // 6
    ranks = np.stack([outer, count // 2, count - 1 - outer])
    low, middle, high = np.take_along_axis(np.sort(values, axis=0), ranks, axis=0)
    return middle, np.where(outer, (high - low) / 2, 0)


def _unexplained(
    frequency_hz: NDArray[np.float64],
    sd: NDArray[np.floating],
    steady: NDArray[np.float64],
    windows: int | None,
) -> NDArray[np.float64]:
    # A variance from few windows is itself uncertain, and chance must not pass for gusts.
    allowance = 1 + 3 / np.sqrt(windows or np.inf)
    variance = _blurred(frequency_hz, sd**2 - allowance * steady**2, _GUST_SMOOTHING_LN)
    return np.asarray(np.sqrt(np.maximum(variance, 0)))


def _blurred(
    frequency_hz: NDArray[np.float64], values: NDArray[np.float64], sd_ln: float
) -> NDArray[np.float64]:
    """A Gaussian running mean in log frequency, however the points are spaced."""
    ln_f = np.log(frequency_hz)
    even = np.arange(ln_f[0], ln_f[-1] + sd_ln / 8, sd_ln / 8)
    kernel = np.exp(-0.5 * np.linspace(-3, 3, 49) ** 2)
    padded = np.pad(np.interp(even, ln_f, values), 24, mode="edge")
    blurred = np.convolve(padded, kernel / kernel.sum(), mode="valid")
    return np.asarray(np.interp(ln_f, even, blurred))
