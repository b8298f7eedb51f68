"""Faults as drift terms, whose steps the data may take up or leave."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely.ops import substring

from geohv.arrays import Floats
from geohv.spatial.interpolation.drift import Term
from geohv.spatial.interpolation.steps import Steps
from geohv.spatial.positions.distances import diameter, neighbour_pairs
from geohv.spatial.positions.fault_traces import join_traces

#: Stations that must face each other across a trace, on each side, for its step to be tried.
LEAST_FACING = 2
#: The throw may change along a trace, with one more degree of freedom for this many links
#: between neighbours that cross it.
LINKS_PER_KNOT = 4
_MOST_KNOTS = 16
#: A trace carried on along another could take the credit for that one's step, were it not for this.
CARRIED_HANDICAP = 4.0

#: Traces keep their shape to this share of the survey's diameter: a fifth of a usual cell.
_TOLERANCE = 1 / 2500
#: A trace with no end is drawn on for this many diameters.
_FAR = 1000


def fault_terms(lines: Any, xy: Floats) -> list[Term]:
    """Terms for each trace that passes between the stations at `xy`."""
    if len(xy) < 2 * LEAST_FACING:
        return []
    pairs = neighbour_pairs(xy)
    links = shapely.linestrings(xy[pairs])
    # Gaps narrower than half the spacing of the stations cannot be seen by them.
    gap_m = float(np.median(shapely.length(links))) / 2
    hull = shapely.convex_hull(shapely.multipoints(xy))
    size_m = diameter(xy)
    near = lines[shapely.dwithin(lines, hull, size_m / 2)]
    traces = [shapely.linestrings(v) for v in join_traces(near, gap_m, _TOLERANCE * size_m)]
    link_tree, trace_tree = shapely.STRtree(links), shapely.STRtree(traces)
    terms: list[Term] = []
    for trace in traces:
        crossing = pairs[link_tree.query(trace, predicate="intersects")]
        if _facing(trace, xy, crossing) >= LEAST_FACING:
            knots = min(2 + len(crossing) // LINKS_PER_KNOT, _MOST_KNOTS)
            carried = _carried_on(trace, trace_tree, hull, gap_m)
            terms += _terms(trace, carried, hull, knots, size_m)
    return terms


def _facing(trace: Any, xy: Floats, crossing: Any) -> int:
    """Stations at the ends of the crossing links, on the side that has fewer."""
    if len(crossing) < LEAST_FACING:
        return 0
    vertices = shapely.get_coordinates(trace)
    side = Steps(vertices, np.ones((len(vertices), 1))).at(xy[crossing.ravel()]).reshape(-1, 2)
    by_side = np.take_along_axis(crossing, np.argsort(side, axis=1), axis=1)
    return min(len(np.unique(stations)) for stations in by_side.T)


def _terms(trace: Any, carried: list[Any], hull: Any, knots: int, size_m: float) -> list[Term]:
    """Throws that are constant, die out at the tips, or reverse; and then any other change."""
    middle = trace.interpolate(trace.project(hull.centroid))
    name = f"fault through ({middle.x:.0f}, {middle.y:.0f})"

    def term(steps: Steps, refines: tuple[Term, ...] = ()) -> Term:
        return Term("faults", name, lambda sites: steps.at(sites.xy), refines)

    outlines = [_open_ended(line, hull, size_m) for line in (trace, *carried)]
    first = [term(Steps(vertices, np.ones((len(vertices), 1)))) for vertices in outlines]
    first[1:] = [replace(borrowed, handicap=CARRIED_HANDICAP) for borrowed in first[1:]]
    line = shapely.linestrings(outlines[0])
    inside = shapely.points(shapely.get_coordinates(line.intersection(hull.buffer(size_m / 1000))))
    along_m = shapely.line_locate_point(line, inside)
    span_m = (0, line.length) if line.is_closed else (along_m.min(), along_m.max())
    knots_m = np.linspace(span_m[0], span_m[1], knots + 1)
    vertices_m = np.cumsum([0, *np.hypot(*np.diff(outlines[0], axis=0).T)])
    stops_m = np.union1d(vertices_m, knots_m)
    vertices = np.column_stack([np.interp(stops_m, vertices_m, axis) for axis in outlines[0].T])
    share = np.interp(stops_m, span_m, (0, 1))
    starts, ends = (hull.intersects(shapely.points(tip)) for tip in outlines[0][[0, -1]])
    if (starts or ends) and not line.is_closed:
        # Slip on a crack is elliptical.
        offset = 2 * share - 1 if starts and ends else 1 - share if starts else share
        first.append(term(Steps(vertices, np.sqrt(1 - offset**2)[:, None])))
    # Cosines that weaken as 1/k sum to a random walk along the trace.
    waves = np.arange(1, knots + 1)
    changes = np.cos(np.pi * np.outer(share, waves)) / waves
    first.append(term(Steps(vertices, changes[:, :1])))
    return [*first, term(Steps(vertices, changes), tuple(first))]


def _open_ended(trace: Any, hull: Any, size_m: float) -> Floats:
    """Vertices of a trace, with each end that lies outside the stations' hull drawn far on.

    The stations cannot see it end there, and the field around a tip would bend the step.
    """
    vertices = np.asarray(shapely.get_coordinates(trace), dtype=float)
    if trace.is_closed:
        return vertices
    for _ in range(2):
        tip = vertices[-1]
        if not hull.intersects(shapely.points(tip)):
            behind = vertices[(vertices != tip).any(axis=1)][-1]
            shore = shapely.get_coordinates(shapely.shortest_line(hull, shapely.points(tip)))[0]
            ahead, away = (
                tip + _FAR * size_m * (tip - start) / np.hypot(*(tip - start))
                for start in (behind, shore)
            )
            comes_back = hull.intersects(shapely.linestrings([tip, ahead]))
            vertices = np.vstack([vertices, away if comes_back else ahead])
        vertices = vertices[::-1]
    return vertices


def _carried_on(trace: Any, traces: Any, hull: Any, gap_m: float) -> list[Any]:
    """Where a trace ends against another, the edge of its block turns along that one."""
    vertices = shapely.get_coordinates(trace)
    carried = []
    for ordered in () if trace.is_closed else (vertices, vertices[::-1]):
        tip = shapely.points(ordered[-1])
        met = traces.geometries[traces.query(tip, predicate="dwithin", distance=gap_m)]
        others = [other for other in met if other is not trace]
        if others and hull.intersects(tip):
            host = min(others, key=tip.distance)
            for end_m in (0, host.length):
                onward = shapely.get_coordinates(substring(host, host.project(tip), end_m))
                carried.append(shapely.linestrings(np.vstack([ordered, onward])))
    return carried
