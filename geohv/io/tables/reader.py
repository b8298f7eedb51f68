"""Reads whole columns as values, and keeps for each row what was wrong with it."""

from collections.abc import Callable, Collection, Mapping
from functools import cached_property
from typing import TypeVar

from geohv.errors import InputError, Warn
from geohv.io.rows import Cell
from geohv.io.tables.cells import Raw, as_text
from geohv.io.tables.columns import Columns, how_to_set
from geohv.io.tables.formats import TableSource, read_cells
from geohv.io.tables.headings import unit_of
from geohv.io.tables.numbers import UnusableError, decimal_marks, is_not_available, parse_number
from geohv.io.tables.quantities import ANY, PLACEHOLDERS, QUANTITIES, Quantity

Value = TypeVar("Value")

#: Rows whose trouble is told one by one. Every row keeps its own notes in any case.
_MOST_WARNINGS = 25
#: A longer run of digits is a code, and would lose its end as a number.
_MOST_DIGITS = 15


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
        self.count = len(self.cells.rows)
        self.warn = warn
        self.columns = Columns(self.cells, given, expect, warn)
        self.notes: list[list[str]] = [[] for _ in range(self.count)]
        for index, note in self.cells.broken.items():
            self.notes[index].append(note)
        if len(self.cells.broken) == self.count:
            raise InputError(f"{self.cells.place(0)}: {self.cells.broken[0]}")
        for note in self.cells.notes:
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
        marks = decimal_marks(self.cells.column(index)) or self._table_marks
        decimal = next(iter(marks)) if len(marks) == 1 else None
        if not marks and self.cells.decimal and not self._has_commas(index):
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

    def numbers(self, role: str, index: int | None = None) -> list[float | None]:
        """One of our numeric columns, in our unit."""
        index = self.columns.find(role) if index is None else index
        if index is None:
            return [None] * self.count
        parse = self.number_parser(index, QUANTITIES[role], self.factor(index, role))

        def measured(cell: Raw) -> float:
            value = parse(cell)
            if -value in PLACEHOLDERS and value > 9_000:
                raise UnusableError("stands for a missing value")
            return value

        return self.parsed(index, measured)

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
        return decimal_marks(cell for row in self.cells.rows[:2000] for cell in row)

    def _has_commas(self, index: int) -> bool:
        return any(isinstance(cell, str) and "," in cell for cell in self.cells.column(index))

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
        numbers: list[float | None] = []
        for cell, text in zip(cells, texts, strict=True):
            try:
                numbers.append(None if cell is None else parse(cell))
            except UnusableError:
                if (
                    text
                    and text.lstrip("-").replace(".", "", 1).isdecimal()
                    and float(text) in PLACEHOLDERS
                ):
                    numbers.append(float(text))
                elif is_not_available(cell):
                    numbers.append(None)
                else:
                    return list(texts)
        if all(number is None for number in numbers):
            return list(texts)
        if all(
            number is None or (number.is_integer() and abs(number) < 1e15) for number in numbers
        ):
            return [None if number is None else int(number) for number in numbers]
        return list(numbers)


def _is_code(text: str) -> bool:
    return text.isdigit() and (len(text) > _MOST_DIGITS or (len(text) > 1 and text[0] == "0"))
