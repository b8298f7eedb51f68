"""The matched stations on the canvas, while the window is open."""

from __future__ import annotations

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
    QgsRuleBasedRenderer,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QPoint
from qgis.PyQt.QtWidgets import QWidget
from qgis.utils import iface

from ...results.matched_table import MatchedTable
from ..painting import BLUE, ORANGE, RED

_FIELDS = "field=id:string&field=row:integer&field=kind:integer"
_KINDS = (
    ("Matched", BLUE, "circle", "3"),
    ("To check", RED, "diamond", "4"),
    ("Waypoint with no recording", ORANGE, "triangle", "4"),
)
#: Stands for the row of a waypoint that has none.
SPARE = -1
_LEAST_FREE_PX = 150


def _new_layer(table: MatchedTable) -> QgsVectorLayer:
    layer = QgsVectorLayer(f"Point?crs=EPSG:4326&{_FIELDS}", "Matched stations", "memory")
    if "lon" not in table.axes:
        layer.setCrs(QgsCoordinateReferenceSystem())
    # The table holds all that it shows, so QGIS need not warn of losing it.
    layer.setCustomProperty("skipMemoryLayersCheck", 1)
    layer.setReadOnly(True)
    root = QgsRuleBasedRenderer.Rule(None)
    for kind, (label, colour, shape, size) in enumerate(_KINDS):
        look = {"color": colour, "name": shape, "size": size, "outline_color": "white"}
        symbol = QgsMarkerSymbol.createSimple(look)
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, f"kind = {kind}", label))
    layer.setRenderer(QgsRuleBasedRenderer(root))
    labels, lettering, halo = QgsPalLayerSettings(), QgsTextFormat(), QgsTextBufferSettings()
    halo.setEnabled(True)
    lettering.setBuffer(halo)
    labels.fieldName, labels.dist = "id", 1.5
    labels.setFormat(lettering)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)
    return layer


class Preview:
    """A scratch layer, which is made again if the user removes it."""

    def __init__(self, canvas: QgsMapCanvas, page: QWidget) -> None:
        self._canvas, self._page, self._id = canvas, page, ""
        #: Whether the project has its CRS from this layer, and not from the user.
        self.gave_crs = False

    @property
    def layer(self) -> QgsVectorLayer | None:
        return QgsProject.instance().mapLayer(self._id)

    def show(self, table: MatchedTable) -> None:
        """Draw the rows as they now are. A new layer is zoomed to."""
        project, layer = QgsProject.instance(), self.layer
        if layer is None:
            layer = _new_layer(table)
            if not (project.mapLayers() and project.crs().isValid()):
                project.setCrs(layer.crs())
                self.gave_crs = True
            if project.addMapLayer(layer, False) is None:
                return
            project.layerTreeRoot().insertLayer(0, layer)
        points = [
            (row["id"], index, int(bool(table.trouble(row))), position)
            for index, row in enumerate(table.rows)
            if (position := table.position(row))
        ]
        points += [(name, SPARE, 2, (x, y)) for name, x, y in table.spare()]
        features = [QgsFeature(layer.fields()) for _ in points]
        for feature, (*attributes, position) in zip(features, points):
            feature.setAttributes(attributes)
            feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(*position)))
        layer.dataProvider().truncate()
        drawn, _ = layer.dataProvider().addFeatures(features)
        layer.updateExtents()
        layer.triggerRepaint()
        if layer.id() != self._id and drawn and features:
            self._zoom(layer)
        self._id = layer.id()

    def _zoom(self, layer: QgsVectorLayer) -> None:
        """Into the left of the canvas, since the window covers its right."""
        canvas = self._canvas
        # Left for later, this would zoom to a project's first layer after us.
        iface.layerTreeCanvasBridge().setCanvasLayers()
        free_px = self._page.window().x() - canvas.mapToGlobal(QPoint()).x()
        share = min(free_px / canvas.width(), 1) if free_px > _LEAST_FREE_PX else 1
        box = canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent())
        per_px = 1.3 * max(box.width() / share / canvas.width(), box.height() / canvas.height())
        per_px = per_px or (1e-5 if canvas.mapSettings().destinationCrs().isGeographic() else 1)
        width, height = per_px * canvas.width(), per_px * canvas.height()
        centre = QgsPointXY(box.center().x() + (1 - share) * width / 2, box.center().y())
        canvas.setExtent(QgsRectangle.fromCenterAndSize(centre, width, height))
        canvas.refresh()

    def select(self, rows: list[int]) -> None:
        """Light up these rows' stations."""
        if (layer := self.layer) is not None:
            layer.selectByIds([f.id() for f in layer.getFeatures() if f["row"] in rows])

    def remove(self) -> None:
        if self.layer is not None:
            QgsProject.instance().removeMapLayer(self._id)
            self._canvas.refresh()
        self._id = ""
