"""HVIP: Rayleigh ellipticity by frequency and azimuth, and the axes of its peaks."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.axial import axial_difference, axial_sd
from geohv.seismic.curve import Curve
from geohv.seismic.directivity.axes import (
    axis_deg,
    azimuths,
    beyond_chance,
    chance_of_mean,
    doubled,
    ratio_of,
    stands_out,
)
from geohv.seismic.directivity.crests import SAME_PEAK, find_crests, near
from geohv.seismic.directivity.packing import Scans, unpack_ln
from geohv.seismic.directivity.rayleigh import filter_centres
from geohv.seismic.directivity.results import Direction, Rayleigh
from geohv.settings.directivity import DirectivitySettings

# Kept samples are few, so the curve is rougher than plain H/V and a peak must stand higher.
_MIN_PROMINENCE = 1.6
# Half-widths of the sectors in which ellipticity along and across an axis is averaged.
_ALONG_DEG = 15.0
_ACROSS_DEG = 30.0
# A value rests on samples from at least this many windows or azimuth bins, not on one long packet.
_LEAST_WINDOWS = 3
# Standard errors by which the ratio of ellipticities must fall short, to overrule the turning.
_RATIO_ERRORS = 2.5
# Averaging over sectors lowers a true ratio to about this power of it.
_SECTOR_BLUR = 0.7
# With this share of the samples along one axis, the rest are chance overlaps with Love waves.
_NEARLY_ALL = 0.8
_KEYS = ("hvip_count", "hvip_average", "hvip_vector", "hvip_stokes")


def rayleigh_ellipticity(
    scans: Scans, frequency_hz: NDArray[np.float64], settings: DirectivitySettings
) -> Rayleigh:
    """Ellipticity over all kept windows."""
    centres_hz = filter_centres(frequency_hz)
    count, steps = scans["hvip_count"], scans["hvip_average"]
    azimuth_deg = azimuths(settings.step)
    # Kept samples are few, so each azimuth takes those of the sector around it.
    sectors = [np.flatnonzero(axial_difference(azimuth_deg, a) <= _ALONG_DEG) for a in azimuth_deg]
    shape = (-1, len(centres_hz))
    rows = [
        _average(steps[:, sector].reshape(shape), count[:, sector].reshape(shape), settings)
        for sector in (*sectors, np.array([-1]))
    ]
    table = _smoothed(np.array(rows), centres_hz, settings)
    return Rayleigh(
        frequency_hz=centres_hz,
        azimuth_deg=azimuth_deg,
        ellipticity=table[:-1],
        pooled=table[-1],
        share=count[:, -1].sum(axis=0) / scans["hvip_samples"].sum(axis=0, dtype=float),
    )


def ellipticity_curve(rayleigh: Rayleigh, scans: Scans, window_s: float) -> Curve | None:
    """The pooled ellipticity where it is known, with its scatter over windows."""
    known = np.isfinite(rayleigh.pooled)
    if np.count_nonzero(known) < 3:
        return None
    count = scans["hvip_count"][:, -1, known].astype(np.float32)
    misfit = unpack_ln(scans["hvip_average"][:, -1, known]) - np.log(rayleigh.pooled[known])
    variance = (count * misfit**2).sum(axis=0) / count.sum(axis=0)
    # Few windows carry most of the samples, and the error of the curve follows from those.
    # A curve has one count of windows, so where there are fewer the scatter is widened instead.
    carrying = count.sum(axis=0) ** 2 / (count**2).sum(axis=0)
    windows = np.median(carrying)
    variance = np.maximum(variance, np.median(variance)) * np.maximum(windows / carrying, 1)
    hv = rayleigh.pooled[known]
    return Curve(rayleigh.frequency_hz[known], hv, np.sqrt(variance), round(windows), window_s)


def hvip_directions(
    rayleigh: Rayleigh,
    curve: Curve,
    scans: Scans,
    independent: float,
    settings: DirectivitySettings,
) -> list[Direction]:
    """The peaks of the pooled ellipticity, each with its axis."""
    error_ln = np.log(curve.high / curve.hv) / np.sqrt(curve.windows or 1)
    found = []
    for crest in find_crests(np.log(curve.hv)[None], curve.frequency_hz, _MIN_PROMINENCE):
        band = near(rayleigh.frequency_hz, crest.f_hz, SAME_PEAK)
        share = float(rayleigh.share[band].mean())
        peak = Direction("hvip", crest.f_hz, float(curve.hv[crest.column]), 0, False, share=share)
        peak = _with_axis(
            peak, {key: scans[key][..., band] for key in _KEYS}, independent, settings
        )
        least = peak.amplitude * np.exp(-error_ln[crest.column])
        if peak.directional or least > settings.min_amplitude:
            found.append(peak)
    return found


def _with_axis(
    peak: Direction, band: Scans, independent: float, settings: DirectivitySettings
) -> Direction:
    """A pooled peak with its axis, and with the amplitude along it if it is directional.

    Ground that amplifies one axis turns the ellipses towards it and also stretches them along
    it. The turning fixes the axis best, so it is tried first. Waves that merely come from one
    side turn without stretching, and so do not pass, unless too few others remain to show it.
    """
    azimuth_deg = azimuths(settings.step)
    count = band["hvip_count"][:, :-1].astype(np.float32)
    stretch_ln = unpack_ln(band["hvip_average"][:, :-1])
    stretch_ln -= np.average(stretch_ln, weights=count)
    window_weight = 1 / np.sqrt(np.maximum(count.sum(axis=(1, 2)), 1))
    spread_deg = axial_sd(azimuth_deg, count.sum(axis=(0, 2)))
    # The band is wider than the peak's top, so its sectors give only a factor on the peak.
    top_factor = peak.amplitude / _band_average(band, slice(-1, None), settings)

    def judge(vectors: NDArray[Any], own_ratio: float | None = None) -> Direction:
        axis = float(axis_deg(vectors.sum()))
        along, ratio, greatest_ratio = _stretch(band, axis, settings)
        on_axis = count[:, axial_difference(azimuth_deg, axis) <= _ALONG_DEG].sum()
        if own_ratio and on_axis >= _NEARLY_ALL * count.sum():
            ratio = own_ratio
        elif own_ratio and np.isnan(ratio):
            # With no samples across the axis, all the horizontal motion must bear it out.
            degree = (band["hvip_stokes"].mean() / doubled(axis)).real
            ratio = min(own_ratio, float(ratio_of(max(degree, 0))))
        elif own_ratio and greatest_ratio >= max(settings.min_ratio, own_ratio**_SECTOR_BLUR):
            ratio = max(ratio, own_ratio)
        p_value = chance_of_mean(vectors * window_weight, independent)
        found = replace(
            peak, azimuth_deg=axis, azimuth_sd_deg=spread_deg, ratio=ratio, p_value=p_value
        )
        if stands_out(top_factor * along, ratio, settings) and beyond_chance(p_value, settings):
            return replace(found, amplitude=top_factor * along, directional=True)
        return found

    turning = band["hvip_vector"].sum(axis=1)
    # For Gaussian noise amplified r times along an axis, the mean vector is (r² - 1) / (r² + 1).
    turned = judge(turning, float(ratio_of(abs(turning.sum()) / count.sum())))
    stretched = judge((count * stretch_ln).sum(axis=2) @ doubled(azimuth_deg))
    return stretched if stretched.directional and not turned.directional else turned


def _stretch(band: Scans, axis: float, settings: DirectivitySettings) -> tuple[float, float, float]:
    """Ellipticity along an axis, its ratio to that across it, and the most that ratio may be.

    They are NaN where too few samples point that way.
    """
    apart_deg = axial_difference(azimuths(settings.step), axis)
    along = _band_average(band, np.flatnonzero(apart_deg <= _ALONG_DEG), settings)
    across = np.flatnonzero(apart_deg >= 90 - _ACROSS_DEG)
    count = band["hvip_count"][:, across]
    ratio = along / _band_average(band, across, settings)
    if np.isnan(ratio):
        return along, ratio, ratio
    scatter_ln = unpack_ln(band["hvip_average"][:, across][count > 0]).std()
    error_ln = scatter_ln / np.sqrt(np.count_nonzero(count.any(axis=(1, 2))))
    return along, ratio, float(ratio * np.exp(_RATIO_ERRORS * error_ln))


def _band_average(band: Scans, rows: Any, settings: DirectivitySettings) -> float:
    steps, count = (band[key][:, rows].reshape(-1, 1) for key in ("hvip_average", "hvip_count"))
    return float(_average(steps, count, settings)[0])


def _average(
    steps: NDArray[np.int16], count: NDArray[np.uint16], settings: DirectivitySettings
) -> NDArray[np.float64]:
    """Mean or median down the first axis, weighted by the samples behind each value."""
    total = count.sum(axis=0, dtype=float)
    enough = (total >= settings.hvip_min_samples) & (
        np.count_nonzero(count, axis=0) >= min(_LEAST_WINDOWS, len(count))
    )
    if settings.hvip_average == "mean":
        average = (np.exp(unpack_ln(steps)) * count).sum(axis=0) / np.maximum(total, 1)
    else:
        order = np.argsort(steps, axis=0, kind="stable")
        passed = np.cumsum(np.take_along_axis(count, order, axis=0), axis=0, dtype=float)
        middle = np.take_along_axis(order, (passed >= total / 2).argmax(axis=0)[None], axis=0)
        average = np.exp(unpack_ln(np.take_along_axis(steps, middle, axis=0)[0]))
    return np.where(enough, average, np.nan).astype(float)


def _smoothed(
    table: NDArray[np.float64],
    frequency_hz: NDArray[np.float64],
    settings: DirectivitySettings,
) -> NDArray[np.float64]:
    """Konno-Ohmachi smoothing along the rows, which leaves their holes as they are."""
    if not settings.hvip_bandwidth:
        return table
    x = settings.hvip_bandwidth * np.log10(frequency_hz[:, None] / frequency_hz)
    window = np.where(np.abs(x) < np.pi, np.sinc(x / np.pi) ** 4, 0)
    known = np.isfinite(table)
    total = np.where(known, table, 0) @ window
    return np.asarray(total / np.where(known, known @ window, np.nan))
