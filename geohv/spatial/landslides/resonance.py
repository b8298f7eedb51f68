"""The stations on or near each landslide, and the axis along which they resonate."""

from dataclasses import dataclass

import numpy as np
import shapely
from geopandas import GeoDataFrame
from numpy.typing import NDArray
from pandas import DataFrame

from geohv.arrays import Floats
from geohv.axial import axial_difference, axial_mean, axial_resultant, axial_sd
from geohv.spatial.relief.slopes import Geometries

#: Two axes over 60° apart have a resultant shorter than this, and no mean worth the name.
_LEAST_AGREEMENT = 0.5 - 1e-9


@dataclass(frozen=True)
class Nearby:
    """Every pair of a landslide and a point within reach of it, the nearest first."""

    landslide: NDArray[np.intp]
    point: NDArray[np.intp]
    distance_m: Floats

    def by_landslide(self) -> dict[int, NDArray[np.intp]]:
        """Positions of each landslide's pairs."""
        groups = DataFrame({"landslide": self.landslide}).groupby("landslide").indices
        return {int(landslide): pairs for landslide, pairs in groups.items()}


def nearby(landslides: Geometries, points: Geometries, reach_m: float) -> Nearby:
    """Find the pairs. The distance is to the outline, and 0 inside it."""
    point, landslide = shapely.STRtree(landslides).query(points, "dwithin", distance=reach_m)
    distance_m = shapely.distance(landslides[landslide], points[point])
    order = np.lexsort((landslide, point, distance_m))
    return Nearby(landslide[order], point[order], distance_m[order])


def site_axes_deg(stations: GeoDataFrame) -> Floats:
    """Each station's resonance axis, or NaN. The axis of a noise source is not the site's."""
    if "azimuth_deg" not in stations:
        return np.full(len(stations), np.nan)
    azimuth_deg = stations["azimuth_deg"].to_numpy(dtype=float, na_value=np.nan)
    return np.where(stations["directivity"].isin(["none", "source"]), np.nan, azimuth_deg)


def landslide_axes(
    near: Nearby, stations: GeoDataFrame, count: int
) -> dict[str, NDArray[np.generic]]:
    """The columns that the stations give to `count` landslides."""
    axes_deg, ids = site_axes_deg(stations), stations["id"].to_numpy(dtype=object)
    azimuth_deg, sd_deg = np.full((2, count), np.nan)
    names, directivity = np.full((2, count), None, dtype=object)
    for landslide, pairs in near.by_landslide().items():
        rows = near.point[pairs]
        names[landslide] = ", ".join(ids[rows])
        directional = np.isfinite(axes_deg[rows])
        # Where they disagree, those that stand on the landslide speak for it.
        for voters in (rows[directional], rows[directional & (near.distance_m[pairs] == 0)]):
            if voters.size and abs(axial_resultant(axes_deg[voters])) >= _LEAST_AGREEMENT:
                azimuth_deg[landslide] = axial_mean(axes_deg[voters])
                sd_deg[landslide] = axial_sd(axes_deg[voters]) if voters.size > 1 else np.nan
                confirmed = (stations["directivity"].iloc[voters] == "site-specific").any()
                directivity[landslide] = "site-specific" if confirmed else "unconfirmed"
                break
    return {
        "n_stations": np.bincount(near.landslide, minlength=count),
        "station_ids": names,
        "azimuth_deg": azimuth_deg,
        "azimuth_sd_deg": sd_deg,
        "directivity": directivity,
    }


def independent_angles_deg(near: Nearby, axes_deg: Floats, downslope_deg: Floats) -> Floats:
    """Angles in which no station and no landslide counts twice.

    Each station goes to its nearest landslide, and a landslide takes the mean axis of its own.
    """
    usable = np.isfinite(axes_deg[near.point]) & np.isfinite(downslope_deg[near.landslide])
    stations, nearest = np.unique(near.point[usable], return_index=True)
    landslides = near.landslide[usable][nearest]
    distinct = np.unique(landslides)
    means_deg = [axial_mean(axes_deg[stations[landslides == one]]) for one in distinct]
    return axial_difference(means_deg, downslope_deg[distinct])
