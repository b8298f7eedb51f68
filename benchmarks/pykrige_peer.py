"""The work of `geohv grid`, by PyKrige: a CSV of x, y, value to three GeoTIFFs.

Arguments: POINTS FILE.tif SIDE_M CELLS, and optionally MODEL NUGGET SILL RANGE.
"""

import sys
from pathlib import Path

import numpy as np
import rasterio
from pykrige.ok import OrdinaryKriging


def main(points: str, output: str, side: str, cells: str, *variogram: str) -> None:
    """Without a variogram, PyKrige fits its spherical one."""
    x, y, values = np.loadtxt(points, delimiter=",", skiprows=1, unpack=True)
    model, *numbers = variogram or ["spherical"]
    given = dict(zip(("nugget", "psill", "range"), map(float, numbers), strict=False))
    kriging = OrdinaryKriging(x, y, values, model, variogram_parameters=given or None)
    count, cell_m = int(cells), float(side) / int(cells)
    centres = cell_m * (np.arange(count) + 0.5)
    mean, variance = kriging.execute("grid", centres, centres[::-1])
    transform = rasterio.Affine(cell_m, 0, 0, 0, -cell_m, float(side))
    for ending, z in (("", 0), ("_p05", -1.6448536), ("_p95", 1.6448536)):
        path = Path(output).with_stem(Path(output).stem + ending)
        with rasterio.open(
            path, "w", "COG", count, count, 1, None, transform, "float32", compress="deflate"
        ) as raster:
            raster.write(np.asarray(mean + z * np.sqrt(variance), dtype=np.float32), 1)


if __name__ == "__main__":
    main(*sys.argv[1:])
