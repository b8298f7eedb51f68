"""Writing one interpolated field as a GeoTIFF, with the files that go beside it."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from geohv.publish import late
from geohv.publish.geotiff import write_geotiff
from geohv.publish.products import Products
from geohv.publish.scales import SCALES, Scale


def write_field(
    tif: Path, products: Products, record: Mapping[str, Any], style: Scale | None
) -> None:
    """Write into the folder of `tif`. With a `style`, each raster gets its .qml."""
    for name, raster in products.rasters.items():
        write_geotiff(tif.with_name(name), raster.cells, raster.grid)
    if style:
        _write_styles(tif, products, tuple(record["range"]), style)
    if products.layers:
        late.write_geopackage(tif.with_suffix(".gpkg"), products.layers)
    for drawing in products.drawings:
        path = tif.with_name(drawing.files[0])
        late.save_figure(drawing.draw(), path, synthetic=record["synthetic"])
    tif.with_suffix(".json").write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")


def _write_styles(tif: Path, products: Products, span: tuple[float, float], scale: Scale) -> None:
    of_values = set(products.rasters)
    for name, entry in products.record.classes.items():
        for file in (entry.file, entry.runner_up_file):
            late.write_class_style(tif.with_name(file), name, entry.codes)
        late.write_raster_style(
            tif.with_name(entry.probability_file), SCALES["probability"], (0, 1)
        )
        of_values -= {entry.file, entry.probability_file, entry.runner_up_file}
    for name in of_values:
        late.write_raster_style(tif.with_name(name), scale, span)
