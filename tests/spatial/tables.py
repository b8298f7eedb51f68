"""Synthetic station tables from bare coordinates."""

from pathlib import Path

from pyproj import CRS

from geohv.io.rows import Row, StationTable


def table_of(points, crs=4326, ids=None):
    ids = ids or [f"S{n}" for n in range(len(points))]
    rows = tuple(
        Row(f"t.csv, row {n}", name, x, y)
        for n, (name, (x, y)) in enumerate(zip(ids, points, strict=True), 2)
    )
    return StationTable("t.csv", rows, CRS.from_user_input(crs), Path())
