"""Spectral lines: which are machines and which modes, and the H/V curve without the machines."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from geohv.seismic.envelope import LEAST_DAMPING, Behaviour, behaviour
from geohv.seismic.modes import MOST_DAMPING, Mode, along_major_axis, fit_resonator
from geohv.seismic.smoothing import Smoother
from geohv.seismic.spectra import TINY, combine_horizontals
from geohv.seismic.windows import tukey
from geohv.settings.hv import HvSettings

# A line is narrow up to this share of its frequency, and unresolved up to this many bins.
_NARROW, _UNRESOLVED_BINS = 0.03, 3
_MIN_POWER_RATIO = 4.0
# With less `excess` than this, a line makes no peak of its own.
_FAINT = 0.08
_MOST_JUDGED = 16
# Humps are looked for in steps of this share of the frequency, against the flanks this far off.
_HUMP_STEP, _HUMP_FLANK_STEPS = 0.03, 8
# A maximum this wide is a layer's or the ocean's, unless it stands this high over its flanks.
_SOIL_WIDTH, _SHEER = 0.14, 3.5
# A mode's own raggedness makes maxima within this many of its widths.
_MODE_WIDTHS = 1.5
# At twice the distance a line's skirt has a quarter of the power, until it meets the noise.
_SKIRT_BEGINS, _SKIRT_ENDS, _SKIRT_FROM = 2.5, 1.5, 0.024
# A pitch that changes spreads this share of its range further to each side.
_PITCH_MARGIN = 0.2
# A machine that pauses can seem as damped as this.
_SUSPECT_DAMPING = 0.0015
_LOWEST_BIN = 8
_MOST_WINDOWS = 32


@dataclass(frozen=True)
class Lines:
    """The narrow features of a recording's spectra."""

    #: Of machines, the strongest first.
    machine_hz: NDArray[np.float64]
    #: How much the machines raise ln H/V.
    gain_ln: NDArray[np.float64]
    modes: tuple[Mode, ...]


@dataclass(frozen=True)
class _Line:
    """In bins."""

    centre: int
    #: What it fills under a Hann taper.
    low: int
    high: int
    #: At half its power.
    width: float
    #: Its amplitude over that of the noise around it.
    strength: float

    @property
    def narrow(self) -> bool:
        return self.width <= _NARROW * self.centre

    @property
    def sharp(self) -> bool:
        return self.width < _SOIL_WIDTH * self.centre or self.strength > _SHEER

    @property
    def excess(self) -> float:
        """Its power, as the share of its frequency over which the noise has as much."""
        return self.strength**2 * self.width / self.centre


def find_lines(
    spectra: NDArray[np.complex64],
    start_s: NDArray[np.float64],
    smooth: Smoother,
    settings: HvSettings,
) -> Lines:
    """Machines and modes in spectra (3, windows, bins), whose windows began at `start_s`."""
    some = spectra[:, :: -(-spectra.shape[1] // _MOST_WINDOWS)]
    hann = _hann_amplitude(some, settings.taper)
    power = np.einsum("cwb,cwb->cb", hann, hann).astype(float)
    start, windows = start_s * smooth.step_hz, some.shape[1]
    lines, modes = _sort_horizontals(spectra[1:], start, power, windows, settings.taper)
    # A line of the vertical alone only notches H/V, whether a machine or a floor makes it.
    for line in _narrow_maxima(power[0], windows):
        if not any(own.low <= line.centre <= own.high for own, _ in modes) and (
            line.narrow
            or _behaviour(spectra[0], start, line, [], settings.taper).origin == "machine"
        ):
            lines.append(_with_skirts(line, power[0]))
    gain_ln = np.zeros(len(smooth.frequency_hz))
    if lines:
        amplitude = np.abs(some)
        gain_ln = _mean_ln_hv(amplitude, smooth, settings)
        _erase(amplitude, hann, lines)
        gain_ln -= _mean_ln_hv(amplitude, smooth, settings)
    centres = [line.centre for line in sorted(lines, key=lambda line: -line.strength)]
    in_hz = tuple(replace(mode, f_hz=mode.f_hz * smooth.step_hz) for _, mode in modes)
    return Lines(np.array(centres) * smooth.step_hz, gain_ln, in_hz)


def _sort_horizontals(
    spectra: NDArray[np.complex64],
    start: NDArray[np.float64],
    power: NDArray[np.float64],
    windows: int,
    taper: float,
) -> tuple[list[_Line], list[tuple[_Line, Mode]]]:
    """The machines' lines, and the modes with the bins that they fill. `power` has all channels."""
    total = power[1:].sum(axis=0)
    narrow = sorted(_narrow_maxima(total, windows), key=lambda line: -line.strength)
    # What is faint, or moves mostly up and down, is no mode that H/V could show.
    strong = [
        line
        for line in narrow
        if not line.narrow or (line.excess > _FAINT and power[0, line.centre] < total[line.centre])
    ]
    strong = sorted(strong, key=lambda line: -line.excess)[:_MOST_JUDGED]
    humps = [
        hump
        for hump in _humps(total, windows)
        if not any(
            abs(hump.centre - line.centre) < _SKIRT_FROM * 3 * hump.centre for line in strong
        )
    ]
    machines: list[_Line] = []
    modes: list[tuple[_Line, Mode]] = []
    for line in [*strong, *humps[:_MOST_JUDGED], *(line for line in narrow if line not in strong)]:
        if any(o.low <= line.centre <= o.high for o in (*machines, *(own for own, _ in modes))):
            continue
        if line not in humps and line not in strong and line.narrow:
            machines.append(_with_skirts(line, total))
            continue
        along = along_major_axis(spectra, line.centre, line.width / 2)
        found = _behaviour(along, start, line, machines, taper)
        if found.origin == "machine":
            machines.append(_with_skirts(_over_its_range(line, found.pitch), total))
            continue
        centre, damping = fit_resonator(along, line.centre, line.width / 2, taper)
        if damping is not None and damping < LEAST_DAMPING:
            machines.append(_with_skirts(line, total))
        elif line.narrow if damping is None else damping <= MOST_DAMPING:
            reach = round(_MODE_WIDTHS * max(2 * (damping or 0) * centre, line.width))
            origin = "suspect" if (damping or 1) < _SUSPECT_DAMPING else found.origin
            filled = replace(line, low=round(centre) - reach, high=round(centre) + reach)
            modes.append((filled, Mode(centre, None if origin == "suspect" else damping, origin)))
    # An engine's comb may beat so that one tooth cannot be told by itself.
    teeth = [own for own, mode in modes if mode.origin != "mode" and _has_harmonic(own, machines)]
    machines += [line for line in strong if any(line.centre == own.centre for own in teeth)]
    return machines, [(own, mode) for own, mode in modes if own not in teeth]


def _has_harmonic(line: _Line, machines: list[_Line]) -> bool:
    """Whether a machine runs at twice or three times a line's frequency, to the nearest bin."""
    return line.narrow and any(
        abs(other.centre - times * line.centre) <= (times + 1) / 2
        for other in machines
        for times in (2, 3)
    )


def _behaviour(
    spectra: NDArray[np.complex64],
    start: NDArray[np.float64],
    line: _Line,
    machines: list[_Line],
    taper: float,
) -> Behaviour:
    room = min((abs(other.centre - line.centre) / 2 for other in machines), default=np.inf)
    return behaviour(spectra, start, line.centre, line.width, room, taper)


def _over_its_range(line: _Line, pitch: tuple[float, float]) -> _Line:
    """Widen a machine's line to all the bins through which it wanders."""
    margin = _UNRESOLVED_BINS + _PITCH_MARGIN * (pitch[1] - pitch[0])
    if pitch[1] - pitch[0] <= _UNRESOLVED_BINS:
        return line
    low, high = round(line.centre + pitch[0] - margin), round(line.centre + pitch[1] + margin)
    return replace(
        line, centre=(low + high) // 2, low=min(low, line.low), high=max(high, line.high)
    )


def _humps(power: NDArray[np.float64], windows: int) -> list[_Line]:
    """Maxima too wide to stand over a running median, yet narrow for soil; the strongest first."""
    edges = np.exp(np.arange(np.log(2 * _LOWEST_BIN), np.log(len(power) - 4), _HUMP_STEP))
    edges = np.unique(edges.astype(int))
    if len(edges) < 2 * _HUMP_FLANK_STEPS + 2:
        return []
    level = np.add.reduceat(power, edges)[:-1] / np.diff(edges)
    around = sliding_window_view(
        np.pad(level, _HUMP_FLANK_STEPS, "edge"), 2 * _HUMP_FLANK_STEPS + 1
    )
    flank = np.maximum(around[:, :2].mean(axis=1), around[:, -2:].mean(axis=1))
    least = _least_power_ratio(windows * np.diff(edges))
    found = []
    for top in np.flatnonzero(
        (level == around.max(axis=1)) & (level > least * flank) & (flank > 0)
    ):
        left, right = _run_around(level > (level[top] + flank[top]) / 2, int(top))
        low, high = int(edges[left]), int(edges[right + 1])
        centre = round(np.average(np.arange(low, high), weights=power[low:high]))
        found.append(_Line(centre, low, high, high - low, float(np.sqrt(level[top] / flank[top]))))
    return sorted((line for line in found if line.sharp), key=lambda line: -line.strength)


def _least_power_ratio(values: ArrayLike) -> NDArray[np.float64]:
    """The mean of few values is ragged, and its own spikes must not pass for lines."""
    return np.asarray(np.maximum(_MIN_POWER_RATIO, 1 + 8 / np.sqrt(values) + np.divide(10, values)))


def _hann_amplitude(spectra: NDArray[np.complex64], taper: float) -> NDArray[np.float32]:
    """Amplitudes under a further Hann taper, which leaks far less, at the same noise level."""
    tapered = spectra.copy()
    tapered[..., 1:-1] -= (spectra[..., :-2] + spectra[..., 2:]) * np.float32(0.5)
    window = tukey(1001, taper)
    gain = np.sqrt(np.mean(window**2) / np.mean((2 * window * tukey(1001, 1.0)) ** 2))
    amplitude: NDArray[np.float32] = np.abs(tapered)
    amplitude *= gain
    return amplitude


def _narrow_maxima(power: NDArray[np.float64], windows: int) -> list[_Line]:
    """Maxima that stand far over their surroundings."""
    if len(power) < 3 * _LOWEST_BIN:
        return []
    floor = _floor(power)
    least = _least_power_ratio(windows)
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
            found.append(_Line(centre, low, high, right - left + 1, strength))
    return [line for line in found if line.sharp]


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


def _with_skirts(line: _Line, power: NDArray[np.float64]) -> _Line:
    """Widen a line over the skirts that it has if the machine starts and stops."""

    def fall(reach: int) -> float:
        sides = power[line.centre - reach : 0 : -1], power[line.centre + reach :]
        if min(map(len, sides)) < 2 * reach:
            return 0.0
        return float(min(s[: reach // 2].mean() / s[reach : 2 * reach].mean() for s in sides))

    reach = max(round(_SKIRT_FROM * line.centre), _UNRESOLVED_BINS + 1)
    if fall(reach) < _SKIRT_BEGINS:
        return line
    while fall(reach) >= _SKIRT_ENDS:
        reach += reach // 2
    low, high = min(line.low, line.centre - reach), max(line.high, line.centre + reach)
    return replace(line, low=low, high=high)


def _erase(amplitude: NDArray[np.float32], hann: NDArray[np.float32], lines: list[_Line]) -> None:
    """Replace each line by the noise beside it, and its leakage by the Hann amplitudes."""
    bins = np.arange(amplitude.shape[-1])
    filled = np.zeros(len(bins), bool)
    for line in lines:
        # Under a short taper a line leaks strength / (pi k) into the bin k away.
        reach = int(min(max(line.strength, 2 * (line.high - line.low)), 80))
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
