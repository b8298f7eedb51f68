"""Which of a project's layers are results, and of which folder."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsLayerTree, QgsLayerTreeNode, QgsMapLayer, QgsProject, QgsProviderRegistry

from .folder import ResultFolder

#: The engine marks each of its groups and layers with this property.
NAME = "geohv/name"
#: The name of the group that holds one folder's results.
TOP = "results"
#: On a layer: the time of the run that its style and notes describe.
CREATED = "geohv/created"


def name_of(node: QgsLayerTreeNode) -> str:
    """The engine's name for a group or layer; empty for one of the user's."""
    layer = node.layer() if QgsLayerTree.isLayer(node) else None
    return str((node if layer is None else layer).customProperty(NAME) or "")


def file_of(layer: QgsMapLayer) -> Path | None:
    """The file behind a layer, if it names one."""
    path = (
        QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
    )
    try:
        return Path(path).resolve() if path else None
    except (OSError, ValueError):
        return None


def is_result(file: Path | None, folder: Path) -> bool:
    """Whether a run into `folder` may replace this file."""
    if file is None:
        return False
    if file.parent == folder:
        return file.name in ("survey.gpkg", "stations.csv")
    return file.parent in [folder / name for name in ("rasters", "curves", "profiles")]


def all_result_layers(project: QgsProject, folder: Path) -> list[QgsMapLayer]:
    """The project's layers that came with a folder's results, and the user's duplicates of them."""
    return [
        layer
        for layer in project.mapLayers().values()
        if layer.customProperty(NAME) and is_result(file_of(layer), folder)
    ]


def result_layers(project: QgsProject, folder: Path) -> dict[str, QgsMapLayer]:
    """The same by name. QGIS lists a duplicate under its original, so the topmost stands."""
    places = {key: i for i, key in enumerate(project.layerTreeRoot().findLayerIds())}
    layers = sorted(all_result_layers(project, folder), key=lambda x: -places.get(x.id(), 1e9))
    return {layer.customProperty(NAME): layer for layer in layers}


def open_folders(project: QgsProject) -> list[Path]:
    """The result folders whose stations are in the project, topmost first."""
    layers = [node.layer() for node in project.layerTreeRoot().findLayers() if node.layer()]
    files = [file_of(layer) for layer in layers if layer.customProperty(NAME) == "stations"]
    return list(dict.fromkeys(file.parent for file in files if file and file.exists()))


def is_stale(project: QgsProject, results: ResultFolder) -> bool:
    """Whether the project's styles and notes are those of an earlier run into the folder."""
    stamps = {layer.customProperty(CREATED) for layer in all_result_layers(project, results.path)}
    return any(stamp and stamp != results.record["created"] for stamp in stamps)
