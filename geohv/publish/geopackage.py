"""survey.gpkg: several layers in one file that any QGIS opens."""

import os
import shutil
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio
from geopandas import GeoDataFrame
from pyogrio.errors import DataLayerError, DataSourceError

from geohv.errors import OutputError

#: GDAL before 3.7, and so QGIS 3.22, warns on opening a later version.
_VERSION = "1.2"
_SYNCHRONOUS = "OGR_SQLITE_SYNCHRONOUS"

#: The key and geometry columns of each layer, and the name that GeoPandas gives to the latter.
_RESERVED = ("fid", "geom", "geometry")

_NULLABLE_TYPES = {
    "boolean": "boolean",
    "integer": "Int64",
    "floating": "float64",
    "mixed-integer-float": "float64",
    "decimal": "float64",
}


def write_geopackage(path: Path, layers: Mapping[str, GeoDataFrame]) -> None:
    """Write `layers` as a new file. NaN, infinity, None and empty text become NULL.

    A column whose name is reserved, or differs from an earlier one only in case, gets the
    ending `_input`.
    """
    path.unlink(missing_ok=True)
    if set(str(path)) & set("!;"):  # pyogrio would take these for parts of an address.
        with tempfile.TemporaryDirectory() as folder:
            _write_layers(Path(folder, "survey.gpkg"), layers)
            shutil.copyfile(Path(folder, "survey.gpkg"), path)
    else:
        _write_layers(path, layers)
    with path.open("ab") as file:
        os.fsync(file.fileno())


@contextmanager
def _without_waiting() -> Iterator[None]:
    """SQLite would wait for the disk many times a layer. A new file needs it just once."""
    before = pyogrio.get_gdal_config_option(_SYNCHRONOUS)
    pyogrio.set_gdal_config_options({_SYNCHRONOUS: "OFF"})
    try:
        yield
    finally:
        pyogrio.set_gdal_config_options({_SYNCHRONOUS: before})


def _write_layers(path: Path, layers: Mapping[str, GeoDataFrame]) -> None:
    for name, layer in layers.items():
        try:
            with warnings.catch_warnings(action="ignore"), _without_waiting():
                pyogrio.write_dataframe(
                    _storable(layer),
                    path,
                    layer=name,
                    driver="GPKG",
                    dataset_options={"VERSION": _VERSION},
                    **_geometry_options(layer),
                )
        except (DataSourceError, DataLayerError) as error:
            raise OutputError(
                f"{path.name} could not be written, at the layer {name}. Check that the disk has "
                "room. Any previous results are unchanged."
            ) from error


def _geometry_options(layer: GeoDataFrame) -> dict[str, object]:
    kinds = set(layer.geometry.geom_type.dropna())
    if not kinds and len(layer):
        # Only stations can all lack a position, and QGIS needs a type to style them.
        return {"geometry_type": "Point"}
    families = {kind.removeprefix("Multi") for kind in kinds}
    return {"promote_to_multi": len(families) == 1 and len(kinds) > 1}


def _storable(layer: GeoDataFrame) -> GeoDataFrame:
    columns = {}
    taken = set(_RESERVED)
    for label, values in pd.DataFrame(layer).reset_index(drop=True).items():
        if label == layer.geometry.name:
            continue
        name = _clean(str(label)).strip() or "column"
        while name.casefold() in taken:
            name += "_input"
        taken.add(name.casefold())
        columns[name] = _typed(values)
    return GeoDataFrame(columns, geometry=layer.geometry.force_2d().array, crs=layer.crs)


def _typed(values: pd.Series) -> Any:
    """One SQL type for the column: text, unless all its values are numbers or all booleans."""
    if values.dtype.kind == "f":
        numbers = values.to_numpy("float64", na_value=np.nan)
        return np.where(np.isfinite(numbers), numbers, np.nan)
    if values.dtype.kind in "biM":
        return values
    cells = [None if pd.isna(cell) is True else cell for cell in values.tolist()]
    cells = [None if isinstance(cell, str) and not cell else cell for cell in cells]
    kind = pd.api.types.infer_dtype(cells, skipna=True)
    if kind in _NULLABLE_TYPES:
        try:
            return _typed(pd.Series(cells, dtype=object).astype(_NULLABLE_TYPES[kind]))
        except (OverflowError, TypeError):
            pass  # Integers beyond 64 bits keep all their digits as text.
    return pd.Series([None if cell is None else _clean(str(cell)) for cell in cells], dtype=object)


def _clean(text: str) -> str:
    """SQLite ends a text at a zero byte, and UTF-8 cannot hold half a surrogate pair."""
    return text.replace("\0", "").encode(errors="replace").decode()
