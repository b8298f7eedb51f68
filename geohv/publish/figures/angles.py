"""Quarter roses of the angles between resonance axes and the ground."""

from collections.abc import Mapping
from typing import cast

import numpy as np
from matplotlib.figure import Figure
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from geohv.publish.figures.canvas import new_figure
from geohv.publish.scales import BLUE, INK, MUTED
from geohv.site.alignment import Uniformity

_EDGES_DEG = np.linspace(0, 90, 7)


def angles_figure(roses: Mapping[str, tuple[NDArray[np.float64], Uniformity]]) -> Figure:
    """One rose for each titled set of angles, with its test against chance."""
    figure = new_figure(max(3.1 * len(roses), 5.6), 4.1)
    for index, (title, (angle_deg, test)) in enumerate(roses.items(), start=1):
        axes = cast(PolarAxes, figure.add_subplot(1, len(roses), index, projection="polar"))
        _draw_rose(axes, angle_deg)
        axes.set_title(f"{title}\nn = {test.n}: {test.verdict}", size=9.5, pad=10)
    figure.suptitle("Angle between the resonance axis and", size=12, weight="bold")
    figure.supxlabel(
        "0° is parallel and 90° transverse. Area is proportional to count.\n"
        "Dashes show an even spread and dots each angle. An alignment does not show a cause.",
        size=8,
        color=MUTED,
    )
    return figure


def _draw_rose(axes: PolarAxes, angle_deg: NDArray[np.float64]) -> None:
    counts, _ = np.histogram(angle_deg, _EDGES_DEG)
    edges, rim = np.radians(_EDGES_DEG), 1.15 * np.sqrt(counts.max())
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    axes.set_thetalim(0, np.pi / 2)
    axes.bar(edges[:-1], np.sqrt(counts), np.diff(edges), align="edge", fc=BLUE, ec="w", alpha=0.85)
    arc = np.linspace(0, np.pi / 2, 50)
    axes.plot(arc, np.full_like(arc, np.sqrt(counts.mean())), color=INK, lw=1, ls="--")
    dots = (np.radians(angle_deg), np.full_like(angle_deg, 0.95 * rim))
    axes.plot(*dots, "o", ms=3.5, color=INK, mew=0, alpha=0.7, clip_on=False)
    ticks = np.array(MaxNLocator(3, integer=True).tick_values(0, counts.max()))
    ticks = ticks[(ticks > 0) & (ticks <= counts.max())]
    axes.set_yticks(np.sqrt(ticks), [f"{tick:.0f}" for tick in ticks], color=MUTED)
    axes.set_xticks(edges[::2])
    axes.set_ylim(0, rim)
    axes.tick_params(labelsize=8, pad=2)
    axes.grid(color="#dde1e5", lw=0.6)
    axes.set_axisbelow(True)
    for spine in axes.spines.values():
        spine.set_color(MUTED)
