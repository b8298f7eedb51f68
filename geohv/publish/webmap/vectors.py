"""Features for the browser: simplified, in whole steps of the plane, with their symbols."""

from dataclasses import asdict
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from geohv.publish.cartography.atlas import Bounds
from geohv.publish.cartography.overlay import Overlay
from geohv.publish.cartography.wording import cell_text, column_label
from geohv.publish.webmap.packing import pack_json
from geohv.publish.webmap.plane import Plane

#: Coordinates are whole steps, of which this many span the first view.
_STEPS_ACROSS = 100_000
#: Outlines keep the detail of a screen zoomed in ten times, or less if they have too many points.
_TOLERANCE_STEPS = 10
_MOST_POINTS = 120_000
#: Simplifying cannot help where features are many, so it is not tried for ever.
_COARSENINGS = (1, 3, 10, 30)


def encode_overlay(overlay: Overlay, plane: Plane, view: Bounds) -> dict[str, Any]:
    """One overlay. Each feature is [row, symbol, paths, label, details]."""
    west, south, east, north = plane.box(view)
    step_m = max(east - west, north - south) / _STEPS_ACROSS
    features = overlay.features
    geometries = shapely.transform(
        features.geometry.to_numpy(),
        lambda points: (plane.project(points) - (west, south)) / step_m,
    )
    symbols = {symbol: place for place, symbol in enumerate(dict.fromkeys(overlay.symbols))}
    columns = [column for column in overlay.details if column in features]
    texts = [[cell_text(column, value) for value in features[column]] for column in columns]
    labels = [cell_text(overlay.label, v) for v in features[overlay.label]] if overlay.label else []
    paths = _paths(_simplified(geometries))
    rows = [
        [row, symbols[symbol], paths[i], labels[i] if labels else "", [text[i] for text in texts]]
        for i, (row, symbol) in enumerate(zip(features.index, overlay.symbols, strict=True))
    ]
    return {
        "name": overlay.name,
        "table": overlay.table,
        "title": overlay.title,
        "surface": overlay.subset.value if overlay.subset else None,
        "origin": (west, south),
        "step": step_m,
        "symbols": [asdict(symbol) for symbol in symbols],
        "details": [column_label(column) for column in columns],
        "features": pack_json(rows),
    }


def _simplified(geometries: NDArray[np.object_]) -> NDArray[np.object_]:
    for factor in _COARSENINGS:
        geometries = shapely.simplify(geometries, factor * _TOLERANCE_STEPS)
        if shapely.get_num_coordinates(geometries).sum() <= _MOST_POINTS:
            break
    return geometries


def _paths(geometries: NDArray[np.object_]) -> list[list[list[int]]]:
    """For each geometry, its points, lines or rings, as a first point and the steps from it."""
    parts, owners = shapely.get_parts(geometries, return_index=True)
    rings, polygons = shapely.get_rings(parts, return_index=True)
    if len(rings):
        parts, owners = rings, owners[polygons]
    points, part_of = shapely.get_coordinates(parts, return_index=True)
    points = points.round().astype(np.int64)
    steps = np.diff(points, axis=0, prepend=0)
    starts = np.flatnonzero(np.diff(part_of, prepend=-1))
    steps[starts] = points[starts]
    paths: list[list[list[int]]] = [[] for _ in geometries]
    for owner, path in zip(owners[part_of[starts]], np.split(steps, starts[1:]), strict=False):
        paths[owner].append(path.ravel().tolist())
    return paths
