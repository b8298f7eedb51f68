"""Machines: finding their spectral lines, and what the H/V curve would be without them."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from geohv.seismic.smoothing import Smoother
from geohv.seismic.spectra import TINY, combine_horizontals
from geohv.seismic.windows import tukey
from geohv.settings.hv import HvSettings

# Half-power width over frequency is twice the damping. Soil has 2 % damping or more.
_MAX_LINE_WIDTH = 0.03
# A line this few bins wide is as narrow as a window can show, whatever its true width.
_UNRESOLVED_BINS = 3
# Then it is a machine's if it keeps its phase from window to window, or its amplitude.
_MIN_COHERENCE = 0.6
_MAX_KURTOSIS = 1.3  # 1 for a sinusoid, 2 for noise
# Within one window, noise from a narrow peak can seem nearly as even, so this limit is tighter.
_MAX_DRIFT_KURTOSIS = 1.2
_MIN_WINDOWS_FOR_DRIFT = 5
# Or if its top stands as high over its flanks as that of a resonator with less damping than this.
_MAX_DAMPING = 0.012
_MIN_WINDOWS_FOR_DAMPING = 8
# At twice the distance a resonator's skirt has a quarter of the power, until it meets the noise.
_SKIRT_BEGINS, _SKIRT_ENDS = 2.5, 1.5
_MIN_POWER_RATIO = 4.0
_LOWEST_BIN = 8
_MOST_WINDOWS = 32


@dataclass(frozen=True)
class _Line:
    centre: int
    #: The bins that it fills under a Hann taper.
    low: int
    high: int
    #: Its amplitude over that of the noise around it.
    strength: float


def find_lines(
    spectra: NDArray[np.complex64],
    start_s: NDArray[np.float64],
    smooth: Smoother,
    settings: HvSettings,
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Frequencies of machine lines, the strongest first, and how much they raise ln H/V.

    `spectra` has the shape (3, windows, bins), and `start_s` says when each window began.
    """
    some = spectra[:, :: -(-spectra.shape[1] // _MOST_WINDOWS)]
    hann = _hann_amplitude(some, settings.taper)
    power = np.einsum("cwb,cwb->cb", hann, hann).astype(float)
    lines, windows = [], some.shape[1]
    for channels in (slice(0, 1), slice(1, 3)):
        total = power[channels].sum(axis=0)
        for line, width in _narrow_maxima(total, windows):
            narrow = width <= _MAX_LINE_WIDTH * line.centre
            if not narrow and width > _UNRESOLVED_BINS:
                if _drifting(some[channels], line):
                    lines.append(line)
            elif windows >= _MIN_WINDOWS_FOR_DAMPING and _barely_damped(total, line.centre):
                lines.append(_with_skirts(line, total))
            elif narrow or _undamped(spectra[channels], start_s, line.centre, settings.window):
                lines.append(line)
    if not lines:
        return np.empty(0), np.zeros(len(smooth.frequency_hz))
    amplitude = np.abs(some)
    with_lines = _mean_ln_hv(amplitude, smooth, settings)
    _erase(amplitude, hann, lines)
    centres = [line.centre for line in sorted(lines, key=lambda line: -line.strength)]
    return np.array(centres) * smooth.step_hz, with_lines - _mean_ln_hv(amplitude, smooth, settings)


def _hann_amplitude(spectra: NDArray[np.complex64], taper: float) -> NDArray[np.float32]:
    """Amplitudes under a further Hann taper, which leaks far less, at the same noise level."""
    tapered = spectra.copy()
    tapered[..., 1:-1] -= (spectra[..., :-2] + spectra[..., 2:]) * np.float32(0.5)
    window = tukey(1001, taper)
    gain = np.sqrt(np.mean(window**2) / np.mean((2 * window * tukey(1001, 1.0)) ** 2))
    amplitude: NDArray[np.float32] = np.abs(tapered)
    amplitude *= gain
    return amplitude


def _narrow_maxima(power: NDArray[np.float64], windows: int) -> list[tuple[_Line, int]]:
    """Maxima that stand far over their surroundings, with their half-power widths in bins."""
    if len(power) < 3 * _LOWEST_BIN:
        return []
    floor = _floor(power)
    # The mean of few windows is ragged, and its own spikes must not pass for lines.
    least = max(_MIN_POWER_RATIO, 1 + 8 / np.sqrt(windows) + 10 / windows)
    tops = (power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:])
    found = []
    for centre in (np.flatnonzero(tops & (power[1:-1] > least * floor[1:-1])) + 1).tolist():
        if _LOWEST_BIN <= centre < len(power) - 4 and floor[centre] > 0:
            left, right = _run_around(power > (power[centre] + floor[centre]) / 2, centre)
            low, high = _run_around(power > 2 * floor[centre], centre)
            # On a slope the run over the floor never ends on one side.
            reach = 3 * (right - left + 1) + int(np.log10(power[centre] / floor[centre]))
            low, high = max(low, centre - reach) - 1, min(high, centre + reach) + 1
            strength = float(np.sqrt(power[centre] / floor[centre]))
            found.append((_Line(centre, low, high, strength), right - left + 1))
    return found


def _floor(power: NDArray[np.float64]) -> NDArray[np.float64]:
    """Running median over 21 samples, taken further apart as lines may grow wider."""
    floor = np.empty_like(power)
    start, stride = 0, 1
    while start < len(power):
        stop = min(200 * stride, len(power))
        padded = np.pad(power, 10 * stride, mode="reflect")
        around = sliding_window_view(padded, 20 * stride + 1)[start:stop:stride, ::stride]
        floor[start:stop] = np.repeat(np.partition(around, 10)[:, 10], stride)[: stop - start]
        start, stride = stop, stride * 2
    return floor


def _run_around(inside: NDArray[np.bool_], centre: int) -> tuple[int, int]:
    low = high = centre
    while low > 0 and inside[low - 1]:
        low -= 1
    while high < len(inside) - 1 and inside[high + 1]:
        high += 1
    return low, high


def _barely_damped(power: NDArray[np.float64], centre: int) -> bool:
    """Whether a maximum is sharper than 1 / (distance² + half_width²) at the greatest damping."""
    half_width = _MAX_DAMPING * centre
    top = max(round(half_width), 1)
    distance = np.arange(3 * top + 1, 5 * top + 2)
    if distance[-1] > min(centre, len(power) - 1 - centre):
        return False
    flanks = (power[centre - distance] + power[centre + distance]).mean() / 2
    model_top = np.arctan((top + 0.5) / half_width) / (half_width * (top + 0.5))
    model_flanks = np.mean(1 / (distance**2 + half_width**2))
    return bool(power[centre - top : centre + top + 1].mean() * model_flanks > flanks * model_top)


def _with_skirts(line: _Line, power: NDArray[np.float64]) -> _Line:
    """Widen a line over the skirts that a shaken structure has, and a steady tone has not."""

    def fall(reach: int) -> float:
        sides = power[line.centre - reach : 0 : -1], power[line.centre + reach :]
        if min(map(len, sides)) < 2 * reach:
            return 0.0
        return float(min(s[: reach // 2].mean() / s[reach : 2 * reach].mean() for s in sides))

    reach = max(round(2 * _MAX_DAMPING * line.centre), _UNRESOLVED_BINS + 1)
    if fall(reach) < _SKIRT_BEGINS:
        return line
    while fall(reach) >= _SKIRT_ENDS:
        reach += reach // 2
    low, high = min(line.low, line.centre - reach), max(line.high, line.centre + reach)
    return replace(line, low=low, high=high)


def _undamped(
    spectra: NDArray[np.complex64], start_s: NDArray[np.float64], centre: int, window_s: float
) -> bool:
    """Whether the motion at one bin rings on for longer than any soil's."""
    band = spectra[..., centre - 3 : centre + 4].astype(complex)
    band = band[np.argmax(np.sum(np.abs(band[..., 3]) ** 2, axis=1))]
    if len(band) < 3:
        return False
    # The ends of the envelope are bent by the taper and by wrapping round.
    power = np.abs(np.fft.ifft(band, 16)[:, 3:14]) ** 2
    if np.mean(power**2) < _MAX_KURTOSIS * np.mean(power) ** 2:
        return True
    lag_s = start_s[None, :] - start_s[:, None]
    apart = lag_s > 0.99 * window_s
    if not apart.any():
        return False
    earlier, later = np.nonzero(apart & (lag_s < 1.001 * lag_s[apart].min()))
    turns = band[later, 3] * band[earlier, 3].conj()
    coherence = abs(np.exp(1j * np.angle(turns)).mean())
    return bool(coherence > max(_MIN_COHERENCE, 2.2 / np.sqrt(len(turns))))


def _drifting(spectra: NDArray[np.complex64], line: _Line) -> bool:
    """Whether a wide maximum is a tone that changes its pitch, and not its loudness."""
    band = spectra[..., max(line.low, 1) : line.high + 1].astype(complex)
    band = band[np.argmax(np.sum(np.abs(band) ** 2, axis=(1, 2)))]
    times = 2 * band.shape[-1]
    power = np.abs(np.fft.ifft(band, times)[:, times // 8 : -times // 8]) ** 2
    kurtosis = np.mean(power**2, axis=1) / np.maximum(np.mean(power, axis=1) ** 2, 1e-200)
    return bool(len(band) >= _MIN_WINDOWS_FOR_DRIFT and np.median(kurtosis) < _MAX_DRIFT_KURTOSIS)


def _erase(amplitude: NDArray[np.float32], hann: NDArray[np.float32], lines: list[_Line]) -> None:
    """Replace each line by the noise beside it, and its leakage by the Hann amplitudes."""
    bins = np.arange(amplitude.shape[-1])
    filled = np.zeros(len(bins), bool)
    for line in lines:
        # Under a short taper a line leaks strength / (pi k) into the bin k away.
        reach = int(min(line.strength, 80))
        leak = slice(max(line.low - reach, 0), line.high + reach + 1)
        amplitude[..., leak] = hann[..., leak]
        filled[max(line.low, 0) : line.high + 1] = True
    clear = bins[~filled & (bins > 0)]
    edges = np.flatnonzero(np.diff(filled, prepend=False, append=False)).reshape(-1, 2)
    for start, stop in edges:
        position = np.searchsorted(clear, start)
        sides = [clear[max(position - 3, 0) : position], clear[position : position + 3]]
        levels = [hann[..., side].mean(axis=-1, keepdims=True) for side in sides if len(side)]
        if levels:
            along = np.linspace(0, 1, stop - start + 2, dtype=np.float32)[1:-1]
            amplitude[..., start:stop] = levels[0] + (levels[-1] - levels[0]) * along


def _mean_ln_hv(
    amplitude: NDArray[np.float32], smooth: Smoother, settings: HvSettings
) -> NDArray[np.float64]:
    horizontal = smooth(combine_horizontals(amplitude[1], amplitude[2], settings.horizontal))
    ratio = np.maximum(horizontal, TINY) / np.maximum(smooth(amplitude[0]), TINY)
    return np.asarray(np.log(ratio).mean(axis=0), float)
