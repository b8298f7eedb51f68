"""The H/V curve with its spread, windows and peaks. A click picks f0; a drag sets a band."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from qgis.PyQt.QtCore import QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPolygonF
from qgis.PyQt.QtWidgets import QWidget

from ..results.folder import Curve, Row
from . import painting as paint
from .painting import LogAxis

#: A click this near to a maximum means that maximum; a longer move is a drag.
_SNAP_PX, _DRAG_PX = 12, 6

Band = tuple["float | None", "float | None"]


@dataclass(frozen=True)
class WindowCurve:
    """One window's H/V, and its place among all the windows."""

    index: int
    hv: Sequence[float]


class CurvePlot(QWidget):
    """Set the attributes, then call `update`."""

    picked = pyqtSignal(float)
    banded = pyqtSignal(float, float)

    def __init__(self) -> None:
        super().__init__()
        self.curve: Curve | None = None
        self.windows: list[WindowCurve] = []
        self.kept: list[bool] = []
        self.peaks: list[Row] = []
        self.band_hz: Band = (None, None)
        self.pick_hz: float | None = None
        self._highlighted = -1
        self._pressed_x: float | None = None
        self._pointer_x: float | None = None
        self.setMinimumSize(280, 190)
        self.setMouseTracking(True)
        self.setCursor(Qt.CursorShape.CrossCursor)

    def highlight(self, window: int) -> None:
        """Draw one window's curve over the rest; -1 for none."""
        self._highlighted = window
        self.update()

    def _frame(self) -> QRectF:
        line = self.fontMetrics().height()
        return QRectF(self.rect()).adjusted(2 * line, 1.3 * line, -line, -2.1 * line)

    def axis(self, curve: Curve) -> LogAxis:
        frame = self._frame()
        return LogAxis(curve.frequency_hz[0], curve.frequency_hz[-1], frame.left(), frame.right())

    def _top(self, curve: Curve) -> float:
        """Room for every peak, but not for all of a windy rise, which would flatten them."""
        highest = max(filter(math.isfinite, [*curve.hv, *curve.high]))
        peaks: list[float] = [peak["amplitude"] for peak in self.peaks if peak["amplitude"]]
        return max(1.1 * min(highest, 2 * max(peaks, default=highest)), 3.0)

    def _line(
        self, curve: Curve, values: Sequence[float], xs: list[float], top: float
    ) -> list[QPointF]:
        frame = self._frame()
        bottom, scale = frame.bottom(), frame.height() / top
        return [
            QPointF(x, bottom - min(value, 10 * top) * scale)
            for x, value in zip(xs, values)
            if math.isfinite(value)
        ]

    def paintEvent(self, _: QPaintEvent) -> None:
        painter = paint.begin(self)
        if self.curve:
            axis, top = self.axis(self.curve), self._top(self.curve)
            self._paint_axes(painter, axis, top)
            self._paint_choices(painter, axis)
            painter.setClipRect(self._frame())
            self._paint_curves(painter, self.curve, axis, top)
            painter.setClipping(False)
            self._paint_peaks(painter, axis, top)
        painter.end()

    def _paint_axes(self, painter: QPainter, axis: LogAxis, top: float) -> None:
        frame, line = self._frame(), self.fontMetrics().height()
        for tick_hz in axis.ticks_hz():
            x = axis.position(tick_hz)
            painter.setPen(paint.pen(paint.RULE))
            painter.drawLine(QPointF(x, frame.top()), QPointF(x, frame.bottom()))
            paint.write(painter, x, frame.bottom() + 0.6 * line, f"{tick_hz:g}", paint.CENTRE)
        step = next(s * 10**p for p in range(40) for s in (1, 2, 5) if top / (s * 10**p) < 8)
        for value in range(0, int(top) + 1, step):
            y = frame.bottom() - frame.height() * value / top
            painter.setPen(paint.pen(paint.RULE))
            painter.drawLine(QPointF(frame.left(), y), QPointF(frame.right(), y))
            paint.write(painter, frame.left() - 5, y, str(value), paint.RIGHT)
        paint.write(painter, 4, 0.65 * line, "H/V", paint.LEFT)
        below = frame.bottom() + 1.5 * line
        paint.write(painter, frame.center().x(), below, "Frequency (Hz)", paint.CENTRE)
        if self._pointer_x is not None:
            under = f"{axis.frequency_hz(self._pointer_x):.3g} Hz"
            paint.write(painter, frame.right(), below, under, paint.RIGHT, paint.MUTED)
        painter.setPen(paint.pen(paint.MUTED))
        painter.drawRect(frame)

    def _paint_choices(self, painter: QPainter, axis: LogAxis) -> None:
        """The band, set or being dragged, and the user's own f0."""
        frame, (low_hz, high_hz) = self._frame(), self.band_hz
        if self._pressed_x is not None and self._pointer_x is not None:
            low_hz, high_hz = sorted(map(axis.frequency_hz, (self._pressed_x, self._pointer_x)))
        if low_hz or high_hz:
            band = QRectF(frame)
            band.setLeft(axis.position(low_hz or axis.low_hz))
            band.setRight(axis.position(high_hz or axis.high_hz))
            painter.fillRect(band.intersected(frame), paint.tint(paint.GREEN, 0.13))
        if self.pick_hz:
            x = axis.position(self.pick_hz)
            painter.setPen(paint.pen(paint.GREEN, 1.6, dashed=True))
            painter.drawLine(QPointF(x, frame.top()), QPointF(x, frame.bottom()))
            label = f"your f0: {self.pick_hz:.3g} Hz"
            x = min(max(x, frame.left() + 50), frame.right() - 45)
            paint.write(painter, x, frame.top() / 2, label, paint.CENTRE, paint.GREEN)

    def _paint_curves(self, painter: QPainter, curve: Curve, axis: LogAxis, top: float) -> None:
        xs = [axis.position(frequency_hz) for frequency_hz in curve.frequency_hz]

        def line(values: Sequence[float]) -> list[QPointF]:
            return self._line(curve, values, xs, top)

        opacity = min(max(5 / max(len(self.windows), 1), 0.08), 0.35)
        for window in self.windows:
            kept = self.kept[window.index]
            painter.setPen(paint.pen(paint.MUTED if kept else paint.RED, opacity=opacity))
            painter.drawPolyline(QPolygonF(line(window.hv)))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(paint.tint(paint.BLUE, 0.2))
        painter.drawPolygon(QPolygonF(line(curve.high) + line(curve.low)[::-1]))
        painter.setPen(paint.pen(paint.BLUE, 2.2))
        painter.drawPolyline(QPolygonF(line(curve.hv)))
        for window in self.windows:
            if window.index == self._highlighted:
                painter.setPen(paint.pen(paint.INK, 1.3))
                painter.drawPolyline(QPolygonF(line(window.hv)))

    def _paint_peaks(self, painter: QPainter, axis: LogAxis, top: float) -> None:
        frame, line = self._frame(), self.fontMetrics().height()
        for peak in self.peaks:
            if not axis.low_hz <= peak["f_hz"] <= axis.high_hz:
                continue
            y = frame.bottom() - frame.height() * min((peak["amplitude"] or 0) / top, 1)
            centre = QPointF(axis.position(peak["f_hz"]), y)
            painter.setPen(paint.pen(paint.INK, 1.2))
            painter.setBrush(QColor(paint.ORANGE if peak["is_f0"] else "white"))
            painter.drawEllipse(centre, *[5.5 if peak["is_f0"] else 3.5] * 2)
            label = f"f0 {peak['f_hz']:.3g} Hz" if peak["is_f0"] else peak["flags"] or ""
            width = painter.fontMetrics().horizontalAdvance(label)
            # Peaks that were passed over mostly lie below f0, so their labels go to the left.
            fits_left, fits_right = (
                abs(edge - centre.x()) > width + 9 for edge in (frame.left(), frame.right())
            )
            on_right = fits_right and (peak["is_f0"] or not fits_left)
            left = centre.x() + (9 if on_right else -9 - width)
            y = max(y - 0.5 * line, frame.top() + 0.6 * line)
            painter.fillRect(
                QRectF(left, y - 0.4 * line, width, 0.8 * line), paint.tint("white", 0.75)
            )
            paint.write(painter, left, y, label, paint.LEFT)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._frame().contains(
            QPointF(event.pos())
        ):
            self._pressed_x = self._pointer_x = event.pos().x()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pointer_x = event.pos().x()
        self.update()

    def leaveEvent(self, _: object) -> None:
        self._pointer_x = None
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        start_x, end_x, self._pressed_x = self._pressed_x, event.pos().x(), None
        if start_x is None or self.curve is None:
            return
        axis = self.axis(self.curve)
        low_hz, high_hz = sorted(map(axis.frequency_hz, (start_x, end_x)))
        if axis.position(high_hz) - axis.position(low_hz) > _DRAG_PX:
            self.banded.emit(low_hz, high_hz)
        else:
            self.picked.emit(_snapped_hz(self.curve, axis, end_x))


def _snapped_hz(curve: Curve, axis: LogAxis, x: float) -> float:
    """The highest maximum beside a click, or else the very frequency clicked."""
    maxima = [
        (value, frequency_hz)
        for before, value, after, frequency_hz in zip(
            curve.hv, curve.hv[1:], curve.hv[2:], curve.frequency_hz[1:]
        )
        if before < value >= after and abs(axis.position(frequency_hz) - x) <= _SNAP_PX
    ]
    return max(maxima)[1] if maxima else axis.frequency_hz(x)
