"""The columns of a field log: when each row's recording began and ended."""

import re
from datetime import UTC, date, timedelta
from typing import Any

from geohv.io.rows import OpenTimes
from geohv.io.tables.cells import Raw
from geohv.io.tables.durations import duration_parser
from geohv.io.tables.headings import words
from geohv.io.tables.moments import (
    EITHER_ORDER,
    When,
    date_orders,
    first_column,
    read_whens,
    stamp_in,
    zone_in_heading,
)
from geohv.io.tables.numbers import UnusableError, is_not_available
from geohv.io.tables.reader import Reader
from geohv.io.tables.times import DAY, moment

#: An end before its start is on the next day if the two can span a night. Else it is a slip.
_EARLIEST_EVENING, _LONGEST_NIGHT = timedelta(hours=13), timedelta(hours=18)
#: Titles that are a log's only as a pair, over times.
_FROM_AND_TO = {("from", "to"), ("from", "until"), ("dalle", "alle"), ("da", "a"), ("de", "a")}
_FROM_AND_TO |= {("desde", "hasta"), ("dari", "sampai"), ("on", "off"), ("timeon", "timeoff")}
_TIME_OF_DAY = r"\d\d?[:.h]\d\d(?:[:.]\d\d)?(?: ?[ap]m)?"
_RANGE = re.compile(rf"(?i)((?:.*[ ,])?{_TIME_OF_DAY}) ?(?:[-–—~÷/]|to) ?({_TIME_OF_DAY}.*)")

Read = When | UnusableError | None


def read_log_times(reader: Reader, has_files: bool) -> dict[str, list[Any]]:
    """The fields of `Row` that say when. Times are seldom needed, so a fault marks no row."""
    first, last = _time_columns(reader, has_files)
    if first is None and last is None:
        return {}
    dates, end_dates = first_column(reader, "date"), first_column(reader, "end_date")
    orders = date_orders(reader, [first, last, dates, end_dates])
    empty: list[Raw] = [None] * reader.count
    start_cells, end_cells = (empty if n is None else reader.cells.column(n) for n in (first, last))
    if last is None and (ranges := _ranges(start_cells)):
        (start_cells, end_cells), last = ranges, first
    nothing: list[Read] = [None] * reader.count
    starts = nothing if first is None else read_whens(reader, first, start_cells, dates, orders)
    own_dates = dates if end_dates is None else end_dates
    ends = nothing if last is None else read_whens(reader, last, end_cells, own_dates, orders)
    lengths = _durations(reader)
    rows: list[dict[str, Any]] = []
    for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
        dated = end_dates is not None and reader.cells.rows[row][end_dates] is not None
        cells = {"start": start_cells[row], "end": end_cells[row]}
        rows.append(_times(start, end, lengths[row], cells, end_is_dated=dated))
    _tell(reader, rows, start_cells, has_files)
    read_whole = all(r["start"] or c is None for r, c in zip(rows, start_cells, strict=True))
    if has_files and read_whole and first != last and first in reader.columns.candidates("start"):
        reader.columns.used.add(first)  # The results have a `start` of their own.
    return {name: [row[name] for row in rows] for name in rows[0]}


def _time_columns(reader: Reader, has_files: bool) -> tuple[int | None, int | None]:
    columns, header = reader.columns, reader.cells.header

    def best(role: str) -> int | None:
        """Of a time in UTC and the same in local time, the first."""
        found = sorted(columns.candidates(role), key=lambda n: not zone_in_heading(header[n]))
        if role == "start" and has_files and found and not zone_in_heading(header[found[0]]):
            return columns.choose(role)
        return next(iter(found), None)

    def holds_times(index: int | None) -> bool:
        stamps = map(stamp_in, [] if index is None else reader.cells.column(index))
        return any(stamp and stamp.clock is not None for stamp in stamps)

    first, last = best("start"), best("end")
    if first is None and "start" not in columns.given:
        titles = ["".join(words(name)) for name in header]
        for index in range(len(titles) - 1):
            if (titles[index], titles[index + 1]) in _FROM_AND_TO and holds_times(index):
                return index, index + 1
        first = best("time")
        is_log = not has_files or last is not None or columns.candidates("duration")
        if first is None and is_log and holds_times(best("date")):
            first = best("date")
    # Alone, a column called "stop" or "fine" is something else unless it holds times.
    return first, last if first is not None or holds_times(last) else None


def _ranges(cells: list[Raw]) -> tuple[list[Raw], list[Raw]] | None:
    """Starts and ends from cells such as 10:00-10:20. In 14:30-05:00 the last is an offset."""
    matches = [_RANGE.fullmatch(str(cell)[:100]) for cell in cells]
    tails = [match[2] for match in matches if match]
    offsets = all(re.fullmatch(r"(0\d|1[012]):[03]0", tail) for tail in tails)
    if not tails or (offsets and not _close_pairs([match for match in matches if match])):
        return None
    starts = [match[1] if match else cell for match, cell in zip(matches, cells, strict=True)]
    return starts, [match[2] if match else None for match in matches]


def _close_pairs(matches: list[re.Match[str]]) -> bool:
    """Whether each second time follows the first as an end would, and is written like it."""
    stamps = [(stamp_in(match[1]), stamp_in(match[2])) for match in matches]
    gaps = [b.clock - a.clock for a, b in stamps if a and b and a.clock and b.clock and not a.days]
    return len(gaps) == len(matches) and all(timedelta() < gap <= DAY / 8 for gap in gaps)


def _durations(reader: Reader) -> list[timedelta | str | None]:
    """A duration, or the sentence that says why the cell is none."""
    index = first_column(reader, "duration")
    if index is None:
        return [None] * reader.count
    name, cells = reader.columns.names[index], reader.cells.column(index)
    parse = duration_parser(
        name,
        cells,
        lambda unit: reader.warn(
            f"{reader.cells.name}: the column {name} names no unit, and is read as {unit}. "
            "Add (min), (s) or (h) to its title to settle it."
        ),
    )
    lengths: list[timedelta | str | None] = []
    for cell in cells:
        try:
            lengths.append(None if is_not_available(cell) else parse(cell))
        except UnusableError as problem:
            lengths.append(f'The duration "{str(cell)[:60]}" {problem}.')
    return lengths


def _times(
    start: Read,
    end: Read,
    length: timedelta | str | None,
    cells: dict[str, Raw],
    *,
    end_is_dated: bool,
) -> dict[str, Any]:
    """One row's fields. An end wins over a duration, which is more often the planned one."""
    faults = [
        f'The {name} "{str(cells[name])[:60]}" {read}.'
        for name, read in (("start", start), ("end", end))
        if isinstance(read, UnusableError)
    ]
    if isinstance(length, str) and not isinstance(end, When):
        faults.append(length)
    length = length if isinstance(length, timedelta) else None
    if start is None and isinstance(end, When) and end.clock is not None and length:
        start, end = When(end.days, end.clock - length, end.zone, end.own_date), None
    fields: dict[str, Any] = {"start": None, "end": None, "unzoned": False, "open_times": None}
    if isinstance(start, When):
        zone = start.zone or (end.zone if isinstance(end, When) else None)
        clock = start.clock or timedelta()
        until = clock + length if length else None
        if isinstance(end, When):
            until = _until(start, end, end_is_dated or end.own_date)
            if until is None:
                faults.append(f'The end "{str(cells["end"])[:60]}" is not after the start.')
        times = OpenTimes(start.days, clock, until, zone or UTC)
        fields["unzoned"] = zone is None
        if len(start.days) == 1:
            fields["start"], fields["end"] = times.on(start.days[0])
            if length and not isinstance(end, When):  # The clocks may be put forward meanwhile.
                fields["end"] = fields["start"] + length
        else:
            fields["open_times"] = times
    elif start is None and end is not None:
        faults.append("The row has an end but no start.")
    return fields | {"time_fault": next(iter(faults), None)}


def _until(start: When, end: When, end_is_dated: bool) -> timedelta | None:
    """The end, on the start's clock and from its midnight. None if it is not the later."""
    begins, ends = start.clock or timedelta(), end.clock or timedelta()
    if end.clock is None and start.clock is None:
        ends = DAY  # From one date to another includes the last.
    if start.zone and end.zone and start.zone != end.zone:
        day = next(iter(start.days), date(2000, 1, 1))
        ends += moment(day, ends, end.zone) - moment(day, ends, start.zone)
    if end_is_dated and start.days and end.days:
        # Where the order of day and month is open, the right one has the two closest together.
        spans = (last - first + ends for first in start.days for last in end.days)
        return min((span for span in spans if span > begins), default=None)
    if ends <= begins and begins >= _EARLIEST_EVENING and ends + DAY - begins <= _LONGEST_NIGHT:
        ends += DAY
    return ends if ends > begins else None


def _tell(reader: Reader, rows: list[dict[str, Any]], cells: list[Raw], has_files: bool) -> None:
    """Once for the table. Times of day alone may be the user's own notes, and are no fault."""
    faults = {}
    for row, (fields, cell) in enumerate(zip(rows, cells, strict=True)):
        if fields["time_fault"]:
            faults[row] = fields["time_fault"]
        elif has_files and fields["open_times"] and fields["open_times"].days:
            faults[row] = f'The start "{str(cell)[:60]}" {EITHER_ORDER}.'
    if faults and (has_files or any(row["start"] or row["open_times"] for row in rows)):
        row, fault = next(iter(faults.items()))
        reader.warn(f"{reader.cells.place(row)}: {fault} Rows with such times: {len(faults)}.")
