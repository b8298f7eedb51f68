"""The user's own layers: faults, geology, rock, landslides, a boundary and profile lines."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Literal

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS
from shapely.geometry.base import BaseGeometry

from geohv.deferred import gpd, pd
from geohv.errors import InputError, Warn
from geohv.io.crs import check_compatible, transformer
from geohv.io.vector_files import read_vector
from geohv.io.vector_formats import split_layer

LayerKind = Literal["faults", "geology", "landslides", "boundary", "basin", "outcrop", "profiles"]
#: Buildings have a reader of their own, which starts here.
_Kind = LayerKind | Literal["buildings"]
Shapes = NDArray[np.object_]

_LINE_KINDS = ("faults", "profiles")
#: These may be points, and keep every row.
_INVENTORY_KINDS = ("landslides", "buildings")
#: These say as much of what lies outside them as of what lies inside.
_OUTLINE_KINDS = ("boundary", "basin")

#: Field names by how surely they name a unit. Shapefiles cut names to ten letters.
_UNIT_FIELDS = (
    *("unit", "unit_name", "unitname", "map_unit", "geol_unit", "unita", "unità", "unidad"),
    *("unite", "unité", "satuan", "formation", "formazione", "formacion", "formasi", "geology"),
    *("geologia", "geologie", "geologi", "lithology", "litologia", "lithologie", "litologi"),
    *("litho", "tipo_gt", "name", "nome", "nombre", "nom", "nama", "namobj", "label", "symbol"),
    *("sigla", "simbol", "notation", "code", "codice", "codigo", "kode", "type", "class"),
)
_NAME_FIELDS = ("name", "profile", "section", "nome", "nombre", "nom", "nama", "label", "id")

#: An outline counts as closed if its ends are within this share of its length.
_CLOSING_GAP = 0.02


def read_layer(
    source: str | Path | gpd.GeoDataFrame,
    kind: _Kind,
    crs: CRS,
    *,
    warn: Warn,
    field: str | None = None,
) -> gpd.GeoDataFrame:
    """Valid two-dimensional geometry in `crs`, with the layer's own columns.

    Geology gains the text column `unit` and profiles `name`, taken from `field` if that is given.
    Landslides and buildings keep every row in order, with None for geometry that is of no use.
    """
    if isinstance(source, gpd.GeoDataFrame):
        name, frame = f"The {kind} layer", source
    else:
        name = split_layer(source)[0].name
        frame = read_vector(source, "LineString" if kind in _LINE_KINDS else "Polygon")
    if frame.active_geometry_name is None or (len(frame) and frame.geometry.isna().all()):
        raise InputError(f"{name} has no geometry, so it cannot serve as {kind}.")
    table = pd.DataFrame(frame.drop(columns=frame.geometry.name)).reset_index(drop=True)
    table = table.rename(columns={"geometry": "geometry_input"})
    if frame.empty:
        if kind in _OUTLINE_KINDS:
            raise InputError(f"{name} is empty, so it cannot serve as the {kind}.")
        warn(f"{name} is empty.")
        shapes = np.empty(0, dtype=object)
    else:
        with warnings.catch_warnings(action="ignore"):
            shapes = _fitted(_repaired(_projected(frame, name, crs), name, warn), name, kind, warn)
    if kind == "geology":
        table = _with_text(table, "unit", _unit_field(table, field, name, warn), "Unit")
    elif kind == "profiles":
        chosen = named_field(table, field, name) or _first_field(table, _NAME_FIELDS)
        table = _with_text(table, "name", chosen, "Profile")
    layer = gpd.GeoDataFrame(table, geometry=gpd.GeoSeries(shapes, crs=crs))
    return (
        layer if kind in _INVENTORY_KINDS else layer[layer.geometry.notna()].reset_index(drop=True)
    )


def _projected(frame: gpd.GeoDataFrame, name: str, crs: CRS) -> Shapes:
    own = check_compatible(name, frame.crs, crs)
    shapes = shapely.force_2d(frame.geometry.to_numpy())
    if own.is_geographic:
        latitude = np.abs(shapely.get_coordinates(shapes)[:, 1])
        if (latitude > 100).sum() > len(latitude) / 2:  # 100, as some systems count in grads.
            raise InputError(
                f'{name} claims to be in degrees ("{own.name}"), but its coordinates cannot be '
                "longitude and latitude. Assign its real CRS in QGIS and export it again."
            )
    if own != crs:
        shapes = shapely.transform(shapes, transformer(own, crs).transform, interleaved=False)
    coordinates, owner = shapely.get_coordinates(shapes, return_index=True)
    shapes[owner[~np.isfinite(coordinates).all(axis=1)]] = None
    return np.asarray(shapes)


def _repaired(shapes: Shapes, name: str, warn: Warn) -> Shapes:
    invalid = ~shapely.is_valid(shapes) & ~shapely.is_missing(shapes)
    if invalid.any():
        # By structure, overlapping parts merge; by linework, their overlap would become a hole.
        shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure")
        warn(f"{name}: repaired the invalid geometry of {_features(invalid)}.")
    return shapes


def _fitted(shapes: Shapes, name: str, kind: _Kind, warn: Warn) -> Shapes:
    """Each shape as the kind of geometry that the layer needs, or None."""
    dimension = 1 if kind in _LINE_KINDS else 2
    fitted = np.array(shapes, dtype=object)
    other = (shapely.get_dimensions(shapes) != dimension) | shapely.is_empty(shapes)
    if kind == "buildings":  # They may be many, and a plain point needs nothing done.
        other &= (shapely.get_type_id(shapes) != shapely.GeometryType.POINT) | shapely.is_empty(
            shapes
        )
    other |= shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
    for index in np.flatnonzero(other):
        fitted[index] = _fit(shapes[index], kind)
    if kind in _OUTLINE_KINDS and shapely.is_missing(fitted).all():
        # An outline may be drawn as many separate lines.
        lines = shapes[shapely.get_dimensions(shapes) == 1]
        area = shapely.union_all(shapely.get_parts(shapely.polygonize([shapely.union_all(lines)])))
        if not area.is_empty:
            fitted[0] = area
            return fitted
    lost = shapely.is_missing(fitted)
    needed = "lines" if dimension == 1 else "polygons or closed lines"
    needed = "footprints or points" if kind == "buildings" else needed
    if lost.all():
        raise InputError(
            f"{name} has no {needed} that can be placed on the map, so it cannot serve as {kind}. "
            "Check that it is the right layer, with the right CRS."
        )
    if lost.any():
        fate = "kept without geometry" if kind in _INVENTORY_KINDS else "left out"
        warn(f"{name}: {_features(lost)} {fate}, as {kind} needs {needed} on the map.")
    outlines = ~lost & (shapely.get_dimensions(shapes) == 2) & (shapely.get_dimensions(fitted) == 1)
    if kind == "faults" and outlines.any():
        warn(f"{name}: the outlines of polygons are taken as fault traces ({_features(outlines)}).")
    return fitted


def _fit(shape: BaseGeometry | None, kind: _Kind) -> BaseGeometry | None:
    parts = shapely.get_parts(shapely.get_parts(shapely.get_parts([shape])))
    parts = parts[~shapely.is_empty(parts)]
    points, lines, polygons = (list(parts[shapely.get_dimensions(parts) == n]) for n in range(3))
    if kind in _LINE_KINDS:
        if not lines and kind == "faults":
            lines = list(shapely.get_parts(shapely.boundary(polygons)))
        return shapely.MultiLineString(lines) if len(lines) > 1 else next(iter(lines), None)
    polygons = polygons or [area for line in lines if not (area := _enclosed(line)).is_empty]
    if polygons:
        return shapely.union_all(polygons)
    if kind == "buildings" and len(parts):
        return shapely.union_all(parts).centroid
    return shapely.union_all(lines or points) if kind == "landslides" and len(parts) else None


def _enclosed(line: BaseGeometry) -> BaseGeometry:
    corners = shapely.get_coordinates(line)
    if len(corners) < 4 or np.linalg.norm(corners[0] - corners[-1]) > _CLOSING_GAP * line.length:
        return shapely.Polygon()
    return shapely.make_valid(shapely.Polygon(corners), method="structure", keep_collapsed=False)


def _features(chosen: NDArray[np.bool_]) -> str:
    count, first = int(chosen.sum()), int(chosen.argmax()) + 1
    return f"feature {first}" if count == 1 else f"{count} features (the first is number {first})"


def named_field(table: pd.DataFrame, field: str | None, name: str) -> str | None:
    """The column that the user means by `field`, in any case of letters."""
    if field is None or field in table.columns:
        return field
    for column in table.columns:
        if str(column).lower() == field.strip().lower():
            return str(column)
    fields = ", ".join(map(str, table.columns)) or "none"
    raise InputError(f"{name} has no field {field}. Its fields are: {fields}.")


def _first_field(table: pd.DataFrame, names: tuple[str, ...]) -> str | None:
    filled = {str(column).lower(): column for column in table if table[column].notna().any()}
    return next((filled[name] for name in names if name in filled), None)


def _unit_field(table: pd.DataFrame, field: str | None, name: str, warn: Warn) -> str | None:
    if field is not None:
        return named_field(table, field, name)
    # A legend needs words, so a field of text goes before a numeric code.
    words = table[[c for c in table if pd.api.types.infer_dtype(table[c]) == "string"]]
    chosen = _first_field(words, _UNIT_FIELDS) or _first_field(table, _UNIT_FIELDS)
    if chosen is None:
        varied = [column for column in words if words[column].nunique() > 1]
        chosen = min(varied, key=lambda column: words[column].nunique(), default=None)
    if len(table) and str(chosen).lower() != "unit":
        named = f"by the field {chosen}" if chosen else "by number, as no field seems to name them"
        warn(f"{name}: units are named {named}. `layers.geology_field` chooses another.")
    return chosen


def _with_text(table: pd.DataFrame, column: str, field: str | None, noun: str) -> pd.DataFrame:
    """`table` with `column` as text from `field`. A column that had that name gains `_input`."""

    def text(number: int, value: object) -> str:
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if pd.isna(value) is not True and str(value).strip():
            return str(value).strip()
        return "Unnamed" if field and column == "unit" else f"{noun} {number}"

    values = table[field].tolist() if field else [None] * len(table)
    namesakes = [other for other in table if str(other).lower() == column]
    table = table.drop(columns=[other for other in namesakes if other == field])
    table = table.rename(columns={other: f"{other}_input" for other in namesakes})
    table[column] = pd.Series([text(*pair) for pair in enumerate(values, 1)], dtype=object)
    return table
