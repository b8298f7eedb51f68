"""A recording's windows in time order. A click or a drag drops them, or takes them back."""

from __future__ import annotations

from qgis.PyQt.QtCore import QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QMouseEvent, QPaintEvent
from qgis.PyQt.QtWidgets import QWidget

from . import painting as paint

_EDGE_PX = 6


class WindowStrip(QWidget):
    """Set `kept` (by the engine) and `dropped` (by the user), then call `update`."""

    #: The first and the last window.
    toggled = pyqtSignal(int, int)
    hovered = pyqtSignal(int)

    def __init__(self) -> None:
        super().__init__()
        self.kept: list[bool] = []
        self.dropped: list[bool] = []
        self._pressed: int | None = None
        self._pointer = -1
        self.setFixedHeight(round(2.6 * self.fontMetrics().height()))
        self.setMouseTracking(True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def cell(self, window: int) -> QRectF:
        width = (self.width() - 2 * _EDGE_PX) / len(self.kept)
        gap = 1 if width > 4 else 0
        return QRectF(_EDGE_PX + window * width, 3, width - gap, self.height() * 0.42)

    def _window_at(self, event: QMouseEvent) -> int:
        share = (event.pos().x() - _EDGE_PX) / (self.width() - 2 * _EDGE_PX)
        return min(max(int(share * len(self.kept)), 0), len(self.kept) - 1)

    def paintEvent(self, _: QPaintEvent) -> None:
        painter = paint.begin(self)
        states = {"kept": "#9cc7e0", "rejected": paint.RED, "dropped by you": paint.INK}
        counts = dict.fromkeys(states, 0)
        first, last = sorted(
            (self._pointer, self._pointer if self._pressed is None else self._pressed)
        )
        for window, (kept, dropped) in enumerate(zip(self.kept, self.dropped)):
            state = "dropped by you" if dropped else "kept" if kept else "rejected"
            counts[state] += 1
            colour = QColor(states[state])
            painter.fillRect(
                self.cell(window), colour.darker(125) if first <= window <= last else colour
            )
        x, y = float(_EDGE_PX), self.height() * 0.76
        for state, colour_name in states.items():
            if counts[state]:
                label = f"{counts[state]} {'windows ' if x == _EDGE_PX else ''}{state}"
                painter.fillRect(QRectF(x, y - 4, 8, 8), QColor(colour_name))
                paint.write(painter, x + 12, y, label, paint.LEFT)
                x += painter.fontMetrics().horizontalAdvance(label) + 26
        painter.end()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed = self._window_at(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._point_at(self._window_at(event))

    def leaveEvent(self, _: object) -> None:
        self._point_at(-1)

    def _point_at(self, window: int) -> None:
        if window != self._pointer:
            self._pointer = window
            self.hovered.emit(window)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        if pressed is not None:
            self.toggled.emit(*sorted((pressed, self._window_at(event))))
