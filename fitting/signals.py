"""Synthetic recordings: noise on known ground, with machines, wind, tilt and blows."""

from dataclasses import dataclass

import numpy as np

from fitting import ground
from fitting.ground import Floats, Rng, between
from geohv.seismic.recording import Recording

RATE_HZ = 50.0


@dataclass(frozen=True)
class Site:
    """A recording, what went into it, and its f0."""

    recording: Recording
    kind: str
    nuisance: str
    minutes: float
    f0_hz: float | None


def _noise(rng: Rng, gain: Floats, count: int) -> Floats:
    """Two rows of Gaussian noise whose spectrum is `gain`, given at `ground.FREQUENCY_HZ`."""
    at_bins = np.interp(np.fft.rfftfreq(count, 1 / RATE_HZ), ground.FREQUENCY_HZ, gain)
    return np.fft.irfft(np.fft.rfft(rng.standard_normal((2, count))) * at_bins, count)


def _drift(rng: Rng, count: int, over_s: float) -> Floats:
    at = np.arange(count) / RATE_HZ / over_s
    return np.interp(at, np.arange(int(at[-1]) + 2), rng.standard_normal(int(at[-1]) + 2))


def _bearing(rng: Rng) -> Floats:
    angle = rng.uniform(0, np.pi)
    return np.array([[np.cos(angle)], [np.sin(angle)]])


def calm(rng: Rng, count: int) -> Floats:
    """Nothing but the ground."""
    return np.zeros((2, count))


def wind(rng: Rng, count: int) -> Floats:
    """Gusts with a spectrum that rises, levels off or humps at low frequency."""
    f, corner_hz = ground.FREQUENCY_HZ, between(rng, 0.25, 0.7)
    shapes = (
        np.minimum(0.6 * corner_hz / f, 5) ** 2,
        1 / (1 + (f / corner_hz) ** 4),
        np.exp(-0.5 * (np.log(f / corner_hz) / rng.uniform(0.3, 0.6)) ** 2),
    )
    gusts = np.exp(rng.uniform(0.35, 1) * _drift(rng, count, between(rng, 30, 120)))
    return between(rng, 2, 14) * _noise(rng, shapes[rng.integers(3)], count) * gusts


def tilt(rng: Rng, count: int) -> Floats:
    """A steady rise towards low frequency, which the sensor's own noise levels off."""
    f, corner_hz = ground.FREQUENCY_HZ, between(rng, 0.15, 0.6)
    return _noise(rng, between(rng, 2, 12) / (1 + (f / corner_hz) ** rng.uniform(2, 4)), count)


def machine(rng: Rng, count: int) -> Floats:
    """A tone that may wander or stop."""
    f_hz = between(rng, 0.8, 15)
    pitch_hz = f_hz * (1 + rng.choice([0, 0.003, 0.01]) * _drift(rng, count, 30))
    running = np.arange(count) < count * rng.choice([1, rng.uniform(0.3, 1)])
    tone = running * np.sin(2 * np.pi * np.cumsum(pitch_hz) / RATE_HZ)
    return between(rng, 0.5, 40) * _bearing(rng) * tone


def blows(rng: Rng, count: int) -> Floats:
    """Knocks that ring for a few cycles, from one in a minute to one every few seconds."""
    f_hz = between(rng, 1.5, 15)
    t = np.arange(round(12 / f_hz * RATE_HZ)) / RATE_HZ
    ring = np.exp(-t * f_hz / between(rng, 1, 3)) * np.sin(2 * np.pi * f_hz * t)
    strikes = rng.random(count) < 1 / (RATE_HZ * between(rng, 5, 60))
    return between(rng, 5, 60) * _bearing(rng) * np.convolve(strikes, ring)[:count]


_NUISANCES = {calm: 0.42, wind: 0.24, tilt: 0.08, machine: 0.12, blows: 0.14}


def site(seed: int) -> Site:
    """One site, the same for the same seed."""
    rng = np.random.default_rng(seed)
    kind = rng.choice(list(ground.KINDS), p=list(ground.KINDS.values()))
    nuisance = rng.choice(list(_NUISANCES), p=list(_NUISANCES.values()))
    minutes = rng.choice([1.1, 3, 10, 20, 30], p=[0.06, 0.08, 0.2, 0.36, 0.3])
    count = round(60 * RATE_HZ * minutes)
    hv = kind(rng)
    horizontals = _noise(rng, ground.as_seen(rng, hv), count) + nuisance(rng, count)
    recording = Recording.from_arrays(rng.standard_normal(count), *horizontals, RATE_HZ)
    return Site(recording, kind.__name__, nuisance.__name__, minutes, ground.true_f0_hz(hv))
