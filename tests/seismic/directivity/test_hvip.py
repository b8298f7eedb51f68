import numpy as np
import pytest

from geohv.axial import axial_difference
from geohv.seismic.hv import analyse_recording
from geohv.seismic.recording import Recording
from geohv.settings import Settings
from geohv.settings.directivity import DirectivitySettings
from tests.seismic.directivity.signals import (
    RATE,
    along_axis,
    analyse,
    directional,
    site_noise,
    wave_packets,
)

HVIP = DirectivitySettings(methods=("azimuthal", "hvip"))


def at(curve, f_hz):
    return np.interp(f_hz, curve.frequency_hz, curve.hv)


@pytest.mark.parametrize("background", [0, 0.5])
@pytest.mark.parametrize("ellipticity", [1, 4])
def test_ellipticity_holds_while_love_waves_grow_tenfold(ellipticity, background):
    results = []
    for love in (0.5, 5):
        signal = wave_packets(1, 3, ellipticity, love) + background * site_noise(2)
        recording = Recording.from_arrays(*signal, RATE)
        results.append(analyse_recording(recording, Settings(directivity=HVIP, hv={"reject": []})))
        assert at(results[-1].directivity.ellipticity, 3) == pytest.approx(ellipticity, rel=0.15)
    assert at(results[1].curve, 3) > 2 * at(results[0].curve, 3)


@pytest.mark.parametrize("average", ["median", "mean"])
@pytest.mark.parametrize(("phase_deg", "tilt", "share"), [(90, 0, 1), (30, 0, 0), (90, 0.5, 0)])
def test_only_upright_ellipses_with_a_level_axis_are_kept(average, phase_deg, tilt, share):
    phase = 2 * np.pi * 3 * np.arange(300 * RATE) / RATE
    vertical = np.cos(phase + np.radians(phase_deg))
    signal = along_axis(2.5 * np.cos(phase), 60) + along_axis(tilt * vertical, 150)
    signal[0] = vertical
    found = analyse(signal, HVIP.model_copy(update={"hvip_average": average})).rayleigh
    column = np.argmin(np.abs(found.frequency_hz - 3))
    assert found.share[column] == pytest.approx(share, abs=0.02)
    if share:
        assert np.flatnonzero(np.isfinite(found.ellipticity[:, column])).tolist() == [5, 6, 7]
        assert found.ellipticity[6, column] == pytest.approx(2.5, rel=0.01)


def test_runs_shorter_than_asked_are_dropped():
    signal = wave_packets(3, 3, 4, 0)
    shares = [
        analyse(signal, HVIP.model_copy(update={"hvip_run": run})).rayleigh.share.max()
        for run in (2, 59)
    ]
    assert shares[0] > 0.1
    assert shares[1] == 0


def test_ellipticity_that_depends_on_azimuth_gives_its_axis():
    def ellipticity(bearing):
        return 4 * 1.6 ** np.cos(2 * np.radians(bearing - 170))

    (peak,) = directional(analyse(wave_packets(4, 3, ellipticity, 0, 40), HVIP), "hvip")
    assert axial_difference(peak.azimuth_deg, 170) < 10
    assert peak.amplitude == pytest.approx(6.4, rel=0.15)


@pytest.mark.parametrize("love", [0, 0.3, 1, 3])
def test_love_waves_neither_hide_nor_turn_the_axis_of_the_rayleigh_waves(love):
    signal = wave_packets(1, 3, 4, love, azimuth=50) + 0.5 * site_noise(2)
    (peak,) = directional(analyse(signal, HVIP), "hvip")
    assert axial_difference(peak.azimuth_deg, 50) < 3
    assert peak.amplitude == pytest.approx(4, rel=0.15)


def test_waves_mostly_from_one_side_do_not_make_the_ground_directional():
    signal = wave_packets(5, 3, 4, 0, 40, azimuth=50)
    signal[:, : signal.shape[1] // 3] = wave_packets(6, 3, 4, 0, 40)[:, : signal.shape[1] // 3]
    found = analyse(signal, HVIP)
    peak = max((p for p in found.directions if p.method == "hvip"), key=lambda p: p.share)
    assert peak.p_value < 1e-6
    assert not directional(found, "hvip")
    assert peak.amplitude == pytest.approx(4, rel=0.05)


def picked(signal, source):
    settings = Settings(directivity=HVIP, peaks={"source": source}, hv={"reject": []})
    return analyse_recording(Recording.from_arrays(*signal, RATE), settings).f0_hz


def test_f0_comes_from_hvip_where_vertical_motion_hides_the_peak():
    signal = wave_packets(7, 3, 4, 0) + 0.2 * site_noise(8)
    signal[0] += wave_packets(9, 3, 0, 0)[0] * 3
    assert picked(signal, "hv") is None
    assert picked(signal, "hvip") == pytest.approx(3, rel=0.2)


def test_hvip_finds_no_f0_on_rock():
    assert [picked(site_noise(seed, minutes=10), "hvip") for seed in range(10)] == [None] * 10
