"""The user's base maps under a printed surface."""

from __future__ import annotations

from qgis.core import QgsHueSaturationFilter, QgsLayoutItemMap, QgsMapLayerStyle, QgsRasterLayer

from ..results.tree import NAME
from .sheets import Sheet

#: On a map: the layers whose styles geohv last set there.
_PALED = "geohv/paled"
#: At this, even an aerial photograph darkens a surface by only a fifth.
_OPACITY = 0.3


def _pale(layer: QgsRasterLayer) -> str:
    copy, style = layer.clone(), QgsMapLayerStyle()
    grey = QgsHueSaturationFilter.GrayscaleMode.GrayscaleLuminosity
    copy.hueSaturationFilter().setGrayscaleMode(grey)
    copy.renderer().setOpacity(_OPACITY * layer.renderer().opacity())
    style.readFromLayer(copy)
    return str(style.xmlData())


def pale_base_maps(item: QgsLayoutItemMap, sheet: Sheet) -> None:
    """A surface tints what is under it, so only pale grey leaves it the colours of its legend.

    The user ends this by unticking the map's "Lock styles for layers".
    """
    ours = str(item.customProperty(_PALED) or "").split("\n")
    if not item.keepLayerStyles() or set(item.layerStyleOverrides()) - set(ours):
        return
    styles = {
        layer.id(): _pale(layer)
        for layer in item.layers()
        if sheet.subject is not sheet.stations
        and isinstance(layer, QgsRasterLayer)
        and layer.isValid()
        and not layer.customProperty(NAME)
    }
    item.setLayerStyleOverrides(styles)
    item.setCustomProperty(_PALED, "\n".join(styles))
