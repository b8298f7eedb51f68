"""The methods together: a costly scan of each block, then a cheap verdict on the kept windows."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from geohv.axial import wrap_axis
from geohv.seismic.curve import AzimuthalCurves, Peak
from geohv.seismic.directivity import dhvpor, hvip, wavelet
from geohv.seismic.directivity.axes import azimuths, stands_out
from geohv.seismic.directivity.azimuthal import (
    Windows,
    describe_maximum,
    judge_by_windows,
    scan_azimuths,
)
from geohv.seismic.directivity.contrast import too_weak, with_contrast
from geohv.seismic.directivity.crests import MIN_PROMINENCE, Crest, find_crests
from geohv.seismic.directivity.packing import Scans, mean_ln
from geohv.seismic.directivity.rayleigh import scan_rayleigh
from geohv.seismic.directivity.results import Direction, Directivity
from geohv.seismic.directivity.screening import (
    MICROSEISM_HZ,
    Screen,
    find_lines,
    scan_lines,
    screen_for,
)
from geohv.seismic.modes import Mode, mode_at
from geohv.seismic.spectra import WindowBlock
from geohv.seismic.windows import cut, detrended, tukey
from geohv.settings.directivity import DirectivitySettings

# Fewer windows cannot tell an axis from one passing source.
_LEAST_WINDOWS = 3
# A peak that only some windows show is low in the mean, and DHVPOR is there to find it.
_FAINT_PROMINENCE = 1.15
# Where wind and waves raise the curve, a peak must stand this many standard errors clear.
_LOW_PEAK_ERRORS = 4.0
# Filters wrap around the window's ends, so these are always tapered, whatever `hv.taper` is.
_FILTER_TAPER = 0.1
# Three azimuths fix an axis; a rotation grid needs more to show its least value too.
_LEAST_GRID_AZIMUTHS = 4


def scan_block(block: WindowBlock, settings: DirectivitySettings) -> Scans:
    """What the chosen methods need from each window of a block."""
    methods = set(settings.methods)
    if not methods:
        return {}
    window_s = 1 / block.smooth.step_hz
    scans: Scans = {"span_s": np.column_stack([block.start_s, block.start_s + window_s])}
    scans["azimuthal"] = scan_azimuths(block, azimuths(settings.step))
    spectra = _whole_spectra(block) if methods & {"hvip", "wavelet"} else block.spectra
    bins = block.smooth.bins
    if "hvip" in methods:
        scans |= scan_rayleigh(spectra, window_s, block.smooth.frequency_hz, settings)
    if "wavelet" in methods:
        scans |= wavelet.scan_wavelet(spectra, window_s, settings)
        bins = max(bins, int(wavelet.scale_frequencies(settings)[-1] * window_s))
    scans["horizontal"] = scan_lines(spectra[..., :bins])
    return scans


def find_directions(
    scans: Mapping[str, NDArray[Any]],
    frequency_hz: NDArray[np.float64],
    keep: NDArray[np.bool_],
    peaks: Sequence[Peak],
    settings: DirectivitySettings,
    *,
    oriented: bool,
    modes: Sequence[Mode] = (),
) -> Directivity:
    """Each method's peaks and axes, from the scans of all blocks joined along their first axis.

    `peaks` are those of the plain H/V curve, whose flags say where machines and wind are.
    `modes` are the narrow peaks that are not known to be machines'.
    """
    if not settings.methods or "span_s" not in scans or not keep.any():
        return Directivity()
    kept = dict(scans) if keep.all() else {key: scan[keep] for key, scan in scans.items()}
    start_s, end_s = kept["span_s"].T
    window_s = float(end_s[0] - start_s[0])
    independent = float((1 + np.minimum(np.diff(start_s) / window_s, 1).sum()) / len(start_s))
    lines_hz = find_lines(mean_ln(kept["horizontal"]), 1 / window_s, modes)
    screen = screen_for(peaks, lines_hz + [mode.f_hz for mode in modes if mode.origin == "suspect"])
    found = Directivity(judged=True, band_hz=(float(frequency_hz[0]), float(frequency_hz[-1])))
    windows = Windows(kept["azimuthal"], azimuths(settings.step), frequency_hz, independent)
    curves = AzimuthalCurves(frequency_hz, windows.azimuth_deg, np.exp(mean_ln(windows.steps)))
    if {"azimuthal", "dhvpor"} & set(settings.methods):
        found = _add_spectral(replace(found, azimuthal=curves), windows, screen, modes, settings)
    if "hvip" in settings.methods:
        rayleigh = hvip.rayleigh_ellipticity(kept, frequency_hz, settings)
        curve = hvip.ellipticity_curve(rayleigh, kept, window_s)
        tops = hvip.hvip_directions(rayleigh, curve, kept, independent, settings) if curve else []
        more = map(screen, tops)
        found = replace(
            found, rayleigh=rayleigh, ellipticity=curve, directions=(*found.directions, *more)
        )
    if "wavelet" in settings.methods:
        panels = wavelet.polarization(kept, start_s, window_s, settings)
        bands = wavelet.wavelet_directions(panels, kept, independent, screen, settings)
        found = replace(found, polarization=panels, directions=(*found.directions, *bands))
    found = _with_doubts(found, len(start_s) * independent, settings)
    found = _with_contrasts(found, curves, settings)
    found = replace(found, directions=tuple(_at_its_mode(peak, modes) for peak in found.directions))
    return found if oriented else without_azimuths(found)


def directions_from_grid(
    grid: AzimuthalCurves, peaks: Sequence[Peak], settings: DirectivitySettings
) -> Directivity:
    """The peaks of another program's rotated H/V. With no windows, chance cannot be tested."""
    # Geopsy repeats 0° as 180°.
    azimuth_deg, rows = np.unique(wrap_axis(grid.azimuth_deg), return_index=True)
    usable = (np.isfinite(grid.hv) & (grid.hv > 0)).all(axis=0)
    if "azimuthal" not in settings.methods or len(rows) < _LEAST_GRID_AZIMUTHS or not usable.any():
        return Directivity()
    curves = AzimuthalCurves(grid.frequency_hz[usable], azimuth_deg, grid.hv[rows][:, usable])
    ln_hv, screen = np.log(curves.hv), screen_for(peaks)
    found = (
        screen(describe_maximum("azimuthal", maximum, ln_hv, azimuth_deg, settings))
        for maximum in find_crests(ln_hv, curves.frequency_hz, MIN_PROMINENCE)
    )
    directivity = Directivity(
        directions=tuple(peak for peak in found if peak.amplitude > settings.min_amplitude),
        azimuthal=curves,
        judged=True,
        band_hz=(float(curves.frequency_hz[0]), float(curves.frequency_hz[-1])),
    )
    return _with_contrasts(directivity, curves, settings)


def without_azimuths(found: Directivity) -> Directivity:
    """What still holds when the sensor's bearings are unknown: no azimuth, anywhere."""
    note = (
        "Motion prefers an axis, but the sensor's bearings are unknown: give `components` or "
        "`orientation`."
    )
    found = _unjudged(found, note if any(peak.distinct for peak in found.directions) else "")
    blind = (replace(peak, azimuth_deg=np.nan) for peak in found.directions)
    return Directivity(tuple(blind), ellipticity=found.ellipticity, notes=found.notes)


def _at_its_mode(peak: Direction, modes: Sequence[Mode]) -> Direction:
    """A mode's frequency is known far better than that of the smoothed peak that it makes."""
    mode = mode_at(modes, peak.f_hz) if peak.method == "azimuthal" else None
    if mode is None or mode.damping is None or peak.doubt:
        return peak
    return replace(peak, f_hz=mode.f_hz, damping=mode.damping)


def _with_contrasts(
    found: Directivity, curves: AzimuthalCurves, settings: DirectivitySettings
) -> Directivity:
    peaks = tuple(with_contrast(peak, curves, settings) for peak in found.directions)
    return replace(found, directions=peaks, notes=(*found.notes, *too_weak(peaks, settings)))


def _with_doubts(found: Directivity, windows: float, settings: DirectivitySettings) -> Directivity:
    """Say so where the recording is too short to tell whether a peak's axis is chance."""
    likely = [
        p for p in found.directions if stands_out(p.amplitude, p.ratio, settings) and not p.doubt
    ]
    if likely and round(windows, 3) < _LEAST_WINDOWS:
        return _unjudged(found, "Too few windows to judge directivity; shorten `hv.window`.")
    means = [peak for peak in likely if peak.method == "azimuthal"]
    if not means or any(peak.directional for peak in found.directions):
        return found
    note = f"The peak at {means[0].f_hz:.3g} Hz leans to one axis, within chance; record longer."
    return replace(found, notes=(note,))


def _unjudged(found: Directivity, note: str) -> Directivity:
    directions = tuple(
        replace(peak, directional=False, distinct=False) for peak in found.directions
    )
    notes = (*found.notes, note) if note else found.notes
    return replace(found, directions=directions, judged=False, notes=notes)


def _add_spectral(
    found: Directivity,
    windows: Windows,
    screen: Screen,
    modes: Sequence[Mode],
    settings: DirectivitySettings,
) -> Directivity:
    """Azimuthal H/V and DHVPOR, which both start from the maxima of the mean surface."""
    ln_hv = mean_ln(windows.steps)
    singles = dhvpor.window_peaks(windows, settings) if "dhvpor" in settings.methods else None
    means: list[Direction] = []
    recurrent: list[Direction] = []
    for maximum in find_crests(ln_hv, windows.frequency_hz, _FAINT_PROMINENCE):
        # A mode is known from the unsmoothed spectra, however little its peak stands out here.
        rings = mode_at(modes, maximum.f_hz) is not None
        if not rings and _is_ripple(maximum, windows):
            continue
        peak = describe_maximum("azimuthal", maximum, ln_hv, windows.azimuth_deg, settings)
        plain = peak.amplitude > settings.min_amplitude
        plain = plain and (rings or maximum.prominence_ln >= np.log(MIN_PROMINENCE))
        if plain and "azimuthal" in settings.methods:
            means.append(screen(judge_by_windows(peak, windows, settings)))
        again = singles and dhvpor.recurrence(singles, peak.f_hz, windows, settings)
        if again and (plain or again.directional):
            recurrent.append(screen(again))
    histogram = None
    if singles is not None:
        best = max((p for p in recurrent if p.directional), key=lambda p: p.share, default=None)
        histogram = dhvpor.occurrence(
            singles, windows, best.azimuth_deg if best else None, settings
        )
    return replace(found, directions=(*means, *recurrent), occurrence=histogram)


def _is_ripple(maximum: Crest, windows: Windows) -> bool:
    """Whether a low maximum may be chance, on a rise that never falls away."""
    if maximum.f_hz > MICROSEISM_HZ:
        return False
    return maximum.prominence_ln < _LOW_PEAK_ERRORS * windows.standard_error_ln(maximum)


def _whole_spectra(block: WindowBlock) -> NDArray[np.complex64]:
    """Spectra up to the Nyquist frequency, of which the block keeps only what its curve needs."""
    windows = detrended(cut(block.samples, block.length, block.step))
    windows *= tukey(block.length, _FILTER_TAPER)
    return np.asarray(scipy.fft.rfft(windows))
