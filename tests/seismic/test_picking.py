"""Each trap of picking, at several frequencies and strengths, on signals with a known answer."""

from itertools import product

import numpy as np
import pytest

from geohv.seismic.curve import Curve
from geohv.seismic.hv import evaluate_curve
from geohv.seismic.picking import Pick
from tests.seismic.noise import (
    RATE,
    analyse,
    bump,
    footsteps,
    ground,
    layer,
    machine,
    settings,
    shaped,
    wind,
)

RISE = lambda f: np.minimum(0.3 / f, 5) ** 2  # noqa: E731
PLATEAU = lambda f: 1 / (1 + (f / 0.5) ** 4)  # noqa: E731
HUMP = lambda f: bump(0.4, 2, 0.35)(f) - 1  # noqa: E731


def site(f0, seed=0):
    return ground(*([layer(f0, 5)] if f0 else []), seed=seed)


def assert_f0(result, f0):
    assert result.f0_hz == (pytest.approx(f0, rel=0.08) if f0 else None), result.peaks


@pytest.mark.parametrize(("f0", "a0"), list(product([0.45, 1, 3, 8, 16], [3, 6, 20])))
def test_a_clean_peak_is_found_and_not_flagged(f0, a0):
    result = analyse(ground(bump(f0, a0), minutes=30, seed=round(f0 * a0)))
    assert_f0(result, f0)
    assert result.a0 == pytest.approx(a0, rel=0.2)
    assert result.flags == ()
    assert result.fd_hz == result.f0_hz


@pytest.mark.parametrize(
    ("minutes", "preset"), list(product([1.1, 3, 20], ["sesame", "taiwan", "qiaozhuang"]))
)
def test_flat_rock_has_no_peak(minutes, preset):
    for seed in range(10):
        result = analyse(ground(minutes=minutes, seed=seed), hv__preset=preset)
        assert (result.f0_hz, result.a0, result.fd_hz) == (None, None, None)


@pytest.mark.parametrize(
    ("f0", "line_hz", "strength", "wander"),
    list(product([None, 1.1, 4], [0.6, 1.507, 2.5, 7.3], [1.5, 40], [0, 0.003])),
)
def test_a_machine_is_flagged_and_passed_over(f0, line_hz, strength, wander):
    result = analyse(machine(site(f0), line_hz, strength, wander))
    assert_f0(result, f0)
    assert result.fd_hz == result.f0_hz
    assert "industrial" in result.flags
    lines = [peak.f_hz for peak in result.peaks if "industrial" in peak.flags]
    assert pytest.approx(line_hz, rel=0.08) in lines


def test_a_machine_on_top_of_the_peak_does_not_raise_a0():
    result = analyse(machine(site(3), 3.0, 20))
    assert result.curve.hv.max() > 10
    assert_f0(result, 3)
    assert result.a0 == pytest.approx(5, rel=0.2)


def resonator(f0, damping):
    return lambda f: 1 / np.hypot(1, (f / f0 - f0 / f) / (2 * damping))


@pytest.mark.parametrize(
    ("line_hz", "damping", "strength"), list(product([1, 1.6], [0.002, 0.005], [30, 100]))
)
def test_a_shaken_structure_is_no_machine_and_is_never_a_sure_f0(line_hz, damping, strength):
    samples = site(4)
    ringing = shaped(np.random.default_rng(3), samples.shape[1], resonator(line_hz, damping))
    result = analyse(samples + strength * np.outer([0, 0.8, 0.6], ringing))
    assert "industrial" not in result.flags
    assert [p.f_hz for p in result.peaks if p.damping] == pytest.approx([line_hz], rel=0.03)
    assert result.review or result.f0_hz == pytest.approx(4, rel=0.08)


@pytest.mark.parametrize("f0", [0.6, 1, 2, 6])
def test_lightly_damped_soil_is_no_structure(f0):
    result = analyse(ground(lambda f: np.hypot(1, 12 * resonator(f0, 0.03)(f))))
    assert_f0(result, f0)
    assert result.flags == ()


def test_a_line_on_the_vertical_that_notches_the_peak_is_flagged():
    result = analyse(site(3) + machine(0 * site(3), 3.0, 5)[[1, 0, 0]])
    assert_f0(result, 3)
    assert "industrial" in result.flags


@pytest.mark.parametrize(("f0", "line_hz"), list(product([None, 7], [2.1, 4.4])))
def test_a_machine_that_speeds_up(f0, line_hz):
    samples = site(f0)
    pitch_hz = line_hz * np.linspace(0.98, 1.02, samples.shape[1])
    tone = 3 * np.sin(2 * np.pi * np.cumsum(pitch_hz) / RATE)
    result = analyse(samples + np.outer([0, 0.8, 0.6], tone))
    assert_f0(result, f0)
    assert "industrial" in result.flags


def test_a_machine_that_stops_halfway():
    assert_f0(analyse(machine(site(4), 1.5, 10, share=0.5)), 4)


@pytest.mark.parametrize(
    ("f0", "shape", "strength"), list(product([None, 2.2, 6], [RISE, PLATEAU, HUMP], [4, 12]))
)
def test_wind_is_flagged_and_passed_over(f0, shape, strength):
    result = analyse(wind(site(f0, seed=strength), lambda f: strength * shape(f), seed=strength))
    assert_f0(result, f0)
    assert "low-frequency-noise" in result.flags


@pytest.mark.parametrize("f0", [0.7, 1.0])
def test_a_low_peak_survives_wind_below_it(f0):
    assert_f0(analyse(wind(ground(layer(f0, 7)), lambda f: 3 * RISE(f), 0.5)), f0)


@pytest.mark.parametrize(
    ("f0", "ring_hz", "strength", "every_s"), list(product([None, 12], [2, 4], [5, 25], [200, 15]))
)
def test_footsteps_never_become_f0(f0, ring_hz, strength, every_s):
    assert_f0(analyse(footsteps(site(f0), ring_hz, strength, every_s)), f0)


def with_bursts(samples, f, starts_s):
    """Add four seconds of strong horizontal shaking at each start."""
    t = np.arange(4 * RATE) / RATE
    for first in np.round(np.asarray(starts_s) * RATE).astype(int):
        samples[1:, first : first + len(t)] += 30 * np.hanning(len(t)) * np.sin(2 * np.pi * f * t)
    return samples


@pytest.mark.parametrize(("f0", "burst_hz"), [(0.6, 0.8), (1.2, 0.8), (1.3, 2)])
def test_rejected_bursts_do_not_make_wind_of_a_low_peak(f0, burst_hz):
    result = analyse(with_bursts(site(f0), burst_hz, range(30, 1200, 180)))
    assert_f0(result, f0)
    assert "low-frequency-noise" not in result.flags


@pytest.mark.parametrize("burst_hz", [2, 5])
def test_bursts_in_every_window_are_not_f0_however_tall(burst_hz):
    starts_s = np.arange(0, 1190, 12) + np.random.default_rng(1).uniform(0, 6, 100)
    result = analyse(with_bursts(site(15), burst_hz, starts_s))
    assert result.curve.hv.max() > 30
    assert_f0(result, 15)


@pytest.mark.parametrize("f0", [0.6, 0.9])
def test_a_sharp_peak_on_a_high_floor_keeps_f0_from_a_lesser_one(f0):
    def floor(f):
        return 1 + 2 / (1 + (f / (1.3 * f0)) ** 8)

    assert_f0(analyse(ground(floor, bump(f0, 2.4), bump(8, 3), minutes=60)), f0)


@pytest.mark.parametrize(("f0", "ratio", "a0"), list(product([0.6, 2], [2.5, 6], [2.8, 4])))
def test_the_lowest_of_two_interfaces_is_f0_and_the_highest_is_dominant(f0, ratio, a0):
    result = analyse(ground(bump(f0, a0), bump(f0 * ratio, 8), minutes=30))
    assert_f0(result, f0)
    assert result.fd_hz == pytest.approx(f0 * ratio, rel=0.08)
    assert "multi-peak" in result.flags


@pytest.mark.parametrize("f0", [2, 4, 9])
def test_a_shoulder_is_not_f0(f0):
    def shape(f):
        return bump(f0, 7, 0.2)(f) + bump(f0 / 2, 3.5, 0.3)(f) - 1

    result = analyse(ground(shape, minutes=30))
    assert_f0(result, f0)
    assert "multi-peak" not in result.flags


@pytest.mark.parametrize(("f0", "damping"), list(product([0.25, 0.28, 0.33], [0, 0.03])))
def test_an_overtone_does_not_take_f0_from_a_deep_layer(f0, damping):
    def whole_layer(f):
        phase = np.pi / 2 * f / f0 * (1 - 1j * damping)
        return 1 / abs(np.cos(phase) + 1j * np.sin(phase) / 4)

    assert analyse(ground(whole_layer, minutes=30)).f0_hz == pytest.approx(f0, rel=0.15)


def test_gusts_at_a_third_of_twin_peaks_are_not_their_fundamental():
    samples = wind(ground(bump(1.2, 5, 0.1), bump(2, 5, 0.1)), lambda f: 4 * HUMP(f))
    assert_f0(analyse(samples), 1.2)


def test_a_wide_peak_is_flagged_broad():
    result = analyse(ground(bump(3, 4, 0.6), minutes=30))
    assert "broad" in result.flags
    assert result.f0_hz == pytest.approx(3, rel=0.25)


def test_a_curve_still_rising_at_its_end_says_so():
    result = analyse(ground(layer(24, 6), rate=100), rate=100)
    assert result.f0_hz is None
    assert "hv.fmax" in " ".join(result.notes)


def test_a_vertical_of_another_gain_is_not_called_rock():
    result = analyse(site(3) * [[4], [1], [1]])
    assert result.f0_hz is None
    assert "gains" in " ".join(result.notes)


class TestTheUserWins:
    samples = ground(bump(1, 4), bump(6, 7))

    def test_own_pick(self):
        result = analyse(self.samples, Pick(f0_hz=2.5))
        assert (result.f0_hz, result.fd_hz) == (2.5, 2.5)
        assert result.a0 == pytest.approx(1, rel=0.2)
        assert "manual" in result.flags

    def test_confirming_the_lowest_peak_keeps_the_dominant_one(self):
        result = analyse(self.samples, Pick(f0_hz=1.02))
        assert (result.f0_hz, result.fd_hz) == (1.02, pytest.approx(6, rel=0.05))

    def test_a_pick_off_the_curve_has_no_amplitude(self):
        result = analyse(self.samples, Pick(f0_hz=40))
        assert (result.f0_hz, result.a0, result.sesame) == (40, None, None)

    def test_band(self):
        assert_f0(analyse(self.samples, Pick(fmin_hz=3)), 6)
        assert_f0(analyse(self.samples, peaks__fmin=3), 6)
        assert_f0(analyse(self.samples, Pick(fmax_hz=2), peaks__fmin=3), 1)
        assert_f0(analyse(self.samples, Pick(fmin_hz=2, fmax_hz=3)), None)

    def test_only_a_narrow_band_takes_a_machine(self):
        samples = machine(ground(), 1.5, 5)
        assert_f0(analyse(samples, Pick(fmin_hz=1.2, fmax_hz=2)), 1.5)
        assert_f0(analyse(samples, Pick(fmin_hz=1, fmax_hz=10)), None)

    def test_no_peak(self):
        assert analyse(self.samples, Pick(no_peak=True)).f0_hz is None

    def test_dropped_windows(self):
        result = analyse(self.samples, Pick(drop_s=((60, 180), (605, 610))), hv__reject=[])
        assert np.flatnonzero(~result.windows.keep).tolist() == [1, 2, 10]


class TestFinishedCurves:
    f = np.geomspace(0.2, 100, 600)

    def pick(self, hv):
        return evaluate_curve(Curve(self.f, hv), settings(), Pick())

    def test_the_top_is_found_between_points(self):
        f = np.geomspace(0.2, 20, 60)
        result = evaluate_curve(Curve(f, bump(2.3, 5, 0.3)(f)), settings(), Pick())
        assert (result.f0_hz, result.a0) == pytest.approx((2.3, 5), rel=0.003)

    def test_a_spike_as_narrow_as_the_smoothing_is_a_machine(self):
        line = 9 * np.sinc(40 * np.log10(self.f / 1.5) / np.pi) ** 4
        result = self.pick(bump(4, 5)(self.f) + line)
        assert_f0(result, 4)
        assert "industrial" in result.flags

    def test_a_ringing_sensor_far_above_the_band_is_not_dominant(self):
        result = self.pick(bump(0.8, 5)(self.f) * bump(60, 9)(self.f))
        assert result.fd_hz == pytest.approx(0.8, rel=0.01)
