"""Panels against frequency or time: curves, the DHVPOR histogram and wavelet polarization."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from geohv.axial import axial_difference
from geohv.publish.figures.canvas import plain_log_ticks
from geohv.publish.figures.directivity.compass import BLANK
from geohv.publish.scales import BLUE, GREEN, INK, MUTED, ORANGE, PINK, RED, SCALES
from geohv.seismic.directivity.results import Directivity, Occurrence, Polarization
from geohv.seismic.ssr import SpectralRatio

# A DHVPOR marker's area, in square points, for each per cent of the windows.
_AREA_PER_CENT = 2.2


def draw_curves(
    panel: FigureBase, found: Directivity, ratio: SpectralRatio | None, axis_deg: float
) -> None:
    """H/V along and across an axis, with DHVPOR's mean peaks, HVIP and the spectral ratio."""
    axes = frequency_axes(panel, f"Along {axis_deg:.0f}°")
    if curves := found.azimuthal:
        for turn_deg, label, style in ((0, "H/V", "-"), (90, "H/V across", "--")):
            row = nearest(curves.azimuth_deg, axis_deg + turn_deg)
            axes.plot(curves.frequency_hz, curves.hv[row], style, color=INK, lw=1.3, label=label)
    if (peaks := found.occurrence) and np.isfinite(peaks.along_axis).any():
        centres_hz = (peaks.edges_hz[1:] + peaks.edges_hz[:-1]) / 2
        label = f"Mean window peak, {peaks.axis_deg:.0f}°"
        axes.plot(centres_hz, peaks.along_axis, "o-", color=ORANGE, ms=3.5, lw=0.8, label=label)
    if rayleigh := found.rayleigh:
        along = rayleigh.ellipticity[nearest(rayleigh.azimuth_deg, axis_deg)]
        axes.plot(rayleigh.frequency_hz, along, ".", color=BLUE, ms=3, label="HVIP")
        label = f"HVIP, all azimuths ({rayleigh.share.mean():.1%} kept)"
        axes.plot(rayleigh.frequency_hz, rayleigh.pooled, color=BLUE, lw=1.2, label=label)
    if ratio:
        oriented = np.isfinite(ratio.azimuthal).any()
        curve, label = (ratio.along(axis_deg), "SSR") if oriented else (ratio.ssr, "SSR, combined")
        axes.plot(ratio.frequency_hz, curve, color=RED, lw=1.5, label=label)
        axes.plot(ratio.frequency_hz, ratio.vertical, color=PINK, lw=1, label="SSR, vertical")
    finish(axes, "H/V (a proxy) or SSR (amplification)" if ratio else "H/V")


def draw_ratio(
    panel: FigureBase,
    ratio: SpectralRatio,
    axis_deg: float | None,
    singles: Sequence[SpectralRatio] = (),
) -> None:
    """The combined ratio over single events', along and across an axis, and the vertical."""
    axes = frequency_axes(panel, _events(ratio))
    for place, one in enumerate(singles):
        label = None if place else "Single events"
        axes.plot(one.frequency_hz, one.ssr, color=MUTED, lw=0.5, alpha=0.6, label=label)
    f_hz, factor = ratio.frequency_hz, np.exp(ratio.sd_ln)
    axes.fill_between(f_hz, ratio.ssr / factor, ratio.ssr * factor, color=INK, alpha=0.15, lw=0)
    axes.plot(f_hz, ratio.ssr, color=INK, lw=1.6, label="Both horizontals")
    if axis_deg is not None:
        axes.plot(f_hz, ratio.along(axis_deg), color=RED, lw=1.2, label=f"Along {axis_deg:.0f}°")
        axes.plot(f_hz, ratio.along(axis_deg + 90), "--", color=RED, lw=1, label="Across")
    axes.plot(f_hz, ratio.vertical, color=BLUE, lw=1, label="Vertical")
    axes.plot(f_hz, ratio.earthquake_hv, ":", color=GREEN, lw=1.3, label="Earthquake H/V (a proxy)")
    axes.set_yscale("log")
    plain_log_ticks(axes.yaxis)
    finish(axes, "Amplification")


def draw_single_events(
    panel: FigureBase, ratio: SpectralRatio, axis_deg: float, singles: Sequence[SpectralRatio]
) -> None:
    """Each event's ratio along and across an axis, behind their means."""
    axes = frequency_axes(panel, "Single events, behind their mean")
    for turn_deg, name, colour in ((90, "Across", BLUE), (0, f"Along {axis_deg:.0f}°", RED)):
        for one in singles:
            curve = one.along(axis_deg + turn_deg)
            axes.plot(one.frequency_hz, curve, color=colour, lw=0.5, alpha=0.35)
        mean = ratio.along(axis_deg + turn_deg)
        axes.plot(ratio.frequency_hz, mean, color=colour, lw=1.8, label=name, zorder=3)
    axes.set_yscale("log")
    plain_log_ticks(axes.yaxis)
    finish(axes, "Amplification")


def draw_earthquake_hv(panel: FigureBase, ratio: SpectralRatio) -> None:
    """The check on a reference, which should stay under 2."""
    axes = frequency_axes(panel, _events(ratio))
    axes.plot(ratio.frequency_hz, ratio.earthquake_hv, color=GREEN, label="Earthquake H/V")
    axes.axhline(2, color=MUTED, ls="--", lw=1, label="Limit for flat rock")
    finish(axes, "H/V")


def draw_occurrence(panel: FigureBase, found: Occurrence, top: float | None = None) -> None:
    """The histogram from above: area for the occurrence rate, colour for the mean peak."""
    axes = panel.add_subplot()
    rows, columns = np.nonzero(found.rate)
    order = np.argsort(-found.rate[rows, columns])
    rows, columns = rows[order], columns[order]
    heights = found.mean_peak[rows, columns]
    dots = axes.scatter(
        (found.edges_hz[columns] + found.edges_hz[columns + 1]) / 2,
        found.azimuth_deg[rows],
        s=100 * _AREA_PER_CENT * found.rate[rows, columns],
        c=heights,
        cmap=SCALES["hv"].colormap,
        vmin=0,
        vmax=top or (np.percentile(heights, 98) if len(heights) else 2),
        edgecolors=INK,
        linewidths=0.4,
    )
    last_hz = min(1.4 * found.edges_hz[columns.max(initial=6) + 1], found.edges_hz[-1])
    axes.set(xlim=(0, last_hz), ylim=(-8, 180), yticks=range(0, 181, 30))
    axes.set_title("DHVPOR: windows with a directional peak", size=10)
    _label(axes, "Frequency (Hz)", "Azimuth (°)")
    shares = (5, 20, 50)
    keys = [
        Line2D([], [], ls="", marker="o", ms=np.sqrt(_AREA_PER_CENT * share), mfc="white", mec=INK)
        for share in shares
    ]
    axes.legend(keys, [f"{share} %" for share in shares], fontsize=8, loc="best", labelspacing=0.8)
    bar = panel.colorbar(dots, ax=axes, pad=0.02)
    bar.set_label("Mean H/V of the peaks", size=8)
    bar.ax.tick_params(labelsize=8)


def draw_polarization(panel: FigureBase, found: Polarization) -> None:
    """Strike, dip and ellipticity in time and frequency. Dropped windows stay grey."""
    tables = (
        ("Strike (°)", found.strike_deg, "twilight", 180),
        ("Dip (°)", found.dip_deg, "cividis", 90),
        ("Ellipticity", found.ellipticity, "viridis", 1),
    )
    step_s = float(np.median(np.diff(found.time_s[:6])))
    pixel_s = max(step_s, np.ptp(found.time_s) / len(found.time_s))
    edges_s = np.arange(found.time_s[0] - step_s / 2, found.time_s[-1] + pixel_s, pixel_s)
    centres_s = (edges_s[1:] + edges_s[:-1]) / 2
    column = np.abs(centres_s[:, None] - found.time_s).argmin(axis=1)
    # A thinned record has even holes, which are not gaps.
    missing = np.abs(found.time_s[column] - centres_s) > (
        pixel_s if pixel_s < 2 * step_s else 4 * pixel_s
    )
    half_step = np.sqrt(found.frequency_hz[1] / found.frequency_hz[0])
    edges_hz = np.append(found.frequency_hz / half_step, found.frequency_hz[-1] * half_step)
    for axes, (label, table, colours, top) in zip(
        panel.subplots(3, sharex=True), tables, strict=True
    ):
        values = np.where(missing, np.nan, table[:, column])
        mesh = axes.pcolormesh(edges_s / 60, edges_hz, values, cmap=colours, vmin=0, vmax=top)
        axes.set(yscale="log", facecolor=BLANK)
        plain_log_ticks(axes.yaxis)
        _label(axes, "Time (min)" if top == 1 else "", "Hz")
        bar = panel.colorbar(mesh, ax=axes, pad=0.01, aspect=8, ticks=np.linspace(0, top, 3))
        bar.set_label(label, size=8)
        bar.ax.tick_params(labelsize=8)


def _events(ratio: SpectralRatio) -> str:
    count = ratio.events.max()
    return "One event" if count == 1 else f"Geometric mean of up to {count} events"


def nearest(azimuth_deg: NDArray[np.float64], axis_deg: float) -> int:
    """The row that lies nearest to an axis."""
    return int(axial_difference(azimuth_deg, axis_deg).argmin())


def frequency_axes(panel: FigureBase, title: str) -> Axes:
    """Empty axes against frequency."""
    axes = panel.add_subplot(xscale="log")
    axes.set_title(title, size=10)
    axes.margins(x=0)
    return axes


def finish(axes: Axes, quantity: str) -> None:
    """Ticks, grid, labels and legend."""
    plain_log_ticks(axes.xaxis)
    if axes.get_yscale() == "linear":
        axes.set_ylim(bottom=0)
    axes.grid(color=BLANK)
    _label(axes, "Frequency (Hz)", quantity)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize=7, loc="best", framealpha=0.8)


def _label(axes: Axes, x: str, y: str) -> None:
    axes.set_xlabel(x, size=9)
    axes.set_ylabel(y, size=9)
    axes.tick_params(labelsize=8)
