import numpy as np
import pytest

from geohv.errors import InputError
from geohv.spatial.interpolation.sites import Sites
from tests.spatial.fields import estimate, fit, random_field, rms, scatter, swell


@pytest.mark.parametrize(("power", "expected"), [(1, 17 / 7), (2, 37 / 21)])
def test_inverse_distance_by_hand(power, expected):
    surface = fit(np.array([[1.0, 0], [0, 2], [-4, 0]]), [1, 4, 5], method="idw", power=power)
    assert estimate(surface, [(0, 0), (0, 2)]) == pytest.approx([expected, 4])


def test_inverse_distance_takes_neighbours_in_a_large_survey():
    xy, probes = scatter(2100), scatter(100, 1)
    assert rms(estimate(fit(xy, swell(xy), method="idw"), probes) - swell(probes)) < 0.3


def test_triangles_give_back_a_plane_and_nothing_outside_it():
    xy = scatter(40)
    surface = fit(xy, xy @ [0.1, -0.2], method="linear")
    assert estimate(surface, [(500, 400), (-50, 0)]) == pytest.approx([-30, np.nan], nan_ok=True)


def test_triangles_say_that_a_line_has_none():
    with pytest.raises(InputError, match="one line"):
        fit(np.outer(np.arange(6.0), [3, 4]), np.arange(6), method="linear")


@pytest.mark.parametrize("method", ["idw", "linear"])
def test_intervals_from_cross_validation_hold(method):
    xy = scatter(900)
    values = random_field(xy, 1)
    bands = fit(xy[:300], values[:300], method=method).at(Sites.bare(xy[300:]))
    held = (bands.low <= values[300:]) & (values[300:] <= bands.high)
    assert 0.85 <= held[np.isfinite(bands.estimate)].mean() <= 0.95
