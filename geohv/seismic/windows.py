"""Cutting a recording into windows that never span a gap."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from geohv.seismic.recording import Piece

# Windows are handled this many samples at a time, which bounds memory whatever the duration.
_BLOCK_SAMPLES = 400_000


def stretches(pieces: Iterable[Piece], length: int, step: int) -> Iterator[Piece]:
    """Regroup pieces into gap-free stretches that each hold a whole number of windows.

    The result depends on where the gaps are, and not on how the files were divided.
    """
    per_block = max(_BLOCK_SAMPLES // length, 1)
    block_samples = (per_block - 1) * step + length
    held: list[NDArray[Any]] = []
    offset = count = 0
    for piece in pieces:
        if piece.offset != offset + count:
            yield from _remainder(held, offset, length, step)
            held, offset, count = [], piece.offset, 0
        held.append(piece.samples)
        count += piece.samples.shape[1]
        while count >= block_samples:
            samples = _joined(held)
            yield Piece(offset, samples[:, :block_samples])
            held = [samples[:, per_block * step :]]
            offset, count = offset + per_block * step, count - per_block * step
    yield from _remainder(held, offset, length, step)


def _joined(held: list[NDArray[Any]]) -> NDArray[Any]:
    return held[0] if len(held) == 1 else np.concatenate(held, axis=1)


def _remainder(held: list[NDArray[Any]], offset: int, length: int, step: int) -> Iterator[Piece]:
    count = sum(samples.shape[1] for samples in held)
    if count >= length:
        yield Piece(offset, _joined(held)[:, : count - (count - length) % step])


def cut(samples: NDArray[Any], length: int, step: int) -> NDArray[Any]:
    """A view of (channels, samples) as (channels, windows, length).

    >>> cut(np.arange(7)[None], 3, 2)[0].tolist()
    [[0, 1, 2], [2, 3, 4], [4, 5, 6]]
    """
    return sliding_window_view(samples, length, axis=-1)[:, ::step]


def detrended(windows: NDArray[np.float32]) -> NDArray[np.float32]:
    """A copy with the least-squares line taken from each window."""
    basis = _line_basis(windows.shape[-1])
    rows = windows.reshape(-1, windows.shape[-1])
    trend = (rows @ basis.T) @ basis
    return np.subtract(rows, trend, out=trend).reshape(windows.shape)


@lru_cache(maxsize=8)
def _line_basis(length: int) -> NDArray[np.float32]:
    basis = np.stack([np.ones(length), np.linspace(-1, 1, length)])
    return np.asarray(basis / np.linalg.norm(basis, axis=1, keepdims=True), np.float32)


@lru_cache(maxsize=8)
def tukey(length: int, taper: float) -> NDArray[np.float32]:
    """Cosine taper over `taper` / 2 of each end. (scipy.signal takes a second to import.)

    >>> tukey(9, 0.5).tolist()
    [0.0, 0.5, 1.0, 1.0, 1.0, 1.0, 1.0, 0.5, 0.0]
    """
    if taper == 0:
        return np.ones(length, np.float32)
    from_end = 1 - np.abs(np.linspace(-1, 1, length))
    return np.asarray(np.sin(np.minimum(from_end / taper, 1) * np.pi / 2) ** 2, np.float32)
