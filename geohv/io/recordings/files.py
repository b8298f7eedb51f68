"""Read the files of one measurement, whatever their formats."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import accumulate
from pathlib import Path

from geohv.errors import RecordingError
from geohv.io.recordings.assembly import Hints, assemble
from geohv.io.recordings.axes import axis_of_file
from geohv.io.recordings.binary import reading
from geohv.io.recordings.fields import distance_m
from geohv.io.recordings.formats import EMPTY, Format
from geohv.io.recordings.request import Memory, Request
from geohv.io.recordings.segments import Contents, Header, to_time
from geohv.io.recordings.stationxml import with_inventory
from geohv.seismic.recording import Recording

#: Further apart than the worst fixes of one receiver that stands still.
_ONE_SITE_M = 100.0
_TIME_TO_MOVE = timedelta(minutes=5)


def read_recording(formats: Mapping[Path, Format], hints: Hints) -> Recording:
    """One recording from its files, in the order given."""
    memory = Memory()
    empty = [found.refusal for found in formats.values() if found.name == EMPTY]
    files = [
        read_file(found, Request(path, hints.rate_hz, memory=memory))
        for path, found in formats.items()
        if found.name != EMPTY
    ]
    first, *more = formats
    name = f'"{first.name}"' + (f" (with {len(more)} more)" if more else "")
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


def _check_one_site(files: Sequence[Contents], name: str) -> list[str]:
    """A station code often names the instrument, and a wide pattern then catches other sites."""
    place = header_of(files)
    apart_m = max((distance_m(place, file.header) or 0.0 for file in files), default=0.0)
    if apart_m > _ONE_SITE_M:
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
    """One file, with what its name and its StationXML add."""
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
    return with_inventory(contents, request.path.parent)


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
