"""Times keys in the review dock, each until the dock is painted. It runs in QGIS's own Python."""

import statistics
import sys
import time
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

from qgis.core import Qgis, QgsApplication, QgsProject, QgsVectorLayer
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QMainWindow

_PRESSES = 40


def main(results: Path) -> None:
    """The dock stands beside a canvas with the stations, in a window of 1440 × 810."""
    sys.path.insert(0, str(Path(__file__).parents[1] / "qgis_plugin"))
    window, canvas = QMainWindow(), QgsMapCanvas()
    stations = QgsVectorLayer(f"{results / 'survey.gpkg'}|layername=stations")
    stations.setCustomProperty("geohv/name", "stations")
    QgsProject.instance().addMapLayer(stations)
    canvas.setLayers([stations])
    canvas.setExtent(stations.extent())
    iface = SimpleNamespace(mainWindow=lambda: window, mapCanvas=lambda: canvas)
    desktop = import_module("geohv_qgis.results.desktop").Desktop(iface)
    dock = import_module("geohv_qgis.gui.review.dock").ReviewDock(desktop)
    window.setCentralWidget(canvas)
    window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock)
    window.resize(1440, 810)
    window.show()
    dock.review(results)
    dock.present()
    QTest.qWait(1000)
    for name, key, before in (
        ("next station", Qt.Key.Key_Right, None),
        ("accept and go on", Qt.Key.Key_Return, None),
        ("drop a window", Qt.Key.Key_Space, Qt.Key.Key_Down),
    ):
        wall_s, cpu_s = [], []
        for _ in range(_PRESSES):
            if before:
                QTest.keyClick(dock.body, before)
                QgsApplication.processEvents()
            was, began = _state(dock), (time.perf_counter(), time.process_time())
            QTest.keyClick(dock.body, key)
            QgsApplication.processEvents()
            wall_s.append(time.perf_counter() - began[0])
            cpu_s.append(time.process_time() - began[1])
            if _state(dock) == was:
                raise SystemExit(f"The key for {name} did nothing.")
        print(
            f"{name}, among {dock.chooser.count()} in QGIS {Qgis.version().partition('-')[0]}: "
            f"median {statistics.median(wall_s):.3f} s, slowest {max(wall_s):.3f} s; processor "
            f"time {statistics.median(cpu_s):.3f} s and {max(cpu_s):.3f} s"
        )
    QgsProject.instance().clear()


def _state(dock: QMainWindow) -> tuple[object, ...]:
    return dock.chooser.currentIndex(), dock.view.pick


if __name__ == "__main__":
    application = QgsApplication([], True)
    application.initQgis()
    main(Path(sys.argv[1]).resolve())
