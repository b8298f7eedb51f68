"""The samples of a recording that move as a Rayleigh wave, and their ellipticity.

Del Gaudio (2017), doi:10.1093/gji/ggx175, as applied at Qiaozhuang. The thresholds are ours.
"""

from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.seismic.directivity.axes import azimuth_bin, azimuths
from geohv.seismic.directivity.ellipse import analytic_band, band_samples, ellipse, mean_motion
from geohv.seismic.directivity.packing import Scans, pack_ln
from geohv.settings.directivity import DirectivitySettings

# Filters overlap so much that more centre frequencies than this add nothing.
_MAX_FILTERS = 128
# At low frequency the filter narrows to this share of its centre, but never to a single bin.
_RELATIVE_SIGMA = 0.08
_LEAST_SIGMA_BINS = 1.5
# Three times the samples that the band needs, so that a run's length can be told.
_OVERSAMPLING = 3


def filter_centres(frequency_hz: NDArray[np.float64]) -> NDArray[np.float64]:
    """The frequencies of a curve at which ellipticity is measured."""
    return frequency_hz[:: -(-len(frequency_hz) // _MAX_FILTERS)]


def scan_rayleigh(
    spectra: NDArray[np.complex64],
    window_s: float,
    frequency_hz: NDArray[np.float64],
    settings: DirectivitySettings,
) -> Scans:
    """Per window and filter: the samples looked at, and those kept by azimuth with their average.

    The last row of azimuths holds all of them pooled.
    """
    centres_hz = filter_centres(frequency_hz)
    windows, rows = spectra.shape[1], len(azimuths(settings.step))
    count = np.zeros((windows, rows + 1, len(centres_hz)), np.uint16)
    average = np.ones(count.shape, np.float32)
    vector = np.zeros((windows, len(centres_hz)), np.complex64)
    stokes = np.zeros_like(vector)
    looked_at = np.zeros(vector.shape, np.uint16)
    for column, centre_hz in enumerate(centres_hz):
        sigma_hz = min(settings.hvip_filter, _RELATIVE_SIGMA * centre_hz)
        sigma_bins = max(sigma_hz * window_s, _LEAST_SIGMA_BINS)
        samples = _OVERSAMPLING * band_samples(sigma_bins)
        motion = analytic_band(spectra, centre_hz * window_s, sigma_bins, samples)
        _, stokes[:, column] = mean_motion(motion)
        run_s = max(settings.hvip_run, settings.hvip_run_cycles / centre_hz)
        kept = _in_runs(_is_rayleigh(motion, settings), ceil(run_s * samples / window_s))
        window = np.nonzero(kept)[0]
        ellipticity, azimuth_deg = _measure(motion[:, kept])
        first = window * (rows + 1)
        cell = np.concatenate([first + azimuth_bin(azimuth_deg, rows), first + rows])
        found, typical = _averages(cell, np.tile(ellipticity, 2), count[..., 0].size, settings)
        # Counts are thinned to fit 16 bits, which only a very wide filter on a long window needs.
        thinning = -(-samples // np.iinfo(np.uint16).max)
        count[..., column] = found.reshape(windows, -1) // thinning
        looked_at[:, column] = samples // thinning
        average[..., column] = typical.reshape(windows, -1)
        np.add.at(vector[:, column], window, np.exp(2j * np.radians(azimuth_deg)) / thinning)
    return {
        "hvip_count": count,
        "hvip_average": pack_ln(average),
        "hvip_vector": vector,
        "hvip_stokes": stokes,
        "hvip_samples": looked_at,
    }


def _is_rayleigh(motion: NDArray[np.complex64], settings: DirectivitySettings) -> NDArray[np.bool_]:
    """Where the ellipse stands in a vertical plane, has a horizontal axis and is not a line."""
    shape = ellipse(motion)
    major, minor = shape.major_length, shape.minor_length
    tilt = np.float32(np.sin(np.radians(settings.hvip_tolerance)))
    normal_up = shape.major[1] * shape.minor[2] - shape.major[2] * shape.minor[1]
    upright = np.abs(normal_up) < tilt * major * minor
    level = (np.abs(shape.major[0]) < tilt * major) | (np.abs(shape.minor[0]) < tilt * minor)
    # Any diameter of a circle is an axis. Without this an ellipticity of 1 would hardly be kept.
    level |= minor > np.float32(np.tan(np.radians(45 - settings.hvip_tolerance / 2))) * major
    return np.asarray(upright & level & (minor > (1 - settings.hvip_max_linearity) * major))


def _in_runs(passed: NDArray[np.bool_], shortest: int) -> NDArray[np.bool_]:
    """Only the runs of at least `shortest` samples along the last axis.

    >>> _in_runs(np.array([[1, 0, 1, 1], [1, 0, 0, 1]], bool), 2).astype(int).tolist()
    [[0, 0, 1, 1], [0, 0, 0, 0]]
    """
    starts = passed.copy()
    starts[:, 1:] &= ~passed[:, :-1]
    run = np.cumsum(starts[passed])
    kept = np.zeros_like(passed)
    kept[passed] = np.bincount(run)[run] >= shortest
    return kept


def _measure(motion: NDArray[np.complex64]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The greatest horizontal amplitude over the vertical one, and its azimuth."""
    vertical = np.abs(motion[0])
    flat = ellipse(motion * np.array([[0], [1], [1]], np.float32))
    return flat.major_length / vertical, flat.strike_deg


def _averages(
    group: NDArray[np.intp], values: NDArray[Any], size: int, settings: DirectivitySettings
) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """The size of each group, and its mean or median; 1 where it is empty."""
    count = np.bincount(group, minlength=size)
    filled = count > 0
    average = np.ones(size)
    if settings.hvip_average == "mean":
        average[filled] = np.bincount(group, values, size)[filled] / count[filled]
    else:
        ordered = values[np.lexsort((values, group))]
        first = (np.cumsum(count) - count)[filled]
        middle = ordered[first + (count[filled] - 1) // 2], ordered[first + count[filled] // 2]
        average[filled] = np.sqrt(middle[0] * middle[1])
    return count, average
