import numpy as np
import pytest
import rasterio
from pyproj import CRS

from geohv.errors import OutputError
from geohv.publish.geotiff import write_geotiff
from geohv.spatial.rasters.grid import grid_over


@pytest.mark.parametrize("columns", [30, 1300])
@pytest.mark.parametrize("dtype", [np.float32, np.uint8])
def test_cells_come_back_from_a_compressed_cloud_optimised_file(tmp_path, columns, dtype):
    grid = grid_over((0, 0, 5 * columns, 3000), 5, CRS.from_epsg(31370))
    cells = np.random.default_rng(0).uniform(1, 200, grid.shape).astype(dtype)
    cells[-1, 2] = np.nan if dtype is np.float32 else 0
    write_geotiff(tmp_path / "é.tif", cells, grid)
    with rasterio.open(tmp_path / "é.tif") as raster:
        structure, read = raster.tags(ns="IMAGE_STRUCTURE"), raster.read(1, masked=True)
        assert (raster.crs.to_epsg(), raster.transform) == (31370, grid.transform)
    assert (structure["LAYOUT"], structure["COMPRESSION"]) == ("COG", "DEFLATE")
    assert np.argwhere(read.mask).tolist() == [[599, 2]]
    np.testing.assert_array_equal(read.compressed(), cells[~read.mask])
    assert [path.name for path in tmp_path.iterdir()] == ["é.tif"]


@pytest.mark.parametrize("columns", [300, 1300])
def test_a_full_disk_gives_one_message_and_prints_nothing(tmp_path, capfd, columns):
    resource = pytest.importorskip("resource")
    grid = grid_over((0, 0, 5 * columns, 3000), 5, CRS.from_epsg(31370))
    cells = np.random.default_rng(0).random(grid.shape)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, limits[1]))
    try:
        with pytest.raises(OutputError, match="disk has room"):
            write_geotiff(tmp_path / "a.tif", cells, grid)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert capfd.readouterr().err == ""


def test_a_file_that_cannot_be_written_gets_a_plain_message(tmp_path):
    (tmp_path / "a.tif").mkdir()
    grid = grid_over((0, 0, 10, 10), 5, CRS.from_epsg(31370))
    with pytest.raises(OutputError, match=r"a\.tif cannot be written"):
        write_geotiff(tmp_path / "a.tif", np.ones((2, 2)), grid)
