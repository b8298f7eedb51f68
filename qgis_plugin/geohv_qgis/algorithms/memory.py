"""What a form held at its last run in the desktop, so that it opens the same again.

The values only fill the form. A script or qgis_process gets nothing that it did not ask for.
"""

# flake8: noqa: QGS202
# That rule goes by a method's name alone. Here, setValue returns nothing to check.

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterDefinition,
    QgsProject,
    QgsSettings,
)

from ..results.tree import file_of
from .inputs import crs_text, is_temporary

_SCOPE = "geohv"


def is_advanced(parameter: QgsProcessingParameterDefinition) -> bool:
    """Whether the form folds it away."""
    return bool(parameter.flags() & QgsProcessingParameterDefinition.Flag.FlagAdvanced)


def _stored(value: Any) -> Any:
    """The value in JSON's types, or None if it will not last."""
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        layer = _stored(value.source.staticValue())
        return (
            {**layer, "selected": value.selectedFeaturesOnly} if isinstance(layer, dict) else layer
        )
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        return _stored(value.sink.staticValue())
    if isinstance(value, QgsCoordinateReferenceSystem):
        return crs_text(value) if value.isValid() else None
    if isinstance(value, str) and (found := QgsProject.instance().mapLayer(value)) is not None:
        value = found
    if isinstance(value, QgsMapLayer):
        # Another source, such as a database's, may hold a password.
        lasts = value.providerType() in ("ogr", "gdal") and file_of(value) is not None
        return {"layer": value.id(), "source": value.source() if lasts else None}
    if isinstance(value, str):
        fleeting = value == "TEMPORARY_OUTPUT" or is_temporary(Path(value))
        return None if fleeting or "://" in value or "password=" in value else value or None
    if isinstance(value, list):
        return [str(word) for word in value] or None
    return value if isinstance(value, (bool, int, float)) else None


def _recalled(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if QgsProject.instance().mapLayer(value["layer"]) is None:
        return value["source"]
    selected = value.get("selected")
    return (
        QgsProcessingFeatureSourceDefinition(value["layer"], True) if selected else value["layer"]
    )


def remember(algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any]) -> None:
    """The project keeps every field. For other projects, QGIS keeps only those in plain view."""
    values, plain = {}, {}
    for parameter in algorithm.parameterDefinitions():
        value = _stored(parameters.get(parameter.name()))
        if value is not None and value != parameter.defaultValue():
            values[parameter.name()] = value
            if not is_advanced(parameter):
                plain[parameter.name()] = value
    key = f"forms/{algorithm.name()}"
    QgsProject.instance().writeEntry(_SCOPE, key, json.dumps(values))
    QgsSettings().setValue(f"{_SCOPE}/{key}", json.dumps(plain))


def recall(algorithm: QgsProcessingAlgorithm) -> list[str]:
    """Fill the form, and return the labels of the filled fields that are folded away."""
    key = f"forms/{algorithm.name()}"
    text = QgsProject.instance().readEntry(_SCOPE, key)[0] or QgsSettings().value(f"{_SCOPE}/{key}")
    try:
        values = {name: _recalled(value) for name, value in json.loads(text or "{}").items()}
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return []
    folded = []
    for parameter in algorithm.parameterDefinitions():
        if (value := values.get(parameter.name())) is not None:
            parameter.setGuiDefaultValueOverride(value)
            folded += [parameter.description()] if is_advanced(parameter) else []
    return folded
