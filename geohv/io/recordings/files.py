"""Read the files of one measurement, whatever their formats."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from itertools import accumulate
from pathlib import Path

from geohv.errors import RecordingError
from geohv.io.recordings.assembly import Hints, assemble
from geohv.io.recordings.axes import axis_of_file, parse_components
from geohv.io.recordings.binary import reading
from geohv.io.recordings.fields import OTHER_PLACE_M, distance_m
from geohv.io.recordings.formats import EMPTY, Format, recognise
from geohv.io.recordings.inventory import Inventory, Stay, is_sliver
from geohv.io.recordings.request import KEPT_BYTES, Memory, Request
from geohv.io.recordings.segments import Contents, Header, between, by_station, span_text, to_time
from geohv.seismic.recording import Recording

_TIME_TO_MOVE = timedelta(minutes=5)
#: A day's file for each channel, and the next day's.
_SHARED_FILES = 6


def read_recording(formats: Mapping[Path, Format], hints: Hints, inventory: Inventory) -> Recording:
    """One recording from its files, in the order given."""
    memory = Memory()
    empty = [found.refusal for found in formats.values() if found.name == EMPTY]
    files = [
        _shared_file(path, hints.rate_hz)
        if hints.end
        else read_file(found, Request(path, hints.rate_hz, memory=memory))
        for path, found in formats.items()
        if found.name != EMPTY
    ]
    first, *more = formats
    name = f'"{first.name}"' + (f" (with {len(more)} more)" if more else "")
    if hints.start and hints.end and all(s.dated for file in files for s in file.segments):
        files = _cut(files, hints.start, hints.end, name)
    if inventory.faults and any(s.channel.seed_id for file in files for s in file.segments):
        raise RecordingError(inventory.faults[0])
    files = _described(files, inventory, hints.components, name) if inventory else files
    notes = [*empty, *(note for file in files for note in file.notes)]
    if more and len({file.header.station for file in files}) == 1:
        notes += _check_one_site(files, name)
    try:
        return assemble([s for file in files for s in file.segments], hints, name, notes)
    except RecordingError:
        # Recorders leave empty files when they stop. Only a needed one is the cause of failure.
        if empty:
            raise RecordingError(empty[0]) from None
        raise


def _shared_file(path: Path, rate_hz: float | None) -> Contents:
    """A file that site after site is cut from is indexed, or decoded if it must be, only once."""
    with reading(path):
        status = path.stat()
    return _remembered(path, rate_hz, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=_SHARED_FILES)
def _remembered(path: Path, rate_hz: float | None, _changed_ns: int, _size: int) -> Contents:
    memory = Memory(KEPT_BYTES // _SHARED_FILES)
    return read_file(recognise(path), Request(path, rate_hz, memory=memory))


def _cut(files: list[Contents], start: datetime, end: datetime, name: str) -> list[Contents]:
    span_s = [each.replace(tzinfo=each.tzinfo or UTC).timestamp() for each in (start, end)]
    parts = [part for file in files if (part := between(file, *span_s)).segments]
    if not parts and (segments := [s for file in files for s in file.segments]):
        recorded = span_text(min(s.start_s for s in segments), max(s.end_s for s in segments))
        raise RecordingError(
            f"{name} holds nothing from {span_text(*span_s)}. It runs from {recorded}. "
            "Check `start` and `end`."
        )
    return parts


def _described(
    files: list[Contents], inventory: Inventory, components: str | None, name: str
) -> list[Contents]:
    """Of several stations, only the one that `components` chooses is looked up."""
    stations: dict[str, list[Contents]] = defaultdict(list)
    for part in (part for file in files for part in by_station(file)):
        stations[part.segments[0].channel.station if part.segments else ""].append(part)
    chosen = parse_components(components, stations).station
    return [
        part
        for station, own in stations.items()
        for part in (_at_one_stay(own, inventory, name) if chosen in ("", station.upper()) else own)
    ]


def _at_one_stay(files: list[Contents], inventory: Inventory, name: str) -> list[Contents]:
    """The files as their StationXML describes them, in the epoch that holds most of them."""
    stays = [stay for file in files for stay in inventory.stays(file)]
    by_span: dict[tuple[float, float], list[Stay]] = defaultdict(list)
    for stay in (stay for stay in stays if stay.is_part):
        by_span[stay.span_s].append(stay)
    if len(by_span) < 2:
        return [stay.contents for stay in stays]
    lengths_s = {span_s: _length_s(own) for span_s, own in by_span.items()}
    main_s = max(lengths_s, key=lengths_s.__getitem__)
    here = by_span[main_s][0].contents
    others = [s for s in by_span if s != main_s and not is_sliver(lengths_s[s], lengths_s[main_s])]
    if any((distance_m(here.header, by_span[s][0].contents.header) or 0) >= 1 for s in others):
        raise RecordingError(
            f"{name} was recorded at {len(others) + 1} places, by the StationXML's epochs. Give "
            "each a row with its `start` and `end`, or give the folder in place of the table."
        )
    kept = [stay.contents for stay in stays if stay.span_s == main_s or not stay.is_part]
    note = "The StationXML changes the sensor's set-up meanwhile. Only its longest epoch was used."
    return [*kept, Contents((), kept[0].header, (note,))] if others else kept


def _length_s(stays: Sequence[Stay]) -> float:
    segments = [segment for stay in stays for segment in stay.contents.segments]
    return max(s.end_s for s in segments) - min(s.start_s for s in segments)


def _check_one_site(files: Sequence[Contents], name: str) -> list[str]:
    """A station code often names the instrument, and a wide pattern then catches other sites."""
    place = header_of(files)
    apart_m = max((distance_m(place, file.header) or 0.0 for file in files), default=0.0)
    if apart_m > OTHER_PLACE_M:
        raise RecordingError(
            f"{name} was recorded at places {apart_m:,.0f} m apart, by the files' headers. "
            "Give each site a row of its own."
        )
    headers = [header_of([file]) for file in files]
    spans = sorted((h.start, h.end) for h in headers if h.start and h.end)
    ends = accumulate((end for _, end in spans), max)
    pauses = (start - end for (start, _), end in zip(spans[1:], ends, strict=False))
    if (pause := max(pauses, default=timedelta())) > _TIME_TO_MOVE and place.lon is None:
        return [
            f"Its files lie up to {pause / timedelta(hours=1):.3g} h apart and were averaged. "
            "If the sensor was moved, give each site a row of its own."
        ]
    return []


def read_file(found: Format, request: Request) -> Contents:
    """One file, with what its name adds."""
    if found.read is None:
        raise RecordingError(found.refusal)
    with reading(request.path):
        contents = found.read(request)
    channels = {segment.channel for segment in contents.segments}
    if len(channels) == 1 and not (channel := channels.pop()).axis:
        axis = axis_of_file(request.path)
        # Without an axis, only its file tells one unnamed channel from the next.
        unnamed = not channel.seed_id
        code = (axis or request.path.name) if unnamed else channel.code
        channel = replace(channel, axis=axis, code=code)
        segments = tuple(replace(segment, channel=channel) for segment in contents.segments)
        contents = replace(contents, segments=segments)
    return contents


def header_of(files: Sequence[Contents]) -> Header:
    """The first position that the files give, and the time that they span."""
    segments = [segment for file in files for segment in file.segments]
    dated = [segment for segment in segments if segment.dated]
    headers = [file.header for file in files]
    stations = (*(h.station for h in headers), *(segment.channel.station for segment in segments))
    return replace(
        next((h for h in headers if h.lon is not None), headers[0] if headers else Header()),
        station=next(filter(None, stations), None),
        start=to_time(min(segment.start_s for segment in dated)) if dated else None,
        end=to_time(max(segment.end_s for segment in dated)) if dated else None,
    )
