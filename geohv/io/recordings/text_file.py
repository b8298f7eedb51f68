"""A text file as header lines above a table of numbers, parsed a block at a time."""

import re
from collections.abc import Iterator
from functools import cached_property, partial
from itertools import zip_longest
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from geohv.errors import InputError, RecordingError
from geohv.io.recordings.binary import check_bytes, file_size, read_bytes, read_head
from geohv.io.recordings.layout import Layout, find_layout, find_titles, is_comment, split_cells
from geohv.io.recordings.request import Arrays, Decode
from geohv.io.recordings.rows import parse_rows
from geohv.io.text import decode_text

BLOCK_BYTES = 2**22

#: Searched for the first numbers: enough for most headers, then for one that lists every window.
_HEAD_BYTES = (2**14, 2**21)

_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,]\d{3})+")
#: An empty cell, or a whole number that would be so written with thousands separators.
_WHOLE = re.compile(rf"|[-+]?\d{{1,3}}|{_GROUPED.pattern}")
_ROWS_PROBED = 200


class TextFile:
    """`lines` holds the start of the file, and `preamble` those above its numbers."""

    def __init__(self, path: Path, content: bytes | None = None) -> None:
        """`content` stands in for the bytes of a file that is not text, such as a workbook."""
        self.path, self.name = path, path.name
        self._size = file_size(path) if content is None else len(content)
        self._recoded = content
        if content is None and b"\0" in read_head(path, 64):  # UTF-16 or 32: not for the C parser
            check_bytes(self._size, self.name)
            self._recoded = self._decoded(read_bytes(path, 0, self._size)).encode()
            self._size = len(self._recoded)
        self.layout: Layout | None = None
        for limit in _HEAD_BYTES:
            raw = self._bytes(0, min(limit, self._size)).splitlines(keepends=True)
            raw = raw[:-1] if limit < self._size and len(raw) > 1 else raw
            text = self._decoded(b"\n".join(line.rstrip(b"\r\n") for line in raw))
            self.lines = text.split("\n")
            self.layout = find_layout(self.lines)
            if self.layout or limit >= self._size or not is_comment(self.lines[0]):
                break
        above = self.layout.first_line if self.layout else len(self.lines)
        self.preamble = [line.strip() for line in self.lines[:above] if line.strip(' \t,;"')]
        self._numbers_at = sum(map(len, raw[:above]))

    @property
    def kinds(self) -> str:
        """What each column holds; see `Layout`."""
        return self._checked_layout.kinds

    @cached_property
    def titles(self) -> list[str]:
        """The name over each column, with its unit from a line below it. Blank if there is none."""
        return find_titles(self.preamble, self._checked_layout)

    @property
    def header(self) -> str:
        """The preamble as one text, without the middle of a very long one."""
        return "\n".join(self.preamble[:200] + self.preamble[200:][-5:])

    def check_numbers(self) -> None:
        """Refuse a file that has no table, or whose numbers could be read in two ways."""
        _ = self._checked_layout

    def whole_text(self) -> str:
        """All of the file, for formats that are not tables."""
        check_bytes(self._size, self.name)
        return self._decoded(self._bytes(0, self._size))

    def blocks(self) -> Iterator[Decode]:
        """For each block of rows, a function that parses it into one array for each column."""
        for at, size in self._block_bounds():
            yield partial(self._parsed, at, size)

    def table(self) -> NDArray[np.float64]:
        """All columns at once, with the shape (columns, rows)."""
        check_bytes(self._size, self.name)
        return np.concatenate([np.array(parse(), float) for parse in self.blocks()], axis=1)

    def glimpse(self) -> Arrays:
        """The columns of the rows among `lines`."""
        layout = self._checked_layout
        return parse_rows("\n".join(self.lines[layout.first_line :]).encode(), layout)

    def ends_a_line(self) -> bool:
        """Whether the last line is complete."""
        return self._bytes(self._size - 1, 1) in (b"\n", b"\r")

    def count_lines(self) -> int:
        """The number of rows, give or take blank lines, without parsing them."""
        blocks = (self._bytes(at, size).strip() for at, size in self._block_bounds())
        return sum((block.count(b"\n") or block.count(b"\r")) + 1 for block in blocks)

    @cached_property
    def _checked_layout(self) -> Layout:
        if self.layout is None:
            raise RecordingError(
                f'"{self.name}" has no columns of numbers under its header. Export it again.'
            )
        lines = self.lines[self.layout.first_line :][:_ROWS_PROBED]
        rows = [split_cells(line, self.layout.separator) for line in lines]
        columns = zip_longest(*rows, fillvalue="")
        whole = [
            list(filter(None, cells)) for cells in columns if all(map(_WHOLE.fullmatch, cells))
        ]
        # Three fixed decimals look the same, but never share a column with bare numbers.
        mixed = (cells for cells in whole if not all(map(_GROUPED.fullmatch, cells)))
        if grouped := [cell for cells in mixed for cell in cells if _GROUPED.fullmatch(cell)]:
            raise RecordingError(
                f'"{self.name}" has numbers such as {grouped[0]}, whose mark may stand for '
                "thousands or for decimals. Save it without thousands separators."
            )
        return self.layout

    def _decoded(self, data: bytes) -> str:
        try:
            return decode_text(data, f'"{self.name}"')
        except InputError as error:
            raise RecordingError(str(error)) from None

    def _bytes(self, at: int, size: int) -> bytes:
        if self._recoded is not None:
            return self._recoded[at : at + size]
        return read_bytes(self.path, at, size)

    def _block_bounds(self) -> Iterator[tuple[int, int]]:
        at = self._numbers_at
        while self._size - at > BLOCK_BYTES:
            block = self._bytes(at, BLOCK_BYTES)
            size = (block.rfind(b"\n") + 1) or (block.rfind(b"\r") + 1) or BLOCK_BYTES
            yield at, size
            at += size
        yield at, self._size - at

    def _parsed(self, at: int, size: int) -> Arrays:
        return parse_rows(self._bytes(at, size), self._checked_layout)
