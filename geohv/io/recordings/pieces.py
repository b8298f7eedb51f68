"""Decode three aligned channels a piece at a time."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.io.recordings.timeline import PIECE_SAMPLES, Interval, Span
from geohv.seismic.recording import Piece


def read_pieces(
    channels: Sequence[Sequence[Span]], intervals: Sequence[Interval], turn: NDArray[Any] | None
) -> Iterator[Piece]:
    """The samples of `intervals`, which all channels cover. Offset 0 is the first of them."""
    zero = intervals[0][0]
    for start, stop in intervals:
        for first in range(start, stop, PIECE_SAMPLES):
            samples = _gathered(channels, first, min(first + PIECE_SAMPLES, stop))
            for begin, end in _finite_intervals(samples):
                part = samples[:, begin:end]
                yield Piece(first - zero + begin, part if turn is None else turn @ part)


def _gathered(channels: Sequence[Sequence[Span]], first: int, last: int) -> NDArray[Any]:
    samples = np.empty(0)
    for row, spans in enumerate(channels):
        index = bisect_right(spans, first, key=lambda span: span.last)
        while index < len(spans) and spans[index].first < last:
            begin, end = max(first, spans[index].first), min(last, spans[index].last)
            part = spans[index].read(begin, end)
            # Narrower integers would overflow in a difference.
            kind = np.int32 if part.itemsize < 4 and part.dtype.kind != "f" else part.dtype.type
            with np.errstate(invalid="ignore"):
                if not samples.size:
                    samples = np.empty((len(channels), last - first), kind)
                samples = samples.astype(np.result_type(samples, kind), copy=False)
                samples[row, begin - first : end - first] = part
            del part  # so that the next one can have its memory
            index += 1
    return samples


def _finite_intervals(samples: NDArray[Any]) -> list[Interval]:
    if samples.dtype.kind != "f" or (finite := np.isfinite(samples)).all():
        return [(0, samples.shape[1])]
    edges = np.flatnonzero(np.diff(finite.all(axis=0), prepend=False, append=False))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))
