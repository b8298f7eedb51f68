"""Put a folder's survey.qgz into the open project, around what the user has done there.

Layers that the project already has stay the same objects, in the same places. So their order,
their switches, and the themes and layouts that use them need no restoring.
"""

from __future__ import annotations

from qgis.core import (
    QgsLayerTree,
    QgsLayerTreeGroup,
    QgsLayerTreeLayer,
    QgsLayerTreeNode,
    QgsMapLayer,
    QgsPalLayerSettings,
    QgsProject,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ..errors import PluginError
from . import styles
from .folder import ResultFolder
from .tree import CREATED, NAME, TOP, all_result_layers, file_of, is_result, name_of

#: On the top group: its title as geohv gave it, and the layers that it has been given.
_TITLE, _OFFERED = "geohv/title", "geohv/offered"
#: The first line of a raster's legend, which tells its law and error.
_CAPTION = "legend/label-0"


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


def _read_project(results: ResultFolder) -> QgsProject:
    source, file = QgsProject(), results.path / "survey.qgz"
    if not file.exists():
        if source.addMapLayer(_bare_stations(results)) is None:
            raise PluginError(f"{results.geopackage} cannot be opened.")
    elif not source.read(str(file)):
        raise PluginError(f"{file} cannot be opened: {source.error()}")
    return source


def _top_group(project: QgsProject, results: ResultFolder) -> QgsLayerTreeGroup:
    """The group of a folder's results. It is the root where survey.qgz itself was opened."""
    root, layers = project.layerTreeRoot(), all_result_layers(project, results.path)
    if not layers:
        group = root.insertGroup(0, results.title)
        group.setCustomProperty(NAME, TOP)
        return group
    for layer in layers:
        node = root.findLayer(layer.id())
        while node is not None and name_of(node) != TOP:
            node = node.parent()
        if node is not None:
            return node
    return root


def _find_group(within: QgsLayerTreeGroup, name: str) -> QgsLayerTreeGroup | None:
    for child in filter(QgsLayerTree.isGroup, within.children()):
        if name_of(child) == name:
            return child
        if name_of(child) != TOP and (found := _find_group(child, name)) is not None:
            return found
    return None


def _insert(top: QgsLayerTreeGroup, model: QgsLayerTreeNode, node: QgsLayerTreeNode) -> None:
    """Put `node` where `model` stands in survey.qgz: in its group, after the same neighbour."""
    for key in model.customProperties():
        node.setCustomProperty(key, model.customProperty(key))
    node.setItemVisibilityChecked(model.itemVisibilityChecked())
    node.setExpanded(model.isExpanded())
    family = model.parent()
    group = top if name_of(family) in ("", TOP) else _find_group(top, name_of(family))
    if group is None:
        group = QgsLayerTreeGroup(family.name())
        group.setIsMutuallyExclusive(family.isMutuallyExclusive())
        _insert(top, family, group)
    siblings = [name_of(child) for child in family.children()]
    above = siblings[: siblings.index(name_of(model))]
    after = [i for i, child in enumerate(group.children(), start=1) if name_of(child) in above]
    # Only now, since the panel reads a node's legend properties as it arrives.
    group.insertChildNode(max(after, default=0), node)


def _remove(project: QgsProject, layer: QgsMapLayer) -> None:
    """Remove a layer, and those of geohv's groups that this empties."""
    node = project.layerTreeRoot().findLayer(layer.id())
    group = None if node is None else node.parent()
    project.removeMapLayer(layer.id())
    while group is not None and name_of(group) not in ("", TOP) and not group.children():
        emptied, group = group, group.parent()
        group.removeChildNode(emptied)


def _reclaim(top: QgsLayerTreeGroup, models: dict[str, QgsLayerTreeLayer]) -> None:
    """Loading a .qml file into a layer wipes the name that geohv knows it by."""
    layers = [node.layer() for node in top.findLayers() if node.layer() is not None]
    named = {layer.customProperty(NAME) for layer in layers}
    lost = {model.layer().source(): name for name, model in models.items() if name not in named}
    for layer in layers:
        if not layer.customProperty(NAME) and layer.source() in lost:
            layer.setCustomProperty(NAME, lost.pop(layer.source()))


def merge_results(
    project: QgsProject, results: ResultFolder, *, whole: bool = False, reset: bool = False
) -> None:
    """Add a folder's layers, or renew those that the project has.

    One that the user has removed comes back only with `whole`. `reset` undoes their restyling.
    """
    source = _read_project(results)
    models = {
        name_of(node): node
        for node in source.layerTreeRoot().findLayers()
        if name_of(node) and is_result(file_of(node.layer()), results.path)
    }
    root, top = project.layerTreeRoot(), _top_group(project, results)
    _reclaim(top, models)
    present = all_result_layers(project, results.path)
    settled = {layer.customProperty(NAME) for layer in present}
    settled.update([] if whole else str(top.customProperty(_OFFERED) or "").split())
    for name, model in models.items():
        if name not in settled:
            # A clone has a new id, so the results of two folders can stand side by side.
            layer = project.addMapLayer(model.layer().clone(), False)
            styles.note_given(layer, model.layer())
            _insert(top, model, QgsLayerTreeLayer(layer))
    for layer in present:
        model = models.get(layer.customProperty(NAME))
        if model is None:
            _remove(project, layer)
            continue
        node = root.findLayer(layer.id())
        if node is not None and model.customProperty(_CAPTION):
            node.setCustomProperty(_CAPTION, model.customProperty(_CAPTION))
        styles.renew(layer, model.layer(), reset=reset)
    for layer in all_result_layers(project, results.path):
        layer.setCustomProperty(CREATED, results.record["created"])
    if top.name() == top.customProperty(_TITLE):
        top.setName(results.title)
    top.setCustomProperty(_TITLE, results.title)
    top.setCustomProperty(_OFFERED, " ".join(models))
    source.clear()
