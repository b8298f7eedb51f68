"""The review dock: step through stations, overrule the engine, and update the maps."""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path

from qgis.core import QgsExpression, QgsFeatureRequest, QgsPointXY, QgsProject, QgsVectorLayer
from qgis.gui import QgsDockWidget, QgsVertexMarker
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QFrame,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ..errors import PluginError
from ..results import history, tree
from ..results.desktop import Desktop
from ..results.folder import ResultFolder, Row
from ..results.picks import Pick, PicksFile
from .engine_task import rewrite_in_background
from .labels import plain_label
from .map_tools import PointTool
from .measurement_view import MeasurementView
from .painting import RED

#: Room for the SESAME table beside the polar diagram, in heights of a line of text.
_WIDTH_LINES = 28


class _Survey:
    """The tables of one result folder, as the dock needs them."""

    def __init__(self, folder: Path) -> None:
        self.results = ResultFolder(folder)
        self.stations = {station["id"]: station for station in self.results.rows("stations")}
        self.measurements = self.results.rows("measurements")
        if not self.measurements or not self.results.record.get("picks_file"):
            raise PluginError(f"{self.results.title} has no H/V measurements that take picks.")
        self.picks = PicksFile(self.results, self.measurements)
        self.peaks, self.axes = self._by_measurement("peaks"), self._by_measurement("arrows")

    def _by_measurement(self, table: str) -> dict[str, list[Row]]:
        rows = defaultdict(list)
        for row in self.results.rows(table):
            rows[row["measurement"]].append(row)
        return rows

    def doubts(self, measurement: Row) -> str:
        """Why a measurement deserves a look. The user's own picks are no reason."""
        flags = f"{measurement['flags'] or ''},{self.stations[measurement['id']]['flags'] or ''}"
        words = ["failed" if measurement["status"] == "failed" else "", *flags.split(",")]
        return ", ".join(dict.fromkeys(w.strip() for w in words if w.strip() not in ("", "manual")))


class ReviewDock(QgsDockWidget):
    """Each pick is saved at once; the maps follow when the user asks."""

    def __init__(self, desktop: Desktop) -> None:
        super().__init__("geohv review", desktop.iface.mainWindow())
        self.setObjectName("geohv_review")
        self.desktop, self.canvas = desktop, desktop.iface.mapCanvas()
        self.survey: _Survey | None = None
        self._marker: QgsVertexMarker | None = None
        self.tool = PointTool(self.canvas)
        self.chooser, self.view, self.status = QComboBox(), MeasurementView(), plain_label()
        self.back, self.onward = QPushButton("◀ Flagged"), QPushButton("Flagged ▶")
        self.update_maps = QPushButton("Update the maps")
        self._arrange()
        self.tool.clicked.connect(self._clicked)
        self.chooser.currentIndexChanged.connect(self._show_measurement)
        self.back.clicked.connect(lambda: self._step(-1))
        self.onward.clicked.connect(lambda: self._step(1))
        self.view.changed.connect(self._save)
        self.update_maps.clicked.connect(self._update)
        self.visibilityChanged.connect(self._mark)
        self.canvas.destinationCrsChanged.connect(self._mark)
        desktop.released.connect(self._released)
        desktop.loaded.connect(self.review)

    def _arrange(self) -> None:
        body, scroll, top, bottom = QWidget(), QScrollArea(), QHBoxLayout(), QHBoxLayout()
        self.chooser.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        top.addWidget(self.chooser, 1)
        top.addWidget(self.back)
        top.addWidget(self.onward)
        scroll.setWidget(self.view)
        scroll.setWidgetResizable(True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setMinimumWidth(_WIDTH_LINES * self.fontMetrics().height())
        bottom.addWidget(self.status, 1)
        bottom.addWidget(self.update_maps)
        layout = QVBoxLayout(body)
        layout.addLayout(top)
        layout.addWidget(scroll, 1)
        layout.addLayout(bottom)
        self.setWidget(body)

    def review(self, folder: Path | None) -> None:
        """Show a folder's stations, staying on the same one if it is the same folder."""
        same = self.survey is not None and self.survey.results.path == folder
        name = self.chooser.currentData() if same else None
        self.survey = None
        self.chooser.clear()
        try:
            if folder is None:
                raise PluginError("Run a survey, or open its results.")
            survey = _Survey(folder)
        except PluginError as error:
            self.status.setText(str(error))
        else:
            for measurement in survey.measurements:
                key, doubts = measurement["measurement"], survey.doubts(measurement)
                self.chooser.addItem(f"{key}   ⚑ {doubts}" if doubts else key, key)
            self.chooser.setCurrentIndex(max(self.chooser.findData(name), 0))
            self.survey, self.desktop.latest = survey, folder
            self.setWindowTitle(f"geohv review: {survey.results.title}")
            for button in (self.back, self.onward):
                button.setEnabled(any(map(survey.doubts, survey.measurements)))
        self.view.setVisible(self.survey is not None)
        self.widget().setEnabled(self.survey is not None)
        self._show_measurement()

    def _released(self, folder: Path) -> None:
        if self.survey and self.survey.results.path == folder:
            self.widget().setEnabled(False)
            self.status.setText("The results are being rewritten…")

    def _step(self, direction: int) -> None:
        if survey := self.survey:
            count, here = len(survey.measurements), self.chooser.currentIndex()
            ahead = ((here + direction * step) % count for step in range(1, count + 1))
            self.chooser.setCurrentIndex(
                next((i for i in ahead if survey.doubts(survey.measurements[i])), here)
            )

    def _clicked(self, point: QgsPointXY) -> None:
        """Another click on the same station moves on to its next measurement."""
        for folder in tree.open_folders(QgsProject.instance()):
            station = self.tool.station_at(_stations_layer(folder), point)
            if station is None:
                continue
            if self.survey is None or self.survey.results.path != folder:
                self.review(folder)
            rows = self.survey.measurements if self.survey else []
            if own := [i for i, measurement in enumerate(rows) if measurement["id"] == station]:
                self.chooser.setCurrentIndex(
                    next((i for i in own if i > self.chooser.currentIndex() in own), own[0])
                )
            self.setUserVisible(True)
            return

    def _show_measurement(self) -> None:
        if survey := self.survey:
            measurement = survey.measurements[self.chooser.currentIndex()]
            name, results = measurement["measurement"], survey.results
            found = results.curve(name), results.review(name), survey.peaks[name], survey.axes[name]
            self.view.show_results(survey.stations[measurement["id"]], measurement, *found)
            self._show_pick(survey, measurement)
        self._mark()
        if self._marker and not self.canvas.extent().contains(self._marker.center()):
            self.canvas.setCenter(self._marker.center())
            self.canvas.refresh()

    def _show_pick(self, survey: _Survey, measurement: Row) -> None:
        try:
            self.view.show_pick(survey.picks.get(measurement))
        except PluginError as error:
            self.view.show_pick(Pick())
            self.status.setText(str(error))
            return
        stale = survey.picks.changed_since_run()
        flagged = sum(bool(survey.doubts(row)) for row in survey.measurements)
        counted = f"{flagged} of {len(survey.measurements)} measurements are flagged."
        self.status.setText(
            "Your picks are saved. The maps do not show them yet." if stale else counted
        )
        self.status.setToolTip(f"Picks are kept in {survey.picks.path}")

    def _save(self, pick: Pick) -> None:
        if survey := self.survey:
            measurement = survey.measurements[self.chooser.currentIndex()]
            try:
                survey.picks.put(measurement, pick)
            except PluginError as error:
                self.desktop.tell(error)
            self._show_pick(survey, measurement)

    def _update(self) -> None:
        def done(succeeded: bool) -> None:
            if succeeded and self.survey:
                self.desktop.tell(f"Updated. {self.survey.results.summary()}", good=True)

        if self.survey:
            results = self.survey.results
            try:
                commands = history.update_commands(results)
                rewrite_in_background(
                    self.desktop, "Updating the maps", results.path, commands, done
                )
            except PluginError as error:
                self.desktop.tell(error)

    def _mark(self) -> None:
        """Ring the present station on the canvas."""
        if self._marker:
            self.canvas.scene().removeItem(self._marker)
            self._marker = None
        layer = (
            _stations_layer(self.survey.results.path) if self.survey and self.isVisible() else None
        )
        if self.survey is None or layer is None:
            return
        station = self.survey.stations[self.survey.measurements[self.chooser.currentIndex()]["id"]]
        for feature in layer.getFeatures(
            QgsFeatureRequest().setFilterExpression(
                QgsExpression.createFieldEqualityExpression("id", station["id"])
            )
        ):
            if feature.hasGeometry():
                self._marker = QgsVertexMarker(self.canvas)
                self._marker.setIconType(QgsVertexMarker.IconType.ICON_CIRCLE)
                self._marker.setIconSize(24)
                self._marker.setPenWidth(3)
                self._marker.setColor(QColor(RED))
                self._marker.setCenter(
                    self.tool.toMapCoordinates(layer, feature.geometry().asPoint())
                )
                break


def _stations_layer(folder: Path) -> QgsVectorLayer | None:
    return tree.result_layers(QgsProject.instance(), folder).get("stations")
