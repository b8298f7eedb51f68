import numpy as np
import pytest

from geohv.seismic.curve import Curve
from geohv.seismic.sesame import sesame_tests
from tests.seismic.noise import analyse, bump, ground

F = np.geomspace(0.02, 50, 1500)


def failed(hv=None, f0=1.5, a0=5.0, sigma=1.3, windows=30, window_s=60, scatter=0.02):
    hv = bump(f0, a0)(F) if hv is None else hv
    curve = Curve(F, hv, np.log(sigma) * np.ones_like(F), windows, window_s)
    tests = sesame_tests(curve, f0, a0, scatter * f0, (f0 / 1.5, f0 * 1.5))
    return [test.name for test in tests.criteria if not test.passed], tests.reliable, tests.clear


def test_a_good_peak_passes_all_nine():
    assert failed() == ([], True, True)


@pytest.mark.parametrize(
    ("change", "names"),
    [
        ({"window_s": 6}, ["r1"]),
        ({"windows": 2}, ["r2"]),
        ({"sigma": np.where(np.abs(F - 2.9) < 0.05, 2.1, 1.3)}, ["r3"]),
        ({"hv": np.where(F < 1.5, np.maximum(bump(1.5, 5)(F), 2.6), bump(1.5, 5)(F))}, ["c1"]),
        ({"hv": np.where(F > 1.5, np.maximum(bump(1.5, 5)(F), 2.6), bump(1.5, 5)(F))}, ["c2"]),
        ({"a0": 1.9, "hv": 0.38 * bump(1.5, 5)(F)}, ["c3"]),
        ({"sigma": np.where(np.abs(F - 1.65) < 0.03, 1.7, 1.3)}, ["c4"]),
        ({"scatter": 0.11}, ["c5"]),
        ({"sigma": 1.8}, ["c6"]),
    ],
)
def test_each_test_fails_alone(change, names):
    assert failed(**change) == (names, names[0][0] == "c", True)


def test_two_failures_are_not_clear():
    assert failed(scatter=0.11, sigma=1.8) == (["c5", "c6"], True, False)


@pytest.mark.parametrize(
    ("f0", "epsilon", "theta"),
    [(0.15, 0.25, 3.0), (0.3, 0.2, 2.5), (0.7, 0.15, 2.0), (2.0, 0.1, 1.78), (2.1, 0.05, 1.58)],
)
def test_thresholds_by_frequency(f0, epsilon, theta):
    limits = {
        t.name: t.limit
        for t in sesame_tests(Curve(F, bump(f0, 5)(F)), f0, 5, None, (0, 99)).criteria
    }
    assert (limits["c5"], limits["c6"]) == pytest.approx((epsilon * f0, theta))
    assert limits["r3"] == (3 if f0 < 0.5 else 2)


def test_what_a_bare_curve_cannot_tell_is_unknown():
    tests = sesame_tests(Curve(F, bump(2, 5)(F)), 2, 5, None, (1, 4))
    assert (tests.reliable, tests.clear) == (None, None)


def test_window_peaks_are_looked_for_near_f0_and_troughs_beyond_the_band():
    result = analyse(ground(bump(1.5, 4, 0.1), bump(6, 9)), peaks__fmin=1.4, peaks__fmax=1.6)
    assert [test.passed for test in result.sesame.criteria] == [True] * 9
