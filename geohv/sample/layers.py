"""The valley's map layers, as a GeoTIFF and as GeoJSON with one feature to a line."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from affine import Affine
from numpy.typing import ArrayLike
from pyproj import Transformer

from geohv.sample import terrain, valley
from geohv.sample.valley import Field

#: Six decimals of a degree are a decimetre.
_DECIMALS = 6


@cache
def _to_degrees() -> Transformer:
    return Transformer.from_crs(valley.CRS, "EPSG:4326", always_xy=True)


def lon_lat(places_m: ArrayLike) -> Field:
    """Rows of longitude and latitude, from rows of metres east and north of the centre."""
    x, y = (np.atleast_2d(np.asarray(places_m, dtype=float)) + valley.CENTRE_M).T
    return np.column_stack(_to_degrees().transform(x.tolist(), y.tolist())).round(_DECIMALS)


def _write_dem(path: Path, elevation_m: Field) -> None:
    west_m = valley.CENTRE_M[0] - valley.HALF_WIDTH_M
    north_m = valley.CENTRE_M[1] + valley.HALF_HEIGHT_M
    with rasterio.open(
        path,
        "w",
        driver="GTiff",
        height=elevation_m.shape[0],
        width=elevation_m.shape[1],
        count=1,
        dtype="float32",
        crs=valley.CRS,
        transform=Affine(terrain.CELL_M, 0, west_m, 0, -terrain.CELL_M, north_m),
        compress="deflate",
        predictor=3,
    ) as dem:
        # Whole 32nds of a metre leave the last bits zero, which compresses well.
        dem.write((np.round(elevation_m * 32) / 32).astype(np.float32), 1)
        dem.update_tags(TIFFTAG_IMAGEDESCRIPTION="Synthetic terrain")


def _write_geojson(path: Path, field: str, shapes: dict[str, shapely.Geometry]) -> None:
    write_features(path, [({field: name}, shape) for name, shape in shapes.items()])


def write_features(path: Path, shapes: list[tuple[dict[str, Any], shapely.Geometry]]) -> None:
    """Write each shape with its fields."""
    features = [
        {
            "type": "Feature",
            "properties": fields,
            "geometry": shapely.geometry.mapping(
                shapely.transform(shapely.orient_polygons(shape), lon_lat)
            ),
        }
        for fields, shape in shapes
    ]
    lines = ",\n".join(json.dumps(feature) for feature in features)
    head = '{"type": "FeatureCollection", "description": "Synthetic data", "features": ['
    path.write_text(f"{head}\n{lines}\n]}}\n", encoding="utf-8", newline="\n")


def _geology() -> dict[str, shapely.Geometry]:
    """Alluvium and gravel on the floor; limestone west of the fault, and marl over it east."""
    east_m = np.linspace(-valley.HALF_WIDTH_M, valley.HALF_WIDTH_M, 136)

    def belt(share: Field | float) -> shapely.Polygon:
        middle_m, half_m = valley.axis_north_m(east_m), share * valley.floor_half_width_m(east_m)
        south, north = (np.column_stack([east_m, middle_m + side * half_m]) for side in (-1, 1))
        return shapely.Polygon(np.vstack([south, north[::-1]]))

    floor, alluvium = belt(1.0), belt(0.68 + 0.07 * np.sin(east_m / 260))
    west, east = (
        shapely.Polygon(
            [*valley.FAULT_M, (edge_m, valley.HALF_HEIGHT_M), (edge_m, -valley.HALF_HEIGHT_M)]
        )
        for edge_m in (-valley.HALF_WIDTH_M, valley.HALF_WIDTH_M)
    )
    return {
        "Alluvium": alluvium,
        "Fan gravel": floor - alluvium,
        "Limestone": west - floor,
        "Marl": east - floor,
    }


def _outcrop(slides: list[terrain.Landslide]) -> dict[str, shapely.Geometry]:
    """The flanks, but for the debris of the landslides."""
    geology, debris = _geology(), shapely.union_all([slide.outline for slide in slides])
    return {"Flanks": shapely.union_all([geology["Limestone"], geology["Marl"]]) - debris}


def write_layers(folder: Path, elevation_m: Field, slides: list[terrain.Landslide]) -> None:
    """Write the DEM, the fault, the geology, the rock, the landslides and the section line."""
    _write_dem(folder / "dem.tif", elevation_m)
    fault, line = shapely.LineString(valley.FAULT_M), shapely.LineString(valley.PROFILE_M)
    _write_geojson(folder / "faults.geojson", "name", {"Valley fault": fault})
    _write_geojson(folder / "profiles.geojson", "name", {"Down the valley": line})
    _write_geojson(folder / "geology.geojson", "unit", _geology())
    _write_geojson(folder / "outcrop.geojson", "name", _outcrop(slides))
    _write_geojson(folder / "landslides.geojson", "name", {s.name: s.outline for s in slides})
