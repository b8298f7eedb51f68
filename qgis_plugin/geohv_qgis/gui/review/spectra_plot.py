"""The three components' spectra, under the curve and on its frequencies."""

from __future__ import annotations

import math
from collections.abc import Sequence

from qgis.PyQt.QtCore import QPointF
from qgis.PyQt.QtGui import QPaintEvent, QPolygonF
from qgis.PyQt.QtWidgets import QWidget

from .. import painting as paint
from ..painting import LogAxis

_NAMES = ("vertical", "north", "east")


class SpectraPlot(QWidget):
    """A peak of the ground is a trough in the vertical; a machine is a spike in all three."""

    def __init__(self) -> None:
        super().__init__()
        self._frequency_hz: list[float] = []
        self._stride = 1
        self._levels_db: list[Sequence[float]] = []
        self._title = ""
        self.f0_hz: float | None = None
        self.setMinimumHeight(4 * self.fontMetrics().height())

    def show_spectra(
        self, title: str, frequency_hz: list[float], stride: int, levels_db: list[Sequence[float]]
    ) -> None:
        """The levels are at every `stride`th frequency."""
        self._title, self._frequency_hz, self._stride = title, frequency_hz, stride
        self._levels_db = levels_db
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        painter, line = paint.begin(self), self.fontMetrics().height()
        if self._levels_db:
            frame = paint.frame_of(self, line, 3)
            ends_hz = self._frequency_hz[0], self._frequency_hz[-1]
            axis = LogAxis(*ends_hz, frame.left(), frame.right())
            top = max(map(max, self._levels_db)) + 1
            span = max(top - min(map(min, self._levels_db)) + 1, 20)
            painter.setPen(paint.pen(paint.RULE))
            for x in map(axis.position, axis.ticks_hz()):
                painter.drawLine(QPointF(x, frame.top()), QPointF(x, frame.bottom()))
            for under in range(0, int(span * 0.92), 10 * math.ceil(span / 30)):
                y = frame.top() + frame.height() * under / span
                painter.setPen(paint.pen(paint.RULE))
                painter.drawLine(QPointF(frame.left(), y), QPointF(frame.right(), y))
                paint.write(painter, frame.left() - 4, y + 3, str(-under), paint.RIGHT)
            if self.f0_hz and ends_hz[0] <= self.f0_hz <= ends_hz[1]:
                x = axis.position(self.f0_hz)
                painter.setPen(paint.pen(paint.ORANGE, 1.2))
                painter.drawLine(QPointF(x, frame.top()), QPointF(x, frame.bottom()))
            xs = [axis.position(hz) for hz in self._frequency_hz[:: self._stride]]
            for levels_db, colour in zip(self._levels_db, paint.COMPONENTS):
                ys = (frame.top() + frame.height() * (top - level) / span for level in levels_db)
                painter.setPen(paint.pen(colour, 1.4))
                painter.drawPolyline(QPolygonF(list(map(QPointF, xs, ys))))
            painter.setPen(paint.pen(paint.MUTED))
            painter.drawRect(frame)
            paint.write(painter, 4, 0.5 * line, self._title, paint.LEFT)
            left = painter.fontMetrics().horizontalAdvance(self._title) + line
            paint.key(painter, left, 0.5 * line, list(zip(_NAMES, paint.COMPONENTS)))
        painter.end()
