"""Which StationXML epochs describe a recording, and where they say that its sensor stood."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import inf
from pathlib import Path

from geohv.errors import RecordingError
from geohv.io.archives import shown
from geohv.io.recordings.fields import SAME_PLACE_M, distance_m
from geohv.io.recordings.orientation import with_stated_angles
from geohv.io.recordings.segments import Channel, Contents, Header, Segment, between, span_text
from geohv.io.recordings.stationxml import Epoch, location_code, read_epochs

#: Epochs are noted by hand. A recording may run this far into the next, and not belong to it.
_SLIVER_S = 120.0


@dataclass(frozen=True)
class Stay:
    """The part of a file in which its sensor stood at one place, set up in one way."""

    contents: Contents
    #: The limits of its epochs, which are infinite unless the station has others.
    span_s: tuple[float, float] = (-inf, inf)
    sources: tuple[Path, ...] = ()

    @property
    def is_part(self) -> bool:
        """Whether it was cut to its epochs."""
        return self.span_s != (-inf, inf)


def is_sliver(length_s: float, longest_s: float) -> bool:
    """Whether a stay is only the edge of a longer one."""
    return length_s < min(_SLIVER_S, longest_s / 4)


class Inventory:
    """Any number of StationXML files."""

    def __init__(self, paths: Iterable[Path] = ()) -> None:
        #: Why a file cannot be read.
        self.faults: list[str] = []
        self._stations: dict[str, dict[Path, list[Epoch]]] = defaultdict(dict)
        self._names: list[str] = []
        for path in dict.fromkeys(paths):
            try:
                for code, epochs in read_epochs(path).items():
                    self._stations[code][path] = epochs
                self._names.append(path.name)
            except RecordingError as error:
                self.faults.append(str(error))

    def __bool__(self) -> bool:
        return bool(self._stations)

    def stays(self, contents: Contents) -> list[Stay]:
        """One station's segments of one file, with what they lack filled in. Never empty."""
        coded = [segment for segment in contents.segments if segment.channel.seed_id]
        if not self or not coded:
            return [Stay(contents)]
        code = coded[0].channel.station
        channels = list(dict.fromkeys(segment.channel for segment in coded))
        known = {
            path: own
            for path, epochs in self._stations.get(code.upper(), {}).items()
            if (own := _of_sensor(epochs, channels))
        }
        span_s = min(s.start_s for s in coded), max(s.end_s for s in coded)
        if not coded[0].dated:
            span_s = -inf, inf
        current = [path for path, own in known.items() if any(_meets(e, span_s) for e in own)]
        if not current:
            return [
                Stay(_noted(contents, self._why_unused(code, known, span_s)), sources=(*known,))
            ]
        sources = _nearest(current, coded[0].file)
        epochs = [epoch for path in sources for epoch in known[path]]
        stays = _stays(contents, channels, epochs, span_s)
        if stays is None:
            names = " and ".join(f'"{path.name}"' for path in sources[:3])
            doubt = f"{names} cannot place it: {code} has several positions for the same time."
            stays = [Stay(_noted(contents, doubt))]
        unused = Stay(_noted(contents, self._why_unused(code, known, span_s)))
        return [replace(stay, sources=tuple(sources)) for stay in stays or [unused]]

    def _why_unused(self, code: str, known: Iterable[Path], span_s: tuple[float, float]) -> str:
        if path := next(iter(known), None):
            return (
                f'The StationXML "{path.name}" was not used: no epoch of {code} covers the '
                f"recording, {span_text(*span_s)}. Correct its dates."
            )
        named = f'"{self._names[0]}"' if len(self._names) == 1 else "at hand"
        return f"The StationXML {named} was not used: it has no one station {code or 'unnamed'}."


def _noted(contents: Contents, note: str) -> Contents:
    return replace(contents, notes=(*contents.notes, note))


def _meets(epoch: Epoch, span_s: tuple[float, float]) -> bool:
    return epoch.start_s < span_s[1] and span_s[0] < epoch.end_s


def _codes(channel: Channel) -> tuple[str, str, str]:
    network, *_, location, code = channel.seed_id.upper().split(".")
    return network, location_code(location), code


def _of_sensor(epochs: Sequence[Epoch], channels: Sequence[Channel]) -> list[Epoch]:
    """Those of the recording's network. Recorders often leave it blank, or at a default."""
    networks = {epoch.network for epoch in epochs}
    return [e for e in epochs if len(networks) == 1 or e.network == _codes(channels[0])[0]]


def _nearest(paths: list[Path], file: Path) -> list[Path]:
    """A StationXML of the recording's own name or folder speaks before one further off."""
    if len(paths) == 1:
        return paths
    own = shown(file.absolute())

    def nearness(path: Path) -> tuple[bool, int, bool]:
        path = shown(path.absolute())
        named = own.name.startswith((f"{path.stem}.", f"{path.stem}_")) or path.stem in own.parts
        shared = len(set(path.parents) & set(own.parents))
        return path.parent == own.parent, shared, named

    ranks = {path: nearness(path) for path in paths}
    best = max(ranks.values())
    return [path for path in paths if ranks[path] == best]


def _of_channel(epochs: Sequence[Epoch], channel: Channel, all_: Sequence[Channel]) -> list[Epoch]:
    """At the channel's location or, where one of the two is blank, at the only other."""
    _, location, code = _codes(channel)
    named = [epoch for epoch in epochs if epoch.code == code]
    others = {epoch.location for epoch in named} - {_codes(each)[1] for each in all_}
    if exact := [epoch for epoch in named if epoch.location == location]:
        return exact
    fits = len(others) == 1 and "" in (location, *others)
    return [epoch for epoch in named if fits and epoch.location in others]


#: A place, and the epoch of each channel with its dates and place left out.
_Setup = tuple[Header, dict[Channel, Epoch]]


def _stays(
    contents: Contents, channels: list[Channel], epochs: list[Epoch], span_s: tuple[float, float]
) -> list[Stay] | None:
    """None where the epochs give two places at once."""
    whole = [epoch for epoch in epochs if not epoch.code]
    own = {channel: _of_channel(epochs, channel, channels) for channel in channels}
    if not any(_meets(epoch, span_s) for each in own.values() for epoch in each):
        own = {Channel(""): whole}  # Its channels are not listed, so there is only a place.
    used = [epoch for each in own.values() for epoch in each]
    edges = sorted({edge for epoch in used for edge in (epoch.start_s, epoch.end_s)})
    runs: list[tuple[float, float, _Setup]] = []
    for step_s in pairwise(edges):
        current = {c: [e for e in each if _meets(e, step_s)] for c, each in own.items()}
        placing = next(filter(None, current.values()), [])
        if not placing:
            continue
        if not all(_same_place(placing[0].place, epoch.place) for epoch in placing):
            if step_s[0] < span_s[1] and span_s[0] < step_s[1]:
                return None
            continue
        setup = placing[0].place, {c: each[0] for c, each in current.items() if each}
        if runs and _same_setup(runs[-1][2], setup):
            runs[-1] = (runs[-1][0], step_s[1], runs[-1][2])
        else:
            runs.append((*step_s, setup))
    if len(runs) == 1:  # It never moved, so it is where its epoch says, however roughly dated.
        return [Stay(_set_up(contents, runs[0][2], epochs))]
    if not contents.segments[0].dated:
        return []
    parts = ((between(contents, a, b), (a, b), setup) for a, b, setup in runs)
    return [Stay(_set_up(p, setup, epochs), span) for p, span, setup in parts if p.segments]


def _same_place(one: Header, other: Header) -> bool:
    return (distance_m(one, other) or 0.0) <= SAME_PLACE_M


def _same_setup(one: _Setup, other: _Setup) -> bool:
    def settings(setup: _Setup) -> list[object]:
        return [(c, e.azimuth_deg, e.dip_deg, e.sensitivity) for c, e in setup[1].items()]

    # Surveyed points may be closer than two fixes of one: epochs are taken at their word.
    return (distance_m(one[0], other[0]) or 0.0) < 1 and settings(one) == settings(other)


def _set_up(contents: Contents, setup: _Setup, epochs: Sequence[Epoch]) -> Contents:
    place, own = setup
    notes: list[str] = []

    def described(segment: Segment) -> Segment:
        if epoch := own.get(segment.channel):
            channel = with_stated_angles(segment.channel, epoch, notes.append)
            return replace(segment, channel=channel, sensitivity=epoch.sensitivity)
        return replace(segment, channel=_unless_turned(segment.channel, epochs))

    segments = tuple(map(described, contents.segments))
    header = contents.header if contents.header.lon is not None else place
    return replace(contents, segments=segments, header=header, notes=(*contents.notes, *notes))


def _unless_turned(channel: Channel, epochs: Sequence[Epoch]) -> Channel:
    """N or E with the very azimuth of the station's 1 or 2 was rotated, and kept its old header."""
    if channel.axis in ("N", "E") and channel.azimuth_deg is not None:
        old = [channel.code.upper()[:-1] + axis for axis in "12"]
        azimuths_deg = [e.azimuth_deg for e in epochs if e.code in old and e.azimuth_deg]
        if any(abs(each - channel.azimuth_deg) < 0.1 for each in azimuths_deg):
            return replace(channel, azimuth_deg=90.0 * (channel.axis == "E"), compass=False)
    return channel
