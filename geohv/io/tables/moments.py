"""The columns of times: `start`, `event_start` and `event_end`."""

from datetime import datetime

from geohv.io.tables.cells import Raw, as_text
from geohv.io.tables.numbers import UnusableError
from geohv.io.tables.quantities import QUANTITIES
from geohv.io.tables.reader import Reader
from geohv.io.tables.times import day_comes_first, is_clock_time, parse_time


def read_start(reader: Reader, has_files: bool) -> list[datetime | None]:
    """Needed only where a file lacks its time, so trouble is told once and marks no row."""
    if not has_files:
        return [None] * reader.count
    index = reader.columns.find("start")
    if index is None and "start" not in reader.columns.given:
        index = next(iter(reader.columns.candidates("time")), None)
    if index is None:
        return [None] * reader.count
    cells = _dated(reader, index)
    if "start" not in reader.columns.given and all(c is None or is_clock_time(c) for c in cells):
        reader.columns.used.discard(index)  # Times of day alone are the user's own notes.
        return [None] * reader.count
    starts: list[datetime | None] = []
    problems = []
    day_first = day_comes_first(cells)
    for row, (cell, zone) in enumerate(zip(cells, _part(reader, "timezone"), strict=True)):
        try:
            starts.append(None if cell is None else parse_time(cell, day_first, zone))
        except UnusableError as problem:
            starts.append(None)
            problems.append(f'{reader.cells.place(row)}: the start "{str(cell)[:60]}" {problem}')
    if problems:
        reader.columns.used.discard(index)
        reader.warn(f"{problems[0]}. Start times left out: {len(problems)}.")
    return starts


def read_event_time(reader: Reader, role: str) -> list[datetime | float | None]:
    """A time, or seconds from the start of the record."""
    index = reader.columns.find(role)
    if index is None:
        return [None] * reader.count
    cells = _dated(reader, index)
    day_first = day_comes_first(cells)
    seconds = reader.number_parser(index, QUANTITIES[role], reader.factor(index, role))
    times: list[datetime | float | None] = []
    for row, (cell, zone) in enumerate(zip(cells, _part(reader, "timezone"), strict=True)):
        try:
            try:
                times.append(None if cell is None else seconds(cell))
            except UnusableError:
                times.append(parse_time(cell, day_first, zone))
        except UnusableError as problem:
            times.append(None)
            reader.notes[row].append(f'{role} "{str(cell)[:60]}" {problem}; it was left out.')
    return times


def _dated(reader: Reader, index: int) -> list[Raw]:
    """Times of day are joined to the dates of their rows."""
    return [
        f"{(as_text(day) or '').removesuffix('T00:00:00')} {cell}"
        if day is not None and is_clock_time(cell)
        else cell
        for cell, day in zip(reader.cells.column(index), _part(reader, "date"), strict=True)
    ]


def _part(reader: Reader, role: str) -> list[Raw]:
    found = reader.columns.candidates(role)
    return reader.cells.column(found[0]) if found else [None] * reader.count
