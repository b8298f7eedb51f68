"""One measurement: what the engine found, and the controls that overrule it."""

# flake8: noqa: QGS202
# That rule goes by a method's name alone. Here, setValue returns nothing to check.

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from ...errors import PluginError
from ...results.folder import Row
from ...results.picks import Pick
from ...results.review_list import ReviewList
from ...results.windows import COUNTED, Windows
from ..labels import plain_label
from ..painting import small_font
from .curve_plot import CurvePlot
from .keys import FrequencyBox
from .polar_plot import PolarPlot
from .sesame_table import SesameTable
from .spectra_plot import SpectraPlot
from .trace_plot import TracePlot

#: Column, and how it is told.
_VALUES = (
    ("thickness_m", "thickness {:.0f} m"),
    ("vs30_ms", "Vs30 {:.0f} m/s"),
    ("nehrp", "NEHRP {}"),
    ("nehrp_probability", "{:.0%} sure"),
    ("ec8", "EC8 {}"),
)


def _headline(measurement: Row) -> str:
    if measurement["status"] != "ok" or measurement["f0_hz"] is None:
        found = {"failed": "Failed", "no-peak": "No peak"}.get(measurement["status"], "No f0")
    else:
        found = f"f0 {measurement['f0_hz']:.3g} Hz"
        found += f", A0 {measurement['a0']:.1f}" if measurement["a0"] else ""
    if measurement.get("f0_confidence") is not None:
        found += f", {100 * measurement['f0_confidence']:.0f} % sure"
    flags = (measurement["flags"] or "").replace(",", ", ")
    return f"{found}  ({flags})" if flags else found


def _details(station: Row, measurement: Row, reason: str) -> str:
    values = [text.format(station[name]) for name, text in _VALUES if station.get(name) is not None]
    if station.get("azimuth_deg") is not None:
        values.append(f"axis {station['azimuth_deg']:.0f}°, {station['directivity']}")
    # The station's message holds those of its measurements, and its own.
    message = station["message"] or measurement["message"] or ""
    if reason.endswith("."):
        message = f"{reason} {message.replace(reason, '').strip()}"
    return f"{message} Station: {', '.join(values)}.".strip() if values else message


class MeasurementView(QWidget):
    """It proposes each changed pick, and shows it when `show_pick` says that it was saved."""

    changed = pyqtSignal(object)
    refused = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.pick = Pick()
        self._shown_hz = 0.0
        self._found_hz: float | None = None
        self._band_hz: Any = None
        self.headline, self.details = plain_label(bold=True), QPlainTextEdit()
        self.curve, self.spectra, self.traces = CurvePlot(), SpectraPlot(), TracePlot()
        self.polar, self.sesame = PolarPlot(), SesameTable()
        self._recording, self._checks = QWidget(), QWidget()
        self.no_peak, self.exclude = QCheckBox("No peak"), QCheckBox("Exclude")
        self.reset, self.tests = QPushButton("Clear"), QPushButton("Tests")
        self.typed_hz = FrequencyBox()
        self.tests.setCheckable(True)
        self._arrange()
        self.curve.picked.connect(self._pick_f0)
        self.typed_hz.editingFinished.connect(self._take_typed)
        self.curve.banded.connect(
            lambda low, high: self._change(fmin_hz=low, fmax_hz=high, f0_hz=None, no_peak=False)
        )
        self.traces.toggled.connect(self._toggle_windows)
        self.traces.pointed.connect(self._show_pointed)
        self.no_peak.clicked.connect(lambda on: self._change(no_peak=on, f0_hz=None))
        self.exclude.clicked.connect(lambda on: self._change(exclude=on))
        self.reset.clicked.connect(lambda: self.changed.emit(Pick()))
        self.tests.toggled.connect(self._choose_panel)

    def _arrange(self) -> None:
        layout, plots, choices = QVBoxLayout(self), QVBoxLayout(), QHBoxLayout()
        recording, checks = QVBoxLayout(self._recording), QHBoxLayout(self._checks)
        for box in (layout, plots, recording, checks):
            box.setContentsMargins(0, 0, 0, 0)
            box.setSpacing(3 if box is layout else 0)
        # Texts keep their height, so that the plots stay in place from station to station.
        self.headline.setWordWrap(False)
        self.headline.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.details.setReadOnly(True)
        self.details.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.details.setFont(small_font(self))
        self.details.document().setDocumentMargin(1)
        self.details.setFixedHeight(3 * self.details.fontMetrics().lineSpacing() + 8)
        self.details.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        recording.addWidget(self.spectra, 4)
        recording.addWidget(self.traces, 5)
        checks.addWidget(self.sesame)
        checks.addWidget(self.polar)
        for widget in (self.curve, self._recording, self._checks):
            plots.addWidget(widget, 100)
        for control in (plain_label("f0"), self.typed_hz, self.no_peak):
            choices.addWidget(control)
        choices.addWidget(self.exclude, 1, Qt.AlignmentFlag.AlignLeft)
        choices.addWidget(self.reset)
        choices.addWidget(self.tests)
        layout.addWidget(self.headline)
        layout.addWidget(self.details)
        layout.addLayout(plots, 100)
        layout.addLayout(choices)

    def show_results(self, survey: ReviewList, measurement: Row) -> None:
        """Show what the last run found. Follow it with `show_pick`."""
        name, station = measurement["measurement"], survey.stations[measurement["id"]]
        curve, review = survey.results.curve(name), survey.results.review(name)
        self.headline.setText(_headline(measurement))
        self.headline.setToolTip(_headline(measurement))
        self.details.setPlainText(_details(station, measurement, survey.reason(measurement)))
        self._band_hz, self._found_hz = review.get("band_hz"), measurement["f0_hz"]
        windows = Windows(review["windows"]) if curve and review.get("windows") else None
        self.traces.windows, self.traces.pointer = windows, -1
        self.curve.show_curve(curve, survey.peaks[name], windows.hv if windows else {})
        self.spectra.setVisible(bool(windows and windows.traces))
        self.sesame.show_tests(review.get("sesame") or [], measurement)
        self.polar.show_table(review.get("azimuthal"), survey.axes[name], (self._found_hz or 0) / 2)
        self._choose_panel()

    def _choose_panel(self) -> None:
        recorded = self.traces.windows is not None and not self.tests.isChecked()
        tested = not (self.sesame.isHidden() and self.polar.isHidden())
        self._recording.setVisible(recorded)
        self._checks.setVisible(tested and not recorded)
        self.tests.setEnabled(self.traces.windows is not None)

    def show_pick(self, pick: Pick) -> None:
        self.pick, windows, plot = pick, self.traces.windows, self.curve
        states = self.traces.states = windows.states(pick) if windows else []
        plot.kept = [state in COUNTED for state in states]
        plot.preview = windows.preview(plot.curve, states) if windows and plot.curve else None
        own_band = pick.fmin_hz or pick.fmax_hz
        plot.band_hz = (pick.fmin_hz, pick.fmax_hz) if own_band else self._band_hz or (None, None)
        plot.pick_hz = pick.f0_hz
        self.spectra.f0_hz = None if pick.no_peak else pick.f0_hz or self._found_hz
        self.typed_hz.setValue(pick.f0_hz or 0)
        self._shown_hz = self.typed_hz.value()
        self.no_peak.setChecked(pick.no_peak)
        self.exclude.setChecked(pick.exclude)
        self.reset.setEnabled(pick != Pick())
        self._show_pointed(self.traces.pointer)
        self.traces.update()

    def _show_pointed(self, window: int) -> None:
        """One window's curve and spectra; for -1, the spectra of all that count."""
        self.curve.highlight(window)
        if (windows := self.traces.windows) and (curve := self.curve.curve):
            alone = window in windows.hv
            title = f"Spectra of window {window + 1} (dB)" if alone else "Spectra (dB)"
            levels_db = windows.spectra_db(
                [window] if alone else windows.counted(self.traces.states)
            )
            self.spectra.show_spectra(title, curve.frequency_hz, windows.spectra_stride, levels_db)

    def step_window(self, step: int) -> None:
        """Point at the next window or the previous. Between the last and the first is none."""
        self.traces.point_at((self.traces.pointer + 1 + step) % (len(self.traces.states) + 1) - 1)

    def toggle_window(self) -> None:
        """Drop or restore the window that is pointed at."""
        if (window := self.traces.pointer) >= 0:
            self._toggle_windows(window, window)

    def pick_candidate(self, number: int) -> None:
        """Take the peak that bears this number on the plot."""
        if number <= len(self.curve.peaks):
            self._pick_f0(self.curve.peaks[number - 1]["f_hz"])

    def _change(self, **changes: Any) -> None:
        """What the user accepted is no longer what they would get."""
        self.changed.emit(replace(self.pick, **changes, accepted=False))

    def _pick_f0(self, f0_hz: float | None) -> None:
        self._change(f0_hz=f0_hz, no_peak=False, fmin_hz=None, fmax_hz=None)

    def _take_typed(self) -> None:
        """This is also called when the box merely loses the focus."""
        if self.typed_hz.value() != self._shown_hz:
            self._pick_f0(self.typed_hz.value() or None)

    def _toggle_windows(self, first: int, last: int) -> None:
        if windows := self.traces.windows:
            try:
                pick = windows.toggled(self.pick, first, last)
            except PluginError as error:
                self.refused.emit(error)
            else:
                self._change(drop_s=pick.drop_s, restore_s=pick.restore_s)
