"""`geohv grid`: any point field to rasters, with all that a run says of its own surfaces."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from geohv.errors import OutputError
from geohv.io.crs import is_local
from geohv.io.vector_formats import source_files
from geohv.publish.field_files import write_field
from geohv.publish.products import Drawing, Products, filled
from geohv.publish.scales import SCALES, Scale
from geohv.publish.staging import staged_files
from geohv.settings import Settings
from geohv.settings.site import USUAL_CODES
from geohv.spatial.fields.suggestions import suggested_layer
from geohv.spatial.interpolation.domain import ANY_NUMBER
from geohv.spatial.rasters.bands import Bands
from geohv.spatial.rasters.class_rasters import classify
from geohv.spatial.rasters.contours import contour_layer, contour_levels
from geohv.spatial.rasters.grid import Grid
from geohv.spatial.rasters.zones import zone_layer
from geohv.survey.run.reporter import Log
from geohv.survey.surfaces.by_law import with_law_error
from geohv.survey.surfaces.field_input import GRID_KINDS, FieldInput, read_field_input
from geohv.survey.surfaces.interpolation import (
    Interpolated,
    band_rasters,
    beside,
    class_products,
    interpolate,
    peaks_on_rock,
    rock_products,
)
from geohv.version import FORMAT_VERSION, __version__

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STAGE = "Surfaces"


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
    _check: "partial[Figure]" = field(repr=False)

    def plot(self) -> "Figure":
        """The variogram, and the predictions of stations that were left out."""
        return self._check()


def grid_points(
    points: Any, name: str, output: Path, settings: Settings, frames: Mapping[str, Any], log: Log
) -> GridResult:
    """Interpolate the column `name` of a table, a point layer or a GeoDataFrame.

    `frames` are layers given in memory.
    """
    if output.suffix.lower() not in (".tif", ".tiff") or output.is_dir():
        raise OutputError(f"{output} cannot be the raster. Give a file name that ends in .tif.")
    given = read_field_input(points, name, settings, frames, log.warning)
    grid, scale = given.frame.grid, SCALES.get(given.quantity or "", Scale(name, "", "viridis"))
    files = [output.with_name(beside(output.name, ending)) for ending in ("", "_p05", "_p95")]
    files.append(output.with_suffix(".json"))
    with staged_files(files, inputs=_input_files(points, settings), warn=log.warning) as places:
        log.progress(_STAGE, 0, 2)
        found = interpolate(
            given.frame,
            given.points,
            name,
            given.quantity,
            # The user's model stands as it is, even where it goes under zero.
            domain=ANY_NUMBER if settings.grid.variogram and not given.quantity else None,
            occupied_xy=np.vstack([given.points.samples.sites.xy, given.points.flats.xy]),
        )
        found = with_law_error(given.frame, found, given.points, None)
        if not given.points.measured.all():
            log.warning(
                f"Values of {name} come from a law, and not from measurements. "
                f"{found.entry.interval_note}"
            )
        log.tell(found.doubts(name) + peaks_on_rock(found.entry.on_rock))
        log.progress(_STAGE, 1, 2)
        products = _products(output.name, name, given, found, scale, settings)
        log.tell(_unmade_codes(name, settings, products.record.classes))
        suggested = enumerate([] if found.suggested_xy is None else found.suggested_xy.tolist(), 1)
        record = {
            "format_version": FORMAT_VERSION,
            "geohv_version": __version__,
            "synthetic": settings.synthetic,
            "field": name,
            "file": output.name,
            "crs": "local" if is_local(grid.crs) else grid.crs.to_string(),
            **found.entry.as_dict(),
            "suggested": [{"rank": rank, "x": x, "y": y} for rank, (x, y) in suggested],
            "units": found.units,
            "classes": {key: entry.as_dict() for key, entry in products.record.classes.items()},
            "settings": settings.grid.model_dump(mode="json"),
            "warnings": log.warnings,
        }
        write_field(
            places[0], products, record, scale if "styles" in settings.grid.products else None
        )
    log.progress(_STAGE, 2, 2)
    return GridResult(output, grid, found.bands, record, found.check(scale))


def _unmade_codes(name: str, settings: Settings, made: Collection[str]) -> list[str]:
    """Of those that the user named. The usual ones go by different fields, so never all fit."""
    unmade = [code for code in settings.site.codes if code not in (*made, *USUAL_CODES)]
    if not unmade or "classes" not in settings.grid.products:
        return []
    return [
        f"No map of {', '.join(unmade)}: {name} alone does not give those classes. "
        "`geohv run` maps every code."
    ]


def _input_files(points: Any, settings: Settings) -> list[Path]:
    sources = [points, *(getattr(settings.layers, kind) for kind in ("dem", *GRID_KINDS))]
    return [file for s in sources if isinstance(s, str | Path) for file in source_files(s)]


def _products(
    file: str, name: str, given: FieldInput, found: Interpolated, scale: Scale, settings: Settings
) -> Products:
    grid, quantity, bands = given.frame.grid, given.quantity, found.bands
    products, wanted = Products(rasters=band_rasters(file, bands, grid)), settings.grid
    if quantity == "t0":
        quantity, bands = "f0", bands.reciprocal()
    asked = settings.site.codes if "classes" in wanted.products else ()
    classes = classify({quantity: bands}, asked) if quantity else {}
    for scheme, raster in classes.items():
        products += class_products(scheme, beside(file, f"_{scheme}"), raster, grid)
    if "layers" in wanted.products and found.suggested_xy is not None:
        levels = contour_levels(*found.entry.range, log=scale.log)
        products += filled(
            contours=contour_layer(name, found.bands.estimate, levels, grid),
            zones=zone_layer(classes, grid, given.frame.unclassed),
            suggested=suggested_layer(found.suggested_xy, grid.crs),
        )
        products += rock_products(given.frame, found)
    if "figure" in wanted.products:
        picture = f"{Path(file).stem}_validation.png"
        products += Products(drawings=(Drawing(found.check(scale), (picture,)),))
    return products
