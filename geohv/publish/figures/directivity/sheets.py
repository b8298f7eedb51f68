"""Whole figures: each method's own, and the sheets that gather them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

import numpy as np
from matplotlib.figure import Figure, FigureBase

from geohv.errors import SettingsError
from geohv.publish.figures.canvas import literal, new_figure
from geohv.publish.figures.directivity.compass import draw_polar, draw_roses
from geohv.publish.figures.directivity.panels import (
    draw_curves,
    draw_earthquake_hv,
    draw_occurrence,
    draw_polarization,
    draw_ratio,
    draw_single_events,
)
from geohv.seismic.directivity.results import Direction, Directivity
from geohv.seismic.ssr import SpectralRatio

Draw = Callable[[FigureBase], None]
_Part = TypeVar("_Part")

_PANEL_WIDTH_IN, _PANEL_HEIGHT_IN, _TITLE_IN = 4.1, 3.5, 0.3


def polar_figure(found: Directivity, method: str = "azimuthal", *, title: str = "") -> Figure:
    """The frequency-azimuth diagram of `azimuthal` H/V or of `hvip`."""
    return sheet([[_polar(found, method)]], title)


def dhvpor_figure(found: Directivity, *, title: str = "") -> Figure:
    """Occurrence rates and mean peaks, by azimuth and frequency."""
    return sheet([[partial(draw_occurrence, found=_need(found.occurrence, "dhvpor"))]], title, 1.5)


def curves_figure(
    found: Directivity, ratio: SpectralRatio | None = None, *, title: str = ""
) -> Figure:
    """H/V, HVIP and the spectral ratio together, along the main axis."""
    return sheet([[_curves(found, ratio)]], title, 1.5)


def polarization_figure(found: Directivity, *, title: str = "") -> Figure:
    """Wavelet strike, dip and ellipticity in time and frequency."""
    panels = _need(found.polarization, "wavelet")
    return sheet([[partial(draw_polarization, found=panels)]], title, 2)


def rose_figure(found: Directivity, *, title: str = "") -> Figure:
    """The amplitude-weighted strikes of each wavelet band."""
    return sheet([[partial(draw_roses, roses=_need(found.polarization, "wavelet").roses)]], title)


def directivity_sheet(
    found: Directivity, ratio: SpectralRatio | None = None, *, title: str = ""
) -> Figure:
    """The figures of all the methods that were run."""
    spectral: list[Draw] = []
    others: list[Draw] = []
    if found.azimuthal:
        spectral.append(_polar(found, "azimuthal"))
    if found.azimuthal or found.rayleigh:
        spectral.append(_curves(found, ratio))
    if found.occurrence:
        spectral.append(partial(draw_occurrence, found=found.occurrence))
    if found.rayleigh:
        others.append(_polar(found, "hvip"))
    if found.polarization and len(found.polarization.frequency_hz) > 1:
        others.append(partial(draw_polarization, found=found.polarization))
        others.append(partial(draw_roses, roses=found.polarization.roses))
    rows = [spectral, others] if len(spectral + others) > 3 else [spectral + others]
    return sheet(rows, title)


def ratio_sheet(
    ratio: SpectralRatio,
    peaks: Sequence[Direction] = (),
    *,
    title: str = "",
    reference: bool = False,
    singles: Sequence[SpectralRatio] = (),
) -> Figure:
    """A station's spectral ratio as curves and by azimuth; for a reference, its earthquake H/V."""
    if reference:
        return sheet([[partial(draw_earthquake_hv, ratio=ratio)]], title, 1.5)
    main = max((p for p in peaks if p.directional), key=lambda p: p.amplitude, default=None)
    axis_deg = main.azimuth_deg if main else None
    row: list[Draw] = [partial(draw_ratio, ratio=ratio, axis_deg=axis_deg, singles=singles)]
    if singles and axis_deg is not None:
        row.append(partial(draw_single_events, ratio=ratio, axis_deg=axis_deg, singles=singles))
    if np.isfinite(ratio.azimuthal).any():
        table = ratio.frequency_hz, ratio.azimuth_deg, ratio.azimuthal
        label = "Amplification by azimuth"
        row.append(lambda panel: draw_polar(panel, *table, peaks, title=label, scale="ssr"))
    return sheet([row], title, 1.25)


def _need(part: _Part | None, method: str) -> _Part:
    if part is None:
        raise SettingsError(
            f'This figure needs "{method}" in `directivity.methods`, and a sensor whose bearings '
            "are known."
        )
    return part


def _polar(found: Directivity, method: str) -> Draw:
    peaks = [peak for peak in found.directions if peak.method == method]
    if method == "hvip":
        rayleigh = _need(found.rayleigh, method)
        table = rayleigh.frequency_hz, rayleigh.azimuth_deg, rayleigh.ellipticity
        return lambda panel: draw_polar(panel, *table, peaks, title="Rayleigh ellipticity (HVIP)")
    curves = _need(found.azimuthal, "azimuthal")
    table = curves.frequency_hz, curves.azimuth_deg, curves.hv
    return lambda panel: draw_polar(panel, *table, peaks, title="H/V by azimuth")


def _curves(found: Directivity, ratio: SpectralRatio | None) -> Draw:
    known = [peak for peak in found.directions if np.isfinite(peak.azimuth_deg)]
    main = max(
        known, key=lambda p: (p.directional, p.method == "azimuthal", p.amplitude), default=None
    )
    axis_deg = main.azimuth_deg if main else 0.0
    if ratio and np.isfinite(ratio.azimuthal).any() and not (main and main.directional):
        axis_deg = ratio.azimuth_deg[np.nanargmax(ratio.azimuthal) // len(ratio.frequency_hz)]
    return partial(draw_curves, found=found, ratio=ratio, axis_deg=axis_deg)


def sheet(rows: Sequence[Sequence[Draw]], title: str, widen: float = 1.0) -> Figure:
    """Rows of panels under one title."""
    columns = max(1, *map(len, rows))
    width_in, heights_in = widen * _PANEL_WIDTH_IN, [_TITLE_IN] + [_PANEL_HEIGHT_IN] * len(rows)
    figure = new_figure(width_in * columns, sum(heights_in), fixed=True)
    # These margins hold within each panel.
    figure.subplots_adjust(left=0.6 / width_in, right=1 - 0.15 / width_in, bottom=0.15, top=0.89)
    grid = figure.add_gridspec(len(heights_in), columns, height_ratios=heights_in)
    for line, row in enumerate(rows, start=1):
        for place, draw in enumerate(row):
            draw(figure.add_subfigure(grid[line, place]))
    if title:
        figure.suptitle(literal(title), size=11, weight="bold")
    return figure
