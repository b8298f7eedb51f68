"""Synthetic H/V curves: a layer's shear-wave resonance, and a machine's tone."""

import numpy as np

FREQUENCY_HZ = np.geomspace(0.2, 20, 256)


def tone(tone_hz, height):
    """A pure tone after Konno-Ohmachi smoothing of 40."""
    return height * np.sinc(40 * np.log10(FREQUENCY_HZ / tone_hz) / np.pi) ** 4


def layer_hv(f0_hz, contrast, damping=0.02):
    """The smoothed transfer function of one layer, whose impedance is `contrast` of the rock's."""
    phase = np.pi / 2 * FREQUENCY_HZ / f0_hz / (1 + 1j * damping)
    raw = 1 / abs(np.cos(phase) + 1j * contrast * np.sin(phase))
    weights = np.array([tone(f, 1) for f in FREQUENCY_HZ])
    return weights @ raw / weights.sum(axis=1)
