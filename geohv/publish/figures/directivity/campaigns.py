"""One station's recordings side by side, as in Del Gaudio et al. (2013), figures 4 and 8."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.figure import Figure, FigureBase

from geohv.publish.figures.canvas import literal
from geohv.publish.figures.directivity.compass import draw_polar
from geohv.publish.figures.directivity.panels import (
    draw_occurrence,
    finish,
    frequency_axes,
    nearest,
)
from geohv.publish.figures.directivity.sheets import Draw, sheet
from geohv.publish.scales import BLUE, GREEN, INK, MUTED, ORANGE, PINK, RED
from geohv.seismic.directivity.results import Campaign

_COLOURS = (BLUE, ORANGE, GREEN, PINK, RED, MUTED)


def campaigns_sheet(campaigns: Sequence[Campaign], axis_deg: float | None, title: str) -> Figure:
    """A column for each, at one colour scale, and a last one with their curves together."""
    grids = [one.found.azimuthal for one in campaigns if one.found.azimuthal]
    top = max([2.0, *(float(np.percentile(grid.hv, 99.8)) for grid in grids)])
    compared = partial(_draw_hv, campaigns=campaigns, axis_deg=axis_deg if grids else None)
    if not grids:
        return sheet([[compared]], title, 1.5)
    rows: list[list[Draw]] = [
        [*(partial(_draw_polar, one=c, top=top) for c in campaigns), compared]
    ]
    if any(one.found.occurrence for one in campaigns):
        rows.append([partial(_draw_occurrence, one=one, top=top) for one in campaigns])
        if axis_deg is not None:
            rows[1].append(partial(_draw_window_peaks, campaigns=campaigns))
    return sheet(rows, title)


def _draw_polar(panel: FigureBase, one: Campaign, top: float) -> None:
    if grid := one.found.azimuthal:
        peaks = [peak for peak in one.found.directions if peak.method == "azimuthal"]
        table = grid.frequency_hz, grid.azimuth_deg, grid.hv
        draw_polar(panel, *table, peaks, title=literal(one.label), top=top)
    else:
        panel.text(0.5, 0.5, f"{literal(one.label)}\nhas no azimuths", ha="center", color=MUTED)


def _draw_occurrence(panel: FigureBase, one: Campaign, top: float) -> None:
    if one.found.occurrence:
        draw_occurrence(panel, one.found.occurrence, top)


def _draw_hv(panel: FigureBase, campaigns: Sequence[Campaign], axis_deg: float | None) -> None:
    title = "H/V" if axis_deg is None else f"H/V along {axis_deg:.0f}°, and across (dashed)"
    axes = frequency_axes(panel, title)
    for one, colour in zip(campaigns, _COLOURS, strict=False):
        grid, label = one.found.azimuthal, f" {literal(one.label)}"
        if grid is None or axis_deg is None:
            label += ", both horizontals" * (axis_deg is not None)
            axes.plot(one.curve.frequency_hz, one.curve.hv, color=colour, lw=1.3, label=label)
            continue
        along, across = (grid.hv[nearest(grid.azimuth_deg, axis_deg + turn)] for turn in (0, 90))
        axes.plot(grid.frequency_hz, along, color=colour, lw=1.3, label=label)
        axes.plot(grid.frequency_hz, across, "--", color=colour, lw=0.9)
    finish(axes, "H/V")


def _draw_window_peaks(panel: FigureBase, campaigns: Sequence[Campaign]) -> None:
    """The mean height of the windows' peaks along each campaign's own recurrent axis."""
    axes = frequency_axes(panel, "Mean window peak along the recurrent axis")
    heights: dict[float, list[float]] = {}
    for one, colour in zip(campaigns, _COLOURS, strict=False):
        if (peaks := one.found.occurrence) and np.isfinite(peaks.along_axis).any():
            centres_hz = (peaks.edges_hz[1:] + peaks.edges_hz[:-1]) / 2
            label = f" {literal(one.label)}, {peaks.axis_deg:.0f}°"
            axes.plot(centres_hz, peaks.along_axis, "o-", color=colour, ms=3, lw=0.8, label=label)
            for f_hz, height in zip(centres_hz.tolist(), peaks.along_axis.tolist(), strict=True):
                heights.setdefault(f_hz, []).extend([height] * bool(np.isfinite(height)))
    mean = [float(np.mean(heights[f])) if len(heights[f]) > 1 else np.nan for f in sorted(heights)]
    axes.plot(sorted(heights), mean, color=INK, lw=2, label="Mean")
    axes.set_xlim(*campaigns[0].curve.frequency_hz[[0, -1]])
    finish(axes, "H/V")
