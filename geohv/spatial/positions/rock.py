"""Where the user's layers say that rock is at the surface, and how far a place is from it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.errors import SettingsError
from geohv.spatial.positions.distances import nearest

#: Rock narrower than this is a gap between polygons that were meant to touch.
SLIVER_M = 5.0
#: An outline with the sea this far behind it is a shore, where sediment need not thin.
OFFSHORE_M = 60.0

#: Points along the edge, at most.
_MOST_POINTS = 50_000


@dataclass(frozen=True)
class Rock:
    """Mapped rock."""

    #: Polygons in the map CRS.
    area: Any
    #: Points close together along the edge at which the sediment ends.
    edge: Floats

    def holds(self, xy: Floats) -> NDArray[np.bool_]:
        """Whether each place is on rock."""
        return np.asarray(shapely.contains_xy(self.area, xy[:, 0], xy[:, 1]))

    def edge_m(self, xy: Floats) -> Floats:
        """Distance from each place to the edge of the sediment; infinite if it has none."""
        return nearest(self.edge, xy)[0][:, 0] if len(self.edge) else np.full(len(xy), np.inf)


def rock_area(layers: Mapping[str, Any], rock_units: Sequence[str], around: Any) -> Any:
    """Within the polygon `around`: all but "basin", with "outcrop" and the units of "geology"."""

    def near(polygons: Any) -> Any:
        return shapely.union_all(polygons[shapely.intersects(polygons, around)])

    parts = []
    if "basin" in layers:
        parts.append(around.difference(near(layers["basin"].geometry.to_numpy())))
    if "outcrop" in layers:
        parts.append(near(layers["outcrop"].geometry.to_numpy()))
    if rock_units and "geology" in layers:
        geology = layers["geology"]
        parts.append(near(_exposed(geology[geology.intersects(around)], rock_units)))
    pieces = shapely.get_parts(shapely.get_parts(shapely.union_all(parts).intersection(around)))
    area = shapely.MultiPolygon(list(pieces[shapely.area(pieces) > 0]))
    shapely.prepare(area)
    return area


def check_rock_units(geology: Any, rock_units: Sequence[str]) -> None:
    """A misspelt unit would leave its rock mapped as sediment."""
    if rock_units and geology is None:
        raise SettingsError(
            "grid.rock_units names units of the geology layer, and there is none. Give one with "
            "--geology, or give the rock's polygons with --outcrop."
        )
    for name in rock_units:
        if not _named(geology, [name]).any():
            units = sorted(set(geology["unit"].dropna()))
            raise SettingsError(
                f'grid.rock_units: the geology layer has no unit "{name}". Its units are: '
                f"{', '.join(units[:30]) or 'none'}{', …' if len(units) > 30 else ''}."
            )


def edge_points(area: Any, step_m: float, is_sea: Callable[[Floats], NDArray[np.bool_]]) -> Floats:
    """Points along the outline of `area`, less its slivers and its shores."""
    step_m = max(step_m, area.length / _MOST_POINTS)
    outline = shapely.orient_polygons(area.simplify(step_m / 4)).segmentize(step_m)
    corners, ring = shapely.get_coordinates(
        shapely.get_rings(shapely.get_parts(outline)), return_index=True
    )
    along = np.diff(corners, axis=0)
    length_m = np.hypot(*along.T)
    side = (np.diff(ring) == 0) & (length_m > 0)
    middle = (corners[:-1] + along / 2)[side]
    # An oriented polygon lies on the left of each of its rings.
    inward = along[side, ::-1] * (-1, 1) / length_m[side, None]
    solid = shapely.contains_xy(outline, *(middle + SLIVER_M * inward).T)
    return np.asarray(middle[solid & ~is_sea(middle + OFFSHORE_M * inward)])


def _named(geology: Any, names: Sequence[str]) -> NDArray[np.bool_]:
    wanted = {name.strip().casefold() for name in names}
    return np.array([str(unit).casefold() in wanted for unit in geology["unit"]], dtype=bool)


def _exposed(geology: Any, rock_units: Sequence[str]) -> Any:
    """The rock's polygons less the smaller ones drawn over them, as everywhere in geology."""
    polygons, is_rock = geology.geometry.to_numpy(), _named(geology, rock_units)
    cover = shapely.STRtree(polygons[~is_rock])
    exposed = []
    for polygon in polygons[is_rock]:
        over = cover.geometries[cover.query(polygon, predicate="intersects")]
        exposed.append(polygon - shapely.union_all(over[shapely.area(over) < polygon.area]))
    return np.array(exposed, dtype=object)
