"""Panels drawn on a compass: the frequency-azimuth diagram and the rose."""

from collections.abc import Sequence
from typing import cast

import numpy as np
from matplotlib.figure import FigureBase
from matplotlib.patheffects import withStroke
from matplotlib.projections.polar import PolarAxes
from numpy.typing import NDArray

from geohv.publish.scales import INK, ROSE_COLOURS, SCALES
from geohv.seismic.directivity.results import Direction, Rose

#: Where nothing is known.
BLANK = "#e4e7ea"

_RINGS_HZ = np.array([0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300])
_HALO = [withStroke(linewidth=2, foreground="white")]
# The lowest frequency starts this far out, so that its azimuths can be told apart.
_HOLE = 0.08


def draw_polar(
    panel: FigureBase,
    frequency_hz: NDArray[np.float64],
    azimuth_deg: NDArray[np.float64],
    values: NDArray[np.float64],
    peaks: Sequence[Direction],
    *,
    title: str,
    scale: str = "hv",
    top: float | None = None,
) -> None:
    """Values (azimuths, frequencies) with frequency outwards, and the directional peaks."""
    axes = _compass(panel, title)
    ln_range = np.log(frequency_hz[-1] / frequency_hz[0])

    def radius(f_hz: NDArray[np.float64] | float) -> NDArray[np.float64]:
        return np.asarray(_HOLE + (1 - _HOLE) * np.log(f_hz / frequency_hz[0]) / ln_range)

    # Each azimuth fills its own sector, in slivers narrow enough to look round.
    turn_deg = np.arange(0, 361, 2.5)
    apart = np.abs((turn_deg[:-1, None] + 1.25 - azimuth_deg + 90) % 180 - 90)
    edges = np.interp(
        np.arange(len(frequency_hz) + 1) - 0.5, np.arange(len(frequency_hz)), radius(frequency_hz)
    )
    known = np.append(values[np.isfinite(values)], 0)
    highest = max(2.0, np.percentile(known, 99.8), *(peak.amplitude for peak in peaks))
    mesh = axes.pcolormesh(
        np.radians(turn_deg),
        edges,
        values[apart.argmin(axis=1)].T,
        cmap=SCALES[scale].colormap,
        vmin=0,
        vmax=top or highest,
    )
    rings = _RINGS_HZ[(frequency_hz[0] < _RINGS_HZ) & (frequency_hz[-1] > _RINGS_HZ)]
    axes.set_yticks(radius(rings), [])
    axes.grid(color="white", alpha=0.35, linewidth=0.5)
    directional = [peak for peak in peaks if peak.directional]
    across = np.radians(directional[0].azimuth_deg + 90 if directional else 22.5)
    for ring in rings:
        label = f"{ring:g} Hz" if ring == rings[-1] else f"{ring:g}"
        style = {"color": INK, "size": 7, "ha": "center", "va": "center"}
        axes.text(across, float(radius(ring)), label, style, path_effects=_HALO)
    for peak in directional:
        ends = np.radians([peak.azimuth_deg, peak.azimuth_deg + 180])
        axes.plot(ends, [radius(peak.f_hz)] * 2, "o", ms=6, mfc="#56b4e9", mec=INK, mew=0.8)
    if directional:
        key = axes.lines[-1]
        panel.legend([key], ["Directional peak"], loc="lower left", fontsize=7, frameon=False)
    axes.set_facecolor(BLANK)
    bar = panel.colorbar(mesh, ax=axes, shrink=0.7, pad=0.06)
    bar.ax.tick_params(labelsize=8)


def draw_roses(panel: FigureBase, roses: Sequence[Rose]) -> None:
    """The bands' strikes, one over another."""
    axes = _compass(panel, "Strike of wavelet polarization")
    for index, rose in enumerate(roses):
        step = np.pi / len(rose.share)
        edges = np.repeat(np.arange(2 * len(rose.share) + 1) - 0.5, 2)[1:-1] * step
        petals = np.repeat(np.tile(rose.share, 2), 2)
        colour, label = (
            ROSE_COLOURS[index % len(ROSE_COLOURS)],
            "{:g}–{:g} Hz".format(*rose.band_hz),
        )
        axes.fill(edges, petals, fc=(colour, 0.35), ec=colour, linewidth=1.2, label=label)
    if roses:
        even = 1 / len(roses[0].share)
        circle = np.linspace(0, 2 * np.pi, 90)
        axes.plot(circle, np.full(90, even), ":", color=INK, linewidth=1, label="No axis")
        axes.set_ylim(0, 1.08 * max(even, *(rose.share.max() for rose in roses)))
        axes.legend(loc="lower right", bbox_to_anchor=(0.1, -0.1), fontsize=7, frameon=False)
    axes.set_yticks([])


def _compass(panel: FigureBase, title: str) -> PolarAxes:
    axes = cast(PolarAxes, panel.add_axes((0.07, 0.07, 0.9, 0.78), projection="polar"))
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    axes.set_xticks(np.radians([0, 90, 180, 270]), ["N", "E", "S", "W"], size=8)
    axes.tick_params(pad=-1)
    axes.set_ylim(0, 1)
    axes.set_title(title, size=10)
    return axes
