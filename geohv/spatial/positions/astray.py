"""Points that lie so far from a survey that their coordinates are probably mistyped.

The rules are our own. They look for a few points beyond a gap unlike any other in the survey, so
sparse surveys, nested ones and surveys of several towns pass.
"""

import numpy as np
from numpy.typing import NDArray

from geohv.io.crs import WGS84, is_local, transformer
from geohv.io.rows import StationTable

EARTH_RADIUS_M = 6_371_000.0

#: A point this near its neighbours does a map no harm, however dense the rest.
_LEAST_GAP_M = 1_000.0
#: A gap is unlike the others if it is this many times the next widest.
_JUMP = 5.0
#: With fewer points, such a jump comes about by chance too often.
_LEAST_POINTS = 6
#: Among four or five points, only a gap this wide and this many times their spread counts.
_PLAIN_GAP_M, _PLAIN_JUMP = 20_000.0, 50.0
#: Three or more stations together were meant to be there...
_LARGEST_GROUP = 2
#: ...unless they are a small share this far off, as after a lost sign or swapped columns.
_REMOTE_M, _REMOTE_SHARE = 500_000.0, 0.25
#: Share of all points that can be astray.
_SHARE = 0.1
#: Points are thinned to this many, which keeps the spanning tree quick.
_MOST_NODES = 1_500


def positions(table: StationTable) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Longitude and latitude of each row (x and y on a local grid); NaN where there are none."""
    x = np.array([row.x for row in table.rows], dtype=float)
    y = np.array([row.y for row in table.rows], dtype=float)
    if table.crs is not None and not is_local(table.crs):
        x, y = transformer(table.crs, WGS84).transform(x, y)
    known = np.isfinite(x) & np.isfinite(y)
    return np.where(known, x, np.nan), np.where(known, y, np.nan)


def on_sphere(lon: NDArray[np.float64], lat: NDArray[np.float64]) -> NDArray[np.float64]:
    """Points in space, in metres, between which distances need no projection."""
    lon, lat = np.radians(lon), np.radians(lat)
    unit = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    return np.asarray(EARTH_RADIUS_M * unit)


def find_astray(points_m: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each point astray, its distance from the survey in metres; 0 for the others."""
    distance_m = np.zeros(len(points_m))
    places, place_of = np.unique(points_m, axis=0, return_inverse=True)
    if len(places) < 3:
        return distance_m
    astray = _astray_places(places)[place_of.ravel()]
    if astray.any():
        survey = _thinned(points_m[~astray])[0]
        distance_m[astray] = [np.linalg.norm(survey - p, axis=1).min() for p in points_m[astray]]
    return distance_m


def _astray_places(places: NDArray[np.float64]) -> NDArray[np.bool_]:
    count = len(places)
    nodes, node_of = _thinned(places)
    order, parent, length_m = _spanning_tree(nodes)
    radius_m = np.quantile(
        np.linalg.norm(places - np.median(places, axis=0), axis=1), 0.75, method="lower"
    )

    def group_sizes(gap_m: float) -> NDArray[np.intp]:
        group = np.arange(len(nodes))
        for node in order[1:]:
            if length_m[node] < gap_m:
                group[node] = group[parent[node]]
        return np.bincount(group[node_of])[group[node_of]]

    astray = np.zeros(count, dtype=bool)
    gaps_m = np.sort(length_m)[::-1]
    jumps = (gaps_m[:-1] > _JUMP * gaps_m[1:]) & (gaps_m[:-1] > max(_LEAST_GAP_M, radius_m))
    for gap_m in gaps_m[:-1][jumps]:
        sizes = group_sizes(gap_m)
        if gap_m > max(_REMOTE_M, 100 * radius_m):
            remote = sizes <= max(1, _REMOTE_SHARE * count)
            astray |= remote & (remote.sum() < count / 2)
        few = (sizes <= _LARGEST_GROUP) & ~astray
        plain = count > 3 and gap_m > max(_PLAIN_GAP_M, _PLAIN_JUMP * radius_m)
        if (plain or count >= _LEAST_POINTS) and few.sum() <= max(
            1 + (count >= 10), _SHARE * count
        ):
            astray |= few
    return astray


def _thinned(points: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """One point for each occupied cell, and for each point the one that stands for it."""
    first = node_of = np.arange(len(points))
    cell_m = _LEAST_GAP_M / 20
    while len(first) > _MOST_NODES:
        _, kept, merged = np.unique(
            points[first] // cell_m, axis=0, return_index=True, return_inverse=True
        )
        first, node_of = first[kept], merged.ravel()[node_of]
        cell_m *= 2
    return points[first], node_of


def _spanning_tree(
    nodes: NDArray[np.float64],
) -> tuple[list[int], NDArray[np.intp], NDArray[np.float64]]:
    """Prim's algorithm: the order of joining, each node's parent, and the distance to it."""
    axes = np.ascontiguousarray(nodes.T)
    order = [0]
    parent = np.zeros(len(nodes), dtype=np.intp)
    squared, nearest = np.zeros(len(nodes)), np.full(len(nodes), np.inf)
    waiting = np.ones(len(nodes), dtype=bool)
    for _ in range(len(nodes) - 1):
        last = order[-1]
        waiting[last], nearest[last] = False, np.inf
        distance = ((axes - axes[:, last, None]) ** 2).sum(axis=0)
        nearer = waiting & (distance < nearest)
        nearest[nearer], parent[nearer] = distance[nearer], last
        order.append(int(nearest.argmin()))
        squared[order[-1]] = nearest[order[-1]]
    return order, parent, np.sqrt(squared)
