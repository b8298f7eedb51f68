"""Vector layers and their labels on a printed map."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely
from markupsafe import Markup
from shapely.geometry.base import BaseGeometry

from geohv.publish.cartography.overlay import Overlay
from geohv.publish.cartography.svg import draw
from geohv.publish.cartography.symbols import Symbol
from geohv.publish.cartography.wording import cell_text, text_width
from geohv.publish.report.frame import Frame

#: Finer detail than this does not show in print.
_TOLERANCE_PX = 0.25
#: With more stations, names would hide the map; and with many more, so would full-size markers.
_MOST_NAMES = 120
_MOST_FULL_SIZE = 150
_LEAST_MARKER_SHARE = 0.4
#: The room that a label takes, by the size of its type.
_CHARACTER_PX, _LINE_PX = 5.2, 9.0
_SHORTEST_LABELLED_LINE_PX = 110


def in_frame(overlay: Overlay, frame: Frame) -> Overlay:
    """The features that show, with their geometry in pixels."""
    pixels = shapely.transform(overlay.features.geometry.to_numpy(), frame.to_pixels)
    features = overlay.features.set_geometry(shapely.simplify(pixels, _TOLERANCE_PX))
    return replace(overlay, features=features[frame.holds(pixels)])


def overlay_svg(overlay: Overlay) -> Markup:
    """An overlay that is already in pixels."""
    by_symbol: dict[Symbol, list[BaseGeometry]] = defaultdict(list)
    for symbol, geometry in zip(overlay.symbols, overlay.features.geometry, strict=True):
        by_symbol[symbol].append(geometry)
    share = 1.0
    if overlay.table in ("stations", "boreholes") and len(overlay.features):
        crowding = np.sqrt(_MOST_FULL_SIZE / len(overlay.features))
        share = float(np.clip(crowding, _LEAST_MARKER_SHARE, 1).round(1))
    return Markup().join(
        draw(replace(symbol, size=symbol.size * share, width=symbol.width * share), geometries)
        for symbol, geometries in by_symbol.items()
    )


def labels_svg(overlay: Overlay, frame: Frame, markers: Overlay | None) -> Markup:
    """Those labels of an overlay that fit between one another and the `markers`."""
    if overlay.label is None:
        return Markup()
    geometries = overlay.features.geometry.to_numpy()
    texts = [cell_text(overlay.label, value) for value in overlay.features[overlay.label]]
    points = np.asarray(shapely.get_dimensions(geometries) == 0)
    if points.sum() > _MOST_NAMES:
        return Markup()
    page = shapely.box(0, 0, frame.width, frame.height)
    taken = (
        []
        if markers is None
        else list(shapely.buffer(markers.features.geometry.array, 3, quad_segs=1))
    )
    labels = []
    for text, geometry in zip(texts, geometries, strict=True):
        half_px = _CHARACTER_PX * text_width(text) / 2
        for x, y in _places(shapely.intersection(geometry, page), half_px):
            box = shapely.box(x - half_px, y - _LINE_PX / 2, x + half_px, y + _LINE_PX / 2)
            if page.contains(box) and not shapely.intersects(box, taken).any():
                taken.append(box.buffer(1, quad_segs=1))
                labels.append(Markup('<text x="{:.1f}" y="{:.1f}">{}</text>').format(x, y, text))
                break
    return Markup('<g class="labels {}">{}</g>').format(overlay.table, Markup().join(labels))


def _places(geometry: BaseGeometry, half_px: float) -> list[tuple[float, float]]:
    """Centres to try for a label: around a point, within an area, or along a long enough line."""
    if geometry.geom_type == "Point" and not geometry.is_empty:
        side = half_px + 6
        offsets = ((side, -3), (-side, -3), (0, _LINE_PX + 1), (0, -_LINE_PX - 1))
        return [(geometry.x + dx, geometry.y + dy) for dx, dy in offsets]
    if shapely.get_dimensions(geometry) == 2 and not geometry.is_empty:
        parts = shapely.get_parts(geometry)
        middle = shapely.maximum_inscribed_circle(parts[np.argmax(shapely.area(parts))], 1)
        (x, y), step = middle.coords[0], max(middle.length / 2, _LINE_PX)
        return [(x + i * step, y + j * step) for j in (0, -1, 1) for i in (0, -1, 1)]
    lines = [
        part for part in shapely.get_parts(geometry) if part.length > _SHORTEST_LABELLED_LINE_PX
    ]
    return [
        line.interpolate(share, normalized=True).coords[0]
        for line in lines
        for share in (0.5, 0.3, 0.7, 0.1)
    ]
