"""The axis of the ridge on which a station stands."""

import numpy as np
from pyproj import CRS

from geohv.arrays import Floats
from geohv.axial import wrap_axis
from geohv.io.dem import Dem
from geohv.spatial.relief.ground import true_bearing_deg

#: Samples across the disc, and the fewest DEM cells that its radius must span.
_SAMPLES = 15
_LEAST_CELLS = 3
#: Share of the disc that must have heights.
_LEAST_COVER = 0.8
#: On a ridge the ground falls away by this share of the radius on both sides. Our choice.
_LEAST_DROP = 0.03
#: It also bends this many times more across than along, or it is a hill or a saddle. Our choice.
_LEAST_ELONGATION = 2.0


def ridge_axes(points: Floats, dem: Dem, crs: CRS, radius_m: float) -> Floats:
    """Azimuth of the crest that passes within the radius of each point; NaN where none does.

    A quadratic surface is fitted to the disc, and the crest runs along its least curvature.
    """
    radius_m = max(radius_m, _LEAST_CELLS * dem.cell_m(crs))
    u, v = np.reshape(np.meshgrid(*[np.linspace(-1, 1, _SAMPLES)] * 2), (2, -1))
    disc = np.hypot(u, v) <= 1 + 1e-9
    u, v = u[disc], v[disc]
    design = np.column_stack([np.ones_like(u), u, v, u**2, 2 * u * v, v**2])
    heights = dem.sample(points[:, :1] + radius_m * u, points[:, 1:] + radius_m * v, crs)
    crests = np.array([_crest(design, around / radius_m) for around in heights]).reshape(-1, 2)
    return wrap_axis(true_bearing_deg(crs, points, crests))


def _crest(design: Floats, height: Floats) -> Floats:
    """Direction of the crest on the map. All lengths are in radii."""
    known = np.isfinite(height)
    if known.mean() < _LEAST_COVER:
        return np.full(2, np.nan)
    _, east, north, uu, uv, vv = np.linalg.lstsq(design[known], height[known])[0]
    (across, along), directions = np.linalg.eigh([[uu, uv], [uv, vv]])
    convex = -across > max(_LEAST_DROP, _LEAST_ELONGATION * abs(along))
    crest_inside = abs(np.dot([east, north], directions[:, 0])) <= -2 * across
    return np.asarray(directions[:, 1]) if convex and crest_inside else np.full(2, np.nan)
