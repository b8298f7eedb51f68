"""The upper panels of a section: the H/V curves side by side, and their f0 and A0."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator
from numpy.typing import NDArray

from geohv.publish.figures.canvas import plain_log_ticks
from geohv.publish.scales import BLUE, INK, MUTED, SCALES
from geohv.spatial.sections.section import Section

_ROWS = 300
#: A curve is drawn no farther than this many usual spacings to each side, so gaps stay gaps.
_REACH = 1.5
#: Curves are divided by no less, so that flat rock is dark and does not look resonant.
_LEAST_PEAK = 3.0
_MACHINE_COLOUR = "#56e0ff"
_A0_COLOUR, _A0_BARS = "#b87400", "#f6d08a"


def draw_image(axes: Axes, bar: Axes, section: Section) -> list[Artist]:
    """Each curve as a column of colour, with the picks. Returns the legend's entries."""
    rows = section.stations[[curve is not None for curve in section.curves]]
    curves = [curve for curve in section.curves if curve is not None]
    # The range that nearly all curves have, widened to hold every pick.
    lows_hz, highs_hz = np.array([curve.frequency_hz[[0, -1]] for curve in curves]).T
    picks_hz, spare = rows["f0_hz"].dropna(), len(curves) // 20
    shown_hz = np.r_[np.sort(lows_hz)[-1 - spare], np.sort(highs_hz)[spare], picks_hz]
    edges_hz = np.geomspace(shown_hz.min(), shown_hz.max(), _ROWS + 1)
    ln_f = np.log(edges_hz[1:] * edges_hz[:-1]) / 2
    # Every other column is the gap to the next curve, which is mostly of no width.
    image = np.full((_ROWS, 2 * len(curves) - 1), np.nan)
    for column, (curve, peaks_hz) in enumerate(
        zip(curves, rows[["f0_hz", "fd_hz"]].to_numpy(), strict=True)
    ):
        own_ln_f = np.log(curve.frequency_hz)
        # Dividing by the ground's peak keeps wind and machines from dimming it.
        peaks = np.interp(np.log(peaks_hz[peaks_hz > 0]), own_ln_f, curve.hv)
        peak = peaks.max() if peaks.size else max(curve.hv.max(), _LEAST_PEAK)
        image[:, 2 * column] = np.interp(ln_f, own_ln_f, curve.hv, np.nan, np.nan) / peak
    edges_m = _column_edges_m(rows["distance_m"].to_numpy(), section.line.length)
    mesh = axes.pcolormesh(
        edges_m, edges_hz, image, cmap=SCALES["hv"].colormap, vmin=0, vmax=1, rasterized=True
    )
    axes.set(yscale="log", ylim=edges_hz[[0, -1]], facecolor="#eef0f3", ylabel="Frequency (Hz)")
    plain_log_ticks(axes.yaxis)
    axes.figure.colorbar(mesh, cax=bar, orientation="horizontal", ticks=[0, 0.5, 1])
    bar.set_title("H/V over its peak value", size=7.5, loc="left", color=INK, pad=4)
    bar.tick_params(labelsize=7.5)

    stations = section.stations
    style: dict[str, Any] = {
        "ms": _dot_size(section),
        "mfc": "white",
        "mec": INK,
        "mew": 0.7,
        "label": "Picked f0",
    }
    return [
        *axes.plot(stations["distance_m"], stations["f0_hz"], "o", clip_on=False, **style),
        *_machines(axes, section),
    ]


def _column_edges_m(at_m: NDArray[np.float64], length_m: float) -> NDArray[np.float64]:
    gaps_m = np.diff(at_m)
    apart_m = gaps_m[gaps_m > 0]
    usual_m = np.percentile(apart_m, 75) if apart_m.size else 0.05 * length_m
    reach_m = np.r_[usual_m / 2, np.minimum(gaps_m / 2, _REACH * usual_m), usual_m / 2]
    return np.maximum.accumulate(np.column_stack([at_m - reach_m[:-1], at_m + reach_m[1:]]).ravel())


def _machines(axes: Axes, section: Section) -> list[Artist]:
    style: dict[str, Any] = {"color": _MACHINE_COLOUR, "ls": (0, (4, 3)), "lw": 1.1}
    outline = [withStroke(linewidth=2.2, foreground=INK)]
    at_m = section.stations["distance_m"].to_numpy()
    columns_m = _column_edges_m(at_m, section.line.length).reshape(-1, 2)
    for line in section.machines:
        # It is drawn across the columns of the stations that show it, and no others.
        spans_m = np.full_like(columns_m, np.nan)
        spans_m[list(line.stations)] = columns_m[list(line.stations)]
        level_hz = np.full(spans_m.size, line.frequency_hz)
        axes.add_line(Line2D(spans_m.ravel(), level_hz, path_effects=outline, **style))
        start_m = np.clip(np.nanmin(spans_m), 0, 0.88 * section.line.length)
        axes.annotate(
            f"machine, {line.frequency_hz:.3g} Hz",
            (start_m, line.frequency_hz),
            (4, -5),
            textcoords="offset points",
            va="top",
            size=7.5,
            color=_MACHINE_COLOUR,
            path_effects=outline,
        )
    entry = Line2D([], [], path_effects=outline, label="Machine's line", **style)
    return [entry] if section.machines else []


def draw_picks(axes: Axes, section: Section) -> list[Artist]:
    """f0 on the left scale and A0 on the right. Returns the legend's entries."""
    stations, samples, size = section.stations, section.samples, _dot_size(section)
    at_m, f0_hz = stations["distance_m"], stations["f0_hz"]
    axes.plot(samples["distance_m"], samples["f0_hz"], color=BLUE, lw=1)
    spread = np.exp(stations["f0_sd_ln"])
    axes.vlines(at_m, f0_hz / spread, f0_hz * spread, color=BLUE, lw=0.8)
    legend: list[Artist] = [
        *axes.plot(at_m, f0_hz, "o", ms=size, color=BLUE, mew=0, label="f0", clip_on=False)
    ]
    _scale_frequency(axes, np.r_[f0_hz, samples["f0_hz"]])
    if (rock := stations["status"] == "no-peak").any():
        style: dict[str, Any] = {
            "ms": 4,
            "color": MUTED,
            "label": "No peak",
            "transform": axes.get_xaxis_transform(),
        }
        legend += axes.plot(at_m[rock], np.full(rock.sum(), 0.9), "x", clip_on=False, **style)
    if stations["a0"].notna().any():
        twin = axes.twinx()
        twin.vlines(
            at_m, 0, stations["a0"], color=_A0_BARS, lw=min(1.1 * size, 400 / len(stations))
        )
        legend.append(Patch(color=_A0_BARS, label="A0, a proxy"))
        # The bars go behind f0.
        twin.set_zorder(axes.get_zorder() - 1)
        axes.patch.set_visible(False)
        twin.set_ylim(0, 1.2 * stations["a0"].max())
        twin.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        twin.set_ylabel("A0", size=9, color=_A0_COLOUR)
        twin.tick_params(labelsize=8, colors=_A0_COLOUR, length=3, width=0.6)
        twin.spines[:].set_visible(False)
    return legend


def _scale_frequency(axes: Axes, shown_hz: NDArray[np.float64]) -> None:
    known = shown_hz[shown_hz > 0]
    low, high = (known.min() / 1.2, known.max() * 1.2) if known.size else (1, 10)
    axes.set(yscale="log", ylim=(low, high))
    if high / low > 8:
        plain_log_ticks(axes.yaxis)
    else:
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.yaxis.set_minor_locator(NullLocator())
    axes.set_ylabel("f0 (Hz)", color=BLUE)
    axes.tick_params(axis="y", labelcolor=BLUE)


def _dot_size(section: Section) -> float:
    """Smaller dots where there are hundreds."""
    return float(np.clip(300 / max(len(section.stations), 1), 1.8, 4.5))
