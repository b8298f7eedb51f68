"""What each printed map shows, taken from the results as they stand in a project."""

from __future__ import annotations

from dataclasses import dataclass

from qgis.core import QgsLayerTreeLayer, QgsMapLayer, QgsProject, QgsRectangle

from .folder import ResultFolder
from .tree import NAME, result_layers

#: The name of the one map that has no surface.
STATIONS = "stations"

_TITLE, _NOTES = "geohv/title", "geohv/notes"
_MARGIN = 1.03
_LEAST_SPAN_M = 200


@dataclass(frozen=True)
class Sheet:
    """One map. Its layers run from top to bottom."""

    name: str
    title: str
    notes: list[str]
    layers: list[QgsMapLayer]
    #: The surface, or the stations.
    subject: QgsMapLayer
    extent: QgsRectangle


def _notes(layer: QgsMapLayer) -> list[str]:
    return str(layer.customProperty(_NOTES) or "").splitlines()


def _extent(layers: list[QgsMapLayer]) -> QgsRectangle:
    """One frame for all of a survey's maps, so that they can be compared."""
    extent = QgsRectangle(layers[0].extent())
    for layer in layers[1:]:
        extent.combineExtentWith(layer.extent())
    extent.grow(max(_LEAST_SPAN_M - min(extent.width(), extent.height()), 0) / 2)
    extent.scale(_MARGIN)
    return extent


def sheets(project: QgsProject, results: ResultFolder) -> list[Sheet]:
    """A sheet for each surface, and one of the stations over the geology.

    Overlays are on or off as in the project.
    """
    layers = result_layers(project, results.path)
    if STATIONS not in layers or not layers[STATIONS].crs().isValid():
        return []
    nodes = [n for n in project.layerTreeRoot().findLayers() if n.layer() in layers.values()]
    surfaces = [node for node in nodes if node.layer().customProperty(_TITLE)]
    homes = [node.parent() for node in surfaces]
    extent = _extent([layers[STATIONS], *(node.layer() for node in surfaces)])

    def is_on(node: QgsLayerTreeLayer, surface: QgsLayerTreeLayer | None) -> bool:
        name = node.layer().customProperty(NAME)
        if node is surface or name == STATIONS or (name == "geology" and surface is None):
            return True
        if any(node.parent() is home for home in homes):
            # Another raster of the same group would print under this one's title.
            beside = surface is not None and node.parent() is surface.parent()
            return beside and node.itemVisibilityChecked() and node.layer().providerType() == "ogr"
        return bool(node.itemVisibilityChecked() and node.parent().itemVisibilityChecked())

    found = []
    for surface in [*surfaces, None]:
        shown = [node.layer() for node in nodes if is_on(node, surface)]
        subject = layers[STATIONS] if surface is None else surface.layer()
        title = subject.customProperty(_TITLE) or "Stations"
        notes = _notes(subject)
        if surface is None:
            notes = [f"{layer.name()}: {note}" for layer in shown for note in _notes(layer)]
        found.append(Sheet(subject.customProperty(NAME), title, notes, shown, subject, extent))
    return found
