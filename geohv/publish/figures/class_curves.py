"""H/V curves by site class and by Vs30, as in figures 4 to 6 of Kuo (2015)."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.typing import ColorType

from geohv.publish.figures.canvas import new_figure, plain_log_ticks
from geohv.publish.scales import CLASS_COLOURS, INK, MUTED, SCALES
from geohv.seismic.curve_groups import CurveGroup

_MOST_CURVES = 100


def class_curves_figure(
    classes: Sequence[CurveGroup], ranges: Sequence[CurveGroup], estimated: int, title: str
) -> Figure:
    """The means above, and each class's own curves below. `ranges` run from stiff to soft."""
    figure = new_figure(10, 6.6 if classes else 4, fixed=True)
    frame = {"left": 0.06, "right": 0.98, "wspace": 0.2}
    above = figure.subplots(
        1, 2, gridspec_kw=frame | {"top": 0.89, "bottom": 0.52 if classes else 0.17}
    )
    # The maps' colours, but darker: their yellow would not show as a line.
    colours = [tuple(0.8 * np.array(to_rgb(CLASS_COLOURS["nehrp"][g.name]))) for g in classes]
    shades = colormaps[SCALES["vs30"].colormap](np.linspace(0.85, 0, len(ranges)))
    _draw_means(above[0], classes, colours, "By NEHRP class")
    _draw_means(above[1], ranges, [tuple(shade) for shade in shades], "By Vs30")
    above[0].set_ylabel("H/V", size=9)
    if classes:
        places = frame | {"top": 0.39, "bottom": 0.12}
        below = figure.subplots(1, len(classes), sharey=True, squeeze=False, gridspec_kw=places)[0]
        for axes, group, colour in zip(below, classes, colours, strict=True):
            some = group.ln_hv[:: -(-len(group.ln_hv) // _MOST_CURVES)]
            axes.plot(group.frequency_hz, np.exp(some).T, color=colour, lw=0.6, alpha=0.7)
            axes.plot(group.frequency_hz, group.hv, color=INK, lw=1.6)
            _finish(axes, f"Class {group.name}")
        below[0].set_ylim(bottom=0)
        below[0].set_ylabel("H/V", size=9)
    note = "Geometric means of the stations, with one standard deviation."
    if estimated:
        note += f" At {estimated} station(s) Vs30 is not measured but follows from H/V itself."
    figure.text(0.5, 0.015, note, ha="center", size=8, color=MUTED)
    figure.suptitle(title, size=11, weight="bold")
    return figure


def _draw_means(
    axes: Axes, groups: Sequence[CurveGroup], colours: Sequence[ColorType], title: str
) -> None:
    for group, colour in zip(groups, colours, strict=True):
        f_hz, hv, factor = group.frequency_hz, group.hv, group.factor
        axes.fill_between(f_hz, hv / factor, hv * factor, color=colour, alpha=0.13, lw=0)
        axes.plot(f_hz, hv, color=colour, lw=1.8, label=f"{group.name} (n = {len(group.ln_hv)})")
    if groups:
        axes.legend(fontsize=7, loc="best", framealpha=0.8)
    axes.set_ylim(bottom=0)
    _finish(axes, title)


def _finish(axes: Axes, title: str) -> None:
    axes.set_xscale("log")
    axes.margins(x=0)
    plain_log_ticks(axes.xaxis)
    axes.set_title(title, size=10)
    axes.set_xlabel("Frequency (Hz)", size=9)
    axes.tick_params(labelsize=8)
