"""The measurements in a folder, as its files' headers tell them."""

import glob
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from geohv.errors import RecordingError, Warn
from geohv.io.archives import shown
from geohv.io.curves.recognition import GEOPSY_GRID
from geohv.io.field.clocks import Span
from geohv.io.field.grouping import Group, group_of, joined, measurements
from geohv.io.field.matcher import CODE, FOLDER, NAME, Recorded
from geohv.io.recordings.fields import SAME_PLACE_M, distance_m
from geohv.io.recordings.files import read_file
from geohv.io.recordings.finding import format_or_fault, in_natural_order, is_recording
from geohv.io.recordings.formats import DATALESS, TROMINO_TRC, Format
from geohv.io.recordings.inventory import Inventory, is_sliver
from geohv.io.recordings.obspy_formats import data_files
from geohv.io.recordings.request import Request
from geohv.io.recordings.segments import Header, by_station, to_time
from geohv.io.recordings.selection import listed
from geohv.io.recordings.stationxml import is_stationxml

#: Files that commonly lie beside recordings, and are passed over without a word.
_EXPECTED_SUFFIXES = {
    "", ".md", ".log", ".xml", ".json", ".toml", ".ini", ".cfg", ".db", ".pdf", ".doc", ".docx",
    ".jpg", ".jpeg", ".png", ".tif", ".tiff", ".html", ".grid", ".py", ".qgz", ".qml", ".gpkg",
    ".geojson", ".shp", ".shx", ".dbf", ".prj", ".cpg", ".kml", ".gpx",
}  # fmt: skip
_EXPECTED_NAMES = re.compile(r"(?i)read.?me|licen[cs]e|picks")
_TEXT_SUFFIXES = {"", ".txt", ".csv", ".tsv", ".asc", ".dat"}


_ARCHIVE_ENDING = re.compile(r"(?i)(\.tar)?\.(zip|tar|tgz|gz|bz2|xz)$")


@dataclass(frozen=True)
class Session:
    """One sensor's files from one place, as far as their headers and folders show."""

    id: str
    paths: tuple[Path, ...]
    header: Header = Header()  # noqa: RUF009 (frozen)
    #: When each file ran, once for each stretch of it. Empty where the files carry no time.
    runs: tuple[tuple[float, float, Path], ...] = ()
    components: str | None = None
    stem: str = ""
    site: tuple[str, ...] = ()
    stationxml: tuple[Path, ...] = ()
    #: The part of the files that is this session's, where they hold others too.
    cut_s: Span | None = None

    @property
    def stretches_s(self) -> list[Span]:
        """When it ran."""
        return joined(run[:2] for run in self.runs)

    @property
    def span_s(self) -> Span | None:
        """From its first sample to its last."""
        return (min(r[0] for r in self.runs), max(r[1] for r in self.runs)) if self.runs else None

    @property
    def recorded(self) -> Recorded:
        """As the matcher knows it."""
        codes = [self.header.station] if self.header.station else []
        return Recorded({NAME: [self.stem], FOLDER: self.site, CODE: codes}, self.span_s)

    def between(self, start_s: float, end_s: float) -> "Session":
        """With only the files that a span needs."""
        runs = tuple(
            (max(first_s, start_s), min(last_s, end_s), path)
            for first_s, last_s, path in self.runs
            if first_s < end_s and start_s < last_s
        )
        needed = {path for *_, path in runs}
        paths = tuple(path for path in self.paths if path in needed)
        return replace(self, paths=paths, runs=runs, cut_s=(start_s, end_s))


class Holdings:
    """Files that were found together, and what each one is."""

    def __init__(self, paths: Iterable[Path], root: Path) -> None:
        self.formats = {path: format_or_fault(path) for path in paths}
        self.inventory = Inventory(filter(is_stationxml, self.formats))
        #: The recordings or, where there are none, the curves.
        self.sources = _sources(self.formats)
        self._root = shown(root)

    def sessions(self) -> list[Session]:
        """In the order of their files."""
        folders = _folders(self.sources, self._root)
        groups = measurements(
            group
            for path in self.sources
            for group in groups_in(path, self.formats[path], self.inventory, folders[path])
        )
        for group in groups:
            group.paths = in_natural_order(set(group.paths))
        order = {path: at for at, path in enumerate(self.sources)}
        groups.sort(key=lambda g: (order[g.paths[0]], g.components or "", g.start_s))
        return list(map(_session, groups, _ids(groups)))

    def tell_of_others(self, used: Collection[Path], warn: Warn) -> None:
        """Say which files are passed over, though they might be thought to count."""
        found = self.formats
        data = (file for path in self.sources for file in data_files(found[path].name, path))
        known = {*used, *self.sources, *data}
        others = [
            path
            for path in found
            if path not in known
            and path.suffix.lower() not in _EXPECTED_SUFFIXES
            and not _EXPECTED_NAMES.search(path.name)
        ]
        if curves := [path.name for path in others if found[path].is_curve]:
            warn(f"The folder's recordings were used, and not its H/V curves {listed(curves)}.")
        if strays := [path.name for path in others if not found[path].is_curve]:
            tables = any(n.lower().endswith((".csv", ".xlsx", ".xls", ".ods")) for n in strays)
            hint = " To use a station table, give it in place of the folder." if tables else ""
            warn(f"Passed over what is no recording: {listed(strays)}.{hint}")


def groups_in(
    path: Path, found: Format, inventory: Inventory, folders: tuple[str, ...] = ()
) -> list[Group]:
    """One for each station in a file, and for each place that its StationXML gives it."""
    try:
        stations = by_station(read_file(found, Request(path, peek=True)))
    except RecordingError:  # a curve, or a fault that its row will report
        return [Group([path], stem=path.name, folders=folders, site=folders)]
    groups = []
    for station in stations:
        stays = inventory.stays(station)
        own = [group_of(path, stay.contents, folders) for stay in stays]
        longest_s = max(group.end_s - group.start_s for group in own)
        for group, stay in zip(own, stays, strict=True):
            group.stationxml = stay.sources
            group.epoch_s = stay.span_s if len(stays) > 1 else None
            group.components = group.header.station if len(stations) > 1 else None
        groups += [g for g in own if len(own) == 1 or not is_sliver(g.end_s - g.start_s, longest_s)]
    return groups


def file_cell(paths: Iterable[Path], home: Path) -> str:
    """The `file` cell that names these. `;` would part a name, so a pattern stands in for it."""
    texts = (shown(path).relative_to(shown(home)).as_posix() for path in paths)
    return ";".join(glob.escape(t).replace(";", "?") if ";" in t else t for t in texts)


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


def _folders(paths: Sequence[Path], root: Path) -> dict[Path, tuple[str, ...]]:
    """An archive is a folder, and what wraps the whole of a packed survey is none."""
    folders = {path: shown(path).relative_to(root).parts[:-1] for path in paths}
    if all(shown(path) != path for path in paths):
        while len(tops := {own[:1] for own in folders.values()}) == 1 and () not in tops:
            folders = {path: own[1:] for path, own in folders.items()}
    return {path: tuple(_ARCHIVE_ENDING.sub("", n) for n in own) for path, own in folders.items()}


def _session(group: Group, name: str) -> Session:
    return Session(
        name,
        tuple(group.paths),
        group.header,
        tuple(group.runs),
        group.components,
        _stem(group),
        group.site,
        group.stationxml,
        cut_s=(group.start_s, group.end_s) if group.epoch_s else None,
    )


def _ids(groups: Sequence[Group]) -> list[str]:
    """Station codes if each belongs to one place; else they name instruments, and files tell more.

    Measurements with one code at one place share their id, and so are repeats.
    """
    by_code: dict[str, list[Group]] = defaultdict(list)
    for group in groups:
        by_code[group.header.station or ""].append(group)
    by_code.pop("", None)
    sites = _site_names(groups, by_code.values())
    if sites or not all(_at_one_place(own) for own in by_code.values()):
        by_code.clear()
    coded = [group.header.station if group.header.station in by_code else None for group in groups]
    stems = [_stem(group) for group in groups]
    folders = ["_".join(group.folders) for group in groups]
    in_stems, in_folders = Counter(stems), Counter(folders)
    ids: list[str] = []
    taken = set(by_code)
    for group, code, stem, place in zip(groups, coded, stems, folders, strict=True):
        name = stem
        if group.epoch_s:
            name = f"{group.header.station}_{to_time(group.start_s):%Y%m%d_%H%M}"
        elif place and (not stem or in_stems[stem] > 1):
            name = place if in_folders[place] == 1 else f"{place}_{stem}"
        if not name or name in taken:
            name = "_".join(filter(None, (place, group.paths[0].name, group.components)))
        ids.append(code or sites.get(group.site) or name)
        taken.add(ids[-1])
    return ids


def _site_names(
    groups: Sequence[Group], instruments: Iterable[Sequence[Group]]
) -> dict[tuple[str, ...], str]:
    """The names of the folders, where nothing else tells one site from the next."""
    by_site: dict[tuple[str, ...], list[Group]] = defaultdict(list)
    for group in groups:
        by_site[group.site].append(group)
    # A folder of several stations is a campaign's or a crew's.
    sites = {
        site
        for site, own in by_site.items()
        if site and len({group.header.station for group in own}) == 1
        if len(own) == 1 or _at_one_place(own)
    }
    stale = any(
        len({g.site for g in own} & sites) > 1 and _at_one_place(own) for own in instruments
    )
    if not (stale or any(group.parted for group in groups)):
        return {}
    common = set.intersection(*map(set, sites)) if len(sites) > 1 else set()
    return {site: "_".join(name for name in site if name not in common) for site in sites}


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
