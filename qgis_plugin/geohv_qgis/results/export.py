"""Write features to a GeoPackage for the engine."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureSource,
    QgsFields,
    QgsVectorFileWriter,
    QgsWkbTypes,
)

from ..errors import PluginError


def write_features(
    path: Path, fields: QgsFields, like: QgsFeatureSource, features: Iterable[QgsFeature]
) -> str:
    """Write features that have the geometry type and CRS of `like`, and return the file's path."""
    path.parent.mkdir(parents=True, exist_ok=True)
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.fileEncoding = "GPKG", "UTF-8"
    # The user's own `fid` may be text, or repeat, and must not reorder the rows.
    options.layerOptions = ["FID=geohv_row", "GEOMETRY_NAME=geohv_shape"]
    writer = QgsVectorFileWriter.create(
        str(path),
        fields,
        QgsWkbTypes.linearType(like.wkbType()),
        like.sourceCrs(),
        QgsCoordinateTransformContext(),
        options,
    )
    written = writer.hasError() == QgsVectorFileWriter.WriterError.NoError
    for feature in features:
        if feature.hasGeometry():
            geometry = feature.geometry()
            geometry.convertToStraightSegment()
            feature.setGeometry(geometry)
        written = written and writer.addFeature(feature)
    message = writer.errorMessage()
    del writer  # closes the file
    if not written:
        raise PluginError(f'"{like.sourceName()}" cannot be exported to {path}: {message}')
    return str(path)
