"""Tromino recordings, as Grilla exports them to text."""

import re

from geohv.io.recordings.axes import axis_named
from geohv.io.recordings.columns import Columns
from geohv.io.recordings.fields import Fields, seconds_in
from geohv.io.recordings.layout import CLOCK
from geohv.io.recordings.rates import stated_rate_hz
from geohv.io.recordings.request import Request
from geohv.io.recordings.segments import Channel, Contents
from geohv.io.recordings.text_file import TextFile
from geohv.io.recordings.time_column import motion_columns

_DAY_S = 86_400
#: Clocks are set from 11 hours behind UTC to 13 ahead.
_FURTHEST_BEHIND_S = 11 * 3600
#: "Trace length" is told to the second.
_LENGTH_SLACK_S = 2.0


def read_tromino(text: TextFile, request: Request) -> Contents:
    """The header's trace length is that of the acquisition, and Grilla can export a part of it."""
    fields = Fields(text.preamble, ":")
    columns = Columns(text, request)
    station = fields.text("siteid").split(",")[-1].strip() or fields.text("siteid")
    channels = {}
    seen: list[str] = []
    for column, name in _names(text).items():
        axis = axis_named(name)
        # Larger models repeat the three axes, for the low gain and the accelerometers.
        rank = seen.count(axis) if axis else 0
        seen.append(axis)
        sensor = f"set {rank + 1}" if rank else ""
        channels[column] = Channel(name or f"column {column + 1}", axis, station, sensor, rank=rank)
    segments = columns.segments(channels, stated_rate_hz(text.preamble), _start_s(fields))
    notes = columns.notes
    length = re.match(r"(\d+)\s*h\s*(\d+)\D+(\d+)", fields.text("tracelength"))
    if length and segments:
        held_s = columns.count / segments[0].rate_hz
        recorded_s = float(length[1]) * 3600 + float(length[2]) * 60 + float(length[3])
        if held_s < recorded_s - _LENGTH_SLACK_S:
            notes += (
                f'"{text.name}" holds {held_s / 60:.3g} of the {recorded_s / 60:.3g} minutes '
                "that were recorded.",
            )
    return Contents(segments, fields.header(station), notes)


def _names(text: TextFile) -> dict[int, str]:
    """From the line above the columns or, failing that, from the list of channel labels."""
    moving = motion_columns(text)
    if sum(bool(axis_named(title)) for title in text.titles) >= min(3, len(text.titles)):
        return {column: text.titles[column].partition(" (")[0] for column in moving}
    listing = re.split(r"(?i)channel labels\s*:", "\n".join(text.preamble), maxsplit=1)[1:]
    labels = [label.strip() for label in re.split("[\n;]", "".join(listing)) if label.strip()]
    return dict(zip(moving, [*labels, *[""] * len(moving)], strict=False))


def _start_s(fields: Fields) -> float | None:
    """The instrument's clock gives the date; a second line may give the time of day in UTC."""
    values = fields.all("startrecording")
    local_s = seconds_in(values[0]) if values else None
    utc = next((re.search(CLOCK, value) for value in values[1:] if "UTC" in value), None)
    if local_s is None or utc is None:
        return local_s
    of_day_s = int(utc[1]) * 3600 + int(utc[2]) * 60 + float(utc[3].replace(",", "."))
    return local_s - ((local_s - of_day_s + _FURTHEST_BEHIND_S) % _DAY_S - _FURTHEST_BEHIND_S)
