"""Algorithms on a finished run: sections, the landslide overlay and the web map."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingOutputFolder,
    QgsProcessingOutputHtml,
    QgsProcessingOutputVectorLayer,
)

from ..results import history
from ..results.desktop import rewriting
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
        self.add_output(QgsProcessingOutputFolder("OUTPUT", "Folder of sections"))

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
        self.add_output(QgsProcessingOutputVectorLayer("OUTPUT", "Landslides with their angles"))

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
        self.add_output(QgsProcessingOutputHtml("OUTPUT", "Web map"))

    def work(self, call: Call) -> Outputs:
        output = call.results().path
        with rewriting(output):
            call.engine("map", output)
        return {"OUTPUT": str(output / "map.html")}
