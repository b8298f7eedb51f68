"""The legend of a printed map."""

from __future__ import annotations

import textwrap

from qgis.core import (
    QgsLayerTreeLayer,
    QgsLayoutItemLegend,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayer,
    QgsMapLayerLegendUtils,
    QgsSimpleLegendNode,
)
from qgis.PyQt.QtGui import QFont

from .sheets import STATIONS, Sheet
from .tree import NAME

#: Tried in turn, until the legend fits.
_SIZES_PT = (8.5, 8.0, 7.5, 7.0, 6.5, 6.0, 5.5)
_MM_PER_PT = 25.4 / 72
_WRAP_CHARACTERS = 32
_SUBJECT, _STATIONS, _LONE, _REST = range(4)


def font(size_pt: float, *, bold: bool = False) -> QFont:
    """The system's own face."""
    face = QFont()
    face.setPointSizeF(size_pt)
    face.setBold(bold)
    return face


def literal(text: str) -> str:
    """Text in which a layout finds no [% expression %] to run."""
    return text.replace("[%", "[\N{ZERO WIDTH SPACE}%")


def _set_size(legend: QgsLayoutItemLegend, size_pt: float) -> None:
    style, top, line_mm = QgsLegendStyle.Style, QgsLegendStyle.Side.Top, size_pt * _MM_PER_PT
    legend.setStyleFont(style.Subgroup, font(size_pt, bold=True))
    legend.setStyleFont(style.SymbolLabel, font(size_pt))
    legend.setStyleMargin(style.Subgroup, top, line_mm)
    legend.setStyleMargin(style.Symbol, top, line_mm / 4)
    legend.setSymbolHeight(line_mm)
    legend.setSymbolWidth(8)


def _hide_band_name(legend: QgsLayoutItemLegend, node: QgsLayerTreeLayer) -> None:
    """QGIS heads a raster's colours with "Band 1 (Gray)"."""
    entries = legend.model().layerOriginalLegendNodes(node)
    kept = [i for i, entry in enumerate(entries) if not isinstance(entry, QgsSimpleLegendNode)]
    QgsMapLayerLegendUtils.setLegendNodeOrder(node, kept)
    legend.model().refreshLayerLegend(node)


def _rank(layer: QgsMapLayer, sheet: Sheet) -> int:
    """Layers with one symbol need no heading, and follow the stations as further lines."""
    if layer is sheet.subject:
        return _SUBJECT
    if layer.customProperty(NAME) == STATIONS:
        return _STATIONS
    lone = layer.providerType() == "ogr" and len(layer.renderer().legendSymbolItems()) == 1
    return _LONE if lone else _REST


def fill_legend(
    legend: QgsLayoutItemLegend, sheet: Sheet, width_mm: float, height_mm: float
) -> None:
    """List the map's subject first, then its overlays, as large as the room allows."""
    legend.setAutoUpdateModel(False)
    legend.setBackgroundEnabled(False)
    legend.setBoxSpace(0)
    root = legend.model().rootGroup()
    root.removeAllChildren()
    for layer in sorted(sheet.layers, key=lambda layer: _rank(layer, sheet)):
        if layer.customProperty(NAME) != "hillshade":
            title = layer.customProperty("geohv/title") or layer.name()
            node = root.addLayer(layer)
            node.setUseLayerName(False)
            heading = "Symbols" if layer.customProperty(NAME) == STATIONS else title
            node.setName(literal(textwrap.fill(heading, _WRAP_CHARACTERS)))
            if layer.providerType() == "gdal":
                _hide_band_name(legend, node)
            elif _rank(layer, sheet) == _LONE:
                QgsLegendRenderer.setNodeLegendStyle(node, QgsLegendStyle.Style.Hidden)
    for size_pt in _SIZES_PT:
        _set_size(legend, size_pt)
        size = QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize()
        if size.height() <= height_mm and size.width() <= width_mm:
            break
    legend.adjustBoxSize()
