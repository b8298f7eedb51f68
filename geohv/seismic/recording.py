"""A three-component recording, whatever file it came from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geohv.seismic.response import Response


@dataclass(frozen=True)
class Piece:
    """Gap-free samples of all three channels.

    `samples` has the shape (3, n): vertical, then the sensor's two horizontals, not rotated,
    in any real type and in one unit. `offset` counts samples from the start of the recording.
    A piece that begins where the last one ended continues it; otherwise a gap lies between.
    """

    offset: int
    samples: NDArray[Any]


@dataclass(frozen=True)
class Recording:
    """Samples that are read piece by piece, so that days of them never sit in memory."""

    rate_hz: float
    #: Yields the pieces in time order, without overlap, anew on each call.
    pieces: Callable[[], Iterator[Piece]]
    #: True bearings of the two horizontals. None while unknown: then no azimuth is reported.
    bearings_deg: tuple[float, float] | None = (0.0, 90.0)
    #: The file's own names for the three channels, for messages.
    channels: tuple[str, str, str] = ("Z", "N", "E")
    #: Time of offset 0, in UTC where the file says so. Always zone-aware.
    start: datetime | None = None
    #: Samples from offset 0 to the end by the files' headers, lost ones included.
    length: int | None = None
    #: What the user should know about how the files were read.
    notes: tuple[str, ...] = ()
    #: Of the three channels, where they differ and the samples still bear them.
    responses: tuple[Response, ...] | None = None
    #: The sensor's output falls away under this frequency.
    corner_hz: float | None = None
    #: Down a borehole, where a sensor turns as it is lowered.
    buried: bool = False

    @classmethod
    def from_arrays(
        cls, vertical: ArrayLike, north: ArrayLike, east: ArrayLike, rate_hz: float
    ) -> Self:
        """A recording with no gaps, from three arrays of one length."""
        piece = Piece(0, np.stack([np.asarray(vertical), np.asarray(north), np.asarray(east)]))
        return cls(rate_hz, lambda: iter([piece]))


def to_north_east(horizontals: NDArray[Any], bearings_deg: tuple[float, float]) -> NDArray[Any]:
    """Turn two horizontals (first axis; samples or complex spectra) to north and east.

    >>> to_north_east(np.array([[1.0], [0.0]]), (90.0, 180.0)).round(6).ravel() + 0
    array([0., 1.])
    """
    if bearings_deg == (0.0, 90.0):
        return horizontals
    bearings = np.radians(bearings_deg)
    # Solving, not transposing, also serves axes that are not quite at right angles.
    turn = np.linalg.inv(np.column_stack([np.cos(bearings), np.sin(bearings)]))
    precision = np.result_type(horizontals.real.dtype, np.float32)
    return np.tensordot(turn.astype(precision), horizontals, axes=1)
