"""Synthetic noise with a known H/V, built apart from the sample generator. Rows are Z, N, E."""

import numpy as np

from geohv.seismic.hv import analyse_recording
from geohv.seismic.recording import Recording
from geohv.settings.resolve import build_settings

RATE = 50.0


def layer(f0, a0):
    """SH amplification of one damped layer on rock; its overtones fade, as they do in H/V."""

    def gain(f):
        phase = np.pi / 2 * f / f0
        full = 1 / np.hypot(np.cos(phase), np.sin(phase) / a0)
        return np.where(f < 2 * f0, full, 1.0)

    return gain


def bump(f0, a0, width=0.15):
    """A Gaussian peak in log frequency."""
    return lambda f: 1 + (a0 - 1) * np.exp(-0.5 * (np.log(f / f0) / width) ** 2)


def shaped(rng, count, gain, rate=RATE):
    f = np.maximum(np.fft.rfftfreq(count, 1 / rate), 1e-6)
    return np.fft.irfft(np.fft.rfft(rng.standard_normal(count)) * gain(f), count)


def ground(*gains, minutes=20, seed=0, rate=RATE):
    """Unit white noise whose horizontals are shaped by every gain; with none, flat rock."""
    rng, count = np.random.default_rng(seed), round(minutes * 60 * rate)

    def gain(f):
        return np.prod([np.ones_like(f), *(each(f) for each in gains)], axis=0)

    return np.stack([rng.standard_normal(count), *(shaped(rng, count, gain, rate) for _ in "NE")])


def machine(samples, f, amplitude, wander=0.0, seed=0, rate=RATE, share=1.0):
    """Add a line, mostly horizontal, whose frequency wanders by a share of itself."""
    rng, count = np.random.default_rng(seed + 500), samples.shape[1]
    knots = rng.standard_normal(int(count / rate / 30) + 2)
    drift = np.interp(np.arange(count) / rate / 30, np.arange(len(knots)), knots)
    line = amplitude * np.sin(2 * np.pi * np.cumsum(f * (1 + wander * drift)) / rate)
    line[round(share * count) :] = 0
    return samples + np.outer([0.05, 0.8, 0.6], line)


def wind(samples, gain, gustiness=0.8, seed=0, rate=RATE):
    """Add horizontal noise of spectrum `gain`, in gusts of about a minute."""
    rng, count = np.random.default_rng(seed + 900), samples.shape[1]
    knots = rng.standard_normal(int(count / rate / 60) + 2)
    gusts = np.exp(
        gustiness * np.interp(np.arange(count) / rate / 60, np.arange(len(knots)), knots)
    )
    tilt = [shaped(rng, count, gain, rate) * gusts for _ in "NE"]
    return samples + np.stack([np.zeros(count), *tilt])


def footsteps(samples, f, amplitude, every_s, seed=0, rate=RATE):
    """Add horizontal blows that ring at `f` for a few cycles, `every_s` apart on average."""
    rng, count = np.random.default_rng(seed + 700), samples.shape[1]
    t = np.arange(round(8 / f * rate)) / rate
    blow = amplitude * np.exp(-t * f / 1.5) * np.sin(2 * np.pi * f * t)
    result = samples.copy()
    for start in rng.integers(0, count - len(t), round(count / rate / every_s)):
        result[:, start : start + len(t)] += np.outer([0.1, 1, 0.8], blow)
    return result


def settings(**changes):
    """Keywords such as hv__window=30 stand for dotted keys. Directivity is off."""
    flat = {key.replace("__", "."): value for key, value in changes.items()}
    return build_settings({"directivity.methods": [], **flat})


def analyse(samples, pick=None, rate=RATE, **changes):
    return analyse_recording(Recording.from_arrays(*samples, rate), settings(**changes), pick)
