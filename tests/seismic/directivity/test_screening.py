import numpy as np
import pytest

from geohv.sample.signals import footsteps, wind
from geohv.seismic.hv import analyse_recording
from geohv.seismic.recording import Recording
from geohv.settings import Settings
from tests.seismic.directivity.signals import ALL, RATE, along_axis, directional, site_noise


def found_in(signal, rate=RATE, **hv):
    recording = Recording.from_arrays(*signal, rate)
    return analyse_recording(recording, Settings(directivity=ALL, hv=hv)).directivity


@pytest.mark.parametrize("vertical", [0, 0.35])
@pytest.mark.parametrize("strength", [0.5, 3, 20])
@pytest.mark.parametrize("f_hz", [1.47, 6.13, 24.7])
def test_a_machines_polarized_line_gives_no_axis(f_hz, strength, vertical):
    signal = site_noise(1, 3, 4, 4, minutes=10, rate=100)
    line = strength * np.sin(2 * np.pi * f_hz * np.arange(signal.shape[1]) / 100)
    signal += along_axis(line, 70)
    signal[0] += vertical * line
    assert not directional(found_in(signal, 100))


def test_the_grounds_axis_survives_a_machine():
    signal = site_noise(2, 5, 5, 2, 140)
    signal += along_axis(2 * np.sin(2 * np.pi * 2.1 * np.arange(signal.shape[1]) / RATE), 30)
    found = found_in(signal)
    assert [peak.azimuth_deg for peak in directional(found)] == pytest.approx([140] * 4, abs=10)
    assert found.directions[0].flags == ("industrial",)


def test_a_sharp_resonance_of_rock_is_no_machine():
    assert directional(found_in(site_noise(3, 6, 15, 1, 140, q=15)), "azimuthal")


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("corner_hz", [0.6, 1.5])
def test_polarized_wind_gives_no_axis(seed, corner_hz):
    signal = site_noise(seed, 4, 4, 4, minutes=10)
    gusts = wind(corner_hz, signal.shape[1], RATE, np.random.default_rng(seed))[1]
    assert not directional(found_in(signal + along_axis(gusts, 80)))


def test_footsteps_from_one_side_give_no_axis():
    signal = site_noise(4, 3, 4, 4)
    steps = footsteps(40, 40, signal.shape[1], RATE, np.random.default_rng(1))[0]
    assert not directional(found_in(signal + along_axis(steps, 80), reject=[]))


@pytest.mark.parametrize(
    ("f0", "arrow", "flags"),
    [(0.22, False, ("microseism",)), (0.6, True, ("microseism",)), (1.3, True, ())],
)
def test_low_axes_may_be_the_oceans(f0, arrow, flags):
    found = found_in(site_noise(5, f0, 6, 1.5, 100, minutes=60), fmin=0.1)
    peak = max((p for p in found.directions if p.method == "azimuthal"), key=lambda p: p.amplitude)
    assert (peak.directional, peak.flags) == (arrow, flags)
    assert bool(directional(found)) is arrow
