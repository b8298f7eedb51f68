"""Synthetic three-component noise whose H/V is known.

The ground is a filter on coloured Gaussian noise. Machines, wind and footsteps are added on top.
Every signal has three rows: vertical, north and east.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Signal = NDArray[np.float64]

#: Soil peaks are about a quarter of their frequency wide.
_SOIL_Q = 4.0
#: Rayleigh waves move mostly vertically near 2 f0, where H/V falls to about this.
_TROUGH_HV = 0.6
_TROUGH_Q = 3.0
#: A walker's pace, and how the ground rings and dies away after each step.
_STEP_S, _RING_HZ, _DECAY_S = 0.55, 14.0, 0.06
#: Gusts come and go over about this time.
_GUST_S = 45.0


@dataclass(frozen=True)
class Resonance:
    """One peak of the ground."""

    frequency_hz: float
    #: H/V at the peak, for the quadratic mean of the horizontals.
    amplitude: float
    azimuth_deg: float = 0.0
    #: Motion along `azimuth_deg` over motion across it. 1 is a peak with no direction.
    anisotropy: float = 1.0


def _passband(frequency_hz: Signal, centre_hz: float, q: float) -> Signal:
    """Power response of a damped oscillator's velocity: 1 at its centre, 0 far from it."""
    ratio = frequency_hz / centre_hz
    return np.asarray(ratio**2 / (ratio**2 + q**2 * (ratio**2 - 1) ** 2))


def _background(frequency_hz: Signal) -> Signal:
    """Amplitude spectrum on rock: ocean microseisms and traffic, through a broadband sensor."""
    power = 1 + 12 * _passband(frequency_hz, 0.2, 1.5) + 3 * _passband(frequency_hz, 9.0, 0.8)
    return np.asarray(np.sqrt(power * _passband(frequency_hz, 1.0, 0.06)))


def _vertical_gain(frequency_hz: Signal, resonances: Sequence[Resonance]) -> Signal:
    power = np.ones_like(frequency_hz)
    for peak in resonances:
        power += (_TROUGH_HV**-2 - 1) * _passband(frequency_hz, 2 * peak.frequency_hz, _TROUGH_Q)
    return np.sqrt(power)


def _coloured(gain: Signal, samples: int, rng: np.random.Generator) -> Signal:
    """Gaussian noise with this amplitude spectrum. A gain of 1 gives unit variance."""
    white = rng.standard_normal(2 * gain.size).view(np.complex128)
    return np.fft.irfft(white * gain * np.sqrt(samples / 2), samples)


def _along(motion: Signal, azimuth_deg: float) -> Signal:
    """Horizontal motion along a bearing, as three components."""
    bearing = np.radians(azimuth_deg)
    return np.outer([0.0, np.cos(bearing), np.sin(bearing)], motion)


def ground_noise(
    resonances: Sequence[Resonance], samples: int, rate_hz: float, rng: np.random.Generator
) -> Signal:
    """Ambient noise on ground with these peaks. With none, H/V is flat at 1.

    >>> ground_noise([Resonance(2.0, 4.0)], 6000, 50.0, np.random.default_rng(1)).shape
    (3, 6000)
    """
    frequency_hz = np.asarray(np.fft.rfftfreq(samples, 1 / rate_hz), dtype=float)
    rock = _background(frequency_hz)
    gains = (rock * _vertical_gain(frequency_hz, resonances), rock, rock)
    signal = np.array([_coloured(gain, samples, rng) for gain in gains])
    for peak in resonances:
        vertical = _vertical_gain(np.array([float(peak.frequency_hz)]), resonances)[0]
        across_power = 2 * (peak.amplitude * vertical) ** 2 / (1 + peak.anisotropy**2)
        passband = _passband(frequency_hz, peak.frequency_hz, _SOIL_Q)
        for turn_deg, power in ((0, across_power * peak.anisotropy**2), (90, across_power)):
            # The rock's own motion already supplies a power of 1.
            gain = rock * np.sqrt(max(power - 1, 0) * passband)
            signal += _along(_coloured(gain, samples, rng), peak.azimuth_deg + turn_deg)
    return signal


def machine(frequency_hz: float, amplitudes: ArrayLike, samples: int, rate_hz: float) -> Signal:
    """An undamped line from a rotating machine, with one amplitude for each component."""
    phase = 2 * np.pi * frequency_hz * np.arange(samples) / rate_hz
    motion = np.array([np.sin(phase + np.pi / 4), np.cos(phase), np.sin(phase)])
    return np.asarray(np.asarray(amplitudes, dtype=float)[:, None] * motion)


def wind(corner_hz: float, samples: int, rate_hz: float, rng: np.random.Generator) -> Signal:
    """Gusts that tilt the sensor: horizontal noise that outgrows the ground's below `corner_hz`."""
    frequency_hz = np.asarray(np.fft.rfftfreq(samples, 1 / rate_hz), dtype=float)
    # The rise levels off a decade down, or the record would be all drift.
    gain = _background(frequency_hz) / (0.01 + (frequency_hz / corner_hz) ** 2)
    swell = _coloured(np.exp(-((frequency_hz * _GUST_S) ** 2)), samples, rng)
    gusts = np.exp(0.6 * swell / swell.std())
    horizontals = [gusts * _coloured(gain, samples, rng) for _ in range(2)]
    return np.array([np.zeros(samples), *horizontals])


def footsteps(
    walkers: int, amplitude: float, samples: int, rate_hz: float, rng: np.random.Generator
) -> Signal:
    """People passing by, each loudest halfway through some ten seconds of steps."""
    time_s = np.arange(round(_STEP_S * rate_hz)) / rate_hz
    step = np.exp(-time_s / _DECAY_S) * np.sin(2 * np.pi * _RING_HZ * time_s)
    walk = amplitude * np.outer(np.hanning(20), step).ravel()
    signal = np.zeros((3, samples))
    for first in rng.integers(0, samples - walk.size, walkers):
        heard = _along(walk, rng.uniform(0, 360))
        heard[0] = 0.5 * walk
        signal[:, first : first + walk.size] += heard
    return signal


def turned(signal: Signal, orientation_deg: float) -> Signal:
    """What a sensor records when its north axis points along this bearing.

    >>> turned(np.array([[0.0], [0.0], [1.0]]), 90).round().ravel().tolist()
    [0.0, 1.0, 0.0]
    """
    cos, sin = np.cos(np.radians(orientation_deg)), np.sin(np.radians(orientation_deg))
    return np.asarray(np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]]) @ signal)
