"""The lower panels of a section: the geology strip, and the ground down to bedrock."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import NDArray

from geohv.publish.cartography.wording import text_width
from geohv.publish.figures.canvas import literal
from geohv.publish.figures.section.marks import HALO, short, spaced
from geohv.publish.scales import GREEN, INK, MUTED, unit_colours
from geohv.spatial.sections.section import Section

_SEDIMENT, _BEDROCK, _BAND, _UNKNOWN = "#f4e4bc", "#a9afb8", "#c3dcee", "#f1f2f4"
_MOST_UNITS_LISTED = 6
#: Letters of the strip's labels that fit along the whole line.
_LETTERS_ACROSS = 135


def draw_ground(axes: Axes, section: Section) -> list[Artist]:
    """Ground, sediment, bedrock with its band, stations and boreholes. Returns legend entries."""
    samples, stations, boreholes = section.samples, section.stations, section.boreholes
    at_m, ground_m = samples["distance_m"].to_numpy(), surface_m(section, samples["distance_m"])
    bedrock_m, high_m, low_m = (
        ground_m - samples[f"thickness{bound}_m"].to_numpy() for bound in ("", "_p05", "_p95")
    )
    # What lies beside the line hangs from the line's own ground, so thicknesses compare.
    station_top_m = surface_m(section, stations["distance_m"])
    station_base_m = station_top_m - stations["thickness_m"].to_numpy()
    hole_top_m = surface_m(section, boreholes["distance_m"])
    hole_base_m = hole_top_m - boreholes["thickness_m"].to_numpy(dtype=float)
    floor_m = _frame(axes, section, np.r_[ground_m, bedrock_m, station_base_m, hole_base_m], low_m)

    axes.fill_between(at_m, ground_m, floor_m, color=_UNKNOWN, lw=0)
    legend: list[Artist] = [
        axes.fill_between(at_m, ground_m, bedrock_m, color=_SEDIMENT, lw=0, label="Sediment"),
        axes.fill_between(at_m, bedrock_m, floor_m, color=_BEDROCK, lw=0, label="Bedrock"),
    ]
    if (np.isnan(bedrock_m) & np.isfinite(ground_m)).any():
        legend.append(Patch(fc=_UNKNOWN, ec=MUTED, lw=0.3, label="No estimate"))
    if np.isfinite(low_m).any():
        band = axes.fill_between(at_m, low_m, high_m, color=_BAND, lw=0)
        band.set_label("90 % band of its top" if section.from_map else "90 % band at stations")
        legend.append(band)
    axes.plot(at_m, bedrock_m, color="#17405e", lw=1.4)
    axes.plot(at_m, ground_m, color="#5b4a2f", lw=1.3)
    if len(stations):
        size = float(np.clip(400 / len(stations), 2, 5.5))
        style: dict[str, Any] = {"color": INK, "mew": 0, "zorder": 4, "clip_on": False}
        legend += axes.plot(
            stations["distance_m"],
            station_top_m,
            ls="",
            marker=7,
            ms=size,
            label="Station",
            **style,
        )
        style |= {"ms": 0.65 * size, "mfc": "white", "mew": 0.7, "label": "Bedrock at a station"}
        legend += axes.plot(stations["distance_m"], station_base_m, "o", **style)
    return legend + _draw_boreholes(axes, section, hole_top_m, hole_base_m)


def surface_m(section: Section, distance_m: NDArray[np.float64]) -> NDArray[np.float64]:
    """Height of the ground on the sheet: its elevation, or 0 where the section shows depths."""
    at_m = np.asarray(distance_m, dtype=float)
    return section.sampled("ground_m", at_m) if section.has_ground else np.zeros_like(at_m)


def _frame(
    axes: Axes, section: Section, levels_m: NDArray[np.float64], band_m: NDArray[np.float64]
) -> float:
    """Set the vertical scale, state its exaggeration, and return its floor."""
    lowest_m, highest_m = np.nanmin(levels_m), np.nanmax(levels_m)
    span_m = max(highest_m - lowest_m, 1.0)
    # A very wide band is cut off, so that it does not flatten everything else.
    lowest_m = max(np.nanmin(np.r_[band_m, lowest_m]), lowest_m - span_m / 2)
    floor_m, ceiling_m = lowest_m - 0.14 * span_m, highest_m + 0.14 * span_m
    axes.set_ylim(floor_m, ceiling_m)
    axes.set_ylabel("Elevation (m)" if section.has_ground else "Depth (m)")
    if not section.has_ground:
        axes.yaxis.set_major_formatter(lambda level, _: f"{abs(level):g}" if level <= 0 else "")
    start_m, end_m = axes.get_xlim()
    factor = axes.bbox.height / (ceiling_m - floor_m) / (axes.bbox.width / (end_m - start_m))
    text = f"Vertical exaggeration ×{factor:.{int(factor < 10)}f}"
    axes.annotate(
        text, (1, 0), (0, -27), "axes fraction", "offset points", ha="right", size=7.5, color=INK
    )
    return float(floor_m)


def _draw_boreholes(
    axes: Axes, section: Section, top_m: NDArray[np.float64], base_m: NDArray[np.float64]
) -> list[Artist]:
    holes = section.boreholes
    if holes.empty:
        return []
    at_m = holes["distance_m"].to_numpy(dtype=float)
    axes.vlines(at_m, base_m, top_m, color=GREEN, lw=2.2, zorder=3)
    axes.plot(at_m, base_m, "_", ms=9, mew=2, color=GREEN, zorder=3)
    for row in spaced(at_m, 0.06 * section.line.length):
        hole = holes.iloc[row]
        off = f"\n{hole['offset_m']:.0f} m off" if hole["offset_m"] >= 1 else ""
        axes.annotate(
            literal(short(hole["id"], 12)) + off,
            (at_m[row], base_m[row]),
            (0, -5),
            textcoords="offset points",
            ha="center",
            va="top",
            size=6.5,
            color="#00543d",
            path_effects=HALO,
            zorder=6,
        )
    return [Line2D([], [], color=GREEN, lw=2.2, label="Borehole, to bedrock")]


def draw_geology(axes: Axes, section: Section, units: list[str]) -> list[Artist]:
    """The units that the line crosses. Returns legend entries for those with no room for a name."""
    at_m, colours = section.samples["distance_m"].to_numpy(), unit_colours(units)
    names = section.samples["unit"].fillna("").to_numpy(dtype=object)
    edges_m = np.r_[at_m[0], (at_m[1:] + at_m[:-1]) / 2, at_m[-1]]
    starts = np.flatnonzero(np.r_[True, names[1:] != names[:-1]])
    unlabelled_m: dict[str, float] = {}
    for name, start_m, end_m in zip(
        names[starts], edges_m[starts], [*edges_m[starts[1:]], at_m[-1]], strict=True
    ):
        if not name:
            continue
        axes.axvspan(start_m, end_m, fc=colours[name], ec="white", lw=0.6)
        if text_width(name) < _LETTERS_ACROSS * (end_m - start_m) / at_m[-1]:
            middle_m = (start_m + end_m) / 2
            axes.text(middle_m, 0.45, literal(name), ha="center", va="center", size=7, color=INK)
        else:
            unlabelled_m[name] = unlabelled_m.get(name, 0) + end_m - start_m
    axes.set(yticks=[], ylim=(0, 1))
    axes.spines[:].set_visible(False)
    axes.text(
        -0.008,
        0.45,
        "Geology",
        transform=axes.transAxes,
        ha="right",
        va="center",
        size=8,
        color=INK,
    )
    widest = sorted(unlabelled_m, key=unlabelled_m.__getitem__, reverse=True)[:_MOST_UNITS_LISTED]
    return [
        Patch(color=colours[name], label=" " * name.startswith("_") + literal(short(name, 24)))
        for name in widest
    ]
