"""Windows in which the instrument is carried, set down or levelled.

Such shaking lasts, so STA/LTA passes it, and may fill too many windows to be outliers.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from geohv.seismic.rejection import Mask, octave_means

# Handling is at least this many times as strong as the ground's noise.
_LOUD_LN = np.log(10)
# The ground's level is that of the quieter windows, since handling may fill most of them.
_QUIET_SHARE = 0.2
_FEWEST_QUIET = 3
# Longer than anyone carries a running sensor: that is a storm, or the day after the night.
_LONGEST_S = 1800.0
_FLAT_LN = np.log(2)


def handled_windows(
    frequency_hz: NDArray[np.float64],
    ln_h: NDArray[np.float32],
    ln_v: NDArray[np.float32],
    start_s: NDArray[np.float64],
    usable: Mask,
) -> Mask:
    """Runs of loud windows: loud throughout the spectrum or, at the ends, in two octaves."""
    nothing = np.zeros(len(start_s), bool)
    if usable.sum() <= _FEWEST_QUIET:
        return nothing
    levels = np.stack([octave_means(frequency_hz, ln) for ln in (ln_h, ln_v)])
    order = np.flatnonzero(usable)[np.argsort(levels[:, usable].mean(axis=(0, 2)))]
    quiet = order[: max(round(2 * _QUIET_SHARE * len(order)), _FEWEST_QUIET)]
    over = levels - np.median(levels[:, quiet], axis=1, keepdims=True) > _LOUD_LN
    loud, throughout = (over.sum(axis=2) >= 2).any(axis=0), (over.mean(axis=2) > 0.5).all(axis=0)
    step_s = np.diff(start_s)
    pause = step_s > 1.5 * step_s.min()
    at_an_end = np.append(True, pause) | np.append(pause, True)
    handled = nothing.copy()
    # A clipped window is out already, but belongs to the run.
    for (run,) in ndimage.find_objects(ndimage.label(loud | ~usable)[0]):
        lasts_s = (run.stop - run.start) * step_s.min()
        if lasts_s <= _LONGEST_S and (at_an_end[run].any() or throughout[run].sum() > 1):
            handled[run] = usable[run]
    rest = usable & ~handled
    if rest.sum() < _FEWEST_QUIET:
        return nothing
    # A quiet minority with no H/V to speak of may be an unplugged sensor, and the rest the ground.
    is_blank = np.ptp((ln_h - ln_v)[rest].mean(axis=0)[len(frequency_hz) // 4 :]) < _FLAT_LN
    return nothing if is_blank and handled.sum() > rest.sum() else handled


def handling_notes(handled: Mask) -> list[str]:
    """A sentence, if any window was dropped."""
    if not handled.any():
        return []
    return [f"{handled.sum()} window(s) shake as when the sensor is handled, and were dropped."]
