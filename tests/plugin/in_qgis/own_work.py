"""A user restyles, rearranges, draws and edits layouts; then the survey is run again."""

import os
import sys
from pathlib import Path

sys.path.insert(0, os.environ["GEOHV_SCRIPTS"])

import processing
import qgis.utils
from person import (
    RIGHT,
    answer,
    choose,
    click_map,
    find,
    idle,
    layer,
    picture,
    place,
    press,
    told,
    visit,
    window,
    windows,
)
from qgis import core
from qgis.PyQt.QtGui import QColor
from qgis.utils import iface
from scenes import GIVEN, WORK, open_files, record

RESULTS, TABLE = Path(GIVEN["results"]), Path(GIVEN["table"])
project = core.QgsProject.instance()
root = project.layerTreeRoot()
os.environ["GEOHV_PYTHON"] = GIVEN["python"]


def panel():
    """The layer panel from top to bottom, with each layer's switch."""
    return [[node.layer().name(), node.isVisible()] for node in root.findLayers()]


def top_of_ramp(name):
    return layer(name).renderer().classificationMax()


def rules(name):
    found = layer(name).renderer().rootRule().children()
    return {rule.label(): rule.symbol().symbolLayers()[-1].color().name() for rule in found}


def layout(sheet):
    found = project.layoutManager().printLayouts()
    return next(x for x in found if x.customProperty("geohv/sheet") == sheet)


def names():
    return [section["name"] for section in record(RESULTS)["profiles"]]


def draw(*stations, name):
    choose("Draw a section")
    told()
    idle()
    for station in stations:
        click_map(place(station))
    answer("Name the section", "OK", name)
    click_map(place(stations[-1]), RIGHT)
    idle()


def sections():
    qgis.utils.plugins["geohv_qgis"].menu.desktop.open(RESULTS)
    draw("B12", "B16", "B21", name="First")
    picture("section", window("First"))
    line = next(f for f in layer("profiles").getFeatures()).geometry()
    misses_m = [
        v.distance(*place(s)) for v, s in zip(line.vertices(), ("B12", "B16", "B21"), strict=True)
    ]
    seen = {"misses_px": [m / iface.mapCanvas().mapUnitsPerPixel() for m in misses_m]}
    answer("Name the section", "OK", "-A to A' <b>")
    press("Rename…", window("First"))
    idle()
    press("Close", window("-A to A' <b>"))
    return {**seen, "renamed": names()}


def restyle():
    root.addLayer(project.addMapLayer(core.QgsRasterLayer(GIVEN["base_map"], "Streets"), False))
    layer("f0").renderer().setOpacity(0.4)
    layer("stations").renderer().rootRule().children()[0].symbol().setColor(QColor("#00ff00"))
    layer("stations").setName("Our stations")
    project.removeMapLayer(layer("f0_p05").id())
    moved = root.findLayer(layer("profiles"))
    root.insertChildNode(0, moved.clone())
    moved.parent().removeChildNode(moved)
    root.findLayer(layer("thickness")).parent().setItemVisibilityChecked(True)
    root.findLayer(layer("contours_thickness")).setItemVisibilityChecked(False)
    layer("vs30").renderer().setOpacity(0.2)
    # As when a style from another project is loaded.
    layer("vs30").setCustomProperties(core.QgsObjectCustomProperties())

    choose("Print layouts")
    opened = iface.openLayoutDesigners()[0].masterLayout().name()
    iface.openLayoutDesigners()[0].close()
    layout("thickness").itemById("checked").setText("Ngozi")
    layout("thickness").itemById("map").setScale(40_000)
    layout("thickness").itemById("legend").model().rootGroup().removeLayer(layer("profiles"))
    project.write(str(WORK / "own.qgz"))
    iface.addProject(str(WORK / "own.qgz"))
    idle()
    ramps = {name: top_of_ramp(name) for name in ("f0", "thickness")}
    return {"opened": opened, "panel": panel(), "ramps": ramps, "rules": rules("stations")}


def run_again():
    """With another law and a station that has no peak. The project is saved halfway through."""
    seen = {}

    def save():
        seen["held"] = open_files(RESULTS)
        project.write(str(WORK / "halfway.qgz"))

    desktop = qgis.utils.plugins["geohv_qgis"].menu.desktop
    desktop.released.connect(save)
    TABLE.with_suffix(".picks.csv").write_text("id,no_peak\nB20,yes\n", encoding="utf-8")
    settings = "\n".join([*GIVEN["settings"], "thickness.law=ibs-von-seht-1999"])
    processing.run(
        "geohv:run", {"STATIONS": str(TABLE), "SETTINGS": settings, "OUTPUT": str(RESULTS)}
    )
    desktop.released.disconnect(save)
    picture("updated")
    model = iface.layerTreeView().layerTreeModel()
    halfway = core.QgsProject()
    halfway.read(str(WORK / "halfway.qgz"))
    return {
        **seen,
        "halfway": [x.isValid() for x in halfway.mapLayers().values()],
        "panel": panel(),
        "ramps": {name: top_of_ramp(name) for name in ("f0", "thickness")},
        "opacity": [layer(name).renderer().opacity() for name in ("f0", "vs30")],
        "rules": rules("stations"),
        "caption": model.layerLegendNodes(root.findLayer(layer("thickness")))[0].data(0),
        "sections": names(),
    }


def export():
    parameters = {"RESULTS": str(RESULTS), "STATION_SHEETS": False, "OUTPUT": str(WORK / "pdf")}
    processing.run("geohv:print", parameters)
    return {}


def template():
    answer("Your layout template", None, GIVEN["template"] + "\r")
    choose("Print layouts from a template…")
    made = iface.openLayoutDesigners()[0].masterLayout()
    from geohv_qgis.printing.pdf import export_pdf

    export_pdf(made, WORK / "firm.pdf")
    seen = {"name": made.name()}
    iface.openLayoutDesigners()[0].close()
    return seen


def undo():
    answer("Restore styles", "Yes")
    choose("Restore geohv's styles…")
    choose("Sections…")
    answer("Remove the section", "Yes")
    press("Remove…", window("-A to A'"))
    idle()
    return {
        "opacity": layer("f0").renderer().opacity(),
        "back": layer("f0_p05").isValid(),
        "files": [path.name for path in (RESULTS / "profiles").glob("*")],
        "left": [x for x in windows() if "-A to" in x] + [x for x, _ in panel() if "Section" in x],
        "additions": (RESULTS / "qgis_inputs" / "additions.json").read_text(encoding="utf-8"),
    }


def read_help():
    choose("Help")
    picture("help", window("geohv help"))
    return {"text": find("QTextBrowser", window("geohv help")).toPlainText()}


visit(sections, restyle, run_again, export, template, undo, read_help)
