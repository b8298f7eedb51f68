"""Results in a project's layer tree. Order and styles are those of the folder's survey.qgz."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsLayerTree,
    QgsLayerTreeGroup,
    QgsLayerTreeLayer,
    QgsLayerTreeNode,
    QgsMapLayer,
    QgsPalLayerSettings,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ..errors import PluginError
from .folder import ResultFolder

#: The engine marks each of its groups and layers with this property.
NAME = "geohv/name"
#: The name of the group that holds one folder's results.
_TOP = "results"
_CREATED = "geohv/created"


def file_of(layer: QgsMapLayer) -> Path | None:
    """The file behind a layer, if it has one."""
    path = (
        QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
    )
    try:
        return Path(path).resolve() if path and Path(path).exists() else None
    except OSError:
        return None


def is_result(file: Path | None, folder: Path) -> bool:
    """Whether a run into `folder` may replace this file."""
    if file is None:
        return False
    if file.parent == folder:
        return file.name in ("survey.gpkg", "stations.csv")
    return file.parent in [folder / name for name in ("rasters", "curves", "profiles")]


def result_layers(project: QgsProject, folder: Path) -> dict[str, QgsMapLayer]:
    """The project's layers that came with a folder's results, by name."""
    return {
        layer.customProperty(NAME): layer
        for layer in project.mapLayers().values()
        if layer.customProperty(NAME) and is_result(file_of(layer), folder)
    }


def open_folders(project: QgsProject) -> list[Path]:
    """The result folders whose stations are in the project, topmost first."""
    layers = [node.layer() for node in project.layerTreeRoot().findLayers() if node.layer()]
    files = [file_of(layer) for layer in layers if layer.customProperty(NAME) == "stations"]
    return list(dict.fromkeys(file.parent for file in files if file))


def _copy_children(
    source: QgsLayerTreeGroup, target: QgsLayerTreeGroup, project: QgsProject
) -> None:
    for child in source.children():
        if QgsLayerTree.isGroup(child):
            copy = QgsLayerTreeGroup(child.name())
            _copy_children(child, copy, project)
        elif child.layer() is not None:
            # A clone has a new id, so the results of two folders can stand side by side.
            copy = QgsLayerTreeLayer(project.addMapLayer(child.layer().clone(), False))
        else:
            continue
        for key in child.customProperties():
            copy.setCustomProperty(key, child.customProperty(key))
        copy.setItemVisibilityChecked(child.itemVisibilityChecked())
        copy.setExpanded(child.isExpanded())
        # Only now, since the panel reads a node's legend properties as it arrives.
        target.addChildNode(copy)
    target.setIsMutuallyExclusive(source.isMutuallyExclusive())


def _bare_stations(results: ResultFolder) -> QgsVectorLayer:
    """`analyse` writes no project, so its stations come with labels alone."""
    layer = QgsVectorLayer(f"{results.geopackage}|layername=stations", "Stations", "ogr")
    layer.setCustomProperty(NAME, "stations")
    layer.setReadOnly(True)
    if not layer.labelsEnabled():
        labels = QgsPalLayerSettings()
        labels.fieldName, labels.dist = "id", 1
        layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
        layer.setLabelsEnabled(True)
    return layer


def add_results(project: QgsProject, results: ResultFolder, place: int = 0) -> QgsLayerTreeGroup:
    """Add one group that holds all of a folder's layers."""
    source, file = QgsProject(), results.path / "survey.qgz"
    if not file.exists():
        source.addMapLayer(_bare_stations(results))
    elif not source.read(str(file)):
        raise PluginError(f"{file} cannot be opened: {source.error()}")
    group = project.layerTreeRoot().insertGroup(place, results.title)
    group.setCustomProperty(NAME, _TOP)
    _copy_children(source.layerTreeRoot(), group, project)
    source.clear()
    for node in group.findLayers():
        node.layer().setCustomProperty(_CREATED, results.record["created"])
    return group


def is_stale(project: QgsProject, results: ResultFolder) -> bool:
    """Whether the project's styles and notes are those of an earlier run into the folder."""
    stamps = {
        layer.customProperty(_CREATED) for layer in result_layers(project, results.path).values()
    }
    return any(stamp and stamp != results.record["created"] for stamp in stamps)


def _name(node: QgsLayerTreeNode) -> str:
    layer = node.layer() if QgsLayerTree.isLayer(node) else None
    return str((node if layer is None else layer).customProperty(NAME) or "")


def _key(node: QgsLayerTreeNode) -> tuple[bool, str]:
    return QgsLayerTree.isGroup(node), _name(node)


class Shown:
    """How one folder's results stood in the tree before they were taken out."""

    def __init__(self) -> None:
        self.place = 0
        self.switches: dict[tuple[bool, str], tuple[bool, bool]] = {}

    def remember(self, node: QgsLayerTreeNode) -> None:
        self.switches[_key(node)] = node.itemVisibilityChecked(), node.isExpanded()

    def restore(self, node: QgsLayerTreeNode) -> None:
        if _key(node) in self.switches:
            checked, expanded = self.switches[_key(node)]
            node.setItemVisibilityChecked(checked)
            node.setExpanded(expanded)
        for child in node.children():
            self.restore(child)


def remove_results(project: QgsProject, folder: Path) -> Shown | None:
    """Take a folder's layers out, and the groups that this empties. The user's own ones stay."""
    root, shown = project.layerTreeRoot(), Shown()
    ours = {
        layer.id()
        for layer in project.mapLayers().values()
        if layer.customProperty(NAME) and is_result(file_of(layer), folder)
    }
    if not ours:
        return None

    def holds_ours(group: QgsLayerTreeGroup) -> bool:
        return not ours.isdisjoint(group.findLayerIds())

    def groups_in(group: QgsLayerTreeGroup) -> list[QgsLayerTreeGroup]:
        inner = [child for child in group.children() if QgsLayerTree.isGroup(child)]
        return [deep for child in inner if holds_ours(child) for deep in (*groups_in(child), child)]

    groups = [group for group in groups_in(root) if _name(group)]
    for node in [*groups, *filter(None, map(root.findLayer, ours))]:
        shown.remember(node)
    tops = [i for i, top in enumerate(root.children()) if any(top is group for group in groups)]
    shown.place = min(tops, default=0)
    for node in root.findLayers():
        if node.layerId() in ours:
            node.parent().removeChildNode(node)
    project.removeMapLayers(list(ours))
    for group in groups:
        if not group.children():
            group.parent().removeChildNode(group)
    return shown
