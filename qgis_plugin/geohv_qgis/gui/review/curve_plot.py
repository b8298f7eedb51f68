"""The H/V curve with its spread, windows and peaks. A click picks f0; a drag sets a band."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from qgis.PyQt.QtCore import QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QWidget

from ...results.folder import Curve, Row
from .. import painting as paint
from ..painting import LogAxis

#: A click this near to a maximum means that maximum; a longer move is a drag.
_SNAP_PX, _DRAG_PX = 12, 6
#: More windows, or more points of each, only blur together and slow the plot.
_MOST_WINDOWS, _WINDOW_POINTS = 40, 200

Band = tuple["float | None", "float | None"]


@dataclass(frozen=True)
class Other:
    """Another station's curve, for comparison."""

    station: str
    label: str
    colour: str
    curve: Curve


class CurvePlot(QWidget):
    """Call `show_curve`; or set the attributes, then call `update`."""

    picked = pyqtSignal(float)
    banded = pyqtSignal(float, float)

    def __init__(self) -> None:
        super().__init__()
        self.curve: Curve | None = None
        #: The mean of the windows that count now, where they are not those of the run.
        self.preview: Curve | None = None
        self.windows: Mapping[int, Sequence[float]] = {}
        self.kept: list[bool] = []
        #: The candidates, in the order of their numbers.
        self.peaks: list[Row] = []
        self.others: list[Other] = []
        self.band_hz: Band = (None, None)
        self.pick_hz: float | None = None
        self._highlighted = -1
        self._pressed_x: float | None = None
        self._pointer_x: float | None = None
        self.setMinimumSize(280, 8 * self.fontMetrics().height())
        self.setMouseTracking(True)
        self.setCursor(Qt.CursorShape.CrossCursor)

    def show_curve(
        self, curve: Curve | None, peaks: list[Row], windows: Mapping[int, Sequence[float]]
    ) -> None:
        """The nine likeliest peaks are numbered from the left."""
        self.curve, self.windows = curve, windows
        ends_hz = (curve.frequency_hz[0], curve.frequency_hz[-1]) if curve else (0, 0)
        peaks = [peak for peak in peaks if ends_hz[0] <= peak["f_hz"] <= ends_hz[1]]
        peaks.sort(key=lambda peak: (not peak["is_f0"], -(peak.get("probability") or 0)))
        self.peaks = sorted(peaks[:9], key=lambda peak: peak["f_hz"])
        self.update()

    def highlight(self, window: int) -> None:
        """Draw one window's curve over the rest; -1 for none."""
        self._highlighted = window
        self.update()

    def _frame(self) -> QRectF:
        line = self.fontMetrics().height()
        return paint.frame_of(self, 1.1 * line, 1.1 * line)

    def axis(self, curve: Curve) -> LogAxis:
        frame = self._frame()
        return LogAxis(curve.frequency_hz[0], curve.frequency_hz[-1], frame.left(), frame.right())

    def _top(self, curve: Curve) -> float:
        """Room for every peak, but not for all of a windy rise, which would flatten them."""
        highest = max(filter(math.isfinite, [*curve.hv, *curve.high]))
        peaks: list[float] = [peak["amplitude"] for peak in self.peaks if peak["amplitude"]]
        return max(1.15 * min(highest, 2 * max(peaks, default=highest)), 3.0)

    def _line(
        self, axis: LogAxis, top: float, curve: Curve, values: Sequence[float], every: int = 1
    ) -> list[QPointF]:
        frame = self._frame()
        bottom, scale = frame.bottom(), frame.height() / top
        return [
            QPointF(axis.position(frequency_hz), bottom - min(value, 10 * top) * scale)
            for frequency_hz, value in zip(curve.frequency_hz[::every], values[::every])
            if math.isfinite(value) and frequency_hz > 0
        ]

    def paintEvent(self, _: QPaintEvent) -> None:
        painter = paint.begin(self)
        if curve := self.curve:
            axis, top = self.axis(curve), self._top(self.preview or curve)
            self._paint_axes(painter, axis, top)
            painter.setClipRect(self._frame())
            self._paint_choices(painter, axis)
            self._paint_curves(painter, curve, axis, top)
            painter.setClipping(False)
            self._paint_peaks(painter, axis, top)
        else:
            paint.write(painter, self.width() / 2, self.height() / 2, "No curve", paint.CENTRE)
        painter.end()

    def _paint_axes(self, painter: QPainter, axis: LogAxis, top: float) -> None:
        frame, line = self._frame(), self.fontMetrics().height()
        below = frame.bottom() + 0.55 * line
        for tick_hz in axis.ticks_hz():
            x = axis.position(tick_hz)
            painter.setPen(paint.pen(paint.RULE))
            painter.drawLine(QPointF(x, frame.top()), QPointF(x, frame.bottom()))
            paint.write(painter, x, below, f"{tick_hz:g}", paint.CENTRE)
        paint.write(painter, 4, below, "Hz", paint.LEFT)
        step = next(s * 10**p for p in range(40) for s in (1, 2, 5) if top / (s * 10**p) < 7)
        for value in range(step, int(top * 0.97) + 1, step):
            y = frame.bottom() - frame.height() * value / top
            painter.setPen(paint.pen(paint.RULE))
            painter.drawLine(QPointF(frame.left(), y), QPointF(frame.right(), y))
            paint.write(painter, frame.left() - 5, y, str(value), paint.RIGHT)
        paint.write(painter, 4, 0.55 * line, "H/V", paint.LEFT)
        entries = [(other.label, other.colour) for other in self.others]
        paint.key(painter, frame.left(), 0.55 * line, entries)
        notes = ["preview"] if self.preview else []
        if self._pointer_x is not None:
            notes.insert(0, f"{axis.frequency_hz(self._pointer_x):.3g} Hz")
        corner = frame.right() - 4, frame.top() + 0.5 * line
        paint.write(painter, *corner, "   ".join(notes), paint.RIGHT, paint.BLUE)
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
            align, gap = (paint.LEFT, 4) if x < frame.center().x() else (paint.RIGHT, -4)
            paint.write(painter, x + gap, frame.bottom() - 8, label, align, paint.GREEN)

    def _paint_curves(self, painter: QPainter, curve: Curve, axis: LogAxis, top: float) -> None:
        line, mean = partial(self._line, axis, top), self.preview or curve
        drawn = list(self.windows)[:: math.ceil(len(self.windows) / _MOST_WINDOWS) or 1]
        every = math.ceil(len(curve.hv) / _WINDOW_POINTS)
        for window in drawn:
            painter.setPen(paint.pen(paint.MUTED if self.kept[window] else paint.RED, opacity=0.2))
            painter.drawPolyline(QPolygonF(line(curve, self.windows[window], every)))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(paint.tint(paint.BLUE, 0.2))
        painter.drawPolygon(QPolygonF(line(mean, mean.high) + line(mean, mean.low)[::-1]))
        strokes: list[tuple[Curve, Sequence[float], QPen, int]]
        strokes = [(o.curve, o.curve.hv, paint.pen(o.colour, 1.3), every) for o in self.others]
        if self.preview:
            strokes.append((curve, curve.hv, paint.pen(paint.BLUE, dashed=True), every))
        strokes.append((mean, mean.hv, paint.pen(paint.BLUE, 2.4), 1))
        if self._highlighted in self.windows:
            strokes.append((curve, self.windows[self._highlighted], paint.pen(paint.INK), 1))
        for source, values, pen, step in strokes:
            painter.setPen(pen)
            painter.drawPolyline(QPolygonF(line(source, values, step if source is curve else 1)))

    def _paint_peaks(self, painter: QPainter, axis: LogAxis, top: float) -> None:
        frame, radius = self._frame(), 0.42 * self.fontMetrics().height()
        discs = []
        for number, peak in enumerate(self.peaks, start=1):
            height = peak["amplitude"] or 0
            if preview := self.preview:
                height = preview.hv[bisect_left(preview.frequency_hz, peak["f_hz"])]
            y = frame.bottom() - frame.height() * min(height / top, 1)
            x, y = axis.position(peak["f_hz"]), max(y - radius - 2, frame.top() + radius)
            discs.append(QRectF(x - radius, y - radius, 2 * radius, 2 * radius))
            painter.setPen(paint.pen(paint.INK))
            painter.setBrush(QColor(paint.ORANGE if peak["is_f0"] else "white"))
            painter.drawEllipse(discs[-1])
            paint.write(painter, x, y, str(number), paint.CENTRE)
        taken = list(discs)
        likeliest = sorted(zip(self.peaks, discs), key=lambda p: -(p[0].get("probability") or 0))
        for peak, disc in likeliest:
            label = _label(peak)
            width = painter.fontMetrics().horizontalAdvance(label) + 2
            places = (
                QRectF(left, disc.top() + rows * disc.height(), width, disc.height())
                for rows in (0, -1, 1, -2, 2, 3)
                for left in (disc.right() + 2, disc.left() - 2 - width)
            )
            free = (p for p in places if frame.contains(p) and not any(map(p.intersects, taken)))
            if place := next(free, None):
                taken.append(place)
                painter.fillRect(place, paint.tint("white", 0.8))
                paint.write(painter, place.left() + 1, place.center().y(), label, paint.LEFT)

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
            self.picked.emit(_snapped_hz(self.preview or self.curve, axis, end_x))


def _label(peak: Row) -> str:
    """A candidate's frequency and its chance of being f0; or, with next to none, why."""
    chance, doubt = peak.get("probability"), peak.get("doubt") or peak["flags"] or ""
    if not peak["is_f0"] and doubt and (chance or 0) < 0.005:
        return str(doubt)
    return f"{peak['f_hz']:.3g} Hz" + ("" if chance is None else f", {100 * chance:.0f} %")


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
