"""Starting a survey: a commented survey.toml and, for a field folder, the matched table."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from geohv.errors import GeohvError, OutputError, Warn
from geohv.io.field.folder import is_field_folder
from geohv.io.local_files import local_path
from geohv.publish.matched_table import matched_frame
from geohv.publish.spreadsheet import write_csv
from geohv.publish.survey_file import write_survey_file
from geohv.settings.resolve import PATH_KEYS
from geohv.survey.inputs import Survey, open_survey, read_stations


@dataclass(frozen=True)
class Started:
    """What `init_survey` leaves."""

    toml: Path
    table: Path
    #: Counts of rows, if the table was written too.
    counts: dict[str, int]
    #: The name and position of each waypoint that no recording took.
    spare: tuple[tuple[str, float | None, float | None], ...] = ()


def init_survey(
    stations: Path, output: Path | None, changes: Mapping[str, Any], warn: Warn
) -> Started:
    """Write the file beside the stations, or as `output`. Nothing is ever overwritten."""
    stations = local_path(stations)
    home = stations if stations.is_dir() else stations.parent
    toml = (output or home).absolute()
    toml = toml if toml.suffix.lower() == ".toml" else toml / "survey.toml"
    _refuse_existing(toml)
    survey = open_survey(stations, changes)
    given = dict(survey.changes)
    started = Started(toml, stations, {})
    try:
        if is_field_folder(stations):
            picks = survey.picks_path
            started = _write_matched(survey, stations, toml, warn)
            stations = started.table
            if missing := started.counts["without_position"]:
                warn(f"Fill in `lon` and `lat` in {stations}: {missing} row(s) have no position.")
            # [columns] was for the crew's log. The new table has geohv's own titles.
            given = {key: value for key, value in given.items() if not key.startswith("columns")}
            given |= {"picks": str(picks)} if picks and picks.is_file() else {}
        else:
            _try_reading(survey, warn)
        given["stations"] = str(stations)
        paths = {key: _relative(given[key], toml.parent) for key in PATH_KEYS if given.get(key)}
        write_survey_file(toml, given | paths)
    except OSError as error:
        raise OutputError(
            f"{toml} cannot be written ({error.strerror}). Choose another: -o."
        ) from None
    return started


def _refuse_existing(path: Path) -> None:
    if path.exists():
        raise OutputError(f"{path} exists already, and was left as it is. Edit it, or rename it.")


def _try_reading(survey: Survey, warn: Warn) -> None:
    """What stops the table is only a warning here, since the new file is where it is cured."""
    try:
        read_stations(survey, warn)
    except GeohvError as error:
        warn(str(error))


def _write_matched(survey: Survey, source: Path, toml: Path, warn: Warn) -> Started:
    own = source / "stations.csv" if source.is_dir() else source.with_suffix(".csv")
    path = own.with_stem(f"{own.stem}-matched") if own.exists() else own
    _refuse_existing(path)
    table = read_stations(survey, warn)
    write_csv(path, matched_frame(table))
    counts = {
        "rows": len(table.rows),
        "without_position": sum(row.x is None for row in table.rows),
        "without_recording": sum(bool(row.file_fault or not row.file) for row in table.rows),
    }
    return Started(toml, path, counts, tuple((p.id, p.x, p.y) for p in table.spare))


def _relative(path: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # It is on another drive.
        return Path(path).as_posix()
