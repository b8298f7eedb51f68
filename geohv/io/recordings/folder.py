"""A bare folder of recordings as a station table."""

import glob
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from geohv.errors import InputError, RecordingError, Warn
from geohv.io.curves.recognition import GEOPSY_GRID
from geohv.io.recordings.fields import distance_m
from geohv.io.recordings.files import read_file
from geohv.io.recordings.finding import files_under, format_or_fault, in_natural_order, is_recording
from geohv.io.recordings.formats import DATALESS, TROMINO_TRC, Format
from geohv.io.recordings.grouping import SAME_PLACE_M, Group, groups_in, measurements
from geohv.io.recordings.obspy_formats import data_files
from geohv.io.recordings.request import Request
from geohv.io.recordings.selection import listed
from geohv.io.rows import Row, StationTable

#: Files that commonly lie beside recordings, and are passed over without a word.
_EXPECTED_SUFFIXES = {
    "", ".md", ".log", ".xml", ".json", ".toml", ".ini", ".cfg", ".db", ".pdf", ".doc", ".docx",
    ".jpg", ".jpeg", ".png", ".tif", ".tiff", ".html", ".grid", ".py", ".qgz", ".qml", ".gpkg",
    ".geojson", ".shp", ".shx", ".dbf", ".prj", ".cpg", ".kml", ".gpx",
}  # fmt: skip
_EXPECTED_NAMES = re.compile(r"(?i)read.?me|licen[cs]e|picks")
_TEXT_SUFFIXES = {"", ".txt", ".csv", ".tsv", ".asc", ".dat"}


def scan_folder(folder: Path, warn: Warn) -> StationTable:
    """One row for each measurement in a folder and its subfolders, placed by its own headers."""
    from pyproj import CRS

    found = {path: format_or_fault(path) for path in files_under(folder)}
    chosen = _sources(found)
    if not chosen:
        raise InputError(
            f'"{folder}" holds no recording or H/V curve that geohv knows. '
            "Give the folder of the recordings, or a station table."
        )
    _tell_of_others(found, chosen, warn)
    groups = measurements(group for path in chosen for group in _groups(path, found[path]))
    for group in groups:
        group.paths = in_natural_order(group.paths)
    order = {path: at for at, path in enumerate(chosen)}
    groups.sort(key=lambda group: (order[group.paths[0]], group.components or ""))
    rows = tuple(
        Row(
            place=group.paths[0].relative_to(folder).as_posix(),
            id=name,
            x=group.header.lon,
            y=group.header.lat,
            elevation_m=group.header.elevation_m,
            file=";".join(_as_cell(path.relative_to(folder)) for path in group.paths),
            components=group.components,
        )
        for group, name in zip(groups, _ids(groups, folder), strict=True)
    )
    crs = CRS.from_epsg(4326) if any(row.x is not None for row in rows) else None
    return StationTable(folder.resolve().name, rows, crs, folder)


def _sources(found: dict[Path, Format]) -> list[Path]:
    """The recordings, broken ones included, or else the curves."""
    sound = {path for path, each in found.items() if each.read and is_recording(path, each)}
    suffixes = {path.suffix.lower() for path in sound} - _TEXT_SUFFIXES
    exported = {path.with_suffix("") for path in sound}
    recordings = [
        path
        for path, each in found.items()
        if (is_recording(path, each) or (each.refusal and path.suffix.lower() in suffixes))
        and each.name != DATALESS
        and not (each.name == TROMINO_TRC and path.with_suffix("") in exported)
    ]
    curves = [p for p, each in found.items() if each.is_curve and each.name != GEOPSY_GRID]
    return recordings if sound or not curves else curves


def _tell_of_others(found: dict[Path, Format], chosen: Sequence[Path], warn: Warn) -> None:
    used = {*chosen, *(file for path in chosen for file in data_files(found[path].name, path))}
    others = [
        path
        for path in found
        if path not in used
        and path.suffix.lower() not in _EXPECTED_SUFFIXES
        and not _EXPECTED_NAMES.search(path.name)
    ]
    if curves := [path.name for path in others if found[path].is_curve]:
        warn(f"The folder's recordings were used, and not its H/V curves {listed(curves)}.")
    if strays := [path.name for path in others if not found[path].is_curve]:
        tables = any(name.lower().endswith((".csv", ".xlsx", ".xls", ".ods")) for name in strays)
        hint = " To use a station table, give it in place of the folder." if tables else ""
        warn(f"Passed over what is no recording: {listed(strays)}.{hint}")


def _groups(path: Path, found: Format) -> list[Group]:
    try:
        return groups_in(path, read_file(found, Request(path, peek=True)))
    except RecordingError:  # a curve, or a fault that its row will report
        return [Group([path], stem=path.name)]


def _as_cell(path: Path) -> str:
    """`;` would part the name, so a pattern stands in for it."""
    text = path.as_posix()
    return glob.escape(text).replace(";", "?") if ";" in text else text


def _ids(groups: Sequence[Group], folder: Path) -> list[str]:
    """Station codes if each belongs to one place; else they name instruments, and files tell more.

    Measurements with one code at one place share their id, and so are repeats.
    """
    by_code: dict[str, list[Group]] = defaultdict(list)
    for group in groups:
        by_code[group.header.station or ""].append(group)
    by_code.pop("", None)
    if not all(_at_one_place(own) for own in by_code.values()):
        by_code.clear()
    coded = [group.header.station if group.header.station in by_code else None for group in groups]
    stems = [_stem(group) for group in groups]
    folders = ["_".join(group.paths[0].relative_to(folder).parts[:-1]) for group in groups]
    in_stems, in_folders = Counter(stems), Counter(folders)
    ids: list[str] = []
    taken = set(by_code)
    for group, code, stem, place in zip(groups, coded, stems, folders, strict=True):
        name = stem
        if place and (not stem or in_stems[stem] > 1):
            name = place if in_folders[place] == 1 else f"{place}_{stem}"
        if not name or name in taken:
            name = "_".join(filter(None, (place, group.paths[0].name, group.components)))
        ids.append(code or name)
        taken.add(ids[-1])
    return ids


def _at_one_place(groups: Sequence[Group]) -> bool:
    distances_m = (distance_m(groups[0].header, group.header) for group in groups[1:])
    return all(apart_m is not None and apart_m <= SAME_PLACE_M for apart_m in distances_m)


def _stem(group: Group) -> str:
    """The first file's name, without its ending and, for one of several, its component."""
    first = group.paths[0]
    name = group.stem if len(group.paths) > 1 else first.name
    if not first.suffix[1:].isdecimal():  # a day of the year is part of the name
        name = name.removesuffix(first.suffix)
    name = re.sub(r"([._\- ])[._\- ]+", r"\1", name).strip("._- ")
    return "_".join(filter(None, (name, group.components)))
