import numpy as np
import pytest

from geohv.axial import axial_difference
from geohv.site.alignment import uniformity


@pytest.mark.parametrize("count", [6, 40])
def test_unrelated_directions_are_called_aligned_one_time_in_twenty(count):
    rng = np.random.default_rng(0)
    angles = axial_difference(rng.uniform(0, 180, (600, count)), rng.uniform(0, 360, (600, count)))
    assert np.mean([uniformity(row).p_value < 0.05 for row in angles]) == pytest.approx(
        0.05, abs=0.025
    )


@pytest.mark.parametrize("centres_deg", [[0], [90], [0, 90]])
def test_parallel_transverse_and_both_together_are_seen(centres_deg):
    rng = np.random.default_rng(1)
    angles = axial_difference(rng.normal(rng.choice(centres_deg, 40), 10), 0)
    assert uniformity(angles).p_value < 0.01


def test_few_angles_are_not_tested():
    found = uniformity([1, 2, 3, np.nan, np.nan])
    assert (found.n, found.median_deg, found.p_value) == (3, 2, None)
