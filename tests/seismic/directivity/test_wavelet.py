import numpy as np
import pytest

from geohv.axial import axial_difference
from geohv.seismic.directivity.wavelet import morlet
from geohv.settings.directivity import DirectivitySettings
from tests.seismic.directivity.signals import RATE, along_axis, analyse, directional, site_noise

WAVELET = DirectivitySettings(methods=("wavelet",))


def test_the_transform_is_the_morlet_integral():
    signal = site_noise(1, minutes=1)[0]
    time_s = np.arange(len(signal)) / RATE
    quick, slow = [], []
    for f_hz in (2, 9):
        coefficients = morlet(np.fft.rfft(signal), f_hz * 60, 6)
        for index in len(coefficients) * np.arange(1, 8) // 8:
            scale_s = 6 / (2 * np.pi * f_hz)
            lag = (time_s - 60 * index / len(coefficients)) / scale_s
            slow.append(abs(signal @ np.exp(-6j * lag - lag**2 / 2)) / np.sqrt(scale_s))
            quick.append(abs(coefficients[index]))
    factor = np.sum(slow) / np.sum(quick)
    assert factor * np.array(quick) == pytest.approx(slow, abs=0.005 * max(slow))


def test_panels_follow_strike_dip_and_ellipticity_through_time():
    phase = 2 * np.pi * 4 * np.arange(120 * RATE) / RATE
    dipping = along_axis(np.cos(phase) * np.cos(np.radians(25)), 175)
    dipping[0] = np.cos(phase) * np.sin(np.radians(25))
    oval = along_axis(np.cos(phase), 60) + along_axis(0.4 * np.sin(phase), 150)
    found = analyse(np.hstack([dipping, oval]), WAVELET).polarization
    row = np.argmin(np.abs(found.frequency_hz - 4))
    for times, expected in ((found.time_s < 120, (175, 25, 0)), (found.time_s > 120, (60, 0, 0.4))):
        assert found.strike_deg[row, times] == pytest.approx(expected[0], abs=0.5)
        assert found.dip_deg[row, times] == pytest.approx(expected[1], abs=0.5)
        assert found.ellipticity[row, times] == pytest.approx(expected[2], abs=0.01)


def test_the_rose_is_weighted_by_amplitude():
    wave = np.cos(2 * np.pi * 4 * np.arange(180 * RATE) / RATE)
    signal = np.hstack([along_axis(3 * wave, 30), along_axis(wave, 100)])
    rose = analyse(signal, WAVELET).polarization.roses[0]
    assert (rose.share[3], rose.share[10]) == pytest.approx((0.75, 0.25), abs=0.01)


def test_each_of_the_users_bands_has_its_own_axis():
    settings = DirectivitySettings(
        methods=("wavelet",), wavelet_bands=[[0.8, 2], [5, 12], [60, 80]]
    )
    found = analyse(site_noise(2, 1.3, 6, 1, 130) + site_noise(3, 8, 6, 1, 20), settings)
    assert [(peak.fmin_hz, peak.fmax_hz) for peak in directional(found)] == [(0.8, 2), (5, 12)]
    assert axial_difference([peak.azimuth_deg for peak in found.directions], [130, 20]).max() < 3


def test_the_flank_of_a_peak_outside_a_band_has_a_strike_but_no_arrow():
    found = analyse(site_noise(4, 1.4, 10, 1, 130), WAVELET)
    assert axial_difference(found.directions[0].azimuth_deg, 130) < 5
    assert not directional(found)


def test_polarization_across_a_whole_band_is_directional_without_a_peak():
    found = analyse(site_noise(5) + along_axis(4 * site_noise(6)[0], 70), WAVELET)
    assert axial_difference([peak.azimuth_deg for peak in directional(found)], 70).max() < 3
