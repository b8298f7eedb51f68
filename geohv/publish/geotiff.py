"""Compressed, cloud-optimised GeoTIFFs."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.shutil
from numpy.typing import NDArray
from rasterio._err import CPLE_BaseError
from rasterio.errors import RasterioError

from geohv.errors import OutputError
from geohv.spatial.grid import Grid

#: Marks a missing float. Unlike NaN, every GIS and raster calculator honours it.
NODATA = -9999.0

_TILE = 512

#: GDAL keeps a twentieth of the machine's memory in tiles unless told otherwise.
_CACHE_BYTES = 64 * 2**20


def write_geotiff(path: Path, array: NDArray[Any], grid: Grid) -> None:
    """Write one band: bytes, such as classes, with 0 as nodata; or floats, with NaN as nodata."""
    is_bytes = array.dtype == np.uint8
    profile = {
        "height": grid.shape[0],
        "width": grid.shape[1],
        "count": 1,
        "dtype": "uint8" if is_bytes else "float32",
        "nodata": 0 if is_bytes else NODATA,
        "crs": grid.crs.to_wkt(),
        "transform": grid.transform,
    }
    layout = {
        "driver": "COG",
        "compress": "deflate",
        "level": 1,  # Higher levels cost several times as much and save a few per cent.
        "predictor": "yes",
        "blocksize": _TILE,
        "resampling": "nearest" if is_bytes else "average",
    }
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES):
            if max(grid.shape) <= 2 * _TILE:
                with rasterio.open(path, "w", **profile, **layout) as raster:
                    _write_strips(raster, array)
                return
            # The COG driver only copies finished rasters, so a large one goes to disk first.
            with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
                draft = Path(scratch) / "draft.tif"
                with rasterio.open(draft, "w", driver="GTiff", tiled=True, **profile) as raster:
                    _write_strips(raster, array)
                rasterio.shutil.copy(draft, path, **layout)
    except (OSError, RasterioError, CPLE_BaseError) as error:
        raise OutputError(
            f"{path.name} cannot be written ({error}). Check that the disk has room and that "
            "you may write to the folder."
        ) from error


def _write_strips(raster: Any, array: NDArray[Any]) -> None:
    for top in range(0, array.shape[0], _TILE):
        strip = array[top : top + _TILE]
        if strip.dtype != np.uint8:
            strip = np.where(np.isfinite(strip), strip, NODATA).astype(np.float32)
        raster.write(strip, 1, window=((top, top + len(strip)), (0, array.shape[1])))
