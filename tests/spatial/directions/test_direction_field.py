import numpy as np
import pytest

from geohv.axial import axial_difference
from geohv.spatial.directions.direction_field import direction_field

PAIR = np.array([[0.0, 0], [100, 0]])


def node(field, x):
    return np.flatnonzero((field.xy == [x, 0]).all(axis=1))


def test_axes_are_interpolated_across_north():
    field = direction_field(PAIR, np.array([170.0, 20]), 100)
    assert field.azimuth_deg[node(field, 50)] == pytest.approx(5)
    assert field.agreement[node(field, 50)] == pytest.approx(np.cos(np.radians(30)))
    assert axial_difference(field.azimuth_deg, 5).max() < 15


def test_it_vanishes_between_stations_that_cross():
    field = direction_field(PAIR, np.array([30.0, 120]), 100)
    assert not len(node(field, 50))
    assert field.agreement[node(field, 0)] > 0.8


def test_it_fades_towards_a_station_with_no_axis_and_stays_near_the_others():
    field = direction_field(PAIR, np.array([30.0, np.nan]), 100)
    assert field.agreement[node(field, 50)] == pytest.approx(0.5)
    assert not len(node(field, 100))
    assert np.hypot(*field.xy.T).max() <= 125
