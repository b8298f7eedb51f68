"""A column of times, completed by the dates and the zone that the table gives elsewhere."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta, tzinfo

from geohv.io.tables.cells import Raw, as_text
from geohv.io.tables.numbers import UnusableError, is_not_available
from geohv.io.tables.quantities import QUANTITIES
from geohv.io.tables.reader import Reader
from geohv.io.tables.time_zones import split_zone
from geohv.io.tables.times import DAY, HOW, Stamp, moment, orders_of, parse_stamp, zone_of

EITHER_ORDER = f"could have the day or the month first ({HOW})"


@dataclass(frozen=True)
class When:
    """All that the table says of one moment."""

    #: None, one, or several if the order of day and month is open.
    days: tuple[date, ...]
    clock: timedelta | None
    zone: tzinfo | None
    #: The date stands in the cell itself.
    own_date: bool


def read_whens(
    reader: Reader, index: int, cells: Sequence[Raw], dates: int | None, orders: set[str]
) -> list[When | UnusableError | None]:
    """Each cell as a moment, or what is wrong with it. `dates` is the column of their dates."""
    day_cells = _filled_down(reader, dates)
    zones = _zones(reader, [index] if dates is None else [index, dates])
    whens: list[When | UnusableError | None] = []
    latest, midnights = timedelta(), 0
    for row, (cell, day_cell, zone) in enumerate(zip(cells, day_cells, zones, strict=True)):
        if dates is not None and not is_not_available(reader.cells.rows[row][dates]):
            latest, midnights = timedelta(), 0
        if is_not_available(cell):
            whens.append(None)
            continue
        try:
            own = parse_stamp(cell, loose=day_cell is not None)
            days = own.days_in(orders)
            if not days and day_cell is not None and own.clock is not None:
                # Under a date that was written once, the clock may pass midnight.
                midnights += own.clock < latest - DAY / 2
                latest = own.clock
                days = tuple(day + midnights * DAY for day in _days(day_cell, orders))
            whens.append(When(days, own.clock, zone_of(own.zone or zone), bool(own.days)))
        except UnusableError as problem:
            whens.append(problem)
    return whens


def date_orders(reader: Reader, indices: Sequence[int | None]) -> set[str]:
    """The orders of day and month that suit all of these columns."""
    known = [index for index in indices if index is not None]
    cells = {cell for index in known for cell in reader.cells.column(index)}
    return orders_of(map(stamp_in, cells), (reader.cells.header[index] for index in known))


def stamp_in(cell: Raw) -> Stamp | None:
    """The date or time in a cell, if it holds one."""
    with suppress(UnusableError):
        return parse_stamp(cell)
    return None


def first_column(reader: Reader, role: str) -> int | None:
    """The likeliest column, which is still carried through to the results."""
    return next(iter(reader.columns.candidates(role)), None)


def read_event_time(reader: Reader, role: str) -> list[datetime | float | None]:
    """A time, or seconds from the start of the record."""
    index = reader.columns.find(role)
    if index is None:
        return [None] * reader.count
    cells, dates = reader.cells.column(index), first_column(reader, "date")
    seconds = reader.number_parser(index, QUANTITIES[role], reader.factor(index, role))
    whens = read_whens(reader, index, cells, dates, date_orders(reader, [index, dates]))
    times: list[datetime | float | None] = []
    for row, (cell, when) in enumerate(zip(cells, whens, strict=True)):
        try:
            times.append(None if cell is None else seconds(cell))
        except UnusableError:
            if isinstance(when, When) and len(when.days) == 1:
                times.append(moment(when.days[0], when.clock or timedelta(), when.zone))
                continue
            undated = f"is not a date and time ({HOW})"
            problem = (EITHER_ORDER if when.days else undated) if isinstance(when, When) else when
            times.append(None)
            reader.notes[row].append(
                f'{role} "{str(cell)[:60]}" {problem or undated}; it was left out.'
            )
    return times


def _days(cell: Raw, orders: set[str]) -> tuple[date, ...]:
    stamp = stamp_in(cell)
    if stamp is None or not stamp.days:
        raise UnusableError(f'is dated "{str(cell)[:60]}", which is no date (write 2024-03-25)')
    return stamp.days_in(orders)


def _filled_down(reader: Reader, index: int | None) -> list[Raw]:
    """A log gives a date or a zone once, and then ditto marks or nothing."""
    cells: list[Raw] = [None] * reader.count if index is None else reader.cells.column(index)
    for row, cell in enumerate(cells):
        if is_not_available(cell):
            cells[row] = cells[row - 1] if row else None
    return cells


def _zones(reader: Reader, indices: list[int]) -> list[str | None]:
    """From the heading of the times, or else from a column of zones."""
    for heading in (reader.cells.header[index] for index in indices):
        if zone := zone_in_heading(heading):
            return [zone] * reader.count
    index = first_column(reader, "timezone")
    if index is None and "timezone" not in reader.columns.given:
        # "Zone" and "fuso" are more often UTM's, so only a name such as UTC+2 counts.
        columns = ((n, reader.cells.column(n)) for n in reader.columns.candidates("zone"))
        index = next((n for n, cells in columns if all(map(_names_zone, cells))), None)
    return [as_text(cell) for cell in _filled_down(reader, index)]


def zone_in_heading(heading: str) -> str | None:
    """The zone that a heading names, if that tells an offset."""
    name = split_zone(heading)[1]
    with suppress(UnusableError):
        return name if zone_of(name) else None
    return None


def _names_zone(cell: Raw) -> bool:
    return cell is None or (split_zone(str(cell))[1] not in (None, "WEST"))
