"""Lay out the panels of a section on an A4 sheet, with title, legend and key map."""

import textwrap

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter
from pyproj import CRS

from geohv.publish.figures.canvas import literal, new_figure
from geohv.publish.figures.section.ground import draw_geology, draw_ground
from geohv.publish.figures.section.marks import mark_faults, name_stations, short
from geohv.publish.figures.section.spectra import draw_image, draw_picks
from geohv.publish.scales import BLUE, INK, MUTED, RED
from geohv.spatial.relief.ground import true_bearing_deg
from geohv.spatial.sections.section import ALONG_STATIONS, Section

# The sheet, in inches.
_WIDTH, _HEIGHT = 11.69, 8.27
_LEFT, _RIGHT, _MARGIN_LEFT = 0.85, 9.15, 9.8
_TOP, _BOTTOM, _GAP = 6.78, 1.05, 0.1
_STRIP = 0.17
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


def section_figure(
    section: Section, *, survey: str, crs: CRS, units: list[str], method: str
) -> Figure:
    """Draw a section. `units` are all those of the geology layer; `method` is the footnote."""
    figure = new_figure(_WIDTH, _HEIGHT, dpi=150, fixed=True)
    panels = _panels(figure, section)
    legend: list[Artist] = []
    if "image" in panels:
        top = _TOP - 0.28
        bar = _place(figure, _MARGIN_LEFT + 0.08, top - 0.12, 1.45, 0.12)
        legend += draw_image(panels["image"], bar, section)
    else:
        top = _TOP + 0.5
    legend += draw_picks(panels["picks"], section)
    legend += draw_ground(panels["ground"], section)
    legend += mark_faults(panels, section)
    if "geology" in panels:
        legend += draw_geology(panels["geology"], section, units)
    name_stations(next(iter(panels.values())), section)

    figure.legend(
        handles=legend,
        loc="upper left",
        bbox_to_anchor=(_MARGIN_LEFT / _WIDTH, (top - 0.45) / _HEIGHT),
        frameon=False,
        fontsize=7.5,
        labelspacing=0.62,
        borderaxespad=0,
        labelcolor=INK,
    )
    _draw_key_map(_place(figure, _MARGIN_LEFT + 0.08, _BOTTOM, 1.5, 1.5), section)
    _write_texts(figure, section, survey, crs, method)
    return figure


def _place(figure: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    axes = figure.add_axes((left / _WIDTH, bottom / _HEIGHT, width / _WIDTH, height / _HEIGHT))
    axes.tick_params(labelsize=8, colors=INK, length=3, width=0.6)
    for spine in axes.spines.values():
        spine.set(color=MUTED, linewidth=0.6)
    return axes


def _panels(figure: Figure, section: Section) -> dict[str, Axes]:
    """The panels that this section has, from the top down."""
    has_geology = section.samples["unit"].notna().any()
    shares = {"image": 2.0, "picks": 1.0} if any(section.curves) else {"picks": 1.4}
    shares |= {"geology": 0.0, "ground": 2.6} if has_geology else {"ground": 2.6}
    free = _TOP - _BOTTOM - _GAP * (len(shares) - 1) - _STRIP * has_geology
    length_m = section.line.length
    panels, top = {}, _TOP
    for name, share in shares.items():
        height = free * share / sum(shares.values()) or _STRIP
        axes = panels[name] = _place(figure, _LEFT, top - height, _RIGHT - _LEFT, height)
        axes.set_xlim(0, length_m)
        axes.xaxis.set_major_locator(MaxNLocator(10, steps=[1, 2, 2.5, 5, 10]))
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
        axes.tick_params(labelbottom=name == "ground", bottom=name == "ground")
        axes.yaxis.label.set(size=9, color=INK)
        axes.yaxis.set_label_coords(-0.058, 0.5)
        top -= height + _GAP
    panels["ground"].set_xlabel("Distance along the line (m)", size=9, color=INK)
    return panels


def _write_texts(figure: Figure, section: Section, survey: str, crs: CRS, method: str) -> None:
    def write(x: float, y: float, text: str, **style: object) -> None:
        figure.text(x / _WIDTH, y / _HEIGHT, literal(text), {"color": INK, **style})

    name = short(section.name, 60)
    titled = name.lower().startswith(("section", "profil"))
    title = (
        "Section along the stations"
        if name == ALONG_STATIONS
        else f"{'Section: ' * (not titled)}{name}"
    )
    write(_LEFT, 7.82, title, size=16, weight="bold")
    count = len(section.stations)
    facts = [
        short(survey, 70),
        f"{section.line.length:,.0f} m long",
        f"{count} station{'s' * (count != 1)} within {section.corridor_m:,g} m of the line",
    ]
    write(_LEFT, 7.6, "   ·   ".join(filter(None, facts)), size=9.5, color="#56616d")
    ends = shapely.get_coordinates(section.line)[[0, -1]]
    if (ends[0] != ends[1]).any():
        heading = round(true_bearing_deg(crs, ends[:1], np.diff(ends, axis=0))[0] / 45)
        for x, side, turn in ((_LEFT - 0.14, "right", 4), (_RIGHT + 0.14, "left", 0)):
            write(x, _TOP + 0.12, _COMPASS[(heading + turn) % 8], ha=side, size=11, weight="bold")
    footnote = textwrap.fill(method, 175, max_lines=3, placeholder=" …")
    write(_LEFT, 0.52, footnote, size=7.5, color="#56616d", va="top", linespacing=1.35)


def _draw_key_map(axes: Axes, section: Section) -> None:
    line = shapely.get_coordinates(section.line)
    low, high = line.min(axis=0), line.max(axis=0)
    centre, half_m = (low + high) / 2, 0.68 * (high - low).max()
    strip = section.line.buffer(section.corridor_m, cap_style="flat")
    for part in shapely.get_parts(strip):
        axes.fill(*shapely.get_coordinates(part.exterior).T, color=BLUE, alpha=0.12, lw=0)
    axes.plot(*section.survey_xy.T, "o", ms=1.8, mew=0, color=MUTED)
    axes.plot(*line.T, color=RED, lw=1.2)
    axes.plot(section.stations["x"], section.stations["y"], "o", ms=2.4, mew=0, color=INK)
    outward = (line[0] - centre) / max(np.hypot(*(line[0] - centre)), 1e-9)
    axes.annotate(
        "0",
        line[0],
        7 * outward,
        textcoords="offset points",
        size=7,
        color=RED,
        ha="center",
        va="center",
    )
    axes.set(xticks=[], yticks=[], facecolor="#f7f8fa")
    axes.set_xlim(centre[0] - half_m, centre[0] + half_m)
    axes.set_ylim(centre[1] - half_m, centre[1] + half_m)
    axes.set_xlabel("Plan, with grid north up", size=7.5, color=INK)
