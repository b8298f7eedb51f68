import numpy as np
import pytest

from geohv.seismic.rejection import reject_cox
from tests.seismic.noise import RATE, analyse, bump, footsteps, ground, layer

WINDOW = round(60 * RATE)


def dropped(result):
    return np.flatnonzero(~result.windows.keep).tolist()


@pytest.mark.parametrize("channel", [0, 1, 2])
def test_sta_lta_drops_the_windows_with_a_knock(channel):
    samples = ground(layer(2, 4))
    for window in (3, 11):
        samples[channel, window * WINDOW + 900 :][:50] *= 12
    assert dropped(analyse(samples, hv__reject=["sta-lta"])) == [3, 11]
    assert dropped(analyse(samples, hv__reject=[])) == []


def test_limits_that_would_reject_everything_are_eased_and_said_to_be():
    samples = ground(layer(2, 4))
    samples[:, (np.arange(samples.shape[1]) // 50) % 20 == 7] *= 4
    result = analyse(samples)
    assert result.curve.windows >= 10
    assert result.f0_hz == pytest.approx(2, rel=0.08)
    assert "would have left 0 of 20" in " ".join(result.notes)


def test_blows_in_every_window_still_leave_a_curve():
    assert analyse(footsteps(ground(layer(8, 5)), 3, 200, 5)).curve.windows >= 3


def test_a_steady_but_different_window_is_an_outlier():
    samples = ground(layer(2, 4))
    samples[1:, 5 * WINDOW : 6 * WINDOW] *= 3
    assert dropped(analyse(samples, hv__reject=["sta-lta"])) == []
    assert dropped(analyse(samples, hv__reject=["outlier"])) == [5]


class TestCox:
    f = np.geomspace(0.2, 20, 400)

    def reject(self, curves, **options):
        keep = reject_cox(self.f, np.log(curves), np.ones(len(curves), bool), 2.0, **options)
        return np.flatnonzero(~keep).tolist()

    def test_it_repeats_until_a_hidden_outlier_shows(self):
        # 9 Hz widens the first round's limits to 1.0-4.6 Hz, so 3 Hz goes only in the second.
        peaks_hz = [1.9, 2.1] * 9 + [3, 9]
        assert self.reject(np.array([bump(f, 5)(self.f) for f in peaks_hz])) == [18, 19]

    def test_curves_with_no_peak(self):
        assert self.reject(np.ones((8, 400))) == []
        assert self.reject(np.array([bump(2, 5)(self.f)] * 7 + [self.f])) == [7]

    def test_only_the_search_band_counts(self):
        curves = np.array([bump(2, 5)(self.f)] * 12)
        curves[4] *= bump(0.3, 9)(self.f)
        assert self.reject(curves) == [4]
        assert self.reject(curves, band_hz=(1, 10)) == []

    def test_in_a_recording(self):
        samples = ground(bump(2, 6))
        samples[:, 4 * WINDOW : 5 * WINDOW] = ground(bump(7, 6), minutes=1)
        assert 4 in dropped(analyse(samples, hv__reject=["cox"]))
