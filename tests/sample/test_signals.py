"""The builder's signals, measured with SciPy's spectra and not with geohv's."""

import numpy as np
import pytest
from scipy.signal import welch

from geohv.sample import signals
from geohv.sample.signals import Resonance

RATE_HZ, SAMPLES = 50.0, 600_000


def spectra(signal, window_s=20):
    return welch(signal, RATE_HZ, nperseg=int(window_s * RATE_HZ))


def hv(signal, window_s=20):
    frequency_hz, (vertical, north, east) = spectra(signal, window_s)
    return frequency_hz, np.sqrt((north + east) / 2 / vertical)


def noise(*resonances):
    return signals.ground_noise(resonances, SAMPLES, RATE_HZ, np.random.default_rng(3))


@pytest.mark.parametrize(("f0_hz", "a0"), [(0.7, 6.5), (2.5, 4.0), (9.0, 3.0)])
def test_hv_peaks_at_the_resonance_and_dips_at_twice_its_frequency(f0_hz, a0):
    frequency_hz, ratio = hv(noise(Resonance(f0_hz, a0)), window_s=60 / f0_hz)
    assert frequency_hz[ratio.argmax()] == pytest.approx(f0_hz, rel=0.04)
    assert ratio.max() == pytest.approx(a0, rel=0.08)
    assert np.interp(2 * f0_hz, frequency_hz, ratio) < 1


def test_rock_is_flat():
    frequency_hz, ratio = hv(noise())
    assert ratio[frequency_hz > 0.2] == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("orientation_deg", [0, 40])
def test_motion_follows_the_axis_less_the_sensors_bearing(orientation_deg):
    signal = noise(Resonance(3, 5, azimuth_deg=110, anisotropy=2.6))
    spectrum = np.fft.rfft(signals.turned(signal, orientation_deg)[1:])
    band = spectrum[:, np.abs(np.fft.rfftfreq(SAMPLES, 1 / RATE_HZ) - 3) < 0.1]
    (across, along), axes = np.linalg.eigh((band @ band.conj().T).real)
    north, east = axes[:, 1]
    assert np.degrees(np.arctan2(east, north)) % 180 == pytest.approx(110 - orientation_deg, abs=2)
    assert np.sqrt(along / across) == pytest.approx(2.6, rel=0.05)


def test_wind_lifts_low_frequencies_only():
    gusts = signals.wind(0.6, SAMPLES, RATE_HZ, np.random.default_rng(4))
    frequency_hz, ratio = hv(noise() + gusts)
    assert np.interp(0.2, frequency_hz, ratio) > 5
    assert ratio[frequency_hz > 2] == pytest.approx(1, abs=0.15)


def test_a_machine_is_one_line():
    frequency_hz, power = spectra(signals.machine(1.5, [1, 2, 2], SAMPLES, RATE_HZ))
    assert power[:, np.abs(frequency_hz - 1.5) < 0.1].sum() / power.sum() > 0.999


def test_a_walker_is_heard_for_seconds():
    steps = signals.footsteps(1, 5.0, SAMPLES, RATE_HZ, np.random.default_rng(5))
    assert 8 < np.ptp(np.flatnonzero(steps[0])) / RATE_HZ < 12
