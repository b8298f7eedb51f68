"""Footsteps, passing cars and knocks: motion that comes and goes within a window."""

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from geohv.settings.hv import HvSettings

# The band in which a peak's steadiness is judged: wide enough to tell one blow from the next.
_BAND_REACH = 0.4
_MIN_BAND_BINS = 8


def short_term_averages(
    windows: NDArray[np.float32], rate_hz: float, settings: HvSettings
) -> NDArray[np.float32]:
    """Mean absolute amplitude in each `sta` seconds of (channels, windows, samples)."""
    channels, count, length = windows.shape
    short = min(max(round(settings.sta * rate_hz), 1), length)
    parts = length // short
    magnitude = np.abs(windows[..., : parts * short]).reshape(-1, short)
    return (magnitude @ np.full(short, 1 / short, np.float32)).reshape(channels, count, parts)


def sta_lta_excess(sta: NDArray[np.float32], settings: HvSettings) -> NDArray[np.float32]:
    """How far each window's STA/LTA passes its limits on any channel: 1 is on the limit.

    The long average ends with the short one, except at the start of a window, where it is that
    of the window's first `lta` seconds.
    """
    span = int(np.clip(round(settings.lta / settings.sta), 1, sta.shape[-1]))
    total = np.cumsum(sta, axis=-1, dtype=float)
    total[..., span:] = total[..., span:] - total[..., :-span]
    total[..., :span] = total[..., span - 1 : span]
    # A silent channel is reported as dead, and must not also condemn every window.
    ratio = np.divide(sta * span, total, out=np.ones_like(total), where=total > 0)
    too_high = ratio.max(axis=(0, 2)) / settings.sta_lta_max
    too_low = settings.sta_lta_min / np.maximum(ratio.min(axis=(0, 2)), 1e-6)
    return np.asarray(np.maximum(too_high, too_low), np.float32)


def steady_share(spectra: NDArray[np.complex64], centre_bin: float) -> float:
    """H/V in the lulls of each window over H/V in the whole of it, around one frequency.

    A resonance amplifies whatever arrives, so its share is near 1. A peak that blows put into
    the horizontals is gone between them. `spectra` has the shape (3, windows, bins).
    """
    reach = max(round(_BAND_REACH * centre_bin), _MIN_BAND_BINS)
    band = spectra[..., max(round(centre_bin) - reach, 1) : round(centre_bin) + reach + 1]
    # Soft edges keep each blow short in time.
    weights = np.hanning(band.shape[-1] + 2)[1:-1].astype(np.float32)
    power = np.abs(scipy.fft.ifft(band * weights, scipy.fft.next_fast_len(band.shape[-1]))) ** 2
    lull = np.partition(power, power.shape[-1] // 3, axis=-1)[..., power.shape[-1] // 3]
    whole = power.mean(axis=-1)
    usable = np.all(lull > 0, axis=0)
    if not usable.any():
        return 1.0
    lull, whole = lull[:, usable].astype(float), whole[:, usable].astype(float)
    share = (lull[1] + lull[2]) / (whole[1] + whole[2]) / (lull[0] / whole[0])
    return float(np.exp(np.log(share).mean() / 2))
