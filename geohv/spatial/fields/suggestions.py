"""Where the next stations would cut a map's uncertainty most."""

import math
from typing import Any

import numpy as np

from geohv.arrays import Floats
from geohv.deferred import gpd
from geohv.spatial.fields.field import Field
from geohv.spatial.interpolation.average import Average
from geohv.spatial.interpolation.frame import Frame
from geohv.spatial.interpolation.kriging import Kriging
from geohv.spatial.positions.distances import distances, nearest

#: Places that are compared.
CANDIDATES = 500
#: Where the nugget is over this share of the variance, one place is as good as another.
_NO_STRUCTURE = 0.9


def suggest(frame: Frame, field: Field, occupied: Floats) -> Floats:
    """Places in order of gain, each chosen with those before it counted as measured.

    The gain is the fall in kriging variance summed over the map. Where there is no such
    variance to go by, it is the distance from the `occupied` places.
    """
    filled = np.isfinite(field.bands.estimate) & ~field.rock
    step = max(1, round(math.sqrt(filled.sum() / CANDIDATES)))
    every = slice(step // 2, None, step)
    sites = frame.lattice(filled).window(every, every).sites()
    surface = field.surface
    if np.isfinite(sites.elevation_m).any():
        sites = sites[np.isfinite(sites.elevation_m)]
    count = min(frame.settings.suggestions, len(sites))
    if not count:
        return np.empty((0, 2))
    average = surface.predictor
    heaviest = average.krigings[surface.heaviest] if isinstance(average, Average) else None
    if surface.model and isinstance(heaviest, Kriging):
        variogram = surface.model.variogram
        if variogram.nugget < _NO_STRUCTURE * (variogram.nugget + variogram.sill):
            errors = heaviest.error_covariance(sites)
            return sites.xy[
                _by_variance(errors / variogram.sill, variogram.nugget / variogram.sill, count)
            ]
    return sites.xy[_by_distance(sites.xy, occupied, count)]


def suggested_layer(xy: Floats, crs: Any) -> Any:
    """The places as a GeoDataFrame, with their `rank`."""
    return gpd.GeoDataFrame(
        {"rank": np.arange(1, len(xy) + 1)}, geometry=gpd.points_from_xy(*xy.T), crs=crs
    )


def _by_variance(errors: Floats, nugget: float, count: int) -> list[int]:
    chosen: list[int] = []
    for _ in range(count):
        measured = errors.diagonal().clip(min=0) + nugget + 1e-9
        gain = np.einsum("ij,ij->j", errors, errors) / measured
        gain[chosen] = -1
        chosen.append(best := int(gain.argmax()))
        errors = errors - np.outer(errors[best], errors[best] / measured[best])
    return chosen


def _by_distance(candidates: Floats, occupied: Floats, count: int) -> list[int]:
    away_m = nearest(occupied, candidates)[0][:, 0]
    chosen: list[int] = []
    for _ in range(count):
        chosen.append(best := int(away_m.argmax()))
        away_m = np.minimum(away_m, distances(candidates[[best]], candidates)[0])
    return chosen
