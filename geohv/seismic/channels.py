"""Faults of the instrument: dead, stuck, copied and clipped channels."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.seismic.spectra import WindowBlock
from geohv.seismic.windows import cut

# A channel that holds one value this long was switched off, or is a gap filled with a constant.
_STUCK_S = 1.0
_MIN_STUCK_SAMPLES = 20
# Clipping piles samples on one value: at least this many, and clearly more than lie just inside it.
_MIN_CLIPPED_SAMPLES = 5
_JUST_INSIDE = 0.01

# Directional ground parts the horizontals tenfold only near a resonance, and a resonance lifts
# H/V fifteenfold only at its top. Neither does so for octaves on end.
_DEAD_HORIZONTAL_RATIO = 10.0
_DEAD_VERTICAL_RATIO = 15.0
_DEAD_OCTAVES = 1.5
_DEAD_MEDIAN_RATIO = 6.0
# Under this frequency wind alone can raise one channel far over another.
_TRUSTED_FROM_HZ = 1.0
# Horizontals that lift H/V this high for this long are alive, however far they sink above that.
_RESONANCE_RATIO, _RESONANCE_OCTAVES = 1.5, 0.5
# A loose cable leaves a channel this far under the other two, and under its own usual range.
_FADED_RATIO = 20.0
_USUAL_QUANTILE = 0.8


@dataclass(frozen=True)
class Extremes:
    """What one block tells of its channels. Arrays are indexed (channel, window)."""

    stuck: NDArray[np.bool_]
    highest: NDArray[Any]
    lowest: NDArray[Any]
    #: (channel, value) wherever samples pile up on the block's highest or lowest value.
    rails: tuple[tuple[int, float], ...]


def find_extremes(block: WindowBlock) -> Extremes:
    """Look at the samples as they were recorded."""
    windows = cut(block.recorded, block.length, block.step)
    highest, lowest = windows.max(axis=-1), windows.min(axis=-1)
    rails = []
    for channel in range(3):
        top, bottom = float(highest[channel].max()), float(lowest[channel].min())
        for value, reached in ((top, highest[channel]), (bottom, lowest[channel])):
            often = np.sum(windows[channel, reached == value] == value) >= _MIN_CLIPPED_SAMPLES
            if top > bottom and often and _piles_up(block.recorded[channel], value, top - bottom):
                rails.append((channel, value))
    return Extremes(_stuck(windows, block.rate_hz), highest, lowest, tuple(rails))


def _piles_up(samples: NDArray[Any], value: float, span: float) -> bool:
    on_rail = np.count_nonzero(samples == value)
    distance = np.abs(samples[samples != value] - value)
    # With a few counts of signal, the next count is further in than one per cent.
    reach = max(_JUST_INSIDE * span, 1.5 * distance.min()) if distance.size else 0
    inside = np.count_nonzero(distance <= reach)
    return bool(on_rail >= max(inside + 3 * np.sqrt(inside), _MIN_CLIPPED_SAMPLES))


def _stuck(windows: NDArray[Any], rate_hz: float) -> NDArray[np.bool_]:
    run = min(max(round(_STUCK_S * rate_hz), _MIN_STUCK_SAMPLES), windows.shape[-1])
    whole_runs = windows[..., : windows.shape[-1] // run * run]
    runs = whole_runs.reshape(*windows.shape[:2], -1, run)
    # Comparing three samples first spares a pass over all of them.
    constant = (runs[..., 0] == runs[..., run // 2]) & (runs[..., 0] == runs[..., -1])
    suspects = runs[constant]
    constant[constant.copy()] = np.all(suspects == suspects[:, :1], axis=-1)
    return np.asarray(constant.any(axis=-1))


def clipped_windows(blocks: list[Extremes]) -> NDArray[np.bool_]:
    """Which windows of each channel touch a rail that the whole recording never passes."""
    highest = np.concatenate([block.highest for block in blocks], axis=1)
    lowest = np.concatenate([block.lowest for block in blocks], axis=1)
    clipped = np.zeros(highest.shape, bool)
    for channel, value in {rail for block in blocks for rail in block.rails}:
        if value in (highest[channel].max(), lowest[channel].min()):
            clipped[channel] |= (highest[channel] == value) | (lowest[channel] == value)
    return clipped


def faded_windows(blocks: list[Extremes]) -> NDArray[np.bool_]:
    """Which windows of each channel lie in one stretch over which it alone falls silent."""
    span = np.concatenate([block.highest.astype(float) - block.lowest for block in blocks], axis=1)
    others = np.minimum(np.roll(span, 1, axis=0), np.roll(span, 2, axis=0))
    usual = np.quantile(span, _USUAL_QUANTILE, axis=1, method="lower", keepdims=True)
    faded = _FADED_RATIO * span < np.minimum(others, usual)
    # Silence that comes and goes is the quiet between blows.
    faded[np.count_nonzero(np.diff(faded), axis=1) > 2] = False
    # The windows in which the channel dies or revives hold some of the silence.
    padded = np.pad(faded & (span > 0), ((0, 0), (1, 1)))
    return np.asarray(faded | padded[:, :-2] | padded[:, 2:])


def dead_channels(frequency_hz: NDArray[np.float64], levels: NDArray[np.floating]) -> list[int]:
    """Channels that record next to nothing, from the (3, frequencies) spectra on their own axes."""
    trusted = frequency_hz >= min(_TRUSTED_FROM_HZ, frequency_hz[-1] / 4)
    octaves_a_point = np.log2(frequency_hz[1] / frequency_hz[0])
    vertical, first, second = np.log(np.maximum(levels[:, trusted], 1e-30))

    def far_under(weak: NDArray[Any], strong: NDArray[Any], ratio: float, median: float) -> bool:
        octaves = np.count_nonzero(strong - weak > np.log(ratio)) * octaves_a_point
        return bool(octaves >= _DEAD_OCTAVES or np.median(strong - weak) > np.log(median))

    dead = [
        channel
        for channel, weak, other in ((1, first, second), (2, second, first))
        if far_under(weak, other, _DEAD_HORIZONTAL_RATIO, _DEAD_MEDIAN_RATIO)
    ]
    horizontal = np.maximum(first, second)
    if far_under(vertical, horizontal, _DEAD_VERTICAL_RATIO, _DEAD_VERTICAL_RATIO):
        dead.insert(0, 0)
    elif np.median(vertical - horizontal) > np.log(_DEAD_HORIZONTAL_RATIO):
        lifted = levels[1:].max(axis=0) > _RESONANCE_RATIO * levels[0]
        if np.count_nonzero(lifted) * octaves_a_point < _RESONANCE_OCTAVES:
            dead = [1, 2]
    return dead


def copied_channels(samples: NDArray[Any]) -> tuple[int, int] | None:
    """Two moving channels that hold the same samples, if there are such."""
    for first, second in ((0, 1), (0, 2), (1, 2)):
        if np.array_equal(samples[first], samples[second]) and np.ptp(samples[first]) > 0:
            return first, second
    return None
