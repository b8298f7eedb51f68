"""H/V by azimuth and frequency: north is up, and frequency grows outwards."""

from __future__ import annotations

import math
from bisect import bisect_left

from qgis.core import QgsColorRamp, QgsGradientColorRamp, QgsStyle
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QLinearGradient, QPainter, QPaintEvent, QRadialGradient
from qgis.PyQt.QtWidgets import QWidget

from ...results.folder import Row, decode_table
from .. import painting as paint
from ..painting import LogAxis

#: The lowest frequency is drawn this far out, as a share of the radius.
_HOLE = 0.08
_RINGS = 96


def _ramp() -> QgsColorRamp:
    """Magma, as in the engine's own figures, unless the user has deleted it."""
    return QgsStyle.defaultStyle().colorRamp("Magma") or QgsGradientColorRamp(
        QColor("black"), QColor("white")
    )


class PolarPlot(QWidget):
    """One measurement's rotated H/V, with its directional peaks as axes."""

    def __init__(self) -> None:
        super().__init__()
        self._frequency_hz: list[float] = []
        self._azimuth_deg: list[float] = []
        self._hv: list[tuple[float, ...]] = []
        self._axes: list[Row] = []
        self._top = 1.0
        self.setMinimumSize(150, 150)

    def show_table(self, azimuthal: Row | None, axes: list[Row], above_hz: float) -> None:
        """The colours span what lies `above_hz`, since wind below that would swamp the rest."""
        self.setVisible(azimuthal is not None)
        if azimuthal:
            self._frequency_hz, self._azimuth_deg = (
                azimuthal["frequency_hz"],
                azimuthal["azimuth_deg"],
            )
            self._hv, self._axes = decode_table(azimuthal["hv"]), axes
            first = bisect_left(self._frequency_hz, above_hz)
            values = [value for row in self._hv for value in row[first:] if math.isfinite(value)]
            self._top = math.ceil(max([*values, 3.0]))
            self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        painter, line = paint.begin(self), self.fontMetrics().height()
        if self._hv:
            radius = min(self.width() / 2 - line, self.height() / 2 - 1.5 * line)
            centre = QPointF(self.width() / 2, (self.height() - 0.9 * line) / 2)
            axis = LogAxis(self._frequency_hz[0], self._frequency_hz[-1], _HOLE * radius, radius)
            ramp = _ramp()
            self._paint_sectors(painter, centre, axis, ramp)
            self._paint_guides(painter, centre, axis)
            self._paint_key(painter, ramp)
        painter.end()

    def _paint_sectors(
        self, painter: QPainter, centre: QPointF, axis: LogAxis, ramp: QgsColorRamp
    ) -> None:
        radius, last = axis.end, len(self._frequency_hz) - 1
        disc = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
        rings = [ring / _RINGS for ring in range(_RINGS + 1)]
        columns = [
            min(bisect_left(self._frequency_hz, axis.frequency_hz(r * radius)), last) for r in rings
        ]
        # A Geopsy grid has both 0° and 180°, which are one axis.
        step_deg = 180 / len({azimuth_deg % 180 for azimuth_deg in self._azimuth_deg})
        painter.setPen(Qt.PenStyle.NoPen)
        for azimuth_deg, row in zip(self._azimuth_deg, self._hv):
            gradient = QRadialGradient(centre, radius)
            for ring, column in zip(rings, columns):
                known = math.isfinite(row[column])
                colour = ramp.color(min(row[column] / self._top, 1)) if known else QColor("white")
                gradient.setColorAt(ring, colour)
            painter.setBrush(gradient)
            for bearing_deg in (azimuth_deg, azimuth_deg + 180):
                # Qt counts sixteenths of a degree, anticlockwise from east. Overlap hides seams.
                start_deg = 90 - bearing_deg - step_deg / 2 - 0.5
                painter.drawPie(disc, round(16 * start_deg), round(16 * (step_deg + 1)))

    def _paint_guides(self, painter: QPainter, centre: QPointF, axis: LogAxis) -> None:
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for tick_hz in axis.ticks_hz((1,)):
            radius = axis.position(tick_hz)
            painter.setPen(paint.pen("white", 0.7, opacity=0.6))
            painter.drawEllipse(centre, radius, radius)
            paint.write(
                painter,
                centre.x(),
                centre.y() + radius - 7,
                f"{tick_hz:g} Hz",
                paint.CENTRE,
                "white",
            )
        outside = axis.end + 0.5 * self.fontMetrics().height()
        for name, east, north in (("N", 0, 1), ("E", 1, 0), ("W", -1, 0)):
            paint.write(
                painter,
                centre.x() + east * outside,
                centre.y() - north * outside,
                name,
                paint.CENTRE,
            )
        painter.setPen(paint.pen("#56b4e9", 1.6))
        for direction in self._axes:
            bearing = math.radians(direction["azimuth_deg"])
            reach = QPointF(math.sin(bearing), -math.cos(bearing)) * axis.end
            painter.drawLine(centre - reach, centre + reach)

    def _paint_key(self, painter: QPainter, ramp: QgsColorRamp) -> None:
        line = self.fontMetrics().height()
        bar = QRectF(self.width() / 2 - 2.5 * line, self.height() - line, 6 * line, 0.45 * line)
        gradient = QLinearGradient(bar.topLeft(), bar.topRight())
        for step in range(11):
            gradient.setColorAt(step / 10, ramp.color(step / 10))
        painter.fillRect(bar, gradient)
        paint.write(painter, bar.left() - 4, bar.center().y(), "H/V  0", paint.RIGHT)
        paint.write(painter, bar.right() + 4, bar.center().y(), f"{self._top:g}", paint.LEFT)
