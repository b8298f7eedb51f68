"""What the dock's plots share: colours, a logarithmic axis, and text."""

from __future__ import annotations

import math
from dataclasses import dataclass

from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont, QPainter, QPen
from qgis.PyQt.QtWidgets import QWidget

INK, MUTED, RULE = "#1c2530", "#7a8591", "#e3e7eb"
BLUE, ORANGE, GREEN, RED = "#0072b2", "#e69f00", "#009e73", "#d55e00"
PURPLE = "#aa4499"
#: Of the vertical and the two horizontals.
COMPONENTS = ("#3d4752", "#009e73", "#b5651d")
#: Of other stations' curves.
OTHERS = ("#aa4499", "#117733", "#8c6d1f", "#332288", "#cc6677", "#44aa99")

CENTRE = Qt.AlignmentFlag.AlignCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True)
class LogAxis:
    """Frequencies from `low_hz` to `high_hz`, drawn from `start` to `end`."""

    low_hz: float
    high_hz: float
    start: float
    end: float

    def position(self, frequency_hz: float) -> float:
        share = math.log(frequency_hz / self.low_hz) / math.log(self.high_hz / self.low_hz)
        return self.start + share * (self.end - self.start)

    def frequency_hz(self, position: float) -> float:
        """Beyond either end, the frequency of that end."""
        share = min(max((position - self.start) / (self.end - self.start), 0), 1)
        return self.low_hz * math.pow(self.high_hz / self.low_hz, share)

    def ticks_hz(self, steps: tuple[int, ...] = (1, 2, 5)) -> list[float]:
        ticks = (step * 10.0**power for power in range(-3, 5) for step in steps)
        return [tick for tick in ticks if self.low_hz * 0.999 <= tick <= self.high_hz * 1.001]


def tint(colour: str, opacity: float) -> QColor:
    """A colour that lets what is under it show."""
    tinted = QColor(colour)
    tinted.setAlphaF(opacity)
    return tinted


def pen(colour: str, width: float = 1.0, *, opacity: float = 1.0, dashed: bool = False) -> QPen:
    """A solid or dashed line."""
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return QPen(tint(colour, opacity), width, style)


def small_font(widget: QWidget) -> QFont:
    """The widget's font, at the size of a plot's labels."""
    font = widget.font()
    font.setPointSizeF(max(font.pointSizeF() * 0.85, 7))
    return font


def begin(widget: QWidget) -> QPainter:
    """A painter on white, whatever the theme, so that the colours keep their contrast."""
    painter = QPainter(widget)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillRect(widget.rect(), QColor("white"))
    painter.setFont(small_font(widget))
    return painter


def frame_of(widget: QWidget, above: float, below: float) -> QRectF:
    """The area of a plot. All have the same side margins, so that their axes line up."""
    line = widget.fontMetrics().height()
    return QRectF(widget.rect()).adjusted(2.1 * line, above, -0.6 * line, -below)


def key(painter: QPainter, x: float, y: float, entries: list[tuple[str, str]]) -> None:
    """Labels with their colours, in a row. Those that do not fit are counted."""
    right = painter.window().width() - 24
    for done, (label, colour) in enumerate(entries):
        width = painter.fontMetrics().horizontalAdvance(label) + 22
        if x + width - 10 > right:
            write(painter, x, y, f"+{len(entries) - done}", LEFT, MUTED)
            return
        painter.fillRect(QRectF(x, y - 4, 8, 8), QColor(colour))
        write(painter, x + 11, y, label, LEFT)
        x += width


def write(
    painter: QPainter, x: float, y: float, text: str, align: Qt.AlignmentFlag, colour: str = INK
) -> None:
    """Text whose left end, middle or right end is at a point."""
    width = 1000.0
    left = x if align == LEFT else x - width if align == RIGHT else x - width / 2
    painter.setPen(QColor(colour))
    painter.drawText(QRectF(left, y - 20, width, 40), int(align), text)
