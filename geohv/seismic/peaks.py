"""Telling the ground's peaks from those of machines, wind, blows and chance.

The shapes are those named by Wang et al. (2008). The thresholds are our own.
"""

from dataclasses import dataclass, replace

import numpy as np

from geohv.seismic.curve import Curve, Peak
from geohv.seismic.evidence import Evidence, GroundCurve
from geohv.seismic.maxima import Maximum, find_maxima, summit, width_ratio
from geohv.seismic.picking import same_peak
from geohv.settings.hv import PeakSettings

# Maxima that stand less than this over their troughs are ripples, and are not listed.
_RIPPLE = 1.15
# Maxima are listed from this share of ln `min_amplitude` up, since the user may know better.
_LISTED_SHARE = 0.6
# A peak must clear its troughs by this many standard errors: a curve offers many chances.
_SIGNIFICANCE = 3.5
# A resonance falls away within about an octave of its top. A wiggle on a plateau does not.
_SHARP_WITHIN = 2.2
# SESAME's clear peak falls to half its height.
_DEEP = 2.0
# H/V this low is not amplified.
_BASELINE = 1.6
# Upper over lower frequency at half a peak's height.
_NARROW, _BROAD = 1.6, 2.8
# A peak this near an end of the curve has little room to fall.
_NEAR_END = 1.4
# Over this share of the Nyquist frequency, the recorder's filter leaves only its own noise.
_PASSBAND = 0.9
# The second overtone is faint, but its place beside the first is exact.
_OVERTONE_PROMINENCE, _OVERTONE_MISFIT = 1.35, 0.05

_WIND_UNDER_HZ = 1.5
_TILT_UNDER_HZ = 1.0
_UNMISTAKABLE = 3.0
# Unexplained scatter in nepers. At real peaks in the data we have, it stays under 0.15.
_RESTLESS, _GUSTY = 0.15, 0.22
_MIN_WINDOWS_FOR_CALM = 12
_FEW_WINDOWS = 4

# Konno-Ohmachi 40 widens a line to 1.12. The sharpest soil peaks then reach about 1.2.
_SMOOTHED_LINE = 1.15
# Lower down, machines are rare and deep basins can ring as narrowly.
_MACHINES_FROM_HZ = 1.0
# A line counts once it raises the curve by this factor.
_LINE_GAIN = 1.25
_UNSTEADY_SHARE = 0.7
# With less of a peak left in the lulls, its top is where the blows ring, however high it stands.
_DROWNED_SHARE = 0.3

_FLAGS = {"wind": ("low-frequency-noise",), "machine": ("industrial",)}


@dataclass(frozen=True)
class _Shape:
    """A maximum, and how it falls away on its (low, high) sides."""

    top: Maximum
    f_hz: float
    amplitude: float
    sharp: tuple[bool, bool]
    deep: tuple[bool, bool]
    width: float

    @property
    def prominence(self) -> float:
        return float(np.exp(min(self.top.low_fall, self.top.high_fall)))

    @property
    def troughs(self) -> tuple[float, float]:
        low, high = self.amplitude / np.exp([self.top.low_fall, self.top.high_fall])
        return low, high

    def falls(self, side: int) -> bool:
        return self.sharp[side] or self.deep[side]

    def as_peak(self, doubt: str) -> Peak:
        broad = ("broad",) if self.width > _BROAD and not doubt else ()
        flags = _FLAGS.get(doubt, broad)
        return Peak(self.f_hz, self.amplitude, not doubt, flags, self.prominence, doubt)


def find_peaks(
    curve: Curve, ground: GroundCurve, evidence: Evidence, settings: PeakSettings
) -> list[Peak]:
    """Every peak of a curve by rising frequency, each marked as the ground's or not."""
    shapes = _shapes(ground, settings)
    judged = [(shape, _doubt(shape, ground, evidence, settings)) for shape in shapes]
    clear_hz = [s.f_hz for s, doubt in judged if not doubt and all(s.sharp + s.deep)]
    highest_hz = max((s.f_hz for s, doubt in judged if not doubt), default=0)
    peaks = []
    for shape, doubt in judged:
        if doubt in ("", "wind") and _has_overtones(shape, shapes, ground):
            doubt = ""
        # To take f0 from a peak above it, a maximum must be more than marginal.
        elif not doubt and shape.f_hz < highest_hz and _may_be_tilt(shape, ground, settings):
            doubt = "wind"
        elif not doubt and shape.f_hz < max(clear_hz, default=0):
            doubt = _marginal(shape, ground, settings)
        if shape.prominence >= _RIPPLE or doubt == "wind":
            peaks.append(shape.as_peak(doubt))
    if not any(peak.ground and peak.f_hz < _WIND_UNDER_HZ for peak in peaks):
        peaks += _behind_the_wind(ground, evidence, settings)
    if not any(peak.ground for peak in peaks) and (
        best := _best_of_few_windows(judged, ground, settings)
    ):
        peaks = [best.as_peak("") if peak.f_hz == best.f_hz else peak for peak in peaks]
    return sorted([*peaks, *_machine_peaks(curve, evidence, settings)], key=lambda peak: peak.f_hz)


def _shapes(ground: GroundCurve, settings: PeakSettings) -> list[_Shape]:
    f, ln_hv = ground.frequency_hz, ground.ln_hv
    shapes = []
    for top in find_maxima(ln_hv, _LISTED_SHARE * np.log(settings.min_amplitude)):
        if max(top.low_fall, top.high_fall) < np.log(_RIPPLE):
            continue
        cut_short = top.high_side.stop == len(f) and f[top.index] * _NEAR_END > f[-1]
        low = _falls(ground, top.index, top.low_side, settings.min_prominence)
        high = _falls(
            ground, top.index, top.high_side, _RIPPLE if cut_short else settings.min_prominence
        )
        # A trough under 1 is the vertical's doing, and no part of the peak.
        base = max(np.exp(-min(top.low_fall, top.high_fall)), min(np.exp(-ln_hv[top.index]), 0.9))
        width = width_ratio(f, ln_hv, top.index, -np.log((1 + base) / 2))
        sharp, deep = zip(low, high, strict=True)
        shapes.append(_Shape(top, *summit(f, ln_hv, top.index), sharp, deep, width))
    return shapes


def _falls(ground: GroundCurve, index: int, side: slice, ratio: float) -> tuple[bool, bool]:
    """Whether one side falls sharply, and whether deeply, by more than chance would make it."""
    fall = ground.ln_hv[index] - ground.ln_hv[side]
    error = np.hypot(ground.error_ln[index], ground.error_ln[side])
    # The mean of very few windows has heavier tails.
    significant = fall >= (_SIGNIFICANCE + 2 / (ground.windows or np.inf)) * error
    sure_fall = np.where(significant, fall - error, 0)
    near = np.abs(np.log(ground.frequency_hz[side] / ground.frequency_hz[index])) <= np.log(
        _SHARP_WITHIN
    )
    return (
        bool(np.any(sure_fall[near] >= np.log(ratio))),
        bool(np.any(sure_fall >= np.log(max(_DEEP, ratio)))),
    )


def _doubt(shape: _Shape, ground: GroundCurve, evidence: Evidence, settings: PeakSettings) -> str:
    """Why a maximum is not the ground's; empty if it is."""
    if shape.amplitude < settings.min_amplitude or shape.f_hz > _PASSBAND * evidence.nyquist_hz:
        return "weak"
    if shape.f_hz < _WIND_UNDER_HZ and shape.falls(1) and _is_wind(shape, ground, settings):
        return "wind"
    line_like = shape.width < _SMOOTHED_LINE and shape.f_hz > _MACHINES_FROM_HZ and all(shape.deep)
    if evidence.line_gain_ln is None and line_like:
        return "machine"
    if _is_blows(shape, evidence, settings):
        return "blows"
    return "" if shape.falls(0) and shape.falls(1) else "shoulder"


def _may_be_tilt(shape: _Shape, ground: GroundCurve, settings: PeakSettings) -> bool:
    """Whether a low peak is never seen to come down on its low side."""
    if shape.f_hz >= _TILT_UNDER_HZ or shape.top.low_side.start > 0:
        return False
    if _stands_on_a_plateau(shape, ground):
        return False
    barely_seen = shape.f_hz < _NEAR_END * ground.frequency_hz[0]
    stays_up = shape.troughs[0] > settings.min_amplitude
    return bool((barely_seen or stays_up) and shape.top.low_fall < np.log(_UNMISTAKABLE))


def _stands_on_a_plateau(shape: _Shape, ground: GroundCurve) -> bool:
    """Whether it is narrow, steady and seen whole, however high the floor below it."""
    return (
        all(shape.sharp)
        and shape.width < _NARROW
        and shape.f_hz > _SHARP_WITHIN * ground.frequency_hz[0]
        and _gust_near(ground, shape.f_hz) <= _GUSTY
    )


def _has_overtones(shape: _Shape, shapes: list[_Shape], ground: GroundCurve) -> bool:
    """Whether it is steady, with peaks at three and five times its frequency, as over one layer."""
    thirds_hz = [s.f_hz for s in shapes if all(s.sharp) and same_peak(s.f_hz, 3 * shape.f_hz)]
    fifths_hz = [s.f_hz for s in shapes if s.prominence > _OVERTONE_PROMINENCE]
    return _gust_near(ground, shape.f_hz) <= _GUSTY and any(
        abs(fifth_hz / third_hz * 3 / 5 - 1) < _OVERTONE_MISFIT
        for third_hz in thirds_hz
        for fifth_hz in fifths_hz
    )


def _marginal(shape: _Shape, ground: GroundCurve, settings: PeakSettings) -> str:
    if shape.amplitude < settings.min_amplitude * np.exp(ground.error_ln[shape.top.index]):
        return "weak"
    if all(shape.sharp):
        on_a_flank = not all(shape.deep) and min(shape.troughs) > _BASELINE
    else:
        on_a_flank = max(shape.troughs) > _BASELINE
    return "shoulder" if on_a_flank else ""


def _gust_near(ground: GroundCurve, f_hz: float) -> float:
    return float(np.interp(f_hz, ground.frequency_hz, ground.gust_ln))


def _is_wind(shape: _Shape, ground: GroundCurve, settings: PeakSettings) -> bool:
    if not shape.falls(0):
        # With higher ground to its left it is a ripple on a hump, not the hump itself.
        return bool(shape.top.low_side.start == 0)
    gust = _gust_near(ground, shape.f_hz)
    stays_up = shape.troughs[0] > settings.min_amplitude
    if gust <= _GUSTY:
        return gust > _RESTLESS and stays_up and not shape.deep[0]
    # A restless recording scatters at every frequency, and wind only at the low ones.
    above = min(_gust_near(ground, factor * shape.f_hz) for factor in (2.5, 4))
    return stays_up or shape.width > _BROAD or gust > above + _RESTLESS


def _behind_the_wind(ground: GroundCurve, evidence: Evidence, settings: PeakSettings) -> list[Peak]:
    """A peak that shows in the calmer windows, and holds still while the wind below it gusts."""
    gusty = ground.gust_ln[ground.frequency_hz < _WIND_UNDER_HZ] > _GUSTY
    if not gusty.any() or (ground.windows or 0) < _MIN_WINDOWS_FOR_CALM:
        return []
    calm = replace(ground, ln_hv=ground.ln_hv - ground.gust_ln)
    return [
        replace(shape.as_peak(""), flags=_FLAGS["wind"])
        for shape in _shapes(calm, settings)
        if _SHARP_WITHIN * ground.frequency_hz[0] < shape.f_hz < _WIND_UNDER_HZ
        and shape.amplitude >= settings.min_amplitude
        and all(shape.deep + shape.sharp)
        and _gust_near(ground, shape.f_hz / 2) > _gust_near(ground, shape.f_hz) + _GUSTY
        and not _is_blows(shape, evidence, settings)
    ]


def _best_of_few_windows(
    judged: list[tuple[_Shape, str]], ground: GroundCurve, settings: PeakSettings
) -> _Shape | None:
    """A tall peak on a low floor, where the windows are too few to prove its troughs.

    Calling such a site rock would be the greater error. It is flagged `short` in any case.
    """
    if not ground.windows or ground.windows > _FEW_WINDOWS:
        return None
    tall = [
        shape
        for shape, doubt in judged
        if doubt in ("wind", "shoulder")
        and shape.amplitude >= max(settings.min_amplitude, _UNMISTAKABLE)
        and np.log(shape.amplitude) >= _SIGNIFICANCE * ground.error_ln[shape.top.index]
        and shape.prominence >= _UNMISTAKABLE
        and max(shape.troughs) <= settings.min_amplitude
        and shape.f_hz > _SHARP_WITHIN * ground.frequency_hz[0]
        and _gust_near(ground, shape.f_hz) <= _GUSTY
    ]
    return max(tall, key=lambda shape: shape.prominence, default=None)


def _is_blows(shape: _Shape, evidence: Evidence, settings: PeakSettings) -> bool:
    at_hz, shares = evidence.steadiness.T
    near = np.abs(np.log(at_hz / shape.f_hz)) < np.log(_RIPPLE)
    share = float(shares[near].mean()) if near.any() else 1.0
    if share < _DROWNED_SHARE:
        return True
    return share < _UNSTEADY_SHARE and share * shape.amplitude < settings.min_amplitude


def _machine_peaks(curve: Curve, evidence: Evidence, settings: PeakSettings) -> list[Peak]:
    """The lines that make a peak of the curve as it stands, or that raise or notch one."""
    if evidence.line_gain_ln is None:
        return []
    peaks: list[Peak] = []
    for f_hz in evidence.line_hz.tolist():
        gain = float(np.exp(np.interp(f_hz, curve.frequency_hz, evidence.line_gain_ln, 0, 0)))
        amplitude = float(np.interp(f_hz, curve.frequency_hz, curve.hv))
        # Lines that smoothing merges are one peak, named for the strongest.
        apart = all(abs(np.log(f_hz / peak.f_hz)) > np.log(_SMOOTHED_LINE) for peak in peaks)
        tall = max(amplitude, amplitude / gain) >= settings.min_amplitude**_LISTED_SHARE
        if max(gain, 1 / gain) > _LINE_GAIN and tall and apart:
            peaks.append(Peak(f_hz, amplitude, False, _FLAGS["machine"], gain, "machine"))
    return peaks
