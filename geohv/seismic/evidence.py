"""A curve as picking sees it: without machines or jaggedness, and with its errors."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.seismic.curve import Curve
from geohv.seismic.maxima import find_maxima, summit, width_ratio

# In steady noise, one window's ln H/V scatters by this over the root of the bins averaged.
_STEADY_SD_LN = 0.66
# Smoothing narrower than this share of the frequency leaves spikes that would pass for peaks.
_JAGGED_UNDER = 0.08
_EXTRA_SMOOTHING_LN = 0.04
# For a finished curve: Konno-Ohmachi 40, and windows that are short, so as to doubt little.
_ASSUMED_SMOOTHING = 0.15
_ASSUMED_WINDOW_S = 25.0
# A curve that gives its spread and no count is taken to rest on the fewest windows in common use.
ASSUMED_WINDOWS = 10
_GUST_SMOOTHING_LN = 0.12
_GUST_BAND_LN = 0.25
_BLOWS_FROM_SD = 4.0
#: Unexplained scatter from here up is called wind. At real peaks it has stayed under 0.15.
GUSTY_LN = 0.2
#: Konno-Ohmachi 40 widens a line to 1.12. The sharpest soil peaks then reach about 1.2.
SMOOTHED_LINE = 1.15
# Lower down, machines are rare and deep basins can ring as narrowly.
_MACHINES_FROM_HZ = 1.0
_SPIKE_HEIGHT = 2.0
# Konno-Ohmachi 40 spreads a line no further than this to each side.
_SPIKE_REACH = 1.19


@dataclass(frozen=True)
class Evidence:
    """What a recording tells beyond its mean curve. Arrays are at the curve's frequencies."""

    effective_bins: NDArray[np.float64]
    #: Machine lines, the strongest first, and how much they raise the curve.
    line_hz: NDArray[np.float64]
    line_gain_ln: NDArray[np.float64]
    #: See `gustiness`.
    gust_ln: NDArray[np.float64]
    #: Rows of frequency and `steady_share` there.
    steadiness: NDArray[np.float64] = field(default_factory=lambda: np.empty((0, 2)))
    nyquist_hz: float = np.inf
    #: Of the lightly damped modes that are not suspected to be machines.
    mode_hz: tuple[float, ...] = ()
    #: False for a finished curve, where all of this is a guess from the curve and its spread.
    from_windows: bool = True


@dataclass(frozen=True)
class GroundCurve:
    """All arrays are at `frequency_hz`."""

    frequency_hz: NDArray[np.float64]
    ln_hv: NDArray[np.float64]
    #: The standard error of `ln_hv`.
    error_ln: NDArray[np.float64]
    evidence: Evidence

    def summit_near(self, f_hz: float) -> tuple[float, float]:
        """Frequency and ln H/V of the top beside a frequency, or at it if the curve only slopes."""
        f, ln_hv = self.frequency_hz, self.ln_hv
        after = int(np.searchsorted(f, f_hz))
        for index in range(max(after - 1, 1), min(after + 1, len(f) - 1)):
            if ln_hv[index - 1] < ln_hv[index] >= ln_hv[index + 1]:
                top_hz, amplitude = summit(f, ln_hv, index)
                return top_hz, float(np.log(amplitude))
        return f_hz, float(np.interp(f_hz, f, ln_hv))


def evidence_in(curve: Curve) -> Evidence:
    """As much as a finished curve can tell: its spikes are machines, and its spread shows gusts."""
    f = curve.frequency_hz
    bins = np.maximum(_ASSUMED_SMOOTHING * f * (curve.window_s or _ASSUMED_WINDOW_S), 1)
    gust_ln = np.zeros_like(f)
    if curve.sd_ln is not None:
        gust_ln = _unexplained(f, curve.sd_ln, _STEADY_SD_LN / np.sqrt(bins), curve.windows)
        # Programs differ in what they call the spread. What all frequencies share is no gust.
        gust_ln = np.sqrt(np.maximum(gust_ln**2 - np.median(gust_ln) ** 2, 0))
    return Evidence(bins, *_spikes(f, np.log(curve.hv)), gust_ln, from_windows=False)


def _spikes(
    f: NDArray[np.float64], ln_hv: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Where a curve has peaks as narrow as its smoothing, and how much they raise it."""
    spikes_hz = np.array(
        [
            summit(f, ln_hv, top.index)[0]
            for top in find_maxima(ln_hv, np.log(_SPIKE_HEIGHT))
            if f[top.index] > _MACHINES_FROM_HZ
            and min(top.low_fall, top.high_fall) > np.log(_SPIKE_HEIGHT)
            and width_ratio(f, ln_hv, top) < SMOOTHED_LINE
        ]
    )
    clear = np.ones(len(f), bool)
    for f_hz in spikes_hz:
        clear[1:-1] &= np.abs(np.log(f[1:-1] / f_hz)) > np.log(_SPIKE_REACH)
    return spikes_hz, ln_hv - np.interp(np.log(f), np.log(f[clear]), ln_hv[clear])


def ground_curve(curve: Curve, evidence: Evidence) -> GroundCurve:
    """Take the machines out of a curve, and work out how well each point is known."""
    f, bins = curve.frequency_hz, evidence.effective_bins
    ln_hv = np.log(curve.hv) - evidence.line_gain_ln
    cycles = f * (curve.window_s or _ASSUMED_WINDOW_S)
    jagged = np.clip(2 - 2 * bins / cycles / _JAGGED_UNDER, 0, 1)
    if jagged.any():
        ln_hv = ln_hv + jagged * (blurred(f, ln_hv, _EXTRA_SMOOTHING_LN) - ln_hv)
    steady = _STEADY_SD_LN / np.sqrt(bins)
    sd = steady if curve.sd_ln is None else np.maximum(curve.sd_ln, steady)
    return GroundCurve(f, ln_hv, sd / np.sqrt(curve.windows or ASSUMED_WINDOWS), evidence)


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
    variance = blurred(frequency_hz, sd**2 - allowance * steady**2, _GUST_SMOOTHING_LN)
    return np.asarray(np.sqrt(np.maximum(variance, 0)))


def blurred(
    frequency_hz: NDArray[np.float64], values: NDArray[np.float64], sd_ln: float
) -> NDArray[np.float64]:
    """A Gaussian running mean in log frequency, however the points are spaced."""
    ln_f = np.log(frequency_hz)
    even = np.arange(ln_f[0], ln_f[-1] + sd_ln / 8, sd_ln / 8)
    kernel = np.exp(-0.5 * np.linspace(-3, 3, 49) ** 2)
    padded = np.pad(np.interp(even, ln_f, values), 24, mode="edge")
    blurred = np.convolve(padded, kernel / kernel.sum(), mode="valid")
    return np.asarray(np.interp(ln_f, even, blurred))
