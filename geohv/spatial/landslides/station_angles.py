"""Each directional station's axis beside the slope, the ridge and the nearest fault."""

from collections.abc import Mapping

import numpy as np
import shapely
from geopandas import GeoDataFrame

from geohv.axial import axial_difference
from geohv.io.dem import Dem
from geohv.spatial.landslides.resonance import site_axes_deg
from geohv.spatial.positions.geology import units_at
from geohv.spatial.relief.fault_strikes import nearest_strikes
from geohv.spatial.relief.ridges import ridge_axes
from geohv.spatial.relief.slopes import slopes


def station_angles(
    stations: GeoDataFrame,
    dem: Dem | None,
    layers: Mapping[str, GeoDataFrame],
    ridge_radius_m: float,
) -> GeoDataFrame:
    """One row for each station whose axis may be the site's own."""
    directional = stations[np.isfinite(site_axes_deg(stations))].reset_index(drop=True)
    places, crs = directional.geometry.to_numpy(), stations.crs
    points, axis_deg = shapely.get_coordinates(places), site_axes_deg(directional)
    slope_deg = downslope_deg = ridge_deg = fault_deg = fault_m = np.full(len(points), np.nan)
    if dem is not None and len(points):
        slope_deg, downslope_deg = slopes(places, dem, crs)
        ridge_deg = ridge_axes(points, dem, crs, ridge_radius_m)
    faults, geology = layers.get("faults"), layers.get("geology")
    if faults is not None and len(points):
        fault_deg, fault_m = nearest_strikes(points, faults.geometry.to_numpy(), crs)
    columns = {
        "id": directional["id"],
        "directivity": directional.get("directivity"),
        "unit": directional.get("unit") if geology is None else units_at(geology, *points.T),
        "azimuth_deg": axis_deg,
        "slope_deg": slope_deg,
        "downslope_deg": downslope_deg,
        "slope_angle_deg": axial_difference(axis_deg, downslope_deg),
        "ridge_deg": ridge_deg,
        "ridge_angle_deg": axial_difference(axis_deg, ridge_deg),
        "fault_deg": fault_deg,
        "fault_distance_m": fault_m,
        "fault_angle_deg": axial_difference(axis_deg, fault_deg),
    }
    return GeoDataFrame(columns, geometry=places, crs=crs)
