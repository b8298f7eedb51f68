"""A station's curve as a small SVG, the same in the web map, the report and QGIS."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from markupsafe import Markup
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.publish.cartography.ramp import round_stops
from geohv.publish.cartography.wording import text_width
from geohv.publish.pages import render, source
from geohv.publish.scales import BLUE, INK, MUTED, RED

#: The plot's frame in tenths of a pixel, so that its paths are short whole numbers.
LEFT, TOP, RIGHT, BOTTOM = 340, 80, 3120, 1500
#: About one for each pixel of width.
_MOST_POINTS = 280
#: The axis reaches this far over the highest point of the mean, and no farther for the spread.
_HEADROOM = 1.35
#: Flat rock should look flat, so the axis never stops short of this.
_LEAST_TOP = 4.0


@dataclass(frozen=True)
class Trace:
    """A ratio against frequency. NaN marks where it, or its spread, is unknown."""

    frequency_hz: Floats
    mean: Floats
    low: Floats
    high: Floats
    #: A second curve, drawn dashed.
    vertical: Floats | None = None


@dataclass(frozen=True)
class Mark:
    """A peak, which is `f0`, another of the `ground`'s, or `passed` over."""

    f_hz: float
    amplitude: float
    kind: str


def curve_svg(trace: Trace, marks: Sequence[Mark], label: str, reach: float = 0) -> str:
    """The curve with its spread and peaks against log frequency, with room up to `reach`."""
    span_hz = float(trace.frequency_hz[0]), float(trace.frequency_hz[-1])
    curves = [trace.mean] if trace.vertical is None else [trace.mean, trace.vertical]
    highest = float(np.nan_to_num(curves).max())
    y_ticks = round_stops(0, max(_HEADROOM * highest, _LEAST_TOP, reach))

    def x(f_hz: Floats | float) -> Floats:
        return np.asarray(np.interp(np.log(f_hz), np.log(span_hz), (LEFT, RIGHT)))

    def y(ratio: Floats | float) -> Floats:
        return np.asarray(np.interp(ratio, (0, y_ticks[-1]), (BOTTOM, TOP)))

    kept = _thinned(trace.mean)
    xs = x(trace.frequency_hz[kept])
    lower, upper = y(trace.low[kept]), y(trace.high[kept])
    spread = "".join(
        _path(np.r_[xs[run], xs[run][::-1]], np.r_[upper[run], lower[run][::-1]]) + "z"
        for run in _runs(np.isfinite(lower + upper))
    )
    return render(
        "cartography/templates/curve.svg",
        frame=(LEFT, TOP, RIGHT, BOTTOM),
        label=label,
        spread=spread,
        mean=_line(xs, y(trace.mean[kept])),
        vertical="" if trace.vertical is None else _line(xs, y(trace.vertical[kept])),
        x_ticks=[(int(x(f_hz)), f"{f_hz:g}") for f_hz in _log_ticks(*span_hz)],
        y_ticks=[(int(y(v)), f"{v:g}") for v in y_ticks[:: 1 if len(y_ticks) < 7 else 2]],
        marks=[
            (int(x(mark.f_hz)), int(y(mark.amplitude)), mark.kind)
            for mark in marks
            if span_hz[0] <= mark.f_hz <= span_hz[1] and math.isfinite(mark.amplitude)
        ],
    )


def curve_file(svg: str, caption: str) -> str:
    """What `curve_svg` drew, as a file that stands without a page's style sheet."""
    return render(
        "cartography/templates/curve_file.svg",
        drawing=Markup(svg[svg.index(">") + 1 : svg.rindex("</svg>")]),
        style=_own_style(),
        caption=caption,
        left=LEFT,
        # A letter is about 0.56 of its size wide.
        size=min(85, int((RIGHT - LEFT) / (0.56 * text_width(caption)))),
    )


@cache
def _own_style() -> Markup:
    """The pages' rules for curves, less the CSS variables that Qt cannot read."""
    colours = {"ink": INK, "muted": MUTED, "soft": MUTED, "blue": BLUE, "red": RED}
    rules = re.findall(r"(?m)^\.curve [.a-z].*", source("cartography/templates/shared.css"))
    return Markup(re.sub(r"var\(--(\w+)\)", lambda match: colours[match[1]], "".join(rules)))


def _thinned(mean: Floats) -> NDArray[np.intp]:
    """The highest point of each stretch, so that thinning never lowers a peak."""
    if len(mean) <= _MOST_POINTS:
        return np.arange(len(mean))
    stretches = np.array_split(np.arange(len(mean)), _MOST_POINTS)
    heights = np.nan_to_num(mean)
    return np.array([stretch[np.argmax(heights[stretch])] for stretch in stretches])


def _runs(known: NDArray[np.bool_]) -> list[slice]:
    edges = np.flatnonzero(np.diff(np.r_[False, known, False]))
    return [slice(start, stop) for start, stop in edges.reshape(-1, 2)]


def _line(xs: Floats, ys: Floats) -> str:
    return "".join(_path(xs[run], ys[run]) for run in _runs(np.isfinite(ys)))


def _path(xs: Floats, ys: Floats) -> str:
    points = np.column_stack([xs, ys]).round().astype(int)
    steps = " ".join(map(str, np.diff(points, axis=0, prepend=0).ravel().tolist()))
    return "M0 0m" + steps.replace(" -", "-")


def _log_ticks(lowest_hz: float, highest_hz: float) -> list[float]:
    decades = math.log10(highest_hz / lowest_hz)
    if decades < 1:
        ticks = list(round_stops(lowest_hz, highest_hz)[::2])
    else:
        powers = range(math.floor(math.log10(lowest_hz)), math.ceil(math.log10(highest_hz)) + 1)
        ticks = [f * 10.0**power for power in powers for f in ((1, 2, 5) if decades < 3 else (1,))]
    return [tick for tick in ticks if 0.999 * lowest_hz <= tick <= 1.001 * highest_hz]
