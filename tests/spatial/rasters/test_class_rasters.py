import numpy as np
import pytest
from pyproj import CRS
from scipy import stats

from geohv.spatial.rasters.bands import Bands
from geohv.spatial.rasters.class_rasters import classify
from geohv.spatial.rasters.contours import contour_layer
from geohv.spatial.rasters.grid import grid_over
from geohv.spatial.rasters.zones import zone_layer

UTM = CRS.from_epsg(32633)


def lognormal(medians, sd_ln=0.2):
    middle = np.atleast_2d(np.array(medians, dtype=np.float32))
    return Bands(*(middle * np.exp(z * sd_ln) for z in stats.norm.ppf([0.5, 0.05, 0.95])))


def names(classes):
    return [(None, *classes.names)[code] for code in classes.codes.ravel()]


def test_classes_and_their_chances():
    nehrp = classify({"vs30": lognormal([150, 180, 360, 400, 2000, np.nan])})["nehrp"]
    assert names(nehrp) == ["E", "D", "D", "C", "A", None]
    law = stats.lognorm(0.2, scale=np.array([150, 180, 360, 400, 2000]))
    chance = law.cdf([180, 360, 360, 760, np.inf]) - law.cdf([0, 180, 180, 360, 1500])
    np.testing.assert_allclose(nehrp.probability[0], [*chance, np.nan], atol=1e-5)


def test_period_classes_follow_from_f0():
    period = classify({"f0": lognormal([10, 5, 2, 1])})["period"]
    assert names(period) == ["I", "II", "III", "IV"]
    assert period.probability[0, 1] == pytest.approx(0.5, abs=1e-3)


def test_thin_soft_soil_is_eurocode_class_e():
    rasters = {"vs30": [450] * 4, "f0": [5, 5, 9, np.nan], "thickness": [12, 40, 12, 12]}
    ec8 = classify({name: lognormal(cells) for name, cells in rasters.items()})["ec8"]
    assert names(ec8) == ["E", "B", "B", "B"]
    h, f0 = np.random.default_rng(0).lognormal(np.log([12, 5]), 0.2, (100_000, 2)).T
    chance = np.mean((h >= 5) & (h <= 20) & (4 * h * f0 <= 360))
    assert ec8.probability[0, 0] == pytest.approx(chance, abs=0.02)


def test_zones_are_the_connected_areas_of_each_class():
    cells = np.kron([[200, 200, 500, 250], [200, np.nan, 500, 250]], np.ones((20, 20)))
    classes = classify({"vs30": lognormal(cells, 0.01)})
    zones = zone_layer({"nehrp": classes["nehrp"]}, grid_over((0, 0, 40, 20), 0.5, UTM))
    found = sorted(zip(zones["class"], zones["area_m2"], strict=True))
    assert [name for name, _ in found] == ["C", "D", "D"]
    assert [area_m2 for _, area_m2 in found] == pytest.approx([200, 200, 300], rel=0.01)
    assert zones["probability"].tolist() == pytest.approx([1, 1, 1])


def test_contours_of_a_cone_are_circles():
    grid = grid_over((-100, -100, 100, 100), 2, UTM)
    lines = contour_layer("cone", np.hypot(*np.meshgrid(*grid.centres)), [40.0, 80.0], grid)
    assert lines.length.tolist() == pytest.approx(2 * np.pi * lines["level"], rel=0.01)
