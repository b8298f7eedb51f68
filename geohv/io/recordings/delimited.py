"""Recordings as plain columns of text, with or without names and a column of times."""

import re
from dataclasses import replace

from geohv.errors import RecordingError
from geohv.io.recordings.axes import NOT_GROUND_MOTION, axis_named
from geohv.io.recordings.columns import Columns
from geohv.io.recordings.fields import Fields, seconds_in
from geohv.io.recordings.rates import SECONDS_IN_UNIT, SLOWEST_HZ, stated_rate_hz, unit_in
from geohv.io.recordings.request import Request
from geohv.io.recordings.segments import Channel, Contents, Segment
from geohv.io.recordings.text_file import TextFile
from geohv.io.recordings.time_column import Run, TimeColumn, time_and_counters

#: Times in this span are seconds since 1970 (from 2001 to 2096).
_EPOCH_SECONDS = (1e9, 4e9)
#: Rounded times blur the rate by less than this share.
_BLUR = 0.01
_MOTION_UNIT = re.compile(r"(?i)[(\[]\s*([mcunµμ]?m/s[^)\]]*|m?g|gal|[mu]?v|counts)\s*[)\]]")


def read_delimited(text: TextFile, request: Request) -> Contents:
    """The rate comes from a time column, a line of the header, or the table."""
    fields = Fields(text.preamble)
    titles = text.titles
    time_at, counters = time_and_counters(text)
    channels = {
        column: _channel(titles[column], titles, column)
        for column, kind in enumerate(text.kinds)
        if kind == "n" and column not in counters
    }
    start_s = seconds_in(fields.text("start"))
    stated_hz = stated_rate_hz(text.preamble)
    header = fields.header(fields.text("station"))
    if time_at is None:
        columns = Columns(text, request)
        return Contents(columns.segments(channels, stated_hz, start_s), header, columns.notes)

    times = TimeColumn(text.name, of_day=text.kinds[time_at] == "c")
    columns = Columns(text, request, lambda block: times.add(block[time_at]))
    title = "s" if text.kinds[time_at] == "c" else titles[time_at]
    unit_s, rate_hz = _unit_and_rate(times, title, stated_hz or request.rate_hz, text.name)
    runs = times.runs
    if request.peek:
        runs = [Run(0, columns.count, runs[0].start, runs[0].end)]
    zero_s = _time_zero_s(text, time_at, runs[0].start * unit_s, start_s)
    segments: list[Segment] = []
    for run in runs:
        begins_s = (zero_s or 0.0) + run.start * unit_s
        own = columns.segments(channels, rate_hz, begins_s, rows=(run.first, run.last))
        segments += (replace(segment, dated=zero_s is not None) for segment in own)
    notes = columns.notes
    if stated_hz and stated_hz != rate_hz:
        notes += (
            f'"{text.name}" states a rate of {stated_hz:g} Hz, but its times give {rate_hz:g} Hz, '
            "which was used. If they are wrong, delete their column.",
        )
    return Contents(tuple(segments), header, notes)


def _channel(title: str, titles: list[str], column: int) -> Channel:
    code = title if title and titles.count(title) == 1 else f"column {column + 1}"
    axis = axis_named(title)
    along_axes = [each for each in titles if axis_named(each)]
    if not axis:
        # Beside named axes, a column with another name is a temperature, a marker or the like.
        return Channel(code, rank=NOT_GROUND_MOTION if len(along_axes) >= 3 else 0)
    # A ratio of columns in different units would be out by their factor.
    unit = _unit(title) if len(set(map(_unit, along_axes)) - {""}) > 1 else ""
    return Channel(code, axis, sensor=unit, kind=unit)


def _unit(title: str) -> str:
    found = _MOTION_UNIT.search(title)
    return "".join(found[1].lower().split()) if found else ""


def _unit_and_rate(
    times: TimeColumn, title: str, known_hz: float | None, name: str
) -> tuple[float, float]:
    """Seconds in one unit of the time column, and the sampling rate."""
    step = times.step()
    if step is None:
        raise RecordingError(f'"{name}" has a time column that does not rise. Export it again.')
    unit_s = unit_in(title)
    if unit_s is None:
        since_1970 = (s for s in (1.0, 1e-3, 1e-6, 1e-9) if _is_epoch(times.runs[0].start * s))
        unit_s = next(since_1970, None)
    if unit_s is None and known_hz:
        units_s = (s for s in SECONDS_IN_UNIT.values() if abs(known_hz * step * s - 1) < _BLUR)
        unit_s = next(units_s, None)
    if unit_s is None and 1 / step < SLOWEST_HZ:
        if known_hz is None or known_hz <= 0:
            raise RecordingError(
                f'"{name}" has times that step by {step:g} and have no unit. '
                "Put the sampling rate in `rate`, in Hz."
            )
        return 1 / (known_hz * step), known_hz
    unit_s = unit_s or 1.0
    rate_hz = 1 / (step * unit_s)
    # A stated rate that the times bear out is exact.
    if known_hz and abs(known_hz / rate_hz - 1) < _BLUR:
        return unit_s, known_hz
    return unit_s, float(f"{rate_hz:.7g}")


def _is_epoch(seconds: float) -> bool:
    return _EPOCH_SECONDS[0] < seconds < _EPOCH_SECONDS[1]


def _time_zero_s(
    text: TextFile, time_at: int, first_s: float, stated_s: float | None
) -> float | None:
    """Seconds since 1970 at which the time column would read zero, if the file tells."""
    if text.kinds[time_at] == "c" and text.layout:
        row = text.lines[text.layout.first_line]
        # 01/02/2024 may be either of two days, so only a date that begins with its year counts.
        stamp = re.search(r"\d{4}[-./]\d\d?[-./]\d\d?\W*T?\d\d?:[\d:.]+([-+]\d\d:?\d\d)?", row)
        stated_s = seconds_in(stamp[0].replace('"', "")) if stamp else stated_s
    elif _is_epoch(first_s):
        return 0.0
    return None if stated_s is None else stated_s - first_s
