import numpy as np
import pandas as pd
import pytest
import rasterio

import geohv


def test_the_flat_at_zero_beside_a_survey_is_drawn_as_sea(tmp_path):
    heights = np.where(np.arange(100) < 50, 0, 20) * np.ones((100, 1), "float32")
    corner = rasterio.Affine(50, 0, 497_500, 0, -50, 4_602_500)
    profile = {"width": 100, "height": 100, "count": 1, "dtype": "float32", "crs": "EPSG:32633"}
    with rasterio.open(tmp_path / "dem.tif", "w", transform=corner, **profile) as dem:
        dem.write(heights, 1)
    x, y = np.meshgrid(500_200 + 400 * np.arange(3), 4_599_600 + 400 * np.arange(3))
    table = pd.DataFrame({"id": list("ABCDEFGHI"), "x": x.ravel(), "y": y.ravel()})
    table.assign(f0=np.linspace(1, 3, 9)).to_csv(tmp_path / "stations.csv", index=False)
    settings = {"crs": "EPSG:32633", "grid.method": "idw", "layers.dem": str(tmp_path / "dem.tif")}
    results = geohv.run(
        tmp_path / "stations.csv", tmp_path / "out", settings=settings, layers_only=True
    )
    (sea,) = results.layer("sea").geometry
    with rasterio.open(tmp_path / "out" / "rasters" / "dem.tif") as dem:
        west, south, _, north = dem.bounds
    assert sea.bounds == pytest.approx((west, south, 500_000, north), abs=50)
