"""A user's work in the desktop: install, set up, run, review, draw and print."""

import os
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, os.environ["GEOHV_SCRIPTS"])

import processing
import qgis.utils
from person import (
    choose,
    click,
    click_map,
    drag,
    idle,
    layer,
    picture,
    place,
    press,
    told,
    type_in,
    visit,
    window,
)
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from qgis.core import QgsApplication, QgsLayerTree, QgsProcessingContext, QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.utils import iface
from scenes import GIVEN, WORK, open_files, record, rows, wait_until

RESULTS = Path(GIVEN["results"])
project, canvas = QgsProject.instance(), iface.mapCanvas()
DOOMED = """
import os, sys
from geohv.publish.staging import staged
def replace(source, target, move=os.replace):
    move(source, target)
    if str(source).endswith("survey.gpkg"):
        os._exit(9)
os.replace = replace
with staged(sys.argv[1], warn=print):
    pass
"""


def menu():
    return qgis.utils.plugins["geohv_qgis"].menu


def outline(group):
    return {
        node.customProperty("geohv/name"): outline(node)
        for node in group.children()
        if QgsLayerTree.isGroup(node)
    }


def on_curve(frequency_hz):
    plot = menu().dock.view.curve
    return QPoint(round(plot.axis(plot.curve).position(frequency_hz)), plot.height() // 2)


def set_up():
    choose("Run survey…")
    dialog, seen = window("Set up"), {}
    seen["at_first"] = dialog.status.text()
    seen["installed_unasked"] = (Path(QgsApplication.qgisSettingsDirPath()) / "geohv").exists()
    picture("setup", dialog)
    dialog.own_python.setFilePath("/usr/bin/python3")
    press("Use this Python", dialog)
    idle()
    seen["without_geohv"] = dialog.status.text()
    os.environ.update(GIVEN["pip"])
    dialog.base_python.setFilePath(GIVEN["python"])
    press("Download and install", dialog)
    idle()
    seen["installed"] = dialog.status.text()
    press("Close", dialog)
    return seen


def run_form():
    """The sample's survey.toml through the real form, with every setting left alone."""
    dialog = processing.createAlgorithmDialog(
        "geohv:run", {"SURVEY": str(RESULTS / "sample" / "survey.toml"), "OUTPUT": str(RESULTS)}
    )
    dialog.resize(900, 860)
    dialog.show()
    picture("form", dialog)
    click(dialog.runButton())
    wait_until(dialog.wasExecuted)
    idle()
    dialog.close()
    told()
    picture("project")
    return {
        "rerun": record(RESULTS)["rerun"],
        "tree": outline(project.layerTreeRoot()),
        "invalid": [x.name() for x in project.mapLayers().values() if not x.isValid()],
        "renderers": {
            name: layer(name).renderer().type() for name in ("f0", "stations", "geology")
        },
        "shown": [x.customProperty("geohv/name") for x in canvas.layers()],
        "crs": project.crs().authid(),
        "caption": iface.layerTreeView()
        .layerTreeModel()
        .layerLegendNodes(project.layerTreeRoot().findLayer(layer("f0")))[0]
        .data(Qt.ItemDataRole.DisplayRole),
    }


def review():
    choose("Review stations")
    dock, view = menu().dock, menu().dock.view
    iface.mainWindow().resizeDocks([dock], [520], Qt.Orientation.Horizontal)
    idle()
    canvas.setExtent(layer("f0").extent())
    picture("dock")
    visited = []
    for _ in range(dock.survey.listed):
        click(dock.onward)
        visited.append(dock.chooser.currentData())
    click_map(place("L1"))
    repeats = [dock.chooser.currentData()]
    click_map(place("L1"))
    repeats.append(dock.chooser.currentData())
    return {
        "visited": sorted(set(visited)),
        "repeats": repeats,
        "tests": len([line for line in view.sesame.lines if line[3]]),
        "windows": len(view.curve.windows),
        "polar": not view.polar.isHidden(),
    }


def repick():
    choose("Review stations")
    dock, view = menu().dock, menu().dock.view
    own = project.addMapLayer(
        QgsRasterLayer(str(RESULTS / "rasters" / "a0.tif"), "My own copy"), False
    )
    own.renderer().setOpacity(0.3)
    project.layerTreeRoot().findLayer(layer("thickness")).parent().setItemVisibilityChecked(True)
    before = rows(RESULTS)
    click_map(place("B04"))
    drag(view.curve, on_curve(1.5), on_curve(5))
    for cell in (2, 3, 4, 3):
        click(view.traces, view.traces.cell(view.traces.windows, cell).center().toPoint())
    click_map(place("B11"))
    press("No peak")
    click_map(place("B12"))
    type_in(view.typed_hz, "5\r")
    click_map(place("B19"))
    press("Exclude")
    click_map(place("B26"))
    click(view.curve, on_curve(GIVEN["second_peak_hz"] * 1.04))
    pending = dock.status.text()
    held = open_files(RESULTS)
    press("Update the maps")
    QTest.qWait(500)
    held_while_running = open_files(RESULTS)
    idle()
    message = told()
    picture("updated")
    return {
        "before": before,
        "pending": pending,
        "settled": dock.status.text(),
        "message": message,
        "held": held,
        "held_while_running": held_while_running,
        "still_on": dock.chooser.currentData(),
        "layer_f0": next(f["f0_hz"] for f in layer("stations").getFeatures() if f["id"] == "B26"),
        "groups": len(project.layerTreeRoot().children()),
        "shown": [x.customProperty("geohv/name") for x in canvas.layers()],
        "own": [own.isValid(), own.renderer().opacity()],
    }


def batch():
    """Two rows of the batch dialog, of which only the second sets a law."""
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("geohv:analyse")
    dialog, context = BatchAlgorithmDialog(algorithm), QgsProcessingContext()
    panel = dialog.mainWidget()
    panel.addRow()
    column = panel.parameter_to_column
    for row, law in enumerate(("default", "hinzen-2004")):
        for name, value in {"STATIONS": GIVEN["table"], "THICKNESS_LAW": law}.items():
            panel.wrappers[row][column[name]].setParameterValue(value, context)
        panel.tblParameters.cellWidget(row + 1, column["OUTPUT"]).setValue(str(WORK / f"row {row}"))
    dialog.show()
    click(dialog.runButton())
    # From QGIS 3.26 the rows run in the background.
    wait_until(lambda: (WORK / "row 1" / "run.json").exists() and dialog.runButton().isEnabled())
    idle()
    dialog.close()
    return {
        "laws": [record(WORK / f"row {row}")["laws"]["thickness"]["name"] for row in (0, 1)],
        "groups": [group.name() for group in project.layerTreeRoot().children()],
    }


def trouble():
    """An update that is cancelled, then one whose engine has gone."""
    dock, created = menu().dock, record(RESULTS)["created"]
    press("Update the maps")
    QTest.qWait(1000)
    press("Cancel", iface.messageBar())
    idle()
    cancelled = told()
    os.environ["GEOHV_PYTHON"] = str(WORK / "<b>gone")
    press("Update the maps")
    idle()
    del os.environ["GEOHV_PYTHON"]
    return {
        "cancelled": cancelled,
        "missing": told(),
        "unchanged": record(RESULTS)["created"] == created,
        "usable": layer("stations").isValid() and dock.update_maps.isEnabled(),
    }


def killed_while_renaming():
    """An update whose engine dies with run.json and the GeoPackage out of the folder."""
    dock, created = menu().dock, record(RESULTS)["created"]
    engine = WORK / "doomed"
    engine.write_text(
        f'#!/bin/sh\ncase "$*" in *--progress*) exec "{GIVEN["python"]}" -I -c "$GEOHV_DOOMED" '
        f'"{RESULTS}";; esac\nexec "{GIVEN["python"]}" "$@"\n',
        encoding="utf-8",
    )
    engine.chmod(0o755)
    os.environ.update(GEOHV_PYTHON=str(engine), GEOHV_DOOMED=DOOMED)
    press("Update the maps")
    idle()
    seen = {"told": told(), "usable": layer("stations").isValid() and dock.update_maps.isEnabled()}
    seen["unchanged"] = record(RESULTS)["created"] == created

    project.clear()
    subprocess.run([GIVEN["python"], "-I", "-c", DOOMED, RESULTS], check=False, env={})
    seen["was_half_replaced"] = not (RESULTS / "run.json").exists()
    menu().desktop.open(RESULTS)
    del os.environ["GEOHV_PYTHON"]
    return {**seen, "opened": layer("f0").isValid()}


def reopen():
    """A saved project, opened after one of its folders was run again under another title."""
    project.write(str(WORK / "saved.qgz"))
    project.clear()
    arguments = ["analyse", GIVEN["table"], "--set", "title=Again", "-o", str(WORK / "row 0")]
    subprocess.run([GIVEN["python"], "-I", "-m", "geohv", *arguments], check=True, env={})
    iface.addProject(str(WORK / "saved.qgz"))
    idle()
    return {"groups": [group.name() for group in project.layerTreeRoot().children()]}


visit(
    set_up,
    run_form,
    review,
    repick,
    trouble,
    killed_while_renaming,
    batch,
    reopen,
)
