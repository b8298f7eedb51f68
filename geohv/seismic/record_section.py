"""One event at every station, filtered alike and on one clock, to be drawn at one scale."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import scipy.fft

from geohv.arrays import Floats
from geohv.seismic.events import Shaking, shared_span
from geohv.seismic.windows import tukey

# About the pixels across a panel. Each keeps its least and greatest sample.
_COLUMNS = 1200
_POLES = 4
_TAPER = 0.02


@dataclass(frozen=True)
class Trace:
    """One station's record. Rows of `motion` are vertical, north and east."""

    station: str
    #: From the start of the reference's record or, if the clocks do not agree, from its own.
    time_s: Floats
    motion: Floats
    on_the_clock: bool
    oriented: bool


@dataclass(frozen=True)
class RecordSection:
    """The reference's trace comes first."""

    event: str
    band_hz: tuple[float, float]
    traces: tuple[Trace, ...]


def record_section(
    event: str, shakings: Mapping[str, Shaking], reference: str, band_hz: tuple[float, float]
) -> RecordSection:
    """From the records of one event, by station."""
    base, traces = shakings[reference], []
    for station in sorted(shakings, key=lambda name: name != reference):
        one, offset_s = shakings[station], None
        if one.start and base.start and shared_span(one, base):
            offset_s = (one.start - base.start).total_seconds()
        sample, motion = _thinned(_band_passed(one, band_hz))
        time_s = (offset_s or 0) + sample / one.rate_hz
        timed = offset_s is not None or station == reference
        traces.append(Trace(station, time_s, motion, timed, one.oriented))
    return RecordSection(event, band_hz, tuple(traces))


def _band_passed(shaking: Shaking, band_hz: tuple[float, float]) -> Floats:
    """With the gain of a Butterworth filter, and no shift of phase."""
    count = shaking.samples.shape[1]
    centred = shaking.samples - shaking.samples.mean(axis=1, keepdims=True)
    size = scipy.fft.next_fast_len(2 * count, real=True)
    f_hz = np.maximum(scipy.fft.rfftfreq(size, 1 / shaking.rate_hz), 1e-9)
    stop = (1 + (band_hz[0] / f_hz) ** (2 * _POLES)) * (1 + (f_hz / band_hz[1]) ** (2 * _POLES))
    spectra = scipy.fft.rfft(centred * tukey(count, _TAPER), size) / np.sqrt(stop)
    return np.asarray(scipy.fft.irfft(spectra, size)[:, :count])


def _thinned(motion: Floats) -> tuple[Floats, Floats]:
    """Sample numbers and values that draw as the whole record would, with every extreme."""
    count = motion.shape[1]
    if count <= 2 * _COLUMNS:
        return np.arange(count, dtype=np.float64), motion
    first = np.arange(_COLUMNS) * count // _COLUMNS
    ends = [extreme.reduceat(motion, first, axis=1) for extreme in (np.minimum, np.maximum)]
    return np.repeat(first, 2).astype(np.float64), np.stack(ends, axis=2).reshape(3, -1)
