"""What each printed sheet shows, taken from the results as they stand in a project."""

from __future__ import annotations

import html
import re
from dataclasses import dataclass, replace

from qgis.core import (
    QgsLayerTreeLayer,
    QgsLayerTreeNode,
    QgsMapLayer,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)

from ..results.folder import ResultFolder
from ..results.tree import NAME, TOP, file_of, is_result, name_of, result_layers

#: The one map that has no surface, and the atlas with a page for each station.
STATIONS, ATLAS = "stations", "station_sheets"
#: The engine gives a title to each layer that deserves a map of its own.
TITLE = "geohv/title"

_NOTES = "geohv/notes"
#: Like the geology, these have colours of their own on rock, which its grey would hide.
_COVER_ROCK = ("bedrock", "microzones")
_STATION_MARGIN = 1.08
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
    stations: QgsVectorLayer
    extent: QgsRectangle
    results: ResultFolder

    @property
    def variables(self) -> dict[str, str]:
        """What a layout's labels can show. An update changes these, and never a label."""
        record, crs = self.results.record, self.results.record["crs"]
        return {
            "geohv_sheet": self.name,
            "geohv_title": self.title,
            "geohv_survey": self.results.title,
            "geohv_notes": " ".join([*self.notes, *_credits(self.layers)]),
            "geohv_crs": crs["name"],
            "geohv_crs_code": crs["code"] or "",
            "geohv_date": record["created"][:10],
            "geohv_version": record["geohv_version"],
            "geohv_synthetic": "SYNTHETIC DATA" if record.get("synthetic") else "",
        }


def _notes(layer: QgsMapLayer) -> list[str]:
    return str(layer.customProperty(_NOTES) or "").splitlines()


def _credits(layers: list[QgsMapLayer]) -> list[str]:
    """Most base maps may be printed only with their owner's name."""
    rights = (text for layer in layers for text in layer.metadata().rights())
    plain = dict.fromkeys(html.unescape(re.sub(r"<[^<>]*>", "", text)) for text in rights)
    return [f"Base map: {'; '.join(plain)}"] if plain else []


def _extent(layers: list[QgsMapLayer]) -> QgsRectangle:
    """One frame for all of a survey's maps, so that they compare. The stations come first."""
    extent = QgsRectangle(layers[0].extent())
    extent.scale(_STATION_MARGIN)
    for layer in layers[1:]:
        extent.combineExtentWith(layer.extent())
    extent.grow(max(_LEAST_SPAN_M - min(extent.width(), extent.height()), 0) / 2)
    return extent


def _lineage(node: QgsLayerTreeNode) -> list[QgsLayerTreeNode]:
    """A node and the groups around it, short of the one that holds all the results."""
    parent = node.parent()
    return [] if parent is None or name_of(node) == TOP else [node, *_lineage(parent)]


def _is_printed(node: QgsLayerTreeLayer, name: str, subjects: set[str]) -> bool:
    """Whether a layer belongs on the sheet `name`. Overlays are on or off as in the project."""
    own, lineage = name_of(node), _lineage(node)
    if own in (name, STATIONS) or (own, name) == ("geology", STATIONS):
        return True
    home = next((i for i, part in enumerate(lineage) if name_of(part) in subjects), None)
    if home is None:
        return all(part.itemVisibilityChecked() for part in lineage)
    # Another raster of the same group would print under this one's title.
    beside = name_of(lineage[home]) == name and isinstance(node.layer(), QgsVectorLayer)
    return beside and all(part.itemVisibilityChecked() for part in lineage[:home])


def _candidates(project: QgsProject, results: ResultFolder) -> list[QgsLayerTreeLayer]:
    """These results and the user's own layers, in the order of drawing, with base maps last."""
    root, over, under = project.layerTreeRoot(), [], []
    for layer in root.layerOrder():
        ours, node = is_result(file_of(layer), results.path), root.findLayer(layer.id())
        if node is None or not layer.isValid() or (layer.customProperty(NAME) and not ours):
            continue
        if isinstance(layer, QgsVectorLayer) or layer.customProperty(NAME):
            over.append(node)
        elif not ours:
            under.append(node)
    return [*over, *under]


def sheets(project: QgsProject, results: ResultFolder) -> list[Sheet]:
    """A sheet for each surface, one of the stations over the geology, and their atlas."""
    layers = result_layers(project, results.path)
    stations = layers.get(STATIONS)
    if stations is None or not stations.crs().isValid():
        return []
    nodes = _candidates(project, results)
    subjects = {
        name_of(node): layers[name_of(node)]
        for node in nodes
        if name_of(node) and node.layer().customProperty(TITLE)
    }
    extent, found = _extent([stations, *subjects.values()]), []
    for name, subject in {**subjects, STATIONS: stations}.items():
        shown = [node.layer() for node in nodes if _is_printed(node, name, set(subjects))]
        if name in _COVER_ROCK or layers.get("geology") in shown:
            shown = [layer for layer in shown if layer.customProperty(NAME) != "rock"]
        others = (layer for layer in shown if layer is not subject)
        notes = [*_notes(subject), *(f"{x.name()}: {note}" for x in others for note in _notes(x))]
        title = subject.customProperty(TITLE) or "Stations"
        found.append(Sheet(name, title, notes, shown, subject, stations, extent, results))
    # In an atlas, QGIS colours the legend of these by the page's station.
    plain = [x for x in found[-1].layers if x.customProperty(NAME) not in ("arrows", "circles")]
    atlas = replace(
        found[-1], name=ATLAS, title="Station sheets", layers=plain, notes=_laws(results)
    )
    return [*found, atlas]


def _laws(results: ResultFolder) -> list[str]:
    """A station's sheet gives values by these, so it must say how far to trust them."""
    stations = results.rows(STATIONS)
    return [
        " ".join(filter(None, [f"{law['formula']}.", law.get("note")]))
        for name, law in (results.record.get("laws") or {}).items()
        if any(station.get(f"{name}_source") == "law" for station in stations)
    ]
