"""GeoJSON. It is not left to GDAL, which fetches a linked CRS and takes text for dates."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from geohv.deferred import gpd, pd
from geohv.errors import InputError
from geohv.io.crs import WGS84, declared_crs
from geohv.io.json_text import parse_json
from geohv.io.local_files import read_whole
from geohv.io.text import decode_text
from geohv.limits import MAX_ROWS

_MALFORMED = (AttributeError, LookupError, TypeError, ValueError, OverflowError)


def read_geojson(path: Path) -> gpd.GeoDataFrame:
    """A collection, a feature or a bare geometry. Metres with no `crs` member have no CRS."""
    text = decode_text(read_whole(path), path.name)
    document = parse_json(text, path.name)
    try:
        features = _features(document)
        if len(features) > MAX_ROWS:
            raise InputError(f"{path.name} has more than {MAX_ROWS:,} features. Clip it.")
        records = [_properties(feature) for feature in features]
        geometry = gpd.GeoSeries([_geometry(feature.get("geometry")) for feature in features])
        crs = _crs(document.get("crs"), geometry)
    except _MALFORMED:
        raise InputError(
            f"{path.name} is JSON, but not GeoJSON. Export it from QGIS as a GeoPackage."
        ) from None
    table = pd.DataFrame(records, index=geometry.index, dtype=object)
    table = table.rename(columns={"geometry": "geometry_input"}).infer_objects()
    return gpd.GeoDataFrame(table, geometry=geometry, crs=crs)


def _features(document: Any) -> list[Any]:
    if document["type"] == "FeatureCollection":
        return list(document["features"])
    return [document if document["type"] == "Feature" else {"geometry": document}]


def _properties(feature: Any) -> dict[str, Any]:
    record = {
        name: json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value
        for name, value in (feature.get("properties") or {}).items()
    }
    if isinstance(feature.get("id"), str | int):
        record.setdefault("feature_id", feature["id"])
    return record


def _geometry(member: Any) -> BaseGeometry | None:
    try:
        return shape(member) if member else None
    except (ShapelyError, *_MALFORMED):
        return None


def _crs(member: Any, geometry: gpd.GeoSeries) -> CRS | None:
    if member:
        properties = member.get("properties") or {}
        return declared_crs(properties.get("name") or properties.get("code"))
    # The standard says degrees, but many programs write metres and do not say so.
    beyond = (np.abs(geometry.bounds.to_numpy()) > 360).any(axis=1)
    return None if beyond.sum() > len(beyond) / 2 else WGS84
