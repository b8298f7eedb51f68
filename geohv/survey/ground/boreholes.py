"""Measured values within a run, whose stations give them an f0 and may take their values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame, concat
from pyproj import CRS

from geohv.arrays import Floats
from geohv.errors import Warn
from geohv.io.rows import Cell
from geohv.settings import Settings
from geohv.settings.laws import LawSettings, Target
from geohv.site.calibration import LocalLaw, Pairs
from geohv.site.estimates import Names
from geohv.site.laws import COLUMNS
from geohv.spatial.positions.geology import units_at
from geohv.spatial.positions.point_arrays import coordinates
from geohv.survey.ground.measured_table import columns_in, read_measured, resolved_law
from geohv.survey.ground.pairing import Task, between_stations, find_stations, fit_pairs, pair_sites
from geohv.survey.ground.sites import cell_text, measured_sites, station_sites

#: A borehole this near a station is at it, to the precision of a hand-held GPS.
AT_STATION_M = 10.0


@dataclass(frozen=True)
class Boreholes:
    """A table of measured thickness or Vs30."""

    name: str
    target: Target
    law: LawSettings
    #: The error of each value.
    sd_ln: float
    #: As `measured_sites` gives them.
    sites: DataFrame
    is_station_table: bool


@dataclass(frozen=True)
class Matched:
    """What such a table gives to a run. Arrays have one value for each station."""

    #: The value measured at the station, or NaN.
    at_station: Floats
    #: The nearest value that was matched to the station, or NaN.
    near_station: Floats
    #: The unit that chooses the station's law.
    units: Names
    #: The law that is fitted afresh, or else the values that are to update it, if either is asked.
    local: LocalLaw | None
    pairs: Pairs | None
    is_station_table: bool
    #: Its rows of the layer `boreholes`.
    points: DataFrame


def read_boreholes(settings: Settings, crs: CRS, warn: Warn) -> dict[Target, Boreholes]:
    """The tables that `calibrate` or `measured` name."""
    tables = {}
    for target in get_args(Target):
        given = getattr(settings, target)
        if path := given.calibrate or given.measured:
            law = resolved_law(settings, target, columns_in(path, settings.columns))
            table = read_measured(path, target, law, warn)
            sites = measured_sites(table, target, crs, law)
            same = bool(settings.stations and Path(settings.stations) == Path(path))
            if same:
                # Stations have the last word on f0: they hold the picks and the means of repeats.
                sites["f0_hz"] = np.nan
            tables[target] = Boreholes(table.name, target, law, given.measured_sd_ln, sites, same)
    return tables


def match_boreholes(
    table: Boreholes,
    stations: GeoDataFrame,
    own_cells: Sequence[Mapping[str, Cell]],
    geology: GeoDataFrame | None,
    warn: Warn,
) -> Matched:
    """Find each value's station, and fit the law if asked."""
    target, law = table.target, table.law
    task = Task(table.name, target, law, warn)
    if law.unit_column or geology is None:
        units = [cell_text(row, law.unit_column or "unit") for row in own_cells]
    else:
        units = units_at(geology, *coordinates(stations).T).tolist()
    sites = station_sites(stations, units)
    measured = find_stations(task, table.sites, sites)
    local, pairs = None, None
    if law.fit == "update":
        pairs = pair_sites(task, between_stations(measured, sites), sites, geology)
    elif law.calibrate:
        local = fit_pairs(task, pair_sites(task, measured, sites, geology))
    if local and local.units and not set(units) & set(local.units):
        warn(
            f"No station lies in a unit that has its own {target} law, so all take the common one. "
            "Give the station table the same column of units, with the same names."
        )
    hosted = (measured["distance_m"] <= AT_STATION_M) | measured["by_id"]
    hosted &= measured["station"].isin(np.flatnonzero(stations["mapped"].astype(bool)))
    hosts = sites.reindex(measured["station"].where(hosted, -1)).set_axis(measured.index)
    points = {
        "id": measured["id"],
        "x": measured["x"].fillna(hosts["x"]),
        "y": measured["y"].fillna(hosts["y"]),
        COLUMNS[target]: measured["value"],
        f"{target}_sd_ln": table.sd_ln,
        f"{target}_station": hosts["id"],
    }
    at_station, near_station = (
        values.reindex(sites.index).to_numpy(dtype=float)
        for values in (
            measured[hosted].groupby("station")["value"].mean(),
            measured.sort_values("distance_m").groupby("station")["value"].first(),
        )
    )
    names = np.array(units, dtype=object)
    rows = DataFrame(points).dropna(subset="x")
    return Matched(at_station, near_station, names, local, pairs, table.is_station_table, rows)


def borehole_layer(points: Sequence[DataFrame], crs: CRS) -> GeoDataFrame | None:
    """One borehole is one point, whether it has both quantities or one of them twice."""
    if not (parts := [part.dropna(axis=1, how="all") for part in points if len(part)]):
        return None
    numbers = [*COLUMNS.values(), "thickness_sd_ln", "vs30_sd_ln"]
    names = ["thickness_station", "vs30_station"]
    rows = concat(parts).reindex(columns=["id", "x", "y", *numbers, *names])
    grouped = rows.astype(dict.fromkeys(names, object)).groupby(
        ["id", "x", "y"], sort=False, as_index=False
    )
    merged = grouped.agg(dict.fromkeys(numbers, "mean") | dict.fromkeys(names, "first"))
    places = shapely.points(merged.pop("x"), merged.pop("y"))
    return GeoDataFrame(merged, geometry=places, crs=crs)
