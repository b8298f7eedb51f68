"""Opening a survey: its settings, its station table and the user's layers."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pandas import DataFrame

from geohv.errors import SettingsError, Warn
from geohv.io.curves.positions import with_stated_positions
from geohv.io.field.folder import is_field_folder, scan_folder
from geohv.io.field.table import read_survey_table
from geohv.io.picks import default_picks_path
from geohv.io.rows import StationTable
from geohv.io.survey_file import load_settings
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
    """The survey's rows, with what they lack filled in from the files around them."""
    settings = survey.settings
    source = survey.frame if survey.frame is not None else Path(settings.stations or "")
    if isinstance(source, Path) and is_field_folder(source):
        table = scan_folder(source, warn, settings)
    else:
        table = read_survey_table(source, settings, warn)
    return with_stated_positions(table, settings.crs, warn)
