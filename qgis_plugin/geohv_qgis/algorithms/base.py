"""What all the algorithms share."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputDefinition,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)
from qgis.PyQt.QtGui import QIcon

from .. import bundle
from ..engine.commands import run_engine, set_option
from ..engine.locate import require_engine
from ..engine.recovery import recover
from ..errors import PluginError
from ..results.desktop import Desktop
from ..results.folder import ResultFolder
from . import forms
from .inputs import Inputs

_TYPES = QgsProcessing.SourceType
#: A parameter's label and the geometry that it takes. In lower case, its name is the engine's.
_LAYERS = {
    "FAULTS": ("Faults", [_TYPES.TypeVectorLine]),
    "GEOLOGY": ("Geology", [_TYPES.TypeVectorPolygon]),
    "LANDSLIDES": ("Landslides", [_TYPES.TypeVectorPolygon, _TYPES.TypeVectorPoint]),
    "BOUNDARY": ("Clip the maps to", [_TYPES.TypeVectorPolygon]),
    "BASIN": ("Basin: polygons of sediment", [_TYPES.TypeVectorPolygon]),
    "OUTCROP": ("Outcrop: polygons of rock", [_TYPES.TypeVectorPolygon]),
    "BUILDINGS": (
        "Buildings, with a height, storeys or a period",
        [_TYPES.TypeVectorPolygon, _TYPES.TypeVectorPoint],
    ),
    "PROFILES": ("Section lines", [_TYPES.TypeVectorLine]),
}

Outputs = dict[str, Any]


@dataclass(frozen=True)
class Call:
    """One use of an algorithm."""

    algorithm: Algorithm
    parameters: dict[str, Any]
    context: QgsProcessingContext
    feedback: QgsProcessingFeedback

    def text(self, name: str) -> str:
        """A text, field or file parameter; empty if it is not set."""
        return str(self.algorithm.parameterAsString(self.parameters, name, self.context))

    def truth(self, name: str) -> bool:
        return bool(self.algorithm.parameterAsBoolean(self.parameters, name, self.context))

    def destination(self, name: str = "OUTPUT") -> Path:
        return Path(
            self.algorithm.parameterAsFileOutput(self.parameters, name, self.context)
        ).resolve()

    def results(self) -> ResultFolder:
        folder = Path(self.text("RESULTS"))
        recover(folder)
        return ResultFolder(folder)

    def inputs(self, folder: Path, output: Path) -> Inputs:
        return Inputs(self.algorithm, self.parameters, self.context, folder, output)

    def options(self, inputs: Inputs) -> list[str]:
        """The optional layers and the settings, as the engine's options. A later one wins."""
        options: list[str] = []
        for name in self.algorithm.layer_names:
            if name == "DEM":
                source = inputs.raster(name)
            else:
                source = handed.source if (handed := inputs.vector(name)) else None
            options += set_option(f"layers.{name.lower()}", source) if source else []
        for name, key in self.algorithm.column_keys.items():
            options += set_option(key, self.text(name)) if self.text(name) else []
        for setting in self.algorithm.settings:
            options += forms.option_for(setting, self.algorithm, self.parameters, self.context)
        for line in self.text("SETTINGS").splitlines():
            options += ["--set", line.strip()] if line.strip() else []
        return options

    def engine(self, *arguments: str | Path) -> dict[str, Any]:
        """Run one command of the engine, and return its summary."""
        python = require_engine(self.feedback.isCanceled)
        return run_engine(python, [str(word) for word in arguments], self.feedback)


class Algorithm(QgsProcessingAlgorithm):
    """A subclass names itself, builds its form in `define`, and works in `work`."""

    NAME: ClassVar[str]
    TITLE: ClassVar[str]
    HELP: ClassVar[str]
    #: If any are named, the form folds all other fields away under Advanced.
    PLAIN: ClassVar[tuple[str, ...]] = ()

    def __init__(self) -> None:
        super().__init__()
        self.layer_names: list[str] = []
        self.column_keys: dict[str, str] = {}
        self.settings: list[forms.Setting] = []

    def define(self) -> None:
        raise NotImplementedError

    def work(self, call: Call) -> Outputs:
        raise NotImplementedError

    def name(self) -> str:
        return self.NAME

    def displayName(self) -> str:
        return self.TITLE

    def shortHelpString(self) -> str:
        return self.HELP

    def icon(self) -> QIcon:
        return QIcon(bundle.icon_path())

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, _: object = None) -> None:
        self.define()

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> Outputs:
        try:
            return self.work(Call(self, parameters, context, feedback))
        except PluginError as error:
            message = str(error)
        except OSError as error:
            message = f"{error.filename}: {error.strerror}. Check the path and your rights to it."
        raise QgsProcessingException(message)

    def add(self, parameter: QgsProcessingParameterDefinition, *, advanced: bool = False) -> None:
        if parameter.name() not in self.PLAIN if self.PLAIN else advanced:
            parameter.setFlags(
                parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced
            )
        if not self.addParameter(parameter):
            raise ValueError(f"{self.NAME} has a parameter twice")

    def add_output(self, output: QgsProcessingOutputDefinition) -> None:
        if not self.addOutput(output):
            raise ValueError(f"{self.NAME} has an output twice")

    def add_table(self, name: str, label: str, *, optional: bool = False) -> None:
        """A point layer, or a table with no geometry."""
        self.add(
            QgsProcessingParameterFeatureSource(name, label, [_TYPES.TypeVector], optional=optional)
        )

    def add_overlay(self, name: str, *, optional: bool) -> None:
        """Lines or polygons, which `work` hands over itself unless `add_layers` named them."""
        self.add(QgsProcessingParameterFeatureSource(name, *_LAYERS[name], optional=optional))

    def add_layers(self, *names: str) -> None:
        """Optional layers of the engine's `[layers]`."""
        self.layer_names += names
        for name in names:
            if name == "DEM":
                self.add(QgsProcessingParameterRasterLayer(name, "Elevation (DEM)", optional=True))
                self.add_settings("layers.dem_unit")
            else:
                self.add_overlay(name, optional=True)
            if name == "GEOLOGY":
                self.add_settings("layers.geology_field")

    def add_columns(self, table: str, *columns: str) -> None:
        """Fields for columns whose names the engine may not recognise."""
        for column in columns:
            name, label = f"{column.upper()}_FIELD", f"Column of {column}, if it is not recognised"
            self.column_keys[name] = f"columns.{column}"
            self.add(
                QgsProcessingParameterField(name, label, None, table, optional=True), advanced=True
            )

    def add_settings(self, *keys: str, advanced: bool = False) -> None:
        """Fields for settings, or whole sections of them, that the form does not have yet."""
        for setting in forms.settings_of(keys):
            if setting not in self.settings:
                self.settings.append(setting)
                self.add(forms.parameter_for(setting), advanced=advanced)

    def add_advanced(self, *keys: str) -> None:
        """These settings, and a box for any other."""
        self.add_settings(*keys, advanced=True)
        label = "Other settings, one KEY=VALUE to a line"
        box = QgsProcessingParameterString("SETTINGS", label, multiLine=True, optional=True)
        self.add(box, advanced=True)

    def add_results(self) -> None:
        """The folder of a finished run."""
        folder = QgsProcessingParameterFile.Behavior.Folder
        parameter = QgsProcessingParameterFile("RESULTS", "Folder of results", folder)
        if Desktop.current and Desktop.current.latest:
            parameter.setGuiDefaultValueOverride(str(Desktop.current.latest))
        self.add(parameter)
