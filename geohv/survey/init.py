"""Starting a survey: a commented survey.toml and, for a bare folder, a table to fill in."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pandas import DataFrame

from geohv.errors import GeohvError, OutputError, Warn
from geohv.io.local_files import local_path
from geohv.io.sources import scan_folder
from geohv.publish.spreadsheet import write_csv
from geohv.publish.survey_file import write_survey_file
from geohv.settings.resolve import PATH_KEYS
from geohv.survey.inputs import Survey, open_survey, read_stations


def init_survey(
    stations: Path, output: Path | None, changes: Mapping[str, Any], warn: Warn
) -> Path:
    """Write the file beside the stations, or as `output`. Nothing is ever overwritten."""
    stations = local_path(stations)
    home = stations if stations.is_dir() else stations.parent
    toml = (output or home).absolute()
    toml = toml if toml.suffix.lower() == ".toml" else toml / "survey.toml"
    _refuse_existing(toml)
    survey = open_survey(stations, changes)
    try:
        if stations.is_dir():
            stations = _list_recordings(stations, warn)
        else:
            _try_reading(survey, warn)
        given = {**survey.changes, "stations": str(stations)}
        paths = {key: _relative(given[key], toml.parent) for key in PATH_KEYS if given.get(key)}
        write_survey_file(toml, given | paths)
    except OSError as error:
        raise OutputError(
            f"{toml} cannot be written ({error.strerror}). Choose another: -o."
        ) from None
    return toml


def _refuse_existing(path: Path) -> None:
    if path.exists():
        raise OutputError(f"{path} exists already, and was left as it is. Edit it, or rename it.")


def _try_reading(survey: Survey, warn: Warn) -> None:
    """What stops the table is only a warning here, since the new file is where it is cured."""
    try:
        read_stations(survey, warn)
    except GeohvError as error:
        warn(str(error))


def _list_recordings(folder: Path, warn: Warn) -> Path:
    table = folder / "stations.csv"
    _refuse_existing(table)
    rows = [
        {"id": row.id, "lon": row.x, "lat": row.y, "elevation": row.elevation_m, "file": row.file}
        for row in scan_folder(folder, warn).rows
    ]
    write_csv(table, DataFrame(rows))
    if missing := sum(row["lon"] is None for row in rows):
        warn(f"Fill in `lon` and `lat` in {table}: {missing} recording(s) carry no position.")
    return table


def _relative(path: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # It is on another drive.
        return Path(path).as_posix()
