"""Synthetic earthquakes on rock."""

import numpy as np

from tests.seismic.directivity.signals import RATE


def earthquake(seed, seconds=60, onset_s=20, rate=RATE, lowest_hz=0.0):
    """Z, N, E: silence, then a burst of noise under 20 Hz that dies away."""
    time_s = np.arange(round(seconds * rate)) / rate
    spectra = np.fft.rfft(np.random.default_rng(seed).standard_normal((3, len(time_s))))
    frequency_hz = np.fft.rfftfreq(len(time_s), 1 / rate)
    spectra[:, (frequency_hz < lowest_hz) | (frequency_hz > 20)] = 0
    since_s = np.maximum(time_s - onset_s, 0)
    return np.fft.irfft(spectra, len(time_s)) * since_s * np.exp(-since_s / 3)


def with_noise(signal, level, seed):
    return signal + level * np.random.default_rng(1000 + seed).standard_normal(signal.shape)
