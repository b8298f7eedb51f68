"""Synthetic noise with a known axis, or with none, and the analysis of it."""

import numpy as np

from geohv.seismic.directivity import find_directions, scan_block
from geohv.seismic.recording import Recording
from geohv.seismic.spectra import window_blocks
from geohv.settings.directivity import DirectivitySettings
from geohv.settings.hv import HvSettings

ALL = DirectivitySettings(methods=("azimuthal", "dhvpor", "hvip", "wavelet"))
RATE = 50.0


def gain(frequency_hz, f0, peak, q=4.0):
    """1 far from f0 and `peak` at it."""
    r = frequency_hz / f0
    return np.sqrt(1 + (peak**2 - 1) * r**2 / (r**2 + q**2 * (r**2 - 1) ** 2))


def through_site(signal, f0, along, across, azimuth, q=4.0, rate=RATE):
    """Z, N, E after ground that amplifies `along` times at an azimuth, and `across` across it."""
    spectra = np.fft.rfft(signal)
    frequency_hz = np.fft.rfftfreq(signal.shape[1], 1 / rate)
    c, s = np.cos(np.radians(azimuth)), np.sin(np.radians(azimuth))
    turn = np.array([[c, s], [-s, c]])
    gains = np.array([gain(frequency_hz, f0, along, q), gain(frequency_hz, f0, across, q)])
    spectra[1:] = turn.T @ (gains * (turn @ spectra[1:]))
    return np.fft.irfft(spectra, signal.shape[1])


def site_noise(seed, f0=4.0, along=1.0, across=1.0, azimuth=0.0, minutes=20, q=4.0, rate=RATE):
    white = np.random.default_rng(seed).standard_normal((3, round(minutes * 60 * rate)))
    return through_site(white, f0, along, across, azimuth, q, rate)


def along_axis(motion, azimuth):
    return np.outer([0, np.cos(np.radians(azimuth)), np.sin(np.radians(azimuth))], motion)


def as_recorded(signal, bearing):
    """The channels of a sensor whose north points along a bearing."""
    c, s = np.cos(np.radians(bearing)), np.sin(np.radians(bearing))
    return np.array([[1, 0, 0], [0, c, s], [0, -s, c]]) @ signal


def wave_packets(seed, f0, ellipticity, love, minutes=20, azimuth=None):
    """Rayleigh and Love packets at random times, which may overlap, over faint noise.

    `love` is the Love packets' amplitude over the Rayleigh packets' horizontal one.
    `ellipticity` is a number, or a function of azimuth.
    """
    rng = np.random.default_rng(seed)
    samples = round(minutes * 60 * RATE)
    signal = 0.02 * rng.standard_normal((3, samples))
    time_s = np.arange(-8 * RATE, 8 * RATE) / RATE
    for kind in ["rayleigh", "love"] * (minutes * 4):
        f_hz, phase = f0 * rng.uniform(0.9, 1.1), rng.uniform(0, 7)
        wave = np.exp(-0.5 * (time_s / 2) ** 2 + 1j * (2 * np.pi * f_hz * time_s + phase))
        bearing = rng.uniform(0, 360) if azimuth is None else azimuth
        size = ellipticity(bearing) if callable(ellipticity) else ellipticity
        if kind == "rayleigh":
            packet = along_axis(size * wave.real, bearing)
            packet[0] = wave.imag
        else:
            packet = along_axis(love * size * wave.real, bearing + 90)
        first = rng.integers(samples - len(time_s))
        signal[:, first : first + len(time_s)] += packet
    return signal


def scanned(recording, settings, hv):
    blocks = [(scan_block(b, settings), b.smooth) for b in window_blocks(recording, hv)]
    scans = {key: np.concatenate([scan[key] for scan, _ in blocks]) for key in blocks[0][0]}
    return scans, blocks[0][1].frequency_hz


def analyse(signal, settings=ALL, *, peaks=(), bearing=0.0, rate=RATE, oriented=True, **hv):
    plain = Recording.from_arrays(*as_recorded(signal, bearing), rate)
    recording = Recording(rate, plain.pieces, (bearing, bearing + 90))
    scans, frequency_hz = scanned(recording, settings, HvSettings(**hv))
    # A run drops silent windows. Their rounding errors are alike, and would agree on an axis.
    keep = np.array(
        [signal[:, slice(*span)].any() for span in (scans["span_s"] * rate).astype(int)]
    )
    return find_directions(scans, frequency_hz, keep, peaks, settings, oriented=oriented)


def directional(found, method=None):
    return [d for d in found.directions if d.directional and method in (None, d.method)]
