"""The legend of a printed map, kept up to date around the user's changes to it."""

from __future__ import annotations

import textwrap

from qgis.core import (
    QgsLayerTreeLayer,
    QgsLayoutItem,
    QgsLayoutItemLegend,
    QgsLayoutItemPage,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayer,
    QgsMapLayerLegendUtils,
    QgsRasterLayer,
    QgsSimpleLegendNode,
    QgsVectorLayer,
)

from ..results.tree import NAME
from .items import outline
from .sheets import TITLE, Sheet

#: What geohv last gave a legend: its layers, the size of its lettering, and each heading.
_LAYERS, _SIZE, _HEADING = "geohv/layers", "geohv/size", "geohv/heading"
#: Tried in turn, until the legend fits.
_SIZES_PT = (8.5, 8.0, 7.5, 7.0, 6.5, 6.0, 5.5, 5.0)
_MM_PER_PT = 25.4 / 72
_WRAP_CHARACTERS = 34
#: A layer of the user's with more entries than this is a base map.
_MOST_OWN_ENTRIES = 8
_EDGE_MM = 6.0
_SUBJECT, _DOUBT, _STATIONS, _LONE, _REST = range(5)
_STYLE = QgsLegendStyle.Style


def _entries(layer: QgsMapLayer) -> int:
    drawn = isinstance(layer, QgsVectorLayer) and layer.renderer() is not None
    return len(layer.renderer().legendSymbolItems()) if drawn else 0


def _rank(layer: QgsMapLayer, sheet: Sheet) -> int:
    """Layers with one symbol need no heading, and follow the stations as further lines."""
    if layer is sheet.subject:
        return _SUBJECT
    if layer is sheet.stations:
        return _STATIONS
    if layer.customProperty(NAME) == f"uncertain_{sheet.name}":
        return _DOUBT
    return _LONE if _entries(layer) == 1 else _REST


def _is_listed(layer: QgsMapLayer, sheet: Sheet) -> bool:
    name = layer.customProperty(NAME)
    if not name:
        return 0 < _entries(layer) <= _MOST_OWN_ENTRIES
    # The zones of a class map are its classes over again.
    return name not in ("hillshade", f"zones_{sheet.name}")


def _heading(layer: QgsMapLayer, sheet: Sheet) -> str:
    symbols = layer is sheet.stations and layer is not sheet.subject
    title = "Symbols" if symbols else layer.customProperty(TITLE) or layer.name()
    # A zero-width space keeps a layout from running [% this %] as an expression.
    return textwrap.fill(title, _WRAP_CHARACTERS).replace("[%", "[\N{ZERO WIDTH SPACE}%")


def _hide_band_name(legend: QgsLayoutItemLegend, node: QgsLayerTreeLayer) -> None:
    """QGIS heads a raster's colours with "Band 1 (Gray)". Any other order is the user's."""
    order = QgsMapLayerLegendUtils.legendNodeOrder(node)
    if QgsMapLayerLegendUtils.hasLegendNodeOrder(node) and order != list(range(1, len(order) + 1)):
        return
    node.removeCustomProperty("legend/node-order")
    legend.model().refreshLayerLegend(node)
    entries = legend.model().layerOriginalLegendNodes(node)
    kept = [i for i, entry in enumerate(entries) if not isinstance(entry, QgsSimpleLegendNode)]
    QgsMapLayerLegendUtils.setLegendNodeOrder(node, kept)
    legend.model().refreshLayerLegend(node)


def _size_pt(legend: QgsLayoutItemLegend) -> float:
    style = legend.style(_STYLE.SymbolLabel)
    size_pt = (
        style.textFormat().size() if hasattr(style, "textFormat") else style.font().pointSizeF()
    )
    return round(float(size_pt), 1)


def _set_size(legend: QgsLayoutItemLegend, size_pt: float) -> None:
    """Change the size of the lettering, and keep its face."""
    line_mm = size_pt * _MM_PER_PT
    for kind, above_mm in ((_STYLE.Subgroup, line_mm), (_STYLE.SymbolLabel, None)):
        style = legend.style(kind)
        if hasattr(style, "textFormat"):  # from QGIS 3.30
            look = style.textFormat()
            look.setSize(size_pt)
            look.setForcedBold(kind == _STYLE.Subgroup)
            style.setTextFormat(look)
        else:
            face = style.font()
            face.setPointSizeF(size_pt)
            face.setBold(kind == _STYLE.Subgroup)
            style.setFont(face)
        if above_mm:
            style.setMargin(QgsLegendStyle.Side.Top, above_mm)
        legend.setStyle(kind, style)
    legend.setStyleMargin(_STYLE.Symbol, QgsLegendStyle.Side.Top, line_mm / 4)
    legend.setSymbolHeight(line_mm)
    legend.setSymbolWidth(8)


def _room_mm(legend: QgsLayoutItemLegend) -> tuple[float, float]:
    """From the legend's corner to the next item on its right, and to the next below it."""
    layout, corner = legend.layout(), outline(legend).topLeft()
    page = outline(layout.pageCollection().page(max(legend.page(), 0)))
    right, bottom = page.right() - _EDGE_MM, page.bottom() - _EDGE_MM
    for item in layout.items():
        # A template's page leaves the one that it replaced in the scene for a while.
        if (
            not isinstance(item, QgsLayoutItem)
            or isinstance(item, QgsLayoutItemPage)
            or item is legend
        ):
            continue
        box = outline(item)
        if box.contains(corner.x() + 1, corner.y() + 1):
            right, bottom = min(right, box.right()), min(bottom, box.bottom())
        elif box.top() > corner.y() and box.left() - 30 < corner.x() < box.right() - 1:
            bottom = min(bottom, box.top())
        elif box.left() > corner.x() and box.top() - 30 < corner.y() < box.bottom() - 1:
            right = min(right, box.left())
    return right - corner.x(), bottom - corner.y()


def _fit(legend: QgsLayoutItemLegend) -> None:
    width_mm, height_mm = _room_mm(legend)
    for size_pt in _SIZES_PT:
        _set_size(legend, size_pt)
        size = QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize()
        if size.height() <= height_mm and size.width() <= width_mm:
            break
    legend.setCustomProperty(_SIZE, str(_size_pt(legend)))


def start_legend(legend: QgsLayoutItemLegend) -> None:
    """Empty a legend, and leave its lettering to `renew_legend`."""
    legend.setAutoUpdateModel(False)
    legend.model().rootGroup().removeAllChildren()
    legend.setResizeToContents(True)
    legend.setCustomProperty(_SIZE, str(_size_pt(legend)))


def renew_legend(legend: QgsLayoutItemLegend, sheet: Sheet) -> None:
    """List the map's subject first, then its overlays, as large as the room allows."""
    if legend.autoUpdateModel():
        return
    root = legend.model().rootGroup()
    listed = [layer for layer in sheet.layers if _is_listed(layer, sheet)]
    listed.sort(key=lambda layer: _rank(layer, sheet))
    ids, earlier = [x.id() for x in listed], str(legend.customProperty(_LAYERS) or "").split("\n")
    for node in root.findLayers():
        if node.layer() is None or (node.layerId() in earlier and node.layerId() not in ids):
            node.parent().removeChildNode(node)
    for place, layer in enumerate(listed):
        node = root.findLayer(layer.id())
        if node is None and layer.id() not in earlier:
            node = root.insertLayer(min(place, len(root.children())), layer)
            node.setUseLayerName(False)
            node.setCustomProperty(_HEADING, node.name())
            if _rank(layer, sheet) == _LONE:
                QgsLegendRenderer.setNodeLegendStyle(node, _STYLE.Hidden)
        if node is not None and node.name() == node.customProperty(_HEADING):
            node.setName(_heading(layer, sheet))
            node.setCustomProperty(_HEADING, node.name())
        if node is not None and isinstance(layer, QgsRasterLayer):
            _hide_band_name(legend, node)
    legend.setCustomProperty(_LAYERS, "\n".join(ids))
    if legend.customProperty(_SIZE) == str(_size_pt(legend)):
        _fit(legend)
    legend.adjustBoxSize()
