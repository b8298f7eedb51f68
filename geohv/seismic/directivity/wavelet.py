"""Polarization in time and frequency, by the Morlet wavelet transform.

Burjánek et al. (2010), doi:10.1111/j.1365-246X.2009.04451.x, section 4.2.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.axial import axial_sd
from geohv.seismic.directivity.axes import (
    axis_deg,
    azimuth_bin,
    azimuths,
    beyond_chance,
    chance_of_mean,
    doubled,
    ratio_of,
    stands_out,
)
from geohv.seismic.directivity.crests import find_crests, near
from geohv.seismic.directivity.ellipse import analytic_band, band_samples, ellipse, mean_motion
from geohv.seismic.directivity.packing import Scans, mean_ln, pack_ln, unpack_ln
from geohv.seismic.directivity.results import Direction, Polarization, Rose
from geohv.seismic.directivity.screening import Screen
from geohv.settings.directivity import DirectivitySettings

#: Scales reach this factor past the bands, to tell a peak in a band from the flank of one outside.
MARGIN = 1.4
_LOWEST_HZ = 0.5
# A scale's centre lies this many of its standard deviations under the Nyquist frequency.
_NYQUIST_SIGMAS = 1.5
# Time slices to a window, and most of them in a result's panels.
_SLICES = 6
_MAX_TIMES = 600
# The wavelet flattens peaks, so they stand lower than in plain H/V.
_MIN_PROMINENCE = 1.15


def scale_frequencies(settings: DirectivitySettings) -> NDArray[np.float64]:
    """Centre frequencies, about 0.7 of a wavelet's standard deviation apart."""
    lowest = min(_LOWEST_HZ, min(low for low, _ in settings.wavelet_bands) / MARGIN)
    highest = MARGIN * max(high for _, high in settings.wavelet_bands)
    steps = np.ceil(np.log2(highest / lowest) * settings.wavelet_omega)
    return np.asarray(lowest * 2 ** (np.arange(steps + 1) / settings.wavelet_omega))


def morlet(
    spectra: NDArray[np.complex64], centre_bins: float, omega: float
) -> NDArray[np.complex64]:
    """One scale of the transform, with the 1/sqrt(scale) of the paper's equation 1."""
    sigma_bins = centre_bins / omega
    samples = _SLICES * band_samples(sigma_bins / _SLICES)
    return analytic_band(spectra, centre_bins, sigma_bins, samples) / np.float32(centre_bins**0.5)


def scan_wavelet(
    spectra: NDArray[np.complex64], window_s: float, settings: DirectivitySettings
) -> Scans:
    """Per window and scale: the strikes' histogram, the mean motion, and the panels' slices."""
    omega, rows = settings.wavelet_omega, len(azimuths(settings.step))
    centres = scale_frequencies(settings) * window_s
    centres = centres[centres * (1 + _NYQUIST_SIGMAS / omega) < spectra.shape[-1]]
    shape = (spectra.shape[1], len(centres))
    histogram = np.zeros((*shape, rows), np.float16)
    panels = np.zeros((*shape, 3, _SLICES), np.float16)
    amplitude, hv = np.ones(shape, np.float32), np.ones(shape, np.float32)
    stokes, strike = np.zeros(shape, np.complex64), np.zeros(shape, np.complex64)
    for column, centre in enumerate(centres):
        motion = morlet(spectra, max(centre, omega / 2), omega)
        traced = ellipse(motion)
        strike_deg, weight = traced.strike_deg, traced.major_length + np.float32(1e-20)
        amplitude[:, column] = weight.mean(axis=1)
        weight /= weight.sum(axis=1, keepdims=True)
        cell = np.arange(shape[0])[:, None] * rows + azimuth_bin(strike_deg, rows)
        shares = np.bincount(cell.ravel(), weight.ravel(), shape[0] * rows)
        histogram[:, column] = shares.reshape(-1, rows)
        turn = 2 * np.radians(strike_deg)
        vectors = _sliced(weight * np.cos(turn)) + 1j * _sliced(weight * np.sin(turn))
        strike[:, column] = vectors.sum(axis=1)
        total = np.maximum(_sliced(weight), 1e-30)
        panels[:, column, 0] = axis_deg(vectors)
        panels[:, column, 1] = _sliced(weight * np.abs(traced.dip_deg)) / total
        panels[:, column, 2] = _sliced(weight * traced.ellipticity) / total
        hv[:, column], stokes[:, column] = mean_motion(motion)
    return {
        "wavelet_histogram": histogram,
        "wavelet_amplitude": pack_ln(amplitude),
        "wavelet_strike": strike,
        "wavelet_hv": pack_ln(hv),
        "wavelet_stokes": stokes,
        "wavelet_panels": panels,
    }


def _sliced(values: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(values.reshape(len(values), _SLICES, -1).sum(axis=2))


def polarization(
    scans: Scans, start_s: NDArray[np.float64], window_s: float, settings: DirectivitySettings
) -> Polarization:
    """The panels, thinned in time if the recording is long, and a rose for each band."""
    frequency_hz = scale_frequencies(settings)[: scans["wavelet_hv"].shape[1]]
    stride = -(-len(start_s) * _SLICES // _MAX_TIMES)
    time_s = start_s[::stride, None] + (np.arange(_SLICES) + 0.5) * window_s / _SLICES
    panels = scans["wavelet_panels"][::stride].astype(np.float32).transpose(2, 1, 0, 3)
    strike_deg, dip_deg, ellipticity = panels.reshape(3, len(frequency_hz), time_s.size)
    roses = []
    for low, high in settings.wavelet_bands:
        band = _scales_within(frequency_hz, low, high, settings)
        if band.any():
            weight = np.exp(unpack_ln(scans["wavelet_amplitude"][:, band]))
            rose = np.einsum("ws,wsa->a", weight, scans["wavelet_histogram"][:, band], dtype=float)
            roses.append(Rose((low, high), azimuths(settings.step), rose / rose.sum()))
    return Polarization(
        frequency_hz, time_s.ravel(), strike_deg % 180, dip_deg, ellipticity, tuple(roses)
    )


def wavelet_directions(
    found: Polarization,
    scans: Scans,
    independent: float,
    screen: Screen,
    settings: DirectivitySettings,
) -> list[Direction]:
    """For each band, its highest directional peak, or else the commonest strike of its rose.

    A band is directional where H/V along the strike has a peak, or a plateau, that meets the
    same criteria as azimuthal H/V. The flank of a peak outside the band does not count.
    """
    if not found.roses:
        return []
    stokes = scans["wavelet_stokes"]
    degree = np.abs(stokes.mean(axis=0, dtype=complex))
    along_ln = mean_ln(scans["wavelet_hv"]) + np.log1p(degree) / 2
    ratio = ratio_of(degree)

    def describe(rose: Rose, column: int, f_hz: float, is_peak: bool) -> Direction:
        amplitude = float(np.exp(along_ln[column]))
        p_value = chance_of_mean(stokes[:, column], independent)
        directional = is_peak and stands_out(amplitude, ratio[column], settings)
        directional = directional and beyond_chance(p_value, settings)
        at_peak = scans["wavelet_histogram"][:, column].mean(axis=0, dtype=float)
        peak_axis = axis_deg(scans["wavelet_strike"][:, column].mean())
        return Direction(
            method="wavelet",
            f_hz=f_hz,
            amplitude=amplitude,
            azimuth_deg=float(peak_axis) if directional else _commonest_deg(rose),
            directional=directional,
            azimuth_sd_deg=axial_sd(rose.azimuth_deg, at_peak if directional else rose.share),
            ratio=float(ratio[column]),
            p_value=p_value,
            fmin_hz=rose.band_hz[0],
            fmax_hz=rose.band_hz[1],
        )

    maxima = find_crests(along_ln[None], found.frequency_hz, _MIN_PROMINENCE)
    directions = []
    for rose in found.roses:
        band = _scales_within(found.frequency_hz, *rose.band_hz, settings)
        peaks = [screen(describe(rose, m.column, m.f_hz, True)) for m in maxima if band[m.column]]
        top = int(np.argmax(np.where(band, along_ln, -np.inf)))
        top_hz = float(found.frequency_hz[top])
        rise_ln = along_ln[near(found.frequency_hz, top_hz, MARGIN)].max() - along_ln[top]
        peaks = peaks or [screen(describe(rose, top, top_hz, rise_ln < np.log(_MIN_PROMINENCE)))]
        directions.append(max(peaks, key=lambda peak: (peak.directional, peak.amplitude)))
    return directions


def _scales_within(
    frequency_hz: NDArray[np.float64], low: float, high: float, settings: DirectivitySettings
) -> NDArray[np.bool_]:
    """The scales whose own step overlaps a band, so that no band falls between two."""
    half_step = 2 ** (0.5 / settings.wavelet_omega)
    return np.asarray((frequency_hz * half_step >= low) & (frequency_hz / half_step <= high))


def _commonest_deg(rose: Rose) -> float:
    """The top of the rose, smoothed over some 15° so that it may fall between two petals."""
    fine_deg = azimuths(0.5)
    closeness = np.exp(4 * doubled(fine_deg[:, None] - rose.azimuth_deg).real)
    return float(fine_deg[np.argmax(closeness @ rose.share)])
