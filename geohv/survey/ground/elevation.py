"""The height of the ground at each station."""

import numpy as np
from geopandas import GeoDataFrame

from geohv.errors import Warn
from geohv.io.dem import Dem
from geohv.spatial.positions.point_arrays import coordinates, numbers
from geohv.survey.stations.table import Findings, Remark

#: More than a coarse DEM or a hand-held GPS explains; less than a geoid height or feet would.
ELEVATION_TOLERANCE_M = 20.0


def station_elevations(stations: GeoDataFrame, dem: Dem | None, warn: Warn) -> Findings:
    """`elevation_m`: the measured elevation, or else the DEM's."""
    measured_m, (x, y) = numbers(stations, "elevation_m"), coordinates(stations).T
    placed = np.isfinite(x)
    if dem is None or not placed.any():
        return Findings({"elevation_m": measured_m})
    dem_m = np.full_like(x, np.nan)
    dem_m[placed] = dem.sample(x[placed], y[placed], stations.crs)
    if (missed := placed & np.isnan(dem_m)).any():
        warn(
            f"{dem.path.name} has no elevation at {missed.sum()} of {placed.sum()} stations, such "
            f"as {stations['id'][missed].iloc[0]}. Check its extent and CRS."
        )
    difference_m = np.nan_to_num(measured_m - dem_m)
    if (apart := np.abs(difference_m) > ELEVATION_TOLERANCE_M).any():
        worst = int(np.argmax(np.abs(difference_m)))
        warn(
            f"The elevation given differs from {dem.path.name} by over {ELEVATION_TOLERANCE_M:g} m "
            f"at {apart.sum()} of {placed.sum()} stations, most at {stations['id'].iloc[worst]} "
            f"({difference_m[worst]:+.0f} m). Stations keep the elevation given, and rasters "
            "use the DEM. Check the positions, the unit and the vertical datum."
        )
    remarks = (
        Remark(row, "", f"Its elevation is {metres:+.0f} m from the DEM's.")
        for row, metres in zip(stations.index[apart], difference_m[apart], strict=True)
    )
    elevation_m = np.where(np.isnan(measured_m), dem_m, measured_m)
    return Findings({"elevation_m": elevation_m}, tuple(remarks))
