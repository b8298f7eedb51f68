"""A survey is reviewed from the keyboard, on a small screen."""

import os
import sys
from pathlib import Path

sys.path.insert(0, os.environ["GEOHV_SCRIPTS"])

import qgis.utils
from person import (
    LEFT,
    choose,
    click,
    click_map,
    drag,
    find,
    idle,
    picture,
    place,
    told,
    visit,
)
from qgis.PyQt.QtCore import QObject, QPoint, Qt, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication
from qgis.utils import iface
from scenes import GIVEN, record, rows

RESULTS = Path(GIVEN["results"])
#: A screen of 1440 × 810, less a title bar and a task bar.
WINDOW = (1440, 730)
os.environ["GEOHV_PYTHON"] = GIVEN["python"]


class Browser(QObject):
    opened = ()

    @pyqtSlot(QUrl)
    def open(self, url):
        self.opened += (url.toLocalFile(),)


browser = Browser()
QDesktopServices.setUrlHandler("file", browser, "open")


def dock():
    return qgis.utils.plugins["geohv_qgis"].menu.dock


def keys(names):
    """They go to whatever has the focus, past QGIS's own shortcuts."""
    for name in names.split():
        QTest.keyClick(QApplication.focusWidget(), getattr(Qt.Key, f"Key_{name}"))


def here():
    return dock().chooser.currentData()


def on_window(number):
    traces = dock().view.traces
    return traces.cell(traces.windows, number).center().toPoint()


def on_curve(frequency_hz):
    plot = dock().view.curve
    return QPoint(round(plot.axis(plot.curve).position(frequency_hz)), plot.height() // 2)


def walk():
    iface.mainWindow().resize(*WINDOW)
    qgis.utils.plugins["geohv_qgis"].menu.desktop.open(RESULTS)
    choose("Review stations")
    picture("first")
    seen = {"status": dock().status.text(), "walked": [], "accepted": []}
    seen["size"] = [iface.mainWindow().width(), iface.mainWindow().height()]
    seen["hidden_px"] = find("QScrollArea", dock()).verticalScrollBar().maximum()
    for _ in range(GIVEN["listed"] + 1):
        seen["walked"].append(here())
        keys("Right")
    keys("Left T")
    picture("tests", dock())
    seen["hidden_px"] += find("QScrollArea", dock()).verticalScrollBar().maximum()
    seen["tests"] = [dock().view.sesame.isVisible(), dock().view.polar.isVisible()]
    keys("T")
    for _ in range(GIVEN["listed"]):
        seen["accepted"].append(here())
        keys("Return")
    return {**seen, "after": dock().status.text()}


def compare():
    click_map(place("knocked"))
    seen = {"neighbours": [other.station for other in dock().view.curve.others]}
    canvas = iface.mapCanvas()
    pixel = canvas.getCoordinateTransform().transform(place("far")).toQPointF().toPoint()
    QTest.mouseClick(canvas.viewport(), LEFT, Qt.KeyboardModifier.ShiftModifier, pixel)
    seen["selected"] = [here(), *(other.station for other in dock().view.curve.others)]
    picture("compared", dock().view.curve)
    keys("C")
    picture("alone", dock().view.curve)
    return seen


def windows():
    """The second is dropped by the keys, the fourth restored, and the last two dragged over."""
    before = list(dock().view.traces.states)
    keys("Down Down Space")
    click(dock().view.traces, on_window(3))
    drag(dock().view.traces, on_window(8), on_window(9))
    dock().view.traces.point_at(-1)
    picture("redrawn", dock().view.curve)
    picture("traces", dock().view.traces)
    picture("spectra", dock().view.spectra)
    picture("windows")
    seen = {"before": before, "after": dock().view.traces.states}
    seen["preview"] = vars(dock().view.curve.preview)
    drag(dock().view.traces, on_window(0), on_window(9))
    return {**seen, "refused": dock().status.text()}


def update():
    click_map(place("double"))
    peaks_hz = [peak["f_hz"] for peak in dock().view.curve.peaks]
    keys(str(1 + min(range(len(peaks_hz)), key=lambda i: abs(peaks_hz[i] - 6))))
    picture("candidates", dock())
    click_map(place("far"))
    keys("F 4 Return")
    typed = [here(), dock().view.pick.accepted]
    click_map(place("twin"))
    keys("X 0 Backspace 0")
    keys("U")
    idle()
    seen = {"typed": typed, "told": told(), "status": dock().status.text(), "on": here()}
    seen["stations"], seen["layers_only"] = rows(RESULTS), record(RESULTS)["layers_only"]
    seen["report"] = (RESULTS / "report.html").exists()
    keys("PageDown")
    seen["keys_work"] = here() != seen["on"]
    click_map(place("knocked"))
    return {**seen, "preview": dock().view.curve.preview}


def report():
    choose("Open the report")
    created = record(RESULTS)["created"]
    choose("Open the web map")
    return {"opened": browser.opened, "ran_again": record(RESULTS)["created"] != created}


visit(walk, compare, windows, update, report)
