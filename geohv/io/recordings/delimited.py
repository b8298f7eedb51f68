"""Recordings as plain columns of text, with or without names and a column of times."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geohv.errors import RecordingError
from geohv.io.recordings.axes import NOT_GROUND_MOTION, axis_named
from geohv.io.recordings.columns import Columns
from geohv.io.recordings.fields import Fields, number_in, seconds_in
from geohv.io.recordings.request import Request
from geohv.io.recordings.segments import Channel, Contents, Segment
from geohv.io.recordings.text_file import TextFile
from geohv.io.recordings.time_column import Run, TimeColumn

TIME_TITLE = re.compile(r"(?i)time|temp[os]|tiempo|waktu|zeit|^(t|s|secs?|seconds?|ms)(\W|_|$)")
_COUNTER_TITLE = re.compile(r"(?i)^(sample|index|row|no\b|nr?\b|count)")
_SECONDS_IN_UNIT = {
    r"ms|msec|milli\w*": 1e-3,
    r"[uµμ]s|usec|micro\w*": 1e-6,
    r"ns|nano\w*": 1e-9,
    r"min|minutes?": 60.0,
    r"s|secs?|seconds?": 1.0,
}
_RATE_KEY = r"samp[a-z]*[ _]*(rate|freq)|sps|fs(?![a-z])|fr\w+ d[ie' ]+(camp|muestr|[eé]chant)"
_INTERVAL_KEY = r"samp[a-z]*[ _]*(interval|period)|dt(?![a-z])|delta(?![a-z])"

#: Slower than this, a time column with no unit more likely counts samples or milliseconds.
_SLOWEST_HZ = 2.0
#: Times in this span are seconds since 1970 (from 2001 to 2096).
_EPOCH_SECONDS = (1e9, 4e9)
#: Rows that must rise before an unnamed column is taken for time.
_RISING_ROWS = 20


def read_delimited(text: TextFile, request: Request) -> Contents:
    """The rate comes from a time column, a line of the header, or the table."""
    fields = Fields(text.preamble)
    titles = text.titles
    time_at, counters = _time_and_counters(text, titles)
    channels = [
        None if kind != "n" or column in counters else _channel(title, titles, column)
        for column, (kind, title) in enumerate(zip(text.kinds, titles, strict=True))
    ]
    start_s = seconds_in(fields.text("start"))
    stated_hz = _stated_rate_hz(text.preamble)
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
    return Contents(tuple(segments), header, columns.notes)


def _stated_rate_hz(preamble: Sequence[str]) -> float | None:
    """The rate that a header line gives, as a frequency or as the step between samples."""
    for keys in (_RATE_KEY, _INTERVAL_KEY):
        for line in preamble:
            found = re.match(rf"(?i)\W*(?:{keys})[^:=]*[:=](?P<value>.*)", line)
            # Nobody writes 1,000 for one sample a second.
            value = found and number_in(re.sub(r"(?<=[1-9]),(?=000\b)", "", found["value"]))
            if not value:
                continue
            if "khz" in line.lower():
                return 1000 * value
            per_second = re.search(r"(?i)hz|sps|(/|per )\s*s|(s|sec)\^?-1", line)
            unit_s = None if per_second else _unit_s(line)
            if keys == _INTERVAL_KEY and unit_s is None and 1 / value >= _SLOWEST_HZ:
                unit_s = 1.0
            if unit_s or keys == _RATE_KEY:
                return float(f"{1 / (value * unit_s):.7g}") if unit_s else value
    return None


def _unit_s(text: str) -> float | None:
    words = re.findall(r"[^\W\d_]+", text.lower())
    units = (s for unit, s in _SECONDS_IN_UNIT.items() for w in words if re.fullmatch(unit, w))
    return next(units, None)


def _channel(title: str, titles: list[str], column: int) -> Channel:
    code = title if title and titles.count(title) == 1 else f"column {column + 1}"
    axis = axis_named(title)
    # Beside named axes, a column with another name is a temperature, a marker or the like.
    other = not axis and sum(bool(axis_named(each)) for each in titles) >= 3
    return Channel(code, axis, rank=NOT_GROUND_MOTION if other else 0)


def _time_and_counters(text: TextFile, titles: list[str]) -> tuple[int | None, set[int]]:
    """The column of times, and all the columns that only count."""
    columns = text.glimpse()
    rising = set()
    for column, title in enumerate(titles):
        values = columns[column][np.isfinite(columns[column])]
        steps = np.diff(values)
        # Slow ground motion can rise for a long while, but never at an even step.
        even = len(steps) >= _RISING_ROWS and np.median(steps) > 0 and (steps >= 0).all()
        even = even and np.quantile(np.abs(steps / np.median(steps) - 1), 0.4) < 0.01
        named = TIME_TITLE.search(title) and (steps >= 0).mean() > 0.9 if len(steps) else False
        # A first column "n" beside three others numbers the samples, and is not north.
        free = not axis_named(title) or (title == "n" and column == 0 and len(titles) > 3)
        if free and (named or (even and column < 2 and len(titles) > 1)):
            rising.add(column)
    if "c" in text.kinds:
        return text.kinds.index("c"), rising
    timed = [column for column in sorted(rising) if not _COUNTER_TITLE.match(titles[column])]
    named_time = [column for column in timed if TIME_TITLE.search(titles[column])]
    return next(iter(named_time or timed[::-1]), None), rising


def _unit_and_rate(
    times: TimeColumn, title: str, known_hz: float | None, name: str
) -> tuple[float, float]:
    """Seconds in one unit of the time column, and the sampling rate."""
    step = times.step()
    if step is None:
        raise RecordingError(f'"{name}" has a time column that does not rise. Export it again.')
    unit_s = _unit_s(title)
    if unit_s is None:
        since_1970 = (s for s in (1.0, 1e-3, 1e-6, 1e-9) if _is_epoch(times.runs[0].start * s))
        unit_s = next(since_1970, None)
    if unit_s is None and 1 / step < _SLOWEST_HZ:
        if known_hz is None or known_hz <= 0:
            raise RecordingError(
                f'"{name}" has times that step by {step:g} and have no unit. '
                "Put the sampling rate in `rate`, in Hz."
            )
        return 1 / (known_hz * step), known_hz
    unit_s = unit_s or 1.0
    rate_hz = 1 / (step * unit_s)
    # Rounded times blur the rate a little. A stated one that they bear out is exact.
    if known_hz and abs(known_hz / rate_hz - 1) < 0.01:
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
