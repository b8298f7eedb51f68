import numpy as np
import pytest

from geohv.site.newmark import amplification_along, newmark_cm


@pytest.mark.parametrize("r", [0.05, 0.3, 0.9])
def test_both_equations_in_their_published_form(r):
    plain = 0.215 + 2.341 * np.log10(1 - r) - 1.438 * np.log10(r)
    with_magnitude = -2.710 + 2.335 * np.log10(1 - r) - 1.478 * np.log10(r) + 0.424 * 6.5
    assert np.log10(newmark_cm(0.4 * r, 0.4)) == pytest.approx(plain)
    assert np.log10(newmark_cm(0.4 * r, 0.4, 6.5)) == pytest.approx(with_magnitude)


def test_a_stable_slope_is_zero_and_an_unknown_one_is_not():
    found = newmark_cm([0.4, 0.9, 0.0, -0.1, np.nan, 0.1], [0.4] * 5 + [np.nan])
    np.testing.assert_array_equal(found, [0, 0, np.nan, np.nan, np.nan, np.nan])


def test_amplification_matches_rotated_random_motion():
    along, across = np.random.default_rng(0).normal(0, [[5], [2]], (2, 200_000))
    turned = along * np.cos(np.radians(50)) + across * np.sin(np.radians(50))
    assert amplification_along(5, 2, 50) == pytest.approx(turned.std(), rel=0.01)
