import pickle

import numpy as np
import pytest

from geohv.axial import axial_difference
from geohv.seismic.curve import AzimuthalCurves
from geohv.seismic.directivity import Directivity, directions_from_grid, find_directions
from geohv.seismic.hv import analyse_recording
from geohv.seismic.recording import Recording
from geohv.settings import Settings
from geohv.settings.directivity import DirectivitySettings
from geohv.settings.hv import HvSettings
from tests.seismic.directivity.signals import (
    ALL,
    RATE,
    analyse,
    directional,
    gain,
    scanned,
    site_noise,
    wave_packets,
)


@pytest.mark.parametrize(
    ("azimuth", "bearing", "f0", "along", "across"),
    [
        (0, 0, 4, 5, 2.5),
        (176, 0, 3, 5, 2.5),
        (3, 40, 6, 4, 2),
        (95, 215, 12, 6, 3),
        (135, 90, 2.5, 4, 1),
        (47, 300, 8, 10, 1),
    ],
)
def test_every_method_finds_a_constructed_axis(azimuth, bearing, f0, along, across):
    found = analyse(site_noise(azimuth, f0, along, across, azimuth), bearing=bearing)
    for method in ALL.methods:
        peak = max(directional(found, method), key=lambda peak: peak.amplitude)
        assert axial_difference(peak.azimuth_deg, azimuth) < 10, method
        assert 0 <= peak.azimuth_deg < 180
        assert peak.f_hz == pytest.approx(f0, rel=0.15), method


def test_at_most_two_of_a_hundred_isotropic_recordings_are_directional():
    rng = np.random.default_rng(0)
    settings = Settings(directivity=ALL)
    alarms = 0
    for seed in range(100):
        f0, height = np.exp(rng.uniform(np.log(0.4), np.log(15))), rng.choice([1, 3, 6, 12])
        minutes = int(rng.choice([3, 5, 10, 20]))
        signal = site_noise(seed, f0, height, height, minutes=minutes, q=rng.choice([2, 4, 10]))
        if seed % 5 == 0:
            signal = wave_packets(seed, max(f0, 1), 4, 1, max(minutes, 10))
        found = analyse_recording(Recording.from_arrays(*signal, RATE), settings).directivity
        alarms += bool(directional(found)) or not found.judged
    assert alarms <= 2


def test_the_published_criteria_alone_would_raise_false_alarms():
    lax = DirectivitySettings(methods=("azimuthal",), false_alarm=1)
    signals = [site_noise(seed, 0.5, 6, 6, minutes=3) for seed in range(20)]
    assert sum(bool(directional(analyse(signal, lax))) for signal in signals) > 2


def test_overlapping_windows_are_not_more_evidence():
    signal = site_noise(1, 1.5, 5, 4, 60, minutes=10)
    settings = DirectivitySettings(methods=("azimuthal",))
    plain, dense = (analyse(signal, settings, overlap=o).directions[0].p_value for o in (0, 0.9))
    assert np.log(dense) == pytest.approx(np.log(plain), rel=0.5)


def test_a_slight_axis_in_a_long_recording_is_significant_but_not_directional():
    found = analyse(site_noise(2, 2.5, 4.6, 4, 30, minutes=120))
    peak = found.directions[0]
    assert peak.p_value < 1e-8
    assert axial_difference(peak.azimuth_deg, 30) < 10
    assert not directional(found)


def test_dropped_windows_do_not_count():
    halves = [site_noise(3, 4, 5, 1.5, azimuth, minutes=15) for azimuth in (20, 100)]
    recording = Recording.from_arrays(*np.hstack(halves), RATE)
    scans, frequency_hz = scanned(recording, ALL, HvSettings())
    for keep, azimuth in ((np.arange(30) < 15, 20), (np.arange(30) >= 15, 100)):
        found = find_directions(scans, frequency_hz, keep, (), ALL, oriented=True)
        assert {peak.method for peak in directional(found)} == set(ALL.methods)
        assert all(axial_difference(p.azimuth_deg, azimuth) < 10 for p in directional(found))


def test_an_unoriented_sensor_gives_no_azimuth_anywhere():
    found = analyse(site_noise(4, 4, 5, 1, 60), oriented=False)
    assert found.directions
    assert all(np.isnan(peak.azimuth_deg) and not peak.directional for peak in found.directions)
    assert found.azimuthal is found.occurrence is found.rayleigh is found.polarization is None
    assert found.ellipticity is not None
    assert not found.judged
    assert "`components`" in found.notes[0]


@pytest.mark.parametrize("minutes", [1, 2])
def test_under_three_windows_nothing_is_judged(minutes):
    found = analyse(site_noise(5, 4, 8, 1, 60, minutes=minutes))
    assert not found.judged
    assert not directional(found)
    assert "Too few windows" in found.notes[0]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ALL.methods)
@pytest.mark.parametrize(("rate", "window"), [(1, 120), (10, 20), (50, 2), (250, 60)])
def test_each_method_runs_alone_at_any_rate_and_through_silence(method, rate, window):
    signal = site_noise(6, minutes=10, rate=rate)
    signal[:, : signal.shape[1] // 3] = 0
    found = analyse(signal, DirectivitySettings(methods=(method,)), rate=rate, window=window)
    assert not directional(found)
    assert {peak.method for peak in found.directions} <= {method}
    assert isinstance(pickle.loads(pickle.dumps(found)), Directivity)


@pytest.mark.parametrize(("across", "expected"), [(2, True), (4.5, False)])
def test_a_rotation_grid_is_judged_by_the_two_criteria(across, expected):
    frequency_hz, azimuth_deg = np.geomspace(0.5, 20, 100), np.arange(0.0, 181, 10)
    turn = np.radians(azimuth_deg - 173)[:, None]
    hv = np.hypot(
        gain(frequency_hz, 3, 5) * np.cos(turn), gain(frequency_hz, 3, across) * np.sin(turn)
    )
    found = directions_from_grid(AzimuthalCurves(frequency_hz, azimuth_deg, hv), (), ALL)
    (peak,) = found.directions
    assert peak.directional is expected
    assert peak.azimuth_deg == pytest.approx(173, abs=0.1)
    assert (peak.f_hz, peak.amplitude) == pytest.approx((3, 5), rel=0.02)
