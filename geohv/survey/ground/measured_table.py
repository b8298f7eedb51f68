"""Calibrate from a table, with no survey run."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import get_args

from pandas import DataFrame
from pyproj import CRS

from geohv.arrays import Floats
from geohv.errors import InputError, SettingsError, Warn
from geohv.io.layers import read_layer
from geohv.io.results import ResultFolder
from geohv.io.rows import StationTable
from geohv.io.tables import TableSource, read_cells, read_station_table
from geohv.publish.staging import recover
from geohv.settings import Settings
from geohv.settings.laws import FitMethod, LawSettings, Target
from geohv.site.calibration import LocalLaw, Pairs
from geohv.site.estimates import thickness_law, vs30_law
from geohv.site.updated_law import update_law
from geohv.site.updating import shared_range_m
from geohv.spatial.positions.projection import choose_map_crs
from geohv.survey.ground.calibration import Calibration
from geohv.survey.ground.pairing import Task, between_stations, find_stations, fit_pairs, pair_sites
from geohv.survey.ground.sites import cell_text, measured_sites, station_sites, table_sites


def calibrate_table(
    table: TableSource,
    target: Target,
    fit: FitMethod | None = None,
    settings: Settings | None = None,
    *,
    stations: "TableSource | None" = None,
    warn: Warn | None = None,
) -> Calibration:
    """Fit thickness or Vs30 to f0.

    A row with no f0 takes that of its station, from `stations`: a table or a result folder.

    >>> rows = DataFrame({"f0": [0.5, 1, 2, 4], "thickness": [200, 100, 50, 25]})
    >>> found = calibrate_table(rows, "thickness")
    >>> round(found.a), round(found.b)
    (100, -1)
    """
    for name, value, choices in (("target", target, Target), ("fit", fit or "loglog", FitMethod)):
        if value not in get_args(choices):
            raise SettingsError(f"{name} is {value!r}. Choose {', '.join(get_args(choices))}.")
    settings = settings or Settings()
    warnings: list[str] = []

    def note(message: str) -> None:
        warnings.append(message)
        if warn:
            warn(message)

    shared = settings.columns if stations is None else columns_in(table, settings.columns)
    law = resolved_law(settings, target, shared)
    # Here the user wants two coefficients from the table alone, unless they say otherwise.
    named = law.fit if "fit" in law.model_fields_set else "loglog"
    law = law.model_copy(update={"fit": fit or named})
    if stations is None and not (law.crs or settings.layers.geology):
        law = law.model_copy(update={"crs": "local"})  # Nothing uses x and y, so need no CRS.
    values = read_measured(table, target, law, note)
    task = Task(values.name, target, law, note)
    if stations is None:
        sites, crs = None, choose_map_crs(values, None, lambda _: None)
    else:
        sites, crs = _read_stations(task, stations, settings, values, shared)
    measured = measured_sites(values, target, crs, law)
    if sites is not None:
        measured = find_stations(task, measured, sites)
        measured = between_stations(measured, sites) if law.fit == "update" else measured
    geology = None
    if (path := settings.layers.geology) and law.per_unit and not law.unit_column:
        geology = read_layer(path, "geology", crs, warn=note, field=settings.layers.geology_field)
    pairs = pair_sites(task, measured, sites, geology)
    if law.fit == "update":
        xy = pairs.xy if sites is None else sites[["x", "y"]].to_numpy(float)
        local = _update(task, pairs, xy, settings)
    else:
        local = fit_pairs(task, pairs)
    return Calibration.of(local, warnings, synthetic=settings.synthetic)


def _update(task: Task, pairs: Pairs, survey_xy: Floats, settings: Settings) -> LocalLaw:
    prior = thickness_law(settings.thickness)
    prior = prior if task.target == "thickness" else vs30_law(settings.vs30, prior)
    measured_sd_ln = getattr(settings, task.target).measured_sd_ln
    update = update_law(prior, pairs, measured_sd_ln, shared_range_m(survey_xy))
    if update is None:
        raise InputError(f"{task.name}: {prior.formula} gives no value at any f0 in it.")
    if (local := update.calibration()) is None:
        raise SettingsError(
            "The two-layer model has no coefficients to print. Update it in a run, with "
            'vs30.fit = "update", or name another `vs30.law` here.'
        )
    for concern in local.concerns():
        task.warn(concern)
    return local


def read_measured(
    source: TableSource, target: Target, law: LawSettings, warn: Warn
) -> StationTable:
    """The table of measured values, in which positions are optional."""
    read = partial(
        read_station_table, source, columns=law.columns, crs=law.crs, need_position=False
    )
    if law.fit == "inverse":
        # This fit wants weights, so a column called just `error` counts. It can do without.
        heard: list[str] = []
        with suppress(InputError):
            table = read(expect=(target, "f0_error"), warn=heard.append)
            for message in heard:
                warn(message)
            return table
    return read(expect=(target,), warn=warn)


def resolved_law(settings: Settings, target: Target, columns: Mapping[str, str]) -> LawSettings:
    """The target's settings, with the survey's CRS and `columns` where it has none of its own."""
    law = settings.thickness if target == "thickness" else settings.vs30
    inherited = {"columns": {**columns, **law.columns}, "crs": law.crs or settings.crs}
    return law.model_copy(update=inherited)


def columns_in(source: TableSource, columns: Mapping[str, str]) -> dict[str, str]:
    """Those of the survey's column names that this table has too."""
    if not columns:
        return {}
    header = {
        name.strip().casefold() for name in read_cells(source, names=[*columns.values()]).header
    }
    return {ours: name for ours, name in columns.items() if name.strip().casefold() in header}


def _read_stations(
    task: Task,
    source: TableSource,
    settings: Settings,
    values: StationTable,
    shared: Mapping[str, str],
) -> tuple[DataFrame, CRS]:
    """The stations as sites, and the CRS of their positions."""
    if not isinstance(source, DataFrame) and Path(source).is_dir():
        recover(Path(source), task.warn)
        layer = ResultFolder(source).layer("stations")
        if layer is None or "f0_hz" not in layer:
            raise InputError(f"{source} holds no f0. Give the results of `geohv run` or `analyse`.")
        column = task.law.unit_column or "unit"
        rows = layer.to_dict("records")
        units = [cell_text(row, f"{column}_input") or cell_text(row, column) for row in rows]
        return station_sites(layer, units), layer.crs
    # A name that is in neither table must be reported, so this one gets all that are left.
    columns = {ours: name for ours, name in settings.columns.items() if ours not in shared}
    columns |= columns_in(source, shared)
    table = read_station_table(
        source,
        columns=columns,
        crs=settings.crs,
        layers=settings.layers,
        need_position=False,
        warn=task.warn,
    )
    placed = table if any(row.x is not None for row in table.rows) else values
    crs = choose_map_crs(placed, None, lambda _: None)
    return table_sites(table, crs, task.law), crs
