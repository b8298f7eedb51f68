"""Rules that drop windows. Each returns a new mask, and none may leave too few."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geohv.seismic.maxima import highest_maxima_hz
from geohv.settings.hv import HvSettings

Mask = NDArray[np.bool_]

# City noise passes the usual STA/LTA limits in every window. They are widened in these steps,
# which let in restless windows long before one with a real blow.
_EASING = (1.0, 1.25, 1.5, 2.0)
_FEWEST_WINDOWS = 3
# Bands of an octave are compared, and differences under this many nepers never count.
_LEAST_SD_LN = 0.12
_MIN_WINDOWS_FOR_OUTLIERS = 5
_MAD_TO_SD = 1.4826
_COX_ROUNDS = 50
_COX_TOLERANCE = 0.01


@dataclass(frozen=True)
class Selection:
    """The windows kept, and what the user should know about how they were chosen."""

    keep: Mask
    notes: tuple[str, ...] = ()


def reject_transients(excess: NDArray[np.float32], keep: Mask, settings: HvSettings) -> Selection:
    """Drop windows that pass the STA/LTA limits, easing the limits if too few would remain."""
    count = int(keep.sum())
    wanted = min(max(settings.min_windows, count // 4), max(-(-count * 2 // 3), 4), count)
    factor = next((f for f in _EASING if np.sum(keep & (excess <= f)) >= wanted), _EASING[-1])
    if np.sum(keep & (excess <= factor)) < min(_FEWEST_WINDOWS, -(-count // 2)):
        factor = float(np.sort(excess[keep])[min(wanted, -(-count // 2)) - 1])
    kept = keep & (excess <= factor)
    if factor == 1:
        return Selection(kept)
    note = (
        f"STA/LTA would have left {np.sum(keep & (excess <= 1))} of {count} windows, so its upper "
        f"limit was eased to {factor * settings.sta_lta_max:.1f}, which leaves {kept.sum()}."
    )
    return Selection(kept, (note,))


def octave_means(frequency_hz: NDArray[np.float64], ln: NDArray[np.float32]) -> NDArray[np.float64]:
    """Each window's mean level in bands of about an octave."""
    octaves = max(round(np.log2(frequency_hz[-1] / frequency_hz[0])), 1)
    edges = np.unique(np.linspace(0, len(frequency_hz), octaves + 1).astype(int))
    return np.asarray(np.add.reduceat(ln, edges[:-1], axis=1) / np.diff(edges))


def reject_outliers(
    frequency_hz: NDArray[np.float64],
    ln_h: NDArray[np.float32],
    ln_v: NDArray[np.float32],
    keep: Mask,
    limit_sd: float,
) -> Mask:
    """Drop windows whose spectra or ratio stand far from the others' in some octave."""
    if keep.sum() < _MIN_WINDOWS_FOR_OUTLIERS:
        return keep
    h, v = (octave_means(frequency_hz, ln[keep]) for ln in (ln_h, ln_v))
    levels = np.hstack([h, v, h - v])
    distance = np.abs(levels - np.median(levels, axis=0))
    sd = np.maximum(_MAD_TO_SD * np.median(distance, axis=0), _LEAST_SD_LN)
    score = (distance / sd).max(axis=1)
    kept = keep.copy()
    # Outliers are a minority by definition.
    kept[keep] = score <= max(limit_sd, np.median(score))
    return kept


def reject_cox(
    frequency_hz: NDArray[np.float64],
    ln_hv: NDArray[np.floating],
    keep: Mask,
    limit_sd: float,
    band_hz: tuple[float, float] = (0, np.inf),
) -> Mask:
    """Drop windows whose peak lies far from the others' (Cox et al. 2020).

    A window with no peak in the band is dropped too, unless hardly any has one.
    """
    ln_peak = np.log(highest_maxima_hz(frequency_hz, ln_hv, band_hz))
    kept = keep & np.isfinite(ln_peak)
    if kept.sum() < _FEWEST_WINDOWS:
        return keep

    def state(mask: Mask) -> tuple[float, float, float]:
        mean, sd = float(ln_peak[mask].mean()), float(ln_peak[mask].std(ddof=1))
        curve_hz = highest_maxima_hz(frequency_hz, ln_hv[mask].mean(axis=0)[None], band_hz)[0]
        return mean, sd, float(np.nan_to_num(abs(np.exp(mean) - curve_hz)))

    mean, sd, distance_hz = state(kept)
    for _ in range(_COX_ROUNDS):
        narrower = kept & (np.abs(ln_peak - mean) <= limit_sd * sd + 1e-12)
        if narrower.sum() < _FEWEST_WINDOWS:
            break
        kept, sd_before, distance_before_hz = narrower, sd, distance_hz
        mean, sd, distance_hz = state(kept)
        settled = abs(distance_hz - distance_before_hz) <= _COX_TOLERANCE * distance_before_hz
        if settled and abs(sd - sd_before) < _COX_TOLERANCE:
            break
    return kept
