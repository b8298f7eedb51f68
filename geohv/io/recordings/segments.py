"""What every format's reader makes of a file, before channels are chosen and aligned."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from functools import partial
from math import ceil
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from geohv.errors import RecordingError
from geohv.seismic.response import Response

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

#: Sampling rates outside these come from a damaged header, not from a seismometer.
RATE_LIMITS_HZ = (1e-3, 1e6)

_UPRIGHT_WITHIN_DEG = 10.0


@dataclass(frozen=True)
class Header:
    """Where and when a recording was made. Whatever its files do not say is None."""

    station: str | None = None
    lon: float | None = None
    lat: float | None = None
    elevation_m: float | None = None
    start: datetime | None = None
    end: datetime | None = None


@dataclass(frozen=True)
class Channel:
    """One axis of one sensor."""

    #: The file's own name for it, such as "EHZ" or "column 2".
    code: str
    #: Z, N or E; 1, 2, 3, X, Y, R or T; H for a horizontal with an azimuth; "" for unknown.
    axis: str = ""
    station: str = ""
    #: Tells apart the sensors, or streams, of one station: "00.EH".
    sensor: str = ""
    #: What is measured. Channels of different kinds are never combined.
    kind: str = ""
    #: Of a station's complete sensors, the one with the lowest rank is the one for H/V.
    rank: int = 0
    #: Network, station, location and channel, as StationXML knows them.
    seed_id: str = ""
    azimuth_deg: float | None = None
    #: The azimuth was read from a compass, so declination applies to it.
    compass: bool = False
    #: The angles are a SAC or GSE header's, which ObsPy leaves as they were when it rotates.
    own_angles: bool = False
    #: Down from the horizontal, so a vertical that counts upwards has -90.
    dip_deg: float | None = None
    #: The axis follows from the format's usual column order, which `components` overrides.
    assumed: bool = False

    @property
    def name(self) -> str:
        """Station, sensor and code in full, for messages and for choosing by `components`."""
        return self.seed_id or " ".join(filter(None, (self.station, self.sensor, self.code)))

    @property
    def upright(self) -> bool:
        """Whether the header's dip says that it is vertical."""
        return abs(abs(self.dip_deg or 0.0) - 90) <= _UPRIGHT_WITHIN_DEG

    @property
    def buried(self) -> bool:
        """A sensor turns as it is lowered down a borehole, so its names give no bearing."""
        return self.sensor == "borehole"


@dataclass(frozen=True)
class Sensitivity:
    """What StationXML says of a channel's output."""

    #: For one SI unit of motion.
    counts: float
    response: Response | None = None
    in_volts: bool = False


@dataclass(frozen=True)
class Segment:
    """Evenly spaced samples of one channel. They are decoded only when `read` asks for them."""

    channel: Channel
    #: Seconds since 1970 where `dated`, else from the file's own zero.
    start_s: float
    rate_hz: float
    count: int
    #: Samples from a first index up to, not including, a second. NaN marks a missing one.
    read: Callable[[int, int], NDArray[Any]]
    file: Path
    dated: bool = True
    #: Turns the stored numbers into the unit that all channels share.
    gain: float = 1.0
    #: How far the recorder's clock ran ahead of `rate_hz` within this segment.
    drift_s: float = 0.0
    sensitivity: Sensitivity | None = None

    @property
    def end_s(self) -> float:
        """When the next sample is due."""
        return self.start_s + self.count / self.rate_hz + self.drift_s


@dataclass(frozen=True)
class Contents:
    """All that one file holds."""

    segments: tuple[Segment, ...]
    header: Header = field(default_factory=Header)
    notes: tuple[str, ...] = ()
    #: Tells apart the recordings of a station where they have no time: an earthquake's name.
    event: str = ""


def between(contents: Contents, start_s: float, end_s: float) -> Contents:
    """The part that was recorded from one time up to another. Nothing is decoded."""
    parts = []
    for whole in contents.segments:
        if whole.count and whole.start_s < end_s and start_s < whole.end_s:
            step_s = (whole.end_s - whole.start_s) / whole.count
            # Times since 1970 are good to a microsecond, which must not cost a sample.
            first = ceil((max(start_s, whole.start_s) - whole.start_s) / step_s - 0.01)
            count = ceil((min(end_s, whole.end_s) - whole.start_s) / step_s - 0.01) - first
            part = replace(
                whole,
                start_s=whole.start_s + first * step_s,
                count=count,
                read=partial(_read_from, whole.read, first),
                drift_s=whole.drift_s * count / whole.count,
            )
            parts += [part] * (count > 0)
    return replace(contents, segments=tuple(parts))


def _read_from(
    read: Callable[[int, int], NDArray[Any]], origin: int, first: int, last: int
) -> NDArray[Any]:
    return read(origin + first, origin + last)


def by_station(contents: Contents) -> list[Contents]:
    """Each station's part of a file. Z, N and E alone are one sensor, whatever their codes."""
    channels = list(dict.fromkeys(segment.channel for segment in contents.segments))
    stations = list(dict.fromkeys(channel.station for channel in channels))
    if len(stations) < 2 or has_code_per_channel(channels):
        return [contents]
    return [
        replace(
            contents,
            segments=tuple(s for s in contents.segments if s.channel.station == station),
            header=contents.header if contents.header.station == station else Header(station),
        )
        for station in stations
    ]


def has_code_per_channel(channels: Collection[Channel]) -> bool:
    """Some recorders give each channel its own serial number in place of a station code."""
    axes = sorted(channel.axis for channel in channels)
    return axes in (list("ENZ"), list("12Z")) and len({c.station for c in channels}) == 3


def held(samples: NDArray[Any]) -> Callable[[int, int], NDArray[Any]]:
    """The `read` of samples that are already in memory."""
    return lambda first, last: samples[first:last]


def to_time(seconds: float) -> datetime | None:
    """The time that many seconds after 1970, or None where no calendar holds it."""
    try:
        return EPOCH + timedelta(seconds=seconds)
    except (OverflowError, ValueError):
        return None


def span_text(start_s: float, end_s: float) -> str:
    """A span of time for a message.

    >>> span_text(0, 600)
    '1970-01-01 00:00 to 00:10 UTC'
    """
    start, end = to_time(start_s), to_time(end_s)
    if start is None or end is None:
        return "at no known time"
    day = "" if start.date() == end.date() else f"{end:%Y-%m-%d} "
    return f"{start:%Y-%m-%d %H:%M} to {day}{end:%H:%M} UTC"


def checked_rate(rate_hz: float | None, name: str) -> float:
    """A sampling rate that a recorder can have."""
    if rate_hz is None:
        raise RecordingError(f'"{name}" does not give its sampling rate. Put it in `rate`, in Hz.')
    if not RATE_LIMITS_HZ[0] <= rate_hz <= RATE_LIMITS_HZ[1]:
        raise RecordingError(
            f'"{name}" has an impossible sampling rate of {rate_hz:g} Hz. Export it again.'
        )
    return rate_hz


def check_length(declared: float | None, found: int, name: str) -> None:
    """Refuse a file that holds more or fewer samples than its header says."""
    if declared is not None and declared != found:
        raise RecordingError(
            f'"{name}" holds {found:,} samples, but its header says {declared:,.0f}. '
            "It was cut short or edited: copy or export it again."
        )
