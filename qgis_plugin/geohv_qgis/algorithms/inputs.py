"""Hand QGIS's layers to the engine as files.

A whole, unchanged file goes as it is, since the engine reads title rows, decimal commas and ids
such as 007 better than QGIS does. Anything else is exported as QGIS shows it.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsRasterFileWriter,
    QgsRasterPipe,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QUrl, QUrlQuery

from ..engine.commands import set_option
from ..errors import PluginError
from ..results.export import write_features
from ..results.tree import file_of, is_result

_TEXT_TABLES = (".csv", ".tsv", ".txt")
#: Such as 007, 1.10 and 12E3.
_ALTERED_AS_NUMBER = re.compile(r"\s*(0\d+|\d+\.\d*0|\d+[eE]\d+)\s*")
_READ_BY_ENGINE = (*_TEXT_TABLES, ".xlsx", ".xls", ".ods", ".gpkg", ".shp", ".geojson")


@dataclass(frozen=True)
class Handed:
    """One layer, ready for the engine."""

    #: The file, perhaps with `|layername=`.
    source: str
    #: The user's file, if `source` is an export of it.
    original: Path | None = None
    exported: bool = False
    #: What QGIS was told about a text table: `columns.x`, `columns.y` and `crs`.
    settings: dict[str, str] = field(default_factory=dict)

    def options(self, prefix: str = "") -> list[str]:
        """`settings`, for the command line."""
        return [w for key, value in self.settings.items() for w in set_option(prefix + key, value)]


def crs_text(crs: QgsCoordinateReferenceSystem) -> str:
    """A code that PROJ knows, or else WKT."""
    known = crs.authid().startswith(("EPSG:", "ESRI:", "IGNF:"))
    return str(crs.authid() if known else crs.toWkt(crs.WktVariant.WKT_PREFERRED))


def _is_narrowed(value: Any) -> bool:
    """Whether the form asks for only some of the layer's features."""
    return isinstance(value, QgsProcessingFeatureSourceDefinition) and bool(
        value.selectedFeaturesOnly
        or value.featureLimit >= 0
        or getattr(value, "filterExpression", "")
    )


def _as_file(layer: QgsVectorLayer, file: Path) -> Handed | None:
    """The layer's own file, if the engine would find in it what QGIS shows."""
    changed = layer.isModified() or layer.fields() != layer.dataProvider().fields()
    if changed or layer.subsetString() or file.suffix.lower() not in _READ_BY_ENGINE:
        return None
    if layer.providerType() == "delimitedtext":
        query = QUrlQuery(QUrl.fromEncoded(layer.source().encode()))
        if not layer.isSpatial():
            return Handed(str(file))
        decoded = QUrl.ComponentFormattingOption.FullyDecoded
        told = {f"columns.{axis}": query.queryItemValue(f"{axis}Field", decoded) for axis in "xy"}
        if not all(told.values()):
            return None
        crs = {"crs": crs_text(layer.crs())} if layer.crs().isValid() else {}
        return Handed(str(file), settings={**told, **crs})
    parts = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    special = any(parts.get(key) for key in ("geometryType", "openOptions", "layerId", "vsiSuffix"))
    if layer.providerType() != "ogr" or special or layer.crs() != layer.dataProvider().crs():
        return None
    several = parts.get("layerName") and file.suffix.lower() not in (*_TEXT_TABLES, ".shp")
    return Handed(f"{file}|layername={parts['layerName']}" if several else str(file))


def _restore_text(
    layer: QgsVectorLayer, fields: QgsFields, features: list[QgsFeature]
) -> QgsFields:
    """QGIS guesses a text table's types, and so reads the id 007 as 7. Put such cells back."""
    url = QUrl.fromEncoded(layer.source().encode())
    query = QUrlQuery(url)
    for key in ("detectTypes", "subset", "field"):
        query.removeAllQueryItems(key)
    query.addQueryItem("detectTypes", "no")
    url.setQuery(query)
    text = QgsVectorLayer(bytes(url.toEncoded()).decode(), layer.name(), "delimitedtext")
    typed = {feature.id(): feature.attributes() for feature in text.getFeatures()}
    restored = QgsFields()
    for index, column in enumerate(fields):
        cells = [typed[f.id()][index] for f in features] if index < text.fields().count() else []
        if any(isinstance(cell, str) and _ALTERED_AS_NUMBER.fullmatch(cell) for cell in cells):
            column = text.fields().at(index)
            for feature, cell in zip(features, cells):
                feature.setAttribute(index, cell)
        restored.append(column)
    return restored


class Inputs:
    """The layers of one command. Those that need exporting go into `folder`."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        folder: Path,
        output: Path,
    ) -> None:
        self._algorithm, self._parameters, self._context = algorithm, parameters, context
        self._folder, self._output = folder, output

    def _target(self, name: str, suffix: str) -> Path:
        return self._folder / f"{name.lower()}{suffix}"

    def vector(self, name: str) -> Handed | None:
        """The features of a parameter, or None if it is empty."""
        value = self._parameters.get(name)
        if value is None or value == "":
            return None
        source = self._algorithm.parameterAsSource(self._parameters, name, self._context)
        if source is None:
            raise PluginError(self._algorithm.invalidSourceError(self._parameters, name))
        whole = value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
        layer = self._algorithm.parameterAsVectorLayer({name: whole}, name, self._context)
        file = None if layer is None else file_of(layer)
        # A file among the results is about to be replaced, and a temporary one will not last.
        fleeting = file is None or is_result(file, self._output) or is_temporary(file)
        if file and not fleeting and not _is_narrowed(value) and (handed := _as_file(layer, file)):
            return handed
        # The engine repairs invalid geometry, and says so.
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        features = sorted(source.getFeatures(QgsFeatureRequest(), unchecked), key=_row_order)
        if not features and _is_narrowed(value):
            raise PluginError(f'No feature of "{source.sourceName()}" is selected.')
        fields = source.fields()
        if layer is not None and layer.providerType() == "delimitedtext":
            fields = _restore_text(layer, fields, features)
        exported = write_features(self._target(name, ".gpkg"), fields, source, features)
        return Handed(exported, None if fleeting else file, exported=True)

    def required(self, name: str) -> Handed:
        """The features of a parameter that must be given."""
        handed = self.vector(name)
        if handed is None:
            raise PluginError(self._algorithm.invalidSourceError(self._parameters, name))
        return handed

    def raster(self, name: str) -> str | None:
        """The file of a raster parameter, or None if it is empty."""
        value = self._parameters.get(name)
        if value is None or value == "":
            return None
        layer = self._algorithm.parameterAsRasterLayer(self._parameters, name, self._context)
        if layer is None:
            raise PluginError(self._algorithm.invalidRasterError(self._parameters, name))
        provider, file = layer.dataProvider(), file_of(layer)
        if layer.providerType() == "wms" or not layer.width():
            raise PluginError(f'"{layer.name()}" is a picture from a service. Choose a DEM file.')
        plain = file and Path(layer.source()).is_file() and layer.crs() == provider.crs()
        fleeting = file is None or is_result(file, self._output) or is_temporary(file)
        if plain and not fleeting and not provider.userNoDataValues(1):
            return str(file)
        target, pipe = self._target(name, ".tif"), QgsRasterPipe()
        target.parent.mkdir(parents=True, exist_ok=True)
        pipe.set(provider.clone())
        writer = QgsRasterFileWriter(str(target))
        writer.setCreateOptions(["COMPRESS=DEFLATE", "BIGTIFF=IF_SAFER"])
        size = layer.width(), layer.height()
        outcome = writer.writeRaster(
            pipe, *size, layer.extent(), layer.crs(), self._context.transformContext()
        )
        if outcome != QgsRasterFileWriter.WriterError.NoError:
            raise PluginError(f'"{layer.name()}" cannot be exported to {target}.')
        return str(target)


def _row_order(feature: QgsFeature) -> tuple[bool, int]:
    """A selection comes in any order. Unsaved features count down from -1."""
    return feature.id() < 0, abs(feature.id())


def is_temporary(file: Path) -> bool:
    """Whether QGIS will delete this when it closes."""
    return Path(QgsProcessingUtils.tempFolder()).resolve() in file.parents
