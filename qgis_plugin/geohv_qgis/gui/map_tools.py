"""Tools on the canvas: click a station, and draw a line."""

# flake8: noqa: QGS202
# That rule goes by a method's name alone. Here, setColor returns nothing to check.

from __future__ import annotations

from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPointXY,
    QgsRectangle,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QKeyEvent

from .painting import RED

_REACH_PX = 14


class PointTool(QgsMapTool):
    """Tells where the user clicked."""

    #: And whether Shift or Ctrl was held.
    clicked = pyqtSignal(QgsPointXY, bool)

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        held = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
        self.clicked.emit(event.mapPoint(), bool(event.modifiers() & held))

    def station_at(self, layer: QgsVectorLayer, point: QgsPointXY) -> QgsFeature | None:
        """The nearest station within reach of a click."""
        reach = QgsRectangle(point, point).buffered(_REACH_PX * self.canvas().mapUnitsPerPixel())
        near = layer.getFeatures(QgsFeatureRequest(self.toLayerCoordinates(layer, reach)))
        target = QgsGeometry.fromPointXY(self.toLayerCoordinates(layer, point))
        return min(near, key=lambda station: station.geometry().distance(target), default=None)


class LineTool(QgsMapTool):
    """Click for each vertex. A right click, a double click or Enter ends; Esc starts again."""

    #: In the canvas's CRS.
    drawn = pyqtSignal(QgsGeometry)

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self._points: list[QgsPointXY] = []
        self._band: QgsRubberBand | None = None
        self._double = False
        self.setCursor(Qt.CursorShape.CrossCursor)

    def _show(self, points: list[QgsPointXY]) -> None:
        if self._band is None:
            self._band = QgsRubberBand(self.canvas(), QgsWkbTypes.GeometryType.LineGeometry)
            self._band.setColor(QColor(RED))
            self._band.setWidth(3)
        self._band.setToGeometry(QgsGeometry.fromPolylineXY(points), None)

    def _clear(self) -> None:
        if self._band is not None:
            self.canvas().scene().removeItem(self._band)
        self._points, self._band = [], None

    def _finish(self) -> None:
        points = self._points
        self._clear()
        if len(points) > 1:
            self.drawn.emit(QgsGeometry.fromPolylineXY(points))

    def canvasDoubleClickEvent(self, _: QgsMapMouseEvent) -> None:
        self._double = True

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        double, self._double = self._double, False
        if double or event.button() == Qt.MouseButton.RightButton:
            self._finish()
        elif event.mapPoint() not in self._points[-1:]:
            self._points.append(event.mapPoint())
            self._show(self._points)

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        if self._points:
            self._show([*self._points, event.mapPoint()])

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._finish()
        elif event.key() == Qt.Key.Key_Escape:
            self._clear()

    def deactivate(self) -> None:
        self._clear()
        super().deactivate()
