"""Lines that show axes on a map."""

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from pyproj import CRS

from geohv.spatial.positions import distances
from geohv.spatial.positions.projection import convergence_deg

# A lone station has no spacing, and this suits the scale at which one is looked at.
_LONE_SPACING_M = 100.0
# In tight clusters far apart, arrows still reach this share of the survey's width.
_LEAST_SPACING_SHARE = 1 / 50
# The median arrow is this share of the spacing, and the others stay within these multiples of it.
_MEDIAN_LENGTH = 0.9
_LENGTH_LIMITS = (0.4, 2.5)


def station_spacing_m(xy: NDArray[np.float64]) -> float:
    """The spacing by which arrows are sized."""
    places = np.unique(xy, axis=0)
    if len(places) < 2:
        return _LONE_SPACING_M
    # Percentiles, so that one station far astray does not set the scale.
    width_m = np.ptp(np.percentile(places, [5, 95], axis=0, method="nearest"), axis=0).max()
    return float(max(distances.spacing_m(places), _LEAST_SPACING_SHARE * width_m))


def arrow_lengths_m(amplitude: NDArray[np.float64], spacing_m: float) -> NDArray[np.float64]:
    """Lengths in proportion to amplitude. An unknown amplitude gets the median length."""
    known = amplitude > 0
    relative = np.ones(len(amplitude))
    if known.any():
        relative[known] = amplitude[known] / np.median(amplitude[known])
    return np.asarray(_MEDIAN_LENGTH * spacing_m * np.clip(relative, *_LENGTH_LIMITS))


def axis_lines(
    xy: NDArray[np.float64], azimuth_deg: ArrayLike, length_m: ArrayLike, crs: CRS
) -> NDArray[np.object_]:
    """Two-point lines centred on `xy`, along azimuths from true north."""
    grid_azimuth = np.radians(np.asarray(azimuth_deg) - convergence_deg(crs, xy[:, 0], xy[:, 1]))
    half = np.column_stack([np.sin(grid_azimuth), np.cos(grid_azimuth)])
    half *= np.reshape(length_m, (-1, 1)) / 2
    return np.asarray(shapely.linestrings(np.stack([xy - half, xy + half], axis=1)))


def rose_outlines(
    xy: NDArray[np.float64],
    azimuth_deg: NDArray[np.float64],
    radius_m: NDArray[np.float64],
    crs: CRS,
) -> NDArray[np.object_]:
    """Polygons around `xy`, with a petal to both ends of each axis from true north.

    `radius_m` has the shape (places, azimuths), and the azimuths are evenly spaced.
    """
    half_deg = 90 / len(azimuth_deg)
    edges_deg = (np.append(azimuth_deg, azimuth_deg + 180)[:, None] + [-half_deg, half_deg]).ravel()
    turn = np.radians(edges_deg - np.reshape(convergence_deg(crs, xy[:, 0], xy[:, 1]), (-1, 1)))
    # A petal of no length would pinch the polygon, and make it invalid.
    radius_m = np.maximum(radius_m, 0.01 * radius_m.max(axis=1, keepdims=True))
    reach_m = np.repeat(np.tile(radius_m, 2), 2, axis=1)[..., None]
    corners = xy[:, None] + reach_m * np.stack([np.sin(turn), np.cos(turn)], axis=2)
    return np.asarray(shapely.polygons(corners))
