"""The matched stations in a table, with the means to correct them."""

from __future__ import annotations

from collections.abc import Callable

from qgis.core import QgsCsException, QgsPointXY
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import Qt, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QFileDialog,
    QHBoxLayout,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ...errors import PluginError
from ...results.matched_table import MatchedTable
from ..labels import plain_label
from ..map_tools import PointTool
from ..painting import RED, tint
from .preview import SPARE, Preview

#: The columns that lead, and their titles. The log's own follow.
_TITLES = {
    "id": "Station",
    "file": "Recording",
    "lon": "Longitude",
    "lat": "Latitude",
    "x": "x",
    "y": "y",
    "check": "To check",
    "matched": "Matched by",
    "start": "Start",
    "end": "End",
    "elevation": "Elevation (m)",
}
_WIDEST_LINES = 13


class StationsPage(QWidget):
    """Rows to check come first, and keep their place while the user corrects them."""

    told = pyqtSignal(object)

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__()
        self.table: MatchedTable | None = None
        self._columns: list[str] = []
        #: The table's row that each line shows.
        self._order: list[int] = []
        self.canvas, self.preview, self.tool = canvas, Preview(canvas, self), PointTool(canvas)
        self.grid, self.counts, self.why = QTableWidget(), plain_label(bold=True), plain_label()
        self.grid.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.grid.verticalHeader().hide()
        self.grid.setWordWrap(False)
        layout, buttons = QVBoxLayout(self), QHBoxLayout()
        self.place, self.choose, self.join, self.add, self.remove = (
            self._button(buttons, *entry)
            for entry in (
                ("Place on the map", "Then click its waypoint, or wherever it is", self._aim),
                ("Recording…", "Choose the station's file or files", self._choose_files),
                ("Join two rows", "Give a recording the other row's place", self._join),
                ("Add", "Add a station", self._add),
                ("Remove", "Take the rows out of the table. Their files stay", self._remove),
            )
        )
        self.place.setCheckable(True)
        for widget, stretch in ((self.counts, 0), (self.grid, 1), (self.why, 0)):
            layout.addWidget(widget, stretch)
        layout.addLayout(buttons)
        self.grid.itemChanged.connect(self._typed)
        self.grid.itemSelectionChanged.connect(self._selected)
        self.tool.clicked.connect(self._clicked)

    def _button(
        self, box: QHBoxLayout, text: str, tip: str, act: Callable[[], None]
    ) -> QPushButton:
        button = QPushButton(text)
        button.setToolTip(tip)
        button.setAutoDefault(False)
        button.clicked.connect(lambda: act())
        box.addWidget(button)
        return button

    def show_table(self, table: MatchedTable | None) -> None:
        """With None, leave the canvas as it was."""
        self.table, self._order = table, []
        self.preview.remove()
        self._fill()
        if table is None:
            self.canvas.unsetMapTool(self.tool)
            return
        self.canvas.setMapTool(self.tool)
        self.grid.resizeColumnsToContents()
        widest = _WIDEST_LINES * self.fontMetrics().height()
        for column in range(len(self._columns)):
            self.grid.setColumnWidth(column, min(self.grid.columnWidth(column), widest))

    def _fill(self) -> None:
        table, grid = self.table, self.grid
        rows, names = (table.rows, table.names) if table else ([], [])
        troubles = [table.trouble(row) for row in rows] if table else []
        if len(self._order) != len(rows):
            self._order = sorted(range(len(rows)), key=lambda index: not troubles[index])
            grid.clearSelection()
        self._columns = list(dict.fromkeys([*(name for name in _TITLES if name in names), *names]))
        grid.blockSignals(True)
        grid.setColumnCount(len(self._columns))
        grid.setRowCount(len(rows))
        grid.setHorizontalHeaderLabels([_TITLES.get(name, name) for name in self._columns])
        for line, index in enumerate(self._order):
            for column, name in enumerate(self._columns):
                item = QTableWidgetItem(troubles[index] if name == "check" else rows[index][name])
                if name in ("check", "matched"):
                    item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
                if troubles[index]:
                    item.setBackground(tint(RED, 0.15))
                grid.setItem(line, column, item)
        grid.blockSignals(False)
        doubtful = sum(map(bool, troubles))
        self.counts.clear()
        if table:
            spare = len(table.spare())
            left = f" {spare} waypoint(s) on the map have no recording." if spare else ""
            self.counts.setText(f"{len(rows)} rows, {doubtful or 'none'} to check.{left}")
            self.preview.show(table)
        self._selected()

    def _rows(self) -> list[int]:
        return [self._order[line.row()] for line in self.grid.selectionModel().selectedRows()]

    def _select(self, index: int) -> None:
        self.grid.selectRow(self._order.index(index))

    def _selected(self) -> None:
        table, rows = self.table, self._rows()
        for button, enabled in (
            (self.place, len(rows) == 1),
            (self.choose, len(rows) == 1),
            (self.join, len(rows) == 2),
            (self.add, table is not None),
            (self.remove, bool(rows)),
        ):
            button.setEnabled(enabled)
        self.place.setChecked(False)
        hint = "Double-click a cell to correct it. Each change is saved at once." if table else ""
        self.why.setText((table.trouble(table.rows[rows[0]]) if table and rows else "") or hint)
        self.preview.select(rows)

    def _edit(self, change: Callable[[MatchedTable], int | None]) -> None:
        """`change` may return the row to select."""
        index = None
        try:
            index = change(self.table) if self.table else None
            self.told.emit("")
        except (PluginError, OSError) as error:
            self.told.emit(error)
        self._fill()
        if index is not None:
            self._select(index)

    def _typed(self, item: QTableWidgetItem) -> None:
        index, cells = self._order[item.row()], {self._columns[item.column()]: item.text().strip()}
        # Filling the grid deletes the item, which Qt is still using.
        QTimer.singleShot(0, lambda: self._edit(lambda table: table.change(index, cells)))

    def _aim(self) -> None:
        self.canvas.setMapTool(self.tool)
        if self.table and self.preview.layer is None:
            self.preview.show(self.table)

    def _clicked(self, point: QgsPointXY) -> None:
        if (layer := self.preview.layer) is None:
            return
        try:
            near = self.tool.station_at(layer, point)
            waypoint = near if near is not None and near["row"] == SPARE else None
            if self.place.isChecked():
                own, index = self.tool.toLayerCoordinates(layer, point), self._rows()[0]
                texts = [f"{own.x():.7f}", f"{own.y():.7f}"]
                if waypoint is not None:
                    own = waypoint.geometry().asPoint()
                    texts = [repr(own.x()), repr(own.y())]
                self._edit(lambda table: table.change(index, dict(zip(table.axes, texts))))
            elif near is not None and waypoint is None:
                self._select(near["row"])
        except QgsCsException:
            self.told.emit("That place lies outside the map's CRS.")

    def _choose_files(self) -> None:
        if self.table:
            index, home = self._rows()[0], str(self.table.path.parent)
            if files := QFileDialog.getOpenFileNames(self, "The station's recording", home)[0]:
                self._edit(lambda table: table.give_files(index, files))

    def _join(self) -> None:
        self._edit(lambda table: table.join(*self._rows()))

    def _add(self) -> None:
        self._edit(MatchedTable.add)

    def _remove(self) -> None:
        self._edit(lambda table: table.remove(self._rows()))
