"""Which station goes with a measured value: by id, or by distance."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely
from numpy.typing import NDArray


@dataclass(frozen=True)
class Places:
    """Named points in one metric CRS. A missing position is NaN."""

    id: list[str]
    xy: NDArray[np.float64]


@dataclass(frozen=True)
class Matches:
    """For each measured value, its station."""

    #: -1 where there is none.
    station: NDArray[np.intp]
    #: NaN where either has no position.
    distance_m: NDArray[np.float64]
    by_id: NDArray[np.bool_]
    #: A station has the same id, and lies too far off to be the same site.
    far_namesake: NDArray[np.bool_]


def match_places(
    values: Places,
    stations: Places,
    usable: NDArray[np.bool_],
    how: Literal["auto", "id", "distance"],
    distance_m: float,
) -> Matches:
    """Find each value's namesake, or else the nearest `usable` station within the distance.

    Boreholes and stations are often both numbered from 1, so `auto` trusts an id only where the
    positions agree or are unknown.
    """
    station = np.full(len(values.id), -1) if how == "distance" else _namesakes(values, stations)
    far = _distances_m(values, stations, station) > distance_m
    if how == "auto":
        station[far] = -1
    by_id = station >= 0
    candidates = np.flatnonzero(usable & np.isfinite(stations.xy[:, 0]))
    wanting = np.flatnonzero(~by_id & np.isfinite(values.xy[:, 0]))
    if how != "id" and candidates.size and wanting.size:
        tree = shapely.STRtree(shapely.points(stations.xy[candidates]))
        station[wanting] = candidates[tree.nearest(shapely.points(values.xy[wanting]))]
        station[~by_id & (_distances_m(values, stations, station) > distance_m)] = -1
    return Matches(station, _distances_m(values, stations, station), by_id, far)


def _namesakes(values: Places, stations: Places) -> NDArray[np.intp]:
    """The nearest station with the same id; case matters only where it tells stations apart."""
    exact, folded = defaultdict(list), defaultdict(list)
    for index, name in enumerate(stations.id):
        exact[name].append(index)
        folded[name.casefold()].append(index)
    found = np.full(len(values.id), -1)
    for row, name in enumerate(values.id):
        if same := exact.get(name) or folded.get(name.casefold()):
            apart_m = np.hypot(*(stations.xy[same] - values.xy[row]).T)
            found[row] = same[int(np.argmin(np.nan_to_num(apart_m, nan=np.inf)))]
    return found


def _distances_m(
    values: Places, stations: Places, station: NDArray[np.intp]
) -> NDArray[np.float64]:
    xy = np.vstack([stations.xy, [np.nan, np.nan]])[station]
    return np.asarray(np.hypot(*(values.xy - xy).T))
