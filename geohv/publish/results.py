"""Writing products as a result folder."""

import json
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame, concat

from geohv.errors import Progress
from geohv.io.crs import WGS84, is_local, transformer
from geohv.io.record import Contents, RunRecord
from geohv.publish import late
from geohv.publish.files import place, write_files
from geohv.publish.geopackage import write_geopackage
from geohv.publish.geotiff import write_geotiff
from geohv.publish.products import Keep, Products
from geohv.publish.spreadsheet import write_csv, write_ratio
from geohv.publish.staging.manifest import fingerprint, list_files

PROJECT, MAP, REPORT = VIEWS = ("survey.qgz", "map.html", "report.html")

_STAGE = "Writing"


@dataclass(frozen=True)
class _Draft:
    """A folder that lacks its GeoPackage and views. It is known by what it holds."""

    files: dict[str, str]
    #: Less what differs between two runs of one day, which no view shows.
    record: RunRecord
    path: Path = field(compare=False)


def write_results(
    folder: Path,
    products: Products,
    record: RunRecord,
    views: Collection[str],
    keep_figure: Keep,
    keep_files: Keep,
    progress: Progress,
) -> list[str]:
    """Write the products, the `views` of them and the record. Returns warnings, also recorded."""
    steps = len(products.drawings) + 1
    progress(_STAGE, 0, steps)
    for name, raster in products.rasters.items():
        write_geotiff(folder / name, raster.cells, raster.grid)
    for name, table in products.tables.items():
        write_csv(place(folder, name), table)
    for name, ratio in products.ratios.items():
        write_ratio(place(folder, name), ratio)
    for done, drawing in enumerate(products.drawings, start=1):
        endings = [PurePosixPath(name).suffix for name in drawing.files]
        pictures = keep_figure(late.figure_files, drawing.draw, endings, record.synthetic)
        write_files(folder, dict(zip(drawing.files, pictures, strict=True)))
        progress(_STAGE, done, steps)

    counts = _counts(products.layers["stations"])
    lasting = record.changed(created=record.created[:10], summary=counts, inputs={})
    draft = _Draft({n: fingerprint(folder / n) for n in list_files(folder)}, lasting, folder)
    files, warnings = keep_files(_completion, draft, products.layers, sorted(views))
    write_files(folder, {name: files[name] for name in files if not (folder / name).exists()})
    _write_record(folder, record + Contents(summary=counts, warnings=warnings))
    progress(_STAGE, steps, steps)
    return warnings


def remove_pictures(folder: Path, before: Contents, after: Contents) -> None:
    """Remove the figures and sections that are no longer recorded."""

    def named(record: Contents) -> set[tuple[str, str]]:
        sections = (name for e in record.profiles for name in (e.png, e.pdf, e.csv))
        return {("figures", e.file) for e in record.figures} | {("profiles", n) for n in sections}

    for part, name in named(before) - named(after):
        if (path := folder / part / PurePosixPath(name).name).is_file():
            path.unlink()


def _completion(
    draft: _Draft, layers: Mapping[str, GeoDataFrame], views: list[str]
) -> tuple[dict[str, bytes], list[str]]:
    """The files that follow from all the others, and the warnings about them."""
    folder = draft.path
    warnings: list[str] = []
    # Whoever opens the file without naming a layer gets the first.
    write_geopackage(folder / "survey.gpkg", {"stations": layers["stations"], **layers})
    write_csv(folder / "stations.csv", _station_table(layers["stations"]))
    if views:
        _write_record(folder, draft.record)
        late.write_views(folder, warnings.append, views)
    made = set(list_files(folder)) - {*draft.files, "run.json"}
    return {name: (folder / name).read_bytes() for name in sorted(made)}, warnings


def _counts(stations: GeoDataFrame) -> dict[str, int]:
    counts = {s: int((stations["status"] == s).sum()) for s in ("ok", "no-peak", "failed")}
    flagged = int(stations["flags"].fillna("").astype(bool).sum()) if "flags" in stations else 0
    review = int(stations["review"].sum()) if "review" in stations else 0
    return {"stations": len(stations), **counts, "flagged": flagged, "review": review}


def _station_table(stations: GeoDataFrame) -> DataFrame:
    points = stations.geometry.to_numpy()
    x, y = shapely.get_x(points), shapely.get_y(points)
    position = {"x": x.round(3), "y": y.round(3)}
    if not is_local(stations.crs):
        lon, lat = transformer(stations.crs, WGS84).transform(x, y)
        position = {"lon": lon.round(8), "lat": lat.round(8), **position}
    columns = DataFrame(stations.drop(columns=stations.geometry.name))
    return concat(
        [columns.iloc[:, :1], DataFrame(position, index=columns.index), columns.iloc[:, 1:]], axis=1
    )


def _write_record(folder: Path, record: RunRecord) -> None:
    values = record.as_dict()
    # What wrote the folder leads, for whoever opens the file.
    first = {name: values[name] for name in values if name not in Contents.model_fields}
    values = first | values | {"warnings": list(dict.fromkeys(record.warnings))}
    text = json.dumps(_plain(values), indent=1, allow_nan=False)
    (folder / "run.json").write_text(text + "\n", encoding="utf-8")


def _plain(value: Any) -> Any:
    """The same in JSON's own types, with null for a number that is missing."""
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
