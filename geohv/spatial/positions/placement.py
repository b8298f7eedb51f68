"""Rows to stations: where each lies on the map, and which are repeats of one another."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS

from geohv.errors import Warn
from geohv.io.crs import is_local, transformer
from geohv.io.names import unique_names
from geohv.io.rows import Row, StationTable
from geohv.spatial.positions.astray import find_astray, on_sphere, positions

#: Rows of one id are repeats within half the survey's spacing, but within these limits: two fixes
#: of a hand-held GPS can differ by the first, and no one calls points beyond the second one place.
_REPEAT_RADIUS_M = (30.0, 75.0)
#: The spacing is judged from this many rows.
_SPACING_PROBES = 200


@dataclass(frozen=True)
class Placed:
    """A row with its names and its place on the map."""

    row: Row
    #: The row's id; with " (2)" and so on where that id is also used at another place.
    station: str
    #: A file name that no other row has, even where case is ignored.
    measurement: str
    #: In the map CRS. Repeats keep their own positions.
    x: float | None
    y: float | None
    astray: bool = False
    #: What was found in placing the row; `row.notes` are not repeated.
    notes: tuple[str, ...] = ()


def place_rows(table: StationTable, crs: CRS, warn: Warn) -> list[Placed]:
    """One `Placed` for each row, in order."""
    rows = table.rows
    first, second = positions(table)
    local = is_local(table.crs)
    points_m = np.column_stack([first, second]) if local else on_sphere(first, second)
    known = np.isfinite(first)
    astray_m = np.zeros(len(rows))
    astray_m[known] = find_astray(points_m[known])
    x, y = _on_map(table, crs)
    stations, shared = _name_stations([row.id for row in rows], points_m, astray_m > 0)
    survey_m = points_m[known & (astray_m == 0)]
    placed = []
    for index, measurement in enumerate(_name_measurements(stations)):
        row, notes = rows[index], []
        if index in shared:
            notes.append(
                f"The id {row.id} is also used {_distance(shared[index])} away, so this is a "
                f"separate station, {stations[index]}."
            )
        if astray_m[index]:
            slip = "" if local else _likely_slip(first[index], second[index], survey_m)
            notes.append(
                f"{row.id} lies far astray, {_distance(astray_m[index])} from the other stations, "
                f"and stays off the surfaces. Check its coordinates{slip}."
            )
        on_map = bool(known[index] and np.isfinite(x[index]) and np.isfinite(y[index]))
        if not on_map and not any("position" in note for note in row.notes):
            notes.append(f"{row.id} has no position on the map, and stays off the surfaces.")
        for note in notes:
            warn(f"{row.place}: {note}")
        east, north = (float(x[index]), float(y[index])) if on_map else (None, None)
        astray = bool(astray_m[index])
        placed.append(Placed(row, stations[index], measurement, east, north, astray, tuple(notes)))
    return placed


def _on_map(table: StationTable, crs: CRS) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    x = np.array([row.x for row in table.rows], dtype=float)
    y = np.array([row.y for row in table.rows], dtype=float)
    if table.crs is not None and table.crs != crs:
        x, y = transformer(table.crs, crs).transform(x, y)
    return x, y


def _name_stations(
    ids: list[str], points_m: NDArray[np.float64], astray: NDArray[np.bool_]
) -> tuple[list[str], dict[int, float]]:
    """Station names, and for each renamed row its distance from the place that kept the id."""
    by_id = defaultdict(list)
    known = np.isfinite(points_m[:, 0])
    # Rows in the survey come first, so that a mistyped repeat does not take the plain name.
    for index in sorted(np.flatnonzero(known).tolist(), key=lambda index: astray[index]):
        by_id[ids[index]].append(index)
    repeated = [indices for indices in by_id.values() if len(indices) > 1]
    names, shared, taken = list(ids), {}, set(ids)
    if not repeated:
        return names, {}
    radius_m = _repeat_radius_m(points_m[[indices[0] for indices in by_id.values()]])
    for indices in repeated:
        home, left, number = indices[0], np.array(indices), 1
        while left.size:
            here = np.linalg.norm(points_m[left] - points_m[left[0]], axis=1) <= radius_m
            # A second pass from their middle, as the first fix may lie at the edge of the scatter.
            middle = points_m[left[here]].mean(axis=0)
            here |= np.linalg.norm(points_m[left] - middle, axis=1) <= radius_m
            if left[0] != home:
                number += 1
                while (name := f"{ids[home]} ({number})") in taken:
                    number += 1
                taken.add(name)
                for index in left[here].tolist():
                    names[index] = name
                    shared[index] = float(np.linalg.norm(points_m[index] - points_m[home]))
            left = left[~here]
    return names, shared


def _repeat_radius_m(stations_m: NDArray[np.float64]) -> float:
    if len(stations_m) < 2:
        return _REPEAT_RADIUS_M[1]
    probes = stations_m[:: max(1, len(stations_m) // _SPACING_PROBES)]
    nearest_m = [np.partition(np.linalg.norm(stations_m - p, axis=1), 1)[1] for p in probes]
    return float(np.clip(np.median(nearest_m) / 2, *_REPEAT_RADIUS_M))


def _name_measurements(stations: list[str]) -> list[str]:
    totals, seen = Counter(stations), Counter[str]()
    names = []
    for station in stations:
        seen[station] += 1
        names.append(station if totals[station] == 1 else f"{station}_{seen[station]}")
    # A station that is really called A_1 keeps that name before the first repeat of A.
    order = sorted(range(len(names)), key=lambda index: totals[stations[index]] > 1)
    unique = dict(zip(order, unique_names(names[index] for index in order), strict=True))
    return [unique[index] for index in range(len(names))]


def _likely_slip(lon: float, lat: float, survey_m: NDArray[np.float64]) -> str:
    """Names the slip of typing that, once undone, would bring a point back among the others."""
    slips = {
        "": (lon, lat),
        ": longitude and latitude look swapped": (lat, lon),
        ": its latitude seems to have the wrong sign": (lon, -lat),
        ": its longitude seems to have the wrong sign": (-lon, lat),
    }
    mended = on_sphere(*np.array(list(slips.values())).T)
    distance_m = np.linalg.norm(mended - survey_m.mean(axis=0), axis=1)
    best = int(distance_m.argmin())
    return list(slips)[best] if distance_m[best] < distance_m[0] / 5 else ""


def _distance(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 2_000 else f"{metres / 1000:,.0f} km"
