"""The small map that says where the survey is, drawn from the world map that comes with QGIS."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsFillSymbol,
    QgsLayoutItemMap,
    QgsMapLayerStyle,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProject,
    QgsRectangle,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from .items import MUTED, RED, show_extent, text_format
from .sheets import Sheet

_WORLD = "geohv/world"
_SEA, _LAND = "#dcebf5", "#f4f1ea"
#: Enough to hold a coast or a border nearly anywhere.
_LEAST_SPAN_M = 900e3


def _countries(project: QgsProject) -> QgsVectorLayer | None:
    """One layer for all layouts, which the layer panel does not list."""
    for layer in project.mapLayers().values():
        if layer.customProperty(_WORLD):
            return layer
    file = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    options = QgsVectorLayer.LayerOptions(loadDefaultStyle=False)
    layer = QgsVectorLayer(f"{file}|layername=countries", "Countries, for insets", "ogr", options)
    if not layer.isValid():
        return None
    layer.setCustomProperty(_WORLD, "yes")
    layer.setReadOnly(True)
    look = {"color": _LAND, "outline_color": "#9aa3ad", "outline_width": "0.12"}
    layer.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(look)))
    names = QgsPalLayerSettings()
    names.fieldName, names.placement = "NAME", QgsPalLayerSettings.Placement.Horizontal
    names.setFormat(text_format(5.5, MUTED))
    thinning = names.thinningSettings()
    thinning.setMinimumFeatureSize(9)
    names.setThinningSettings(thinning)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(names))
    layer.setLabelsEnabled(True)
    return project.addMapLayer(layer, False)


def _restyled(layer: QgsVectorLayer, renderer: QgsSingleSymbolRenderer) -> str:
    """A layer's style with another renderer and no labels, for one map to draw it by."""
    copy, style = layer.clone(), QgsMapLayerStyle()
    copy.setRenderer(renderer)
    copy.setLabelsEnabled(False)
    style.readFromLayer(copy)
    return str(style.xmlData())


def fill_inset(item: QgsLayoutItemMap, sheet: Sheet) -> None:
    """Show the stations as a red spot among coasts and borders."""
    span_m = max(_LEAST_SPAN_M, 3 * sheet.extent.width(), 3 * sheet.extent.height())
    around = QgsRectangle.fromCenterAndSize(sheet.extent.center(), span_m, span_m)
    show_extent(item, around, sheet.stations.crs())
    spot = QgsMarkerSymbol.createSimple({"color": RED, "outline_style": "no", "size": "1.8"})
    countries = _countries(item.layout().project())
    item.setBackgroundColor(QColor(_SEA))
    item.setKeepLayerSet(True)
    item.setLayers([sheet.stations, *([] if countries is None else [countries])])
    item.setKeepLayerStyles(True)
    style = _restyled(sheet.stations, QgsSingleSymbolRenderer(spot))
    item.setLayerStyleOverrides({sheet.stations.id(): style})
