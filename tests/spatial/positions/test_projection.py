import numpy as np
import pytest
from pyproj import CRS, Geod, Proj, Transformer

from geohv.errors import SettingsError
from geohv.io.crs import LOCAL_CRS
from geohv.spatial.positions.projection import choose_map_crs, convergence_deg
from tests.spatial.tables import table_of


def choose(degrees, crs=4326, override=None):
    told = []
    points = list(Transformer.from_crs(4326, crs, always_xy=True).itransform(degrees))
    return choose_map_crs(table_of(points, crs), override, told.append), " ".join(told)


@pytest.mark.parametrize(
    ("point", "crs", "epsg"),
    [
        ((15, 42), 4326, 32633),
        ((-70.6, -33.4), 4326, 32719),
        ((10, 88), 4326, 5041),
        ((10, -85), 4326, 5042),
        ((4.4, 50.8), 31370, 31370),
        ((174.8, -41.3), 2193, 2193),
        ((2.3, 48.8), 27572, 27572),
        ((100, -72), 3031, 3031),
        ((98.6, 3.6), 3857, 32647),
        ((15, 42), 3395, 32633),
        ((-122.3, 37.8), 2227, 32610),
        ((18.5, -33.9), 2048, 32734),
    ],
)
def test_the_crs_of_a_small_survey(point, crs, epsg):
    chosen, told = choose([point], crs)
    assert chosen.to_epsg() == epsg
    assert bool(told) == (crs not in (4326, epsg))


@pytest.mark.parametrize(
    "points",
    [
        [(11.9, 42), (12.1, 42)],
        [(179.9, -16.8), (-179.9, -16.7)],
        [(95, 5), (105, -5), (110, -7), (120, -5)],
    ],
)
def test_lengths_hold_across_zones(points):
    crs, told = choose(points)
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(*zip(*points, strict=True))
    true_m = Geod(ellps="WGS84").inv(*points[0], *points[1])[2]
    assert np.hypot(x[1] - x[0], y[1] - y[0]) == pytest.approx(true_m, rel=0.005)
    assert "UTM zones" in told


def test_a_point_astray_has_no_say():
    crs, told = choose([(15, 42), (15.01, 42), (15, 42.01), (-15, -42)])
    assert (crs.to_epsg(), told) == (32633, "")


@pytest.mark.parametrize("override", ["EPSG:4326", "EPSG:2227", "EPSG:3857", "local", "EPSG:32647"])
def test_overrides_that_are_refused(override):
    with pytest.raises(SettingsError, match=r"grid\.crs"):
        choose([(15, 42)], override=override)


def test_an_override_wins():
    assert choose([(15, 42)], override="EPSG:3004") == (CRS(3004), "")


@pytest.mark.parametrize(
    ("epsg", "lon", "lat"), [(32633, 17.5, 45), (32760, 174.8, -41.3), (5041, 60, 86)]
)
def test_convergence_agrees_with_proj(epsg, lon, lat):
    projection = Proj(CRS(epsg))
    expected = projection.get_factors(lon, lat).meridian_convergence
    assert convergence_deg(CRS(epsg), *projection(lon, lat)) == pytest.approx(expected, abs=1e-3)


def test_a_local_grid():
    assert choose_map_crs(table_of([(0, 0)], LOCAL_CRS), None, print) == LOCAL_CRS
    assert convergence_deg(LOCAL_CRS, [5], [5]).tolist() == [0]
