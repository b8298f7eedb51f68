"""What runs across the panels of a section: station names, faults and steps."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patheffects import AbstractPathEffect, withStroke
from matplotlib.transforms import Transform
from numpy.typing import NDArray

from geohv.publish.figures.canvas import literal
from geohv.publish.scales import INK, RED
from geohv.site.steps import Step
from geohv.spatial.sections.section import Section

HALO: list[AbstractPathEffect] = [withStroke(linewidth=2, foreground="white", alpha=0.8)]

_STEP_COLOUR = "#8e2f8e"


def short(text: str, letters: int) -> str:
    """Text on one line, cut in the middle, since ids often differ at their ends.

    >>> short("HV6_CS_221202_0916", 10)
    'HV6_…_0916'
    """
    text = " ".join(str(text).split())
    head = (letters - 1) // 2
    return text if len(text) <= letters else f"{text[:head]}…{text[head + 1 - letters :]}"


def spaced(at_m: NDArray[np.float64], apart_m: float) -> list[int]:
    """Positions of those rising distances that can be labelled without overlap."""
    chosen: list[int] = []
    for index, distance_m in enumerate(at_m):
        if not chosen or distance_m - at_m[chosen[-1]] >= apart_m:
            chosen.append(index)
    return chosen


def name_stations(axes: Axes, section: Section) -> None:
    """Tick each station along the top of a panel, and name as many as fit."""
    at_m, ids = section.stations["distance_m"].to_numpy(), section.stations["id"]
    along_top = axes.get_xaxis_transform()
    axes.plot(
        at_m,
        np.ones_like(at_m),
        ls="",
        marker=2,
        ms=3,
        mew=0.6,
        color=INK,
        transform=along_top,
        clip_on=False,
    )
    for row in spaced(at_m, 0.0135 * section.line.length):
        axes.annotate(
            literal(short(ids.iloc[row], 10)),
            (at_m[row], 1),
            (0, 5),
            along_top,
            "offset points",
            annotation_clip=False,
            rotation=90,
            ha="center",
            va="bottom",
            size=6.3,
            color=INK,
        )


def mark_faults(panels: Mapping[str, Axes], section: Section) -> list[Artist]:
    """Mapped faults, and steps that may be faults. Returns the legend's entries."""
    ground, faults = panels["ground"], section.faults
    legend: list[Artist] = []
    at_m = faults["distance_m"].to_numpy()
    for distance_m in at_m:
        for axes in panels.values():
            axes.axvline(distance_m, color=RED, lw=1.3 if axes is ground else 0.8, zorder=2.5)
    for row in spaced(at_m, 0.02 * section.line.length):
        _label_fault(ground, short(faults["id"].iloc[row], 28), at_m[row], section)
    if len(faults):
        legend.append(Line2D([], [], color=RED, lw=1.3, label="Mapped fault"))

    style: dict[str, Any] = {"color": _STEP_COLOUR, "lw": 1.2, "ls": (0, (4, 2.5))}
    for step in section.steps:
        ground.axvspan(step.start_m, step.end_m, color=_STEP_COLOUR, alpha=0.07, lw=0)
        ground.axvline(step.middle_m, zorder=2.4, **style)
    middles_m = np.array([step.middle_m for step in section.steps])
    for row in spaced(middles_m, 0.085 * section.line.length):
        _label_step(ground, section.steps[row], section)
    if section.steps:
        legend.append(Line2D([], [], label="Step: a possible fault", **style))
    return legend


def _label_fault(axes: Axes, text: str, at_m: float, section: Section) -> None:
    """At the top of the fault's line, on the side that has room."""
    leftward = at_m > 0.8 * section.line.length
    _label(axes, text, (at_m, 0.98), axes.get_xaxis_transform(), leftward, RED)


def _label_step(axes: Axes, step: Step, section: Section) -> None:
    """Halfway down the step, in the rock of its high side if that has room."""
    at_m, drop_m, ends_m = step.middle_m, step.drop_m, np.array([step.start_m, step.end_m])
    share = at_m / section.line.length
    leftward = share > 0.9 or (drop_m > 0 and share > 0.1)
    ground_m = section.sampled("ground_m", ends_m) if section.has_ground else 0.0
    bedrock_m = np.mean(ground_m - section.sampled("thickness_m", ends_m))
    level_m = float(bedrock_m if np.isfinite(bedrock_m) else np.mean(axes.get_ylim()))
    text = f"step, {abs(drop_m):.0f} m"
    _label(axes, text, (at_m, level_m), axes.transData, leftward, _STEP_COLOUR)


def _label(
    axes: Axes, text: str, at: tuple[float, float], frame: Transform, leftward: bool, colour: str
) -> None:
    axes.annotate(
        literal(text),
        at,
        (-4 if leftward else 4, 0),
        frame,
        "offset points",
        ha="right" if leftward else "left",
        va="top",
        size=7.5,
        color=colour,
        path_effects=HALO,
        zorder=6,
    )
