"""Spectra of a recording's windows, a block of windows at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from geohv.errors import RecordingError
from geohv.seismic.recording import Recording, to_north_east
from geohv.seismic.response import matched
from geohv.seismic.smoothing import Smoother, smoother
from geohv.seismic.transients import short_term_averages, sta_lta_excess
from geohv.seismic.windows import cut, detrended, stretches, tukey
from geohv.settings.hv import Horizontal, HvSettings

#: Stands in for an amplitude of zero, so that a silent window has a logarithm.
TINY = np.float32(1e-20)

_MIN_WINDOW_SAMPLES = 16
# This many samples a channel stay in the processor's cache from one step to the next.
_BATCH_SAMPLES = 24_000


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
    prepare: "_Preparation"
    length: int
    step: int
    #: (3, windows, smooth.bins), after detrending and tapering.
    spectra: NDArray[np.complex64]
    smooth: Smoother
    #: (windows, frequencies): smoothed amplitude of the vertical, never zero.
    vertical: NDArray[np.float32]
    #: Over 1 in a window that passes the STA/LTA limits; the more, the worse.
    sta_lta_excess: NDArray[np.float32]

    @cached_property
    def samples(self) -> NDArray[np.float32]:
        """(3, samples), turned to north. Window i is ``[:, i * step : i * step + length]``."""
        return self.prepare(self.recorded)


@dataclass(frozen=True)
class _Preparation:
    """Brings samples near 1, where single precision loses nothing, to one response and north."""

    level: NDArray[Any]
    scale: float
    recording: Recording

    def __call__(self, recorded: NDArray[Any]) -> NDArray[np.float32]:
        level = self.level.reshape(3, *[1] * (recorded.ndim - 1))
        if level.dtype == np.int32:
            samples = (recorded - level).astype(np.float32)
            samples *= np.float32(self.scale or 1)
        else:
            samples = ((recorded - level) * (self.scale or 1)).astype(np.float32)
        if responses := self.recording.responses:
            samples = matched(samples, responses, self.recording.rate_hz)
        if (bearings_deg := self.recording.bearings_deg or (0.0, 90.0)) != (0.0, 90.0):
            samples[1:] = to_north_east(samples[1:], bearings_deg)
        return np.asarray(samples)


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
        prepare = _preparation(stretch.samples, scale, recording)
        scale = prepare.scale
        windows = cut(stretch.samples, length, step)
        spectra = np.empty((3, windows.shape[1], smooth.bins), np.complex64)
        sta = []
        at_once = max(_BATCH_SAMPLES // length, 1)
        for first in range(0, windows.shape[1], at_once):
            batch = detrended(prepare(windows[:, first : first + at_once]))
            sta.append(short_term_averages(batch, rate_hz, settings))
            batch *= tukey(length, settings.taper)
            spectra[:, first : first + at_once] = scipy.fft.rfft(batch)[..., : smooth.bins]
        yield WindowBlock(
            rate_hz=recording.rate_hz,
            start_s=(stretch.offset + step * np.arange(windows.shape[1])) / recording.rate_hz,
            recorded=stretch.samples,
            prepare=prepare,
            length=length,
            step=step,
            spectra=spectra,
            smooth=smooth,
            vertical=np.maximum(smooth(np.abs(spectra[0])), TINY),
            sta_lta_excess=sta_lta_excess(np.concatenate(sta, axis=1), settings),
        )


def _preparation(recorded: NDArray[Any], scale: float, recording: Recording) -> _Preparation:
    """A `scale` of 0 is yet to be chosen."""
    probe = recorded[:, :: max(recorded.shape[1] // 500, 1)].astype(float)
    level = probe.mean(axis=1)
    spread = float(np.abs(probe - level[:, None]).mean())
    if not scale and 0 < spread < np.inf:
        # A power of two changes no digit.
        scale = 2.0 ** -round(np.log2(spread))
    cannot_overflow = recorded.dtype == np.int32 and np.abs(probe).max() < 2**29
    return _Preparation(level.astype(np.int32) if cannot_overflow else level, scale, recording)


def combine_horizontals(
    north: NDArray[np.floating], east: NDArray[np.floating], how: Horizontal
) -> NDArray[np.floating]:
    """One horizontal amplitude from two.

    >>> float(combine_horizontals(np.array(3.0), np.array(4.0), "vector"))
    5.0
    """
    match how:
        case "quadratic":
            combined = np.sqrt((north * north + east * east) / 2)
        case "vector":
            combined = np.sqrt(north * north + east * east)
        case "geometric":
            combined = np.sqrt(north * east)
        case "arithmetic":
            combined = (north + east) / 2
        case "maximum":
            combined = np.maximum(north, east)
    return np.asarray(combined)
