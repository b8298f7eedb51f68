"""On a small screen, a field folder becomes a survey, and another is reviewed from the keyboard."""

import os
import sys
from pathlib import Path

sys.path.insert(0, os.environ["GEOHV_SCRIPTS"])

import qgis.utils
from person import (
    LEFT,
    answer,
    choose,
    click,
    click_map,
    drag,
    find,
    idle,
    picture,
    place,
    press,
    told,
    type_in,
    visit,
    window,
)
from qgis.core import QgsPointXY, QgsProject
from qgis.PyQt.QtCore import QObject, QPoint, Qt, QTimer, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QLabel
from qgis.utils import iface
from scenes import GIVEN, record, rows, wait_until

RESULTS, FIELD = Path(GIVEN["results"]), Path(GIVEN["field"])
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


def hidden_px():
    area = find("QScrollArea", dock())
    return area.verticalScrollBar().maximum() + area.horizontalScrollBar().maximum()


def on_window(number):
    traces = dock().view.traces
    return traces.cell(traces.windows, number).center().toPoint()


def on_curve(frequency_hz):
    plot = dock().view.curve
    return QPoint(round(plot.axis(plot.curve).position(frequency_hz)), plot.height() // 2)


def grid():
    return window("New survey").stations.grid


def lines():
    """What the table shows: station, recording and what is to check."""
    table = grid()
    return [[table.item(line, c).text() for c in (0, 1, 4)] for line in range(table.rowCount())]


def click_cell(station, column=0, held=Qt.KeyboardModifier.NoModifier):
    line = [cells[0] for cells in lines()].index(station)
    spot = grid().visualItemRect(grid().item(line, column)).center()
    QTest.mouseClick(grid().viewport(), LEFT, held, spot)


def retype(station, column, text):
    click_cell(station, column)
    QTest.keyClick(grid(), Qt.Key.Key_F2)
    type_in(find("QLineEdit", grid()), f"{text}\r")
    idle()


def match():
    iface.mainWindow().resize(*WINDOW)
    choose("New survey…")
    type_in(window("New survey").folder, f"{FIELD}\r")
    idle()
    seen = {"lines": lines(), "notes": window("New survey").notes.toPlainText()}
    picture("matched-map", iface.mapCanvas())
    seen["free_px"] = window("New survey").x() - iface.mapCanvas().mapToGlobal(QPoint()).x()
    retype("Ponte", 0, "Bridge")
    answer("Match again", "Yes")
    press("Match again", window("New survey"))
    idle()
    return {**seen, "afresh": lines()}


def correct():
    click_cell("take")
    press("Place on the map", window("New survey"))
    click_map(QgsPointXY(13.0003, 42.0402))
    press("Add", window("New survey"))
    press("Place on the map", window("New survey"))
    click_map(QgsPointXY(12.992, 42.025))
    click_cell("Lago", held=Qt.KeyboardModifier.ControlModifier)
    press("Join two rows", window("New survey"))
    retype("Ponte", 3, "420")
    seen = {"refused": window("New survey").status.text()}
    retype("Ponte", 0, "=Ponte")
    click_map(QgsPointXY(13, 42.02))
    seen["clicked"] = grid().item(grid().currentRow(), 0).text()
    press("Close", window("New survey"))
    seen["layers_left"] = len(QgsProject.instance().mapLayers())
    choose("New survey…")
    type_in(window("New survey").folder, f"{FIELD}\r")
    return {**seen, "lines": lines()}


def first_run():
    iface.addVectorLayer(GIVEN["outcrop"], "Rock", "ogr")
    press("Next", window("New survey"))
    fields = window("New survey").layers.fields
    type_in(fields["TITLE"].wrappedWidget(), "Four places")
    QTest.keyClick(find("QComboBox", fields["OUTCROP"].wrappedWidget()), Qt.Key.Key_Down)
    press("Run", window("New survey"))
    idle()
    names = [layer.name() for layer in QgsProject.instance().mapLayers().values()]
    return {
        "told": told(),
        "layers": names,
        "record": record(FIELD / "results"),
        "crs": QgsProject.instance().crs().authid(),
    }


def look_at_the_form(seen, change=None):
    def look():
        form = window("Run survey")
        try:
            labels = {label.text() for label in form.findChildren(QLabel) if label.isVisible()}
            shown = [
                parameter.name()
                for parameter in form.algorithm().parameterDefinitions()
                if any(text.startswith(parameter.description()) for text in labels)
            ]
            values = form.createProcessingParameters()
            values["OUTPUT"] = str(values["OUTPUT"])
            seen.append(
                {"shown": shown, "values": values, "help": form.algorithm().shortHelpString()}
            )
            picture("form", form)
            if change:
                form.setParameters(change)
                click(form.runButton())
                wait_until(form.runButton().isEnabled)
                idle()
        finally:
            form.close()

    choose("Run survey…", then=lambda: QTimer.singleShot(1500, look))


def form():
    """After the first run; after one that a setting stops; and in another project."""
    seen = []
    look_at_the_form(seen, {"HV_WINDOW": 30, "SETTINGS": "no.such=1"})
    look_at_the_form(seen)
    told()
    QgsProject.instance().clear()
    look_at_the_form(seen)
    return {"looks": seen}


def walk():
    qgis.utils.plugins["geohv_qgis"].menu.desktop.open(RESULTS)
    choose("Review stations")
    seen = {"status": dock().status.text(), "walked": [], "accepted": []}
    seen["size"] = [iface.mainWindow().width(), iface.mainWindow().height()]
    seen["hidden_px"] = hidden_px()
    for _ in range(GIVEN["listed"] + 1):
        seen["walked"].append(here())
        keys("Right")
    keys("Left T")
    picture("tests", dock())
    seen["hidden_px"] += hidden_px()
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


visit(match, correct, first_run, form, walk, compare, windows, update, report)
