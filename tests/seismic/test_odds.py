"""Curves that once gave a wrong f0 with no warning, and what the picker says of its own doubt."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from geohv.seismic.curve import Curve, Peak
from geohv.seismic.hv import evaluate_curve
from geohv.seismic.neighbours import beside, hear
from geohv.seismic.peaks import Weighed
from geohv.seismic.picking import Pick
from tests.seismic.noise import analyse, bump, ground, layer, settings

F = np.geomspace(0.2, 20, 300)
LONG_F = np.geomspace(0.01, 50, 500)


def pick(hv, sd_ln=None, f=F, **changes):
    spread = None if sd_ln is None else np.broadcast_to(sd_ln, f.shape)
    return evaluate_curve(Curve(f, hv, spread), settings(**changes), Pick())


def ripples(seed, sd_ln=0.15):
    noise = gaussian_filter1d(np.random.default_rng(seed).standard_normal(len(F)), 1.5)
    return np.exp(sd_ln * noise / noise.std())


def with_overtones(f0):
    def gain(f):
        phase = np.pi / 2 * f / f0 * (1 - 0.02j)
        return 1 / abs(np.cos(phase) + 1j * np.sin(phase) / 5)

    return gain


@pytest.mark.parametrize(("low_a0", "a0"), [(2.2, 8), (2.4, 8), (2.6, 12), (3, 15)])
def test_a_weak_low_bump_loses_to_a_far_higher_peak(low_a0, a0):
    assert pick(bump(0.6, low_a0, 0.2)(F) * bump(5, a0)(F)).f0_hz == pytest.approx(5, rel=0.02)


def test_the_odds_pass_smoothly_from_one_peak_to_the_other():
    results = [pick(bump(1, a0)(F) * bump(4, 6)(F)) for a0 in np.arange(2.05, 4, 0.02)]
    lower = np.array([result.peaks[0].probability for result in results])
    assert lower[0] < 0.1 and lower[-1] > 0.65
    assert np.abs(np.diff(lower)).max() < 0.06
    flip = next(result for result in results if result.f0_hz < 2)
    assert flip.review and "4 Hz" in flip.review_reason
    assert not (results[0].review or results[-1].review)
    assert all(sum(p.probability for p in r.peaks) + r.no_peak_probability <= 1 for r in results)


@pytest.mark.parametrize("seed", range(8))
def test_ripples_are_not_f0_though_no_windows_are_counted(seed):
    assert pick(1.5 * ripples(seed)).f0_hz is None
    assert pick((0.7 + bump(4, 6)(F)) * ripples(seed)).f0_hz == pytest.approx(4, rel=0.1)


def test_a_curves_own_spread_counts():
    results = [pick(bump(3, 2.8, 0.2)(F), sd_ln) for sd_ln in (0.1, 0.6, 1.0, 1.5)]
    assert np.all(np.diff([result.peaks[0].probability for result in results]) < 0)
    assert [result.review for result in results] == [False, False, True, True]
    twins = bump(0.6, 4, 0.2)(F) * bump(4, 4)(F)
    assert pick(twins, 0.2).f0_hz == pytest.approx(0.6, rel=0.02)
    assert pick(twins, bump(0.6, 2, 0.3)(F) - 0.8).f0_hz == pytest.approx(4, rel=0.02)


@pytest.mark.parametrize("changes", [{}, {"hv__fmin": 0.3}, {"hv__fmin": 0.01}])
def test_the_tilt_of_a_finished_curve_is_never_f0(changes):
    tilt = bump(0.02, 30, 0.3)(LONG_F)
    assert pick(tilt, f=LONG_F, **changes).f0_hz is None
    assert pick(tilt * bump(1, 3)(LONG_F), f=LONG_F, **changes).f0_hz == pytest.approx(1, rel=0.02)


def test_a_finished_curve_keeps_to_the_users_fmin_and_tells_what_lies_under_it():
    hv = bump(0.3, 6)(LONG_F) * bump(3, 4)(LONG_F)
    assert pick(hv, f=LONG_F).f0_hz == pytest.approx(0.3, rel=0.02)
    result = pick(hv, f=LONG_F, hv__fmin=0.5)
    assert result.f0_hz == pytest.approx(3, rel=0.02)
    assert "0.3 Hz" in result.review_reason


@pytest.mark.parametrize(("f0", "a0", "width"), [(1, 2.4, 0.6), (3, 2.3, 0.8), (0.6, 3, 0.7)])
def test_a_broad_peak_is_a_peak_but_less_sure(f0, a0, width):
    broad, sharp = (pick(bump(f0, a0, each)(F), 0.3) for each in (width, 0.2))
    assert broad.f0_hz == pytest.approx(f0, rel=0.03)
    assert broad.f0_confidence < sharp.f0_confidence


def test_the_least_amplitude_and_prominence_still_hold():
    faint, plain = bump(3, 1.8)(F), 1.5 + bump(3, 3)(F)
    assert pick(faint).f0_hz is None
    assert pick(faint, peaks__min_amplitude=1.5).f0_hz == pytest.approx(3, rel=0.02)
    assert pick(plain).f0_hz == pytest.approx(3, rel=0.02)
    assert pick(plain, peaks__min_amplitude=5).f0_hz is None
    assert pick(plain, peaks__min_prominence=2).f0_hz is None


class TestDeepBasins:
    @pytest.mark.parametrize(
        ("shape", "f0"),
        [(layer(0.16, 5), 0.16), (layer(0.2, 5), 0.2), (with_overtones(0.13), 0.13)],
    )
    def test_a_long_recording_is_followed_down_and_any_other_is_listed(self, shape, f0):
        samples = ground(shape, minutes=40)
        result = analyse(samples)
        assert result.f0_hz == pytest.approx(f0, rel=0.1)
        assert result.curve.window_s > 60 and "low-frequency-noise" not in result.flags
        for unseen in (analyse(samples, hv__fmin=0.2), analyse(samples[:, :45_000])):
            assert unseen.curve.window_s == 60
            assert "deep" in unseen.review_reason

    @pytest.mark.parametrize("f0", [0.3, 0.4])
    def test_the_flank_of_f0_itself_is_no_cause_for_review(self, f0):
        result = analyse(ground(layer(f0, 5), minutes=30))
        assert result.f0_hz == pytest.approx(f0, rel=0.1)
        assert not result.review


class TestNeighbours:
    near = tuple(np.array([(i - 1) % 12, (i + 1) % 12]) for i in range(12))
    torn = Weighed((Peak(1, 3, True, probability=0.5), Peak(4, 6, True, probability=0.45)), 0)

    def heard(self, others_hz):
        others = [Weighed((Peak(f, 5, True, probability=0.95),), 0) for f in others_hz]
        return beside(self.torn, hear([self.torn, *others], self.near)[0])

    def test_on_even_ground_they_settle_a_close_choice(self):
        assert self.heard([4] * 11).leader_hz == 4

    def test_where_neighbours_differ_anyway_they_have_no_say(self):
        assert self.heard([4, 0.4, 12, 2, 9, 0.5, 2, 15, 0.3, 9, 4]) == self.torn
