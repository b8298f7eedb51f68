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
# In inches.
_HEIGHT, _SIDE, _PITCH = 4.2, 2.15, 3.0


def angles_figure(roses: Mapping[str, tuple[NDArray[np.float64], Uniformity]]) -> Figure:
    """One rose for each titled set of angles, with its test against chance."""
    # Placed by hand, since automatic layout misjudges a quarter circle.
    width = max(_PITCH * len(roses), 5.8)
    figure = new_figure(width, _HEIGHT, fixed=True)
    for index, (title, (angle_deg, test)) in enumerate(roses.items()):
        left = (width - _PITCH * len(roses)) / 2 + _PITCH * index + 0.4
        place = (left / width, 0.8 / _HEIGHT, _SIDE / width, _SIDE / _HEIGHT)
        _draw_rose(cast(PolarAxes, figure.add_axes(place, projection="polar")), angle_deg)
        figure.text(left / width, 0.845, title, size=10.5, color=INK)
        figure.text(left / width, 0.8, f"n = {test.n}: {test.verdict}", size=8.5, color=INK)
    heading = "Angles between the resonance axis and the ground"
    figure.text(0.4 / width, 0.93, heading, size=12, weight="bold", color=INK)
    key = (
        "0° is parallel and 90° transverse. Area is proportional to count.\n"
        "Dashes show an even spread and dots each angle. An alignment does not show a cause."
    )
    figure.text(0.4 / width, 0.05, key, size=8, color="#56616d")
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
