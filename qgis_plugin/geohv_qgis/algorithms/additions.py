"""Algorithms on a finished run: sections, the landslide overlay, the web map and printed maps."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingOutputFolder,
    QgsProcessingOutputHtml,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFolderDestination,
    QgsProject,
)

from ..errors import CancelledError, PluginError
from ..results import history
from ..results.desktop import rewriting
from ..results.layouts import PAPERS, export_pdf, make_layout
from ..results.sheets import sheets
from ..results.tree import add_results
from .base import Algorithm, Call, Outputs


class Profile(Algorithm):
    NAME, TITLE = "profile", "Draw sections"
    HELP = (
        "A section along each line: H/V curves, ground, bedrock with its error, boreholes, faults "
        "and geology, as PNG, PDF and CSV. With no lines, it follows stations that form one."
    )

    def define(self) -> None:
        self.add_results()
        self.add_overlay("PROFILES", optional=True)
        self.add_settings("profile.corridor")
        self.add_advanced("profile.")
        self.addOutput(QgsProcessingOutputFolder("OUTPUT", "Folder of sections"))

    def work(self, call: Call) -> Outputs:
        output = call.results().path
        with history.lasting_folder(output) as folder:
            inputs = call.inputs(folder, output)
            lines = inputs.vector("PROFILES")
            options = [*(["--line", lines.source] if lines else []), *call.options(inputs)]
            with rewriting(output):
                call.engine("profile", output, *options)
        history.note_addition(output, lines.source if lines else "stations", ["profile", *options])
        return {"OUTPUT": str(output / "profiles")}


class Landslides(Algorithm):
    NAME, TITLE = "landslides", "Landslide overlay"
    HELP = (
        "For each landslide: its slope and downslope direction, the stations on or near it, and "
        "the angle between their resonance axis and the slope. This reports geometry, not a "
        "cause.\nWith a PGA and a critical acceleration, it adds Newmark displacements."
    )

    def define(self) -> None:
        self.add_results()
        self.add_overlay("LANDSLIDES", optional=False)
        self.add_layers("DEM")
        self.add_settings("landslides.distance", "landslides.direction_field")
        self.add_advanced("landslides.")
        self.addOutput(QgsProcessingOutputVectorLayer("OUTPUT", "Landslides with their angles"))

    def work(self, call: Call) -> Outputs:
        output = call.results().path
        with history.lasting_folder(output) as folder:
            inputs = call.inputs(folder, output)
            options = ["--landslides", inputs.required("LANDSLIDES").source, *call.options(inputs)]
            with rewriting(output):
                call.engine("landslides", output, *options)
        history.note_addition(output, "landslides", ["landslides", *options])
        return {"OUTPUT": f"{output / 'survey.gpkg'}|layername=landslides"}


class WebMap(Algorithm):
    NAME, TITLE = "map", "Web map"
    HELP = "Writes map.html again from a folder of results. It is one file, and works offline."

    def define(self) -> None:
        self.add_results()
        self.addOutput(QgsProcessingOutputHtml("OUTPUT", "Web map"))

    def work(self, call: Call) -> Outputs:
        output = call.results().path
        with rewriting(output):
            call.engine("map", output)
        return {"OUTPUT": str(output / "map.html")}


class PrintMaps(Algorithm):
    NAME, TITLE = "print", "Export maps to PDF"
    HELP = (
        "One PDF for each map, with its legend, scale bar, north arrow, CRS, law and validation "
        "error.\nTo change a map before printing it, use Plugins, geohv, Print layouts."
    )

    def flags(self) -> object:
        # Layouts belong to the main thread.
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagNoThreading

    def define(self) -> None:
        self.add_results()
        paper = QgsProcessingParameterEnum("PAPER", "Paper", list(PAPERS), defaultValue="A4")
        paper.setUsesStaticStrings(True)
        self.add(paper)
        self.add(QgsProcessingParameterFolderDestination("OUTPUT", "Folder for the PDFs"))

    def work(self, call: Call) -> Outputs:
        results, output, project = call.results(), call.destination(), QgsProject()
        try:
            add_results(project, results)
            found = sheets(project, results)
            if not found:
                raise PluginError(f"{results.path} has no station with a position to map.")
            for done, sheet in enumerate(found):
                if call.feedback.isCanceled():
                    raise CancelledError
                call.feedback.setProgress(100 * done / len(found))
                call.feedback.setProgressText(sheet.title)
                layout = make_layout(project, results, sheet, call.text("PAPER"))
                project.layoutManager().addLayout(layout)
                export_pdf(layout, output / f"{sheet.name}.pdf")
        finally:
            project.clear()
        return {"OUTPUT": str(output)}
