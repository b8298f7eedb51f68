"""Machine or mode: how the level and the phase of a narrow band behave in time.

Ground that noise sets ringing forgets its phase and its level together, in a time that its damping
sets. A machine holds one or the other: its level while its speed wanders, or its phase while its
load changes. That is so however narrow the mode, and however wide the machine's line.

Frequencies are in FFT bins, and times in window lengths.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.seismic.windows import tukey

#: A `suspect` is probably a machine. Of an `unclear` line the recording is too short to say.
Origin = Literal["machine", "suspect", "unclear", "mode"]

#: No ground is taken to ring with less damping than this.
LEAST_DAMPING = 0.001

# Half-widths of the filters, as shares of their frequency. A faint tone shows in the narrowest,
# and one that wanders only in a filter that it never leaves.
_FILTERS = (0.004, 0.015, 0.05, 0.18)
_LEAST_FILTER, _LEAST_REACH = 0.5, 12
# Motion has begun to forget its past once its correlation is under this.
_FORGOTTEN = 0.6
# Noise then differs in ln amplitude by the first (a median, weighted as in `_level_change`). The
# logarithm of a measure of it from n independent pairs scatters by the second over the root of n.
_NOISE_CHANGE, _CHANGE_SD = 0.24, 0.9
# The powers under which these shares of the energy lie differ by this much in noise, in logarithms.
_ENERGY_SHARES, _NOISE_HEADROOM, _HEADROOM_SD = (0.35, 0.85), 1.0, 1.3
# A level is held if it changes by less than this share of that, and by so many standard errors.
_HELD, _SURE_ERRORS, _LIKELY_ERRORS = 0.62, 3.5, 2.4
# Under this share it is held however few the pairs, unless the filter alone could make it so.
_STILL = 0.22
# A phase is held if this much correlation outlasts any ground, and this many times chance.
_COHERENT, _OVER_CHANCE = 0.2, 2.5
# Or if the correlation never falls under this.
_UNBROKEN = 0.8
# A filter holds all of a machine if it passes this share of what a wider one does.
_WHOLE = 0.85
# With a greater error, a machine in some noise would pass for a mode.
_MOST_ERROR_LN = 0.3


@dataclass(frozen=True)
class Behaviour:
    """What makes a line."""

    origin: Origin
    #: How far under and over the line's centre a machine's pitch goes.
    pitch: tuple[float, float] = (0.0, 0.0)


@dataclass(frozen=True)
class _Band:
    """What one filter shows."""

    reach: float
    #: Change of level over the time in which the phase is lost, as a share of what noise does.
    change: float
    error_ln: float
    holds_phase: bool
    energy: float
    pitch: tuple[float, float]

    def holds_level(self, errors: float) -> bool:
        least = _STILL if self.reach > _LEAST_FILTER else 0
        return bool(self.change < np.clip(np.exp(-errors * self.error_ln), least, _HELD))


def behaviour(
    spectra: NDArray[np.complex64],
    start: Floats,
    centre: int,
    width: float,
    room: float,
    taper: float,
) -> Behaviour:
    """Judge a line from one channel's spectra (windows, bins), taken at the times `start`.

    It is `width` wide, and has `room` to each side that no other known line takes.
    """
    reaches = sorted({max(min(share * centre, room), _LEAST_FILTER) for share in _FILTERS})
    bands = [_band(spectra, start, centre, reach, taper) for reach in reaches]
    steady = [band for band in bands if band.holds_level(_SURE_ERRORS)]
    if steady:
        most = max(band.energy for band in steady)
        whole = [band for band in steady if band.energy >= _WHOLE * most]
        return Behaviour("machine", min(whole, key=lambda band: band.change).pitch)
    # In a wider filter the phase that lasts may be a fainter neighbour's.
    if any(band.holds_phase for band in bands if band.reach <= max(2 * width, reaches[0])):
        return Behaviour("machine")
    if any(band.holds_level(_LIKELY_ERRORS) for band in bands if band.reach > _LEAST_FILTER):
        return Behaviour("suspect")
    matched = min(bands, key=lambda band: abs(np.log(band.reach / width)))
    return Behaviour("unclear" if matched.error_ln > _MOST_ERROR_LN else "mode")


def _band(
    spectra: NDArray[np.complex64], start: Floats, centre: int, reach: float, taper: float
) -> _Band:
    ring_down = 1 / (2 * np.pi * LEAST_DAMPING * centre)
    envelope, per_window = _envelope(spectra, start, centre, reach, taper, 2 * ring_down + 1)
    power = np.abs(envelope) ** 2
    known = int(np.count_nonzero(power))
    if known < _LEAST_REACH:
        return _Band(reach, 1.0, np.inf, False, 0.0, (0.0, 0.0))
    longest = max(min(round(ring_down * per_window), known // 3), 1)
    size = scipy.fft.next_fast_len(len(power) + 2 * longest)
    transforms = scipy.fft.fft([envelope, power, power > 0], size)
    products, powers, pairs = np.abs(scipy.fft.ifft(np.abs(transforms) ** 2)[:, : 2 * longest + 1])
    # What the products would sum to at each lag, if the motion never changed.
    whole = products[0] * pairs / max(known, 1)
    lost = np.flatnonzero(((products < _FORGOTTEN * whole) & (pairs > known / 10))[:longest])
    lag = int(lost[0]) if len(lost) else longest
    lasting, by_chance = np.sum(products[longest:] ** 2), 2 * lag * np.sum(powers[longest:])
    least = max(_COHERENT**2 * np.sum(whole[longest:] ** 2), _OVER_CHANCE**2 * by_chance)
    # A tone that never loses its phase has no independent stretches by which to measure chance.
    unbroken = np.all((products > _UNBROKEN * whole)[pairs > known / 10])
    holds_phase = lasting > least or (unbroken and 3 * longest >= ring_down * per_window)
    measures = _level_change(power, lag), _headroom(power, lag)
    change, error_ln = min(measures, key=lambda one: np.log(max(one[0], 1e-9)) / one[1])
    # The inverse transform leaves amplitudes in inverse proportion to the samples.
    energy = float(power.sum()) * per_window
    pitch = _pitch(envelope, per_window, reach)
    return _Band(reach, change, error_ln, bool(holds_phase), energy, pitch)


def _pitch(envelope: NDArray[np.complex128], per_window: int, reach: float) -> tuple[float, float]:
    """The range of the instantaneous frequency, less its rarest ends."""
    lag = max(int(per_window / (3 * reach)), 1)
    turns = envelope[lag:] * envelope[:-lag].conj()
    offset = np.angle(turns) * per_window / (2 * np.pi * lag)
    order = np.argsort(offset)
    passed = np.cumsum(np.abs(turns[order]) ** 2)
    low, high = offset[order[np.searchsorted(passed, passed[-1] * np.array([0.005, 0.995]))]]
    return float(low), float(high)


def _headroom(power: Floats, lag: int) -> tuple[float, float]:
    """How far the loud moments stand over the usual ones, as a share of that of noise; its error.

    A machine that runs in short bursts changes its level all the time, but always to one height.
    """
    ranked = np.sort(power[power > 0])
    energy = np.cumsum(ranked)
    usual, loud = ranked[np.searchsorted(energy, energy[-1] * np.array(_ENERGY_SHARES))]
    independent = energy[-1] ** 2 / np.sum(ranked**2) / lag
    return float(np.log(loud / usual) / _NOISE_HEADROOM), float(_HEADROOM_SD / np.sqrt(independent))


def _level_change(power: Floats, lag: int) -> tuple[float, float]:
    """The change over a lag as a share of that of noise, and the error of its logarithm.

    A pair counts by its quieter end, so the pauses of a machine do not count at all.
    """
    weight = np.minimum(power[:-lag], power[lag:])
    both = np.flatnonzero(weight)
    if not len(both):
        return 1.0, np.inf
    weight, change = weight[both], np.abs(np.log(power[both + lag] / power[both])) / 2
    order = np.argsort(change)
    median = change[order[np.searchsorted(np.cumsum(weight[order]), weight.sum() / 2)]]
    independent = weight.sum() ** 2 / np.sum(weight**2) / lag
    return float(median / _NOISE_CHANGE), float(_CHANGE_SD / np.sqrt(independent))


def _envelope(
    spectra: NDArray[np.complex64],
    start: Floats,
    centre: int,
    reach: float,
    taper: float,
    longest_gap: float,
) -> tuple[NDArray[np.complex128], int]:
    """The band's complex envelope on one time line, 0 where unknown; and its samples a window."""
    side = max(round(1.5 * reach), _LEAST_REACH)
    per_window = scipy.fft.next_fast_len(2 * side + 1)
    bins = np.arange(max(centre - side, 1), min(centre + side + 1, spectra.shape[1]))
    band = np.zeros((len(spectra), per_window), complex)
    band[:, (bins - centre) % per_window] = spectra[:, bins]
    pieces = (scipy.fft.ifft(band) * np.exp(-2j * np.pi * centre * start)[:, None]).ravel()
    first = np.cumsum(np.minimum(np.diff(start, prepend=start[0]), longest_gap)) * per_window
    at = (np.rint(first).astype(int)[:, None] + np.arange(per_window)).ravel()
    motion = np.bincount(at, pieces.real) + 1j * np.bincount(at, pieces.imag)
    tapers = np.bincount(at, np.tile(tukey(per_window + 1, taper)[:-1], len(spectra)))
    size = scipy.fft.next_fast_len(len(motion) + 2 * per_window)
    gain = np.exp(-0.5 * (scipy.fft.fftfreq(size, 1 / per_window) / reach) ** 4)
    # Filtering the tapers alike, and dividing by them, undoes the dips between the windows.
    passed, cover = scipy.fft.ifft(scipy.fft.fft([motion, tapers], size) * gain)[:, : len(motion)]
    known = cover.real > 0.6 * np.median(cover.real[tapers >= 0.9 * tapers.max()])
    return np.where(known, passed / np.where(known, cover.real, 1), 0), per_window
