"""Opening a survey: its settings, its station table and the user's layers."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pandas import DataFrame

from geohv.errors import GeohvError, SettingsError, Warn
from geohv.io.crs import WGS84, is_local, transformer
from geohv.io.curves.positions import with_stated_positions
from geohv.io.picks import default_picks_path
from geohv.io.rows import Row, StationTable
from geohv.io.sources import find_files, read_header, scan_folder
from geohv.io.survey_file import load_settings
from geohv.io.tables import read_station_table
from geohv.settings import Settings
from geohv.settings.resolve import anchor_paths, flatten


@dataclass(frozen=True)
class Survey:
    """Settings, and the stations where they are not in a file."""

    settings: Settings
    #: As the user gave it, made absolute.
    path: Path | None
    #: What was set on top of the file, by dotted key.
    changes: dict[str, Any]
    frame: DataFrame | None = None

    @property
    def picks_path(self) -> Path | None:
        """Where picks are looked for."""
        if self.settings.picks:
            return Path(self.settings.picks)
        return default_picks_path(Path(self.settings.stations)) if self.settings.stations else None


def open_survey(source: Path | str | DataFrame, changes: Mapping[str, Any] | None = None) -> Survey:
    """Take a survey.toml, a station table or point layer, a folder, or a data frame."""
    given = anchor_paths(flatten(changes or {}), Path.cwd())
    if isinstance(source, DataFrame):
        return Survey(load_settings(None, given), None, given, source)
    path = Path(source).absolute()
    toml = path / "survey.toml" if (path / "survey.toml").is_file() else path
    if toml.suffix.lower() != ".toml":
        settings = load_settings(None, given).model_copy(update={"stations": str(path)})
        return Survey(settings, path, given)
    settings = load_settings(toml, given)
    if not settings.stations:
        raise SettingsError(f'{toml.name}: `stations` is missing. Add stations = "stations.csv".')
    return Survey(settings, path, given)


def read_stations(survey: Survey, warn: Warn) -> StationTable:
    """The survey's rows, with what they lack filled in from the recordings' headers."""
    settings = survey.settings
    source = survey.frame if survey.frame is not None else Path(settings.stations or "")
    if isinstance(source, Path) and source.is_dir() and source.suffix.lower() != ".gdb":
        return with_stated_positions(scan_folder(source, warn), settings.crs, warn)
    table = read_station_table(
        source,
        columns=settings.columns,
        crs=settings.crs,
        layers=settings.layers,
        expect=("f0",),
        warn=warn,
    )
    if settings.files_folder:
        table = replace(table, folder=Path(settings.files_folder))
    table = replace(table, rows=tuple(_completed(row, table) for row in table.rows))
    if table.crs is None and any(row.x is not None for row in table.rows):
        table = replace(table, crs=WGS84)
    return with_stated_positions(table, settings.crs, warn)


def _completed(row: Row, table: StationTable) -> Row:
    """Only a row with no position looks at its header: a GPS height must not displace the DEM."""
    if row.x is not None or not row.file or is_local(table.crs):
        return row
    try:
        header = read_header(find_files(row.file, table.folder))
    except GeohvError:
        return row  # Its analysis will fail too, and say why.
    if header.lon is None or header.lat is None:
        return row
    x, y = transformer(WGS84, table.crs or WGS84).transform(header.lon, header.lat)
    elevation_m = header.elevation_m if row.elevation_m is None else row.elevation_m
    return replace(row, x=x, y=y, elevation_m=elevation_m)
