import numpy as np
import pytest

from geohv.seismic.recording import Recording
from geohv.seismic.spectra import window_blocks
from geohv.settings.directivity import DirectivitySettings
from geohv.settings.hv import HvSettings
from tests.seismic.directivity.signals import RATE, analyse, as_recorded, directional, site_noise

AZIMUTHAL = DirectivitySettings(methods=("azimuthal",))


def test_turning_spectra_equals_turning_the_samples():
    signal = site_noise(1, 3, 6, 2, 25, minutes=5)
    curves = analyse(signal, AZIMUTHAL).azimuthal
    for row in (0, 3, 11):
        turned = Recording.from_arrays(*as_recorded(signal, curves.azimuth_deg[row]), RATE)
        (block,) = window_blocks(turned, HvSettings())
        hv = block.smooth(np.abs(block.spectra[1])) / block.vertical
        assert curves.hv[row] == pytest.approx(np.exp(np.log(hv).mean(axis=0)), rel=1e-3)


@pytest.mark.parametrize(
    ("along", "across", "expected"), [(4, 2, True), (4, 3, False), (1.8, 1, False), (2.4, 1, True)]
)
def test_a_peak_must_exceed_two_and_one_and_a_half_times_its_minimum(along, across, expected):
    assert bool(directional(analyse(site_noise(2, 5, along, across, 70), AZIMUTHAL))) is expected


def test_the_axis_falls_between_the_steps():
    (peak,) = analyse(site_noise(3, 6, 6, 2, 64, minutes=40), AZIMUTHAL).directions
    assert peak.azimuth_deg == pytest.approx(64, abs=1.5)
    assert (peak.amplitude, peak.ratio) == pytest.approx((6, 3), rel=0.08)


def test_two_modes_at_right_angles_are_two_peaks():
    signal = site_noise(4, 3, 7, 1, 20) + site_noise(5, 4.2, 7, 1, 110)
    peaks = directional(analyse(signal, AZIMUTHAL))
    assert [peak.f_hz for peak in peaks] == pytest.approx([3, 4.2], rel=0.05)
    assert [peak.azimuth_deg for peak in peaks] == pytest.approx([20, 110], abs=5)
