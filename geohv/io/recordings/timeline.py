"""Lay one channel's segments on the recording's sample count, and settle their overlaps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.io.recordings.segments import Segment

#: Samples of one channel that are in memory together: about three hours at 100 Hz.
PIECE_SAMPLES = 2**20

#: A segment that starts within this many samples of the last one's end continues it.
JOIN_SAMPLES = 0.5

Interval = tuple[int, int]


@dataclass(frozen=True)
class Span:
    """The part of a segment that is used, counted in samples from the timeline's zero."""

    segment: Segment
    #: Where the segment's first sample falls.
    origin: int
    first: int
    last: int

    def read(self, first: int, last: int) -> NDArray[Any]:
        """Its samples from `first` up to `last`, in the unit that all channels share."""
        samples = self.segment.read(first - self.origin, last - self.origin)
        if self.segment.gain == 1:
            return samples
        with np.errstate(all="ignore"):
            return np.asarray(np.multiply(samples, self.segment.gain, dtype=np.float64))


class Clock:
    """Turns times into sample numbers as the vertical channel counted them.

    A recorder's clock drifts against its nominal rate. Were a horizontal placed by time
    alone after a gap, it would slip against a vertical that had no gap.
    """

    def __init__(self, rate_hz: float, zero_s: float, vertical: Sequence[Span] = ()) -> None:
        self.rate_hz = rate_hz
        knots = {zero_s: 0}
        for span in vertical:
            knots[span.segment.start_s] = span.origin
            knots[span.segment.end_s] = span.origin + span.segment.count
        self._zero_s = zero_s
        self._times_s = np.array(sorted(knots))
        self._slips = np.array([knots[t] - (t - zero_s) * rate_hz for t in sorted(knots)])

    def sample_at(self, time_s: float) -> int:
        """The number of the sample nearest to a time."""
        slip = float(np.interp(time_s, self._times_s, self._slips))
        return round((time_s - self._zero_s) * self.rate_hz + slip)


def place(segments: Sequence[Segment], clock: Clock, *, leads: bool = False) -> list[Span]:
    """One span for each segment, in time order. They may still overlap.

    The channel that `leads` measures each gap from its own last sample, and sets the clock.
    """
    spans: list[Span] = []
    latest: Span | None = None
    for segment in sorted(segments, key=lambda segment: (segment.start_s, -segment.count)):
        origin = clock.sample_at(segment.start_s)
        if latest is not None:
            before = latest.segment
            step = (segment.start_s - before.end_s) * clock.rate_hz
            slack = abs(before.rate_hz / clock.rate_hz - 1) * before.count
            if abs(step) <= JOIN_SAMPLES + slack:
                origin = latest.last
            elif step < 0:
                share = (segment.start_s - before.start_s) / (before.end_s - before.start_s)
                origin = latest.origin + round(share * before.count)
            else:
                origin = max(latest.last + round(step) if leads else origin, latest.last + 1)
        spans.append(Span(segment, origin, origin, origin + segment.count))
        if latest is None or spans[-1].last > latest.last:
            latest = spans[-1]
    return spans


def settle_overlaps(spans: Sequence[Span]) -> tuple[list[Span], list[Interval]]:
    """Spans that no longer overlap, and the intervals in which the overlapping ones disagreed."""
    kept: list[Span] = []
    conflicts: list[Interval] = []
    for span in sorted(spans, key=lambda span: span.first):
        for earlier in reversed(kept):
            if earlier.last <= span.first:
                break
            first, last = max(earlier.first, span.first), min(earlier.last, span.last)
            if first < last and not _agree(earlier, span, first, last):
                conflicts.append((first, last))
        first = max(span.first, kept[-1].last) if kept else span.first
        if first < span.last:
            kept.append(replace(span, first=first))
    return kept, joined(conflicts)


def _agree(one: Span, other: Span, first: int, last: int) -> bool:
    parts = ((at, min(at + PIECE_SAMPLES, last)) for at in range(first, last, PIECE_SAMPLES))
    return all(np.array_equal(one.read(*p), other.read(*p), equal_nan=True) for p in parts)


def joined(intervals: Sequence[Interval]) -> list[Interval]:
    """The union of intervals, in order.

    >>> joined([(5, 9), (0, 2), (2, 4)])
    [(0, 4), (5, 9)]
    """
    union: list[Interval] = []
    for first, last in sorted(intervals):
        if union and first <= union[-1][1]:
            union[-1] = (union[-1][0], max(last, union[-1][1]))
        else:
            union.append((first, last))
    return union


def shared(covers: Sequence[Sequence[Interval]], holes: Sequence[Interval]) -> list[Interval]:
    """Intervals that lie in every cover and in no hole.

    >>> shared([[(0, 10)], [(2, 6), (6, 12)]], holes=[(4, 5)])
    [(2, 4), (5, 10)]
    """
    steps: dict[int, int] = {}
    for weight, intervals in [*((1, cover) for cover in covers), (-1, holes)]:
        for first, last in joined(intervals):
            steps[first] = steps.get(first, 0) + weight
            steps[last] = steps.get(last, 0) - weight
    edges = sorted(steps)
    depths = np.cumsum([steps[edge] for edge in edges])
    return joined([(edges[i], edges[i + 1]) for i in np.flatnonzero(depths == len(covers))])
