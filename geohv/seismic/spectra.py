"""Spectra of a recording's windows, a block of windows at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from geohv.errors import RecordingError
from geohv.seismic.recording import Recording, to_north_east
from geohv.seismic.smoothing import Smoother, smoother
from geohv.seismic.transients import sta_lta_excess
from geohv.seismic.windows import cut, detrended, stretches, tukey
from geohv.settings.hv import Horizontal, HvSettings

#: Stands in for an amplitude of zero, so that a silent window has a logarithm.
TINY = np.float32(1e-20)

_MIN_WINDOW_SAMPLES = 16


@dataclass(frozen=True)
class WindowBlock:
    """Consecutive windows from one gap-free stretch. Channels are vertical, north, east.

    Where the sensor's bearings are unknown, its two horizontals stand in for north and east.
    Amplitudes are in an arbitrary unit that all blocks of a recording share.
    """

    rate_hz: float
    #: Of each window, from the start of the recording.
    start_s: NDArray[np.float64]
    #: (3, samples): the stretch as it was recorded, not rotated or scaled.
    recorded: NDArray[Any]
    #: (3, samples): the same less its offset and turned to north. Window i is
    #: ``samples[:, i * step : i * step + length]``.
    samples: NDArray[np.float32]
    length: int
    step: int
    #: (3, windows, smooth.bins), after detrending and tapering.
    spectra: NDArray[np.complex64]
    smooth: Smoother
    #: (windows, frequencies): smoothed amplitude of the vertical, never zero.
    vertical: NDArray[np.float32]
    #: Over 1 in a window that passes the STA/LTA limits; the more, the worse.
    sta_lta_excess: NDArray[np.float32]


def window_blocks(recording: Recording, settings: HvSettings) -> Iterator[WindowBlock]:
    """Detrend, taper and transform every window of a recording."""
    # Clocks that differ by parts per million then share one smoothing matrix.
    rate_hz = float(f"{recording.rate_hz:.5g}")
    length = round(settings.window * rate_hz)
    if length < _MIN_WINDOW_SAMPLES:
        raise RecordingError(
            f"A window of {settings.window:g} s holds only {length} samples at {rate_hz:g} a "
            "second. Check `rate`, or lengthen `hv.window`."
        )
    step = max(round(length * (1 - settings.overlap)), 1)
    smooth = smoother(settings, length, rate_hz)
    scale = 0.0
    for stretch in stretches(recording.pieces(), length, step):
        samples, scale = _centred(stretch.samples, scale)
        if recording.bearings_deg not in (None, (0.0, 90.0)):
            samples[1:] = to_north_east(samples[1:], recording.bearings_deg or (0.0, 90.0))
        windows = detrended(cut(samples, length, step))
        excess = sta_lta_excess(windows, rate_hz, settings)
        windows *= tukey(length, settings.taper)
        spectra = np.ascontiguousarray(scipy.fft.rfft(windows)[..., : smooth.bins])
        yield WindowBlock(
            rate_hz=recording.rate_hz,
            start_s=(stretch.offset + step * np.arange(windows.shape[1])) / recording.rate_hz,
            recorded=stretch.samples,
            samples=samples,
            length=length,
            step=step,
            spectra=spectra,
            smooth=smooth,
            vertical=np.maximum(smooth(np.abs(spectra[0])), TINY),
            sta_lta_excess=excess,
        )


def _centred(recorded: NDArray[Any], scale: float) -> tuple[NDArray[np.float32], float]:
    """Samples near 1 and about 0, where single precision loses nothing, and the scale used.

    A `scale` of 0 is yet to be chosen.
    """
    probe = recorded[:, :: max(recorded.shape[1] // 500, 1)].astype(float)
    level = probe.mean(axis=1, keepdims=True)
    spread = float(np.abs(probe - level).mean())
    if not scale and 0 < spread < np.inf:
        # A power of two changes no digit.
        scale = 2.0 ** -round(np.log2(spread))
    samples = np.empty(recorded.shape, np.float32)
    if recorded.dtype == np.int32 and np.abs(probe).max() < 2**29:
        np.subtract(recorded, level.astype(np.int32), out=samples, casting="unsafe")
        samples *= np.float32(scale or 1)
    else:
        np.multiply(recorded - level, scale or 1, out=samples, casting="unsafe")
    return samples, scale


def combine_horizontals(
    north: NDArray[np.floating], east: NDArray[np.floating], how: Horizontal
) -> NDArray[np.floating]:
    """One horizontal amplitude from two.

    >>> float(combine_horizontals(np.array(3.0), np.array(4.0), "vector"))
    5.0
    """
    match how:
        case "quadratic":
            return np.sqrt((north * north + east * east) / 2)
        case "vector":
            return np.sqrt(north * north + east * east)
        case "geometric":
            return np.sqrt(north * east)
        case "arithmetic":
            return (north + east) / 2
        case "maximum":
            return np.maximum(north, east)
