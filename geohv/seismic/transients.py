"""Footsteps, passing cars and knocks: motion that comes and goes within a window."""

import numpy as np
from numpy.typing import NDArray

from geohv.settings.hv import HvSettings


def sta_lta_excess(
    windows: NDArray[np.float32], rate_hz: float, settings: HvSettings
) -> NDArray[np.float32]:
    """How far each window's STA/LTA passes its limits on any channel: 1 is on the limit.

    Both averages are of absolute amplitude. The long one ends with the short one, except at
    the start of a window, where it is that of the window's first `lta` seconds.
    """
    channels, count, length = windows.shape
    short = int(np.clip(round(settings.sta * rate_hz), 1, length))
    parts = length // short
    magnitude = np.abs(windows[..., : parts * short]).reshape(-1, short)
    sta = (magnitude @ np.ones(short, np.float32)).reshape(channels, count, parts)
    span = int(np.clip(round(settings.lta / settings.sta), 1, parts))
    total = np.cumsum(sta, axis=-1, dtype=float)
    total[..., span:] = total[..., span:] - total[..., :-span]
    total[..., :span] = total[..., span - 1 : span]
    # A silent channel is reported as dead, and must not also condemn every window.
    ratio = np.divide(sta * span, total, out=np.ones_like(total), where=total > 0)
    too_high = ratio.max(axis=(0, 2)) / settings.sta_lta_max
    too_low = settings.sta_lta_min / np.maximum(ratio.min(axis=(0, 2)), 1e-6)
    return np.asarray(np.maximum(too_high, too_low), np.float32)
