"""Algorithms on a table of numbers: interpolate a field, and calibrate a law."""

from __future__ import annotations

import tempfile
from pathlib import Path

from qgis.core import (
    QgsMapLayer,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingOutputNumber,
    QgsProcessingOutputRasterLayer,
    QgsProcessingParameterEnum,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterRasterDestination,
)

from ..results.desktop import rewriting
from .base import Algorithm, Call, Outputs
from .forms import settings_of

_BOUNDS = {"P05": "Lower end of the 90 % interval", "P95": "Upper end of the 90 % interval"}
_FIT = {
    "a": "Coefficient a",
    "b": "Coefficient b",
    "n": "Pairs used",
    "r2": "R²",
    "loo_rmse": "Leave-one-out error",
}


class _DefaultStyle(QgsProcessingLayerPostProcessorInterface):
    """Processing skips the .qml beside a raster."""

    def postProcessLayer(self, layer: QgsMapLayer, *_: object) -> None:
        layer.loadDefaultStyle()


#: QGIS owns each of these, but its Python half lives only while Python refers to it.
_STYLERS: list[_DefaultStyle] = []


class Interpolate(Algorithm):
    NAME, TITLE = "grid", "Interpolate a field"
    HELP = (
        "Kriging of any point field, with its model chosen from the data. The DEM and geology "
        "are used where they help, and the surface may step across faults.\nBeside the raster "
        "come _p05 and _p95, which bound its 90 % interval, and a .json with the validation."
    )

    def define(self) -> None:
        self.add_table("POINTS", "Points")
        self.add(QgsProcessingParameterField("FIELD", "Field to interpolate", None, "POINTS"))
        self.add_settings("crs", "grid.method", "grid.cell")
        self.add_layers("DEM", "FAULTS", "GEOLOGY", "BASIN", "OUTCROP", "BOUNDARY")
        self.add_columns("POINTS", "x", "y")
        self.add_advanced("grid.")
        self.add(QgsProcessingParameterRasterDestination("OUTPUT", "Surface"))
        for name, label in _BOUNDS.items():
            self.add_output(QgsProcessingOutputRasterLayer(name, label))

    def work(self, call: Call) -> Outputs:
        path = self.parameterAsOutputLayer(call.parameters, "OUTPUT", call.context)
        output = Path(path).resolve()
        bounds = {n: output.with_name(f"{output.stem}_{n.lower()}{output.suffix}") for n in _BOUNDS}
        with tempfile.TemporaryDirectory() as folder:
            inputs = call.inputs(Path(folder), output)
            points = inputs.required("POINTS")
            options = [f"--field={call.text('FIELD')}", *points.options(), *call.options(inputs)]
            with rewriting(output), rewriting(bounds["P05"]), rewriting(bounds["P95"]):
                call.engine("grid", points.source, *options, "-o", output)
        if call.context.willLoadLayerOnCompletion(path):
            _STYLERS.append(_DefaultStyle())
            call.context.layerToLoadOnCompletionDetails(path).setPostProcessor(_STYLERS[-1])
        return {"OUTPUT": path, **{n: str(file) for n, file in bounds.items() if file.exists()}}


class Calibrate(Algorithm):
    NAME, TITLE = "calibrate", "Calibrate a law"
    HELP = (
        "Fits thickness or Vs30 to f0, and plots the fit beside the published laws.\nThe table "
        "needs the measured values and f0. If it has no f0, name a folder of results, and each "
        "row takes that of the station with its id or at its place."
    )

    def _add_choice(self, name: str, label: str, options: list[str]) -> None:
        parameter = QgsProcessingParameterEnum(name, label, options, defaultValue=options[0])
        parameter.setUsesStaticStrings(True)
        self.add(parameter)

    def define(self) -> None:
        self.add_table("TABLE", "Boreholes or measured Vs30")
        self._add_choice("TARGET", "The law gives", ["thickness", "vs30"])
        self._add_choice("FIT", "Fit", settings_of(["thickness.fit"])[0].choices)
        folder = QgsProcessingParameterFile.Behavior.Folder
        self.add(
            QgsProcessingParameterFile(
                "RESULTS", "Take f0 from these results", folder, optional=True
            )
        )
        self.add_columns("TABLE", "f0", "f0_error", "thickness", "vs30")
        self.add_advanced("crs")
        self.add(
            QgsProcessingParameterFileDestination("OUTPUT", "Plot", "PNG (*.png);;PDF (*.pdf)")
        )
        for name, label in _FIT.items():
            self.add_output(QgsProcessingOutputNumber(name.upper(), label))

    def work(self, call: Call) -> Outputs:
        output = call.destination()
        with tempfile.TemporaryDirectory() as folder:
            inputs = call.inputs(Path(folder), output)
            table = inputs.required("TABLE")
            options = ["--target", call.text("TARGET"), "--fit", call.text("FIT"), *table.options()]
            options += ["--stations", str(call.results().path)] if call.text("RESULTS") else []
            law = call.engine(
                "calibrate", table.source, *options, *call.options(inputs), "-o", output
            )
        for name, label in _FIT.items():
            call.feedback.pushInfo(
                f"{label}: {'unknown' if law[name] is None else f'{law[name]:.5g}'}"
            )
        return {"OUTPUT": str(output), **{name.upper(): law[name] for name in _FIT}}
