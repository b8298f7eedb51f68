"""A recording at a glance: its three traces and spectra, small enough to keep for review."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.seismic.spectra import TINY, WindowBlock

_MOST_WINDOWS_SHOWN = 200
# About one to a pixel.
_COLUMNS = 600
# Smoothed spectra need no more.
_SPECTRUM_POINTS = 128


@dataclass(frozen=True)
class Glance:
    """For the eye only: no result depends on it."""

    #: The file's names for the traces, which lie on the sensor's own axes.
    channels: tuple[str, str, str]
    #: (6, columns) from the first sample to the last window's end: each channel's least and
    #: greatest, NaN in a gap. The liveliest channel usually reaches 1.
    traces: NDArray[np.float16]
    #: (3, shown windows, some frequencies): vertical, north and east, from an arbitrary level.
    spectra_db: NDArray[np.float16]
    #: The spectra are at every so many of the curve's frequencies.
    stride: int


def shown_windows(count: int) -> NDArray[np.intp]:
    """The windows whose own curves are kept for review: all, or some spread evenly.

    >>> shown_windows(3).tolist()
    [0, 1, 2]
    """
    return np.linspace(0, count - 1, min(count, _MOST_WINDOWS_SHOWN)).round().astype(np.intp)


class Glancer:
    """Gathers a `Glance` from the blocks as they pass."""

    def __init__(self) -> None:
        self._times_s: list[NDArray[np.float64]] = []
        self._extremes: list[NDArray[np.float64]] = []
        self._spectra_db: list[NDArray[np.float16]] = []
        self._stride = 1

    def add(self, block: WindowBlock, north: NDArray[Any], east: NDArray[Any]) -> None:
        """`north` and `east` are the amplitudes of the block's horizontal spectra."""
        self._stride = max(len(block.smooth.frequency_hz) // _SPECTRUM_POINTS, 1)
        smoothed = np.stack([block.vertical, block.smooth(north), block.smooth(east)])
        amplitude = np.maximum(smoothed[..., :: self._stride], TINY)
        self._spectra_db.append((20 * np.log10(amplitude)).astype(np.float16))
        # The nth block is at most an nth of the recording, so it needs no more columns than this.
        columns = 2 * _COLUMNS // (len(self._extremes) + 1) + 1
        samples = block.recorded
        firsts = np.arange(0, samples.shape[1], max(samples.shape[1] // columns, 1))
        ends = [limit.reduceat(samples, firsts, axis=1) for limit in (np.minimum, np.maximum)]
        extremes = np.stack(ends, axis=1).astype(float)
        self._extremes.append(extremes - _drift(extremes, firsts, block.length)[:, None])
        self._times_s.append(block.start_s[0] + firsts / block.rate_hz)

    def glance(self, channels: tuple[str, str, str], duration_s: float) -> Glance:
        """Once all blocks have passed."""
        extremes, times_s = np.concatenate(self._extremes, axis=2), np.concatenate(self._times_s)
        count = min(_COLUMNS, len(times_s))
        column = np.minimum(times_s / duration_s * count + 1e-6, count - 1).astype(int)
        filled, firsts = np.unique(column, return_index=True)
        traces = np.full((3, 2, count), np.nan)
        traces[:, 0, filled] = np.minimum.reduceat(extremes[:, 0], firsts, axis=1)
        traces[:, 1, filled] = np.maximum.reduceat(extremes[:, 1], firsts, axis=1)
        # One scale for all three, so that a weak channel looks weak.
        reach = (traces[:, 1, filled] - traces[:, 0, filled]) / 2
        usual = np.median(reach, axis=1).max() or reach.max() or 1.0
        traces = np.clip(traces / usual, -1e4, 1e4).reshape(6, count)
        spectra_db = np.concatenate(self._spectra_db, axis=1)
        shown = spectra_db[:, shown_windows(spectra_db.shape[1])]
        return Glance(channels, traces.astype(np.float16), shown, self._stride)


def _drift(extremes: NDArray[np.float64], firsts: NDArray[Any], length: int) -> NDArray[np.float64]:
    """The level around which each channel swings, followed from window to window."""
    _, starts, counts = np.unique(firsts // length, return_index=True, return_counts=True)
    levels = np.add.reduceat(extremes.mean(axis=1), starts, axis=1) / counts
    middles = np.add.reduceat(firsts, starts) / counts
    return np.array([np.interp(firsts, middles, level) for level in levels])
