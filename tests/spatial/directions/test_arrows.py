import numpy as np
import pytest
import shapely
from pyproj import CRS, Geod, Transformer

from geohv.axial import axial_difference
from geohv.io.crs import LOCAL_CRS
from geohv.spatial.directions.arrows import arrow_lengths_m, axis_lines, station_spacing_m


@pytest.mark.parametrize(
    ("code", "lon", "lat"), [(32633, 19.5, 70), (2193, 167, -46), (3413, 10, 75), (31370, 6, 50)]
)
def test_arrows_point_along_true_azimuths_whatever_the_grid(code, lon, lat):
    to_map = Transformer.from_crs(4326, code, always_xy=True)
    xy = np.array([to_map.transform(lon, lat)] * 3)
    lines = axis_lines(xy, [0, 60, 175], 100, CRS(code))
    x, y = shapely.get_coordinates(lines).T
    lons, lats = to_map.transform(x, y, direction="INVERSE")
    bearing, _, _ = Geod(ellps="WGS84").inv(lons[::2], lats[::2], lons[1::2], lats[1::2])
    assert axial_difference(bearing, [0, 60, 175]).max() < 0.05
    assert shapely.get_coordinates(shapely.centroid(lines)) == pytest.approx(xy)
    assert shapely.length(lines) == pytest.approx(100)


def test_on_a_site_grid_north_is_up():
    (line,) = axis_lines(np.array([[5.0, 5.0]]), [90], 4, LOCAL_CRS)
    assert shapely.get_coordinates(line) == pytest.approx(np.array([[3, 5], [7, 5]]))


def test_length_follows_amplitude_within_limits():
    lengths = arrow_lengths_m(np.array([2, 4, 8, np.nan, 0.1, 900]), 100)
    assert lengths[:4] / lengths[1] == pytest.approx([0.5, 1, 2, 1])
    assert 30 < lengths.min() < lengths.max() < 250


def test_a_station_far_astray_does_not_set_the_spacing():
    grid = np.mgrid[:6, :6].reshape(2, -1).T * 50.0
    assert station_spacing_m(np.vstack([grid, [[9e5, 0]]])) == 50
