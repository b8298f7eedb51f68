"""Write layouts as PDFs whose text can be searched."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    Qgis,
    QgsFeedback,
    QgsLayoutExporter,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsPrintLayout,
)
from qgis.PyQt.QtGui import QPainter

from ..errors import CancelledError, PluginError


def _underlay(item: QgsLayoutItemMap) -> None:
    """Move a map's blended layers, and all under them, to a second map beneath it.

    QGIS prints a map that has a blended layer as one picture, with its names and lines in it.
    """
    layers, plain = item.layers(), QPainter.CompositionMode.CompositionMode_SourceOver
    first = next((i for i, layer in enumerate(layers) if layer.blendMode() != plain), 0)
    if not (first and item.keepLayerSet()) or item.followVisibilityPreset():
        return
    layout, under = item.layout(), QgsLayoutItemMap(item.layout())
    layout.addLayoutItem(under)
    under.setReferencePoint(item.referencePoint())
    under.attemptResize(item.sizeWithUnits())
    under.attemptMove(item.positionWithUnits())
    under.setCrs(item.crs())
    under.setMapRotation(item.mapRotation())
    under.setExtent(item.extent())
    under.setKeepLayerSet(True)
    under.setLayers(layers[first:])
    under.setKeepLayerStyles(item.keepLayerStyles())
    under.setLayerStyleOverrides(item.layerStyleOverrides())
    under.setBackgroundEnabled(item.hasBackground())
    under.setBackgroundColor(item.backgroundColor())
    under.setZValue(item.zValue() - 0.5)
    item.setLayers(layers[:first])
    item.setBackgroundEnabled(False)


def _can_part(item: QgsLayoutItemMap) -> bool:
    """Not where the user has made other things depend on the map as a whole."""
    legends = [x for x in item.layout().items() if isinstance(x, QgsLayoutItemLegend)]
    return not (
        any(legend.legendFilterByMapEnabled() for legend in legends)
        or item.itemRotation()
        or item.atlasDriven()
        or not item.isVisible()
        or item.excludeFromExports()
        or item.itemClippingSettings().enabled()
        or item.dataDefinedProperties().hasActiveProperties()
    )


def export_pdf(layout: QgsPrintLayout, path: Path, feedback: QgsFeedback | None = None) -> None:
    """Write one layout as it stands, with a page for each feature if it is an atlas."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise PluginError(f"{path.parent} cannot be made: {error.strerror}.") from None
    copy, settings = layout.clone(), QgsLayoutExporter.PdfExportSettings()
    settings.dpi = layout.renderContext().dpi()
    settings.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
    for item in copy.items():
        if isinstance(item, QgsLayoutItemMap) and _can_part(item):
            _underlay(item)
    if copy.atlas().enabled():
        outcome, _ = QgsLayoutExporter.exportToPdf(copy.atlas(), str(path), settings, feedback)
    else:
        outcome = QgsLayoutExporter(copy).exportToPdf(str(path), settings)
    if outcome == QgsLayoutExporter.ExportResult.Canceled:
        path.unlink(missing_ok=True)
        raise CancelledError
    if outcome != QgsLayoutExporter.ExportResult.Success:
        raise PluginError(f"{path} cannot be written. If it is open in another program, close it.")
