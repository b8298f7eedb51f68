"""The three traces, with their windows. A click or a drag drops windows, or takes them back."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from itertools import groupby

from qgis.PyQt.QtCore import QLineF, QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QMouseEvent, QPainter, QPaintEvent
from qgis.PyQt.QtWidgets import QWidget

from ...results.windows import STATES, Windows
from .. import painting as paint

_COLOURS = dict(zip(STATES, (paint.BLUE, paint.GREEN, paint.RED, paint.PURPLE, paint.INK)))
#: A lane holds this many times the usual swing; a larger blow is cut off.
_REACH = 3.0
#: Seconds between ticks, and their unit.
_TICKS = [(n * s, s, unit) for s, unit in ((1, "s"), (60, "min")) for n in (1, 2, 5, 10, 30)]
_TICKS += [(n * 3600, 3600, "h") for n in (1, 2, 6, 12)]
_TICKS += [(n * 86400, 86400, "d") for n in (1, 2, 5, 10, 100)]


class TracePlot(QWidget):
    """Set `windows` and their `states`, then call `update`."""

    #: The first and the last window.
    toggled = pyqtSignal(int, int)
    pointed = pyqtSignal(int)

    def __init__(self) -> None:
        super().__init__()
        self.windows: Windows | None = None
        self.states: list[str] = []
        #: The window under the mouse or the arrow keys; -1 for none.
        self.pointer = -1
        self._pressed: int | None = None
        self.setMinimumHeight(round(5.5 * self.fontMetrics().height()))
        self.setMouseTracking(True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def _frame(self) -> QRectF:
        line = self.fontMetrics().height()
        return paint.frame_of(self, line, line)

    def _x(self, windows: Windows, time_s: float) -> float:
        frame = self._frame()
        return float(frame.left() + frame.width() * time_s / windows.duration_s)

    def cell(self, windows: Windows, first: int, last: int | None = None) -> QRectF:
        """Where a window lies, or a run of them."""
        end_s = windows.start_s[first if last is None else last] + windows.length_s
        cell = self._frame()
        cell.setLeft(self._x(windows, windows.start_s[first]))
        cell.setRight(self._x(windows, end_s))
        return cell

    def paintEvent(self, _: QPaintEvent) -> None:
        painter = paint.begin(self)
        if windows := self.windows:
            self._paint_windows(painter, windows)
            self._paint_traces(painter, windows)
            self._paint_labels(painter, windows)
            if self.pointer >= 0:
                ends = self.pointer, self.pointer if self._pressed is None else self._pressed
                painter.setPen(paint.pen(paint.ORANGE, 2))
                painter.drawRect(self.cell(windows, *sorted(ends)))
        painter.end()

    def _paint_windows(self, painter: QPainter, windows: Windows) -> None:
        first = 0
        for state, run in groupby(self.states):
            count = len(list(run))
            shade = paint.tint(_COLOURS[state], 0.1 if state == STATES[0] else 0.33)
            painter.fillRect(self.cell(windows, first, first + count - 1), shade)
            first += count
        if len(self.states) < self._frame().width() / 4:
            painter.setPen(paint.pen("white", 1.5))
            for window in range(len(self.states)):
                cell = self.cell(windows, window)
                painter.drawLine(cell.topLeft(), cell.bottomLeft())

    def _paint_traces(self, painter: QPainter, windows: Windows) -> None:
        frame = self._frame()
        if not windows.traces:
            hint = "Update the maps to see the waveforms"
            paint.write(painter, frame.center().x(), frame.center().y(), hint, paint.CENTRE)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        for lane, name in enumerate(windows.channels):
            half, least, most = frame.height() / 6, *windows.traces[2 * lane : 2 * lane + 2]
            middle, step = frame.top() + (2 * lane + 1) * half, frame.width() / len(least)
            lines = []
            for column, ends in enumerate(zip(least, most)):
                if math.isfinite(ends[0]):
                    low, high = (middle - half * min(max(v / _REACH, -1), 1) for v in ends)
                    x = frame.left() + (column + 0.5) * step
                    lines.append(QLineF(x, low, x, high))
            pen = paint.pen(paint.COMPONENTS[lane], math.ceil(step))
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
            painter.setPen(pen)
            painter.drawLines(lines)
            paint.write(painter, frame.left() - 3, middle, name[-3:], paint.RIGHT)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def _paint_labels(self, painter: QPainter, windows: Windows) -> None:
        frame, line, counts = self._frame(), self.fontMetrics().height(), Counter(self.states)
        fitting = (tick for tick in _TICKS if windows.duration_s / tick[0] < 7)
        step_s, unit_s, unit = next(fitting, _TICKS[-1])
        for time_s in range(0, int(windows.duration_s * 0.97) + 1, step_s):
            x = self._x(windows, time_s)
            painter.setPen(paint.pen(paint.MUTED))
            painter.drawLine(QPointF(x, frame.bottom()), QPointF(x, frame.bottom() + 2))
            label = f"{time_s // unit_s} {unit}"
            paint.write(painter, x, frame.bottom() + 0.55 * line, label, paint.CENTRE)
        entries = [(f"{counts[s]} {s}", _COLOURS[s]) for s in STATES if counts[s]]
        paint.write(painter, 4, 0.5 * line, "Windows", paint.LEFT)
        paint.key(painter, 4 * line, 0.5 * line, entries)

    def _window_at(self, event: QMouseEvent) -> int:
        """The one whose middle is nearest."""
        if not (windows := self.windows):
            return -1
        frame, starts_s = self._frame(), windows.start_s
        time_s = (event.pos().x() - frame.left()) / frame.width() * windows.duration_s
        start_s = time_s - windows.length_s / 2
        later = min(bisect_left(starts_s, start_s), len(starts_s) - 1)
        return min(later, max(later - 1, 0), key=lambda window: abs(starts_s[window] - start_s))

    def point_at(self, window: int) -> None:
        if window != self.pointer:
            self.pointer = window
            self.pointed.emit(window)
            self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed = self._window_at(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.point_at(self._window_at(event))

    def leaveEvent(self, _: object) -> None:
        self.point_at(-1)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        if pressed is not None:
            self.toggled.emit(*sorted((pressed, self._window_at(event))))
