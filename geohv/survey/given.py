"""Everything that a survey names, read before the long part, so that a bad file stops it early."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pyproj import CRS

from geohv.errors import InputError, Warn
from geohv.io.buildings import Buildings, read_buildings
from geohv.io.crs import LOCAL_CRS
from geohv.io.field.folder import is_field_folder
from geohv.io.picks import StoredPick, other_picks_files, read_picks
from geohv.io.rows import StationTable
from geohv.settings.laws import Target
from geohv.spatial.positions.projection import choose_map_crs
from geohv.spatial.positions.rock import check_rock_units
from geohv.survey.ground.boreholes import Boreholes, read_boreholes
from geohv.survey.inputs import Survey, read_stations
from geohv.survey.ratios.amplification import StoredRatios, read_ratios
from geohv.survey.user_layers import KINDS, UserLayers, read_user_layers


@dataclass(frozen=True)
class Given:
    """All but the recordings, which the workers read."""

    table: StationTable
    picks: list[StoredPick]
    #: The metric CRS of the maps, and of every layer.
    crs: CRS
    layers: UserLayers
    boreholes: Mapping[Target, Boreholes]
    #: Those that `ssr.results` names.
    ratios: StoredRatios | None
    buildings: Buildings | None


def read_given(survey: Survey, frames: Mapping[str, Any], warn: Warn, *, for_maps: bool) -> Given:
    """`frames` are layers given in memory. What only maps need is read only `for_maps`."""
    settings = survey.settings
    table = read_stations(survey, warn)
    picks = _read_picks(survey, warn)
    if any(row.x is not None for row in table.rows):
        crs = choose_map_crs(table, settings.grid.crs, warn)
    elif for_maps or not any(row.file or row.file_fault for row in table.rows):
        doubts = (note for row in table.rows for note in (row.file_fault, *row.notes) if note)
        raise InputError(f"{_no_positions(survey, table.name)} {next(doubts, '')}".strip())
    else:
        crs = LOCAL_CRS
    kinds = [kind for kind in KINDS if for_maps or kind != "landslides"]
    layers = read_user_layers(settings.layers, frames, crs, warn, kinds)
    check_rock_units(layers.geology, settings.grid.rock_units)
    ratios = read_ratios(settings.ssr.results, warn) if for_maps and settings.ssr.results else None
    town = frames.get("buildings", settings.layers.buildings) if for_maps else None
    buildings = None if town is None else read_buildings(town, crs, settings.buildings, warn)
    return Given(table, picks, crs, layers, read_boreholes(settings, crs, warn), ratios, buildings)


def _read_picks(survey: Survey, warn: Warn) -> list[StoredPick]:
    """The file's name depends on how the survey is given, so one under another name is told."""
    used, stations = survey.picks_path, survey.settings.stations
    if used is None:
        return []
    for other in other_picks_files(Path(stations), used) if stations else ():
        warn(
            f"{other.name} was not used: the picks of this run are read from {used.name}. "
            f"If it is meant for this survey, move its rows there."
        )
    return read_picks(used, warn)


def _no_positions(survey: Survey, name: str) -> str:
    if survey.settings.stations and is_field_folder(Path(survey.settings.stations)):
        return (
            f"{name}: no recording carries its position, or was matched to one. Add the GPX, KML, "
            "log or StationXML; or let `geohv init` on this folder write a table, "
            "which says what was found, and fill in `lon` and `lat`."
        )
    return (
        f"{name}: no row has a position. Add the columns `lon` and `lat`, or `x` and `y` with "
        "`crs`. If yours have other names, say so under [columns] in survey.toml."
    )
