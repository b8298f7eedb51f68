"""A digital elevation model of any size, read by window."""

import math
from pathlib import Path

import numpy as np
from affine import Affine
from numpy.typing import ArrayLike, NDArray
from pyproj import CRS
from rasterio.enums import Resampling
from rasterio.io import DatasetReader
from rasterio.warp import reproject
from rasterio.windows import Window

from geohv.errors import InputError
from geohv.io.crs import check_compatible, declared_crs, is_local, transformer
from geohv.io.height_units import height_factor
from geohv.io.raster_files import open_raster
from geohv.limits import MAX_CELLS

#: No ground lies outside these heights, so anything else is an undeclared nodata value.
_LOWEST_M, _HIGHEST_M = -9_000.0, 9_000.0
#: Nodata values that are possible depths of the sea floor.
_VOIDS = (-999.0, -999.9, -999.99, -8888.0)

#: Points are sampled in square tiles of this many cells a side.
_TILE = 512
#: When a finer DEM is averaged, at least this many of its cells cross each output cell...
_OVERSAMPLING = 4
#: ...unless that means reading more cells than this at once.
_READ_CELLS = 25_000_000
#: GDAL resamples only between real systems; any one will do when both sides are a site grid.
_STAND_IN_CRS = "EPSG:3857"


class Dem:
    """Heights in metres. The file is open only during a call."""

    def __init__(self, path: Path | str, unit: str | None = None) -> None:
        """`unit` overrules what the file says of its heights."""
        self.path = Path(path)
        with open_raster(self.path) as source:
            self._check(source)
            #: The raster, then its tiles and the files that describe it.
            self.files = [self.path, *map(Path, source.files[1:])]
            self._transform: Affine = source.transform
            self._height, self._width = source.shape
            self._crs = declared_crs(source.crs and source.crs.to_wkt(version="WKT2_2019"))
            down = source.tags(1).get("positive", "").lower() == "down"  # As netCDF says it.
            unit_m, notes = height_factor(
                self.path.name, source.units[0], self._crs, given=unit, positive_down=down
            )
            #: What the user should know about how the file was read.
            self.notes = notes
            self._scale, self._offset = source.scales[0] * unit_m, source.offsets[0] * unit_m

    def sample(self, x: ArrayLike, y: ArrayLike, crs: CRS) -> NDArray[np.float64]:
        """Bilinear heights at points; NaN outside the DEM and on its nodata cells."""
        x, y = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
        column, row = self._to_cells(x.ravel(), y.ravel(), crs)
        heights = np.full(column.shape, np.nan)
        inside = np.flatnonzero(
            (column >= 0) & (column <= self._width) & (row >= 0) & (row <= self._height)
        )
        if inside.size:
            tile = row[inside] // _TILE * (self._width // _TILE + 1) + column[inside] // _TILE
            order = np.argsort(tile, kind="stable")
            with open_raster(self.path) as source:
                for part in np.split(inside[order], np.flatnonzero(np.diff(tile[order])) + 1):
                    window = self._window(column[part], row[part], margin=1)
                    heights[part] = bilinear(
                        self._read(source, window),
                        column[part] - window.col_off,
                        row[part] - window.row_off,
                    )
        return heights.reshape(x.shape)

    def warp(self, transform: Affine, shape: tuple[int, int], crs: CRS) -> NDArray[np.float32]:
        """Heights on another grid, averaged where that is coarser; NaN where there are none."""
        if shape[0] * shape[1] > MAX_CELLS:
            raise InputError(
                f"{self.path.name}: a window of {shape[1]:,} × {shape[0]:,} cells is past the "
                f"limit of {MAX_CELLS:,}. Use larger cells or a smaller area."
            )
        heights = np.full(shape, np.nan, dtype=np.float32)
        column, row = self._to_cells(*_lattice(transform, shape), crs)
        known = np.isfinite(column) & np.isfinite(row)
        if not known.any():
            return heights
        ratio = math.sqrt(abs(transform.determinant)) / self.cell_m(crs)
        window = self._window(column[known], row[known], margin=2 + math.ceil(2 * ratio))
        if not (window.width and window.height):
            return heights
        most_cells = max(_READ_CELLS, heights.size)
        step = max(
            1,
            int(ratio / _OVERSAMPLING),
            math.ceil(math.sqrt(window.width * window.height / most_cells)),
        )
        with open_raster(self.path) as source:
            block = self._read(source, window, step).astype(np.float32, copy=False)
        block_transform = (
            self._transform
            @ Affine.translation(window.col_off, window.row_off)
            @ Affine.scale(window.width / block.shape[1], window.height / block.shape[0])
        )
        local = is_local(crs)
        reproject(
            block,
            heights,
            src_transform=block_transform,
            src_crs=_STAND_IN_CRS if local else self._own_crs(crs).to_wkt(),
            dst_transform=transform,
            dst_crs=_STAND_IN_CRS if local else crs.to_wkt(),
            src_nodata=np.nan,
            dst_nodata=np.nan,
            resampling=Resampling.bilinear,
        )
        return heights

    def cell_m(self, crs: CRS) -> float:
        """Side of the square that has the area of the DEM's middle cell."""
        column = self._width / 2 + np.array([0.0, 1.0, 0.0])
        row = self._height / 2 + np.array([0.0, 0.0, 1.0])
        x, y = _apply(self._transform, column, row)
        own = self._own_crs(crs)
        geod = own.get_geod() if own.is_geographic else None
        if geod is not None:
            # Measured on the ellipsoid: the middle of a large DEM may be far off the map's zone.
            return math.sqrt(2 * abs(geod.polygon_area_perimeter(x, y)[0]))
        x, y = transformer(own, crs).transform(x, y)
        with np.errstate(invalid="ignore"):
            area = abs((x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]))
        return math.sqrt(area if 0 < area < math.inf else abs(self._transform.determinant))

    def bounds(self, crs: CRS) -> tuple[float, float, float, float]:
        """xmin, ymin, xmax, ymax of the DEM in `crs`."""
        corners = _lattice(self._transform, (self._height, self._width))
        x, y = transformer(self._own_crs(crs), crs).transform(*corners)
        known = np.isfinite(x) & np.isfinite(y)
        if not known.any():
            raise InputError(
                f"{self.path.name} lies on another part of the globe than the stations. "
                "Check its CRS, or give a DEM of the survey area."
            )
        x, y = x[known], y[known]
        return float(x.min()), float(y.min()), float(x.max()), float(y.max())

    def _check(self, source: DatasetReader) -> None:
        if source.count == 0 or (source.count >= 3 and source.dtypes[0] == "uint8"):
            raise InputError(
                f"{self.path.name} is a picture or a collection of rasters, not a DEM. Give a "
                "raster with one band of heights (in QGIS, export it as raw data)."
            )
        if source.transform.is_identity or not 0 < abs(source.transform.determinant) < math.inf:
            raise InputError(
                f"{self.path.name} is not georeferenced. Keep its world file beside it, or export "
                "it from QGIS as a GeoTIFF."
            )

    def _own_crs(self, crs: CRS) -> CRS:
        return check_compatible(self.path.name, self._crs, crs)

    def _to_cells(
        self, x: NDArray[np.float64], y: NDArray[np.float64], crs: CRS
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        own = self._own_crs(crs)
        x, y = (np.asarray(axis) for axis in transformer(crs, own).transform(x, y))
        with np.errstate(invalid="ignore"):
            if own.is_geographic:  # The DEM's longitudes may run past 180°.
                middle = (self._transform @ (self._width / 2, self._height / 2))[0]
                x = x - 360 * np.round((x - middle) / 360)
            return _apply(~self._transform, x, y)

    def _window(self, column: NDArray[np.float64], row: NDArray[np.float64], margin: int) -> Window:
        def span(cells: NDArray[np.float64], size: int) -> list[int]:
            ends = [np.floor(cells.min()) - margin, np.floor(cells.max()) + 1 + margin]
            return [int(end) for end in np.clip(ends, 0, size)]

        return Window.from_slices(span(row, self._height), span(column, self._width))

    def _read(self, source: DatasetReader, window: Window, step: int = 1) -> NDArray[np.float32]:
        # Thinning takes the nearest cell: an average would blend undeclared nodata into heights.
        shape = (math.ceil(window.height / step), math.ceil(window.width / step))
        stored = source.read(1, window=window, out_shape=shape, masked=True)
        with np.errstate(over="ignore", invalid="ignore"):
            heights: NDArray[np.float32] = stored.data.astype(np.float32)
            void = np.ma.getmaskarray(stored) | np.isin(heights, np.array(_VOIDS, np.float32))
            if (self._scale, self._offset) != (1, 0):
                void |= np.isin(heights, (-9999, -32768, -32767, 65535))
                heights = heights * np.float32(self._scale) + np.float32(self._offset)
        heights[void | (heights <= _LOWEST_M) | (heights >= _HIGHEST_M)] = np.nan
        return heights


def _apply(
    transform: Affine, x: NDArray[np.float64], y: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    a, b, c, d, e, f = transform[:6]
    return a * x + b * y + c, d * x + e * y + f


def _lattice(
    transform: Affine, shape: tuple[int, int]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Points over a whole grid, since its edges bend in another CRS."""
    column, row = np.meshgrid(np.linspace(0, shape[1], 21), np.linspace(0, shape[0], 21))
    return _apply(transform, column.ravel(), row.ravel())


def bilinear(
    block: NDArray[np.float32], column: NDArray[np.float64], row: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Between cell centres. A point on a valid cell leaves out any void neighbours."""

    def at(rows: NDArray[np.float64], columns: NDArray[np.float64]) -> NDArray[np.float32]:
        rows, columns = rows.clip(0, block.shape[0] - 1), columns.clip(0, block.shape[1] - 1)
        return np.asarray(block[rows.astype(int), columns.astype(int)])

    top, left = np.floor(row - 0.5), np.floor(column - 0.5)
    down, right = row - 0.5 - top, column - 0.5 - left
    total, weights = np.zeros(row.shape), np.zeros(row.shape)
    for i, row_weight in enumerate((1 - down, down)):
        for j, column_weight in enumerate((1 - right, right)):
            height = at(top + i, left + j)
            weight = row_weight * column_weight * np.isfinite(height)
            total += weight * np.nan_to_num(height)
            weights += weight
    return total / np.where(np.isnan(at(row, column)), np.nan, weights)
