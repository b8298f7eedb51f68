"""The nearest fault trace, and its strike there."""

import numpy as np
import shapely
from pyproj import CRS

from geohv.arrays import Floats
from geohv.axial import wrap_axis
from geohv.spatial.relief.ground import true_bearing_deg
from geohv.spatial.relief.slopes import Geometries, simple_parts

#: Strike is taken over this length on either side, which evens out the kinks of digitising.
_REACH_M = 100.0


def nearest_strikes(points: Floats, faults: Geometries, crs: CRS) -> tuple[Floats, Floats]:
    """Strike of the nearest trace where it comes closest, and the distance to it in metres."""
    parts, _ = simple_parts(faults)
    traces = parts[(shapely.get_dimensions(parts) == 1) & (shapely.length(parts) > 0)]
    if not len(traces):
        return np.full(len(points), np.nan), np.full(len(points), np.nan)
    places = shapely.points(points)
    nearest = traces[shapely.STRtree(traces).nearest(places)]
    along_m = shapely.line_locate_point(nearest, places)
    # A negative distance would count back from the far end.
    before, after = (
        shapely.get_coordinates(shapely.line_interpolate_point(nearest, at_m))
        for at_m in (np.maximum(along_m - _REACH_M, 0), along_m + _REACH_M)
    )
    strike_deg = wrap_axis(true_bearing_deg(crs, before, after - before))
    is_loop = (before == after).all(axis=1)
    return np.where(is_loop, np.nan, strike_deg), shapely.distance(nearest, places)
