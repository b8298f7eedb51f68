"""The provider in QGIS's Python: layers of every kind, a model, a batch, and engines that fail."""

import os
import sys
import threading
import uuid
from pathlib import Path

from qgis import core
from qgis.PyQt.QtCore import QUrl
from scenes import GIVEN, WORK, play, processes_marked, record, rows, wait_until

application = core.QgsApplication([], False)
application.initQgis()
sys.path.insert(0, GIVEN["plugins"])

import geohv_qgis  # noqa: E402

plugin = geohv_qgis.classFactory(None)
plugin.initProcessing()
project = core.QgsProject.instance()
SURVEY = Path(GIVEN["survey"])
QUICK = {"DIRECTIVITY_METHODS": ["none"]}


class Feedback(core.QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.errors, self.percents = [], []
        self.progressChanged.connect(self.percents.append)

    def reportError(self, error, fatalError=False):
        self.errors.append(error)


def run(algorithm, parameters, feedback=None):
    if isinstance(algorithm, str):
        algorithm = application.processingRegistry().createAlgorithmById(algorithm)
    context, feedback = core.QgsProcessingContext(), feedback or Feedback()
    context.setProject(project)
    outputs, _ = algorithm.run(parameters, context, feedback)
    return outputs, feedback


def analyse(name, stations, **more):
    output = WORK / name
    _, feedback = run(
        "geohv:analyse", {"STATIONS": stations, "OUTPUT": str(output), **QUICK, **more}
    )
    assert not feedback.errors, feedback.errors
    return {"stations": rows(output), "record": record(output), "percents": feedback.percents}


def error_of(**parameters):
    return " ".join(run("geohv:analyse", {"OUTPUT": str(WORK / "none"), **parameters})[1].errors)


def text_layer(path, query="xField=lon&yField=lat&crs=EPSG:4326"):
    url = bytes(QUrl.fromLocalFile(str(path)).toEncoded()).decode()
    return project.addMapLayer(
        core.QgsVectorLayer(f"{url}?type=csv&{query}", "text", "delimitedtext")
    )


def selected(layer):
    return core.QgsProcessingFeatureSourceDefinition(layer.id(), selectedFeaturesOnly=True)


def selection():
    """With only digits in its ids, QGIS takes that column for numbers."""
    digits = SURVEY / "digits.csv"
    digits.write_text("".join((SURVEY / "few.csv").read_text().splitlines(True)[:-1]))
    (SURVEY / "digits.picks.csv").write_text("id,f0\n014,3.3\n")
    layer = text_layer(digits)
    nothing = error_of(STATIONS=selected(layer))
    layer.selectByExpression("id in (7, 14)")
    return {"nothing": nothing, **analyse("selection", selected(layer))}


def filtered():
    layer = project.addMapLayer(core.QgsVectorLayer(str(SURVEY / "few.csv"), "table", "ogr"))
    layer.setSubsetString("id IN ('020', '=L1')")
    return analyse("filtered", layer.id(), HV_PRESET="qiaozhuang", HV_FMAX=15, HV_REJECT=["cox"])


def memory():
    fields = "field=fid:string&field=id:string&field=file:string"
    layer = core.QgsVectorLayer(f"Point?crs=EPSG:32633&{fields}", "scratch", "memory")
    feature = core.QgsFeature(layer.fields())
    feature.setAttributes(["not a number", "007", "B07_*.mseed"])
    feature.setGeometry(core.QgsGeometry.fromWkt("POINT(421000 4672000)"))
    layer.dataProvider().addFeatures([feature])
    dem = core.QgsRasterLayer(str(SURVEY / "dem.tif"), "dem")
    dem.dataProvider().setUserNoDataValue(1, [core.QgsRasterRange(-2, -1)])
    more = {"RECORDINGS": str(SURVEY / "recordings"), "DEM": dem}
    analyse("memory", layer, **more)
    return analyse("memory", layer, **more)


def told_to_qgis():
    """Columns and a CRS that only QGIS was told about."""
    table = WORK / "odd names.csv"
    table.write_text("id,across,along,reading\n007,1750000,5430000,2.5\n")
    layer = text_layer(table, "xField=across&yField=along&crs=EPSG:2193")
    return analyse("told", layer.id(), F0_FIELD="reading")


def spreadsheet():
    layer = core.QgsVectorLayer(f"{GIVEN['workbook']}|layername=second", "sheet", "ogr")
    return analyse("spreadsheet", layer)


def model_in_a_batch():
    """Saved to a file and read back, then run for one row after another."""
    child, source = (
        core.QgsProcessingModelChildAlgorithm,
        core.QgsProcessingModelChildParameterSource,
    )
    model = core.QgsProcessingModelAlgorithm("chain")
    for name in ("field", "folder"):
        model.addModelParameter(
            core.QgsProcessingParameterString(name), core.QgsProcessingModelParameter(name)
        )
    first, second = child("geohv:analyse"), child("geohv:grid")
    first.setChildId("analyse")
    first.addParameterSources("STATIONS", [source.fromStaticValue(GIVEN["table"])])
    first.addParameterSources("OUTPUT", [source.fromModelParameter("folder")])
    second.setChildId("grid")
    second.addParameterSources("POINTS", [source.fromChildOutput("analyse", "STATION_RESULTS")])
    second.addParameterSources("FIELD", [source.fromModelParameter("field")])
    second.addParameterSources("GRID_METHOD", [source.fromStaticValue("idw")])
    surface = core.QgsProcessingModelOutput("surface")
    surface.setChildOutputName("OUTPUT")
    second.setModelOutputs({"surface": surface})
    for step in (first, second):
        model.addChildAlgorithm(step)
    model.toFile(str(WORK / "chain.model3"))
    model = core.QgsProcessingModelAlgorithm()
    model.fromFile(str(WORK / "chain.model3"))
    errors = []
    for field in ("f0_hz", "thickness_m"):
        row = {
            "field": field,
            "folder": str(WORK / field),
            "grid:surface": str(WORK / f"{field}.tif"),
        }
        errors += run(model, row)[1].errors
    return {"errors": errors}


def cancel():
    """Cancel once the engine has started its workers."""
    mark = os.environ["GEOHV_MARK"] = uuid.uuid4().hex
    feedback, most = Feedback(), []

    def press():
        wait_until(
            lambda: (
                len(processes_marked(mark)) > 2
                or feedback.errors
                or feedback.percents[-1:] == [100]
            )
        )
        most.extend(processes_marked(mark))
        feedback.cancel()

    presser = threading.Thread(target=press)
    presser.start()
    output = WORK / "cancelled"
    run(
        "geohv:run",
        {"SURVEY": str(SURVEY / "survey.toml"), "JOBS": 2, "OUTPUT": str(output)},
        feedback,
    )
    presser.join()
    wait_until(lambda: not processes_marked(mark), patience_s=5)
    return {
        "running": len(most),
        "errors": feedback.errors,
        "written": (output / "run.json").exists(),
    }


def pretend_python(name, script):
    path = WORK / name
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return str(path)


def broken_engines():
    from geohv_qgis import bundle

    table, seen = str(SURVEY / "few.csv"), {}
    seen["bad_setting"] = error_of(STATIONS=table, SETTINGS="hv.windw=30")
    seen["no_stations"] = error_of()
    answers = f'case "$*" in *--version) echo geohv {bundle.version()}; exit;; esac'
    engines = {
        "unset": "",
        "missing": str(WORK / "nowhere"),
        "old": pretend_python("old", "echo geohv 0.0.1"),
        "killed": pretend_python("killed", f"{answers}\nsleep 600 &\nkill -9 $$"),
    }
    mark = os.environ["GEOHV_MARK"] = uuid.uuid4().hex
    for name, python in engines.items():
        os.environ["GEOHV_PYTHON"] = python
        seen[name] = error_of(STATIONS=table)
    wait_until(lambda: not processes_marked(mark), patience_s=5)
    return seen


def broken_installs():
    from geohv_qgis.engine import install, locate
    from geohv_qgis.errors import PluginError

    new_enough = 'case "$*" in *version_info*) echo 3.12 linux-x86_64; exit;; esac'
    half_made = 'for last; do :; done; mkdir -p "$last"; echo "ensurepip is not available"; exit 1'
    pythons = {
        "old": pretend_python("old", "echo False"),
        "no_venv": pretend_python("no-venv", f"{new_enough}\n{half_made}"),
    }
    seen = {"base": install.find_base_python(lambda: False)}
    for name, python in pythons.items():
        try:
            install.install_engine(python, Feedback())
        except PluginError as error:
            seen[name] = str(error)
    return {**seen, "left": locate.private_folder().exists()}


def forms():
    algorithms = plugin.provider.algorithms()
    return {
        "help": {a.name(): a.shortHelpString() for a in algorithms},
        "run": {
            p.name(): [p.type(), p.description()]
            for p in plugin.provider.algorithm("run").parameterDefinitions()
        },
    }


play(
    selection,
    filtered,
    memory,
    told_to_qgis,
    spreadsheet,
    model_in_a_batch,
    cancel,
    broken_engines,
    broken_installs,
    forms,
)
project.clear()
application.exitQgis()
