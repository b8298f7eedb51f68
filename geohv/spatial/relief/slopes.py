"""Slope and downslope direction of many features, from one pass over the DEM."""

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS

from geohv.arrays import Floats, Indices
from geohv.io.dem import Dem
from geohv.spatial.relief.ground import bearing_deg, ground_matrix

Geometries = NDArray[Any]

#: Samples along each side of a feature's box: one per DEM cell, within these limits.
_FEWEST, _MOST = 4, 32
#: Features sampled together, which bounds memory.
_BATCH = 2000

#: In cells: west, east, south and north, for central differences.
_STENCIL = np.array([[-1, 0], [1, 0], [0, -1], [0, 1]])
#: Heights flatten within half a cell of an edge or void, so these must have heights too.
_GUARDS = 1.9 * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
#: A point too near an edge takes the gradient of the nearest of these that is clear of it.
_SHIFTS = np.array(
    sorted(((x, y) for x in range(-3, 4) for y in range(-3, 4)), key=lambda s: np.hypot(*s))[1:]
)

#: A mean descent under this share of the mean steepness points nowhere, as over a summit.
_LEAST_AGREEMENT = 0.05
#: Level ground, to the precision of a DEM.
_LEAST_GRADIENT = 1e-5


def slopes(
    geometries: Geometries,
    dem: Dem,
    crs: CRS,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> tuple[Floats, Floats]:
    """Mean slope, and the direction of the mean descent, in degrees; NaN where there is none."""
    slope_deg, downslope_deg = np.full((2, len(geometries)), np.nan)
    cell_m = dem.cell_m(crs)
    for start in range(0, len(geometries), _BATCH):
        batch = slice(start, start + _BATCH)
        slope_deg[batch], downslope_deg[batch] = _batch_slopes(geometries[batch], dem, crs, cell_m)
        progress(min(batch.stop, len(geometries)), len(geometries))
    return slope_deg, downslope_deg


def _batch_slopes(
    geometries: Geometries, dem: Dem, crs: CRS, cell_m: float
) -> tuple[Floats, Floats]:
    feature, points, weight = _sample_points(geometries, cell_m)
    on_map = _gradients(dem, crs, points, cell_m)
    known = np.isfinite(on_map[:, 0])
    if not known.any():
        return np.full(len(geometries), np.nan), np.full(len(geometries), np.nan)
    feature, points, weight, on_map = feature[known], points[known], weight[known], on_map[known]
    _, first, which = np.unique(feature, return_index=True, return_inverse=True)
    to_map = np.linalg.inv(ground_matrix(crs, points[first]))[which]
    gradient = np.einsum("nji,nj->ni", to_map, on_map)
    steepness = np.hypot(*gradient.T)

    total = np.bincount(feature, weight, len(geometries))

    def mean(values: Floats) -> Floats:
        sums = np.bincount(feature, weight * values, len(geometries))
        return np.asarray(sums / np.where(total > 0, total, np.nan))

    descent = -np.column_stack([mean(gradient[:, 0]), mean(gradient[:, 1])])
    least = np.maximum(_LEAST_AGREEMENT * mean(steepness), _LEAST_GRADIENT)
    downslope_deg = np.where(np.hypot(*descent.T) > least, bearing_deg(descent), np.nan)
    return np.degrees(mean(np.arctan(steepness))), downslope_deg


def _sample_points(geometries: Geometries, cell_m: float) -> tuple[Indices, Floats, Floats]:
    """Points spread over each feature: the feature's index, the position and the weight."""
    parts, owner = simple_parts(geometries)
    low, high = np.hsplit(shapely.bounds(parts), 2)
    dimension = shapely.get_dimensions(parts)
    sides = np.clip(np.ceil((high - low) / cell_m), _FEWEST, _MOST).astype(int)
    sides[dimension == 0] = 1
    counts = sides.prod(axis=1)
    part = np.repeat(np.arange(len(parts)), counts)
    rank = np.arange(len(part)) - np.repeat(np.cumsum(counts) - counts, counts)
    cell = np.column_stack(np.divmod(rank, sides[part, 1]))
    points = low[part] + (cell + 0.5) / sides[part] * (high - low)[part]

    on_line = dimension[part] == 1
    along = ((rank + 0.5) / counts[part])[on_line]
    points[on_line] = shapely.get_coordinates(
        shapely.line_interpolate_point(parts[part[on_line]], along, normalized=True)
    )
    shapely.prepare(parts)
    kept = (dimension[part] < 2) | shapely.contains_xy(parts[part], *points.T)
    # A sliver may slip between all of its samples.
    missed = np.setdiff1d(np.arange(len(parts)), part[kept])
    inside = shapely.get_coordinates(shapely.point_on_surface(parts[missed]))
    part, points = np.r_[part[kept], missed], np.vstack([points[kept], inside])
    # Parts with no area count only in a feature that has no other.
    size = np.maximum(shapely.area(parts), 1e-9)
    return owner[part], points, (size / np.bincount(part, minlength=len(parts)))[part]


def simple_parts(geometries: Geometries) -> tuple[Geometries, Indices]:
    """Single points, lines and polygons, each with the index of its feature."""
    parts, owner = geometries, np.arange(len(geometries))
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, index = shapely.get_parts(parts, return_index=True)
        owner = owner[index]
    real = np.isfinite(shapely.bounds(parts)).all(axis=1)
    return parts[real], owner[real]


def _gradients(dem: Dem, crs: CRS, points: Floats, cell_m: float) -> Floats:
    """Rise per map metre along x and y."""
    offsets = cell_m * np.vstack([_STENCIL, _GUARDS])

    def at(centres: Floats) -> Floats:
        around = centres[..., None, :] + offsets
        height_m = dem.sample(around[..., 0], around[..., 1], crs)
        rise_m = height_m[..., [1, 3]] - height_m[..., [0, 2]]
        clear = np.isfinite(height_m).all(axis=-1, keepdims=True)
        return np.where(clear, rise_m / (2 * cell_m), np.nan)

    gradient = at(points)
    rim = np.flatnonzero(np.isnan(gradient[:, 0]))
    rim = rim[np.isfinite(dem.sample(points[rim, 0], points[rim, 1], crs))]
    for shift in _SHIFTS:
        if not rim.size:
            break
        gradient[rim] = at(points[rim] + cell_m * shift)
        rim = rim[np.isnan(gradient[rim, 0])]
    return gradient
