"""One measurement: what the engine found, and the controls that overrule it."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QDoubleSpinBox,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ..results.folder import Curve, Row, decode_table
from ..results.picks import Pick, with_span, without_span
from .curve_plot import CurvePlot, WindowCurve
from .labels import plain_label
from .painting import small_font
from .polar_plot import PolarPlot
from .sesame_table import SesameTable
from .window_strip import WindowStrip

_HINT = "Click the curve to pick f0, or drag to set a band. Click windows to drop them."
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
    flags = (measurement["flags"] or "").replace(",", ", ")
    return f"{found}  ({flags})" if flags else found


def _details(station: Row, measurement: Row) -> str:
    values = [text.format(station[name]) for name, text in _VALUES if station.get(name) is not None]
    if station.get("azimuth_deg") is not None:
        values.append(f"axis {station['azimuth_deg']:.0f}°, {station['directivity']}")
    # The station's message holds those of its measurements, and its own.
    lines = [
        f"Station: {', '.join(values)}." if values else "",
        station["message"] or measurement["message"],
    ]
    return "\n".join(filter(None, lines))


class MeasurementView(QWidget):
    """It proposes each changed pick, and shows it when `show_pick` says that it was saved."""

    changed = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.pick = Pick()
        self._windows: Row = {}
        self._shown_hz = 0.0
        self._band_hz: Any = None
        self.headline, self.details = plain_label(bold=True), plain_label()
        self.curve, self.strip = CurvePlot(), WindowStrip()
        self.polar, self.sesame = PolarPlot(), SesameTable()
        self.hint = plain_label(_HINT)
        self.hint.setFont(small_font(self))
        self.no_peak, self.exclude = QCheckBox("No peak"), QCheckBox("Exclude")
        self.reset, self.typed_hz = QPushButton("Clear"), QDoubleSpinBox()
        self.reset.setToolTip("Clear all your picks for this measurement")
        self.typed_hz.setRange(0, 1000)
        self.typed_hz.setDecimals(3)
        self.typed_hz.setSingleStep(0.05)
        self.typed_hz.setSuffix(" Hz")
        self.typed_hz.setSpecialValueText("auto")
        self.typed_hz.setKeyboardTracking(False)
        self._arrange()
        self.curve.picked.connect(self._pick_f0)
        self.typed_hz.editingFinished.connect(self._take_typed)
        self.curve.banded.connect(
            lambda low, high: self._change(fmin_hz=low, fmax_hz=high, f0_hz=None, no_peak=False)
        )
        self.strip.toggled.connect(self._toggle_windows)
        self.strip.hovered.connect(self.curve.highlight)
        self.no_peak.clicked.connect(lambda on: self._change(no_peak=on, f0_hz=None))
        self.exclude.clicked.connect(lambda on: self._change(exclude=on))
        self.reset.clicked.connect(lambda: self.changed.emit(Pick()))

    def _arrange(self) -> None:
        plots, choices, checks, layout = (
            QVBoxLayout(),
            QHBoxLayout(),
            QHBoxLayout(),
            QVBoxLayout(self),
        )
        layout.setContentsMargins(0, 0, 0, 0)
        for pair, widgets in (
            (plots, (self.curve, self.strip)),
            (checks, (self.sesame, self.polar)),
        ):
            pair.setSpacing(0)
            for widget in widgets:
                pair.addWidget(widget)
        for control in (plain_label("Your f0"), self.typed_hz, self.no_peak):
            choices.addWidget(control)
        choices.addWidget(self.exclude, 1, Qt.AlignmentFlag.AlignLeft)
        choices.addWidget(self.reset)
        layout.addWidget(self.headline)
        layout.addWidget(self.details)
        layout.addLayout(plots, 100)
        layout.addWidget(self.hint)
        layout.addLayout(choices)
        layout.addLayout(checks)
        layout.addStretch(1)

    def show_results(
        self,
        station: Row,
        measurement: Row,
        curve: Curve | None,
        review: Row,
        peaks: list[Row],
        axes: list[Row],
    ) -> None:
        """Show what the last run found. Follow it with `show_pick`."""
        self.headline.setText(_headline(measurement))
        self.details.setText(_details(station, measurement))
        self._windows, self._band_hz = review.get("windows") or {}, review.get("band_hz")
        self.curve.curve, self.curve.peaks, self.curve.windows = curve, peaks, []
        if self._windows:
            shown = zip(self._windows["shown"], decode_table(self._windows["hv"]))
            self.curve.windows = [WindowCurve(*window) for window in shown]
        self.strip.kept = self._windows.get("kept", [])
        self.strip.setVisible(bool(self.strip.kept))
        for widget in (self.curve, self.hint):
            widget.setVisible(curve is not None)
        self.sesame.show_tests(review.get("sesame") or [], measurement)
        self.polar.show_table(review.get("azimuthal"), axes, (measurement["f0_hz"] or 0) / 2)

    def show_pick(self, pick: Pick) -> None:
        self.pick, windows = pick, self._windows
        self.strip.dropped = [
            pick.drops(start_s, windows["length_s"]) for start_s in windows.get("start_s", [])
        ]
        self.curve.kept = [
            kept and not out for kept, out in zip(self.strip.kept, self.strip.dropped)
        ]
        own_band = pick.fmin_hz or pick.fmax_hz
        self.curve.band_hz = (
            (pick.fmin_hz, pick.fmax_hz) if own_band else self._band_hz or (None, None)
        )
        self.curve.pick_hz = pick.f0_hz
        self.typed_hz.setValue(pick.f0_hz or 0)
        self._shown_hz = self.typed_hz.value()
        self.no_peak.setChecked(pick.no_peak)
        self.exclude.setChecked(pick.exclude)
        self.reset.setEnabled(pick != Pick())
        self.curve.update()
        self.strip.update()

    def _change(self, **changes: Any) -> None:
        self.changed.emit(replace(self.pick, **changes))

    def _pick_f0(self, f0_hz: float | None) -> None:
        self._change(f0_hz=f0_hz, no_peak=False, fmin_hz=None, fmax_hz=None)

    def _take_typed(self) -> None:
        """This is also called when the box merely loses the focus."""
        if self.typed_hz.value() != self._shown_hz:
            self._pick_f0(self.typed_hz.value() or None)

    def _toggle_windows(self, first: int, last: int) -> None:
        starts_s = self._windows["start_s"]
        change = without_span if all(self.strip.dropped[first : last + 1]) else with_span
        end_s = starts_s[last] + self._windows["length_s"]
        self._change(drop_s=change(self.pick.drop_s, starts_s[first], end_s))
