"""The columns of a text recording as segments, kept or parsed again as memory allows."""

from bisect import bisect_right
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.errors import RecordingError
from geohv.io.recordings.request import Arrays, Decode, Request
from geohv.io.recordings.segments import Channel, Segment, check_length, checked_rate
from geohv.io.recordings.text_file import TextFile
from geohv.limits import MAX_SAMPLES


class Columns:
    """One pass over the rows counts them. `visit` sees each block as it is parsed."""

    def __init__(
        self, text: TextFile, request: Request, visit: Callable[[Arrays], None] | None = None
    ) -> None:
        self._name, self._request = text.name, request
        self._blocks: list[Decode] = []
        self._edges = [0]
        #: Rows up to the last whole one; a cut line or a footer may follow it.
        self.count = 0
        self._whole = 0
        self._text = text
        self._short: tuple[str, ...] = ()
        numeric = [i for i, kind in enumerate(text.kinds) if kind == "n"]
        for parse in [text.glimpse] if request.peek else text.blocks():
            block = parse()
            finite = np.isfinite([block[i] for i in numeric])
            whole = np.flatnonzero(finite[finite.any(axis=1)].all(axis=0) & finite.any(axis=0))
            self._whole += len(whole)
            self.count = self._edges[-1] + int(whole[-1]) + 1 if len(whole) else self.count
            self._edges.append(self._edges[-1] + len(block[0]))
            self._blocks.append(request.memory.keep(block, parse))
            if visit:
                visit(block)
        if request.peek:
            self.count = self._whole = text.count_lines()
        if self._whole < self.count / 2:
            raise RecordingError(
                f'"{text.name}" has something other than a plain number in most of its rows. '
                "Save it with numbers alone, such as -1234.5."
            )

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should know of rows that could not be used."""
        if broken := self.count - self._whole:
            return (
                f'"{self._name}" has rows with no number in a column ({broken:,}).',
                *self._short,
            )
        return self._short

    def check_length(self, declared: float | None) -> None:
        """Refuse a file with more rows than its header says. One with fewer was cut short."""
        if declared is not None and declared > MAX_SAMPLES:
            raise RecordingError(
                f'"{self._name}" has a header that claims {declared:.3g} samples; the limit is '
                f"{MAX_SAMPLES:,}. Export it again."
            )
        if self._request.peek or declared is None or declared == self._edges[-1]:
            return
        if declared <= self.count:
            check_length(declared, self.count, self._name)
            return
        if self.count == self._edges[-1] and not self._text.ends_a_line():
            self.count, self._whole = self.count - 1, self._whole - 1  # It may have lost digits.
        self._short = (
            f'"{self._name}" is cut short: it holds {self.count:,} samples, and its header says '
            f"{declared:,.0f}.",
        )

    def segments(
        self,
        channels: Mapping[int, Channel],
        rate_hz: float | None,
        start_s: float | None,
        *,
        gain: float = 1.0,
        rows: tuple[int, int] | None = None,
    ) -> tuple[Segment, ...]:
        """A segment for each column that has a channel, over `rows` or over all of them."""
        rate_hz = checked_rate(rate_hz or self._request.rate_hz, self._name)
        first, last = rows or (0, self.count)
        return tuple(
            Segment(
                channel=channel,
                start_s=start_s or 0.0,
                rate_hz=rate_hz,
                count=last - first,
                read=partial(self._read, column, first),
                file=self._request.path,
                dated=start_s is not None,
                gain=gain,
            )
            for column, channel in channels.items()
        )

    def _read(self, column: int, origin: int, first: int, last: int) -> NDArray[Any]:
        first, last = first + origin, last + origin
        low, high = bisect_right(self._edges, first) - 1, bisect_right(self._edges, last - 1)
        parts = [
            self._blocks[i]()[column][max(first - self._edges[i], 0) : last - self._edges[i]].copy()
            for i in range(low, high)
        ]
        return np.concatenate(parts)
