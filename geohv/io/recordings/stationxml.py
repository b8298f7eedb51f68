"""Positions, azimuths and relative gains from StationXML files beside the recordings."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import lru_cache
from math import inf
from pathlib import Path
from xml.etree import ElementTree

from geohv.errors import RecordingError
from geohv.io.recordings.binary import read_head, reading
from geohv.io.recordings.fields import located, number_in, seconds_in
from geohv.io.recordings.segments import Contents, Header, Segment

_MARK = b"FDSNStationXML"
_HEAD_BYTES = 2048
_UPRIGHT_FROM_DEG = 80.0


@dataclass(frozen=True)
class _Epoch:
    """A station, or one of its channels, for a span of time."""

    start_s: float
    end_s: float
    place: Header
    azimuth_deg: float | None
    dip_deg: float | None
    sensitivity: float | None


def inventories(folder: Path) -> tuple[Path, ...]:
    """The StationXML files in a folder."""
    try:
        return _inventories(folder, folder.stat().st_mtime_ns)
    except (OSError, RecordingError):
        return ()


def with_inventory(contents: Contents, folder: Path) -> Contents:
    """Fill in what a file's own header lacks from the StationXML files in its folder."""
    for path in inventories(folder) if any(s.channel.seed_id for s in contents.segments) else ():
        with reading(path):
            status = path.stat()
            epochs = _epochs(path, status.st_mtime_ns, status.st_size)
        header = contents.header
        segments = []
        for segment in contents.segments:
            seed_id = segment.channel.seed_id
            own = _in_force(epochs.get(seed_id, []), segment)
            station = _in_force(epochs.get(".".join(seed_id.split(".")[:2]), []), segment)
            if header.lon is None and (known := own or station):
                header = known.place
            segments.append(_described(segment, own) if own else segment)
        contents = replace(contents, segments=tuple(segments), header=header)
    return contents


def _in_force(epochs: list[_Epoch], segment: Segment) -> _Epoch | None:
    middle_s = (segment.start_s + segment.end_s) / 2
    return next((epoch for epoch in epochs if epoch.start_s <= middle_s <= epoch.end_s), None)


def _described(segment: Segment, epoch: _Epoch) -> Segment:
    channel = segment.channel
    if channel.azimuth_deg is None:
        upright = abs(epoch.dip_deg or 0.0) >= _UPRIGHT_FROM_DEG
        channel = replace(channel, azimuth_deg=epoch.azimuth_deg, upright=upright)
    return replace(segment, channel=channel, sensitivity=epoch.sensitivity)


@lru_cache(maxsize=64)
def _inventories(folder: Path, _changed_ns: int) -> tuple[Path, ...]:
    """Cached, or a folder of thousands would be listed for each of its files."""
    named = sorted(path for path in folder.glob("*.[xX][mM][lL]") if path.is_file())
    return tuple(path for path in named if _MARK in read_head(path, _HEAD_BYTES))


@lru_cache(maxsize=1024)
def _epochs(path: Path, _changed_ns: int, _size: int) -> dict[str, list[_Epoch]]:
    try:
        root = ElementTree.parse(path).getroot()
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise RecordingError(
            f'"{path.name}", the StationXML beside the recording, is damaged ({error}). '
            "Download it again, or move it away."
        ) from None
    epochs = defaultdict(list)
    for network in root.iterfind("{*}Network"):
        for station in network.iterfind("{*}Station"):
            code = station.get("code", "")
            prefix = f"{network.get('code', '')}.{code}"
            epochs[prefix].append(_epoch(station, code))
            for channel in station.iterfind("{*}Channel"):
                seed_id = (
                    f"{prefix}.{channel.get('locationCode', '').strip()}.{channel.get('code')}"
                )
                epochs[seed_id].append(_epoch(channel, code))
    return dict(epochs)


def _epoch(element: ElementTree.Element, station: str) -> _Epoch:
    def number(*tags: str) -> float | None:
        return number_in(element.findtext("/".join(f"{{*}}{tag}" for tag in tags)) or "")

    return _Epoch(
        start_s=seconds_in(element.get("startDate", "")) or -inf,
        end_s=seconds_in(element.get("endDate", "")) or inf,
        place=located(station, number("Longitude"), number("Latitude"), number("Elevation")),
        azimuth_deg=number("Azimuth"),
        dip_deg=number("Dip"),
        sensitivity=number("Response", "InstrumentSensitivity", "Value"),
    )
