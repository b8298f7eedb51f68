"""The review dock: walk the doubtful stations, overrule the engine, and update the maps."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path

from qgis.core import QgsPointXY, QgsProject
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QAbstractButton,
    QCheckBox,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
)

from ...errors import PluginError
from ...results import tree
from ...results.desktop import Desktop
from ...results.folder import ResultFolder, Row
from ...results.picks import Pick, picks_changed
from ...results.review_list import ReviewList
from ..labels import plain_label
from ..map_tools import PointTool
from ..painting import small_font
from ..updating import update_layers
from .keys import HINT, KeyedWidget
from .measurement_view import MeasurementView
from .on_the_map import Rings, compared_curves, stations_layer

#: Room for the SESAME table beside the polar diagram, in heights of a line of text.
_WIDTH_LINES = 31


class ReviewDock(QgsDockWidget):
    """Each pick is saved at once; the maps follow when the user asks."""

    def __init__(self, desktop: Desktop) -> None:
        super().__init__("geohv review", desktop.iface.mainWindow())
        self.setObjectName("geohv_review")
        self.desktop, self.canvas = desktop, desktop.iface.mapCanvas()
        self.survey: ReviewList | None = None
        self._picks: dict[str, Pick] = {}
        self._rings, self.tool = Rings(self.canvas), PointTool(self.canvas)
        self.body, self.view, self.status = KeyedWidget(), MeasurementView(), plain_label()
        self.chooser, self.back, self.onward = QComboBox(), QToolButton(), QToolButton()
        self.compare, self.accept = QCheckBox("Neighbours"), QPushButton("Accept")
        self.update_maps = QPushButton("Update the maps")
        self._arrange()
        self._bind_keys()
        self.tool.clicked.connect(self._clicked)
        self.chooser.currentIndexChanged.connect(self._show_measurement)
        self.chooser.activated.connect(self._take_keys)
        self.view.typed_hz.editingFinished.connect(self._leave_box)
        self.back.clicked.connect(lambda: self._step(-1))
        self.onward.clicked.connect(lambda: self._step(1))
        self.accept.clicked.connect(self._accept)
        self.view.changed.connect(self._save)
        self.view.refused.connect(lambda error: self.status.setText(str(error)))
        self.update_maps.clicked.connect(self._update)
        self.compare.toggled.connect(self._compare)
        self.visibilityChanged.connect(self._compare)
        self.canvas.destinationCrsChanged.connect(self._compare)
        self.canvas.selectionChanged.connect(self._compare)
        desktop.released.connect(self._released)
        desktop.loaded.connect(self.review)

    def _arrange(self) -> None:
        scroll, top, bottom, hint = QScrollArea(), QHBoxLayout(), QHBoxLayout(), plain_label(HINT)
        self.chooser.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.back.setArrowType(Qt.ArrowType.LeftArrow)
        self.onward.setArrowType(Qt.ArrowType.RightArrow)
        self.compare.setChecked(True)
        top.addWidget(self.chooser, 1)
        for control in (self.back, self.onward, self.compare, self.accept):
            top.addWidget(control)
        scroll.setWidget(self.view)
        scroll.setWidgetResizable(True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        least = _WIDTH_LINES * self.fontMetrics().height(), self.view.minimumSizeHint().width()
        scroll.setMinimumWidth(max(least))
        bottom.addWidget(self.status, 1)
        bottom.addWidget(self.update_maps)
        for label in (hint, self.status):
            label.setFont(small_font(self))
            label.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        layout = QVBoxLayout(self.body)
        layout.setContentsMargins(4, 2, 4, 2)
        layout.setSpacing(3)
        layout.addLayout(top)
        layout.addWidget(scroll, 1)
        layout.addLayout(bottom)
        layout.addWidget(hint)
        # A click anywhere then gives the keys to the body.
        for widget in (scroll, *self.body.findChildren(QAbstractButton)):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(self.body)

    def _bind_keys(self) -> None:
        view, bind = self.view, self.body.bind
        for keys, button, tip in (
            ("Return Enter A", self.accept, "Agree, and go to the next doubtful one (Enter)"),
            ("0 N", view.no_peak, "The ground has no peak (0)"),
            ("X", view.exclude, "Keep this measurement off the maps (X)"),
            ("Backspace Delete", view.reset, "Clear your picks of this measurement (Backspace)"),
            ("T", view.tests, "Show the SESAME tests and H/V by azimuth (T)"),
            ("C", self.compare, "Draw the nearest or the selected stations' curves too (C)"),
            ("U", self.update_maps, "Run again with your picks (U)"),
        ):
            bind(keys, button.click)
            button.setToolTip(tip)
        self.back.setToolTip("The previous on the list (←), or of all (Page Up)")
        self.onward.setToolTip("The next on the list (→), or of all (Page Down)")
        view.typed_hz.setToolTip("Type your own f0 (F)")
        for step, station, any_station, window in (
            (-1, "Left", "PageUp", "Up"),
            (1, "Right", "PageDown", "Down"),
        ):
            bind(station, partial(self._step, step), repeats=True)
            bind(any_station, partial(self._step, step, everything=True), repeats=True)
            bind(window, partial(view.step_window, step), repeats=True)
        for number in range(1, 10):
            bind(str(number), partial(view.pick_candidate, number))
        bind("Space", view.toggle_window)
        bind("F", lambda: view.typed_hz.setFocus(Qt.FocusReason.TabFocusReason))

    def present(self) -> None:
        """Come to the front, and take the keyboard."""
        self.setUserVisible(True)
        self.activateWindow()
        self._take_keys()

    def _take_keys(self) -> None:
        self.body.setFocus()

    def _leave_box(self) -> None:
        if self.view.typed_hz.hasFocus():
            self._take_keys()

    def review(self, folder: Path | None) -> None:
        """Show a folder's stations, staying on the same one if it is the same folder."""
        before = self.survey if self.survey and self.survey.results.path == folder else None
        name = self.chooser.currentData() if before else None
        self.survey = None
        self.chooser.clear()
        try:
            if folder is None:
                raise PluginError("Run a survey, or open its results.")
            survey = ReviewList(folder)
        except PluginError as error:
            self.status.setText(str(error))
        else:
            for index, measurement in enumerate(survey.measurements):
                self.chooser.addItem(_entry(survey, index, Pick()), measurement["measurement"])
            self.chooser.setCurrentIndex(survey.index.get(name or "", 0))
            self.survey, self._picks, self.desktop.latest = survey, {}, folder
            self.setWindowTitle(f"geohv review: {survey.results.title}")
            if before:
                self._question(survey, before)
        self.view.setVisible(self.survey is not None)
        self.body.setEnabled(self.survey is not None)
        self._show_measurement()

    def _question(self, survey: ReviewList, before: ReviewList) -> None:
        """An acceptance was of the peak on show, so it lapses when a run finds another."""
        try:
            changed = survey.accepted_but_changed(before)
            for name in changed:
                measurement = survey.measurements[survey.index[name]]
                survey.picks.put(
                    measurement, replace(survey.picks.get(measurement), accepted=False)
                )
        except PluginError as error:
            self.desktop.tell(error)
            return
        if changed:
            self.desktop.tell(
                f"f0 of {', '.join(changed)} has changed since you accepted it, so it is no longer "
                "accepted. Look again, and update the maps."
            )

    def _released(self, folder: Path) -> None:
        if self.survey and self.survey.results.path == folder:
            self.body.setEnabled(False)
            self.status.setText("The results are being rewritten…")

    def _present_row(self, survey: ReviewList) -> Row:
        row: Row = survey.measurements[self.chooser.currentIndex()]
        return row

    def _step(self, step: int, *, everything: bool = False) -> None:
        if survey := self.survey:
            here = self.chooser.currentIndex()
            self.chooser.setCurrentIndex(survey.after(here, step, everything=everything))

    def _accept(self) -> None:
        """Agree with what is on show, and go on to the next that is still open."""
        if (survey := self.survey) and self._save(replace(self.view.pick, accepted=True)):
            here, left = self.chooser.currentIndex(), survey.unanswered(self._picks)
            if here >= survey.listed:
                self._step(1, everything=True)
            elif left:
                self.chooser.setCurrentIndex(next((i for i in left if i > here), left[0]))

    def _clicked(self, point: QgsPointXY, selecting: bool) -> None:
        """Another click on the same station moves on to its next measurement."""
        for folder in tree.open_folders(QgsProject.instance()):
            layer = stations_layer(folder)
            station = None if layer is None else self.tool.station_at(layer, point)
            if layer is None or station is None:
                continue
            if selecting:
                layer.selectByIds(list({*layer.selectedFeatureIds()} ^ {station.id()}))
            else:
                self._go_to(folder, station["id"])
            self.present()
            return

    def _go_to(self, folder: Path, station: str) -> None:
        if self.survey is None or self.survey.results.path != folder:
            self.review(folder)
        if (survey := self.survey) and survey.repeats[station]:
            own = [survey.index[row["measurement"]] for row in survey.repeats[station]]
            here = self.chooser.currentIndex()
            self.chooser.setCurrentIndex(
                own[(own.index(here) + 1) % len(own) if here in own else 0]
            )

    def _show_measurement(self) -> None:
        if survey := self.survey:
            measurement = self._present_row(survey)
            self.view.show_results(survey, measurement)
            self.accept.setEnabled(measurement["status"] != "failed")
            self._show_pick(survey)
        self._compare()
        self._rings.bring_into_view()

    def _show_pick(self, survey: ReviewList) -> None:
        try:
            picks = survey.picks.all()
        except PluginError as error:
            self.view.show_pick(Pick())
            self.status.setText(str(error))
            return
        for name in picks.keys() | self._picks.keys():
            if picks.get(name) != self._picks.get(name):
                index = survey.index[name]
                self.chooser.setItemText(index, _entry(survey, index, picks.get(name, Pick())))
        self._picks = picks
        self.view.show_pick(picks.get(self.chooser.currentData(), Pick()))
        left = len(survey.unanswered(picks))
        counted = f"{left} of {survey.listed} left to review." if left else "None left to review."
        stale = " Saved, but not on the maps yet." * picks_changed(survey.results)
        self.status.setText(counted + stale)
        self.status.setToolTip(f"Picks are kept in {survey.picks.path}")

    def _save(self, pick: Pick) -> bool:
        if not (survey := self.survey):
            return False
        try:
            survey.picks.put(self._present_row(survey), pick)
        except PluginError as error:
            self.desktop.tell(error)
            return False
        finally:
            self._show_pick(survey)
        return True

    def _compare(self) -> None:
        """Draw other stations' curves over this one's, and ring them all on the map."""
        self._rings.clear()
        if not ((survey := self.survey) and self.isVisible() and self.body.isEnabled()):
            return
        station, layer = self._present_row(survey)["id"], stations_layer(survey.results.path)
        selected = [] if layer is None else [f["id"] for f in layer.selectedFeatures()]
        selected = [name for name in selected if name != station and name in survey.stations]
        self.compare.setText(f"{len(selected)} selected" if selected else "Neighbours")
        others = (selected or survey.neighbours(station)) if self.compare.isChecked() else []
        self.view.curve.others = compared_curves(survey, station, others)
        self.view.curve.update()
        if layer is not None:
            self._rings.show(survey, layer, station, self.view.curve.others)

    def _update(self) -> None:
        def done(results: ResultFolder) -> None:
            self.desktop.tell(f"Updated. {results.summary()}", good=True)
            self._take_keys()

        if self.survey:
            try:
                update_layers(self.desktop, self.survey.results, done)
            except PluginError as error:
                self.desktop.tell(error)


def _entry(survey: ReviewList, index: int, pick: Pick) -> str:
    """A measurement's line in the chooser."""
    measurement = survey.measurements[index]
    place = f"⚑ {index + 1} of {survey.listed}" if index < survey.listed else ""
    state = "failed" if measurement["status"] == "failed" else place
    return f"{measurement['measurement']}   {state}{'  ✓' * pick.is_answer}".rstrip()
