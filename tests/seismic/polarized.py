"""Synthetic modes and machines, polarized along an axis, over white noise."""

import numpy as np

from tests.seismic.directivity.signals import RATE, along_axis

MACHINES = ("steady", "pauses", "cycles", "wanders", "sweeps", "pauses and wanders", "load", "pair")
#: Of the real Prime Tower: frequency and axis, by an independent calculation.
TOWER_MODES = ((0.36, 107), (0.42, 22), (0.53, 2), (1.55, 168), (1.76, 74), (3.13, 0))


def with_mode(seed, f_hz, damping, azimuth, gain=20, minutes=20):
    """A resonator that noise drives, `gain` times over the noise at its top."""
    rng, count = np.random.default_rng(seed), round(minutes * 60 * RATE)
    r = np.fft.rfftfreq(count, 1 / RATE) / f_hz
    response = 2 * damping * gain / (1 - r**2 + 2j * damping * r)
    motion = np.fft.irfft(np.fft.rfft(rng.standard_normal(count)) * response, count)
    return rng.standard_normal((3, count)) + along_axis(motion, azimuth)


def with_machine(seed, kind, f_hz, azimuth, strength=3, wander=0.02, minutes=20):
    rng, count = np.random.default_rng(seed), round(minutes * 60 * RATE)
    time_s = np.arange(count) / RATE

    def slow(step_s):
        knots = np.arange(0, time_s[-1] + step_s, step_s)
        return np.interp(time_s, knots, rng.uniform(-1, 1, len(knots)))

    pitch, level = np.ones(count), np.ones(count)
    if "wanders" in kind:
        pitch += wander * slow(rng.uniform(10, 90))
    if kind == "sweeps":
        pitch += wander * np.sin(2 * np.pi * time_s / rng.uniform(20, 400))
    if "pauses" in kind:
        level = 1.0 * (slow(rng.uniform(30, 150)) > -0.2)
    if kind == "cycles":
        level = 1.0 * (time_s / rng.uniform(20, 80) % 1 < 0.5)
    if kind == "load":
        level += 0.8 * slow(30)
    # It starts again with any phase.
    restart = rng.uniform(0, 7, count)[np.cumsum(np.diff(level, prepend=0) > 0.9)]
    tone = level * np.sin(2 * np.pi * f_hz * np.cumsum(pitch) / RATE + restart)
    if kind == "pair":
        tone += 0.8 * np.sin(2 * np.pi * f_hz * rng.uniform(1.002, 1.01) * time_s)
    return rng.standard_normal((3, count)) + along_axis(strength * tone, azimuth)
