"""The station under review and those compared with it, on the canvas."""

# flake8: noqa: QGS202
# That rule goes by a method's name alone. Here, setColor returns nothing to check.

from __future__ import annotations

import contextlib
from pathlib import Path

from qgis.core import QgsCsException, QgsPointXY, QgsProject, QgsVectorLayer
from qgis.gui import QgsMapCanvas, QgsVertexMarker
from qgis.PyQt.QtGui import QColor

from ...results import tree
from ...results.review_list import ReviewList
from ..painting import OTHERS, RED
from .curve_plot import Other

#: More could not be told apart, and would take a while to read.
_MOST_COMPARED = 24


def stations_layer(folder: Path) -> QgsVectorLayer | None:
    """None if the user has removed it."""
    return tree.result_layers(QgsProject.instance(), folder).get("stations")


def compared_curves(survey: ReviewList, station: str, others: list[str]) -> list[Other]:
    """The other stations' curves, the nearest first."""
    distances_m = {name: survey.distance_m(station, name) for name in others}
    found: list[Other] = []
    for name in sorted(others, key=lambda name: distances_m[name] or 0)[:_MOST_COMPARED]:
        if curve := survey.curve_of(name):
            away_m = distances_m[name]
            label = name if away_m is None else f"{name}, {away_m:.0f} m"
            found.append(Other(name, label, OTHERS[len(found) % len(OTHERS)], curve))
    return found


class Rings:
    """A large ring on the present station, and small ones in the colours of the others' curves."""

    def __init__(self, canvas: QgsMapCanvas) -> None:
        self._canvas = canvas
        self._rings: list[QgsVertexMarker] = []
        self._centre: QgsPointXY | None = None

    def clear(self) -> None:
        for ring in self._rings:
            self._canvas.scene().removeItem(ring)
        self._rings, self._centre = [], None

    def show(
        self, survey: ReviewList, layer: QgsVectorLayer, station: str, others: list[Other]
    ) -> None:
        for name, colour in [(station, RED), *((o.station, o.colour) for o in others)]:
            if name not in survey.positions:
                continue
            with contextlib.suppress(QgsCsException):
                own = QgsPointXY(*survey.positions[name])
                centre = self._canvas.mapSettings().layerToMapCoordinates(layer, own)
                ring = QgsVertexMarker(self._canvas)
                ring.setIconType(QgsVertexMarker.IconType.ICON_CIRCLE)
                ring.setIconSize(26 if name == station else 16)
                ring.setPenWidth(3)
                ring.setColor(QColor(colour))
                ring.setCenter(centre)
                self._rings.append(ring)
                self._centre = centre if name == station else self._centre

    def bring_into_view(self) -> None:
        if self._centre is not None and not self._canvas.extent().contains(self._centre):
            self._canvas.setCenter(self._centre)
            self._canvas.refresh()
