import numpy as np
import pytest

from geohv.seismic.directivity.axes import azimuths
from geohv.seismic.directivity.azimuthal import Windows
from geohv.seismic.directivity.dhvpor import occurrence, recurrence, window_peaks
from geohv.seismic.directivity.packing import pack_ln
from geohv.settings.directivity import DirectivitySettings
from tests.seismic.directivity.signals import analyse, directional, gain, site_noise

SETTINGS = DirectivitySettings()
FREQUENCY_HZ = np.arange(1, 10, 0.05)


def surface(f0=3.0, along=1.0, across=1.0, azimuth=0.0):
    turn = np.radians(azimuths(10) - azimuth)[:, None]
    gains = [gain(FREQUENCY_HZ, f0, peak) for peak in (along, across)]
    return np.hypot(gains[0] * np.cos(turn), gains[1] * np.sin(turn))


def test_rates_means_and_scatter_of_constructed_windows():
    counted = [surface(3.1, 3, 1, 40), surface(3.2, 4, 1, 40), surface(3.3, 5, 1, 40)]
    elsewhere = [surface(7.2, 6, 1, 120)]
    too_low, too_round = surface(3.2, 1.9, 1, 40), surface(3.2, 6, 4.5, 40)
    steps = pack_ln(np.array([*counted, *elsewhere, too_low, too_round, surface(), surface()]))
    windows = Windows(steps, azimuths(10), FREQUENCY_HZ, 1.0)
    peaks = window_peaks(windows, SETTINGS)

    found = occurrence(peaks, windows, None, SETTINGS)
    assert (found.rate[4, 6], found.rate[12, 14], found.rate.sum()) == (3 / 8, 1 / 8, 1 / 2)
    assert (found.mean_peak[4, 6], found.along_axis[6]) == pytest.approx((4, 4), rel=0.01)
    assert np.count_nonzero(np.isfinite(found.along_axis)) == 1

    peak = recurrence(peaks, 3.2, windows, SETTINGS)
    assert (peak.f_hz, peak.f_sd_hz, peak.amplitude_sd) == pytest.approx((3.2, 0.1, 1), rel=0.01)
    assert (peak.azimuth_deg, peak.azimuth_sd_deg) == pytest.approx((40, 0), abs=0.1)
    assert peak.share == 3 / 8


def test_a_resonance_that_only_some_windows_show_is_found_where_the_mean_hides_it():
    signal = np.hstack([site_noise(1, 4, 4, 1, 150, minutes=15), site_noise(2, minutes=30)])
    (peak,) = directional(analyse(signal, SETTINGS))
    assert peak.method == "dhvpor"
    assert peak.share == pytest.approx(1 / 3, abs=0.03)
    assert (peak.azimuth_deg, peak.amplitude) == pytest.approx((150, 4), rel=0.08)


def test_peaks_that_point_everywhere_are_not_directional():
    signal = np.hstack([site_noise(i, 4, 6, 1, 37 * i, minutes=1) for i in range(30)])
    found = analyse(signal, SETTINGS)
    assert found.occurrence.rate[:, 7:9].sum() > 0.9
    assert not directional(found)
