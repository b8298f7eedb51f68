"""`geohv grid`: any point field to rasters, with all that a run says of its own surfaces."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from geohv.errors import OutputError
from geohv.io.crs import is_local
from geohv.io.vector_formats import source_files
from geohv.publish.scales import SCALES, Scale
from geohv.publish.staging import staged_files
from geohv.settings import Settings
from geohv.spatial.fields.field import Field
from geohv.spatial.fields.no_peak import map_around_flat
from geohv.spatial.fields.suggestions import suggest
from geohv.spatial.fields.unit_statistics import unit_statistics
from geohv.spatial.fields.validation import validate
from geohv.spatial.interpolation.domain import ANY_NUMBER, domain_of
from geohv.spatial.interpolation.surface import Surface
from geohv.spatial.rasters.bands import Bands
from geohv.spatial.rasters.class_rasters import Classes, classify
from geohv.spatial.rasters.grid import Grid
from geohv.survey.grid_input import GridInput, read_grid_input
from geohv.survey.reporter import Reporter
from geohv.survey.surface_record import assess, band_paths, write_bands, write_classes
from geohv.version import FORMAT_VERSION, __version__

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STAGE = "Surfaces"


@dataclass(frozen=True)
class GridResult:
    """An interpolated field, in memory and on disk."""

    #: The estimate's GeoTIFF.
    path: Path
    grid: Grid
    #: `estimate`, `low` and `high`, with NaN in cells that have no value.
    bands: Bands
    #: The contents of FILE.json.
    record: dict[str, Any]
    _surface: Surface = field(repr=False)
    _scale: Scale = field(repr=False)

    def plot(self) -> "Figure":
        """The variogram, and the predictions of stations that were left out."""
        from geohv.publish.figures.validation import validation_figure

        return validation_figure(self._surface, validate(self._surface), self._scale)


def grid_points(
    points: Any,
    field: str,
    output: Path,
    settings: Settings,
    frames: dict[str, Any],
    reporter: Reporter,
) -> GridResult:
    """Interpolate one column of a table, a point layer or a GeoDataFrame.

    `frames` are layers given in memory.
    """
    if output.suffix.lower() not in (".tif", ".tiff") or output.is_dir():
        raise OutputError(f"{output} cannot be the raster. Give a file name that ends in .tif.")
    warnings: list[str] = []

    def warn(message: str) -> None:
        if message not in warnings:
            warnings.append(message)
            reporter.warning(message)

    given = read_grid_input(points, field, settings, frames, warn)
    files = [*band_paths(output), output.with_suffix(".json")]
    with staged_files(files, inputs=_input_files(points, settings), warn=warn) as places:
        reporter.progress(STAGE, 0, 2)
        mapped = _map(given, settings)
        assessment = assess(given.frame, mapped, given.ids)
        for doubt in assessment.warnings:
            warn(f"The {field} map: {doubt}")
        reporter.progress(STAGE, 1, 2)
        frame = given.frame
        write_bands(places[:3], mapped.bands, frame.grid)
        suggested = suggest(frame, mapped, np.vstack([given.samples.sites.xy, given.flat_xy]))
        record = {
            "format_version": FORMAT_VERSION,
            "geohv_version": __version__,
            "synthetic": settings.synthetic,
            "field": field,
            "file": output.name,
            "crs": "local" if is_local(frame.grid.crs) else frame.grid.crs.to_string(),
            **assessment.record,
            "suggested": [{"rank": k, "x": x, "y": y} for k, (x, y) in enumerate(suggested, 1)],
            "units": unit_statistics(frame, field, mapped.bands.estimate, given.samples),
            "classes": {},
            "settings": settings.grid.model_dump(mode="json"),
            "warnings": warnings,
        }
        scale = SCALES.get(given.quantity or "", Scale(field, "", "viridis"))
        result = GridResult(output, frame.grid, mapped.bands, record, mapped.surface, scale)
        _write_products(places[0], result, scale, given.quantity, settings)
        places[3].write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")
    reporter.progress(STAGE, 2, 2)
    return result


def _input_files(points: Any, settings: Settings) -> list[Path]:
    named = settings.layers
    sources = (points, named.dem, named.faults, named.geology, named.boundary)
    return [file for s in sources if isinstance(s, str | Path) for file in source_files(s)]


def _map(given: GridInput, settings: Settings) -> Field:
    domain = domain_of(given.quantity, given.samples.values)
    if settings.grid.variogram and not given.quantity:
        domain = ANY_NUMBER  # The user's model stands as it is, even where it goes under zero.
    is_thickness = given.quantity == "thickness"
    return map_around_flat(given.frame, given.samples, given.flat_xy, domain, is_thickness)


def _write_products(
    tif: Path, result: GridResult, scale: Scale, quantity: str | None, settings: Settings
) -> None:
    products, bands = settings.grid.products, result.bands
    if quantity == "t0":
        quantity, bands = "f0", bands.reciprocal()
    classes = classify({quantity: bands}) if quantity and "classes" in products else {}
    for name, raster in classes.items():
        paths = [tif.with_stem(f"{tif.stem}_{name}{end}") for end in ("", "_probability")]
        result.record["classes"][name] = {
            "file": paths[0].name,
            "probability_file": paths[1].name,
            "codes": write_classes(paths, raster, result.grid),
        }
    if "styles" in products:
        from geohv.publish.qgis import write_class_style, write_raster_style

        for path in band_paths(tif):
            write_raster_style(path, scale, tuple(result.record["range"]))
        for name, entry in result.record["classes"].items():
            write_class_style(tif.with_name(entry["file"]), name, entry["codes"])
            chance = tif.with_name(entry["probability_file"])
            write_raster_style(chance, SCALES["probability"], (0, 1))
    if "layers" in products:
        _write_layers(tif.with_suffix(".gpkg"), result, scale, classes)
    if "figure" in products:
        from geohv.publish.figures.canvas import save_figure

        path = tif.with_name(f"{tif.stem}_validation.png")
        save_figure(result.plot(), path, synthetic=settings.synthetic)


def _write_layers(
    path: Path, result: GridResult, scale: Scale, classes: dict[str, Classes]
) -> None:
    from geohv.publish.geopackage import write_geopackage
    from geohv.spatial.fields.suggestions import suggested_layer
    from geohv.spatial.rasters.contours import contour_layer, contour_levels
    from geohv.spatial.rasters.zones import zone_layer

    record, grid = result.record, result.grid
    levels = contour_levels(*record["range"], log=scale.log)
    xy = np.array([(place["x"], place["y"]) for place in record["suggested"]]).reshape(-1, 2)
    layers = {
        "contours": contour_layer(record["field"], result.bands.estimate, levels, grid),
        "zones": zone_layer(classes, grid),
        "suggested": suggested_layer(xy, grid.crs),
    }
    if filled := {name: layer for name, layer in layers.items() if len(layer)}:
        write_geopackage(path, filled)
