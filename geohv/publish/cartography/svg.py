"""Symbols as SVG, for the report's maps and for every legend."""

import math

import numpy as np
import shapely
from markupsafe import Markup
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from geohv.publish.cartography.symbols import ARROWHEAD_PX, MARKER_CORNERS, WHITE, Symbol

_KEY_SHAPES = {
    "line": shapely.LineString([(3, 8), (29, 8)]),
    "arrow": shapely.LineString([(5, 8), (27, 8)]),
    "area": shapely.box(5, 2, 27, 14),
}
_KEY_CENTRE = shapely.Point(16, 8)


def key_svg(symbol: Symbol) -> Markup:
    """A legend's sample of a symbol."""
    sample = _KEY_SHAPES.get(symbol.shape, _KEY_CENTRE)
    return Markup('<svg class="key" viewBox="0 0 32 16">{}</svg>').format(draw(symbol, [sample]))


def draw(symbol: Symbol, geometries: list[BaseGeometry]) -> Markup:
    """Geometries, given in pixels, drawn with one symbol."""
    parts = shapely.get_parts(geometries)
    if symbol.shape == "area":
        # Each polygon has its own path, as overlapping ones would otherwise cut holes.
        outlines = ["".join(_path(ring) for ring in _rings(part)) for part in parts]
    elif symbol.shape in ("line", "arrow"):
        outlines = ["".join(_path(shapely.get_coordinates(part)) for part in parts)]
    else:
        # In one path, the rims of crowded markers would cover their fills and make a dark blot.
        outlines = [_marker(symbol, x, y) for x, y in shapely.get_coordinates(parts)]
    paths = "".join(f'<path d="{outline}"/>' for outline in outlines)
    heads = f'<path d="{"".join(map(_arrowheads, parts))}"/>' if symbol.shape == "arrow" else ""

    halo = f'<g fill="none" stroke="{WHITE}" stroke-width="{symbol.width + symbol.halo:g}" '
    halo += f'opacity="{0.8 * symbol.opacity:g}">{paths}'
    halo += f'<g stroke-width="{symbol.halo:g}">{heads}</g></g>'
    fading = "fill-opacity" if symbol.shape == "area" else "stroke-opacity"
    dash = " ".join(f"{length:g}" for length in symbol.dash) or "none"
    rule = "evenodd" if symbol.shape == "area" else "nonzero"
    return Markup(
        f'<g stroke-linejoin="round">{halo if symbol.halo else ""}'
        f'<g fill="{symbol.fill or "none"}" fill-rule="{rule}" {fading}="{symbol.opacity:g}" '
        f'stroke="{symbol.stroke}" stroke-width="{symbol.width:g}" stroke-dasharray="{dash}">'
        f'{paths}</g><g fill="{symbol.stroke}">{heads}</g></g>'
    )


def _rings(polygon: BaseGeometry) -> list[NDArray[np.float64]]:
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygon)]


def _path(points: NDArray[np.float64]) -> str:
    return "M" + " ".join(f"{value:.1f}" for value in points.ravel()) if len(points) else ""


def _marker(symbol: Symbol, x: float, y: float) -> str:
    r = symbol.size / 2
    if symbol.shape == "circle":
        return f"M{x - r:.1f} {y:.1f}a{r} {r} 0 1 0 {2 * r} 0a{r} {r} 0 1 0 {-2 * r} 0z"
    return _path((x, y) + r * np.array(MARKER_CORNERS[symbol.shape])) + "z"


def _arrowheads(line: BaseGeometry) -> str:
    """A triangle centred on each end of the line, as QGIS places its markers."""
    points = shapely.get_coordinates(line)
    heads = ""
    for end, before in ((points[0], points[1]), (points[-1], points[-2])):
        along = (end - before) * ARROWHEAD_PX / 2 / (math.dist(end, before) or 1)
        across = np.array([-along[1], along[0]])
        heads += _path(np.array([end + along, end - along + across, end - along - across])) + "z"
    return heads
