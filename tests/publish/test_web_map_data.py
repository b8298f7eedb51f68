import base64
import zlib

import numpy as np
import pytest
import rasterio
from hypothesis import given
from hypothesis import strategies as st
from pyproj import CRS

from geohv.io.results import ResultFolder
from geohv.publish.cartography.atlas import Atlas
from geohv.publish.cartography.surfaces import read_cells
from geohv.publish.views import write_views
from geohv.publish.webmap import page, rasters
from geohv.publish.webmap.plane import Plane
from tests.publish.result_folders import build_folder


@given(st.floats(-(2.0**33), 2.0**33, width=32), st.integers(0, 3))
def test_a_code_keeps_three_figures_or_all_the_decimals_allowed(value, decimals):
    values, codes = rasters.knots(decimals)
    code = int(rasters.quantise(np.array([value], np.float32), decimals)[0])
    restored = np.sign(code) * np.interp(abs(code), codes, values)
    assert restored == pytest.approx(value, rel=0.005, abs=0.5001 * 10.0**-decimals)


@pytest.mark.parametrize("stride", [1, 2, 3, 7])
def test_skipping_cells_keeps_each_in_its_place(awkward_results, stride):
    path = awkward_results / "rasters" / "f0.tif"
    cells, transform = read_cells(path, stride)
    rows, columns = np.nonzero(np.isfinite(cells))
    with rasterio.open(path) as raster:
        centres = zip(*rasterio.transform.xy(transform, rows, columns), strict=True)
        assert [value[0] for value in raster.sample(centres)] == cells[rows, columns].tolist()


def test_rasters_give_way_together_to_fit_the_budget(awkward_results):
    atlas = Atlas(ResultFolder(awkward_results))
    found = rasters.encode_rasters(atlas.surfaces, Plane(atlas.crs, atlas.bounds), 4000)["rasters"]
    assert sum(len(raster["cells"]) for raster in found.values()) <= 4000
    (stride,) = {raster["stride"] for raster in found.values()}
    assert stride > 1
    assert len(zlib.decompress(base64.b64decode(found["f0"]["cells"]))) == 2 * (60 // stride) ** 2


def test_a_survey_at_the_pole_is_drawn_flat():
    plane = Plane(CRS.from_epsg(3031), (-500, -500, 700, 500))
    assert not plane.on_earth
    assert plane.box((-500, -500, 700, 500)) == [-600, -500, 600, 500]


def test_the_page_keeps_leaflets_notice_and_warns_when_too_large(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "LARGEST_BYTES", 1000)
    warnings = []
    write_views(build_folder(tmp_path), warnings.append, ["map.html"])
    assert "survey.qgz" in warnings[0]
    text = (tmp_path / "map.html").read_text(encoding="utf-8")
    assert "Vladimir Agafonkin" in text
    assert "<script src" not in text
    assert "stylesheet" not in text
