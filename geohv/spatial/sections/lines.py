"""The line that stations form, and positions along a line."""

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import LineString

from geohv.arrays import Floats
from geohv.spatial.positions.distances import neighbour_pairs, spacing_m

#: Fewer stations make a line by chance.
MIN_STATIONS = 5

# Our choices for what counts as a line. Lengths are shares of the line's own.
_SMOOTHING = 0.012
_HALF_WIDTH = 0.05
_LEAST_SHARE_NEAR = 0.85
_LONGEST_GAP = 0.45
#: Degrees of turning allowed for each station past the second, and in all.
_TURN_PER_STATION_DEG, _MOST_TURN_DEG = 20.0, 270.0
#: A line this many times longer than the way between its ends is a loop or a zigzag.
_MOST_WINDING = 2.5

#: The usual corridor is this share of the length, within these numbers of station spacings.
_HAND_SHARE, _LEAST_SPACINGS, _MOST_SPACINGS = 0.025, 0.6, 3.0

#: A station may lie this share of the length past an end, as when a line is drawn by hand.
_OVERSHOOT = 0.02


def line_of_stations(points: Floats) -> LineString | None:
    """A line through the points if they form one, bent or not, starting near the first point."""
    distinct = np.unique(points.round(2), axis=0)
    if len(distinct) < MIN_STATIONS:
        return None
    path = LineString(distinct[_longest_path(distinct)])
    line = path.simplify(_SMOOTHING * path.length)
    outline = shapely.get_coordinates(path.simplify(_HALF_WIDTH * line.length))
    heading = np.unwrap(np.arctan2(*np.diff(outline, axis=0).T))
    most_turn_deg = min(_TURN_PER_STATION_DEG * (len(distinct) - 2), _MOST_TURN_DEG)
    along_m, offset_m = project(line, distinct)
    if (
        np.mean(offset_m <= _HALF_WIDTH * line.length) < _LEAST_SHARE_NEAR
        or np.diff(np.sort(along_m)).max() > _LONGEST_GAP * line.length
        or np.degrees(np.abs(np.diff(heading)).sum()) > most_turn_deg
        or line.length > _MOST_WINDING * np.hypot(*(outline[-1] - outline[0]))
    ):
        return None
    return line.reverse() if project(line, points[:1])[0][0] > line.length / 2 else line


def _longest_path(points: Floats) -> list[int]:
    """The longest way through the shortest tree that joins all points."""
    from scipy.sparse import coo_array, csgraph

    start, end = neighbour_pairs(points).T
    length_m = np.hypot(*(points[start] - points[end]).T)
    tree = csgraph.minimum_spanning_tree(coo_array((length_m, (start, end)), (len(points),) * 2))
    first = int(np.argmax(csgraph.dijkstra(tree, directed=False, indices=0)))
    away_m, previous = csgraph.dijkstra(
        tree, directed=False, indices=first, return_predecessors=True
    )
    path = [int(np.argmax(away_m))]
    while path[-1] != first:
        path.append(int(previous[path[-1]]))
    return path


def project(line: LineString, points: Floats) -> tuple[Floats, Floats]:
    """Distance along the line, and from it, of each point.

    >>> [float(d[0]) for d in project(LineString([(0, 0), (100, 0)]), np.array([[30.0, -4.0]]))]
    [30.0, 4.0]
    """
    places = shapely.points(points)
    return shapely.line_locate_point(line, places), shapely.distance(line, places)


def points_along(line: LineString, along_m: Floats) -> Floats:
    """The x and y of each distance along the line."""
    return np.asarray(shapely.get_coordinates(shapely.line_interpolate_point(line, along_m)))


def in_corridor(line: LineString, points: Floats, corridor_m: float) -> NDArray[np.bool_]:
    """Whether each point is beside the line. One past an end has no place on the section."""
    along_m, offset_m = project(line, points)
    inside = offset_m <= corridor_m
    vertices = shapely.get_coordinates(shapely.remove_repeated_points(line))
    for at_end, tip, inner in (
        (along_m <= 0, vertices[0], vertices[1]),
        (along_m >= line.length * (1 - 1e-12), vertices[-1], vertices[-2]),
    ):
        past_m = (points - tip) @ (tip - inner) / np.hypot(*(tip - inner))
        inside &= ~(at_end & (past_m > _OVERSHOOT * line.length))
    return np.asarray(inside)


def usual_corridor_m(line: LineString, points: Floats) -> float:
    """Wide enough to reach the nearest row of a grid, and the stations of a hand-drawn line."""
    apart_m = spacing_m(points)
    by_hand_m = min(_HAND_SHARE * line.length, _MOST_SPACINGS * apart_m or np.inf)
    return float(f"{max(_LEAST_SPACINGS * apart_m, by_hand_m):.2g}")


def own_corridor_m(line: LineString, points: Floats) -> float:
    """For a line that the stations form: wide enough for all that count as part of it."""
    _, offset_m = project(line, points)
    widest_m = offset_m[offset_m <= _HALF_WIDTH * line.length].max()
    # The margin keeps rounding from shutting the farthest one out.
    return max(usual_corridor_m(line, points), float(f"{1.06 * widest_m:.2g}"))


def crossings_m(line: LineString, trace: shapely.Geometry) -> list[float]:
    """Where a trace meets the line. A stretch that they share counts at its middle."""
    parts = shapely.get_parts(shapely.intersection(line, trace))
    meetings = shapely.centroid(parts[~shapely.is_empty(parts)])
    return sorted(shapely.line_locate_point(line, meetings).tolist())
