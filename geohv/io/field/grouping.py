"""Sort the files of a folder into measurements: per component, consecutive, or alone."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from pathlib import Path

from geohv.io.field.clocks import Span
from geohv.io.recordings.axes import NOT_GROUND_MOTION, axis_named
from geohv.io.recordings.fields import SAME_PLACE_M, distance_m
from geohv.io.recordings.segments import Channel, Contents, Header, has_code_per_channel, to_time

#: A pause between two files that is too short to have carried the sensor to another site.
LONGEST_PAUSE_S = 60.0

_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|gen|mag|giu|lug|ago|set|ott|dic|ene|abr"
_DATE = re.compile(
    r"(?i)(19|20)\d\d([-._ ]?\d\d?[-._ ]?\d\d?([-._ Th]+[\d\-._]+)?|[-._]\d\d)?"
    r"|\d\d?[-._ ]\d\d?[-._ ](20)?\d\d|\d\d[01]\d[0-3]\d|[0-3]\d[01]\d20\d\d"
    rf"|(\d+[-._ ]?({_MONTHS})[a-z]*[-._ ]?\d*|({_MONTHS})[a-z]*[-._ ]\d\d?[-._ ,]+\d+)"
)
_NO_SITE = re.compile(
    r"(?i)(day|doy|giorno|d[ií]a|jour|hari|hour|visit|repeat|part|card|disk|ch|channel)[-._ ]?\d+"
    r"|(\w{0,2}\.)?[BCDEHS][HLNP][ZNE123](\.D)?|(raw|data|dati|waveforms?|m(ini)?seed|sac)"
)


@dataclass
class Group:
    """Files that are one measurement, with when each of their channels starts and ends."""

    paths: list[Path]
    header: Header = field(default_factory=Header)
    spans_s: dict[Channel, tuple[float, float]] = field(default_factory=dict)
    dated: bool = False
    #: The path without its component, by which per-component files find each other.
    stem: str = ""
    event: str = ""
    #: Set where the files hold other stations too.
    components: str | None = None
    #: The folders of its first file, and of those the ones that may be named for a site.
    folders: tuple[str, ...] = ()
    site: tuple[str, ...] = ()
    #: When each file ran, once for each stretch of it.
    runs: list[tuple[float, float, Path]] = field(default_factory=list)
    #: The limits of its StationXML epoch, where the files run on beyond them.
    epoch_s: Span | None = None
    stationxml: tuple[Path, ...] = ()
    #: Only its folder keeps it apart from the recording before it.
    parted: bool = False

    @property
    def start_s(self) -> float:
        """The earliest start."""
        return min((start for start, _ in self.spans_s.values()), default=inf)

    @property
    def end_s(self) -> float:
        """The latest end."""
        return max((end for _, end in self.spans_s.values()), default=-inf)

    @property
    def moving_channels(self) -> int:
        """How many channels record ground motion."""
        return sum(channel.rank < NOT_GROUND_MOTION for channel in self.spans_s)

    def take(self, other: "Group") -> None:
        """Add another group's files."""
        self.paths += other.paths
        self.runs += other.runs
        self.epoch_s = self.epoch_s or other.epoch_s
        self.stationxml = tuple(dict.fromkeys(self.stationxml + other.stationxml))
        # Folders that differ between the components of one recording name no site.
        self.site = tuple(name for name in self.site if name in other.site)
        self.components = self.components or other.components
        if self.header.lon is None and other.header.lon is not None:
            self.header = other.header
        for channel, span_s in other.spans_s.items():
            self.cover(channel, *span_s)

    def cover(self, channel: Channel, start_s: float, end_s: float) -> None:
        """Widen a channel's span."""
        before_s = self.spans_s.get(channel, (inf, -inf))
        self.spans_s[channel] = (min(start_s, before_s[0]), max(end_s, before_s[1]))


def group_of(path: Path, contents: Contents, folders: tuple[str, ...]) -> Group:
    """One station's part of one file."""
    if not contents.segments:
        return Group([path], contents.header, folders=folders, site=folders)
    first = contents.segments[0]
    one_code = len({segment.channel.station for segment in contents.segments}) == 1
    station = first.channel.station or contents.header.station if one_code else None
    stem = _without_component(path, first.channel)
    header = replace(contents.header, station=station)
    group = Group([path], header, {}, first.dated, stem, contents.event, folders=folders)
    for segment in contents.segments:
        group.cover(segment.channel, segment.start_s, segment.end_s)
    moving = [s for s in contents.segments if s.dated and s.channel.rank < NOT_GROUND_MOTION]
    group.runs = [(*span_s, path) for span_s in joined((s.start_s, s.end_s) for s in moving)]
    group.site = _site(folders, group)
    return group


def joined(spans_s: Iterable[Span]) -> list[Span]:
    """The stretches between pauses that are long enough to move in.

    >>> joined([(0, 10), (500, 600), (20, 30)])
    [(0, 30), (500, 600)]
    """
    stretches: list[Span] = []
    for start_s, end_s in sorted(spans_s):
        if stretches and start_s <= stretches[-1][1] + LONGEST_PAUSE_S:
            stretches[-1] = stretches[-1][0], max(end_s, stretches[-1][1])
        else:
            stretches.append((start_s, end_s))
    return stretches


def measurements(files: Iterable[Group]) -> list[Group]:
    """Join files by name where each holds one component, and then by station, place and time."""
    by_name: dict[tuple[Path, str], list[Group]] = defaultdict(list)
    for file in files:
        namesakes = by_name[file.paths[0].parent, file.event or file.stem]
        mates = [group for group in namesakes if _are_components(group, file)]
        mate = next((group for group in mates if _code(group) == _code(file)), None)
        if mate:
            mate.take(file)
        else:
            namesakes.append(file)
    by_station: dict[str | None, list[Group]] = defaultdict(list)
    for group in (group for namesakes in by_name.values() for group in _one_sensor(namesakes)):
        by_station[group.header.station].append(group)
    return [group for groups in by_station.values() for group in _joined_in_time(groups)]


def _site(folders: tuple[str, ...], group: Group) -> tuple[str, ...]:
    """The folders that are named for no date, channel or instrument."""
    times = filter(None, map(to_time, (group.start_s, group.end_s)))
    days = {f"{time:%j}" for time in times if group.dated}
    codes = {group.header.station, *(channel.code for channel in group.spans_s)}
    site, under_date = [], False
    for name in folders:
        is_date = bool(_DATE.fullmatch(name)) or name in days or (under_date and name.isdecimal())
        is_axis = len(group.spans_s) == 1 and axis_named(name) == next(iter(group.spans_s)).axis
        if not (is_date or is_axis or name in codes or _NO_SITE.fullmatch(name)):
            site.append(name)
        # Under a year come months and days, but under a whole date the numbers may be sites.
        under_date = is_date and len(name) <= 4
    return tuple(site)


def _code(group: Group) -> str:
    """Some converters add the axis to the station's code."""
    return (group.header.station or "").upper().rstrip("ZNE")


def _one_sensor(namesakes: list[Group]) -> list[Group]:
    """Z, N and E of one name and time are one sensor, though each has a code of its own."""
    channels = [channel for group in namesakes for channel in group.spans_s]
    at_once = max(g.start_s for g in namesakes) < min(g.end_s for g in namesakes)
    if len(namesakes) != 3 or not (at_once and has_code_per_channel(channels)):
        return namesakes
    first, *others = namesakes
    for other in others:
        first.take(other)
    first.header, first.components = replace(first.header, station=None), None
    return [first]


def _without_component(path: Path, channel: Channel) -> str:
    words = re.split(r"(?i)([\W_]+|(?<=\d)(?=[ZNEV]\b))", path.name)
    for at in reversed(range(len(words))):
        word = words[at].upper()
        if word and (word == channel.code.upper() or axis_named(word) == channel.axis != ""):
            return "".join(words[:at] + words[at + 1 :])
    return path.name


def _are_components(group: Group, file: Group) -> bool:
    return (
        len(file.spans_s) == 1
        and not file.spans_s.keys() & group.spans_s.keys()
        and _same_epoch(group, file)
        and (distance_m(group.header, file.header) or 0.0) <= SAME_PLACE_M
    )


def _joined_in_time(groups: Sequence[Group]) -> list[Group]:
    found = [group for group in groups if not group.dated]
    running: list[Group] = []
    for group in sorted((group for group in groups if group.dated), key=lambda g: g.start_s):
        running = [each for each in running if group.start_s <= each.end_s + LONGEST_PAUSE_S]
        mates = [each for each in running if _continues(each, group)]
        near, mates = mates, [each for each in mates if _same_site(each, group)]
        group.parted = bool(near) and not mates
        # Recorders with no station code that run side by side are told apart by their folders.
        if len(mates) > 1:
            mates = [each for each in mates if each.paths[-1].parent == group.paths[0].parent]
        if len(mates) == 1:
            mates[0].take(group)
        else:
            running.append(group)
            found.append(group)
    return found


def _same_epoch(group: Group, other: Group) -> bool:
    if group.epoch_s and other.epoch_s:
        return group.epoch_s == other.epoch_s
    first_s, last_s = group.epoch_s or other.epoch_s or (-inf, inf)
    return all(first_s < each.end_s and each.start_s < last_s for each in (group, other))


def _same_site(group: Group, later: Group) -> bool:
    if group.site == later.site or not group.spans_s.keys() & later.spans_s.keys():
        return True
    if later.moving_channels < 3 and later.paths[0].parent in {p.parent for p in group.paths}:
        return True
    # A recorder numbers its own folders, and goes from one to the next without a break.
    numbered = all(name.isdecimal() for name in set(group.site) ^ set(later.site))
    return numbered and later.start_s - group.end_s < 1


def _continues(group: Group, later: Group) -> bool:
    apart_m = distance_m(group.header, later.header)
    if (apart_m or 0.0) > SAME_PLACE_M or not _same_epoch(group, later):
        return False
    both = group.spans_s.keys() & later.spans_s.keys()
    if not both:
        known = apart_m is not None or bool(group.header.station)
        return known and min(group.moving_channels, later.moving_channels) < 3
    # Files may overlap a little. Those that mostly do are other sites, or copies.
    for channel in both:
        start_s, end_s = later.spans_s[channel]
        first_s, last_s = group.spans_s[channel]
        if last_s - start_s > min(end_s - start_s, last_s - first_s) / 2:
            return False
    return True
