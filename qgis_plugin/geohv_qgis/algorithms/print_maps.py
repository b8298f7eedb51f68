"""The algorithm that prints a folder's maps and station sheets."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingMultiStepFeedback,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProject,
)

from ..errors import CancelledError, PluginError
from ..printing.layouts import existing_layouts, make_layout, refresh_layouts
from ..printing.page import PAPERS
from ..printing.pdf import export_pdf
from ..printing.sheets import ATLAS, sheets
from ..results import tree
from ..results.desktop import Desktop
from ..results.folder import ResultFolder
from ..results.merging import merge_results
from .base import Algorithm, Call, Outputs


class PrintMaps(Algorithm):
    NAME, TITLE = "print", "Export maps to PDF"
    HELP = (
        "One PDF for each map, with its legend, scale, title block, law and validation error, and "
        "one with a sheet for each station.\nResults that are in the project are printed with "
        "your styles, over your base map. A layout from Plugins, geohv, Print layouts is printed "
        "as you left it, on its own paper."
    )

    def flags(self) -> object:
        # Layouts belong to the main thread.
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagNoThreading

    def define(self) -> None:
        self.add_results()
        paper = QgsProcessingParameterEnum("PAPER", "Paper", list(PAPERS), defaultValue="A4")
        paper.setUsesStaticStrings(True)
        self.add(paper)
        label = "Or your own layout template"
        self.add(QgsProcessingParameterFile("TEMPLATE", label, extension="qpt", optional=True))
        self.add(QgsProcessingParameterBoolean("STATION_SHEETS", "A sheet for each station", True))
        self.add(QgsProcessingParameterFolderDestination("OUTPUT", "Folder for the PDFs"))

    def work(self, call: Call) -> Outputs:
        results, project, scratch = call.results(), call.context.project(), QgsProject()
        if Desktop.current:
            Desktop.current.catch_up()
        if project is None or results.path not in tree.open_folders(project):
            project = scratch
        try:
            if project is scratch or tree.is_stale(project, results):
                merge_results(project, results)
            _print(call, project, results)
        finally:
            scratch.clear()
        return {"OUTPUT": str(call.destination())}


def _print(call: Call, project: QgsProject, results: ResultFolder) -> None:
    template = Path(call.text("TEMPLATE")) if call.text("TEMPLATE") else None
    found = [s for s in sheets(project, results) if s.name != ATLAS or call.truth("STATION_SHEETS")]
    if not found:
        raise PluginError(f"{results.path} has no station with a position to map.")
    refresh_layouts(project, results)
    feedback = QgsProcessingMultiStepFeedback(len(found), call.feedback)
    for done, sheet in enumerate(found):
        if feedback.isCanceled():
            raise CancelledError
        feedback.setCurrentStep(done)
        feedback.setProgressText(sheet.title)
        layouts = existing_layouts(project, sheet, template) or [
            make_layout(project, sheet, call.text("PAPER"), template)
        ]
        for number, layout in enumerate(layouts, start=1):
            name = sheet.name if number == 1 else f"{sheet.name} ({number})"
            export_pdf(layout, call.destination() / f"{name}.pdf", feedback)
