"""Give each row of a log its part of the recordings, whichever clock the log was kept by."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from math import ceil, floor, inf
from statistics import median

import numpy as np
from numpy.typing import NDArray

from geohv.io.field.clocks import ASK_FOR_ZONE, OFFSETS_S, Span, fitting_offsets, which_fit
from geohv.io.field.sessions import Session
from geohv.io.recordings.segments import span_text
from geohv.io.rows import Row

_OFFSETS_S = np.array(OFFSETS_S)
_DAY_S = 86_400
#: A row fits where this share of it was recorded.
_FITS = 0.5
#: Of two offsets that fit as many rows, one is the better if it covers this much more of them.
_CLEARLY_MORE = 0.15
_MOST_DAYS = 400
#: Before a break this many times the usual, the next row's start is not this row's end.
_BREAK = 3


class Pool:
    """The sessions in which a row may lie."""

    def __init__(self, sessions: Sequence[Session]) -> None:
        self.sessions = sessions
        spans = [(*span_s, at) for at, each in enumerate(sessions) for span_s in each.stretches_s]
        self._start_s, self._end_s, owner = np.array(spans, float).reshape(-1, 3).T
        self._owner = owner.astype(int)

    @property
    def span_s(self) -> Span | None:
        """None if no session carries a time."""
        return (self._start_s.min(), self._end_s.max()) if len(self._owner) else None

    @property
    def days(self) -> list[date]:
        """The dates that a log of these sessions can bear, in any zone."""
        spans = zip(self._start_s / _DAY_S - 1, self._end_s / _DAY_S + 1, strict=True)
        numbers = {n for a, b in spans for n in range(floor(a), ceil(min(b, a + _MOST_DAYS)))}
        return [date(1970, 1, 1) + timedelta(days=n) for n in sorted(numbers) if 0 < n < 80_000]

    def shares(self, span_s: Span, offsets_s: NDArray[np.float64]) -> NDArray[np.float64]:
        """How much of a span was recorded, at each offset. Logs round times outwards."""
        near = (self._start_s < span_s[1] + _DAY_S) & (span_s[0] - _DAY_S < self._end_s)
        start_s, end_s = self._start_s[near], self._end_s[near]
        first_s, last_s = (each - offsets_s[:, None] for each in span_s)
        inside_s = np.maximum(np.minimum(end_s, last_s) - np.maximum(start_s, first_s), 0)
        whole_s = span_s[1] - span_s[0]
        touched_s = np.clip((inside_s > 0) @ (end_s - start_s), whole_s / 2, whole_s)
        return np.asarray(np.minimum(inside_s.sum(axis=1) / touched_s, 1))

    def during(self, span_s: Span) -> list[Session]:
        """Those that hold the span, less any that only a slip of the log reaches into."""
        inside_s = np.minimum(self._end_s, span_s[1]) - np.maximum(self._start_s, span_s[0])
        held_s = np.bincount(self._owner, np.maximum(inside_s, 0))
        whole_s = np.bincount(self._owner, self._end_s - self._start_s)
        counts = (held_s > 0) & ((2 * held_s >= held_s.max()) | (2 * held_s >= whole_s))
        return [self.sessions[at] for at in np.flatnonzero(counts).tolist()]


@dataclass(frozen=True)
class Cut:
    """A row's span in UTC, or the sentence that says why it has none."""

    span_s: Span | None = None
    fault: str = ""
    #: No reading of the row's times meets the recording, as when the recorder's clock is false.
    misses: bool = False


def has_span(row: Row) -> bool:
    """Whether the row says when it began and ended."""
    return bool(row.end or (row.open_times and row.open_times.end))


def length_s(row: Row) -> float:
    """How long the row lasted; 0 if it does not say."""
    if (times := row.open_times) and times.end:
        return (times.end - times.start).total_seconds()
    return (row.end - row.start).total_seconds() if row.start and row.end else 0.0


def usual_step_s(rows: Sequence[Row]) -> float:
    """From one row's start to the next; infinite where there is no next."""
    return median(_steps_s(rows).values() or [inf])


def until_the_next(rows: Sequence[Row]) -> list[Row]:
    """One instrument's rows, in which a row with only a start lasts until the next begins."""
    steps_s, usual_s = _steps_s(rows), usual_step_s(rows)
    if not steps_s:
        return list(rows)

    def closed(row: Row) -> Row:
        if has_span(row) or row.time_fault or (start := _start_s(row)) is None:
            return row
        step_s = steps_s.get(start, usual_s)
        length = timedelta(seconds=step_s if step_s <= _BREAK * usual_s else usual_s)
        times = row.open_times and replace(row.open_times, end=row.open_times.start + length)
        note = f"It has no `end`, and was taken to last {length / timedelta(minutes=1):.0f} min."
        end = row.start and row.start + length
        return replace(row, end=end, open_times=times, notes=(*row.notes, note))

    return list(map(closed, rows))


def find_cuts(rows: Sequence[Row], pools: Sequence[Pool]) -> tuple[list[Cut], float]:
    """The cut of each row, which must have a span, and how far the log's clock is ahead."""
    readings = [_readings(row, pool) for row, pool in zip(rows, pools, strict=True)]
    shares = [
        np.array([pool.shares(s, _OFFSETS_S * row.unzoned) for s in own]).reshape(
            -1, len(OFFSETS_S)
        )
        for row, pool, own in zip(rows, pools, readings, strict=True)
    ]
    best = np.array([own.max(axis=0, initial=0) for own in shares]).reshape(-1, len(OFFSETS_S))
    voters = np.array([row.unzoned for row in rows], bool) & (best >= _FITS).any(axis=1)
    dateless = all(row.open_times and not row.open_times.days for row in rows)
    offsets_s = _offsets(best[voters], dateless)
    offset_s = offsets_s[0] if len(offsets_s) == 1 else 0.0
    cuts = []
    for row, pool, own, share, votes in zip(rows, pools, readings, shares, voters, strict=True):
        recorded = f"The recording runs from {span_text(*pool.span_s or (0, 0))}."
        if row.unzoned and len(offsets_s) != 1:
            why = f"The log's times state no zone, and {which_fit(offsets_s)}."
            cuts.append(Cut(fault=f"{why} {recorded} {ASK_FOR_ZONE}", misses=not votes))
        else:
            shift_s = offset_s * row.unzoned
            spans_s = [(start_s - shift_s, end_s - shift_s) for start_s, end_s in own]
            cuts.append(_cut(spans_s, share[:, OFFSETS_S.index(offset_s)], recorded))
    return cuts, offset_s


def cut_row(row: Row, span_s: Span) -> Row:
    """The row with its times settled."""
    start, end = (datetime.fromtimestamp(each, UTC) for each in span_s)
    return replace(row, start=start, end=end, unzoned=False, open_times=None)


def _start_s(row: Row) -> float | None:
    if times := row.open_times:
        return times.start.total_seconds() + sum(_DAY_S * d.toordinal() for d in times.days[:1])
    return row.start.timestamp() if row.start else None


def _steps_s(rows: Sequence[Row]) -> dict[float, float]:
    starts_s = sorted({start for row in rows if (start := _start_s(row)) is not None})
    return {first: second - first for first, second in pairwise(starts_s)}


def _readings(row: Row, pool: Pool) -> list[Span]:
    """Several, where the log leaves the date open."""
    times = row.open_times
    spans = [times.on(day) for day in times.days or pool.days] if times else [(row.start, row.end)]
    return [(start.timestamp(), end.timestamp()) for start, end in spans if start and end]


def _offsets(shares: NDArray[np.float64], dateless: bool) -> list[float]:
    """`shares` has a row for each row of the log, and a column for each offset."""
    counts = dict(zip(OFFSETS_S, (shares >= _FITS).sum(axis=0).tolist(), strict=True))
    if dateless:  # With no date, UTC+14 is UTC-10.
        counts = {offset_s: count for offset_s, count in counts.items() if offset_s < _DAY_S / 2}
    found = fitting_offsets(counts, len(shares))
    means = {offset_s: shares[:, OFFSETS_S.index(offset_s)].mean() for offset_s in found}
    if len({counts[offset_s] for offset_s in found}) > 1:
        return found
    return [offset_s for offset_s in found if means[offset_s] > max(means.values()) - _CLEARLY_MORE]


def _cut(spans_s: list[Span], shares: NDArray[np.float64], recorded: str) -> Cut:
    fitting = np.flatnonzero(shares >= min(_FITS, shares.max(initial=0) or 1))
    if len(fitting) > 1:
        return Cut(fault=f"Its times fit several days. {recorded} Write the date as 2024-03-25.")
    if not len(fitting):
        when = f"from {span_text(*spans_s[0])}" if len(spans_s) == 1 else "at its times"
        fault = f"Nothing was recorded {when}. {recorded} Check its times and their zone."
        return Cut(fault=fault, misses=True)
    return Cut(spans_s[fitting[0]], misses=bool(shares[fitting[0]] < _FITS))
