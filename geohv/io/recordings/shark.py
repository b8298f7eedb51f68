"""CityShark and MiniShark text files, which do not name their columns."""

from dataclasses import replace

from geohv.io.recordings.columns import Columns
from geohv.io.recordings.fields import Fields, seconds_in
from geohv.io.recordings.request import Request
from geohv.io.recordings.segments import Channel, Contents
from geohv.io.recordings.text_file import TextFile
from geohv.io.recordings.time_column import motion_columns

_ORDER = "ZNE"


def read_cityshark(text: TextFile, request: Request) -> Contents:
    """Columns are Z, N, E, for each of up to six sensors."""
    return _read(text, request)


def read_minishark(text: TextFile, request: Request) -> Contents:
    """Columns are Z, N, E, as most other readers take them. The maker does not say."""
    contents = _read(text, request)
    note = "MiniShark columns are taken as Z, N, E unless `components` gives another order."
    return replace(contents, notes=(*contents.notes, note))


def _read(text: TextFile, request: Request) -> Contents:
    fields = Fields(text.preamble, ":")
    columns = Columns(text, request)
    columns.check_length(fields.number("samplenumber"))
    moving = motion_columns(text)
    several = len(moving) >= 2 * len(_ORDER)
    channels = {
        column: Channel(
            code=f"column {column + 1}",
            axis=_ORDER[turn % 3] if several or turn < 3 else "",
            sensor=f"sensor{turn // 3 + 1}" if several else "",
            assumed=True,
        )
        for turn, column in enumerate(moving)
    }
    start_s = seconds_in(f"{fields.text('startingdate')} {fields.text('startingtime')}")
    counts_per_volt = (fields.number("gain") or 1.0) * (fields.number("conversionfactor") or 1.0)
    gain = 1 / counts_per_volt if counts_per_volt >= 1 else 1.0
    segments = columns.segments(channels, fields.number("samplerate"), start_s, gain=gain)
    return Contents(segments, fields.header(), columns.notes)
