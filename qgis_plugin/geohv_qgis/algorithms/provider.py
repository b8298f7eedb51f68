"""The `geohv` entry of the Processing toolbox."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .. import bundle
from .additions import Landslides, Profile, WebMap
from .fields import Calibrate, Interpolate
from .print_maps import PrintMaps
from .surveys import Analyse, Run, Sample, SpectralRatios


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "geohv"

    def name(self) -> str:
        return "geohv"

    def icon(self) -> QIcon:
        return QIcon(bundle.icon_path())

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif"]

    def loadAlgorithms(self) -> None:
        surveys = (Run, Analyse, SpectralRatios, Sample)
        for algorithm in (*surveys, Interpolate, Calibrate, Profile, Landslides, WebMap, PrintMaps):
            self.addAlgorithm(algorithm())
