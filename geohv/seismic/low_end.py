"""The low end of a curve, where a deep basin's peak may lie just out of sight."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats
from geohv.seismic.candidates import Shape
from geohv.seismic.curve import POSSIBLE_HZ, Peak
from geohv.seismic.evidence import GUSTY_LN
from geohv.seismic.maxima import find_maxima
from geohv.settings.hv import HvSettings

#: The deepest basins resonate near this. Under it a curve shows the sensor's tilt.
DEEPEST_HZ = 0.1
#: Longer windows are kept if they put f0 under this many times `hv.fmin`.
DEEP_UNDER = 1.6

# Each gives ten cycles of the deepest peak; the longer is used if the recording has enough of them.
_LONG_WINDOWS_S = (240.0, 120.0)
# The end of a curve spans this ratio, and is compared with the trough within the second.
_END, _TROUGH_WITHIN = 1.4, 3.0
_RAISED, _HIGH = 1.5, 2.5
_RISE, _RISE_NOISES, _SINKS = 1.3, 3.0, 1.15
_CLEAR = 2.0
# A curve that begins above this was cut there on purpose.
_LOW_UNDER_HZ = 1.0
# An end this high beside the peak that was taken may be the flank of a greater one.
_RIVAL_SHARE = 0.6
# A first overtone lies at about three times f0, so under this many times the end it may be one.
_OVERTONE_UNDER = 3.5


@dataclass(frozen=True)
class LowEnd:
    """How a curve begins."""

    #: High, with no peak of the ground to explain it.
    is_high: bool = False
    #: A sentence, if that puts the pick in doubt.
    caution: str = ""


def _levels(shape: Shape, start_hz: float, span: float) -> Floats:
    return np.exp(shape.coarse[(shape.f_hz >= start_hz) & (shape.f_hz <= span * start_hz)])


def is_open(shape: Shape, usual_hz: float) -> bool:
    """Whether a curve begins raised and steady, as on the flank of a resonance."""
    start_hz = max(usual_hz, shape.f_hz[0])
    levels = _levels(shape, start_hz, _END)
    if start_hz >= _LOW_UNDER_HZ or not len(levels):
        return False
    rise_ln = np.log(levels.max() / _levels(shape, start_hz, _TROUGH_WITHIN).min())
    rises = rise_ln > max(np.log(_RISE), _RISE_NOISES * shape.noise_ln(start_hz))
    # A finished curve's spread is wide at its low end whatever the cause.
    gusty = shape.ground.evidence.from_windows and shape.gust_ln(_END * start_hz) > GUSTY_LN
    return bool(levels[0] > _RAISED and rises and not gusty)


def overtone_hz(shape: Shape, usual_hz: float) -> float | None:
    """A low peak with another at 5/3 of it: the two overtones of an f0 that is out of sight."""
    start_hz = max(usual_hz, shape.f_hz[0])
    for top in find_maxima(shape.coarse, np.log(_RAISED)):
        f_hz = float(shape.f_hz[top.index])
        at = np.log(f_hz * np.array([4, 5, 6]) / 3)
        before, fifth, after = np.interp(at, shape.ln_f, shape.fine)
        stands = fifth - max(before, after) > np.log(_RISE) + shape.noise_ln(f_hz)
        if stands and start_hz < f_hz < 3 * _END * start_hz and start_hz < _LOW_UNDER_HZ:
            return f_hz
    return None


def low_end(
    shape: Shape, usual_hz: float, floor_hz: float, peaks: Sequence[Peak], f0: Peak | None
) -> LowEnd:
    """Judge a curve where it begins, or at `usual_hz` if it goes on under that."""
    start_hz = max(usual_hz, shape.f_hz[0])
    levels = _levels(shape, start_hz, _END)
    if start_hz >= _LOW_UNDER_HZ or not len(levels):
        return LowEnd()
    lowest_hz = min((peak.f_hz for peak in peaks if peak.ground), default=np.inf)
    is_high = levels.mean() > _HIGH and lowest_hz > 2 * start_hz
    f0_hz = f0.f_hz if f0 else np.inf
    rivals_f0 = f0 is None or levels[0] > max(_HIGH, _RIVAL_SHARE * f0.amplitude)
    # A curve that only climbs from its end to f0 begins on the flank of f0 itself.
    sinks = levels[0] > _SINKS * _levels(shape, start_hz, max(f0_hz / start_hz, _END)).min()
    may_hide_f0 = sinks and (rivals_f0 or f0_hz < _OVERTONE_UNDER * start_hz)
    unseen = [
        peak.f_hz
        for peak in peaks
        if (peak.ground and DEEPEST_HZ <= peak.f_hz < floor_hz)
        or (f0 is None and peak.prominence > _CLEAR and POSSIBLE_HZ[0] <= peak.f_hz < floor_hz)
    ]
    third_hz, caution = overtone_hz(shape, floor_hz), ""
    if unseen:
        caution = f"A peak at {unseen[-1]:.2g} Hz, under `hv.fmin`, may be a deep basin's f0."
    elif third_hz and f0_hz > third_hz / 2:
        caution = f"The peaks are spaced like overtones of a deep f0 near {third_hz / 3:.2g} Hz."
    elif (may_hide_f0 or f0 is None) and f0_hz > _END * start_hz and is_open(shape, usual_hz):
        caution = (
            f"H/V is {levels[0]:.1f} and steady at {start_hz:.2g} Hz, the low end of the band, "
            "so a deep basin's f0 may lie there or lower."
        )
    return LowEnd(bool(is_high), caution)


def longer_windows(hv: HvSettings, duration_s: float) -> HvSettings | None:
    """Settings that show the deepest peak whole, if allowed and the recording is long enough."""
    fitting = (window for window in _LONG_WINDOWS_S if duration_s >= hv.min_windows * window)
    window_s, fmin = next(fitting, None), DEEPEST_HZ / 2
    if not hv.look_lower or window_s is None or hv.fmin <= fmin:
        return None
    points = round(hv.points * np.log(hv.fmax / fmin) / np.log(hv.fmax / hv.fmin))
    return hv.model_copy(
        update={"window": max(window_s, hv.window), "fmin": fmin, "points": points}
    )
