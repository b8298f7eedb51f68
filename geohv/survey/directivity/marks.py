"""The `directions`, `arrows`, `circles` and `direction_field` layers."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame

from geohv.publish.products import Products, filled
from geohv.seismic.directivity import Direction
from geohv.spatial.directions.arrows import arrow_lengths_m, axis_lines, station_spacing_m
from geohv.spatial.directions.direction_field import direction_field
from geohv.survey.stations.table import on_the_maps

# The field's strokes leave a gap between one node and the next.
_STROKE_STEPS = 0.75


@dataclass(frozen=True)
class Mark:
    """One row of `directions`, `arrows` or `circles`."""

    measurement: str | None
    station: str
    peak: Direction
    verdict: str | None


@dataclass(frozen=True)
class Marks:
    """Every method's peaks, and those of them that are drawn."""

    directions: GeoDataFrame
    arrows: GeoDataFrame
    circles: GeoDataFrame

    def products(self) -> Products:
        """The layers that have any rows."""
        return filled(directions=self.directions, arrows=self.arrows, circles=self.circles)


def mark_points(marks: Sequence[Mark], stations: GeoDataFrame) -> GeoDataFrame:
    """Marks as points at their stations."""
    columns: dict[str, Any] = {
        "measurement": [mark.measurement for mark in marks],
        "id": [mark.station for mark in marks],
    }
    for field in fields(Direction):
        columns[field.name] = [getattr(mark.peak, field.name) for mark in marks]
    columns["flags"] = [",".join(flags) or None for flags in columns["flags"]]
    columns["directivity"] = [mark.verdict for mark in marks]
    places = dict(zip(stations["id"], stations.geometry, strict=True))
    geometry = [places[mark.station] for mark in marks]
    return GeoDataFrame(columns, geometry=geometry, crs=stations.crs)


def placed(points: GeoDataFrame) -> GeoDataFrame:
    """The rows that have a position."""
    return points[~(points.geometry.isna() | points.geometry.is_empty)].reset_index(drop=True)


def arrows_through(points: GeoDataFrame, stations: GeoDataFrame) -> GeoDataFrame:
    """A line through each point, at a scale that suits the stations."""
    points = placed(points)
    if not len(points):
        return points
    xy = shapely.get_coordinates(points.geometry.array)
    around = shapely.get_coordinates(stations.geometry.array)
    spacing_m = station_spacing_m(around if len(around) > 1 else xy)
    length_m = arrow_lengths_m(points["amplitude"].to_numpy(float), spacing_m)
    lines = axis_lines(xy, points["azimuth_deg"].to_numpy(float), length_m, stations.crs)
    arrows = points.drop(columns="geometry")
    arrows["confirmed"] = arrows["directivity"] == "site-specific"
    return GeoDataFrame(arrows, geometry=lines, crs=stations.crs)


def field_of_axes(stations: GeoDataFrame, boundary: GeoDataFrame | None) -> Products:
    """Interpolate the stations' axes. Stations judged to have none make the field fade."""
    judged = on_the_maps(stations[stations["directivity"].notna()])
    azimuth_deg, crs = judged["azimuth_deg"].to_numpy(float), stations.crs
    if len(judged) < 2 or np.isnan(azimuth_deg).all():
        return Products()
    xy = shapely.get_coordinates(judged.geometry.array)
    field = direction_field(xy, azimuth_deg, station_spacing_m(xy))
    if not len(field.xy):
        return Products()
    strokes = GeoDataFrame(
        {"azimuth_deg": field.azimuth_deg, "agreement": field.agreement},
        geometry=axis_lines(field.xy, field.azimuth_deg, _STROKE_STEPS * field.step_m, crs),
        crs=crs,
    )
    if boundary is not None and len(boundary):
        strokes = strokes[shapely.intersects_xy(boundary.union_all(), *field.xy.T)]
    return filled(direction_field=strokes)
