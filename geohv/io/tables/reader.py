"""Reads whole columns as values, and keeps for each row what was wrong with it."""

from collections.abc import Callable, Collection, Mapping
from functools import cached_property
from typing import TypeVar

from geohv.errors import InputError, Warn
from geohv.io.rows import Cell
from geohv.io.tables.cells import Raw, as_text
from geohv.io.tables.columns import Columns, how_to_set
from geohv.io.tables.formats import TableSource, read_cells
from geohv.io.tables.headings import interpret, unit_of
from geohv.io.tables.layout import row_notes
from geohv.io.tables.numbers import (
    OutOfRangeError,
    PlaceholderError,
    UnusableError,
    decimal_marks,
    is_not_available,
    parse_number,
    without_error,
)
from geohv.io.tables.pairs import split_pairs
from geohv.io.tables.quantities import ANY, QUANTITIES, Quantity

Value = TypeVar("Value")

#: Rows whose trouble is told one by one. Every row keeps its own notes in any case.
_MOST_WARNINGS = 25
#: A longer run of digits is a code, and would lose its end as a number.
_MOST_DIGITS = 15
#: Rows that are enough to tell a table's decimal mark.
_MARK_ROWS = 2_000


class Reader:
    """One table being read."""

    def __init__(
        self,
        source: TableSource,
        given: Mapping[str, str],
        expect: Collection[str],
        warn: Warn,
        names: Collection[str] = (),
    ) -> None:
        self.cells = read_cells(source, names=[*given.values(), *names])
        if not any(given.get(role) for role in ("lon", "lat", "x", "y", "wkt")):
            self.cells = split_pairs(self.cells)
        self.count = len(self.cells.rows)
        self.warn = warn
        self.columns = Columns(self.cells, given, expect, warn)
        self.notes: list[list[str]] = [[] for _ in range(self.count)]
        for index, note in self.cells.broken.items():
            self.notes[index].append(note)
        if len(self.cells.broken) == self.count:
            raise InputError(f"{self.cells.place(0)}: {self.cells.broken[0]}")
        for note in (*self.cells.notes, *row_notes(self.cells)):
            warn(note)

    def parsed(
        self,
        index: int | None,
        parse: Callable[[Raw], Value | None],
        *,
        cells: list[Raw] | None = None,
        outcome: str = "it was left out",
        essential: bool = False,
    ) -> list[Value | None]:
        """A column through `parse`. "n/a" is worth a note only in an `essential` column."""
        values: list[Value | None] = [None] * self.count
        if index is None:
            return values
        for row, cell in enumerate(self.cells.column(index) if cells is None else cells):
            if cell is None:
                continue
            try:
                values[row] = parse(cell)
            except UnusableError as problem:
                if essential or not is_not_available(cell):
                    shown = " ".join((as_text(cell) or "").split())[:60]
                    name = self.columns.names[index]
                    self.notes[row].append(f'{name} "{shown}" {problem}; {outcome}.')
        return values

    def number_parser(
        self, index: int, quantity: Quantity, factor: float = 1.0
    ) -> Callable[[Raw], float]:
        """Reads cells with the decimal mark of their column, or else of the table."""
        cells = self.cells.column(index)
        marks = decimal_marks(map(without_error, cells), quantity, factor) or self._table_marks
        decimal = next(iter(marks)) if len(marks) == 1 else None
        if not marks and not any(isinstance(cell, str) and "," in cell for cell in cells):
            decimal = self.cells.decimal
        return lambda cell: parse_number(cell, quantity, factor, decimal)

    def factor(self, index: int, role: str) -> float:
        """From the unit in the column's heading to ours."""
        unit, quantity = unit_of(self.cells.header[index], role), QUANTITIES[role]
        if unit is None or not quantity.factors:
            return 1.0
        if unit not in quantity.factors:
            raise InputError(
                f"{self.cells.name}: the unit of the column {self.columns.names[index]} does not "
                f"suit {role}, which is in {quantity.unit}. Correct the header, or name another "
                f"column with {how_to_set(role)}."
            )
        return quantity.factors[unit]

    def numbers(
        self, role: str, index: int | None = None, cells: list[Raw] | None = None
    ) -> list[float | None]:
        """One of our numeric columns, in our unit."""
        index = self.columns.find(role) if index is None else index
        if index is None:
            return [None] * self.count
        quantity = QUANTITIES[role]
        parse = self.number_parser(index, quantity, self.factor(index, role))
        outside = []

        def watched(cell: Raw) -> float:
            try:
                return parse(without_error(cell))
            except OutOfRangeError:
                outside.append(cell)
                raise

        values = self.parsed(index, watched, cells=cells, essential=role in ("f0", "t0"))
        # In a column of the wrong unit, the few values that happen to fit are wrong too.
        if len(outside) > max(1, self.count - values.count(None)):
            name = self.columns.names[index]
            raise InputError(
                f"{self.cells.name}: most values of {name}, such as {outside[0]}, are outside "
                f"{quantity.limits}. If they are in another unit, name it in brackets in the "
                f'header. If this is not {role}, name another column or "" with {how_to_set(role)}.'
            )
        return values

    def texts(self, role: str) -> list[str | None]:
        """One of our text columns."""
        return self.parsed(self.columns.find(role), as_text)

    def extras(self) -> list[dict[str, Cell]]:
        """For each row, the columns that were not read as ours."""
        columns = {
            name: self._carried(index)
            for index, name in enumerate(self.columns.names)
            if index not in self.columns.used
            and (self.cells.header[index] or self.columns.is_filled(index))
        }
        return [{name: cells[row] for name, cells in columns.items()} for row in range(self.count)]

    def tell_notes(self) -> None:
        """Pass the rows' notes on as warnings."""
        troubled = [row for row, notes in enumerate(self.notes) if notes]
        for row in troubled[:_MOST_WARNINGS]:
            self.warn(f"{self.cells.place(row)}: {' '.join(self.notes[row])}")
        if len(troubled) > _MOST_WARNINGS:
            self.warn(
                f"{self.cells.name}: {len(troubled) - _MOST_WARNINGS} more rows have cells that "
                "could not be used."
            )

    @cached_property
    def _table_marks(self) -> set[str]:
        """From our numeric columns if they tell; other columns may hold lists such as 1,2."""
        marks: set[str] = set()
        rows = self.cells.rows[:_MARK_ROWS]
        for index, heading in enumerate(self.cells.header):
            if (role := interpret(heading).role) in QUANTITIES:
                factor = QUANTITIES[role].factors.get(unit_of(heading, role) or "", 1.0)
                marks |= decimal_marks((row[index] for row in rows), QUANTITIES[role], factor)
        return marks or decimal_marks(cell for row in rows for cell in row)

    def _carried(self, index: int) -> list[Cell]:
        """Numbers or booleans if the whole column is; else text, so that 007 stays 007."""
        cells = self.cells.column(index)
        texts = [as_text(cell) for cell in cells]
        filled = {text for text in texts if text is not None}
        if filled and {text.lower() for text in filled} <= {"true", "false"}:
            return [None if text is None else text.lower() == "true" for text in texts]
        if any(_is_code(text) for text in filled):
            return list(texts)
        parse = self.number_parser(index, ANY)
        try:
            numbers = [_as_it_stands(cell, parse) for cell in cells]
        except UnusableError:
            return list(texts)
        known = [number for number in numbers if number is not None]
        if not known:
            return list(texts)
        if all(number.is_integer() and abs(number) < 10**_MOST_DIGITS for number in known):
            return [None if number is None else int(number) for number in numbers]
        return list(numbers)


def _as_it_stands(cell: Raw, parse: Callable[[Raw], float]) -> float | None:
    """In a column whose meaning is unknown, -9999 is carried through like any number."""
    try:
        return None if cell is None else parse(cell)
    except PlaceholderError as placeholder:
        return placeholder.value
    except UnusableError:
        if is_not_available(cell):
            return None
        raise


def _is_code(text: str) -> bool:
    return text.isdigit() and (len(text) > _MOST_DIGITS or (len(text) > 1 and text[0] == "0"))
