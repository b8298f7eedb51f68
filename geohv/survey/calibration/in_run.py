"""Measured values within a run, whose stations give them an f0 and may take their values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame, concat

from geohv.arrays import Floats
from geohv.io.rows import Cell
from geohv.settings.laws import Target
from geohv.site.calibration import LocalLaw, Names
from geohv.site.laws import COLUMNS
from geohv.survey.calibration.pairing import Task, find_stations, fit_sites
from geohv.survey.calibration.sites import cell_text, measured_sites, station_sites
from geohv.survey.calibration.table import columns_in, read_measured, resolved_law
from geohv.survey.state import Run

#: A borehole this near a station is at it, to the precision of a hand-held GPS.
AT_STATION_M = 10.0


@dataclass(frozen=True)
class MeasuredTable:
    """What a table of measured values gives to a run. Arrays have one value for each station."""

    #: The value measured at the station, or NaN.
    at_station: Floats
    #: The nearest value that was matched to the station, or NaN.
    near_station: Floats
    #: The unit that chooses the station's law.
    units: Names
    #: None unless `calibrate` asks for it.
    local: LocalLaw | None


def use_measured_table(
    run: Run, target: Target, user_columns: Sequence[Mapping[str, Cell]]
) -> MeasuredTable:
    """Read the table that the settings name, add it to `boreholes`, and fit the law if asked."""
    settings, stations = run.settings, run.features["stations"]
    path = getattr(settings, target).calibrate or getattr(settings, target).measured
    if path is None:
        none = np.full(len(stations), np.nan)
        return MeasuredTable(none, none, np.full(len(stations), None), None)
    law = resolved_law(settings, target, columns_in(path, settings.columns))
    table = read_measured(path, target, law, run.warn)
    task = Task(table.name, target, law, run.warn)
    geology = run.features.get("geology")
    units = [unit if isinstance(unit, str) else None for unit in stations["unit"]]
    if law.unit_column or geology is None:
        rows = user_columns or [{}] * len(stations)
        units = [cell_text(row, law.unit_column or "unit") for row in rows]

    sites = station_sites(stations, units)
    measured = measured_sites(table, target, run.crs, law)
    if settings.stations and Path(settings.stations) == Path(path):
        # The stations have the last word on f0: they hold the picks and the means of repeats.
        measured["f0_hz"] = np.nan
    measured = find_stations(task, measured, sites)
    local = fit_sites(task, measured, sites, geology) if law.calibrate else None
    if local and local.units and not set(units) & set(local.units):
        run.warn(
            f"No station lies in a unit that has its own {target} law, so all take the common one. "
            "Give the station table the same column of units, with the same names."
        )
    hosted = (measured["distance_m"] <= AT_STATION_M) | measured["by_id"]
    hosted &= measured["station"].isin(np.flatnonzero(stations["mapped"].astype(bool)))
    _add_boreholes(run, target, measured, sites.reindex(measured["station"].where(hosted, -1)))
    at_station, near_station = (
        values.reindex(sites.index).to_numpy(dtype=float)
        for values in (
            measured[hosted].groupby("station")["value"].mean(),
            measured.sort_values("distance_m").groupby("station")["value"].first(),
        )
    )
    return MeasuredTable(at_station, near_station, np.array(units, dtype=object), local)


def _add_boreholes(run: Run, target: Target, measured: DataFrame, hosts: DataFrame) -> None:
    """`hosts` has, for each measured value, the station that takes it or an empty row."""
    hosts = hosts.set_axis(measured.index)
    rows = DataFrame(
        {
            "id": measured["id"],
            "x": measured["x"].fillna(hosts["x"]),
            "y": measured["y"].fillna(hosts["y"]),
            COLUMNS[target]: measured["value"],
            f"{target}_sd_ln": getattr(run.settings, target).measured_sd_ln,
            f"{target}_station": hosts["id"],
        }
    ).dropna(subset="x")
    if rows.empty:
        return
    if (before := run.features.get("boreholes")) is not None:
        earlier = DataFrame(before.assign(x=before.geometry.x, y=before.geometry.y))
        rows = concat([earlier.drop(columns="geometry").dropna(axis=1, how="all"), rows])
    numbers = [*COLUMNS.values(), "thickness_sd_ln", "vs30_sd_ln"]
    names = ["thickness_station", "vs30_station"]
    rows = rows.reindex(columns=["id", "x", "y", *numbers, *names]).astype(
        dict.fromkeys(names, object)
    )
    # One borehole is one point, whether it has both quantities or one of them twice.
    merged = rows.groupby(["id", "x", "y"], sort=False, as_index=False).agg(
        dict.fromkeys(numbers, "mean") | dict.fromkeys(names, "first")
    )
    points = shapely.points(merged.pop("x"), merged.pop("y"))
    run.features["boreholes"] = GeoDataFrame(merged, geometry=points, crs=run.crs)
