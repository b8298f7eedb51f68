"""Algorithms that write a result folder: run, analyse, spectral ratios and the sample."""

from __future__ import annotations

import html
import re
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingOutputHtml,
    QgsProcessingOutputRasterLayer,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from ..engine.commands import set_option
from ..errors import EngineFailedError, PluginError
from ..results import history
from ..results.desktop import Desktop, rewriting
from ..results.folder import ResultFolder
from . import memory
from .base import Algorithm, Call, Outputs
from .inputs import Handed, Inputs, is_temporary

_RASTERS = ("f0", "a0", "kg", "vs30", "thickness", "bedrock")
_PAGES = {"WEB_MAP": ("map.html", "Web map"), "REPORT": ("report.html", "Report")}
_COLUMNS = ("id", "file", "f0", "t0", "a0", "x", "y")
_STATION_SETTINGS = (
    "declination",
    "timezone",
    "picks",
    "hv.",
    "peaks.",
    "directivity.",
    "thickness.",
    "vs30.",
)
_PLAIN = (
    "STATIONS", "RECORDINGS", "SURVEY", "TITLE", "CRS", "DEM", "GEOLOGY", "THICKNESS_LAW",
    "SITE_CODES", "BOREHOLES", "OUTPUT",
)  # fmt: skip
_STATIONS_HELP = (
    "Stations is a point layer or a plain table, with one row for each measurement: an id, a "
    "position, and either a file (a recording or an H/V curve) or an f0. In its place you can "
    "give a survey.toml, or a field folder. To see how its recordings and waypoints match "
    "before you run it, choose New survey in the menu.\n"
    "A setting that you leave alone keeps the value of the survey.toml or the preset, or else "
    "the default shown. Rest the pointer on one to see what it means."
)


class _WritesResults(Algorithm):
    """The engine's command of the same name, into the folder OUTPUT."""

    MAPS = True

    def arguments(self, call: Call, inputs: Inputs, output: Path) -> list[str]:
        raise NotImplementedError

    def add_recordings(self, label: str) -> None:
        folder = QgsProcessingParameterFile.Behavior.Folder
        self.add(QgsProcessingParameterFile("RECORDINGS", label, folder, optional=True))

    def add_outputs(self) -> None:
        self.add(QgsProcessingParameterBoolean("LOAD", "Add the results to the project", True))
        self.add(QgsProcessingParameterFolderDestination("OUTPUT", "Folder for the results"))
        self.add_output(QgsProcessingOutputVectorLayer("STATION_RESULTS", "Stations"))
        if self.MAPS:
            for name in _RASTERS:
                self.add_output(QgsProcessingOutputRasterLayer(name.upper(), f"Surface of {name}"))
            for name, (_, label) in _PAGES.items():
                self.add_output(QgsProcessingOutputHtml(name, label))

    def work(self, call: Call) -> Outputs:
        output = call.destination()
        with history.lasting_folder(output) as folder:
            arguments = self.arguments(call, call.inputs(folder, output), output)
            with rewriting(output, load=call.truth("LOAD")):
                call.engine(*arguments, "-o", output)
                history.note_new_run(output, arguments)
                _cut_drawn_sections(call, output)
        call.feedback.pushInfo(ResultFolder(output).summary())
        if is_temporary(output):
            call.feedback.pushWarning(
                "The results are in a temporary folder, which goes with QGIS."
            )
        files = {name.upper(): output / "rasters" / f"{name}.tif" for name in _RASTERS}
        files.update({name: output / file for name, (file, _) in _PAGES.items()})
        return {
            "OUTPUT": str(output),
            "STATION_RESULTS": f"{output / 'survey.gpkg'}|layername=stations",
            **{name: str(file) for name, file in files.items() if self.MAPS and file.exists()},
        }


def _cut_drawn_sections(call: Call, output: Path) -> None:
    """Lines drawn over an earlier run outlive it, unless the survey is now somewhere else."""
    if drawn := history.additions(output).get(history.DRAWN):
        try:
            call.engine(drawn[0], output, *drawn[1:])
        except EngineFailedError as error:
            history.note_addition(output, history.DRAWN, [])
            call.feedback.pushWarning(f"The sections that you drew were left out. {error}")


def _table_options(call: Call, table: Handed) -> list[str]:
    """An exported table's `file` cells still start from where the table was."""
    folder = call.text("RECORDINGS")
    if table.exported and not folder:
        project = call.context.project()
        folder = str(table.original.parent) if table.original else project and project.homePath()
    return table.options() + (set_option("files_folder", folder) if folder else [])


class _Survey(_WritesResults):
    """What `run` and `analyse` share. In the desktop, their forms open as they were last run."""

    def __init__(self) -> None:
        super().__init__()
        self._folded: list[str] = []

    def initAlgorithm(self, _: object = None) -> None:
        self.define()
        if Desktop.current:
            self._folded = memory.recall(self)

    def shortHelpString(self) -> str:
        kept = html.escape("; ".join(self._folded))
        note = f"<b>Also set as in your last run, under Advanced:</b> {kept}.\n" if kept else ""
        return note + self.HELP

    def prepareAlgorithm(self, parameters: dict[str, Any], *_: object) -> bool:
        if desktop := Desktop.current:
            desktop.on_main_thread(lambda: memory.remember(self, parameters))
        return True

    def add_survey(self) -> None:
        self.add_table("STATIONS", "Stations: points or a table", optional=True)
        self.add_recordings("Field folder, with the recordings")
        self.add(
            QgsProcessingParameterFile(
                "SURVEY", "Or a saved survey (survey.toml)", extension="toml", optional=True
            )
        )
        self.add_settings("title", "crs")

    def add_laws(self) -> None:
        self.add_settings("hv.preset", "directivity.methods", "thickness.law", "vs30.law")
        self.add_settings("site.codes")
        self.add_table("BOREHOLES", "Boreholes with the depth to bedrock", optional=True)
        self.add_table("MEASURED_VS30", "Measured Vs30, to adjust its law", optional=True)
        self.add_columns("STATIONS", *_COLUMNS)
        label = "Processes (default: all cores, when that is faster)"
        jobs = QgsProcessingParameterNumber("JOBS", label, optional=True, minValue=1)
        self.add(jobs, advanced=True)

    def arguments(self, call: Call, inputs: Inputs, output: Path) -> list[str]:
        table, toml = inputs.vector("STATIONS"), call.text("SURVEY")
        survey = toml or (table.source if table else call.text("RECORDINGS"))
        if not survey:
            raise PluginError("Choose the stations, a survey.toml or a folder of recordings.")
        arguments = [self.NAME, str(Path(survey).absolute())]
        if table:
            arguments += _table_options(call, table)
            arguments += set_option("stations", table.source) if toml else []
            if table.exported and not (toml and _names_picks(Path(toml))):
                # Picks outlive the export: they stay where the whole table would have them.
                home = table.original or output / "stations"
                arguments += set_option("picks", str(home.with_suffix(".picks.csv")))
        elif toml and call.text("RECORDINGS"):
            arguments += set_option("files_folder", call.text("RECORDINGS"))
        for name, law in (("BOREHOLES", "thickness"), ("MEASURED_VS30", "vs30")):
            if measured := inputs.vector(name):
                arguments += set_option(f"{law}.calibrate", measured.source)
                arguments += measured.options(f"{law}.")
        jobs = self.parameterAsInt(call.parameters, "JOBS", call.context)
        return arguments + (["--jobs", str(jobs)] if jobs else []) + call.options(inputs)


def _names_picks(toml: Path) -> bool:
    return bool(re.search(rb"(?m)^\s*picks\s*=", toml.read_bytes()))


class Run(_Survey):
    NAME, TITLE = "run", "Run survey"
    HELP = (
        "From noise recordings or a table of results to station layers, maps of f0, Vs30 and "
        f"thickness with their errors, sections, a web map and a report.\n{_STATIONS_HELP}"
    )
    PLAIN = (*_PLAIN, "FAULTS", "BASIN", "OUTCROP", "LANDSLIDES", "BUILDINGS")

    def define(self) -> None:
        self.add_survey()
        self.add_layers(
            "DEM", "FAULTS", "GEOLOGY", "BASIN", "OUTCROP", "LANDSLIDES", "BOUNDARY", "PROFILES"
        )
        self.add_layers("BUILDINGS")
        self.add_laws()
        self.add_settings("grid.cell")
        self.add_advanced(*_STATION_SETTINGS, "grid.", "profile.", "landslides.", "ssr.results")
        self.add_settings("microzones.", "buildings.", advanced=True)
        self.add_outputs()


class Analyse(_Survey):
    NAME, TITLE, MAPS = "analyse", "Analyse stations", False
    HELP = f"H/V curves, peaks, SESAME tests and site values, with no maps.\n{_STATIONS_HELP}"
    PLAIN = _PLAIN

    def define(self) -> None:
        self.add_survey()
        self.add_layers("DEM", "GEOLOGY")
        self.add_laws()
        self.add_advanced(*_STATION_SETTINGS, "grid.crs")
        self.add_outputs()


class SpectralRatios(_WritesResults):
    NAME, TITLE, MAPS = "ssr", "Spectral ratios from earthquakes", False
    HELP = (
        "Amplification at each station, by azimuth, against a reference station on rock.\n"
        "The table has one row for each station and earthquake, with the columns id, event, file "
        "and a position. The columns event_start and event_end cut events from longer records."
    )

    def define(self) -> None:
        self.add_table("EVENTS", "Recordings of earthquakes")
        self.add(QgsProcessingParameterString("REFERENCE", "Id of the reference station"))
        self.add_recordings("Folder of the recordings, if not the table's")
        self.add_settings("title", "crs", "ssr.frequencies", "ssr.azimuths")
        self.add_layers("DEM", "FAULTS", "GEOLOGY")
        self.add_columns("EVENTS", "id", "event", "file", "x", "y")
        self.add_advanced(
            "declination", "ssr.step", "ssr.min_snr", "ssr.figures", "hv.fmin", "hv.fmax", "grid."
        )
        self.add_outputs()

    def arguments(self, call: Call, inputs: Inputs, output: Path) -> list[str]:
        table = inputs.required("EVENTS")
        reference = f"--reference={call.text('REFERENCE')}"
        return ["ssr", table.source, reference, *_table_options(call, table), *call.options(inputs)]


class Sample(_WritesResults):
    NAME, TITLE = "sample", "Load the sample"
    HELP = (
        "Makes a synthetic valley with some 60 noise recordings, runs it and shows the results. "
        "Nothing in it was measured. Its inputs are written to the subfolder sample."
    )

    def define(self) -> None:
        self.add_advanced()
        self.add_outputs()

    def arguments(self, call: Call, inputs: Inputs, output: Path) -> list[str]:
        return ["demo", *call.options(inputs)]
