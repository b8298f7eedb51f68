"""Sort the files of a folder into measurements: per component, consecutive, or alone."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from pathlib import Path

from geohv.io.recordings.axes import NOT_GROUND_MOTION, axis_named
from geohv.io.recordings.fields import distance_m
from geohv.io.recordings.segments import Channel, Contents, Header

#: Fixes of a receiver that stands still stay within this distance.
SAME_PLACE_M = 30.0

#: A pause between two files that is too short to have carried the sensor to another site.
LONGEST_PAUSE_S = 60.0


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
        self.components = self.components or other.components
        if self.header.lon is None and other.header.lon is not None:
            self.header = other.header
        for channel, span_s in other.spans_s.items():
            self.cover(channel, *span_s)

    def cover(self, channel: Channel, start_s: float, end_s: float) -> None:
        """Widen a channel's span."""
        before_s = self.spans_s.get(channel, (inf, -inf))
        self.spans_s[channel] = (min(start_s, before_s[0]), max(end_s, before_s[1]))


def groups_in(path: Path, contents: Contents) -> list[Group]:
    """One group for each station in a file."""
    groups: dict[str, Group] = {}
    for segment in contents.segments:
        station = segment.channel.station
        if station not in groups:
            header = replace(contents.header, station=station or contents.header.station)
            stem = _without_component(path, segment.channel)
            groups[station] = Group([path], header, {}, segment.dated, stem, contents.event)
        groups[station].cover(segment.channel, segment.start_s, segment.end_s)
    if len(groups) > 1:
        for station, group in groups.items():
            own = contents.header.station == station
            group.header = group.header if own else Header(station)
            group.components = station
    return list(groups.values()) or [Group([path], contents.header)]


def measurements(files: Iterable[Group]) -> list[Group]:
    """Join files by name where each holds one component, and then by station, place and time."""
    by_name: dict[tuple[Path, str, str], list[Group]] = defaultdict(list)
    for file in files:
        # Some converters add the axis to the station's code.
        station = (file.header.station or "").upper().rstrip("ZNE")
        namesakes = by_name[file.paths[0].parent, file.event or file.stem, station]
        mate = next((group for group in namesakes if _are_components(group, file)), None)
        if mate:
            mate.take(file)
        else:
            namesakes.append(file)
    by_station: dict[str | None, list[Group]] = defaultdict(list)
    for group in (group for namesakes in by_name.values() for group in namesakes):
        by_station[group.header.station].append(group)
    return [group for groups in by_station.values() for group in _joined_in_time(groups)]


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
        and (distance_m(group.header, file.header) or 0.0) <= SAME_PLACE_M
    )


def _joined_in_time(groups: Sequence[Group]) -> list[Group]:
    joined = [group for group in groups if not group.dated]
    running: list[Group] = []
    for group in sorted((group for group in groups if group.dated), key=lambda g: g.start_s):
        running = [each for each in running if group.start_s <= each.end_s + LONGEST_PAUSE_S]
        mates = [each for each in running if _continues(each, group)]
        # Recorders with no station code that run side by side are told apart by their folders.
        if len(mates) > 1:
            mates = [each for each in mates if each.paths[-1].parent == group.paths[0].parent]
        if len(mates) == 1:
            mates[0].take(group)
        else:
            running.append(group)
            joined.append(group)
    return joined


def _continues(group: Group, later: Group) -> bool:
    apart_m = distance_m(group.header, later.header)
    if (apart_m or 0.0) > SAME_PLACE_M:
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
