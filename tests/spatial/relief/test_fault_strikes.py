import numpy as np
import pytest
import shapely
from pyproj import Transformer

from geohv.spatial.relief.fault_strikes import nearest_strikes
from tests.survey.site_runs import UTM, X0, Y0, layer


def test_the_strike_is_that_of_the_nearest_stretch():
    bent = shapely.LineString([(0, 0), (0, 1000), (1000, 2000)])
    far = shapely.MultiLineString([[(-900, 0), (-5000, 0)]])
    points = np.array([[50.0, -120.0], [500, 1500], [-2000, 30]]) + np.r_[X0, Y0]
    strike_deg, distance_m = nearest_strikes(points, layer(bent, far).geometry.to_numpy(), UTM)
    assert strike_deg == pytest.approx([0, 45, 90], abs=0.05)
    assert distance_m == pytest.approx([130, 0, 30], abs=1e-6)


def test_a_fault_along_a_meridian_strikes_north_wherever_the_grid_points():
    x, y = Transformer.from_crs(4326, UTM, always_xy=True).transform([18, 18], [60, 60.01])
    assert abs(x[1] - x[0]) > 40
    trace = np.array([shapely.LineString(np.c_[x, y])])
    strike_deg, _ = nearest_strikes(np.array([[np.mean(x), np.mean(y)]]), trace, UTM)
    assert (strike_deg + 90) % 180 == pytest.approx(90, abs=0.01)
