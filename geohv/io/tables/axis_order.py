"""Which of X and Y is the easting, in the national grids whose X points north."""

from contextlib import suppress
from dataclasses import replace
from typing import get_args

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS

from geohv.errors import InputError
from geohv.io.crs import outside_area_deg
from geohv.io.dem import Dem
from geohv.io.layers import LayerKind, read_layer
from geohv.io.tables.columns import how_to_set
from geohv.io.tables.headings import words
from geohv.io.tables.position_checks import AGREEMENT_M, Positions, apart_m
from geohv.io.tables.reader import Reader
from geohv.settings.survey import LayerSettings

#: A grid is used a little past its official area.
_MARGIN_DEG = 0.5
#: A layer that ends nearer than this to a survey may still be meant for it.
_NEAR_LAYER_M = 2_000.0
#: In a title these settle the matter. ArcGIS's POINT_X is always the easting.
_EASTWARD = {"e", "east", "easting", "est", "este", "leste", "timur", "point"}


def names_northing_x(crs: CRS) -> bool:
    """Whether the CRS calls Y what a GIS calls x.

    >>> [names_northing_x(CRS(code)) for code in (6677, 2180, 31370, 2193)]
    [True, True, False, False]
    """
    if not crs.is_projected:
        return False
    axes = crs.axis_info[:2]
    if [axis.direction for axis in axes] == ["north", "east"]:
        axes.reverse()
    return [axis.abbrev.upper() for axis in axes] == ["Y", "X"]


def in_map_order(
    reader: Reader, typed: Positions, degrees: Positions | None, layers: LayerSettings | None
) -> Positions:
    """With the easting as x. `degrees` are the rows' other positions, if they have any."""
    if typed.names is None or not _is_in_doubt(reader, typed.names[0], typed.crs):
        return typed
    if not _placed(typed).size:
        return typed
    x_name, y_name = typed.names
    readings = [typed, replace(typed, x=typed.y, y=typed.x, names=(y_name, x_name))]
    stem = f'{reader.cells.name}: "{typed.crs.name}" calls the northing X.'
    if settled := _settled(readings, degrees, layers):
        swapped, why = settled
        axis = "northing" if swapped else "easting all the same"
        reader.warn(f"{stem} {x_name} is read as the {axis}, since only that fits {why}.")
        return readings[swapped]
    cure = (
        f"If {x_name} is the northing, give {how_to_set('x', y_name)}, and likewise y = "
        f'"{x_name}". If it is the easting, as in a GIS, give x = "{x_name}" and y = "{y_name}".'
    )
    # These two are the names of our own columns, where x is the easting.
    if typed.names == ("x", "y"):
        reader.warn(f"{stem} geohv's x is the easting, and was read so. {cure}")
    elif all(map(_is_in_area, readings)):
        raise InputError(f"{stem} The stations fit its area either way. {cure}")
    else:
        reader.warn(f"{stem} {x_name} is read as the easting, but neither fits its area. {cure}")
    return typed


def _is_in_doubt(reader: Reader, title: str, crs: CRS) -> bool:
    if any(reader.columns.given.get(role) is not None for role in ("x", "y")):
        return False
    parts = set(words(title))
    return "x" in parts and not parts & _EASTWARD and names_northing_x(crs)


def _settled(
    readings: list[Positions], degrees: Positions | None, layers: LayerSettings | None
) -> tuple[bool, str] | None:
    """Whether it is the second reading, by the first sign that fits only one."""
    if degrees is not None:
        first, second = ((apart_m(each, degrees) < AGREEMENT_M).sum() for each in readings)
        if first != second:
            return bool(second > first), "the longitudes and latitudes"
    first, second = map(_is_in_area, readings)
    if first != second:
        return bool(second), "the grid's area"
    votes = {}
    for kind, extent in _extents(layers, readings[0].crs).items() if layers else ():
        first, second = (_is_near(each, extent) for each in readings)
        if first != second:
            votes[kind] = bool(second)
    if len(sides := set(votes.values())) == 1:
        return sides.pop(), " and ".join(f"`layers.{kind}`" for kind in votes)
    return None


def _placed(found: Positions) -> NDArray[np.float64]:
    points = np.column_stack([found.x, found.y])
    return np.asarray(points[np.isfinite(points).all(axis=1) & points.any(axis=1)])


def _is_in_area(found: Positions) -> bool:
    return outside_area_deg(found.crs, *np.median(_placed(found), axis=0)) <= _MARGIN_DEG


def _is_near(found: Positions, extent: shapely.Geometry) -> bool:
    distance = shapely.distance(shapely.points(_placed(found)), extent)
    return bool(np.median(distance) * found.crs.axis_info[0].unit_conversion_factor < _NEAR_LAYER_M)


def _extents(layers: LayerSettings, crs: CRS) -> dict[str, shapely.Geometry]:
    """A layer's faults are told when it is read for its own sake."""
    bounds = {}
    with suppress(InputError):
        if layers.dem:
            bounds["dem"] = Dem(layers.dem).bounds(crs)
    for kind in get_args(LayerKind):
        with suppress(InputError):
            if source := getattr(layers, kind, None):
                field = layers.geology_field if kind == "geology" else None
                layer = read_layer(source, kind, crs, warn=lambda _: None, field=field)
                bounds[kind] = tuple(layer.total_bounds)
    return {kind: shapely.box(*box) for kind, box in bounds.items() if np.isfinite(box).all()}
