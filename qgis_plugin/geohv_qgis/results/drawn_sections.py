"""The section lines that the user has drawn, kept so that every run cuts them again."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeature,
    QgsGeometry,
    QgsProject,
    QgsVectorLayer,
)

from ..errors import PluginError
from . import history
from .export import write_features
from .folder import ResultFolder


def _survey_crs(results: ResultFolder) -> QgsCoordinateReferenceSystem:
    """The CRS of the maps, and of the lines here."""
    return QgsCoordinateReferenceSystem.fromWkt(results.record["crs"]["wkt"])


def into_survey(
    line: QgsGeometry, crs: QgsCoordinateReferenceSystem, results: ResultFolder
) -> QgsGeometry:
    """A line in the survey's CRS. A site grid has no other."""
    if not results.record["crs"]["local"]:
        onward = QgsCoordinateTransform(crs, _survey_crs(results), QgsProject.instance())
        try:
            line.transform(onward)  # noqa: QGS201  It fails by raising.
        except QgsCsException:
            raise PluginError("The line is too far from the survey.") from None
    return line


def read_lines(results: ResultFolder) -> dict[str, QgsGeometry]:
    """Each drawn line, by name."""
    command = history.additions(results.path).get(history.DRAWN)
    if not command:
        return {}
    layer = QgsVectorLayer(command[-1], "", "ogr")
    # A later run may have chosen another CRS.
    return {f["name"]: into_survey(f.geometry(), layer.crs(), results) for f in layer.getFeatures()}


def write_lines(path: Path, results: ResultFolder, lines: dict[str, QgsGeometry]) -> str:
    """Write lines as the engine reads them, and return the file's path."""
    layer, features = QgsVectorLayer("LineString?field=name:string", "section", "memory"), []
    layer.setCrs(_survey_crs(results))
    for name, line in lines.items():
        features.append(QgsFeature(layer.fields()))
        features[-1]["name"] = name
        features[-1].setGeometry(line)
    return write_features(path, layer.fields(), layer, features)


def keep_lines(folder: Path, results: ResultFolder, lines: dict[str, QgsGeometry]) -> None:
    """Make these the lines that later runs cut, all in one go."""
    file = write_lines(folder / "drawn.gpkg", results, lines) if lines else None
    history.note_addition(results.path, history.DRAWN, ["profile", "--line", file] if file else [])
