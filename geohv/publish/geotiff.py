"""Compressed, cloud-optimised GeoTIFFs."""

from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from numpy.typing import NDArray
from rasterio.io import MemoryFile

from geohv.errors import OutputError
from geohv.spatial.rasters.grid import Grid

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
    # Python does the writing, since on a full disk libtiff prints its own lines to the terminal.
    with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES), MemoryFile() as memory:
        with memory.open(**profile, **layout) as raster:
            _write_strips(raster, array)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(memory.getbuffer())
        except OSError as error:
            raise OutputError(
                f"{path.name} cannot be written ({error.strerror}). Check that the disk has room "
                "and that you may write to the folder."
            ) from error


def _write_strips(raster: Any, array: NDArray[Any]) -> None:
    for top in range(0, array.shape[0], _TILE):
        strip = array[top : top + _TILE]
        if strip.dtype != np.uint8:
            strip = np.where(np.isfinite(strip), strip, NODATA).astype(np.float32)
        raster.write(strip, 1, window=((top, top + len(strip)), (0, array.shape[1])))
