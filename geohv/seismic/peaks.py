"""Telling the ground's peaks from those of machines, wind, blows and chance.

The shapes are those named by Wang et al. (2008). The thresholds are our own.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from geohv.seismic.curve import Curve, Peak
from geohv.seismic.maxima import Maximum, find_maxima, summit, width_ratio
from geohv.settings.hv import PeakSettings

# Maxima that stand less than this over their troughs are ripples, and are not listed.
_RIPPLE = 1.15
# A peak must clear its troughs by this many standard errors: a curve offers many chances.
_SIGNIFICANCE = 3.5
# The scatter of ln H/V in steady noise is this over the root of the bins averaged.
_STEADY_SD_LN = 0.6

_WIND_UNDER_HZ = 1.5
# Scatter beyond that of steady noise, in nepers.
_RESTLESS, _GUSTY, _VERY_GUSTY = 0.2, 0.3, 0.55
# Upper over lower frequency at half a peak's height over its troughs.
_BROAD = 2.8
# Konno-Ohmachi 40 widens a line to 1.12. The sharpest soil peaks then reach about 1.2.
_SMOOTHED_LINE = 1.15

# A maximum is a machine's if taking the lines out lowers it by this factor.
_LINE_GAIN = 1.25
_UNSTEADY_SHARE = 0.7
# A peak this near the end of the curve has no room to fall, so a slight fall will do.
_NEAR_END = 1.4
# Over this share of the Nyquist frequency, the recorder's filter leaves only its own noise.
_PASSBAND = 0.9


@dataclass(frozen=True)
class Evidence:
    """What the recording tells beyond its mean curve. A finished curve comes with none."""

    effective_bins: NDArray[np.float64] | None = None
    line_hz: NDArray[np.float64] | None = None
    line_gain_ln: NDArray[np.float64] | None = None
    steadiness: NDArray[np.float64] = field(default_factory=lambda: np.empty((0, 2)))
    nyquist_hz: float = np.inf


def ground_ln_hv(curve: Curve, evidence: Evidence) -> NDArray[np.float64]:
    """The logarithm of the curve, less what machines add to it."""
    gain_ln = 0.0 if evidence.line_gain_ln is None else evidence.line_gain_ln
    return np.asarray(np.log(curve.hv) - gain_ln)


def find_peaks(curve: Curve, evidence: Evidence, settings: PeakSettings) -> list[Peak]:
    """Every peak of a curve by rising frequency, each marked as the ground's or not."""
    judge = _Judge(curve, evidence, settings)
    # Lower maxima are listed too, since the user may know better and pick one.
    listed_ln = np.log(settings.min_amplitude) * 0.6
    peaks = [judge.classify(top) for top in find_maxima(judge.ln_hv, listed_ln)]
    return sorted([*filter(None, peaks), *judge.machine_peaks()], key=lambda peak: peak.f_hz)


class _Judge:
    def __init__(self, curve: Curve, evidence: Evidence, settings: PeakSettings) -> None:
        self.curve, self.evidence, self.settings = curve, evidence, settings
        self.frequency_hz = curve.frequency_hz
        self.ln_hv = ground_ln_hv(curve, evidence)
        bins = evidence.effective_bins
        if bins is None:
            # Konno-Ohmachi 40 averages 17 % of the frequency; 25 s is a short, safe guess.
            bins = np.maximum(0.17 * curve.frequency_hz * (curve.window_s or 25.0), 1)
        steady_sd = _STEADY_SD_LN / np.sqrt(bins)
        sd = steady_sd if curve.sd_ln is None else np.maximum(curve.sd_ln, steady_sd)
        self.extra_variance = sd**2 - steady_sd**2
        self.error = sd / np.sqrt(curve.windows) if curve.windows else np.zeros_like(sd)

    def classify(self, top: Maximum) -> Peak | None:
        f_hz, amplitude = summit(self.frequency_hz, self.ln_hv, top.index)
        prominence = float(np.exp(min(top.low_fall, top.high_fall)))
        tall = amplitude >= self.settings.min_amplitude
        falls_low = self._stands_clear(top, top.low_side, self.settings.min_prominence)
        falls_high = self._stands_clear(top, top.high_side, self._high_side_prominence(top))
        if tall and falls_high and self._is_wind(top, falls_low):
            return Peak(f_hz, amplitude, False, ("low-frequency-noise",), prominence, "wind")
        if prominence < _RIPPLE:
            return None
        width = self._width(top)
        if not tall:
            doubt = "weak"
        elif self.evidence.line_hz is None and width < _SMOOTHED_LINE and prominence > 2:
            return Peak(f_hz, amplitude, False, ("industrial",), prominence, "machine")
        elif self._is_blows(f_hz, amplitude):
            doubt = "blows"
        elif f_hz > _PASSBAND * self.evidence.nyquist_hz:
            doubt = "weak"
        else:
            doubt = "" if falls_low and falls_high else "shoulder"
        flags = ("broad",) if width > _BROAD and not doubt else ()
        return Peak(f_hz, amplitude, not doubt, flags, prominence, doubt)

    def machine_peaks(self) -> list[Peak]:
        """The lines that make a peak of the curve as it stands, or that raise one."""
        line_hz, gain_ln = self.evidence.line_hz, self.evidence.line_gain_ln
        if line_hz is None or gain_ln is None or not len(line_hz):
            return []
        raw = np.log(self.curve.hv)
        peaks = []
        for top in find_maxima(raw, np.log(self.settings.min_amplitude) * 0.6):
            prominence = float(np.exp(min(top.low_fall, top.high_fall)))
            if gain_ln[top.index] > np.log(_LINE_GAIN) and prominence >= _RIPPLE:
                f_hz, amplitude = summit(self.frequency_hz, raw, top.index)
                peaks.append(Peak(f_hz, amplitude, False, ("industrial",), prominence, "machine"))
        return peaks

    def _stands_clear(self, top: Maximum, side: slice, ratio: float) -> bool:
        fall = self.ln_hv[top.index] - self.ln_hv[side]
        error = np.hypot(self.error[top.index], self.error[side])
        return bool(np.any((fall - error >= np.log(ratio)) & (fall >= _SIGNIFICANCE * error)))

    def _high_side_prominence(self, top: Maximum) -> float:
        open_ended = top.high_side.stop == len(self.ln_hv)
        near_end = self.frequency_hz[top.index] * _NEAR_END > self.frequency_hz[-1]
        return _RIPPLE if open_ended and near_end else self.settings.min_prominence

    def _width(self, top: Maximum) -> float:
        trough = np.exp(-min(top.low_fall, top.high_fall))
        # A trough under 1 is the vertical's doing, and not part of the peak.
        base = max(trough, min(np.exp(-self.ln_hv[top.index]), 0.9))
        return width_ratio(self.frequency_hz, self.ln_hv, top.index, -np.log((1 + base) / 2))

    def _is_wind(self, top: Maximum, falls_low: bool) -> bool:
        f_hz = self.frequency_hz[top.index]
        if f_hz >= _WIND_UNDER_HZ:
            return False
        if not falls_low:
            # With higher ground to its left it is a ripple on a hump, not the hump itself.
            return top.low_side.start == 0
        near = np.abs(np.log(self.frequency_hz / f_hz)) < 0.2
        scatter = np.sqrt(self.extra_variance[near].mean())
        trough = np.exp(self.ln_hv[top.index] - top.low_fall)
        stays_up = trough > self.settings.min_amplitude
        return bool(
            scatter > _VERY_GUSTY
            or (scatter > _GUSTY and (stays_up or self._width(top) > _BROAD))
            or (scatter > _RESTLESS and stays_up and top.low_fall < np.log(2))
        )

    def _is_blows(self, f_hz: float, amplitude: float) -> bool:
        at_hz, shares = self.evidence.steadiness.T
        near = np.abs(np.log(at_hz / f_hz)) < 0.15
        share = float(shares[near].mean()) if near.any() else 1.0
        return share < _UNSTEADY_SHARE and share * amplitude < self.settings.min_amplitude
