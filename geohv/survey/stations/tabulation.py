"""Measurements as the layers `stations`, `measurements` and `peaks`."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame, concat
from pyproj import CRS

from geohv.io.rows import Cell
from geohv.seismic.curve import Peak
from geohv.seismic.sesame import NAMES
from geohv.survey.stations.judgement import judge
from geohv.survey.stations.measurement import Measurement
from geohv.survey.stations.repeats import station_row

_VERDICTS = {"sesame_reliable": "boolean", "sesame_clear": "boolean"}
_MEASUREMENT_TYPES = {
    **dict.fromkeys(("f0_hz", "fd_hz", "a0", "f0_confidence"), "float64"),
    **dict.fromkeys(("windows", "windows_total"), "Int64"),
    **_VERDICTS,
    **{f"sesame_{name}": "boolean" for name in NAMES},
}
_PEAK_TYPES = {
    **dict.fromkeys(("measurement", "id"), "object"),
    **dict.fromkeys(("f_hz", "amplitude", "prominence", "probability", "damping"), "float64"),
    **dict.fromkeys(("flags", "doubt"), "object"),
    **dict.fromkeys(("ground", "is_f0"), "bool"),
    **dict.fromkeys(("x", "y"), "float64"),
}
# stations.csv adds these.
_POSITION_COLUMNS = ("x", "y", "lon", "lat", "geometry")


def station_layer(measurements: Sequence[Measurement], crs: CRS) -> GeoDataFrame:
    """One point for each station, with the columns that come straight from its measurements."""
    rows = [station_row(repeats) for repeats in _by_station(measurements).values()]
    return _points(DataFrame(rows), {**_VERDICTS, "f0_confidence": "float64"}, crs)


def measurement_layer(measurements: Sequence[Measurement], crs: CRS) -> GeoDataFrame:
    """One point for each row of the table."""
    return _points(DataFrame([*map(_measurement_row, measurements)]), _MEASUREMENT_TYPES, crs)


def peak_layer(measurements: Sequence[Measurement], crs: CRS) -> GeoDataFrame:
    """One point for each peak of each measurement."""
    rows = [_peak_row(m, peak) for m in measurements for peak in m.peaks]
    return _points(DataFrame(rows, columns=list(_PEAK_TYPES)), _PEAK_TYPES, crs)


def station_cells(measurements: Sequence[Measurement]) -> list[dict[str, Cell]]:
    """The table's other columns for each station: the first value that its repeats give."""
    merged = []
    for repeats in _by_station(measurements).values():
        cells = [m.placed.row.extra for m in repeats]
        given = {name: v for row in reversed(cells) for name, v in row.items() if v is not None}
        merged.append(cells[0] | given)
    return merged


def with_own_columns(layer: GeoDataFrame, cells: Sequence[Mapping[str, Cell]]) -> GeoDataFrame:
    """Append the table's other columns. This comes last, so that ours keep their names."""
    extra = DataFrame(cells, index=layer.index)
    taken = {column.lower() for column in (*layer.columns, *_POSITION_COLUMNS)}
    extra.columns = [free_name(str(column), taken) for column in extra.columns]
    return concat([layer, extra], axis=1)


def free_name(name: str, taken: set[str]) -> str:
    """For a column of the user's. It is added to `taken`, whose names are in lower case."""
    while name.lower() in taken:
        name += "_input"
    taken.add(name.lower())
    return name


def _by_station(measurements: Sequence[Measurement]) -> dict[str, list[Measurement]]:
    stations = defaultdict(list)
    for measurement in measurements:
        stations[measurement.placed.station].append(measurement)
    return stations


def _points(frame: DataFrame, types: Mapping[str, str], crs: CRS) -> GeoDataFrame:
    xy = frame[["x", "y"]].to_numpy(dtype=float, na_value=np.nan)
    points = np.where(np.isfinite(xy[:, 0]), shapely.points(xy), None)
    return GeoDataFrame(frame.astype(types).drop(columns=["x", "y"]), geometry=points, crs=crs)


def _measurement_row(measurement: Measurement) -> dict[str, Any]:
    placed, outcome = measurement.placed, measurement.outcome
    result = measurement.result
    tests, curve = (result.sesame, result.curve) if result else (None, None)
    passed = {test.name: test.passed for test in tests.criteria} if tests else {}
    start, end = measurement.span
    judged = judge(measurement)
    return {
        "measurement": measurement.name,
        "id": placed.station,
        "file": placed.row.file,
        "status": measurement.status,
        "message": judged.leading(measurement.notes),
        "flags": ",".join(measurement.flags),
        "exclude": measurement.exclude,
        "f0_hz": measurement.f0_hz,
        "fd_hz": measurement.fd_hz,
        "a0": measurement.a0,
        **judged.columns,
        "windows": curve.windows if curve else None,
        "windows_total": outcome.windows_total if outcome else None,
        "start": start.isoformat() if start else None,
        "end": end.isoformat() if end else None,
        "sesame_reliable": tests.reliable if tests else None,
        "sesame_clear": tests.clear if tests else None,
        **{f"sesame_{name}": passed.get(name) for name in NAMES},
        "x": placed.x,
        "y": placed.y,
    }


def _peak_row(measurement: Measurement, peak: Peak) -> dict[str, Any]:
    is_f0 = peak.f_hz == measurement.f0_hz
    return {
        "measurement": measurement.name,
        "id": measurement.placed.station,
        "f_hz": peak.f_hz,
        "amplitude": peak.amplitude,
        "prominence": peak.prominence,
        "probability": judge(measurement).chance_of(peak),
        "damping": peak.damping,
        "flags": ",".join(peak.flags),
        "doubt": peak.doubt,
        "ground": peak.ground or is_f0,
        "is_f0": is_f0,
        "x": measurement.placed.x,
        "y": measurement.placed.y,
    }
