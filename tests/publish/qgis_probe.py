"""Opens result folders in real QGIS and prints what it finds, as JSON.

Run by the system's Python: qgis_probe.py FOLDER... Each folder gets a picture, project.png.
"""

import json
import sys
from pathlib import Path

SIZE = (900, 700)


def render(core, layers, crs, extent, picture=None):
    from qgis.PyQt.QtCore import QSize

    settings = core.QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(crs)
    settings.setOutputSize(QSize(*SIZE))
    settings.setOutputDpi(96)
    settings.setExtent(extent)
    job = core.QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    if picture:
        job.renderedImage().save(str(picture))
    labels = job.takeLabelingResults().labelsWithinRect(extent)
    return {
        "errors": [error.message for error in job.errors()],
        "labels": sorted(label.labelText for label in labels),
        "extent": corners(settings.visibleExtent()),
    }


def corners(box):
    return [box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()]


def drawn_by(core, layer):
    """For each feature, the legend entries that draw it, and each one's colour there."""
    context = core.QgsRenderContext()
    context.setExpressionContext(layer.createExpressionContext())
    renderer = layer.renderer().clone()
    labels = {item.ruleKey(): item.label() for item in renderer.legendSymbolItems()}
    renderer.startRender(context, layer.fields())
    entries, colours = [], []
    for feature in filter(core.QgsFeature.hasGeometry, layer.getFeatures()):
        context.expressionContext().setFeature(feature)
        keys = renderer.legendKeysForFeature(feature, context)
        entries.append([labels[key] for key in keys if key in labels])
        strokes = [
            part.dataDefinedProperties().value(
                part.PropertyStrokeColor, context.expressionContext()
            )
            for symbol in renderer.symbolsForFeature(feature, context)
            for part in symbol.symbolLayers()
        ]
        colours.append(list(filter(None, strokes)))
    renderer.stopRender(context)
    return {"entries": entries, "colours": colours, "legend": list(labels.values())}


def map_tip(core, layer):
    """That of the first feature."""
    context = layer.createExpressionContext()
    context.setFeature(next(layer.getFeatures(), core.QgsFeature()))
    return core.QgsExpression.replaceExpressionText(layer.mapTipTemplate(), context)


def describe(core, layer):
    found = {"valid": layer.isValid(), "title": layer.name(), "source": layer.source()}
    found["renderer"] = layer.renderer() and layer.renderer().type()
    found["notes"] = layer.customProperty("geohv/notes")
    if isinstance(layer, core.QgsRasterLayer):
        items = layer.renderer().legendSymbologyItems()
        # QGIS has elevation profiles from 3.26.
        heights = layer.elevationProperties()
        found["elevation"] = heights.isEnabled() if hasattr(heights, "profileLineSymbol") else None
        return found | {"legend": [[label, colour.name()] for label, colour in items]}
    found["aliases"] = {field.name(): field.alias() for field in layer.fields()}
    found["tip"] = map_tip(core, layer)
    found["count"] = len(list(layer.getFeatures()))
    return found | (drawn_by(core, layer) if found["renderer"] == "RuleRenderer" else {})


def probe(core, folder):
    project = core.QgsProject()
    read = project.read(str(folder / "survey.qgz"))
    root = project.layerTreeRoot()
    extent = project.viewSettings().defaultViewExtent()
    nodes = {node.layer().customProperty("geohv/name"): node for node in root.findLayers()}
    alone = {
        path.stem: describe(core, core.QgsRasterLayer(str(path), path.stem))
        for path in folder.glob("rasters/*.tif")
    }
    for table in {"stations", "arrows", "geology", "landslides"} & set(nodes):
        source = f"{folder / 'survey.gpkg'}|layername={table}"
        alone[table] = describe(core, core.QgsVectorLayer(source, table))
    panel = core.QgsLayerTreeModel(root)
    picture = folder / "project.png"
    return {
        "read": read,
        "title": project.title(),
        "crs": project.crs().authid(),
        "extent": corners(extent),
        "groups": [group.customProperty("geohv/name") for group in root.children()],
        "visible": [name for name, node in nodes.items() if node.isVisible()],
        "layers": {name: describe(core, node.layer()) for name, node in nodes.items()},
        "panel": {
            name: [entry.data(0) for entry in panel.layerLegendNodes(node)]
            for name, node in nodes.items()
        },
        "alone": alone,
        "map": render(core, root.checkedLayers(), project.crs(), extent, picture),
    }


def main():
    from qgis import core

    application = core.QgsApplication([], False)
    application.initQgis()
    print(json.dumps([probe(core, Path(folder)) for folder in sys.argv[1:]]))


if __name__ == "__main__":
    main()
