import numpy as np
import pytest

from geohv.axial import axial_difference
from geohv.spatial.relief.ridges import ridge_axes
from tests.survey.site_runs import UTM, X0, Y0, plane, write_raster


def ridge(azimuth_deg):
    a = np.radians(azimuth_deg)
    return lambda x, y: 900 - 0.4 * abs(x * np.cos(a) - y * np.sin(a)) + 0.1 * y


@pytest.mark.parametrize("azimuth_deg", [0, 35, 90, 172])
def test_a_plunging_ridge_gives_its_axis_on_and_beside_the_crest(tmp_path, azimuth_deg):
    dem = write_raster(tmp_path / "dem.tif", ridge(azimuth_deg))
    found = ridge_axes(np.array([[X0, Y0], [X0 + 40, Y0 - 30]]), dem, UTM, 200)
    assert axial_difference(found, azimuth_deg).max() < 2


@pytest.mark.parametrize(
    "height",
    [
        plane(25, 40),
        lambda x, y: 100 + 0.4 * abs(x),
        lambda x, y: 900 - 0.4 * np.hypot(x, y),
        lambda x, y: 900 - 0.4 * abs(x - 600),
        lambda x, y: np.where(y > 0, np.nan, ridge(0)(x, y)),
    ],
    ids=["slope", "valley", "cone", "far ridge", "half covered"],
)
def test_other_ground_has_no_ridge(tmp_path, height):
    dem = write_raster(tmp_path / "dem.tif", height)
    assert np.isnan(ridge_axes(np.array([[X0, Y0]]), dem, UTM, 200)).all()
