"""The nine SESAME tests, under their two verdicts."""

from __future__ import annotations

from qgis.PyQt.QtGui import QFontMetrics, QPaintEvent
from qgis.PyQt.QtWidgets import QWidget

from ...results.folder import Row
from .. import painting as paint

#: By outcome; a test that cannot be made is neither.
_MARKS = {True: ("✓", paint.GREEN), False: ("✗", paint.RED), None: ("–", paint.MUTED)}
_WIDEST = " 0.000"
_VERDICTS = {"r": ("sesame_reliable", "Reliable curve"), "c": ("sesame_clear", "Clear peak")}


def _number(value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:.0f}" if value >= 100 else f"{round(value, 3):.3g}"


class SesameTable(QWidget):
    """Each line has a mark, the test, its value and its limit."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[tuple[bool | None, str, str, str]] = []
        self.setMinimumHeight(11 * QFontMetrics(paint.small_font(self)).height())

    def show_tests(self, tests: list[Row], measurement: Row) -> None:
        self.lines = []
        for letter, (column, title) in _VERDICTS.items():
            verdict = None if measurement.get(column) is None else bool(measurement[column])
            self.lines.append((verdict, title, "", ""))
            for test in tests:
                if test["name"].startswith(letter):
                    numbers = _number(test["value"]), _number(test["limit"])
                    self.lines.append((test["passed"], test["label"], *numbers))
        width = QFontMetrics(paint.small_font(self)).horizontalAdvance
        self.setMinimumWidth(max(width(line[1]) for line in self.lines) + 2 * width(_WIDEST) + 26)
        self.setVisible(bool(tests))
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        painter = paint.begin(self)
        step, font = (self.height() - 8) / max(len(self.lines), 1), painter.font()
        column = painter.fontMetrics().horizontalAdvance(_WIDEST)
        value_x, limit_x = self.width() - column - 4, self.width() - 4
        for number, (passed, label, value, limit) in enumerate(self.lines):
            y, heading = 4 + (number + 0.5) * step, not limit
            font.setBold(heading)
            painter.setFont(font)
            mark, colour = _MARKS[passed]
            paint.write(painter, 5, y, mark, paint.LEFT, colour)
            paint.write(
                painter, 19, y, f"SESAME: {label.lower()}" if heading else label, paint.LEFT
            )
            paint.write(painter, value_x, y, value, paint.RIGHT)
            font.setBold(False)
            painter.setFont(font)
            paint.write(painter, limit_x, y, limit or "limit", paint.RIGHT, paint.MUTED)
        painter.end()
