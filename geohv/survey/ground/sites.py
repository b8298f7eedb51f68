"""Measured values and stations as two tables of sites, with the same columns."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame
from pyproj import CRS

from geohv.errors import InputError, SettingsError
from geohv.io.crs import transformer
from geohv.io.rows import Cell, Row, StationTable
from geohv.settings.laws import LawSettings, Target
from geohv.spatial.positions.placement import place_rows


def measured_sites(table: StationTable, target: Target, crs: CRS, law: LawSettings) -> DataFrame:
    """The rows that have a value and are not left out, with their own f0 if they give one."""
    rows = [row for row in _included(table, target, law.exclude) if _value(row, target) is not None]
    if not rows:
        raise InputError(f"{table.name}: every `{target}` is empty, unusable or left out.")
    x, y = np.array([(row.x, row.y) for row in rows], dtype=float).T
    if table.crs is not None and np.isfinite(x).any():
        x, y = np.array(transformer(table.crs, crs).transform(x.tolist(), y.tolist()))
    placed = np.isfinite(x) & np.isfinite(y)
    f0_hz = np.array([row.f0_hz for row in rows], dtype=float)
    return DataFrame(
        {
            "id": [row.id for row in rows],
            "named": not table.numbered,
            "x": np.where(placed, x, np.nan),
            "y": np.where(placed, y, np.nan),
            "f0_hz": f0_hz,
            "fd_hz": f0_hz,
            "relative_error": np.array([row.f0_error_hz for row in rows], dtype=float) / f0_hz,
            "value": np.array([_value(row, target) for row in rows], dtype=float),
            "no_peak": [row.no_peak for row in rows],
            "unit": [cell_text(row.extra, law.unit_column or "unit") for row in rows],
        }
    )


def station_sites(stations: GeoDataFrame, units: Sequence[str | None]) -> DataFrame:
    """A run's stations. One that stays off the maps has no frequency to offer."""
    points = stations.geometry.to_numpy()
    numbers = stations.reindex(columns=["f0_hz", "fd_hz", "f0_sd_ln"]).astype(float)
    usable = stations["mapped"].astype(bool) & (stations["status"] == "ok")
    return DataFrame(
        {
            "id": stations["id"],
            "x": shapely.get_x(points),
            "y": shapely.get_y(points),
            "f0_hz": numbers["f0_hz"].where(usable),
            "fd_hz": numbers["fd_hz"].fillna(numbers["f0_hz"]).where(usable),
            "relative_error": numbers["f0_sd_ln"],
            "exclude": stations["exclude"].astype(bool) if "exclude" in stations else False,
            "unit": list(units),
        }
    ).reset_index(drop=True)


def table_sites(table: StationTable, crs: CRS, law: LawSettings) -> DataFrame:
    """The stations of a table of f0. Repeats count once, by their geometric mean."""
    table = replace(table, rows=tuple(row for row in table.rows if not row.exclude))
    if not any(row.f0_hz for row in table.rows):
        raise InputError(
            f"{table.name}: no row has an `f0` or a `t0`. Name its column with --set "
            'columns.f0="its name", or give a folder of results in its place.'
        )
    # What is wrong with a position shows up as a value that finds no station.
    placed = place_rows(table, crs, warn=lambda _: None)
    rows = DataFrame(
        [(p.x, p.y, p.row.f0_hz, p.row.f0_error_hz) for p in placed],
        columns=["x", "y", "f0_hz", "error_hz"],
        dtype=float,
    ).assign(
        station=[p.station for p in placed],
        id=[p.row.id for p in placed],
        unit=[cell_text(p.row.extra, law.unit_column or "unit") for p in placed],
        ln_f0=lambda rows: np.log(rows["f0_hz"]),
        relative_error=lambda rows: rows["error_hz"] / rows["f0_hz"],
    )
    means = dict.fromkeys(("x", "y", "ln_f0", "relative_error"), "mean")
    sites = rows.groupby("station", sort=False).agg(means | {"id": "first", "unit": "first"})
    f0_hz = np.exp(sites.pop("ln_f0"))
    return sites.assign(f0_hz=f0_hz, fd_hz=f0_hz, exclude=False).reset_index(drop=True)


def cell_text(cells: Mapping[str, Cell], column: str) -> str | None:
    """A cell as text, whatever the case of its column's name; None if it is empty.

    >>> cell_text({"Region": 4.0}, "region")
    '4'
    """
    folded = {name.strip().casefold(): cell for name, cell in cells.items()}
    cell = cells.get(column, folded.get(column.strip().casefold()))
    if cell is None or cell != cell:
        return None
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip() or None


def _value(row: Row, target: Target) -> float | None:
    return row.thickness_m if target == "thickness" else row.vs30_ms


def _included(table: StationTable, target: Target, exclude: Sequence[str]) -> list[Row]:
    """An entry that leaves nothing out is a slip that would change the law, so it is an error."""
    out = np.array([row.exclude for row in table.rows], dtype=bool)
    for entry in exclude:
        named = np.array([_is_named(row, entry) for row in table.rows], dtype=bool)
        if not named.any():
            columns = ", ".join(table.rows[0].extra) if table.rows else ""
            raise SettingsError(
                f'{target}.exclude: "{entry}" matches no row of {table.name}. Give an id, or '
                f"column=value{f' for one of: {columns[:300]}' if columns else ''}."
            )
        out |= named
    return [row for row, left_out in zip(table.rows, out, strict=True) if not left_out]


def _is_named(row: Row, entry: str) -> bool:
    column, is_pair, value = entry.partition("=")
    cell = cell_text({"id": row.id, **row.extra}, column) if is_pair else None
    return row.id == entry.strip() or (cell or "\0").casefold() == value.strip().casefold()
